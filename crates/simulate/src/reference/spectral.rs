//! A Fourier–Galerkin solver for the SPDE itself.
//!
//! The noise jumps where cells meet, so it is not sampled: its Fourier coefficients are exact
//! integrals. Linear terms are integrated exactly, and products are formed on a grid that is fine
//! enough for none to alias.

use std::f64::consts::PI;

use num_complex::Complex64;
use slowfold_subgrid::NoiseKind;
use slowfold_syntax::Probe;

use super::fourier::{Transform, through};
use super::microscale::{Microscale, Piece};
use crate::clock::Clock;
use crate::error::SimulateError;
use crate::prepared::check_size;
use crate::scales::typical_size;
use crate::scheme::{Stepper, Weights};
use crate::solver::{Solver, Walker};

/// Wavenumbers are kept below so many times π/h, or so many times that of the last forced mode.
const FEWEST_HARMONICS: usize = 32;
const HARMONICS_PER_MODE: usize = 4;
/// The longest substep, over the part of the nonlinear rate that diffusion does not hold in check.
const NONLINEAR_RESOLUTION: f64 = 0.5;

/// `weight · Π fields`.
struct Product {
    weight: f64,
    /// Indices into the derivatives, and after those into the noises.
    fields: Vec<usize>,
}

pub(super) struct Spectral {
    elements: usize,
    alternates: bool,
    weights: Vec<Weights<Complex64>>,
    substeps: usize,
    initial: Vec<Complex64>,
    /// `(iκ)^d`, for each derivative that a product holds.
    derivatives: Vec<Vec<Complex64>>,
    /// For each forced mode, the transform of its shape on one cell.
    shapes: Vec<Vec<Complex64>>,
    /// For each noise, the weight of the term that is that noise alone.
    additive: Vec<f64>,
    products: Vec<Product>,
    fine: Transform,
    coarse: Transform,
}

fn order(probe: &Probe) -> u16 {
    match probe {
        Probe::Derivative(order) => *order,
        _ => unreachable!("a continuum has only derivatives"),
    }
}

/// `∫ e_k exp(−i q ξ) dξ` over a cell, `|ξ| < ½`.
fn shape_transform(mode: u16, q: f64) -> Complex64 {
    let plain = |q: f64| if q == 0.0 { 1.0 } else { (q / 2.0).sin() / (q / 2.0) };
    let (below, above) = (plain(q - f64::from(mode) * PI), plain(q + f64::from(mode) * PI));
    match mode % 2 {
        0 => Complex64::new((below + above) / 2.0, 0.0),
        _ => Complex64::new(0.0, (above - below) / 2.0),
    }
}

impl Spectral {
    pub fn new(
        microscale: &Microscale,
        refinement: usize,
        clock: &Clock,
    ) -> Result<Self, SimulateError> {
        let Microscale { elements, spacing, diffusion, .. } = *microscale;
        let pieces = &microscale.pieces[0];
        let (simple, products): (Vec<_>, Vec<_>) =
            pieces.iter().partition(|p| p.probes.len() + usize::from(p.noise.is_some()) == 1);
        let harmonics =
            FEWEST_HARMONICS.max(HARMONICS_PER_MODE * microscale.modes.len()) * refinement;
        let degree = products.iter().map(|p| p.probes.len() + usize::from(p.noise.is_some())).max();
        let points = elements * (degree.unwrap_or(1).max(1) + 1) * harmonics / 2;
        check_size("the number of microscale points", points * microscale.modes.len().max(1))?;
        let phases: Vec<_> =
            (0..elements * harmonics / 2).map(|n| 2.0 * PI * n as f64 / elements as f64).collect();
        let derivative =
            |phase: f64, order: u16| Complex64::new(0.0, phase / spacing).powu(order.into());

        let size = typical_size(&microscale.initial);
        let unchecked_rate = |&phase: &f64| {
            let each = products.iter().flat_map(|piece| {
                let scale = piece.weight.abs() * size.powi(piece.probes.len() as i32 - 1);
                piece.probes.iter().map(move |p| scale * derivative(phase, order(p)).norm())
            });
            each.sum::<f64>() - diffusion * (phase / spacing).powi(2) / 2.0
        };
        let rate = phases.iter().map(unchecked_rate).fold(0.0, f64::max).abs();
        let substeps = clock.substeps(NONLINEAR_RESOLUTION / rate)? * refinement;
        let weights = phases.iter().map(|&phase| {
            let linear = simple.iter().filter_map(|piece| {
                Some(piece.weight * derivative(phase, order(piece.probes.first()?)))
            });
            let growth = diffusion * derivative(phase, 2) + linear.sum::<Complex64>();
            Weights::new(growth, clock.step() / substeps as f64)
        });

        let mut orders: Vec<_> = products.iter().flat_map(|p| &p.probes).map(order).collect();
        orders.sort_unstable();
        orders.dedup();
        let product = |piece: &&Piece| {
            let probes = piece.probes.iter().map(|p| orders.partition_point(|&d| d < order(p)));
            let noise = piece.noise.map(|name| orders.len() + name);
            Product { weight: piece.weight, fields: probes.chain(noise).collect() }
        };
        let additive =
            |name| simple.iter().filter(|p| p.noise == Some(name)).map(|p| p.weight).sum();
        let shape = |mode| {
            phases.iter().map(|&q| microscale.deviation(mode) * shape_transform(mode, q)).collect()
        };
        let mut initial = through(&microscale.initial);
        initial.resize(phases.len(), Complex64::ZERO);
        Ok(Self {
            elements,
            alternates: microscale.noise == NoiseKind::Alternating,
            weights: weights.collect(),
            substeps,
            initial,
            derivatives: (orders.iter())
                .map(|&order| phases.iter().map(|&phase| derivative(phase, order)).collect())
                .collect(),
            shapes: microscale.modes.clone().map(shape).collect(),
            additive: (0..microscale.problem.noises.len()).map(additive).collect(),
            products: products.iter().map(product).collect(),
            fine: Transform::new(points),
            coarse: Transform::new(elements),
        })
    }

    /// How many unit noises force one mode.
    fn noises_per_mode(&self) -> usize {
        if self.alternates { 1 } else { self.elements }
    }
}

impl Solver for Spectral {
    fn noise_count(&self) -> usize {
        self.additive.len() * self.shapes.len() * self.noises_per_mode()
    }

    fn start(&self, _paths: usize) -> Box<dyn Walker + '_> {
        let values = vec![0.0; self.fine.points()];
        Box::new(SpectralWalker {
            solver: self,
            stepper: Stepper::new(&self.weights, &self.initial),
            fine: self.fine.clone(),
            coarse: self.coarse.clone(),
            forcing: vec![Complex64::ZERO; self.initial.len()],
            fields: vec![values.clone(); self.derivatives.len() + self.additive.len()],
            values,
        })
    }
}

struct SpectralWalker<'a> {
    solver: &'a Spectral,
    stepper: Stepper<'a, Complex64>,
    fine: Transform,
    coarse: Transform,
    /// The series of the additive noise on this step.
    forcing: Vec<Complex64>,
    /// What [`Product::fields`] index, on the fine grid.
    fields: Vec<Vec<f64>>,
    values: Vec<f64>,
}

impl SpectralWalker<'_> {
    /// The series of one noise, from the unit noises of its modes.
    fn noise_series(&mut self, units: &[f64]) -> Vec<Complex64> {
        let (solver, elements) = (self.solver, self.solver.elements);
        let mut series = vec![Complex64::ZERO; self.forcing.len()];
        for (shape, units) in solver.shapes.iter().zip(units.chunks(solver.noises_per_mode())) {
            let mut cells = match solver.alternates {
                true => [units[0], -units[0]].repeat(elements / 2),
                false => units.to_vec(),
            };
            let half = self.coarse.analyse(&mut cells);
            let period = (0..elements)
                .map(|n| half.get(n).copied().unwrap_or_else(|| half[elements - n].conj()));
            for ((sum, shape), cells) in series.iter_mut().zip(shape).zip(period.cycle()) {
                *sum += shape * cells;
            }
        }
        series
    }

    fn hold_noise(&mut self, noise: &[f64]) {
        let solver = self.solver;
        self.forcing.fill(Complex64::ZERO);
        let each = solver.shapes.len() * solver.noises_per_mode();
        for (name, &weight) in solver.additive.iter().enumerate() {
            let series = self.noise_series(&noise[name * each..][..each]);
            self.forcing.iter_mut().zip(&series).for_each(|(sum, part)| *sum += weight * part);
            let field = solver.derivatives.len() + name;
            if solver.products.iter().any(|product| product.fields.contains(&field)) {
                self.fine.synthesise(series, &mut self.fields[field]);
            }
        }
    }
}

impl Walker for SpectralWalker<'_> {
    fn advance(&mut self, noise: &[f64]) {
        self.hold_noise(noise);
        let Self { solver, stepper, fine, forcing, fields, values, .. } = self;
        let mut slope = |state: &[Complex64], out: &mut [Complex64]| {
            out.copy_from_slice(forcing);
            if solver.products.is_empty() {
                return;
            }
            for (symbol, field) in solver.derivatives.iter().zip(fields.iter_mut()) {
                fine.synthesise(state.iter().zip(symbol).map(|(c, symbol)| c * symbol), field);
            }
            values.fill(0.0);
            for Product { weight, fields: factors } in &solver.products {
                for (point, sum) in values.iter_mut().enumerate() {
                    *sum += factors.iter().fold(*weight, |product, &f| product * fields[f][point]);
                }
            }
            out.iter_mut().zip(fine.analyse(values)).for_each(|(sum, part)| *sum += part);
        };
        (0..solver.substeps).for_each(|_| stepper.advance(&mut slope));
    }

    fn unbounded(&self) -> Vec<usize> {
        if self.stepper.is_bounded() { Vec::new() } else { vec![0] }
    }

    fn observe(&mut self) -> Vec<Vec<f64>> {
        let state = &self.stepper.state;
        self.fine.synthesise(state.iter().copied(), &mut self.values);
        let grid = self.values.iter().step_by(self.values.len() / self.solver.elements);
        vec![grid.copied().chain([state[0].re]).collect()]
    }
}
