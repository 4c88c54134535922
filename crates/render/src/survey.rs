//! One pass over a model's terms, to find which symbols they hold.

use std::collections::{BTreeMap, BTreeSet};

use slowfold_model::{
    Assumption, Coefficient, Finite, Forcing, Layout, Model, Origin, Setting, Terms,
};
use slowfold_noise::{Label, Place};
use slowfold_problem::{Condition, Ends, SPACING};
use slowfold_series::{AMPLITUDE, Budget, Exact, Rational, Stopped};

/// Which symbols a model holds.
#[derive(Clone, Default)]
pub struct Survey {
    /// Every name that the user chose, or that a model has put beside those.
    pub names: BTreeSet<String>,
    /// Whether some term reads another element.
    pub has_shifts: bool,
    pub noises: BTreeSet<u16>,
    pub labels: BTreeSet<Label>,
    /// Each new noise, with its number of offsets.
    pub emergent: BTreeMap<usize, usize>,
    pub has_approximations: bool,
    /// Whether some coefficient holds a name.
    pub has_formulas: bool,
}

/// The conditions at the two ends, of a grid or of an interval.
pub fn ends(setting: &Setting) -> Option<&Ends> {
    match &setting.layout {
        Layout::Continuum { ends, .. } => ends.as_ref(),
        Layout::Lattice { .. } => None,
        Layout::Finite(finite) => finite.galerkin.as_ref()?.interval.ends.as_ref(),
    }
}

/// Every value in a setting that is printed.
fn values(setting: &Setting) -> Vec<&Exact> {
    let filters = setting.rates.filters().map(|(_, filter)| filter.polynomial.coefficients());
    let mut values: Vec<&Exact> = filters.flatten().collect();
    for assumption in &setting.assumptions {
        match assumption {
            Assumption::Positive(value) | Assumption::NonZero(value) => values.push(value),
            Assumption::Decays(polynomial) => values.extend(polynomial.coefficients()),
        }
    }
    for condition in ends(setting).iter().flat_map(|ends| ends.left.iter().chain(&ends.right)) {
        match condition {
            Condition::Value(value) => values.push(value),
            Condition::Slope { constant, factor } => values.extend([constant, factor]),
        }
    }
    if let Some(finite) = setting.layout.finite() {
        values.extend(finite.base.iter().chain(&finite.forcing));
        values.extend(finite.coordinates.iter().flat_map(|own| &own.weights));
        values.extend(finite.pairs.iter().map(|pair| &pair.frequency));
        values
            .extend(finite.galerkin.iter().flat_map(|own| [&own.interval.from, &own.interval.to]));
    }
    values
}

impl Survey {
    pub fn of(model: &Model, budget: &Budget) -> Result<Self, Stopped> {
        let setting = &model.setting;
        let mut survey = Self::default();
        let small = setting.order.names().iter().filter(|&name| name != AMPLITUDE);
        let listed = setting.variables.iter().chain(&setting.noises).chain(small);
        survey.add_names(listed.map(String::as_str));
        survey.add_names(setting.values.iter().map(|(name, _)| name.as_str()));
        survey.add_names(setting.rate_unit.symbols.iter().map(|(name, _)| name));
        survey.add_names(values(setting).into_iter().flat_map(Exact::names));
        match setting.layout.finite() {
            Some(finite) => {
                survey.add_names(finite.coordinates.iter().map(|own| own.name.as_str()));
                let typed =
                    finite.galerkin.iter().flat_map(|own| own.fields.iter().chain(&own.sources));
                survey.add_names(typed.map(String::as_str));
            }
            None => survey.add_names([SPACING]),
        }
        for (_, terms) in model.sums() {
            survey.add_terms(terms, budget)?;
        }
        for &noise in survey.emergent.keys() {
            if let Origin::Product { white, convolved, chain } = &model.emergent[noise].origin {
                survey.noises.extend([white.0, convolved.0]);
                survey.labels.extend(chain);
            }
        }
        Ok(survey)
    }

    /// Whether a system with no elements is more than polynomials about the origin, with rational rates.
    pub fn is_general(&self, setting: &Setting, finite: &Finite) -> bool {
        let mut weights = finite.coordinates.iter().flat_map(|own| &own.weights);
        let rate = |label| setting.rates.rate(label).and_then(Exact::as_rational);
        finite.is_global
            || finite.galerkin.is_some()
            || !finite.pairs.is_empty()
            || self.has_formulas
            || setting.order.counts_amplitudes()
            || finite.base.iter().any(|value| !value.is_zero())
            || weights.any(|weight| weight.as_rational().is_none())
            || setting
                .rates
                .filters()
                .any(|(label, _)| rate(label).is_none_or(|own| *own < Rational::ZERO))
    }

    fn add_names<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) {
        for name in names {
            if !self.names.contains(name) {
                self.names.insert(name.to_owned());
            }
        }
    }

    fn add_terms(&mut self, terms: &Terms, budget: &Budget) -> Result<(), Stopped> {
        for first in terms.runs().map(|run| terms.view(run.start)) {
            self.add_names(first.powers.iter().chain(first.root.iter()).map(|(name, _)| name));
        }
        let (mut last, are_plain) = (None, terms.is_packed_rational());
        for view in terms.views() {
            budget.check()?;
            self.has_shifts |= view.amplitudes.iter().any(|own| own.place() != Place::HERE);
            if last.replace(view.forcing) != Some(view.forcing) {
                self.add_forcing(view.forcing);
            }
            match (!are_plain).then(|| view.coefficient()) {
                Some(Coefficient::Exact(value)) => {
                    self.has_formulas |= !value.names().is_empty();
                    self.add_names(value.names());
                }
                Some(Coefficient::Approximate(_)) => self.has_approximations = true,
                None => {}
            }
        }
        Ok(())
    }

    fn add_forcing(&mut self, forcing: &Forcing) {
        match forcing {
            Forcing::Noise(noise) => {
                self.labels.extend(noise.labels());
                self.has_shifts |= noise.sources().any(|source| source.at != Place::HERE);
                self.noises.extend(noise.sources().map(|source| source.name));
            }
            Forcing::Emergent { index, at } => {
                self.has_shifts |= at.iter().any(|&place| place != Place::HERE);
                self.emergent.insert(*index, at.len());
            }
        }
    }
}
