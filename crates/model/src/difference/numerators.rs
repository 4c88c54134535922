//! Coefficients as whole numbers over shared denominators, which add without a gcd.

use std::hash::Hash;

use dashu_base::{Abs, Gcd};
use hashbrown::DefaultHashBuilder;
use indexmap::{IndexMap, IndexSet};
use slowfold_series::{Exact, Integer, Natural, Rational, Stopped, Total, to_f64};

use crate::coefficient::Coefficient;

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

fn parts(exact: &Exact) -> Vec<(Multiplicand, Rational)> {
    if let Some(parts) = exact.pi_parts() {
        return parts.into_iter().map(|(pi, own)| (Multiplicand::PowerOfPi(pi), own)).collect();
    }
    let part = |summand: Exact| {
        let content = summand.content();
        (Multiplicand::Other(summand.scaled(&(Rational::ONE / &content), 0)), content)
    };
    exact.summands().into_iter().map(part).collect()
}

fn over(rational: &Rational, denominator: &Natural) -> Integer {
    rational.numerator() * (denominator / rational.denominator())
}

impl Columns {
    /// Columns for some coefficients, and their rows one after another.
    pub fn of(coefficients: &[Coefficient]) -> (Self, Vec<Integer>) {
        let exact = coefficients.iter().map(|own| own.as_exact().map(parts));
        let Some(rows) = exact.collect::<Option<Vec<_>>>() else {
            return Self::approximate(coefficients);
        };
        let mut columns = IndexMap::<Multiplicand, Natural, _>::default();
        let mut entries = Vec::new();
        for (row, parts) in rows.into_iter().enumerate() {
            for (multiplicand, rational) in parts {
                let column = columns.entry(multiplicand);
                let (index, own) = (column.index(), rational.denominator());
                let common = column.or_insert(Natural::ONE);
                if !(&*common % own).is_zero() {
                    *common *= own / own.gcd(&*common);
                }
                entries.push((row, index, rational));
            }
        }
        let mut cells = vec![Integer::ZERO; coefficients.len() * columns.len()];
        for (row, column, rational) in entries {
            cells[row * columns.len() + column] += over(&rational, &columns[column]);
        }
        (Self::Exact(columns), cells)
    }

    fn approximate(coefficients: &[Coefficient]) -> (Self, Vec<Integer>) {
        let dyadic = |own: &Coefficient| {
            Rational::try_from(own.to_f64().clamp(f64::MIN, f64::MAX)).unwrap_or_default()
        };
        let values: Vec<Rational> = coefficients.iter().map(dyadic).collect();
        let denominator =
            values.iter().map(Rational::denominator).max().cloned().unwrap_or_default();
        let numerators = values.iter().map(|value| over(value, &denominator));
        let cells = numerators.flat_map(|value| [value.clone(), value.abs()]).collect();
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
        row: &[Integer],
        halvings: usize,
    ) -> Result<Option<Coefficient>, Stopped> {
        let fraction = |above: &Integer, below: &Natural| {
            Rational::from_parts(above.clone(), below << halvings)
        };
        let columns = match self {
            Self::Exact(columns) => columns.iter().zip(row).filter(|(_, above)| !above.is_zero()),
            Self::Approximate { denominator } => {
                let is_trusted = (&row[0] << TRUSTED_BITS).abs() > row[1];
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
    pub columns: &'a Columns,
    keys: IndexSet<K, DefaultHashBuilder>,
    cells: Vec<Integer>,
}

impl<'a, K: Copy + Eq + Hash> Sums<'a, K> {
    pub fn new(columns: &'a Columns) -> Self {
        Self { columns, keys: IndexSet::default(), cells: Vec::new() }
    }

    /// Adds `weight · row` to the row of a key.
    pub fn add(&mut self, key: K, row: &[Integer], weight: &Integer) {
        let start = self.keys.insert_full(key).0 * row.len();
        if start == self.cells.len() {
            self.cells.resize(start + row.len(), Integer::ZERO);
        }
        let sum = &mut self.cells[start..];
        if let Columns::Approximate { .. } = self.columns {
            sum[0] += &row[0] * weight;
            sum[1] += (&row[1] * weight).abs();
            return;
        }
        for (sum, own) in sum.iter_mut().zip(row).filter(|(_, own)| !own.is_zero()) {
            *sum += own * weight;
        }
    }

    pub fn nonzero(&self) -> impl Iterator<Item = (K, &[Integer])> {
        let rows = self.keys.iter().copied().zip(self.cells.chunks(self.columns.width()));
        rows.filter(|(_, row)| !row.iter().all(Integer::is_zero))
    }
}
