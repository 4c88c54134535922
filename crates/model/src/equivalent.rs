//! The equivalent PDE of a model at full coupling, and its order of consistency.

use hashbrown::HashMap;
use slowfold_noise::Place;
use slowfold_problem::{COUPLING, Field, Kind, Leading, Problem, SPACING, Scale, Summand};
use slowfold_series::{Budget, Exact, Integer, Monomial, Natural, Rational};

use crate::amplitude::{Amplitude, Amplitudes};
use crate::coefficient::Coefficient;
use crate::collect::merged;
use crate::error::{MAX_POWER_OF_H, ModelError};
use crate::model::{Equation, Model, Setting};
use crate::term::{Forcing, Term};
use crate::terms::Terms;
use crate::values::Values;

/// The most derivatives in one product, and the most products that one term may expand into.
const MOST_DERIVATIVES: i32 = 200;
const MOST_PRODUCTS: usize = 100_000;

/// The noise-free terms of a model at `γ = 1` away from any ends, with each `U_{j+d}` expanded
/// about the grid point.
#[derive(Clone, Debug, PartialEq)]
pub struct EquivalentPde {
    /// That of the model.
    pub setting: Setting,
    /// The time derivative of each field. Every amplitude is at a [`Place::Derivative`].
    pub equations: Vec<Equation>,
    /// The highest power of `h` that the terms are complete to.
    pub power: u16,
    /// The lowest power of `h` at which the whole series differs from the noise-free part of the
    /// original equations, or from their own series on a lattice. The model is consistent if this
    /// is positive. `None` if they agree through [`MAX_POWER_OF_H`].
    pub consistency: Option<i32>,
    /// The name of each field's amplitude.
    pub(crate) amplitudes: Vec<String>,
}

impl Model {
    /// The equivalent PDE up to a power of `h`, or else up to the first that is in error. It is
    /// compared with `problem`, which the model was derived from.
    pub fn equivalent_pde(
        &self,
        problem: &Problem,
        power: Option<u16>,
        budget: &Budget,
    ) -> Result<EquivalentPde, ModelError> {
        if power.is_some_and(|power| power > MAX_POWER_OF_H) {
            return Err(ModelError::ExpansionTooLong);
        }
        let own = self.cut().fully_coupled()?;
        let original = Original::of(problem, &self.setting, budget)?;
        let mut consistency = None;
        // The work grows fast with the power, so start low.
        for highest in (2..=MAX_POWER_OF_H).step_by(2) {
            for (field, terms) in own.iter().enumerate() {
                let negated = original.series(field, highest, budget)?.into_iter().map(|term| {
                    Term { coefficient: term.coefficient.times(&Exact::from(-1)), ..term }
                });
                let error = self
                    .setting
                    .simplify(expand(terms, 1, highest, budget)?.into_iter().chain(negated));
                consistency = error
                    .views()
                    .map(|term| term.powers.exponent(SPACING))
                    .chain(consistency)
                    .min();
            }
            if consistency.is_some() {
                break;
            }
        }
        let power = power.unwrap_or(consistency.unwrap_or(0).max(2) as u16);
        let equation = |(terms, variable): (&Vec<Term>, &String)| {
            Ok(Equation {
                variable: variable.clone(),
                terms: Terms::sorted(expand(terms, 1, power, budget)?),
            })
        };
        let equations = own
            .iter()
            .zip(&self.setting.variables)
            .map(equation)
            .collect::<Result<_, ModelError>>()?;
        let amplitudes = self.evolution.iter().map(|equation| equation.variable.clone()).collect();
        let setting = Setting { has_margin: false, ..self.setting.clone() };
        Ok(EquivalentPde { setting, equations, power, consistency, amplitudes })
    }

    /// Each field's noise-free terms at `γ = 1`.
    fn fully_coupled(&self) -> Result<Vec<Vec<Term>>, ModelError> {
        let setting = &self.setting;
        if !setting.layout.has_elements() {
            return Err(ModelError::NoGrid);
        }
        if let Some(only) = &setting.only {
            return Err(ModelError::OneOrderOnly(only.to_string()));
        }
        for (name, value) in &setting.values {
            if name == SPACING || name == COUPLING && !value.is_one() {
                return Err(ModelError::OrdersMerged(name.clone()));
            }
        }
        let coupled = |term: Term| {
            let coefficient = term.coefficient.as_exact();
            if coefficient.is_some_and(|own| own.names().contains(SPACING)) {
                return Err(ModelError::SpacingInCoefficient);
            }
            Ok(Term { powers: term.powers.filter(|name| name != COUPLING), ..term })
        };
        let field = |equation: &Equation| {
            let quiet = equation.terms.filter(|term| term.forcing.is_none());
            quiet.iter().map(coupled).collect::<Result<_, _>>().map(merged)
        };
        self.evolution.iter().map(field).collect()
    }
}

/// The noise-free right-hand sides of the equations that a model was derived from.
struct Original {
    /// By field. Amplitudes are at shifts on a lattice, and else at derivatives.
    terms: Vec<Vec<Term>>,
    refinement: Option<u16>,
}

fn quiet_term(coefficient: Exact, powers: Monomial, mut amplitudes: Amplitudes) -> Term {
    amplitudes.sort_unstable();
    let coefficient = Coefficient::Exact(coefficient);
    Term { powers, root: Monomial::one(), amplitudes, forcing: Forcing::none(), coefficient }
}

/// The leading operator of one field.
fn leading_terms(kind: &Kind, field: Field) -> Vec<Term> {
    let part = |scale: &Scale, weight: i64, spacing: i32, place: Place| {
        let symbols = scale.symbols.times(&Monomial::new([(SPACING, spacing)]));
        let amplitudes = [Amplitude::new(field, place)].into_iter().collect();
        quiet_term(Exact::from(weight).scaled(&scale.rational, 0), symbols, amplitudes)
    };
    match kind {
        Kind::Continuum { leading, .. } => vec![match &leading[field.index()] {
            Leading::Second(scale) => part(scale, 1, 0, Place::Derivative(2)),
            Leading::Fourth(scale) => part(scale, -1, 0, Place::Derivative(4)),
        }],
        Kind::Lattice { diffusions, refinement } => {
            let (scale, square) = (&diffusions[field.index()], i64::from(*refinement).pow(2));
            let stencil = [(-1, 1), (0, -2), (1, 1)];
            stencil.map(|(at, weight)| part(scale, weight * square, -2, Place::shift(at))).into()
        }
        _ => Vec::new(),
    }
}

impl Original {
    fn of(problem: &Problem, setting: &Setting, budget: &Budget) -> Result<Self, ModelError> {
        if !problem.kind.has_elements() || problem.variables != setting.variables {
            return Err(ModelError::Equations("they have other unknowns".to_owned()));
        }
        let refinement = match problem.kind {
            Kind::Lattice { refinement, .. } => Some(refinement),
            _ => None,
        };
        // Functions are compared as far as the order has expanded them.
        let core = problem.core(&Default::default(), budget).map_err(|error| {
            budget
                .check()
                .map_or_else(ModelError::from, |()| ModelError::Equations(error.to_string()))
        })?;
        let values = Values::new(&setting.values);
        let typed = |Summand { coefficient, symbols, probes, .. }: &Summand| {
            let amplitudes = probes.iter().map(|probe| Amplitude::new(probe.field, probe.place));
            quiet_term(coefficient.clone(), symbols.clone(), amplitudes.collect())
        };
        let halved =
            core.fast_time.as_ref().filter(|own| own.is_halved).map(|own| own.parameter.as_str());
        let expanded_term = |summand: &Summand| {
            let mut term = typed(summand);
            // In the core this name stands for its square root.
            if let Some(name) = halved {
                let halves = term.powers.exponent(name);
                term.powers = term.powers.times(&Monomial::new([(name, halves / 2 - halves)]));
                term.root = Monomial::new([(name, halves % 2)]);
            }
            term
        };
        let valued = |term: Term| {
            let (number, powers) = values.split(&term.powers);
            let (square, root) = values.split(&term.root);
            let exact =
                term.coefficient.as_exact().map(|own| values.put(own) * number * square.sqrt());
            let singular = || ModelError::Singular(term.powers.to_string());
            let exact = exact.filter(Exact::is_defined).ok_or_else(singular)?;
            Ok(Term { powers, root, coefficient: Coefficient::Exact(exact), ..term })
        };
        let field = |(index, (expanded, own)): (usize, (&Vec<Summand>, &Vec<Summand>))| {
            let is_quiet = |summand: &&Summand| summand.noise.is_none();
            let mut all = leading_terms(&problem.kind, Field::new(index));
            match own.iter().filter(is_quiet).all(|summand| summand.coefficient.names().is_empty())
            {
                true => all.extend(own.iter().filter(is_quiet).map(typed)),
                false => all.extend(expanded.iter().filter(is_quiet).map(expanded_term)),
            }
            all.into_iter().map(valued).collect::<Result<_, ModelError>>().map(merged)
        };
        let terms = core.terms.iter().zip(&problem.terms).enumerate().map(field);
        Ok(Self { terms: terms.collect::<Result<_, _>>()?, refinement })
    }

    fn series(&self, field: usize, highest: u16, budget: &Budget) -> Result<Vec<Term>, ModelError> {
        let is_kept = |term: &&Term| term.powers.exponent(SPACING) <= highest.into();
        match self.refinement {
            Some(refinement) => expand(&self.terms[field], refinement, highest, budget),
            None => Ok(self.terms[field].iter().filter(is_kept).cloned().collect()),
        }
    }
}

fn order(amplitude: &Amplitude) -> u16 {
    match amplitude.place() {
        Place::Derivative(order) => order,
        _ => 0,
    }
}

/// The Taylor series, up to `h^highest`, of terms whose offsets count steps of `h/refinement`.
fn expand(
    terms: &[Term],
    refinement: u16,
    highest: u16,
    budget: &Budget,
) -> Result<Vec<Term>, ModelError> {
    let mut series = Vec::new();
    for run in terms.chunk_by(|a, b| a.powers == b.powers) {
        let room = i32::from(highest) - run[0].powers.exponent(SPACING);
        if room > MOST_DERIVATIVES {
            return Err(ModelError::ExpansionTooLong);
        }
        let powers = (0..=room).map(|n| run[0].powers.times(&Monomial::new([(SPACING, n)])));
        let powers: Vec<Monomial> = powers.collect();
        let mut expanded = Vec::new();
        for term in run.iter().filter(|_| room >= 0) {
            for (amplitudes, moment) in moments(&term.amplitudes, room as u16, budget)? {
                let factors = amplitudes.iter().flat_map(|own| 1..=order(own));
                let below: Natural = factors.map(|n| Natural::from(n) * refinement).product();
                expanded.push(Term {
                    powers: powers[usize::from(amplitudes.iter().map(order).sum::<u16>())].clone(),
                    root: term.root.clone(),
                    amplitudes,
                    forcing: term.forcing.clone(),
                    coefficient: term
                        .coefficient
                        .times(&Rational::from_parts(moment, below).into()),
                });
            }
        }
        series.extend(merged(expanded));
    }
    Ok(merged(series))
}

/// For each product of derivatives whose orders `k` sum to `room` at most, the sum of `Π d^k` over
/// the ways to deal those orders to the offsets `d`.
fn moments(
    amplitudes: &[Amplitude],
    room: u16,
    budget: &Budget,
) -> Result<HashMap<Amplitudes, Integer>, ModelError> {
    let mut sums = HashMap::from([(Amplitudes::new(), Integer::ONE)]);
    for amplitude in amplitudes {
        let offset = amplitude.place().offset().0;
        for (product, mut moment) in std::mem::take(&mut sums) {
            budget.check()?;
            let left = if offset == 0 { 0 } else { room - product.iter().map(order).sum::<u16>() };
            for order in 0..=left {
                let (mut longer, new) =
                    (product.clone(), Amplitude::new(amplitude.field(), Place::Derivative(order)));
                longer.insert(product.partition_point(|&own| own < new), new);
                *sums.entry(longer).or_default() += &moment;
                moment *= offset;
            }
            if sums.len() > MOST_PRODUCTS {
                return Err(ModelError::ExpansionTooLong);
            }
        }
    }
    Ok(sums)
}
