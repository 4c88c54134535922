//! Coefficients as whole numbers over shared denominators, which add without a gcd.

use std::hash::Hash;

use dashu_base::{Abs, Gcd};
use hashbrown::DefaultHashBuilder;
use indexmap::{IndexMap, IndexSet};
use slowfold_series::{Exact, Integer, Natural, Rational, Stopped, Total, to_f64};

use super::whole::Whole;
use crate::coefficient::Coefficient;
use crate::terms::TermView;

/// A sum of doubles counts as zero below 2⁻⁴⁸ of its parts' total size, which allows each part
/// sixteen units of error in its last place.
const TRUSTED_BITS: usize = 48;

/// What the rationals of one column multiply.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Multiplicand {
    PowerOfPi(i32),
    Other(Exact),
}

/// How some coefficients are written as rows of whole numbers.
pub(super) enum Columns {
    /// Each with its denominator.
    Exact(IndexMap<Multiplicand, Natural, DefaultHashBuilder>),
    /// The sum of some doubles and the sum of their sizes, both exact, over a power of two.
    Approximate { denominator: Natural },
}

/// Rows in the making.
#[derive(Default)]
struct Fractions {
    /// Each with a common denominator.
    columns: IndexMap<Multiplicand, Natural, DefaultHashBuilder>,
    /// No two in a row are equal.
    denominators: Vec<Natural>,
    /// A row, a column, a numerator, and the index of a denominator.
    entries: Vec<(usize, usize, Integer, usize)>,
}

impl Fractions {
    fn push(&mut self, row: usize, multiplicand: Multiplicand, above: Integer, below: &Natural) {
        if self.denominators.last() != Some(below) {
            self.denominators.push(below.clone());
        }
        let column = self.columns.entry(multiplicand);
        self.entries.push((row, column.index(), above, self.denominators.len() - 1));
        let common = column.or_insert_with(|| below.clone());
        if common != below && !(&*common % below).is_zero() {
            *common *= below / below.gcd(&*common);
        }
    }

    /// Adds a term's row, unless its coefficient is approximate.
    fn push_row(&mut self, row: usize, term: TermView) -> Option<()> {
        if let Some((below, parts)) = term.line().and_then(|line| line.fractions()) {
            parts
                .for_each(|(&pi, above)| self.push(row, Multiplicand::PowerOfPi(pi), above, below));
            return Some(());
        }
        let coefficient = term.coefficient();
        let exact = coefficient.as_exact()?;
        let mut push = |multiplicand, part: &Rational| {
            self.push(row, multiplicand, part.numerator().clone(), part.denominator());
        };
        match exact.pi_terms() {
            Some(parts) => parts.for_each(|(pi, part)| push(Multiplicand::PowerOfPi(pi), part)),
            None => exact.summands().into_iter().for_each(|summand| {
                let content = summand.content();
                push(Multiplicand::Other(summand.scaled(&(Rational::ONE / &content), 0)), &content);
            }),
        }
        Some(())
    }
}

fn over(rational: &Rational, denominator: &Natural) -> Integer {
    rational.numerator() * (denominator / rational.denominator())
}

impl Columns {
    /// Columns for the coefficients of some terms, and their rows one after another.
    pub fn of(terms: &[TermView]) -> (Self, Vec<Whole>) {
        let mut fractions = Fractions::default();
        if terms.iter().enumerate().any(|(row, term)| fractions.push_row(row, *term).is_none()) {
            return Self::approximate(&Vec::from_iter(terms.iter().map(TermView::coefficient)));
        }
        let Fractions { columns, denominators, entries } = fractions;
        let mut cells = vec![Whole::default(); terms.len() * columns.len()];
        for (row, column, above, below) in entries {
            let multiple = Integer::from(&columns[column] / &denominators[below]);
            cells[row * columns.len() + column].add_product(&above.into(), &multiple.into());
        }
        (Self::Exact(columns), cells)
    }

    fn approximate(coefficients: &[Coefficient]) -> (Self, Vec<Whole>) {
        let dyadic = |own: &Coefficient| {
            Rational::try_from(own.to_f64().clamp(f64::MIN, f64::MAX)).unwrap_or_default()
        };
        let values: Vec<Rational> = coefficients.iter().map(dyadic).collect();
        let denominator =
            values.iter().map(Rational::denominator).max().cloned().unwrap_or_default();
        let numerators = values.iter().map(|value| over(value, &denominator));
        let cells =
            numerators.flat_map(|value| [value.clone(), value.abs()]).map(Whole::from).collect();
        (Self::Approximate { denominator }, cells)
    }

    pub fn width(&self) -> usize {
        match self {
            Self::Exact(columns) => columns.len(),
            Self::Approximate { .. } => 2,
        }
    }

    /// The coefficient `row / 2^halvings`, unless it is zero.
    pub fn coefficient(
        &self,
        row: &[Whole],
        halvings: usize,
    ) -> Result<Option<Coefficient>, Stopped> {
        let fraction = |above: &Whole, below: &Natural| {
            Rational::from_parts(above.to_integer(), below << halvings)
        };
        let columns = match self {
            Self::Exact(columns) => columns.iter().zip(row).filter(|(_, above)| !above.is_zero()),
            Self::Approximate { denominator } => {
                let is_trusted = (row[0].to_integer() << TRUSTED_BITS).abs() > row[1].to_integer();
                let value = || Coefficient::Approximate(to_f64(&fraction(&row[0], denominator)));
                return Ok(is_trusted.then(value));
            }
        };
        let mut others: Option<Total> = None;
        let powers = columns.filter_map(|((multiplicand, below), above)| match multiplicand {
            Multiplicand::PowerOfPi(pi) => Some((*pi, fraction(above, below))),
            Multiplicand::Other(other) => {
                others.get_or_insert_default().add(&other.scaled(&fraction(above, below), 0));
                None
            }
        });
        let mut sum: Exact = powers.collect();
        if let Some(others) = others {
            sum += &others.finish();
        }
        if !sum.is_defined() {
            return Err(Stopped::Swell);
        }
        Ok((!sum.is_zero()).then_some(Coefficient::Exact(sum)))
    }
}

/// A row for each of some keys.
pub(super) struct Sums<'a, K> {
    columns: &'a Columns,
    keys: IndexSet<K, DefaultHashBuilder>,
    cells: Vec<Whole>,
}

impl<'a, K: Copy + Eq + Hash> Sums<'a, K> {
    pub fn new(columns: &'a Columns) -> Self {
        Self { columns, keys: IndexSet::default(), cells: Vec::new() }
    }

    /// Adds `weight · row` to the row of a key.
    pub fn add(&mut self, key: K, row: &[Whole], weight: &Whole) {
        let start = self.keys.insert_full(key).0 * row.len();
        if start == self.cells.len() {
            self.cells.resize(start + row.len(), Whole::default());
        }
        let sum = &mut self.cells[start..];
        if let Columns::Approximate { .. } = self.columns {
            sum[0].add_product(&row[0], weight);
            sum[1].add_product(&row[1], &weight.abs());
            return;
        }
        for (sum, own) in sum.iter_mut().zip(row).filter(|(_, own)| !own.is_zero()) {
            sum.add_product(own, weight);
        }
    }

    /// Empties this, and keeps its memory.
    pub fn clear(&mut self) {
        self.keys.clear();
        self.cells.clear();
    }

    pub fn nonzero(&self) -> impl Iterator<Item = (K, &[Whole])> {
        let rows = self.keys.iter().copied().zip(self.cells.chunks(self.columns.width()));
        rows.filter(|(_, row)| !row.iter().all(Whole::is_zero))
    }
}
