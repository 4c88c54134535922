//! What sort of Hopf bifurcation one pair has.

use std::cmp::Ordering;

use slowfold_series::{Budget, Exact, Stopped};

use super::cycle::{Cycle, cycle};
use super::spiral::{Spiral, dropped, is_whole};
use crate::model::Setting;

/// What the polar form of one pair says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hopf {
    /// The first Lyapunov coefficient: that of `r³` in `r′`, at its lowest order. Here and in
    /// the cycle, inserted parameters are one.
    pub lyapunov: Exact,
    /// What its sign says, if that is known.
    pub criticality: Option<Criticality>,
    /// The names that the sign is known for positive values of.
    pub positive: Vec<String>,
    /// The limit cycle, if the order fixes one.
    pub cycle: Option<Cycle>,
}

/// On which side of a Hopf bifurcation its cycle lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criticality {
    /// It surrounds the unstable equilibrium, and attracts along the manifold.
    Supercritical,
    /// It surrounds the stable equilibrium, and repels.
    Subcritical,
}

/// There is nothing to say unless the model has cubic growth, and its order completes that.
pub(super) fn examine(
    setting: &Setting,
    spiral: &Spiral,
    budget: &Budget,
) -> Result<Option<Hopf>, Stopped> {
    let Some((degree, lyapunov)) = spiral.leading(1).filter(|_| is_whole(setting)) else {
        return Ok(None);
    };
    let dropped = dropped(setting, budget)?;
    if dropped.iter().any(|&(power, degree)| power <= 1 && degree == 0) {
        return Ok(None);
    }
    // Where the cubic term is small and a higher one is not, the higher one decides.
    let decides = Spiral::lowest(&spiral.growth, 0, 2).is_none_or(|higher| higher >= degree);
    let is_known = |name: &str| setting.is_positive(name);
    let sign =
        |positive: &[&str]| lyapunov.sign_where(&|name| is_known(name) || positive.contains(&name));
    let mut positive = Vec::from_iter(lyapunov.names().into_iter().filter(|name| !is_known(name)));
    let criticality = sign(&positive).filter(|_| decides).map(|sign| match sign {
        Ordering::Less => Criticality::Supercritical,
        _ => Criticality::Subcritical,
    });
    for index in (0..positive.len()).rev() {
        let name = positive.remove(index);
        if criticality.is_some() && sign(&positive).is_none() {
            positive.insert(index, name);
        }
    }
    Ok(Some(Hopf {
        lyapunov: lyapunov.clone(),
        criticality,
        positive: positive.into_iter().map(str::to_owned).collect(),
        cycle: cycle(setting, spiral, &dropped, budget)?,
    }))
}
