//! The rates of several fields on one row of elements, in the unit of the first.

use std::collections::{BTreeSet, HashMap};

use slowfold_model::{Assumption, Layout, Unit};
use slowfold_noise::{Filter, Label, Rates};
use slowfold_problem::{SPACING, Scale};
use slowfold_series::{Exact, Monomial};

use crate::error::SubgridError;
use crate::subgrid::{Class, Feedback, Spectrum};

/// One field's share of the linear problem.
#[derive(Clone)]
pub(crate) struct Pace {
    /// Its own unit of rates, over that of the first field.
    pub(crate) ratio: Exact,
    /// The label of each of its modes.
    pub(crate) labels: Vec<Label>,
}

pub(crate) struct Fields {
    pub(crate) unit: Unit,
    pub(crate) paces: Vec<Pace>,
    rates: Rates,
}

/// `scale · π^pi / h^derivatives`.
pub(crate) fn unit(scale: &Scale, pi: i32, derivatives: i32) -> Unit {
    let symbols = scale.symbols.times(&Monomial::new([(SPACING, -derivatives)]));
    Unit { rational: scale.rational.clone(), pi, symbols }
}

impl Fields {
    /// From each field's unit, and the rates of its modes in that unit. Equal rates share a label.
    pub(crate) fn new(fields: Vec<(Unit, Vec<Exact>)>) -> Result<Self, SubgridError> {
        let (unit, mut rates) = (fields[0].0.clone(), Rates::default());
        let mut known: HashMap<Exact, Label> = HashMap::new();
        let mut paces = Vec::new();
        for (own, modes) in fields {
            let ratio = own.to_exact() / unit.to_exact();
            let mut labels = Vec::new();
            for rate in modes.into_iter().map(|rate| rate * &ratio) {
                let label = known
                    .get(&rate)
                    .copied()
                    .or_else(|| rates.push(Filter::decaying(rate.clone())));
                labels.push(*known.entry(rate).or_insert(label.ok_or(SubgridError::TooManyRates)?));
            }
            paces.push(Pace { ratio, labels });
        }
        Ok(Self { unit, paces, rates })
    }

    /// That the constants of the leading operators are positive.
    pub(crate) fn assumptions(&self) -> Vec<Assumption> {
        let ratios = self.paces.iter().flat_map(|pace| pace.ratio.names());
        let names: BTreeSet<&str> =
            ratios.chain(self.unit.symbols.iter().map(|own| own.0)).collect();
        let constants = names.into_iter().filter(|name| *name != SPACING);
        constants.map(|name| Assumption::Positive(Exact::name(name))).collect()
    }

    pub(crate) fn spectrum(&self, layout: Layout, classes: Vec<Class>) -> Spectrum {
        Spectrum {
            layout,
            rates: self.rates.clone(),
            own_labels: self.rates.label_count(),
            rate_unit: self.unit.clone(),
            frequencies: vec![Exact::ZERO; self.paces.len()],
            all_decay: true,
            feedback: Feedback::None,
            classes,
        }
    }
}
