//! Reads one term, and checks it against the setting.

use std::collections::HashMap;

use dashu_base::SquareRootRem;
use serde::Deserialize;
use serde_json::Value;
use slowfold_noise::{Label, Noise, Source};
use slowfold_problem::Field;
use slowfold_series::{Exact, Monomial, Natural, Rational};

use super::fault::{Fault, require};
use super::header::rational_rates;
use super::rules;
use super::spelling::{Entries, Formula, Fraction};
use crate::amplitude::{Amplitude, Amplitudes};
use crate::coefficient::Coefficient;
use crate::model::{Emergent, ModelKind, Origin, Setting, Sources};
use crate::operations::Role;
use crate::term::{Forcing, Term};

/// How far `value` may be from the exact form, so that a file survives being printed to 15 digits.
const VALUE_TOLERANCE: f64 = 1e-12;

#[derive(Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "an amplitude is an offset, or has `name` and `at`"
)]
enum SavedAmplitude {
    Lone(i64),
    Named { name: String, at: i64 },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a term")]
struct SavedTerm {
    powers: Entries<i32>,
    #[serde(default)]
    sqrt: Vec<String>,
    #[serde(default)]
    amplitudes: Vec<SavedAmplitude>,
    noise: Vec<SavedFactor>,
    exact: Option<Vec<SavedPart>>,
    surd: Option<SavedSurd>,
    value: Option<f64>,
    times: Option<Formula>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedPart {
    rational: Fraction,
    pi: i32,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedSurd {
    radicand: Fraction,
    factor: Vec<SavedPart>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a noise factor")]
struct SavedFactor {
    name: Option<String>,
    field: Option<String>,
    mode: Option<u16>,
    fine: Option<i64>,
    at: Option<SavedPlace>,
    product: Option<Vec<SavedFactor>>,
    emergent: Option<String>,
    #[serde(default)]
    conv: Vec<Value>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`at` is an offset or a list of offsets")]
enum SavedPlace {
    One(i64),
    Several(Vec<i64>),
}

impl SavedFactor {
    /// How many of the keys that say what is convolved are there.
    fn keys(&self) -> usize {
        let texts = [&self.name, &self.field, &self.emergent].map(Option::is_some);
        let rest =
            [self.mode.is_some(), self.fine.is_some(), self.at.is_some(), self.product.is_some()];
        texts.into_iter().chain(rest).filter(|&there| there).count()
    }

    /// The factors and convolutions in this one, itself included.
    fn size(&self) -> usize {
        1 + self.conv.len() + self.product.iter().flatten().map(Self::size).sum::<usize>()
    }
}

pub(super) struct TermReader<'a> {
    setting: &'a Setting,
    slow: &'a [String],
    finite: bool,
    emergent: HashMap<&'a str, (usize, &'a Origin)>,
    /// The label of each rate, if `conv` holds rates.
    labels: Option<HashMap<Rational, Label>>,
}

fn exact(parts: Vec<SavedPart>) -> Result<Exact, Fault> {
    parts.iter().try_for_each(|part| rules::pi(part.pi))?;
    let exact: Exact = parts.into_iter().map(|part| (part.pi, part.rational.0)).collect();
    require!(!exact.is_zero(), "the coefficient is zero");
    Ok(exact)
}

fn coefficient(saved: &mut SavedTerm) -> Result<Coefficient, Fault> {
    let coefficient = match (saved.exact.take(), saved.surd.take(), saved.value) {
        (Some(parts), None, _) => Coefficient::Exact(exact(parts)?),
        (None, Some(SavedSurd { radicand, factor }), _) => {
            let whole = Natural::try_from(radicand.0.numerator().clone()).ok();
            let radicand = whole.filter(|n| radicand.0.is_int() && !n.sqrt_rem().1.is_zero());
            let fault = || Fault::new("a radicand is a positive integer, and no perfect square");
            let radicand = Exact::from(Rational::from(radicand.ok_or_else(fault)?));
            Coefficient::Exact(exact(factor)? * radicand.sqrt())
        }
        (None, None, Some(value)) if value != 0.0 => Coefficient::Approximate(value),
        _ => return Err(Fault::new("a term has `exact`, or `surd`, or a nonzero `value` alone")),
    };
    if let Some(value) = saved.value {
        let own = coefficient.to_f64();
        let agrees = (own - value).abs() <= VALUE_TOLERANCE * value.abs();
        require!(agrees, "`value` is {value:e}, but the exact coefficient is {own:e}");
    }
    let Some(Formula(times)) = saved.times.take() else { return Ok(coefficient) };
    let product = coefficient.as_exact().map(|exact| exact * times);
    let product = product.filter(|own| own.is_defined() && !own.is_zero());
    product
        .map(Coefficient::Exact)
        .ok_or_else(|| Fault::new("`times` is not zero, and needs `exact`"))
}

impl<'a> TermReader<'a> {
    pub fn new(setting: &'a Setting, slow: &'a [String], emergent: &'a [Emergent]) -> Self {
        let finite = !setting.layout.has_elements();
        let labels = |rates: Vec<&Rational>| {
            rates
                .into_iter()
                .map(|rate| rate * &setting.rate_unit.rational)
                .zip(0..=Label::MAX)
                .collect()
        };
        let emergent = emergent.iter().enumerate();
        Self {
            setting,
            slow,
            finite,
            emergent: emergent
                .map(|(index, own)| (own.label.as_str(), (index, &own.origin)))
                .collect(),
            labels: rational_rates(&setting.rates).filter(|_| finite).map(labels),
        }
    }

    fn amplitude(&self, saved: &SavedAmplitude) -> Result<Amplitude, Fault> {
        require!(!self.finite, "a finite system has no `amplitudes`");
        let (field, at) = match saved {
            SavedAmplitude::Lone(at) => ((self.slow.len() == 1).then_some(0), at),
            SavedAmplitude::Named { name, at } => {
                (self.slow.iter().position(|own| own == name), at)
            }
        };
        let unknown =
            || Fault::new(format!("an amplitude must be named as one of {:?}", self.slow));
        Ok(Amplitude::new(Field::new(field.ok_or_else(unknown)?), rules::offset(*at)?))
    }

    pub fn read(&self, text: &str, role: Role) -> Result<Term, Fault> {
        let mut saved: SavedTerm = serde_json::from_str(text).map_err(|error| {
            // The position counts from the start of the term, which would mislead.
            let message = error.to_string();
            Fault::new(message.rsplit_once(" at line ").map_or(&*message, |(what, _)| what))
        })?;
        let amplitudes = saved.amplitudes.iter().map(|own| self.amplitude(own));
        let mut amplitudes: Amplitudes = amplitudes.collect::<Result<_, _>>()?;
        amplitudes.sort_unstable();
        let term = Term {
            powers: saved.powers.monomial()?,
            root: Monomial::new(saved.sqrt.iter().map(|name| (name.as_str(), 1))),
            amplitudes,
            forcing: self.forcing(&saved.noise, role)?,
            coefficient: coefficient(&mut saved)?,
        };
        rules::term(self.setting, &term, role)?;
        Ok(term)
    }

    fn forcing(&self, factors: &[SavedFactor], role: Role) -> Result<Forcing, Fault> {
        if let [
            only @ SavedFactor { emergent: Some(label), at: Some(SavedPlace::Several(at)), .. },
        ] = factors
        {
            require!(only.keys() == 2 && only.conv.is_empty(), "a new noise has just `at`");
            require!(role == Role::Rate, "a manifold holds no new noise");
            let unknown = || Fault::new(format!("`{label}` is not listed in `emergent`"));
            let (index, origin) = *self.emergent.get(label.as_str()).ok_or_else(unknown)?;
            let most = if self.finite { 0 } else { 2 - usize::from(*origin == Origin::Linear) };
            require!(at.len() <= most, "this new noise has at most {most} offsets");
            let at = at.iter().map(|&offset| rules::offset(offset)).collect::<Result<_, _>>()?;
            return Ok(Forcing::Emergent { index, at });
        }
        rules::noise_size(factors.iter().map(SavedFactor::size).sum())?;
        let noise = self.product(factors)?;
        match (role, self.setting.kind) {
            _ if noise.is_one() => {}
            (Role::Manifold, _) => require!(!noise.has_white(), "a manifold holds no bare noise"),
            (Role::Start, _) => return Err(Fault::new("`start` holds no noise")),
            (_, ModelKind::Strong) => {
                let grows = noise.labels().any(|label| self.setting.rates.filter(label).1.grows);
                require!(noise.has_white() || grows, "the term has no bare noise");
            }
            (_, ModelKind::Drift) => return Err(Fault::new("a drift model holds no noise")),
            _ => require!(noise.convolutions() == 0, "a weak model holds no convolution"),
        }
        Ok(Forcing::Noise(noise))
    }

    fn product(&self, factors: &[SavedFactor]) -> Result<Noise, Fault> {
        let bare = factors.iter().filter(|factor| factor.conv.is_empty()).count();
        require!(bare <= 1, "two bare white noises are multiplied");
        let factors: Vec<_> = factors.iter().map(|f| self.factor(f)).collect::<Result<_, _>>()?;
        Ok(Noise::from_factors(factors.iter().flat_map(Noise::factors)))
    }

    fn factor(&self, saved: &SavedFactor) -> Result<Noise, Fault> {
        let chain: Vec<_> = saved.conv.iter().map(|k| self.label(k)).collect::<Result<_, _>>()?;
        let core = match &saved.product {
            Some(factors) => {
                let proper = saved.keys() == 1 && factors.len() >= 2 && !chain.is_empty();
                require!(proper, "a `product` has two or more factors, and `conv` alone beside it");
                self.product(factors)?
            }
            None => Noise::white(self.source(saved)?),
        };
        Ok(core.chained(&chain))
    }

    fn label(&self, saved: &Value) -> Result<Label, Fault> {
        let label = match &self.labels {
            Some(labels) => {
                Fraction::deserialize(saved).ok().and_then(|own| labels.get(&own.0).copied())
            }
            None => Label::deserialize(saved).ok(),
        };
        let label = label.ok_or_else(|| Fault::new(format!("{saved} in `conv` names no rate")))?;
        rules::label(self.setting, label).map(|()| label)
    }

    fn source(&self, saved: &SavedFactor) -> Result<Source, Fault> {
        let named = if self.finite { &saved.name } else { &saved.field };
        let keys = saved.keys() - usize::from(named.is_some());
        let (mode, at) = match (self.finite, self.setting.sources, saved, keys) {
            (true, _, _, 0) => (0, 0),
            (true, ..) => return Err(Fault::new("a finite system's noise has just a `name`")),
            (
                _,
                Sources::Modes,
                SavedFactor { mode: Some(k), at: Some(SavedPlace::One(d)), .. },
                2,
            ) => (*k, *d),
            (_, Sources::Modes, ..) => return Err(Fault::new("a noise has `mode` and `at`")),
            (_, Sources::Fine, SavedFactor { fine: Some(point), .. }, 1) => {
                (u16::from(point % 2 != 0), point.div_euclid(2))
            }
            (_, Sources::Fine, ..) => return Err(Fault::new("a fine noise has `fine`")),
        };
        let noises = &self.setting.noises;
        let name = match named {
            Some(name) => noises.iter().position(|own| own == name),
            None => (noises.len() == 1).then_some(0),
        };
        let unknown = || Fault::new(format!("a noise must be named as one of {noises:?}"));
        let name = name.and_then(|name| u16::try_from(name).ok()).ok_or_else(unknown)?;
        let source = Source { name, mode, at: rules::offset(at)? };
        rules::source(self.setting, source).map(|()| source)
    }
}
