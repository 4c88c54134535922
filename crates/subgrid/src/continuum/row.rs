//! A row of continuum elements: its classes, its terms and its noise.

use std::collections::HashMap;
use std::sync::Arc;

use slowfold_model::{Assumption, Layout, Shape, Support};
use slowfold_noise::{Place, Source};
use slowfold_problem::{
    COUPLING, Condition, Core, Ends, Field, Leading, NoiseKind, Probe, Projection, Resolution,
    SPACING, Side, Wave,
};
use slowfold_series::{Budget, Exact, Monomial, Rational, Stopped};

use super::element::{Element, Part};
use super::modes::Modes;
use super::polynomial::{Extent, Operator, differentiated};
use crate::error::{MAX_MODES, SubgridError};
use crate::fields::{Fields, unit};
use crate::function::Function;
use crate::perturbation::{Perturbation, by_field};
use crate::reflection::Reflection;
use crate::subgrid::{Class, Elements, Solver, Spectrum, Subgrid};

pub(crate) struct Continuum {
    spectrum: Spectrum,
    perturbations: Vec<Perturbation>,
    /// By class.
    solvers: Vec<Arc<Element>>,
    resolution: Resolution,
    reflection: Option<Reflection>,
    assumptions: Vec<Assumption>,
}

fn check(resolution: &Resolution, has_ends: bool) -> Result<(), SubgridError> {
    let (modes, forced) = (resolution.modes, resolution.forced());
    match resolution.noise {
        _ if !(1..=MAX_MODES).contains(&modes) => Err(SubgridError::Modes(modes)),
        _ if forced.is_empty() || forced.end > modes => {
            Err(SubgridError::ForcedModes { forced, modes })
        }
        NoiseKind::Alternating if modes < 2 || resolution.forced_modes.is_some() => {
            Err(SubgridError::Alternating)
        }
        NoiseKind::Alternating if has_ends => Err(SubgridError::NotApplicable {
            choice: "alternating noise",
            system: "a domain with ends",
        }),
        _ => Ok(()),
    }
}

/// A class of whole elements, or of the half element at an end, and each field's extent there.
fn class(
    operators: &[Operator],
    edge: Option<(Side, u16)>,
    ends: Option<&Ends>,
) -> (Class, Vec<Extent>) {
    let (mut class, mut extents) = (Class { edge, ..Class::default() }, Vec::new());
    for operator in operators {
        let constant = Shape::ONE.of(operator.field);
        let mut slow_mode = vec![(constant, Exact::ONE)];
        if let (Some((side, 0)), Some(ends)) = (edge, ends) {
            let condition = &ends.at(side)[operator.field.index()];
            class.couplings.extend(operator.end(side, condition));
            if let Condition::Value(value) = condition {
                slow_mode.clear();
                class.held.push((constant, value.clone()));
            }
            extents.push(if slow_mode.is_empty() {
                Extent::Held(side)
            } else {
                Extent::Free(side)
            });
        } else {
            class.couplings.extend(operator.interior());
            extents.push(Extent::Whole);
        }
        class.slow_modes.push(slow_mode);
    }
    (class, extents)
}

impl Continuum {
    pub(crate) fn new(
        core: &Core,
        leading: &[Leading],
        ends: Option<&Ends>,
        resolution: &Resolution,
    ) -> Result<Self, SubgridError> {
        check(resolution, ends.is_some())?;
        let Resolution { modes, projection, .. } = *resolution;
        let own_rates = |operator: &Leading| {
            let order = 2 * i32::from(operator.power());
            let rates = (0..i64::from(modes)).map(|k| Exact::from(k).pow(order));
            (unit(operator.scale(), order, order), rates.collect())
        };
        let fields = Fields::new(leading.iter().map(own_rates).collect())?;
        let operators =
            leading.iter().zip(&fields.paces).enumerate().map(|(index, (own, pace))| Operator {
                field: Field::new(index),
                power: own.power(),
                ratio: pace.ratio.clone(),
            });
        let operators: Vec<Operator> = operators.collect();

        // An end is felt one element further with each power of γ.
        let reach = core.order.highest(COUPLING) as u16;
        let sides = ends.iter().flat_map(|_| [Side::Left, Side::Right]);
        let edges = sides.flat_map(|side| (0..=reach).map(move |distance| Some((side, distance))));
        let mut shared: HashMap<Extent, Arc<Modes>> = HashMap::new();
        let (mut classes, mut solvers) = (Vec::new(), Vec::new());
        for edge in std::iter::once(None).chain(edges) {
            let (class, extents) = class(&operators, edge, ends);
            let parts = operators.iter().zip(extents).zip(&fields.paces).map(
                |((operator, extent), pace)| {
                    let modes = shared
                        .entry(extent)
                        .or_insert_with(|| Modes::new(modes, projection, extent).into());
                    (
                        Part { operator: operator.clone(), extent, modes: modes.clone() },
                        pace.labels.as_slice(),
                    )
                },
            );
            solvers.push(Arc::new(Element::new(parts)));
            classes.push(class);
        }

        let (forced_modes, leading, ends) = (resolution.forced(), leading.to_vec(), ends.cloned());
        let layout = Layout::Continuum { modes, forced_modes, projection, leading, ends };
        let terms =
            by_field(&core.terms).map(|(field, term)| Perturbation::new(field, term, &fields.unit));
        Ok(Self {
            spectrum: fields.spectrum(layout, classes),
            perturbations: terms
                .map(in_element_units)
                .flat_map(Perturbation::multiplied_out)
                .collect(),
            solvers,
            resolution: resolution.clone(),
            reflection: Reflection::of(&core.terms),
            assumptions: fields.assumptions(),
        })
    }
}

/// Each derivative in `x` is one in ξ, over `h`.
fn in_element_units(mut term: Perturbation) -> Perturbation {
    let derivatives: i32 =
        term.probes.iter().map(|&probe| i32::from(derivative_count(probe))).sum();
    term.symbols = term.symbols.times(&Monomial::new([(SPACING, -derivatives)]));
    // v^n v_x is (v^(n+1))_x/(n + 1), and a square takes half the work of a product.
    if let (&[first, .., last], None) = (term.probes.as_slice(), term.noise)
        && last == (Probe { place: Place::Derivative(derivative_count(first) + 1), ..first })
        && term.probes[term.probes.len() - 2] == first
    {
        term.probes.fill(first);
        term.weight = term.weight * Exact::ratio(1, term.probes.len() as i64);
        term.differentiated = true;
    }
    term
}

fn derivative_count(probe: Probe) -> u16 {
    match probe.place {
        Place::Derivative(count) => count,
        _ => 0,
    }
}

impl Subgrid for Continuum {
    fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    fn perturbations(&self) -> &[Perturbation] {
        &self.perturbations
    }

    fn probe(&self, probe: Probe, shape: Shape) -> Function {
        let read = (probe.field == shape.field).then_some((shape.of(Field(0)), Exact::ONE));
        differentiated(Vec::from_iter(read), derivative_count(probe))
    }

    fn forcing(&self, name: u16) -> Vec<(Source, Function)> {
        let piece = |mode: u16, at: i16, support: Support| {
            let sign = Exact::from(if at != 0 && mode % 2 == 1 { -1 } else { 1 });
            let shape = Shape { support, wave: Wave::mode(mode), ..Shape::ONE };
            (Source { name, mode, at: Place::shift(at) }, vec![(shape, sign)])
        };
        let forced = self.resolution.forced();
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

    fn solver(&self, class: usize, _: &Exact, _: &Budget) -> Result<Arc<dyn Solver>, Stopped> {
        Ok(self.solvers[class].clone())
    }

    fn assumptions(&self) -> Result<Vec<Assumption>, SubgridError> {
        Ok(self.assumptions.clone())
    }

    fn elements(&self) -> Option<&dyn Elements> {
        Some(self)
    }
}

impl Elements for Continuum {
    fn centre(&self, probe: Probe, shape: Shape) -> Exact {
        let is_one_there = |own: &Shape| own.power == 0 && matches!(own.wave, Wave::Cos(_));
        self.probe(probe, shape)
            .into_iter()
            .filter(|own| is_one_there(&own.0))
            .map(|own| own.1)
            .sum()
    }

    fn covariance(&self, a: Source, b: Source) -> Option<Rational> {
        let doubled = self.resolution.noise == NoiseKind::White && a.mode != 0;
        (a == b).then(|| Rational::from(1 + u8::from(doubled)))
    }

    fn reflection(&self) -> Option<Reflection> {
        self.reflection
    }

    fn mirrored(&self, shape: Shape) -> (Shape, bool) {
        (shape, super::modes::is_odd(shape.power, shape.wave))
    }
}
