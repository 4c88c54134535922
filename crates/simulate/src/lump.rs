//! Replaces a sum of convolutions that decay at one rate by the convolution of the sum.
//!
//! Most of a model's convolutions are of products of noises, and are only ever added up. The
//! scheme is linear in a convolution's input, so the paths stay the same but for rounding.

use std::collections::BTreeMap;

use crate::equations::{Equations, Merged, Quantity, Unknown, Variable};

/// Stepping a state costs about as much as so many terms.
const STATE_COST: usize = 8;

fn cost(unknown: &Unknown) -> usize {
    STATE_COST + unknown.slope.len()
}

fn state(variable: &Variable) -> Option<usize> {
    match variable.quantity {
        Quantity::State(state) => Some(state),
        _ => None,
    }
}

/// The convolutions that nothing but slow variables multiplies, and only earlier states drive.
fn summed_only(equations: &Equations) -> Vec<bool> {
    let is_earlier = |index, variable| state(variable).is_none_or(|driver| driver < index);
    let mut summed: Vec<_> = (equations.unknowns.iter().enumerate())
        .map(|(index, unknown)| {
            index >= equations.slow && unknown.slope.keys().flatten().all(|v| is_earlier(index, v))
        })
        .collect();
    let is_slow = |variable| state(variable).is_some_and(|state| state < equations.slow);
    for product in equations.sums().flat_map(Merged::keys) {
        if product.iter().filter(|variable| !is_slow(variable)).count() > 1 {
            product.iter().filter_map(state).for_each(|state| summed[state] = false);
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
        let (mut rewritten, mut lumps) = (Merged::new(), BTreeMap::<_, Merged>::new());
        for (product, &weight) in sum {
            let (mut rest, mut lumped) = (Vec::new(), None);
            for variable in product {
                match state(variable).map(|old| (old, self.kept[old])) {
                    None => rest.push(*variable),
                    Some((_, Some(new))) => {
                        rest.push(Variable { quantity: Quantity::State(new), ..*variable });
                    }
                    Some((old, None)) => lumped = Some((&self.old.unknowns[old], variable.offset)),
                }
            }
            let Some((convolution, by)) = lumped else {
                rewritten.insert(rest, weight);
                continue;
            };
            let input = lumps.entry((rest, convolution.growth.to_bits())).or_default();
            for (product, own) in &convolution.slope {
                let shifted = product.iter().map(|v| Variable { offset: v.offset + by, ..*v });
                *input.entry(shifted.collect()).or_default() += weight * own;
            }
        }
        for ((mut product, growth), slope) in lumps {
            product.push(Variable { quantity: Quantity::State(self.unknowns.len()), offset: 0 });
            self.unknowns.push(Unknown { growth: f64::from_bits(growth), slope });
            rewritten.insert(product, 1.0);
        }
        rewritten
    }
}

/// The same equations with their convolutions lumped, unless that would make them dearer.
pub(crate) fn lumped(old: &Equations) -> Option<Equations> {
    let mut unknowns = Vec::new();
    let keep = |(unknown, is_summed): (&Unknown, bool)| {
        (!is_summed).then(|| {
            unknowns.push(unknown.clone());
            unknowns.len() - 1
        })
    };
    let kept = old.unknowns.iter().zip(summed_only(old)).map(keep).collect();
    let mut lumper = Lumper { old, kept, unknowns };
    let outputs = old.outputs.iter().map(|output| lumper.rewrite(output)).collect();
    let (mut spare, mut done) = (old.unknowns.iter().map(cost).sum::<usize>(), 0);
    while done < lumper.unknowns.len() {
        let slope = std::mem::take(&mut lumper.unknowns[done].slope);
        lumper.unknowns[done].slope = lumper.rewrite(&slope);
        spare = spare.checked_sub(cost(&lumper.unknowns[done]))?;
        done += 1;
    }
    Some(Equations { unknowns: lumper.unknowns, outputs, ..old.clone() })
}
