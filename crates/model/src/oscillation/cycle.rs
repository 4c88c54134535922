//! The limit cycle of one pair, as series in the small parameters.
//!
//! Every small parameter counts as one power of a scale λ. The linear and the cubic growth balance
//! where `r² = λʷ u`, and `u` is then a power series in λ.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use slowfold_series::{Budget, Exact, Order, Series, Stopped};

use super::spiral::{Graded, Spiral};
use crate::model::Setting;

const SCALE: &str = "lambda";
/// The most terms of a series that an [`Order`] can keep.
const MOST_TERMS: i32 = 1000;

/// A limit cycle. Each series holds just the terms that the order makes complete, largest first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    /// The radius `|z|`.
    pub amplitude: Vec<Exact>,
    /// The angular frequency.
    pub frequency: Vec<Exact>,
}

/// Series in λ, for the square of the radius `λʷ u`.
struct Scaling {
    weight: i32,
    order: Order,
}

impl Scaling {
    fn new(weight: i32, terms: i32) -> Option<Self> {
        let order = format!("{SCALE}^{}", terms.min(MOST_TERMS)).parse().ok()?;
        Some(Self { weight, order })
    }

    fn term(&self, power: i32, value: Exact) -> Series<Exact> {
        Series::term(&self.order, self.order.degree([(SCALE, power)]), value)
    }

    /// A function of `r²`, over `λ^lowest`.
    fn value(&self, function: &Graded, lowest: i32, u: &Series<Exact>) -> Series<Exact> {
        let highest = function.keys().next_back().copied().unwrap_or(0);
        (0..=highest).rev().fold(Series::zero(&self.order), |sum, power| {
            let row = function.get(&power).into_iter().flatten();
            row.fold(sum.times(u), |sum, (degree, terms)| {
                sum.plus(&self.term(degree + self.weight * power as i32 - lowest, terms.clone()))
            })
        })
    }

    /// The series that starts at `first` and makes `residual` vanish, whose slope starts at `slope`.
    fn solve(
        &self,
        (first, slope): (Exact, &Exact),
        residual: impl Fn(&Series<Exact>) -> Series<Exact>,
        budget: &Budget,
    ) -> Result<Series<Exact>, Stopped> {
        let mut solution = self.term(0, first);
        for degree in self.order.levels().flatten().skip(1) {
            budget.check()?;
            let error = residual(&solution).remove(&degree).unwrap_or_default();
            if !error.is_defined() {
                return Err(Stopped::Swell);
            }
            solution.add_term(degree, -error / slope);
        }
        Ok(solution)
    }
}

/// The cycle at which the linear and the cubic growth balance, if they are the largest terms there.
pub(super) fn cycle(
    setting: &Setting,
    spiral: &Spiral,
    dropped: &BTreeSet<(i32, i32)>,
    budget: &Budget,
) -> Result<Option<Cycle>, Stopped> {
    let Some(((size, linear), (degree, cubic))) = spiral.leading(0).zip(spiral.leading(1)) else {
        return Ok(None);
    };
    let (weight, square) = (size - degree, -linear / cubic);
    let is_balance = Spiral::lowest(&spiral.growth, weight, 2).is_none_or(|higher| higher > size);
    if weight < 0
        || !is_balance
        || square.sign_where(&|name| setting.is_positive(name)) == Some(Ordering::Less)
    {
        return Ok(None);
    }
    let dropped =
        dropped.iter().map(|(power, degree)| degree + weight * power).min().unwrap_or(size);
    let Some(scaling) = Scaling::new(weight, dropped - size) else { return Ok(None) };
    let growth = |u: &Series<Exact>| scaling.value(&spiral.growth, size, u);
    let u = scaling.solve((square.clone(), cubic), growth, budget)?;

    let relative = u.map(|own| -own / &square);
    let excess = |root: &Series<Exact>| root.times(root).plus(&relative);
    let root = scaling.solve((Exact::ONE, &Exact::from(2)), excess, budget)?;
    let radius = square.root(2, &|name| setting.is_positive(name));
    let amplitude = root.into_iter().map(|(_, own)| own * &radius).collect();

    let slowest = Spiral::lowest(&spiral.turning, weight, 0).unwrap_or(0);
    let uncertain = Spiral::lowest(&spiral.turning, weight, 1).map(|own| own + dropped - size);
    let known = uncertain.map_or(dropped, |own| own.min(dropped));
    let frequency = Scaling::new(weight, known - slowest).map(|wider| {
        let mut square = Series::zero(&wider.order);
        u.into_iter().for_each(|(degree, own)| square.add_term(degree, own));
        wider.value(&spiral.turning, slowest, &square).into_iter().map(|own| own.1).collect()
    });
    Ok(frequency.map(|frequency| Cycle { amplitude, frequency }))
}
