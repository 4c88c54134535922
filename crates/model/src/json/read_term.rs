//! Reads one term, and checks it against the setting.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;
use slowfold_noise::{Label, Noise, Source};
use slowfold_series::{Exact, Monomial, Natural, Rational};
use slowfold_subgrid::Layout;

use super::header::{Entries, Fraction};
use super::{Fault, require, rules};
use crate::collect::square_root;
use crate::{Coefficient, Emergent, Forcing, ModelKind, Offsets, Setting, Sources, Term};

/// How far `value` may be from the exact form, so that a file survives being printed to 15 digits.
const VALUE_TOLERANCE: f64 = 1e-12;

/// Which sort of sum a term is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Evolution,
    Manifold,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a term")]
struct SavedTerm {
    powers: Entries<i32>,
    #[serde(default)]
    sqrt: Vec<String>,
    #[serde(default)]
    amplitudes: Vec<i64>,
    noise: Vec<SavedFactor>,
    exact: Option<Vec<SavedPart>>,
    surd: Option<SavedSurd>,
    value: Option<f64>,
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
    at: Option<Place>,
    product: Option<Vec<SavedFactor>>,
    emergent: Option<String>,
    #[serde(default)]
    conv: Vec<Value>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`at` is an offset or a list of offsets")]
enum Place {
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
    finite: bool,
    emergent: HashMap<&'a str, usize>,
    /// The label of each rate as a finite system writes it.
    labels: HashMap<Rational, Label>,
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
            let radicand = whole.filter(|n| radicand.0.is_int() && square_root(n).is_none());
            let fault = || Fault::new("a radicand is a positive integer, and no perfect square");
            Coefficient::Surd { factor: exact(factor)?, radicand: radicand.ok_or_else(fault)? }
        }
        (None, None, Some(value)) if value != 0.0 => Coefficient::Approximate(value),
        _ => return Err(Fault::new("a term has `exact`, or `surd`, or a nonzero `value` alone")),
    };
    if let Some(value) = saved.value {
        let own = coefficient.to_f64();
        let agrees = (own - value).abs() <= VALUE_TOLERANCE * value.abs();
        require!(agrees, "`value` is {value:e}, but the exact coefficient is {own:e}");
    }
    Ok(coefficient)
}

fn offsets(saved: &[i64]) -> Result<Offsets, Fault> {
    saved.iter().map(|&offset| rules::offset(offset)).collect()
}

impl<'a> TermReader<'a> {
    pub fn new(setting: &'a Setting, emergent: &'a [Emergent]) -> Self {
        let rates = setting.rates.as_slice().iter().map(|rate| rate * &setting.rate_unit.rational);
        Self {
            setting,
            finite: matches!(setting.layout, Layout::Finite { .. }),
            emergent: emergent.iter().map(|noise| noise.label.as_str()).zip(0..).collect(),
            labels: rates.zip(0..=Label::MAX).collect(),
        }
    }

    pub fn read(&self, text: &str, role: Role) -> Result<Term, Fault> {
        let mut saved: SavedTerm = serde_json::from_str(text).map_err(|error| {
            // The position counts from the start of the term, which would mislead.
            let message = error.to_string();
            Fault::new(message.rsplit_once(" at line ").map_or(&*message, |(what, _)| what))
        })?;
        let mut amplitudes = offsets(&saved.amplitudes)?;
        amplitudes.sort_unstable();
        let term = Term {
            powers: saved.powers.monomial()?,
            root: Monomial::new(saved.sqrt.iter().map(|name| (name.as_str(), 1))),
            amplitudes,
            forcing: self.forcing(&saved.noise, role)?,
            coefficient: coefficient(&mut saved)?,
        };
        rules::term(self.setting, &term)?;
        Ok(term)
    }

    fn forcing(&self, factors: &[SavedFactor], role: Role) -> Result<Forcing, Fault> {
        if let [only @ SavedFactor { emergent: Some(label), at: Some(Place::Several(at)), .. }] =
            factors
        {
            require!(only.keys() == 2 && only.conv.is_empty(), "a new noise has just `at`");
            require!(role == Role::Evolution, "a manifold holds no new noise");
            let most = if self.finite { 0 } else { 2 };
            require!(at.len() <= most, "a new noise has at most {most} offsets");
            let unknown = || Fault::new(format!("`{label}` is not listed in `emergent`"));
            let index = *self.emergent.get(label.as_str()).ok_or_else(unknown)?;
            return Ok(Forcing::Emergent { index, at: offsets(at)? });
        }
        rules::noise_size(factors.iter().map(SavedFactor::size).sum())?;
        let noise = self.product(factors)?;
        match (role, self.setting.kind) {
            _ if noise.is_one() => {}
            (Role::Manifold, _) => require!(!noise.has_white(), "a manifold holds no bare noise"),
            (_, ModelKind::Strong) => require!(noise.has_white(), "the term has no bare noise"),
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
        let label = if self.finite {
            Fraction::deserialize(saved).ok().and_then(|rate| self.labels.get(&rate.0).copied())
        } else {
            Label::deserialize(saved).ok()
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
            (_, Sources::Modes, SavedFactor { mode: Some(k), at: Some(Place::One(d)), .. }, 2) => {
                (*k, *d)
            }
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
