//! Inverts `μ + d/dt` on the products of the states of some filters, without their inputs.
//!
//! The states `z, z′, …` of one filter obey `dz/dt = A z`, with `A` its companion matrix. So their
//! products obey the Kronecker sum of those matrices, and no eigenvalue is needed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use slowfold_series::{Budget, Exact, Matrix, Stopped, Univariate, Vector};

type Key = (Vec<Univariate>, Exact);

/// The inverses found so far. They are no part of what a table of rates is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inverses(Arc<Mutex<HashMap<Key, Option<Arc<Matrix>>>>>);

impl PartialEq for Inverses {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Inverses {}

impl Inverses {
    /// `(shift + A₁ ⊕ A₂ ⊕ …)⁻¹`, if there is one. The last filter's index runs fastest.
    pub(crate) fn get(
        &self,
        filters: Vec<Univariate>,
        shift: &Exact,
        budget: &Budget,
    ) -> Result<Option<Arc<Matrix>>, Stopped> {
        let key = (filters, shift.clone());
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(inverse) = known.get(&key) {
            return Ok(inverse.clone());
        }
        let inverse = inverse(&key.0, shift, budget)?.map(Arc::new);
        known.insert(key, inverse.clone());
        Ok(inverse)
    }
}

fn companion(polynomial: &Univariate) -> Matrix {
    let degree = polynomial.degree();
    let last = (0..degree).map(|power| (power, -polynomial.coefficient(power))).collect();
    (1..degree).map(Vector::unit).chain([last]).collect()
}

fn kronecker_product(left: &Matrix, right: &Matrix) -> Matrix {
    let size = right.rows.len();
    let row = |a: &Vector, b: &Vector| -> Vector {
        a.iter().flat_map(|(i, x)| b.iter().map(move |(j, y)| (i * size + j, x * y))).collect()
    };
    left.rows.iter().flat_map(|a| right.rows.iter().map(move |b| row(a, b))).collect()
}

/// With `K` for all but the last filter, `(K ⊕ A)⁻¹` is `−(λ − A)⁻¹` at `λ = −K`. That inverts a
/// matrix of the size of `K` alone, and its determinant has no factor that would cancel later.
fn inverse(
    filters: &[Univariate],
    shift: &Exact,
    budget: &Budget,
) -> Result<Option<Matrix>, Stopped> {
    let (last, others) = filters.split_last().expect("a product has a factor");
    let sum = others.iter().fold(Matrix::identity(1).map(|_| shift.clone()), |sum, filter| {
        let own = kronecker_product(&Matrix::identity(sum.rows.len()), &companion(filter));
        kronecker_product(&sum, &Matrix::identity(filter.degree())).plus(&Exact::ONE, &own)
    });
    let point = sum.map(|entry| -entry);
    let Some(mut power) = point.substituted_in(last, budget)?.inverse(budget)? else {
        return Ok(None);
    };
    let mut total = Matrix { rows: vec![Vector::default(); sum.rows.len() * last.degree()] };
    for adjugate in companion(last).resolvent(budget)?.adjugate {
        total =
            total.plus(&Exact::from(-1), &kronecker_product(&power, &adjugate)).checked(budget)?;
        power = power.times(&point);
    }
    Ok(Some(total))
}
