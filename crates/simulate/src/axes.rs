//! What a run records, and when.

use std::ops::Range;

/// How many variables of a finite system, and how many fields, sum a run up.
const MOST_FEATURED: usize = 4;
const MOST_FEATURED_FIELDS: usize = 2;

/// What a run records, and when.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axes {
    /// The name of each number in a row.
    pub columns: Vec<String>,
    /// The time of each row.
    pub times: Vec<f64>,
    /// Where a field is recorded. A finite system has no such places.
    pub positions: Vec<f64>,
    /// The fields that are recorded last, each with a column for each position.
    pub fields: Vec<(String, Range<usize>)>,
    /// A few columns that sum the run up.
    pub featured: Vec<usize>,
    /// The two columns in whose plane each oscillation turns.
    pub pairs: Vec<[usize; 2]>,
}

impl Axes {
    /// Adds a column for each name. The first few of all columns are featured.
    pub(crate) fn add_variables(&mut self, names: &[String]) {
        self.columns.extend_from_slice(names);
        self.featured = (0..self.columns.len().min(MOST_FEATURED)).collect();
    }

    /// Adds a column for each name and position.
    pub(crate) fn add_fields(&mut self, names: &[String]) {
        self.fields.clear();
        for name in names {
            let start = self.columns.len();
            self.columns.extend((0..self.positions.len()).map(|j| format!("{name}[{j}]")));
            self.fields.push((name.clone(), start..self.columns.len()));
        }
    }

    /// Features the first few fields at one position, each beside a new column for its mean if
    /// that has a name.
    pub(crate) fn feature_fields(&mut self, position: usize, means: &[String]) {
        let first_mean = self.columns.len();
        self.columns.extend(means.iter().map(|name| format!("mean({name})")));
        let fields = self.fields.iter().take(MOST_FEATURED_FIELDS).enumerate();
        let each = fields.flat_map(|(index, (_, columns))| {
            let mean = (index < means.len()).then_some(first_mean + index);
            std::iter::once(columns.start + position).chain(mean)
        });
        self.featured = each.collect();
    }

    /// Features these columns, as far as there is room.
    pub(crate) fn feature(&mut self, columns: impl IntoIterator<Item = usize>) {
        self.featured.clear();
        for column in columns {
            if !self.featured.contains(&column) && self.featured.len() < MOST_FEATURED {
                self.featured.push(column);
            }
        }
    }
}
