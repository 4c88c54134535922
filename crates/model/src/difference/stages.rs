//! Rewrites products of amplitudes one factor at a time, so that terms cancel early.

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;
use slowfold_series::{Budget, Integer, Stopped};

use super::stencil::Rule;
use super::whole::Whole;
use crate::amplitude::{Amplitude, Amplitudes};

/// For each product of one stage, twice its value as a sum of those of the next.
pub(super) type Transitions = Vec<Vec<(usize, Whole)>>;

type Products = IndexSet<Amplitudes, DefaultHashBuilder>;

/// The stages of a run, which all its forcings share.
pub(super) struct Stages {
    /// Each term's product in the first stage.
    pub starts: Vec<usize>,
    pub steps: Vec<Transitions>,
    /// The products of the last stage.
    pub ends: Vec<Amplitudes>,
}

impl Stages {
    pub fn new<'a>(
        all: impl Iterator<Item = &'a [Amplitude]>,
        rule: Rule,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut products = Products::default();
        let start = |amplitudes: &[Amplitude]| {
            let renamed = |own: &Amplitude| Amplitude::new(own.field(), rule.renamed(own.place()));
            let mut product: Amplitudes = amplitudes.iter().map(renamed).collect();
            product.sort_unstable();
            products.insert_full(product).0
        };
        let starts = all.map(start).collect();
        let (mut steps, mut stencils) = (Vec::new(), HashMap::new());
        let pending =
            |product: &Amplitudes| product.iter().position(|own| rule.changes(own.place()));
        while products.iter().any(|product| pending(product).is_some()) {
            let mut transitions = Transitions::new();
            for product in std::mem::take(&mut products) {
                budget.check()?;
                let Some(position) = pending(&product) else {
                    transitions
                        .push(vec![(products.insert_full(product).0, Integer::from(2).into())]);
                    continue;
                };
                let old = product[position];
                let stencil =
                    stencils.entry(old.place()).or_insert_with(|| rule.stencil(old.place()));
                let targets = stencil.iter().map(|(place, weight)| {
                    let mut next = product.clone();
                    next[position] = Amplitude::new(old.field(), *place);
                    next.sort_unstable();
                    (products.insert_full(next).0, weight.clone().into())
                });
                transitions.push(targets.collect());
            }
            steps.push(transitions);
        }
        Ok(Self { starts, steps, ends: products.into_iter().collect() })
    }
}
