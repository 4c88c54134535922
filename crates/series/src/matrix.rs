//! Sparse matrices of exact values.

use std::collections::BTreeMap;

use crate::budget::{Budget, Stopped};
use crate::exact::{Exact, Total};
use crate::univariate::Univariate;

/// The nonzero entries of a vector.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Vector(BTreeMap<usize, Exact>);

impl Vector {
    /// One at an index, and zero elsewhere.
    pub fn unit(index: usize) -> Self {
        Self([(index, Exact::ONE)].into())
    }

    /// One entry.
    pub fn get(&self, index: usize) -> Exact {
        self.0.get(&index).cloned().unwrap_or_default()
    }

    /// The nonzero entries, by rising index.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Exact)> + Clone {
        self.0.iter().map(|(index, value)| (*index, value))
    }

    /// Whether every entry is zero.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The same change, which fixes zero, to every entry.
    pub fn map(&self, change: impl Fn(&Exact) -> Exact) -> Self {
        self.iter().map(|(index, value)| (index, change(value))).collect()
    }

    /// The sum of some multiples of vectors.
    pub fn combination<'a>(parts: impl IntoIterator<Item = (&'a Exact, &'a Self)>) -> Self {
        let mut sums: BTreeMap<usize, Total> = BTreeMap::new();
        for (multiple, part) in parts {
            part.iter().for_each(|(index, value)| {
                sums.entry(index).or_default().add_product(multiple, value)
            });
        }
        let finished = sums.into_iter().map(|(index, sum)| (index, sum.finish()));
        Self(finished.filter(|entry| !entry.1.is_zero()).collect())
    }

    /// This plus a multiple of another.
    pub fn plus(&self, multiple: &Exact, other: &Self) -> Self {
        Self::combination([(&Exact::ONE, self), (multiple, other)])
    }

    /// This row times a matrix.
    pub fn times(&self, matrix: &Matrix) -> Self {
        Self::combination(self.iter().map(|(index, value)| (value, &matrix.rows[index])))
    }
}

impl FromIterator<(usize, Exact)> for Vector {
    /// Sums entries.
    fn from_iter<I: IntoIterator<Item = (usize, Exact)>>(entries: I) -> Self {
        let mut sums: BTreeMap<usize, Exact> = BTreeMap::new();
        entries.into_iter().for_each(|(index, value)| *sums.entry(index).or_default() += &value);
        sums.retain(|_, value| !value.is_zero());
        Self(sums)
    }
}

/// A list of rows. Where a method needs the width and is not told it, the matrix is square.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Matrix {
    /// The rows.
    pub rows: Vec<Vector>,
}

/// `(λ − A)⁻¹ = Σ λᵏ adjugate[k] / characteristic(λ)`.
#[derive(Clone, Debug)]
pub struct Resolvent {
    /// `det(λ − A)`.
    pub characteristic: Univariate,
    /// The coefficient of each power of λ, from the constant up.
    pub adjugate: Vec<Matrix>,
}

impl FromIterator<Vector> for Matrix {
    fn from_iter<I: IntoIterator<Item = Vector>>(rows: I) -> Self {
        Self { rows: rows.into_iter().collect() }
    }
}

impl Matrix {
    /// The identity.
    pub fn identity(size: usize) -> Self {
        (0..size).map(Vector::unit).collect()
    }

    /// The same change, which fixes zero, to every entry.
    pub fn map(&self, change: impl Fn(&Exact) -> Exact) -> Self {
        self.rows.iter().map(|row| row.map(&change)).collect()
    }

    /// The nonzero entries, with their rows and columns.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, &Exact)> {
        self.rows
            .iter()
            .enumerate()
            .flat_map(|(i, row)| row.iter().map(move |(j, value)| (i, j, value)))
    }

    /// The columns of a matrix of this width, as rows.
    pub fn transposed(&self, width: usize) -> Self {
        let mut columns = vec![Vector::default(); width];
        for (row, column, value) in self.entries() {
            columns[column].0.insert(row, value.clone());
        }
        Self { rows: columns }
    }

    /// This plus a multiple of another.
    pub fn plus(&self, multiple: &Exact, other: &Self) -> Self {
        self.rows.iter().zip(&other.rows).map(|(own, more)| own.plus(multiple, more)).collect()
    }

    /// This plus a multiple of the identity.
    pub fn shifted(&self, by: &Exact) -> Self {
        self.plus(by, &Self::identity(self.rows.len()))
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        self.rows.iter().map(|row| row.times(other)).collect()
    }

    /// A polynomial of this matrix.
    pub fn substituted_in(
        &self,
        polynomial: &Univariate,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let zero = Self { rows: vec![Vector::default(); self.rows.len()] };
        let mut coefficients = polynomial.coefficients().iter().rev();
        coefficients.try_fold(zero, |sum, own| self.times(&sum).shifted(own).checked(budget))
    }

    /// This matrix, unless the budget is spent or an entry has grown too large.
    pub fn checked(self, budget: &Budget) -> Result<Self, Stopped> {
        budget.check()?;
        if self.entries().any(|entry| entry.2.is_too_large()) {
            Err(Stopped::Swell)
        } else {
            Ok(self)
        }
    }

    /// The resolvent, by the Faddeev–LeVerrier recurrence. It divides by whole numbers alone, so
    /// it brings in no denominator that would only cancel later.
    pub fn resolvent(&self, budget: &Budget) -> Result<Resolvent, Stopped> {
        let size = self.rows.len();
        let (mut coefficients, mut adjugate) = (vec![Exact::ONE], vec![Self::identity(size)]);
        for step in 1..=size {
            let product = self.times(&adjugate[step - 1]).checked(budget)?;
            let trace: Exact =
                product.rows.iter().enumerate().map(|(index, row)| row.get(index)).sum();
            coefficients.push(trace * Exact::ratio(-1, step as i64));
            adjugate.push(product.shifted(&coefficients[step]));
        }
        adjugate.truncate(size);
        adjugate.reverse();
        Ok(Resolvent { characteristic: Univariate::new(coefficients.into_iter().rev()), adjugate })
    }

    /// The inverse, if there is one. Its only new denominator is the determinant.
    pub fn inverse(&self, budget: &Budget) -> Result<Option<Self>, Stopped> {
        if self.entries().all(|entry| entry.2.as_rational().is_some()) {
            return self.inverse_by_elimination(budget);
        }
        let Resolvent { characteristic, adjugate } = self.resolvent(budget)?;
        let determinant = -characteristic.coefficient(0);
        let inverse = (!determinant.is_zero()).then(|| determinant.inverse());
        inverse.map(|inverse| adjugate[0].map(|own| own * &inverse).checked(budget)).transpose()
    }

    fn inverse_by_elimination(&self, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let size = self.rows.len();
        let beside =
            |(index, row): (usize, &Vector)| row.plus(&Exact::ONE, &Vector::unit(size + index));
        let joined: Self = self.rows.iter().enumerate().map(beside).collect();
        let right = |(index, row): (usize, &Vector)| {
            let entries =
                row.iter().filter_map(|(at, value)| Some((at.checked_sub(size)?, value.clone())));
            row.0.contains_key(&index).then(|| entries.collect::<Vector>())
        };
        Ok(joined.echelon(budget)?.rows.iter().enumerate().map(right).collect())
    }

    /// The nonzero rows of the reduced row echelon form.
    pub fn echelon(&self, budget: &Budget) -> Result<Self, Stopped> {
        let mut pivots: BTreeMap<usize, Vector> = BTreeMap::new();
        let mut rows = self.rows.clone();
        // Simple rows make simple pivots, and so few denominators.
        rows.sort_by_cached_key(|row| row.iter().map(|entry| entry.1.size()).sum::<usize>());
        for mut row in rows {
            while let Some((column, lead)) = row.0.pop_first() {
                budget.check()?;
                if lead.is_too_large() {
                    return Err(Stopped::Swell);
                }
                let Some(pivot) = pivots.get(&column) else {
                    let inverse = lead.inverse();
                    pivots.insert(column, row.map(|own| own * &inverse));
                    break;
                };
                row = row.plus(&-lead, pivot);
            }
        }
        // So far each pivot's row lacks its leading one.
        for column in Vec::from_iter(pivots.keys().rev().copied()) {
            budget.check()?;
            let (known, free): (Vec<_>, Vec<_>) =
                pivots[&column].iter().partition(|own| pivots.contains_key(&own.0));
            let taken = Vector::combination(known.iter().map(|(at, value)| (*value, &pivots[at])));
            let free: Vector = free.into_iter().map(|(at, value)| (at, value.clone())).collect();
            pivots.insert(column, free.plus(&Exact::from(-1), &taken));
        }
        let whole =
            pivots.into_iter().map(|(column, rest)| rest.plus(&Exact::ONE, &Vector::unit(column)));
        whole.collect::<Self>().checked(budget)
    }

    /// A basis, as rows, of the vectors that a matrix of this width sends to zero.
    pub fn kernel(&self, width: usize, budget: &Budget) -> Result<Self, Stopped> {
        let mut vectors: BTreeMap<usize, Vector> =
            (0..width).map(|at| (at, Vector::unit(at))).collect();
        for mut row in self.echelon(budget)?.rows {
            let (pivot, _) = row.0.pop_first().expect("an echelon form has no zero row");
            vectors.remove(&pivot);
            for (free, value) in row.iter() {
                vectors.entry(free).or_default().0.insert(pivot, -value);
            }
        }
        Ok(vectors.into_values().collect())
    }
}
