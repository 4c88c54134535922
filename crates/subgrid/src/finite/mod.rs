//! A finite system, whose shapes are its variables.
//!
//! `L` is the diagonalisable part of the linear terms. The rest of them is nilpotent, and goes to
//! the driver as perturbations with no small parameter.

mod eigenvalues;
mod linear_part;
mod matrix;

use slowfold_noise::{Label, Rates, Source};
use slowfold_series::{Exact, Monomial, Rational};
use slowfold_syntax::{Probe, Problem};

use crate::shape::collect;
use crate::{
    Amplitude, Elements, Function, Layout, NoiseKind, Perturbation, Resolution, Shape, Spectrum,
    Subgrid, SubgridError, Support, Unit,
};
use linear_part::{Eigenspace, LinearPart, linear_in, single_variable};

pub(crate) struct Finite {
    spectrum: Spectrum,
    perturbations: Vec<Perturbation>,
    slow: Eigenspace,
    /// By label.
    fast: Vec<Eigenspace>,
}

impl Finite {
    pub(crate) fn new(problem: &Problem, resolution: Resolution) -> Result<Self, SubgridError> {
        const SYSTEM: &str = "a finite system";
        resolution.refuse_continuum_choices(SYSTEM)?;
        if resolution.noise == NoiseKind::White {
            return Err(SubgridError::NotApplicable {
                choice: "space-time white noise",
                system: SYSTEM,
            });
        }
        let linear = LinearPart::new(problem)?;
        let rate_unit = Unit { rational: Rational::ONE, pi: 0, symbols: linear.unit.clone() };
        let mut perturbations = nilpotent_terms(&linear);
        for (variable, terms) in problem.terms.iter().enumerate() {
            let others = terms
                .iter()
                .filter(|term| linear_in(problem, term).is_none() || term.symbols != linear.unit);
            perturbations
                .extend(others.map(|term| Perturbation::new(term, point(variable), &rate_unit)));
        }
        let mut fast = linear.spaces;
        let slow = fast.remove(0);
        let spectrum = Spectrum {
            layout: Layout::Finite { amplitudes: amplitudes(problem, &slow) },
            rates: Rates::new(fast.iter().map(|space| space.rate.clone()).collect()),
            rate_unit,
            slow_modes: slow.vectors.iter().map(|vector| function(vector.clone())).collect(),
            chains: (0..fast.len()).map(|label| vec![label as Label]).collect(),
        };
        Ok(Self { spectrum, perturbations, slow, fast })
    }
}

fn point(variable: usize) -> Shape {
    Shape::point(u16::try_from(variable).expect("too many variables"))
}

fn variable_of(shape: Shape) -> usize {
    let Support::Point(index) = shape.support else {
        unreachable!("fields and residuals are held by variable")
    };
    index.into()
}

fn function(vector: Vec<Rational>) -> Function {
    collect(vector.into_iter().enumerate().map(|(variable, value)| (point(variable), value.into())))
}

/// What Jordan blocks add to the diagonalisable part.
fn nilpotent_terms(linear: &LinearPart) -> Vec<Perturbation> {
    let mut terms = Vec::new();
    for (read, mut column) in matrix::transposed(&linear.matrix).into_iter().enumerate() {
        for space in &linear.spaces {
            matrix::add_multiple(&mut column, &space.rate, &space.part_of(read));
        }
        let nonzero = column.into_iter().enumerate().filter(|(_, weight)| !weight.is_zero());
        terms.extend(nonzero.map(|(variable, weight)| Perturbation {
            weight,
            pi: 0,
            symbols: Monomial::one(),
            place: point(variable),
            probes: vec![Probe::Variable(read as u16)],
            noise: None,
            differentiated: false,
        }));
    }
    terms
}

/// Names the slow coordinates: as typed where one is a variable, and else `s`, or `s1`, `s2`, ….
fn amplitudes(problem: &Problem, slow: &Eigenspace) -> Vec<Amplitude> {
    let is_taken = |name: &String| {
        let mut terms = problem.terms.iter().flatten();
        problem.variables.contains(name)
            || problem.order.is_small(name)
            || terms.any(|term| term.symbols.exponent(name) != 0)
    };
    let unnamed = slow.duals.iter().filter(|dual| single_variable(dual).is_none()).count();
    let candidates = (unnamed == 1)
        .then(|| "s".to_owned())
        .into_iter()
        .chain((1_u32..).map(|n| format!("s{n}")));
    let mut fresh = candidates.filter(|name| !is_taken(name));
    let amplitude = |dual: &Vec<Rational>| {
        let typed = single_variable(dual).map(|index| problem.variables[index].clone());
        Amplitude {
            name: typed.or_else(|| fresh.next()).unwrap_or_default(),
            weights: dual.clone(),
        }
    };
    slow.duals.iter().map(amplitude).collect()
}

impl Subgrid for Finite {
    fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    fn perturbations(&self) -> &[Perturbation] {
        &self.perturbations
    }

    fn probe(&self, probe: Probe, shape: Shape) -> Function {
        let is_read = probe == Probe::Variable(variable_of(shape) as u16);
        Vec::from_iter(is_read.then(|| (Shape::ONE, Rational::ONE.into())))
    }

    fn forcing(&self, name: u16) -> Vec<(Source, Function)> {
        vec![(Source { name, ..Source::default() }, vec![(Shape::ONE, Rational::ONE.into())])]
    }

    fn covariance(&self, a: Source, b: Source) -> Option<Rational> {
        (a == b).then_some(Rational::ONE)
    }

    fn steady_field(&self, shape: Shape) -> Function {
        collect(self.fast.iter().flat_map(|space| {
            function(
                space
                    .part_of(variable_of(shape))
                    .into_iter()
                    .map(|part| part / &space.rate)
                    .collect(),
            )
        }))
    }

    fn steady_evolution(&self, amplitude: usize, shape: Shape) -> Exact {
        self.slow_part(amplitude, shape)
    }

    fn slow_part(&self, amplitude: usize, shape: Shape) -> Exact {
        self.slow.duals[amplitude][variable_of(shape)].clone().into()
    }

    fn fast_response(&self, chain: usize, shape: Shape) -> Function {
        function(self.fast[chain].part_of(variable_of(shape)))
    }

    fn elements(&self) -> Option<&dyn Elements> {
        None
    }
}
