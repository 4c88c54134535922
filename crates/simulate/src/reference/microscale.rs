//! The microscale equations in numbers.

use std::ops::Range;

use slowfold_model::Setting;
use slowfold_series::to_f64;
use slowfold_subgrid::{Layout, NoiseKind};
use slowfold_syntax::{Kind, Probe, Problem, SPACING};
use slowfold_system::SystemError;

use crate::error::SimulateError;
use crate::prepared::Prepared;

/// A term of the equations, with its parameters multiplied out.
pub(crate) struct Piece {
    pub weight: f64,
    pub probes: Vec<Probe>,
    pub noise: Option<usize>,
}

/// The microscale equations in numbers.
///
/// Their unit white noises are laid out as those of a strong model are: by name, then by mode or
/// fine noise, then by element.
pub(crate) struct Microscale<'a> {
    pub problem: &'a Problem,
    /// For each variable. Where there are elements they leave out the diffusion.
    pub pieces: Vec<Vec<Piece>>,
    pub diffusion: f64,
    pub spacing: f64,
    pub elements: usize,
    pub noise: NoiseKind,
    /// The forced modes of a continuum, or the fine noises of a lattice element.
    pub modes: Range<u16>,
    /// The grid values, or every variable of a finite system.
    pub initial: Vec<f64>,
}

impl<'a> Microscale<'a> {
    /// The names that need values.
    pub fn parameters(problem: &Problem) -> Vec<&str> {
        let diffusion = match &problem.kind {
            Kind::Continuum { diffusion } | Kind::Lattice { diffusion, .. } => {
                Some(&diffusion.symbols)
            }
            Kind::Finite => None,
        };
        let products = problem.terms.iter().flatten().map(|term| &term.symbols).chain(diffusion);
        products.flat_map(|symbols| symbols.iter().map(|(name, _)| name)).collect()
    }

    /// The model says only which noises there are, and where to start.
    pub fn new(
        problem: &'a Problem,
        setting: &Setting,
        model: &Prepared,
    ) -> Result<Self, SimulateError> {
        let values = &model.values;
        let piece = |term: &slowfold_syntax::Term| {
            let weight = to_f64(&term.coefficient) * values.product(&term.symbols)?;
            Ok(Piece { weight, probes: term.probes.clone(), noise: term.noise })
        };
        let pieces = problem.terms.iter().map(|terms| terms.iter().map(piece).collect());
        let pieces = pieces.collect::<Result<_, SimulateError>>()?;
        let unsuitable = |reason| Err(SimulateError::Unsuitable { reason });
        let modes = match (&problem.kind, &setting.layout) {
            (Kind::Continuum { .. }, Layout::Continuum { forced_modes, .. }) => {
                if setting.noise == NoiseKind::Alternating { 1..2 } else { 0..*forced_modes }
            }
            (Kind::Lattice { refinement, .. }, Layout::Lattice { .. }) => 0..*refinement,
            (Kind::Finite, Layout::Finite { .. }) => 0..1,
            _ => return unsuitable("the model was not derived from these equations"),
        };
        if setting.noise == NoiseKind::Alternating && model.elements % 2 == 1 {
            return Err(SystemError::OddElements { elements: model.elements }.into());
        }
        let (diffusion, spacing, initial) = match &problem.kind {
            Kind::Continuum { diffusion } | Kind::Lattice { diffusion, .. } => {
                diffusion
                    .symbols
                    .iter()
                    .try_for_each(|(name, _)| values.positive(name).map(drop))?;
                let diffusion = to_f64(&diffusion.rational) * values.product(&diffusion.symbols)?;
                (diffusion, values.positive(SPACING)?, model.initial[..model.elements].to_vec())
            }
            Kind::Finite if model.system.manifold.len() != problem.variables.len() => {
                return unsuitable(
                    "the full system starts on the manifold; derive the model with it",
                );
            }
            Kind::Finite => (0.0, 1.0, model.instance()?.manifold(&model.initial)),
        };
        let (elements, noise) = (model.elements, setting.noise);
        Ok(Self { problem, pieces, diffusion, spacing, elements, noise, modes, initial })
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
