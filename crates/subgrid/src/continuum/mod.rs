//! An element of a stochastic PDE: `L = ∂²/∂θ²` on `−π ≤ θ ≤ π`.

mod integral;
mod modes;

use slowfold_noise::{Rates, Source};
use slowfold_series::{Exact, Monomial, Rational, ratio};
use slowfold_syntax::{Probe, Problem, SPACING, Scale, Term};

use crate::error::MAX_MODES;
use crate::shape::collect;
use crate::{
    Elements, Function, Layout, NoiseKind, Perturbation, Projection, Reflection, Resolution, Shape,
    Spectrum, Subgrid, SubgridError, Support, Unit, Wave,
};
use modes::Modes;

pub(crate) struct Continuum {
    spectrum: Spectrum,
    perturbations: Vec<Perturbation>,
    modes: Modes,
    resolution: Resolution,
    reflection: Option<Reflection>,
}

impl Continuum {
    pub(crate) fn new(
        problem: &Problem,
        diffusion: &Scale,
        resolution: Resolution,
    ) -> Result<Self, SubgridError> {
        let Resolution { modes: count, projection, .. } = resolution;
        let forced_modes = resolution.forced_modes.unwrap_or(count);
        if !(1..=MAX_MODES).contains(&count) {
            return Err(SubgridError::Modes(count));
        }
        if !(1..=count).contains(&forced_modes) {
            return Err(SubgridError::ForcedModes { forced: forced_modes, modes: count });
        }
        if resolution.noise == NoiseKind::Alternating
            && (count < 2 || resolution.forced_modes.is_some())
        {
            return Err(SubgridError::Alternating);
        }
        let rate_unit = Unit {
            rational: diffusion.rational.clone(),
            pi: 2,
            symbols: diffusion.symbols.times(&Monomial::new([(SPACING, -2)])),
        };
        let perturbations =
            problem.terms[0].iter().map(|term| in_element_units(term, &rate_unit)).collect();
        let modes = Modes::new(count, projection);
        let spectrum = Spectrum {
            layout: Layout::Continuum { modes: count, forced_modes, projection },
            rates: Rates::new((0..u32::from(count)).map(|k| (k * k).into()).collect()),
            rate_unit,
            slow_modes: vec![vec![(Shape::ONE, Rational::ONE.into())]],
            chains: modes.chains(),
        };
        Ok(Self {
            spectrum,
            perturbations,
            modes,
            resolution,
            reflection: Reflection::of(&problem.terms[0]),
        })
    }
}

/// Each derivative in `x` is one in ξ, over `h`.
fn in_element_units(term: &Term, unit: &Unit) -> Perturbation {
    let mut scaled = Perturbation::new(term, Shape::ONE, unit);
    let derivatives: i32 =
        term.probes.iter().map(|&probe| i32::from(derivative_count(probe))).sum();
    scaled.symbols = scaled.symbols.times(&Monomial::new([(SPACING, -derivatives)]));
    // v^n v_x is (v^(n+1))_x/(n + 1), and a square takes half the work of a product.
    if let ([first, .., last], None) = (term.probes.as_slice(), term.noise)
        && derivative_count(*last) == derivative_count(*first) + 1
        && term.probes[term.probes.len() - 2] == *first
    {
        scaled.probes.fill(*first);
        scaled.weight /= Rational::from(term.probes.len());
        scaled.differentiated = true;
    }
    scaled
}

fn derivative_count(probe: Probe) -> u16 {
    match probe {
        Probe::Derivative(count) => count,
        _ => unreachable!("a continuum is read only through derivatives"),
    }
}

/// `d/dξ` of a sum of shapes.
fn differentiate(function: Function) -> Function {
    collect(function.iter().flat_map(|(shape, weight)| {
        shape.derivative().map(|(shape, pi, multiple)| (shape, weight.scaled(&multiple.into(), pi)))
    }))
}

fn power_of_xi(power: u32) -> Shape {
    Shape { power, ..Shape::ONE }
}

/// `1/((p + 1)(p + 2))`, by which integrating twice divides the noise-free shape `ξ^p`.
fn twice_integrated(shape: Shape) -> Rational {
    assert_eq!(shape, power_of_xi(shape.power), "a noise-free residual is a polynomial");
    let p = i64::from(shape.power);
    ratio(1, (p + 1) * (p + 2))
}

impl Subgrid for Continuum {
    fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    fn perturbations(&self) -> &[Perturbation] {
        &self.perturbations
    }

    fn probe(&self, probe: Probe, shape: Shape) -> Function {
        (0..derivative_count(probe))
            .fold(vec![(shape, Rational::ONE.into())], |function, _| differentiate(function))
    }

    fn forcing(&self, name: u16) -> Vec<(Source, Function)> {
        let piece = |mode: u16, at: i16, support: Support| {
            let sign = if at != 0 && mode % 2 == 1 { Rational::NEG_ONE } else { Rational::ONE };
            (
                Source { name, mode, at },
                vec![(Shape { support, power: 0, wave: Wave::mode(mode) }, sign.into())],
            )
        };
        let forced = 0..self.resolution.forced_modes.unwrap_or(self.resolution.modes);
        match (self.resolution.noise, self.resolution.projection) {
            // The neighbours' flipped signs make this one smooth wave, whatever the projection.
            (NoiseKind::Alternating, _) => vec![piece(1, 0, Support::Whole)],
            (_, Projection::Published) => {
                forced.map(|mode| piece(mode, 0, Support::Whole)).collect()
            }
            (_, Projection::Overlap) => {
                let cells = [(-1, Support::Left), (0, Support::Inner), (1, Support::Right)];
                forced
                    .flat_map(|mode| cells.map(|(at, support)| piece(mode, at, support)))
                    .collect()
            }
        }
    }

    fn covariance(&self, a: Source, b: Source) -> Option<Rational> {
        let doubled = self.resolution.noise == NoiseKind::White && a.mode != 0;
        (a == b).then(|| Rational::from(1 + u8::from(doubled)))
    }

    fn steady_field(&self, shape: Shape) -> Function {
        // The lower power, of the same parity, brings the field back to zero at both ends.
        let weight = Exact::new(twice_integrated(shape), 2);
        collect([
            (power_of_xi(shape.power + 2), -&weight),
            (power_of_xi(2 - shape.power % 2), weight),
        ])
    }

    fn steady_evolution(&self, _amplitude: usize, shape: Shape) -> Exact {
        let twice_if_even = Rational::from(2 * (1 - shape.power % 2));
        (twice_integrated(shape) * twice_if_even).into()
    }

    fn slow_part(&self, _amplitude: usize, shape: Shape) -> Exact {
        self.modes.slow_part(shape)
    }

    fn fast_response(&self, chain: usize, shape: Shape) -> Function {
        self.modes.fast_response(chain, shape)
    }

    fn elements(&self) -> Option<&dyn Elements> {
        Some(self)
    }
}

impl Elements for Continuum {
    fn centre(&self, shape: Shape) -> Rational {
        u8::from(shape.power == 0 && matches!(shape.wave, Wave::Cos(_))).into()
    }

    fn coupling(&self, offset: i16) -> Function {
        let curvature = if offset == 0 { Rational::NEG_ONE } else { ratio(1, 2) };
        collect([
            (power_of_xi(1), ratio(offset.into(), 2).into()),
            (power_of_xi(2), curvature.into()),
        ])
    }

    fn diffuse(&self, shape: Shape) -> Function {
        differentiate(differentiate(vec![(shape, Exact::new(Rational::ONE, -2))]))
    }

    fn reflection(&self) -> Option<Reflection> {
        self.reflection
    }

    fn mirrored(&self, shape: Shape) -> (Shape, bool) {
        (shape, (shape.power % 2 == 1) != matches!(shape.wave, Wave::Sin(_)))
    }
}
