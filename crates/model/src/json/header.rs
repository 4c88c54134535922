//! The setting of a saved model. These types fix the names in the file, so that the model's own
//! types are free to change.

use serde::{Deserialize, Serialize};
use slowfold_noise::{Basis, Filter, Rates};
use slowfold_problem::NoiseKind;
use slowfold_series::{Exact, Rational, Univariate};

use super::fault::{Fault, require};
use super::layout::SavedLayout;
use super::rules;
use super::spelling::{Entries, Formula, Fraction, exacts, formulas, is_default, spelling};
use crate::layout::{Assumption, Unit};
use crate::model::{Calculus, Covariance, ModelKind, Setting, Sources};

spelling!(NoiseName for "NoiseKind": Modes, White, Alternating);
spelling!(SourcesName for "Sources": Modes, Fine);
spelling!(BasisName for "Basis": Ordered, Reduced);
spelling!(CovarianceName for "Covariance": Published, Exact);
spelling!(CalculusName for "Calculus": Stratonovich, Ito);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedSetting {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    title: Option<String>,
    equations: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    choices: Option<Entries<String>>,
    variables: Vec<String>,
    noises: Vec<String>,
    order: String,
    inserted: Vec<String>,
    system: SavedLayout,
    #[serde(with = "NoiseName")]
    noise: NoiseKind,
    #[serde(with = "SourcesName")]
    sources: Sources,
    rates: Vec<SavedFilter>,
    rate_unit: SavedUnit,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    assumptions: Option<Vec<SavedAssumption>>,
    #[serde(default, skip_serializing_if = "is_default")]
    margin: bool,
    #[serde(with = "BasisName")]
    basis: Basis,
    model: SavedKind,
    #[serde(with = "CalculusName")]
    calculus: Calculus,
    values: Entries<Formula>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    only: Option<Entries<i32>>,
    notes: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedUnit {
    rational: Fraction,
    pi: i32,
    powers: Entries<i32>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
enum SavedKind {
    Strong {},
    Weak {
        #[serde(with = "CovarianceName")]
        covariance: Covariance,
    },
    Consolidated {
        #[serde(with = "CovarianceName")]
        covariance: Covariance,
    },
    Drift {},
}

/// A rate that decays, or any filter by its coefficients from the constant up.
#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "a rate is an expression, or has `polynomial` and `grows`"
)]
enum SavedFilter {
    Rate(Formula),
    General { polynomial: Vec<Formula>, grows: bool },
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum SavedAssumption {
    Positive(Formula),
    NonZero(Formula),
    Decays(Vec<Formula>),
}

impl From<&Filter> for SavedFilter {
    fn from(Filter { polynomial, grows }: &Filter) -> Self {
        match (polynomial.coefficients(), *grows) {
            ([rate, _], false) => Self::Rate(Formula(rate.clone())),
            (all, grows) => Self::General { polynomial: formulas(all), grows },
        }
    }
}

fn rates(saved: Vec<SavedFilter>) -> Result<Rates, Fault> {
    let mut rates = Rates::default();
    for filter in saved {
        let filter = match filter {
            SavedFilter::Rate(rate) => Filter::decaying(rate.0),
            SavedFilter::General { polynomial, grows } => {
                Filter { polynomial: Univariate::new(exacts(polynomial)), grows }
            }
        };
        let is_monic = filter.degree() > 0 && filter.polynomial.leading().is_one();
        require!(is_monic, "a filter's polynomial has a degree, and its last coefficient is 1");
        require!(rates.push(filter).is_some(), "there are too many rates");
    }
    Ok(rates)
}

impl From<&Assumption> for SavedAssumption {
    fn from(assumption: &Assumption) -> Self {
        match assumption {
            Assumption::Positive(value) => Self::Positive(Formula(value.clone())),
            Assumption::NonZero(value) => Self::NonZero(Formula(value.clone())),
            Assumption::Decays(polynomial) => Self::Decays(formulas(polynomial.coefficients())),
        }
    }
}

impl From<SavedAssumption> for Assumption {
    fn from(saved: SavedAssumption) -> Self {
        match saved {
            SavedAssumption::Positive(value) => Self::Positive(value.0),
            SavedAssumption::NonZero(value) => Self::NonZero(value.0),
            SavedAssumption::Decays(all) => Self::Decays(Univariate::new(exacts(all))),
        }
    }
}

/// What goes without saying: the constants in the unit of the rates are positive.
fn implied_assumptions(setting: &Setting) -> Vec<Assumption> {
    let is_spacing = |name| name == slowfold_problem::SPACING && setting.layout.has_elements();
    let names = setting.rate_unit.symbols.iter().map(|(name, _)| name);
    let constants = names.filter(|&name| !is_spacing(name) && !setting.order.is_small(name));
    constants.map(|name| Assumption::Positive(Exact::name(name))).collect()
}

/// Each label's rate, if all are rational, none grows and no two that decay are equal.
pub(super) fn rational_rates(rates: &Rates) -> Option<Vec<&Rational>> {
    let all = rates
        .filters()
        .map(|(label, filter)| rates.rate(label)?.as_rational().filter(|_| !filter.grows));
    let all: Vec<&Rational> = all.collect::<Option<_>>()?;
    rules::distinct(all.iter().filter(|rate| !rate.is_zero())).then_some(all)
}

impl SavedSetting {
    /// With elements, `slow` names each field's amplitude.
    pub fn new(setting: &Setting, slow: &[String]) -> Self {
        let Setting {
            title, equations, choices, variables, noises, inserted, values, notes, ..
        } = setting.clone();
        let (unit, assumptions) = (&setting.rate_unit, &setting.assumptions);
        Self {
            title,
            equations,
            choices: (!choices.is_empty()).then_some(Entries(choices)),
            variables,
            noises,
            order: setting.order.to_string(),
            inserted,
            system: SavedLayout::new(setting, slow),
            noise: setting.noise,
            sources: setting.sources,
            rates: setting.rates.filters().map(|(_, filter)| filter.into()).collect(),
            rate_unit: SavedUnit {
                rational: Fraction(unit.rational.clone()),
                pi: unit.pi,
                powers: (&unit.symbols).into(),
            },
            assumptions: (*assumptions != implied_assumptions(setting))
                .then(|| assumptions.iter().map(SavedAssumption::from).collect()),
            margin: setting.has_margin,
            basis: setting.basis,
            model: match setting.kind {
                ModelKind::Strong => SavedKind::Strong {},
                ModelKind::Weak(covariance) => SavedKind::Weak { covariance },
                ModelKind::Consolidated(covariance) => SavedKind::Consolidated { covariance },
                ModelKind::Drift => SavedKind::Drift {},
            },
            calculus: setting.calculus,
            values: Entries(values.into_iter().map(|(name, own)| (name, Formula(own))).collect()),
            only: setting.only.as_ref().map(Entries::from),
            notes,
        }
    }

    /// Whether the first format can hold a setting, which is this one.
    pub fn is_first_format(&self, setting: &Setting) -> bool {
        self.system.is_first_format()
            && rational_rates(&setting.rates).is_some()
            && setting.fast_time().is_none()
            && setting.values.iter().all(|(_, value)| value.as_rational().is_some())
    }

    /// The setting, and the names of the slow variables.
    pub fn read(self) -> Result<(Setting, Vec<String>), Fault> {
        let SavedUnit { rational, pi, powers } = self.rate_unit;
        let rate_unit = Unit { rational: rational.0, pi, symbols: powers.monomial()? };
        rules::unit(&rate_unit)?;
        let values = Vec::from_iter(self.values.0.into_iter().map(|(name, own)| (name, own.0)));
        let (layout, slow) = self.system.read(self.variables.len(), &rate_unit, &values)?;
        let mut setting = Setting {
            title: self.title,
            equations: self.equations,
            choices: self.choices.map_or_else(Vec::new, |choices| choices.0),
            variables: self.variables,
            noises: self.noises,
            order: self.order.parse().map_err(|error| Fault::new(format!("{error}")))?,
            inserted: self.inserted,
            layout,
            noise: self.noise,
            sources: self.sources,
            rates: rates(self.rates)?,
            rate_unit,
            assumptions: Vec::new(),
            has_margin: self.margin,
            basis: self.basis,
            kind: match self.model {
                SavedKind::Strong {} => ModelKind::Strong,
                SavedKind::Weak { covariance } => ModelKind::Weak(covariance),
                SavedKind::Consolidated { covariance } => ModelKind::Consolidated(covariance),
                SavedKind::Drift {} => ModelKind::Drift,
            },
            calculus: self.calculus,
            values,
            only: self.only.map(|only| only.monomial()).transpose()?,
            notes: self.notes,
        };
        setting.assumptions = match self.assumptions {
            Some(all) => all.into_iter().map(Assumption::from).collect(),
            None => implied_assumptions(&setting),
        };
        rules::setting(&setting, &slow)?;
        Ok((setting, slow))
    }
}
