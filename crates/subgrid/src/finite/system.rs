//! A finite system as a subgrid.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use slowfold_model::{Assumption, Layout, Shape, Unit};
use slowfold_noise::{Filter, Label, Rates, Source};
use slowfold_problem::{Core, Keep, NoiseKind, Probe, Problem, Resolution, clock_name};
use slowfold_series::{AMPLITUDE, Budget, Exact, Matrix, Rational, Stopped};

use super::amplitudes::layout;
use super::eigenvalues::Judge;
use super::fast::Fast;
use super::linear_part::{LinearPart, linear_in};
use super::slow::Slow;
use super::solver::{Modes, Turning, function, turning};
use super::space::diagonal;
use crate::error::{SubgridError, refuse_continuum_choices};
use crate::function::Function;
use crate::perturbation::{Perturbation, by_field};
use crate::subgrid::{Class, Elements, Feedback, Solver, Spectrum, Subgrid};

pub(crate) struct System {
    spectrum: Spectrum,
    perturbations: Vec<Perturbation>,
    modes: Arc<Modes>,
    nilpotent: Matrix,
    assumptions: Vec<Assumption>,
    /// By frequency.
    solvers: Mutex<HashMap<Exact, Arc<Turning>>>,
}

impl System {
    pub(crate) fn new(
        problem: &Problem,
        core: &Core,
        keep: Keep,
        resolution: &Resolution,
        budget: &Budget,
    ) -> Result<Self, SubgridError> {
        if core.galerkin.is_none() {
            refuse_fields_choices(resolution)?;
        }
        let variables = core.slow.iter().map(|own| core.variables[own.index()].as_str()).collect();
        let mut judge = Judge { variables, assumptions: Vec::new() };
        let is_noisy = by_field(&core.terms).any(|(_, term)| term.noise.is_some());
        let linear = LinearPart::new(problem, core, budget)?;
        judge
            .assumptions
            .extend(linear.unit.iter().map(|own| Assumption::Positive(Exact::name(own.0))));
        let slow = Slow::new(core, &linear, keep, &mut judge, budget)?;
        let fast = Fast::new(&linear, &slow, is_noisy, &mut judge, budget)?;
        let (nilpotent, feedback) = nilpotent_part(&linear, &slow, &fast);
        let (rates, own_labels) = rates(core, &slow, &fast, is_noisy, budget)?;
        let labels: HashMap<Filter, Label> = rates
            .filters()
            .filter(|_| is_noisy)
            .map(|(first, filter)| (filter.clone(), first))
            .collect();
        let rate_unit = Unit { rational: Rational::ONE, pi: 0, symbols: linear.unit.clone() };
        let perturbations = perturbations(core, &linear, &slow, &rate_unit);
        let slow_modes = slow.space.vectors.rows.iter().map(function).collect();
        let spectrum = Spectrum {
            layout: Layout::Finite(layout(problem, core, &slow).into()),
            rates,
            own_labels,
            rate_unit,
            frequencies: slow.frequencies.clone(),
            all_decay: fast.groups.iter().all(|group| !group.filter.grows && !group.is_undamped),
            feedback,
            classes: vec![Class { slow_modes, ..Class::default() }],
        };
        let modes = Arc::new(Modes {
            slow,
            fast,
            named: core.slow.clone(),
            labels,
            findings: Mutex::default(),
        });
        let forced = perturbations.iter().filter(|term| term.noise.is_some());
        modes.findings().has_undamped_noise =
            forced.flat_map(|term| modes.groups_of(term.field)).any(|group| group.is_undamped);
        let (assumptions, solvers) = (judge.assumptions, Mutex::default());
        Ok(Self { spectrum, perturbations, modes, nilpotent, assumptions, solvers })
    }
}

fn refuse_fields_choices(resolution: &Resolution) -> Result<(), SubgridError> {
    const SYSTEM: &str = "a finite system";
    match resolution.noise {
        NoiseKind::White => {
            Err(SubgridError::NotApplicable { choice: "space-time white noise", system: SYSTEM })
        }
        _ => refuse_continuum_choices(resolution, SYSTEM),
    }
}

/// All of the linear part that the solvers leave out.
fn nilpotent_part(linear: &LinearPart, slow: &Slow, fast: &Fast) -> (Matrix, Feedback) {
    let eigenvalues = diagonal(slow.frequencies.iter().map(|own| Exact::imaginary() * own));
    let jordan = slow.space.action(&linear.map).plus(&Exact::from(-1), &eigenvalues);
    let slow_part =
        slow.space.coordinates(linear.map.rows.len()).times(&jordan).times(&slow.space.vectors);
    let slow_part = slow_part.plus(&Exact::ONE, &linear.links);
    let feedback = match (slow_part.entries().next(), fast.nilpotent.entries().next()) {
        (Some(_), _) => Feedback::Slow,
        (None, Some(_)) => Feedback::Fast,
        (None, None) => Feedback::None,
    };
    (
        fast.coordinates.times(&fast.nilpotent).times(&fast.vectors).plus(&Exact::ONE, &slow_part),
        feedback,
    )
}

/// The terms beside the linear part. Constants stay apart from the weights only if all arithmetic
/// is rational: otherwise they must be in the weights to cancel against the divisors.
fn perturbations(core: &Core, linear: &LinearPart, slow: &Slow, unit: &Unit) -> Vec<Perturbation> {
    let terms = by_field(&core.terms).filter(|(_, term)| linear_in(core, term).is_none());
    let mut terms: Vec<Perturbation> =
        terms.map(|(field, term)| Perturbation::new(field, term, unit)).collect();
    let mut weights =
        linear.map.entries().map(|entry| entry.2).chain(terms.iter().map(|term| &term.weight));
    if core.slow.is_empty()
        && slow.pairs.is_empty()
        && weights.all(|own| own.as_rational().is_some())
    {
        return terms;
    }
    let clocks: Vec<String> = (0..core.forcing.len()).map(clock_name).collect();
    let stays = |name: &str| core.order.is_small(name) || clocks.iter().any(|clock| clock == name);
    for term in &mut terms {
        term.weight = &term.weight * Exact::from(&term.symbols.filter(|name| !stays(name)));
        term.symbols = term.symbols.filter(stays);
    }
    terms
}

/// The system's own rates with the number of their labels, and then every other filter that a
/// noisy residual may pass through. They are listed beforehand so that threads agree on labels.
fn rates(
    core: &Core,
    slow: &Slow,
    fast: &Fast,
    is_noisy: bool,
    budget: &Budget,
) -> Result<(Rates, usize), SubgridError> {
    let mut own = fast.rates.clone();
    own.sort_by_cached_key(|filter| (filter.degree(), filter.polynomial.coefficient(0)));
    let mut known: BTreeSet<Filter> = own.iter().cloned().collect();
    let mut rates = Rates::default();
    own.into_iter()
        .try_for_each(|filter| rates.push(filter).map(drop))
        .ok_or(SubgridError::TooManyRates)?;
    let own_labels = rates.label_count();
    for frequency in
        if is_noisy { reachable_frequencies(core, slow, budget)? } else { BTreeSet::new() }
    {
        for group in &fast.groups {
            budget.check()?;
            let (filter, _) = turning(&group.filter, &frequency);
            if known.insert(filter.clone()) {
                rates.push(filter).ok_or(SubgridError::TooManyRates)?;
            }
        }
    }
    Ok((rates, own_labels))
}

/// Every frequency at which a term within the order can turn.
fn reachable_frequencies(
    core: &Core,
    slow: &Slow,
    budget: &Budget,
) -> Result<BTreeSet<Exact>, Stopped> {
    let (order, terms) = (&core.order, by_field(&core.terms).map(|own| own.1));
    let small = order.names().iter().filter(|name| *name != AMPLITUDE);
    let factors: usize = small.map(|name| order.highest(name) as usize).sum();
    let amplitudes = match order.counts_amplitudes() {
        true => order.highest(AMPLITUDE) as usize,
        false => {
            1 + factors
                * terms.clone().map(|term| term.probes.len().saturating_sub(1)).max().unwrap_or(0)
        }
    };
    let mut steps = vec![(slow.frequencies.clone(), amplitudes)];
    for (index, frequency) in core.forcing.iter().enumerate() {
        let harmonic = terms
            .clone()
            .map(|term| term.symbols.exponent(&clock_name(index)).unsigned_abs())
            .max();
        steps.push((
            vec![frequency.clone(), -frequency],
            (factors + amplitudes) * harmonic.unwrap_or(0) as usize,
        ));
    }
    let mut all = BTreeSet::from([Exact::ZERO]);
    for (frequencies, count) in steps {
        let mut newest = Vec::from_iter(all.iter().cloned());
        for _ in 0..count {
            budget.check()?;
            let sums = newest.iter().flat_map(|own| frequencies.iter().map(move |step| own + step));
            newest = sums.filter(|sum| all.insert(sum.clone())).collect();
        }
    }
    Ok(all)
}

impl Subgrid for System {
    fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    fn perturbations(&self) -> &[Perturbation] {
        &self.perturbations
    }

    fn probe(&self, probe: Probe, shape: Shape) -> Function {
        Vec::from_iter((probe.field == shape.field).then_some((Shape::ONE, Exact::ONE)))
    }

    fn forcing(&self, name: u16) -> Vec<(Source, Function)> {
        vec![(Source { name, ..Source::default() }, vec![(Shape::ONE, Exact::ONE)])]
    }

    fn solver(
        &self,
        _: usize,
        frequency: &Exact,
        budget: &Budget,
    ) -> Result<Arc<dyn Solver>, Stopped> {
        budget.check()?;
        let mut solvers = self.solvers.lock().unwrap_or_else(PoisonError::into_inner);
        let make = || Turning::new(self.modes.clone(), frequency).into();
        Ok(solvers.entry(frequency.clone()).or_insert_with(make).clone())
    }

    fn nilpotent(&self, shape: Shape) -> Function {
        function(&self.nilpotent.rows[shape.field.index()])
    }

    fn assumptions(&self) -> Result<Vec<Assumption>, SubgridError> {
        let findings = self.modes.findings();
        if findings.has_undamped_noise {
            return Err(SubgridError::Undamped);
        } else if findings.has_resonance {
            return Err(SubgridError::Resonance);
        }
        let divisors = findings.divisors.iter().cloned().map(Assumption::NonZero);
        let mut all = self.assumptions.clone();
        all.extend(divisors.filter(|own| !self.assumptions.contains(own)));
        all.retain(|own| match own {
            Assumption::NonZero(value) => {
                value
                    .sign_where(&|name| {
                        self.assumptions.contains(&Assumption::Positive(Exact::name(name)))
                    })
                    .is_none()
                    && !self.assumptions.contains(&Assumption::Positive(value.clone()))
            }
            _ => true,
        });
        Ok(all)
    }

    fn elements(&self) -> Option<&dyn Elements> {
        None
    }
}
