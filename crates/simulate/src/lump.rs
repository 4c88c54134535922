//! Replaces a sum of convolutions that decay at one rate by the convolution of the sum.
//!
//! Most of a model's convolutions are of products of noises, and are only ever added up. The
//! scheme is linear in a convolution's input, so the paths stay the same but for rounding.

use std::collections::BTreeMap;

use slowfold_series::{Budget, Stopped};

use crate::equations::{Equations, Unknown};
use crate::merged::{Merged, Quantity, Variable};

/// Stepping a state costs about as much as so many terms.
const STATE_COST: usize = 8;

fn cost(unknown: &Unknown) -> usize {
    STATE_COST + unknown.slope.len()
}

/// The convolutions that no noise or convolution multiplies, and only earlier states drive.
fn summed_only(equations: &Equations) -> Vec<bool> {
    let mut summed: Vec<_> = (equations.unknowns.iter().enumerate())
        .map(|(index, unknown)| {
            let mut drivers = unknown.slope.variables().filter_map(Variable::state);
            index >= equations.leading && drivers.all(|driver| driver < index)
        })
        .collect();
    let is_fast = |variable: &&Variable| match variable.quantity {
        Quantity::State(state) => state >= equations.leading,
        other => matches!(other, Quantity::Noise(_)),
    };
    for (product, _) in equations.sums().flat_map(Merged::iter) {
        if product.iter().filter(is_fast).count() > 1 {
            product.iter().filter_map(|v| v.state()).for_each(|state| summed[state] = false);
        }
    }
    summed
}

struct Lumper<'a> {
    old: &'a Equations,
    /// The new index of each state that stays.
    kept: Vec<Option<usize>>,
    /// Their slopes are in the old states until they are rewritten.
    unknowns: Vec<Unknown>,
}

impl Lumper<'_> {
    /// A sum in the new states. It adds one for each rate, and each product that multiplies
    /// convolutions of that rate.
    fn rewrite(&mut self, sum: &Merged) -> Merged {
        let (mut rewritten, mut lumps) = (Merged::default(), BTreeMap::<_, Merged>::new());
        for (product, weight) in sum.iter() {
            let (mut rest, mut lumped) = (Vec::new(), None);
            for variable in product {
                match variable.state().map(|old| (old, self.kept[old])) {
                    None => rest.push(*variable),
                    Some((_, Some(new))) => rest.push(Quantity::State(new).at(variable.offset)),
                    Some((old, None)) => lumped = Some((&self.old.unknowns[old], variable.offset)),
                }
            }
            match lumped {
                None => rewritten.push(rest, weight),
                Some((convolution, by)) => {
                    let input = lumps.entry((rest, convolution.growth.to_bits())).or_default();
                    input.add(weight, &convolution.slope.shifted(by));
                }
            }
        }
        for ((mut product, growth), slope) in lumps {
            product.push(Quantity::State(self.unknowns.len()).at(0));
            self.unknowns.push(Unknown { growth: f64::from_bits(growth), slope });
            rewritten.push(product, 1.0);
        }
        rewritten
    }
}

/// The same equations with their convolutions lumped, unless that would make them no cheaper.
pub(crate) fn lumped(old: &Equations, budget: &Budget) -> Result<Option<Equations>, Stopped> {
    let summed = summed_only(old);
    if !summed.contains(&true) {
        return Ok(None);
    }
    let mut unknowns = Vec::new();
    let keep = |(unknown, is_summed): (&Unknown, bool)| {
        (!is_summed).then(|| {
            unknowns.push(unknown.clone());
            unknowns.len() - 1
        })
    };
    let kept = old.unknowns.iter().zip(summed).map(keep).collect();
    let mut lumper = Lumper { old, kept, unknowns };
    let [outputs, means] =
        [&old.outputs, &old.means].map(|sums| sums.iter().map(|sum| lumper.rewrite(sum)).collect());
    let (limit, mut spent, mut done) = (old.unknowns.iter().map(cost).sum::<usize>(), 0, 0);
    while done < lumper.unknowns.len() && spent < limit {
        budget.check()?;
        let slope = std::mem::take(&mut lumper.unknowns[done].slope);
        lumper.unknowns[done].slope = lumper.rewrite(&slope);
        spent += cost(&lumper.unknowns[done]);
        done += 1;
    }
    Ok((spent < limit).then(|| Equations {
        unknowns: lumper.unknowns,
        outputs,
        means,
        ..old.clone()
    }))
}
