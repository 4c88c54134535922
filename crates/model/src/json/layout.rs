//! The `system` of a saved model. What the first format lacks is left out wherever it can be.

use serde::{Deserialize, Serialize};
use slowfold_problem::{
    Condition, Ends, Galerkin, Interval, Leading, Mode, Projection, SPACING, Scale, Wave,
};
use slowfold_series::Exact;

use super::fault::{Fault, require};
use super::spelling::{Entries, Formula, Fraction, exacts, formulas, is_default, spelling};
use crate::layout::{Coordinate, Finite, Layout, Pair, Unit};
use crate::model::Setting;

/// The amplitude of a lone field.
const LONE_AMPLITUDE: &str = "U";

spelling!(ProjectionName for "Projection": Published, Overlap);

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
pub(super) enum SavedLayout {
    Continuum {
        modes: u16,
        forced_modes: u16,
        #[serde(default, skip_serializing_if = "is_default")]
        first_forced_mode: u16,
        #[serde(with = "ProjectionName")]
        projection: Projection,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        fields: Vec<SavedField>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        ends: Option<SavedEnds>,
    },
    Lattice {
        refinement: u16,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        fields: Vec<SavedField>,
    },
    Finite {
        amplitudes: Entries<Vec<Formula>>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        base: Vec<Formula>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pairs: Vec<SavedPair>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        forcing: Vec<Formula>,
        #[serde(default, skip_serializing_if = "is_default")]
        global: bool,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        interval: Option<Box<SavedInterval>>,
    },
}

/// A field's amplitude, and the order and the coefficient of its leading operator.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedField {
    amplitude: String,
    order: u16,
    rational: Fraction,
    powers: Entries<i32>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedEnds {
    left: Vec<SavedCondition>,
    right: Vec<SavedCondition>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
enum SavedCondition {
    Value { value: Formula },
    Slope { constant: Formula, factor: Formula },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedPair {
    amplitudes: [String; 2],
    frequency: Formula,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedInterval {
    from: Formula,
    to: Formula,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ends: Option<SavedEnds>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ito: Vec<usize>,
    wavenumber: Formula,
    modes: u16,
    fields: Vec<String>,
    sources: Vec<String>,
    variables: Vec<SavedMode>,
    noises: Vec<SavedMode>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedMode {
    of: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cos: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sin: Option<u32>,
    size: Formula,
}

impl SavedEnds {
    fn new(ends: &Ends) -> Self {
        let condition = |own: &Condition| match own.clone() {
            Condition::Value(value) => SavedCondition::Value { value: Formula(value) },
            Condition::Slope { constant, factor } => {
                SavedCondition::Slope { constant: Formula(constant), factor: Formula(factor) }
            }
        };
        let [left, right] =
            [&ends.left, &ends.right].map(|all| all.iter().map(condition).collect());
        Self { left, right }
    }

    fn read(self, fields: usize) -> Result<Ends, Fault> {
        let condition = |own| match own {
            SavedCondition::Value { value } => Condition::Value(value.0),
            SavedCondition::Slope { constant, factor } => {
                Condition::Slope { constant: constant.0, factor: factor.0 }
            }
        };
        require!(
            [self.left.len(), self.right.len()] == [fields; 2],
            "each end has a condition for each field"
        );
        let [left, right] =
            [self.left, self.right].map(|all| all.into_iter().map(condition).collect());
        Ok(Ends { left, right })
    }
}

impl SavedInterval {
    fn new(galerkin: &Galerkin) -> Self {
        let Galerkin { interval, wavenumber, modes, fields, sources, variables, noises } =
            galerkin.clone();
        let mode = |Mode { of, wave, size }| match wave {
            Wave::Cos(k) => SavedMode { of, cos: Some(k), sin: None, size: Formula(size) },
            Wave::Sin(k) => SavedMode { of, cos: None, sin: Some(k), size: Formula(size) },
        };
        let [variables, noises] =
            [variables, noises].map(|all| all.into_iter().map(mode).collect());
        let [from, to, wavenumber] = [interval.from, interval.to, wavenumber].map(Formula);
        let (ends, ito) = (interval.ends.as_ref().map(SavedEnds::new), interval.ito);
        Self { from, to, ends, ito, wavenumber, modes, fields, sources, variables, noises }
    }

    fn read(self) -> Result<Galerkin, Fault> {
        let Self { from, to, ends, ito, wavenumber, modes, fields, sources, variables, noises } =
            self;
        let mode = |SavedMode { of, cos, sin, size }, count: usize| {
            require!(of < count, "a mode is of number {of}, but there are only {count}");
            match (cos, sin) {
                (Some(k), None) => Ok(Mode { of, wave: Wave::Cos(k), size: size.0 }),
                (None, Some(k @ 1..)) => Ok(Mode { of, wave: Wave::Sin(k), size: size.0 }),
                _ => Err(Fault::new("a mode has `cos` or `sin`")),
            }
        };
        require!(ito.iter().all(|&own| own < sources.len()), "`ito` names no noise");
        let ends = ends.map(|ends| ends.read(fields.len())).transpose()?;
        Ok(Galerkin {
            interval: Interval { from: from.0, to: to.0, ends, ito },
            wavenumber: wavenumber.0,
            modes,
            variables: variables
                .into_iter()
                .map(|own| mode(own, fields.len()))
                .collect::<Result<_, _>>()?,
            noises: noises
                .into_iter()
                .map(|own| mode(own, sources.len()))
                .collect::<Result<_, _>>()?,
            fields,
            sources,
        })
    }
}

/// The diffusion of a lone field whose rates have the unit `diffusion · π^pi / h²`.
fn implied_diffusion(unit: &Unit, pi: i32, values: &[(String, Exact)]) -> Option<Leading> {
    let spacing = values.iter().find(|(name, _)| name == SPACING).map(|(_, value)| value.clone());
    let square = spacing.unwrap_or_else(|| Exact::name(SPACING)).pow(2);
    let (symbols, number) =
        (unit.to_exact() * square * Exact::pi().pow(-pi)).split_monomial(|_| true);
    Some(Leading::Second(Scale { rational: number.as_rational()?.clone(), symbols }))
}

fn write_fields(
    setting: &Setting,
    leading: &[Leading],
    slow: &[String],
    pi: i32,
) -> Vec<SavedField> {
    let implied = implied_diffusion(&setting.rate_unit, pi, &setting.values);
    if slow == [LONE_AMPLITUDE] && leading == implied.as_slice() {
        return Vec::new();
    }
    let field = |(own, name): (&Leading, &String)| SavedField {
        amplitude: name.clone(),
        order: 2 * own.power(),
        rational: Fraction(own.scale().rational.clone()),
        powers: (&own.scale().symbols).into(),
    };
    leading.iter().zip(slow).map(field).collect()
}

fn read_fields(
    saved: Vec<SavedField>,
    implied: Option<Leading>,
) -> Result<(Vec<Leading>, Vec<String>), Fault> {
    if saved.is_empty() {
        let lone =
            implied.ok_or_else(|| Fault::new("the unit of the rates does not fit the system"))?;
        return Ok((vec![lone], vec![LONE_AMPLITUDE.to_owned()]));
    }
    let field = |SavedField { amplitude, order, rational, powers }| {
        let scale = Scale { rational: rational.0, symbols: powers.monomial()? };
        match order {
            2 => Ok((Leading::Second(scale), amplitude)),
            4 => Ok((Leading::Fourth(scale), amplitude)),
            _ => Err(Fault::new("a leading operator has order 2 or 4")),
        }
    };
    saved.into_iter().map(field).collect()
}

impl SavedLayout {
    pub fn new(setting: &Setting, slow: &[String]) -> Self {
        match &setting.layout {
            Layout::Continuum { modes, forced_modes, projection, leading, ends } => {
                Self::Continuum {
                    modes: *modes,
                    forced_modes: forced_modes.end,
                    first_forced_mode: forced_modes.start,
                    projection: *projection,
                    fields: write_fields(setting, leading, slow, 2),
                    ends: ends.as_ref().map(SavedEnds::new),
                }
            }
            Layout::Lattice { refinement, diffusions } => {
                let leading = Vec::from_iter(diffusions.iter().cloned().map(Leading::Second));
                Self::Lattice {
                    refinement: *refinement,
                    fields: write_fields(setting, &leading, slow, 0),
                }
            }
            Layout::Finite(finite) => {
                let Finite { coordinates, base, pairs, forcing, is_global, galerkin } = &**finite;
                let pair = |Pair { first, frequency }: &Pair| SavedPair {
                    amplitudes: [0, 1].map(|next| coordinates[first + next].name.clone()),
                    frequency: Formula(frequency.clone()),
                };
                let weights =
                    coordinates.iter().map(|own| (own.name.clone(), formulas(&own.weights)));
                Self::Finite {
                    amplitudes: Entries(weights.collect()),
                    base: if base.iter().all(Exact::is_zero) { Vec::new() } else { formulas(base) },
                    pairs: pairs.iter().map(pair).collect(),
                    forcing: formulas(forcing),
                    global: *is_global,
                    interval: galerkin.as_ref().map(|own| SavedInterval::new(own).into()),
                }
            }
        }
    }

    pub fn is_first_format(&self) -> bool {
        match self {
            Self::Continuum { fields, ends, .. } => fields.is_empty() && ends.is_none(),
            Self::Lattice { fields, .. } => fields.is_empty(),
            Self::Finite { amplitudes, base, pairs, forcing, global, interval } => {
                let mut weights = amplitudes.0.iter().flat_map(|(_, weights)| weights);
                weights.all(|weight| weight.0.as_rational().is_some())
                    && base.len() + pairs.len() + forcing.len() == 0
                    && !global
                    && interval.is_none()
            }
        }
    }

    /// The layout, and the names of the slow variables.
    pub fn read(
        self,
        variables: usize,
        unit: &Unit,
        values: &[(String, Exact)],
    ) -> Result<(Layout, Vec<String>), Fault> {
        match self {
            Self::Continuum {
                modes,
                forced_modes,
                first_forced_mode,
                projection,
                fields,
                ends,
            } => {
                let (leading, slow) = read_fields(fields, implied_diffusion(unit, 2, values))?;
                let ends = ends.map(|ends| ends.read(variables)).transpose()?;
                let forced_modes = first_forced_mode..forced_modes;
                Ok((Layout::Continuum { modes, forced_modes, projection, leading, ends }, slow))
            }
            Self::Lattice { refinement, fields } => {
                let (leading, slow) = read_fields(fields, implied_diffusion(unit, 0, values))?;
                require!(
                    leading.iter().all(|own| own.power() == 1),
                    "a lattice is of second order"
                );
                let diffusions = leading.iter().map(|own| own.scale().clone()).collect();
                Ok((Layout::Lattice { refinement, diffusions }, slow))
            }
            Self::Finite { amplitudes, base, pairs, forcing, global, interval } => {
                let slow = Vec::from_iter(amplitudes.0.iter().map(|(name, _)| name.clone()));
                let pair = |SavedPair { amplitudes, frequency }| {
                    let first = slow.windows(2).position(|own| own == amplitudes);
                    let first =
                        first.ok_or_else(|| Fault::new("a pair is two amplitudes in a row"))?;
                    Ok(Pair { first, frequency: frequency.0 })
                };
                let coordinate = |(name, weights)| Coordinate { name, weights: exacts(weights) };
                let finite = Finite {
                    coordinates: amplitudes.0.into_iter().map(coordinate).collect(),
                    base: if base.is_empty() { vec![Exact::ZERO; variables] } else { exacts(base) },
                    pairs: pairs.into_iter().map(pair).collect::<Result<_, _>>()?,
                    forcing: exacts(forcing),
                    is_global: global,
                    galerkin: interval.map(|own| own.read()).transpose()?,
                };
                Ok((Layout::Finite(finite.into()), slow))
            }
        }
    }
}
