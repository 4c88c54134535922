//! The microscale equations in numbers.

use std::ops::Range;

use slowfold_model::Layout;
use slowfold_problem::{Condition, Ends, Kind, NoiseKind, Problem, SPACING, Scale, Side};
use slowfold_series::to_f64;
use slowfold_system::SystemError;

use super::terms::{Piece, Vocabulary, order};
use crate::error::SimulateError;
use crate::prepared::Prepared;
use crate::values::Values;

/// A field's leading operator, `−scale·(−∂²/∂x²)^power`.
#[derive(Clone, Copy)]
pub(crate) struct Dissipation {
    pub scale: f64,
    pub power: u16,
}

impl Dissipation {
    /// How fast a wave decays.
    pub fn rate(self, wavenumber: f64) -> f64 {
        self.scale * wavenumber.powi(2 * i32::from(self.power))
    }
}

/// The condition on one field at one end.
#[derive(Clone, Copy)]
pub(crate) enum Wall {
    /// The field keeps the value that it starts with there.
    Held,
    /// `u_x = constant + factor·u`.
    Sloped { constant: f64, factor: f64 },
}

/// The microscale equations in numbers.
///
/// Their unit white noises are laid out as those of a strong model are: by name, then by mode or
/// fine noise, then by element.
pub(crate) struct Microscale<'a> {
    pub problem: &'a Problem,
    /// It says only which noises there are, and where to start.
    pub model: &'a Prepared,
    pub vocabulary: Vocabulary,
    /// For each variable. Where there are elements they leave out the leading operator.
    pub pieces: Vec<Vec<Piece>>,
    /// For each field, where there are elements.
    pub leading: Vec<Dissipation>,
    /// For each field at the left end and at the right, if a grid has ends.
    walls: Option<[Vec<Wall>; 2]>,
    pub spacing: f64,
    pub noise: NoiseKind,
    /// The forced modes of a continuum, or the fine noises of a lattice element.
    pub modes: Range<u16>,
    /// Each field's grid values, or every variable of a system with no elements.
    pub initial: Vec<f64>,
}

fn dissipation(scale: &Scale, power: u16, values: &Values) -> Result<Dissipation, SimulateError> {
    scale.symbols.iter().try_for_each(|(name, _)| values.positive(name).map(drop))?;
    Ok(Dissipation { scale: to_f64(&scale.rational) * values.product(&scale.symbols)?, power })
}

fn walls(ends: &Ends, values: &Values) -> Result<[Vec<Wall>; 2], SimulateError> {
    let wall = |condition: &Condition| match condition {
        Condition::Value(_) => Ok(Wall::Held),
        Condition::Slope { constant, factor } => {
            Ok(Wall::Sloped { constant: values.of(constant)?, factor: values.of(factor)? })
        }
    };
    let end = |side| ends.at(side).iter().map(wall).collect::<Result<_, SimulateError>>();
    Ok([end(Side::Left)?, end(Side::Right)?])
}

impl<'a> Microscale<'a> {
    pub fn new(problem: &'a Problem, model: &'a Prepared) -> Result<Self, SimulateError> {
        let (values, noise) = (&model.values, model.setting.noise);
        let unsuitable = |reason| Err(SimulateError::Unsuitable { reason });
        let (modes, leading, ends) = match (&problem.kind, &model.setting.layout) {
            (Kind::Continuum { leading, ends }, Layout::Continuum { forced_modes, .. }) => (
                if noise == NoiseKind::Alternating { 1..2 } else { forced_modes.clone() },
                leading.iter().map(|own| (own.scale(), own.power())).collect(),
                ends.as_ref(),
            ),
            (Kind::Lattice { diffusions, refinement }, Layout::Lattice { .. }) => {
                (0..*refinement, diffusions.iter().map(|scale| (scale, 1)).collect(), None)
            }
            (Kind::Finite(_), Layout::Finite(_)) if model.domain.is_none() => (0..1, vec![], None),
            (Kind::Interval(..), _) if model.domain.is_some() => (0..1, Vec::new(), None),
            _ => return unsuitable("the model was not derived from these equations"),
        };
        if noise == NoiseKind::Alternating && model.elements % 2 == 1 && ends.is_none() {
            return Err(SystemError::OddElements { elements: model.elements }.into());
        }
        let vocabulary = Vocabulary::new(problem, values);
        let probes = vocabulary.probes_of(problem.terms.iter().flatten());
        if ends.is_some() && probes.into_iter().any(|probe| order(probe) > 2) {
            return unsuitable(
                "one condition at each end is too few for a PDE with a third derivative, so the \
                 equations have no solution to run; simulate the model, or drop the ends",
            );
        }
        let pieces =
            problem.terms.iter().map(|own| own.iter().map(|t| vocabulary.piece(t)).collect());
        let leading = leading.into_iter().map(|(scale, power)| dissipation(scale, power, values));
        Ok(Self {
            pieces: pieces.collect::<Result<_, _>>()?,
            leading: leading.collect::<Result<_, _>>()?,
            walls: ends.map(|ends| walls(ends, values)).transpose()?,
            spacing: if problem.kind.has_elements() { values.positive(SPACING)? } else { 1.0 },
            initial: model.microscale_start()?,
            problem,
            model,
            vocabulary,
            noise,
            modes,
        })
    }

    pub fn has_walls(&self) -> bool {
        self.walls.is_some()
    }

    pub fn wall(&self, side: Side, field: usize) -> Option<Wall> {
        Some(self.walls.as_ref()?[usize::from(side == Side::Right)][field])
    }

    /// The standard deviation of one mode's noise, or one fine noise, against a unit noise.
    pub fn deviation(&self, mode: u16) -> f64 {
        match (self.noise, &self.problem.kind, mode) {
            (NoiseKind::White, Kind::Continuum { .. }, 0) => self.spacing.recip().sqrt(),
            (NoiseKind::White, Kind::Continuum { .. } | Kind::Lattice { .. }, _) => {
                (2.0 / self.spacing).sqrt()
            }
            _ => 1.0,
        }
    }
}
