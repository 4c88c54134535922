//! Checks the vectors that say where on the manifold a path is to start.
//!
//! Let `s = π(u)` be the point whose path `u` is drawn to. Then `(∂π/∂u) f = g(π)`. The vectors
//! `Z` are `∂π/∂u` on the manifold, so `Z ∂w/∂s = 1`, and `dZ/dt + Z ∂f/∂u = (∂g/∂s) Z`.

use std::collections::BTreeSet;

use slowfold_model::{Equation, Role};
use slowfold_series::Degree;

use crate::algebra::{Expansion, Outcome, Slot};
use crate::arithmetic::Arithmetic;
use crate::balance::{Balance, Ledger};
use crate::dynamics::{Dynamics, State};
use crate::error::{Halt, malformed, require};
use crate::jet::Direction;
use crate::reader::{Reading, Stance, flat};
use crate::unknown::{SlowVariable, Unknown};

pub(crate) fn check<A: Arithmetic>(
    system: &Dynamics<A>,
    vectors: &[Vec<Equation>],
    manifold: &[Reading<A::Value>],
    evolution: &[Reading<A::Value>],
    ledger: &mut Ledger,
) -> Result<(), Halt> {
    let Dynamics { algebra, reader, .. } = *system;
    let grading = algebra.grading;
    let is_whole =
        vectors.len() == evolution.len() && vectors.iter().all(|own| own.len() == manifold.len());
    require(is_whole, malformed("no start vector for each amplitude"))?;
    let dot = |left: &State<A::Value>, right: &State<A::Value>| {
        left.iter()
            .zip(right)
            .map(|(left, right)| algebra.times(left, right))
            .collect::<Outcome<A>>()
    };
    let slope = |reading: &Reading<A::Value>, index| {
        let slope = reading.slopes.get(&Direction::Amplitude(SlowVariable { index, at: 0 }));
        slope.map(Expansion::noise_free).unwrap_or_default()
    };

    let nudge = |index| {
        algebra.placed(Slot::default(), &algebra.arithmetic.power(&Unknown::Nudge(index), 1))
    };
    let direction: State<A::Value> = (0..manifold.len()).map(nudge).collect();
    let response = system
        .response(&manifold.iter().map(|own| own.value.noise_free()).collect(), &direction)?;
    let (mut values, mut rates) = (Vec::new(), Vec::new());
    for vector in vectors {
        let (mut value, mut rate) = (State::new(), State::new());
        for part in vector {
            let reading = reader.read(&flat(&part.terms), Stance::moving(Role::Start))?;
            rate.push(
                reader.rate(&reading, |which| Ok(evolution[which.index].value.noise_free()))?,
            );
            value.push(reading.value);
        }
        values.push(value);
        rates.push(dot(&rate, &direction)?);
    }
    let moves =
        values.iter().map(|value| dot(value, &direction)).collect::<Result<State<_>, _>>()?;

    // Both identities hold a derivative in `s`, which needs the next power of `|s|`. Past the order,
    // the vectors may stop before the model does.
    let held: BTreeSet<&Degree> =
        values.iter().flatten().flat_map(Expansion::iter).map(|entry| entry.0).collect();
    let is_known = |degree: &Degree| {
        let next = degree.plus(&grading.amplitude());
        let is_held = grading.is_shown(&next, 0, Role::Start)
            || held.iter().any(|own| own.minus(degree).is_some());
        is_held && grading.determines(&next, 0)
    };
    let known = |series: Expansion<A::Value>| series.filter(|degree, _| is_known(degree));
    let mut balances = Vec::new();
    for (own, (value, rate)) in values.iter().zip(rates).enumerate() {
        let name = |index: usize| &system.finite.coordinates[index].name;
        let mut adjoint = Balance::at(format!("for {}", name(own)));
        adjoint.add(&known(rate));
        adjoint.add(&known(dot(value, &response)?));
        let gradient = (0..values.len()).map(|other| slope(&evolution[own], other)).collect();
        adjoint.subtract(&known(dot(&gradient, &moves)?));
        balances.push(adjoint);
        for other in 0..values.len() {
            let mut dual = Balance::at(format!("for {}, along {}", name(own), name(other)));
            dual.add(&known(dot(value, &manifold.iter().map(|own| slope(own, other)).collect())?));
            dual.subtract(&known(algebra.constant(&i64::from(own == other).into())?));
            balances.push(dual);
        }
    }
    let is_complete =
        held.iter().all(|degree| is_known(degree) || !grading.is_shown(degree, 0, Role::Start));
    let extent = if is_complete { "" } else { ", but for their highest orders" };
    ledger.check(format!("the start vectors{extent}"), &balances);
    Ok(())
}
