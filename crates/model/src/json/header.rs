//! Everything in a saved model but its terms. These types fix the names in the file, so that the
//! model's own types are free to change.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use slowfold_noise::{Basis, Label, Rates};
use slowfold_series::{Integer, Monomial, Natural, Rational};
use slowfold_subgrid::{Amplitude, Layout, NoiseKind, Projection, Shape, Support, Unit, Wave};

use super::{Fault, require, rules};
use crate::{Calculus, Covariance, Emergent, ModelKind, Origin, Setting, Sources};

/// A rational, written as the string `"-2/3"`.
pub(super) struct Fraction(pub Rational);

impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Fraction {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let whole = |digits: &str| {
            let plain = digits.bytes().all(|byte| byte.is_ascii_digit());
            digits.parse::<Natural>().ok().filter(|_| plain)
        };
        let size = text.strip_prefix('-').unwrap_or(&text);
        let (above, below) = size.split_once('/').unwrap_or((size, "1"));
        match (whole(above).map(Integer::from), whole(below)) {
            (Some(above), Some(below)) if !below.is_zero() => {
                let above = if size.len() < text.len() { -above } else { above };
                Ok(Self(Rational::from_parts(above, below)))
            }
            _ => Err(de::Error::invalid_value(de::Unexpected::Str(&text), &"a fraction, as -2/3")),
        }
    }
}

/// An object whose keys keep their order, and may not repeat.
pub(super) struct Entries<T>(pub Vec<(String, T)>);

impl<T: Serialize> Serialize for Entries<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct EntriesVisitor<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for EntriesVisitor<T> {
            type Value = Entries<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<T>, A::Error> {
                let mut entries = indexmap::IndexMap::<String, T>::new();
                while let Some((key, value)) = map.next_entry()? {
                    if entries.contains_key(&key) {
                        return Err(de::Error::custom(format!("the key `{key}` stands twice")));
                    }
                    entries.insert(key, value);
                }
                Ok(Entries(entries.into_iter().collect()))
            }
        }
        deserializer.deserialize_map(EntriesVisitor(PhantomData))
    }
}

impl From<&Monomial> for Entries<i32> {
    fn from(monomial: &Monomial) -> Self {
        Self(monomial.iter().map(|(name, exponent)| (name.to_owned(), exponent)).collect())
    }
}

impl Entries<i32> {
    pub fn monomial(&self) -> Result<Monomial, Fault> {
        self.0.iter().try_for_each(|(name, exponent)| rules::power(name, *exponent))?;
        Ok(Monomial::new(self.0.iter().map(|(name, exponent)| (name.as_str(), *exponent))))
    }
}

/// Declares how the variants of a plain enum are spelt in the file.
macro_rules! spelling {
    ($name:ident for $remote:literal: $($variant:ident),+) => {
        #[derive(Serialize, Deserialize)]
        #[serde(remote = $remote, rename_all = "lowercase")]
        enum $name { $($variant),+ }
    };
}
spelling!(ProjectionName for "Projection": Published, Overlap);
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
    variables: Vec<String>,
    noises: Vec<String>,
    order: String,
    inserted: Vec<String>,
    system: SavedLayout,
    #[serde(with = "NoiseName")]
    noise: NoiseKind,
    #[serde(with = "SourcesName")]
    sources: Sources,
    rates: Vec<Fraction>,
    rate_unit: SavedUnit,
    #[serde(with = "BasisName")]
    basis: Basis,
    model: SavedKind,
    #[serde(with = "CalculusName")]
    calculus: Calculus,
    values: Entries<Fraction>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    only: Option<Entries<i32>>,
    notes: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
enum SavedLayout {
    Continuum {
        modes: u16,
        forced_modes: u16,
        #[serde(with = "ProjectionName")]
        projection: Projection,
    },
    Lattice {
        refinement: u16,
    },
    Finite {
        amplitudes: Entries<Vec<Fraction>>,
    },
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

fn fractions(rationals: &[Rational]) -> Vec<Fraction> {
    rationals.iter().cloned().map(Fraction).collect()
}

fn rationals(fractions: Vec<Fraction>) -> Vec<Rational> {
    fractions.into_iter().map(|fraction| fraction.0).collect()
}

impl From<&Setting> for SavedSetting {
    fn from(setting: &Setting) -> Self {
        let Setting { title, equations, variables, noises, inserted, values, notes, .. } =
            setting.clone();
        let unit = &setting.rate_unit;
        Self {
            title,
            equations,
            variables,
            noises,
            order: setting.order.to_string(),
            inserted,
            system: match &setting.layout {
                &Layout::Continuum { modes, forced_modes, projection } => {
                    SavedLayout::Continuum { modes, forced_modes, projection }
                }
                &Layout::Lattice { refinement } => SavedLayout::Lattice { refinement },
                Layout::Finite { amplitudes } => {
                    let entries =
                        amplitudes.iter().map(|a| (a.name.clone(), fractions(&a.weights)));
                    SavedLayout::Finite { amplitudes: Entries(entries.collect()) }
                }
            },
            noise: setting.noise,
            sources: setting.sources,
            rates: fractions(setting.rates.as_slice()),
            rate_unit: SavedUnit {
                rational: Fraction(unit.rational.clone()),
                pi: unit.pi,
                powers: (&unit.symbols).into(),
            },
            basis: setting.basis,
            model: match setting.kind {
                ModelKind::Strong => SavedKind::Strong {},
                ModelKind::Weak(covariance) => SavedKind::Weak { covariance },
                ModelKind::Consolidated(covariance) => SavedKind::Consolidated { covariance },
                ModelKind::Drift => SavedKind::Drift {},
            },
            calculus: setting.calculus,
            values: Entries(values.into_iter().map(|(name, v)| (name, Fraction(v))).collect()),
            only: setting.only.as_ref().map(Entries::from),
            notes,
        }
    }
}

impl TryFrom<SavedSetting> for Setting {
    type Error = Fault;

    fn try_from(saved: SavedSetting) -> Result<Self, Fault> {
        let setting = Self {
            title: saved.title,
            equations: saved.equations,
            variables: saved.variables,
            noises: saved.noises,
            order: saved.order.parse().map_err(|error| Fault::new(format!("{error}")))?,
            inserted: saved.inserted,
            layout: match saved.system {
                SavedLayout::Continuum { modes, forced_modes, projection } => {
                    Layout::Continuum { modes, forced_modes, projection }
                }
                SavedLayout::Lattice { refinement } => Layout::Lattice { refinement },
                SavedLayout::Finite { amplitudes } => {
                    let amplitude = |(name, w)| Amplitude { name, weights: rationals(w) };
                    Layout::Finite { amplitudes: amplitudes.0.into_iter().map(amplitude).collect() }
                }
            },
            noise: saved.noise,
            sources: saved.sources,
            rates: Rates::new(rationals(saved.rates)),
            rate_unit: Unit {
                rational: saved.rate_unit.rational.0,
                pi: saved.rate_unit.pi,
                symbols: saved.rate_unit.powers.monomial()?,
            },
            basis: saved.basis,
            kind: match saved.model {
                SavedKind::Strong {} => ModelKind::Strong,
                SavedKind::Weak { covariance } => ModelKind::Weak(covariance),
                SavedKind::Consolidated { covariance } => ModelKind::Consolidated(covariance),
                SavedKind::Drift {} => ModelKind::Drift,
            },
            calculus: saved.calculus,
            values: saved.values.0.into_iter().map(|(name, value)| (name, value.0)).collect(),
            only: saved.only.map(|only| only.monomial()).transpose()?,
            notes: saved.notes,
        };
        rules::setting(&setting)?;
        Ok(setting)
    }
}

/// What a new noise stands for. A noise is its index in `noises` and its mode, and a convolution
/// is an index in `rates`.
#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
pub(super) enum SavedOrigin {
    Product { white: (u16, u16), convolved: (u16, u16), chain: Vec<Label> },
    Linear {},
    Quadratic {},
}

impl From<&Origin> for SavedOrigin {
    fn from(origin: &Origin) -> Self {
        match origin.clone() {
            Origin::Product { white, convolved, chain } => {
                Self::Product { white, convolved, chain }
            }
            Origin::Linear => Self::Linear {},
            Origin::Quadratic => Self::Quadratic {},
        }
    }
}

impl SavedOrigin {
    pub fn labelled(self, label: String) -> Emergent {
        let origin = match self {
            Self::Product { white, convolved, chain } => {
                Origin::Product { white, convolved, chain }
            }
            Self::Linear {} => Origin::Linear,
            Self::Quadratic {} => Origin::Quadratic,
        };
        Emergent { label, origin }
    }
}

/// `ξ^xi` times `cos` or `sin` of a multiple of θ on a `part` of the element, or a lattice `point`.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct SavedShape {
    #[serde(skip_serializing_if = "Option::is_none")]
    point: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    xi: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cos: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sin: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<String>,
}

const PARTS: [(&str, Support); 3] =
    [("left", Support::Left), ("inner", Support::Inner), ("right", Support::Right)];

impl From<Shape> for SavedShape {
    fn from(shape: Shape) -> Self {
        if let Support::Point(point) = shape.support {
            return Self { point: Some(point), ..Self::default() };
        }
        let (cos, sin) = match shape.wave {
            Wave::Cos(k) => (Some(k), None),
            Wave::Sin(k) => (None, Some(k)),
        };
        let part = PARTS.iter().find(|part| part.1 == shape.support).map(|part| part.0.to_owned());
        Self { point: None, xi: Some(shape.power), cos, sin, part }
    }
}

impl TryFrom<SavedShape> for Shape {
    type Error = Fault;

    fn try_from(saved: SavedShape) -> Result<Self, Fault> {
        let (power, wave) = match (saved.point, saved.xi, saved.cos, saved.sin) {
            (Some(point), None, None, None) if saved.part.is_none() => {
                return Ok(Self::point(point));
            }
            (None, Some(power), Some(k), None) => (power, Wave::Cos(k)),
            (None, Some(power), None, Some(k @ 1..)) => (power, Wave::Sin(k)),
            _ => return Err(Fault::new("a shape has `point` alone, or `xi` with `cos` or `sin`")),
        };
        let support = match saved.part {
            Some(part) => BTreeMap::from(PARTS).get(part.as_str()).copied(),
            None => Some(Support::Whole),
        };
        require!(support.is_some(), "a shape's `part` is `left`, `inner` or `right`");
        Ok(Self { support: support.unwrap_or_default(), power, wave })
    }
}
