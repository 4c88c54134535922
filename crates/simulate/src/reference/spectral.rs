//! A Fourier–Galerkin solver for the SPDE itself.
//!
//! Linear terms are integrated exactly, and products are formed on a grid that is fine enough for
//! none to alias.

use std::f64::consts::PI;

use num_complex::Complex64;
use slowfold_series::Budget;

use super::operator::Operator;
use super::plan::{Forcing, Plan};
use crate::clock::Clock;
use crate::error::SimulateError;
use crate::flow::{Flow, FlowWalker};
use crate::fourier::Transform;
use crate::interval::share;
use crate::scheme::{Stepper, Weights};
use crate::solver::{Fault, Solver, Walker};

/// The longest substep, over the part of the nonlinear rate that decay does not hold in check.
const NONLINEAR_RESOLUTION: f64 = 0.5;

/// A derivative that the pointwise terms read.
struct Reading {
    unknown: usize,
    field: usize,
    symbol: Vec<Complex64>,
}

/// The state is each field's series, and then time.
pub(super) struct Spectral {
    plan: Plan,
    weights: Vec<Weights<Complex64>>,
    substeps: usize,
    readings: Vec<Reading>,
    /// For each noise, the unknown that the pointwise terms read it as, if they do.
    noises: Vec<Option<usize>>,
    time: Option<usize>,
    additive: Vec<Vec<f64>>,
    pointwise: Flow,
    is_linear: bool,
    has_guards: bool,
    fine: Transform,
    coarse: Transform,
}

impl Spectral {
    /// `initial` says how large the fields are.
    pub fn new(
        operator: Operator,
        initial: &[f64],
        refinement: usize,
        clock: &Clock,
        budget: &Budget,
    ) -> Result<Self, SimulateError> {
        let (rates, growths) = (operator.rates(initial).concat(), operator.growths.concat());
        let unchecked = rates.iter().zip(&growths).map(|(rate, own)| rate + own.re.min(0.0) / 2.0);
        let rate = unchecked.fold(0.0, f64::max).abs();
        let substeps = clock.substeps(NONLINEAR_RESOLUTION / rate)? * refinement;
        let weight = |growth| Weights::new(growth, clock.step() / substeps as f64);
        budget.admit(growths.len() * size_of::<Weights<Complex64>>())?;

        let readings = operator.readings.iter().enumerate().filter(|own| operator.reads(own.0));
        let reading = |(unknown, &(field, order)): (usize, &(usize, u16))| Reading {
            unknown,
            field,
            symbol: operator.symbol(order).collect(),
        };
        let noises = (operator.readings.len()..).take(operator.additive[0].len());
        Ok(Self {
            weights: growths.into_iter().chain([Complex64::ZERO]).map(weight).collect(),
            substeps,
            readings: readings.map(reading).collect(),
            noises: noises.map(|unknown| operator.reads(unknown).then_some(unknown)).collect(),
            time: operator.pointwise.time,
            is_linear: operator.pointwise.outputs.iter().all(|sum| sum.len() == 0),
            has_guards: !operator.pointwise.functions.guards.is_empty(),
            fine: Transform::new(operator.points),
            coarse: Transform::new(operator.plan.samples),
            pointwise: Flow::new(operator.pointwise, clock.step(), 1, budget)?,
            additive: operator.additive,
            plan: operator.plan,
        })
    }

    fn length(&self) -> usize {
        self.plan.initial[0].len()
    }

    /// How many unit noises force one mode of a row of cells.
    fn noises_per_mode(&self, alternates: bool) -> usize {
        if alternates { 1 } else { self.plan.samples }
    }
}

impl Solver for Spectral {
    fn noise_count(&self) -> usize {
        match &self.plan.forcing {
            Forcing::Cells { shapes, alternates } => {
                self.noises.len() * shapes.len() * self.noises_per_mode(*alternates)
            }
            Forcing::Harmonics(units) => units.len(),
        }
    }

    fn substeps(&self) -> usize {
        self.substeps
    }

    fn start(&self, _paths: usize) -> Box<dyn Walker + '_> {
        let state = [self.plan.initial.concat(), vec![Complex64::ZERO]].concat();
        let mut forcing = vec![Complex64::ZERO; state.len()];
        forcing[state.len() - 1] = Complex64::ONE;
        Box::new(SpectralWalker {
            stepper: Stepper::new(&self.weights, &state),
            forcing,
            coarse: self.coarse.clone(),
            grid: FineGrid {
                solver: self,
                fine: self.fine.clone(),
                values: vec![0.0; self.fine.points()],
                terms: self.pointwise.walker(1),
            },
        })
    }
}

/// Where the pointwise terms are evaluated.
struct FineGrid<'a> {
    solver: &'a Spectral,
    fine: Transform,
    values: Vec<f64>,
    terms: FlowWalker<'a>,
}

impl FineGrid<'_> {
    fn put(&mut self, unknown: usize, series: impl IntoIterator<Item = Complex64>) {
        self.fine.synthesise(series, &mut self.values);
        let row = self.terms.state_mut(unknown);
        row.copy_from_slice(&self.values[..row.len()]);
    }

    fn read(&mut self, state: &[Complex64]) {
        let solver = self.solver;
        for Reading { unknown, field, symbol } in &solver.readings {
            let series = state[field * solver.length()..].iter().zip(symbol);
            self.put(*unknown, series.map(|(own, symbol)| own * symbol));
        }
        if let Some(time) = solver.time {
            self.terms.state_mut(time).fill(state[state.len() - 1].re);
        }
    }

    /// Adds the series of the pointwise terms to `out`.
    fn add_terms(&mut self, state: &[Complex64], out: &mut [Complex64]) {
        self.read(state);
        let Self { solver, fine, values, terms } = self;
        let fields = solver.plan.parities.iter().zip(out.chunks_mut(solver.length()));
        for (row, (&parity, out)) in terms.outputs().zip(fields) {
            values[..row.len()].copy_from_slice(row);

            for (image, value) in values[row.len()..].iter_mut().rev().zip(&row[1..]) {
                *image = parity.sign() * value;
            }
            for (sum, part) in out.iter_mut().zip(fine.analyse(values)) {
                *sum += parity.keep(*part);
            }
        }
    }
}

struct SpectralWalker<'a> {
    stepper: Stepper<'a, Complex64>,
    /// The slopes that stay the same over a step: those of the additive noise, and of time.
    forcing: Vec<Complex64>,
    coarse: Transform,
    grid: FineGrid<'a>,
}

impl SpectralWalker<'_> {
    /// The series of one field of noise.
    fn noise_series(&mut self, name: usize, noise: &[f64]) -> Vec<Complex64> {
        let (solver, elements) = (self.grid.solver, self.grid.solver.plan.samples);
        let mut series = vec![Complex64::ZERO; solver.length()];
        match &solver.plan.forcing {
            Forcing::Harmonics(units) => (units.iter().zip(noise).filter(|own| own.0.0 == name))
                .for_each(|(&(_, index, unit), value)| series[index] += unit * value),
            Forcing::Cells { shapes, alternates } => {
                let modes = noise.chunks(solver.noises_per_mode(*alternates));
                for (shape, units) in shapes.iter().zip(modes.skip(name * shapes.len())) {
                    let mut cells = match alternates {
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
            }
        }
        series
    }
}

impl Walker for SpectralWalker<'_> {
    fn hold(&mut self, noise: &[f64]) {
        let (solver, count) = (self.grid.solver, self.forcing.len() - 1);
        self.forcing[..count].fill(Complex64::ZERO);
        for (name, unknown) in solver.noises.iter().enumerate() {
            let series = self.noise_series(name, noise);
            for (weights, sums) in solver.additive.iter().zip(self.forcing.chunks_mut(series.len()))
            {
                sums.iter_mut().zip(&series).for_each(|(sum, part)| *sum += weights[name] * part);
            }
            if let Some(unknown) = *unknown {
                self.grid.put(unknown, series);
            }
        }
    }

    fn advance(&mut self) {
        let Self { stepper, forcing, grid, .. } = self;
        stepper.advance(|state, out| {
            out.copy_from_slice(forcing);
            if !grid.solver.is_linear {
                grid.add_terms(state, out);
            }
        });
    }

    fn faults(&mut self) -> Vec<(usize, Fault)> {
        let solver = self.grid.solver;
        if !self.stepper.is_bounded() {
            return vec![(0, Fault::Unbounded)];
        }
        if !solver.has_guards {
            return Vec::new();
        }
        self.grid.read(&self.stepper.state);
        let gap = 2.0 * PI / solver.plan.wavenumber / solver.fine.points() as f64;
        let broken = self.grid.terms.broken().into_iter().take(1).map(|(guard, point, path)| {
            let place = format!("where x = {:.4}", solver.plan.origin + point as f64 * gap);
            (path, Fault::Outside { condition: guard.text.clone(), place })
        });
        broken.collect()
    }

    fn observe(&mut self) -> Vec<Vec<f64>> {
        let FineGrid { solver, fine, values, .. } = &mut self.grid;
        let plan = &solver.plan;
        let fields: Vec<_> = self.stepper.state.chunks_exact(solver.length()).collect();
        let modes = plan.modes.iter().map(|mode| share(fields[mode.of], mode.wave));
        let mut row: Vec<f64> = modes.collect();
        let count = if plan.is_mirrored() { plan.samples / 2 + 1 } else { plan.samples };
        for series in &fields {
            fine.synthesise(series.iter().copied(), values);
            let samples = values.iter().step_by(values.len() / plan.samples).take(count);
            row.extend(samples);
        }
        row.extend(fields.iter().filter(|_| plan.modes.is_empty()).map(|series| series[0].re));
        vec![row]
    }
}
