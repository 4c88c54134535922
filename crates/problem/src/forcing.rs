//! Sinusoidal forcing, written with one clock `exp(iωt)` for each family of frequencies.

use slowfold_series::{Budget, Exact, Function, Generator, Order, Rational};

use crate::collect::LikeTerms;
use crate::core::{clock_name, is_clock};
use crate::error::{ProblemError, TimeError};
use crate::names::Vocabulary;
use crate::problem::{Problem, Summand, TIME};
use crate::values::{all_generators, polynomial_in};

/// The highest harmonic of one clock. Frequencies that are less simply related get a clock each.
const HIGHEST_HARMONIC: i32 = 1000;

/// The phase and the frequency of a sine or a cosine of time.
fn angle(generator: &Generator) -> Option<[Exact; 2]> {
    let Generator::Call(Function::Sin | Function::Cos, angle) = generator else { return None };
    polynomial_in(angle, TIME)?.coefficients().to_vec().try_into().ok()
}

/// `frequency/base` in lowest terms, if it is a simple fraction.
fn harmonic(frequency: &Exact, base: &Exact) -> Option<(i32, i32)> {
    let (above, below) = (frequency / base).as_rational()?.clone().into_parts();
    let (above, below) = (i32::try_from(above).ok()?, i32::try_from(below).ok()?);
    (above.checked_abs()?.max(below) <= HIGHEST_HARMONIC).then_some((above, below))
}

fn whole_harmonic(frequency: &Exact, base: &Exact) -> Option<i32> {
    harmonic(frequency, base).filter(|own| own.1 == 1).map(|own| own.0)
}

/// Frequencies that each one in a problem is a whole multiple of one of.
pub(crate) fn frequencies(problem: &Problem) -> Result<Vec<Exact>, TimeError> {
    let names = Vocabulary::new(problem);
    let mut all = Vec::new();
    for summand in problem.terms.iter().flatten().filter(|own| names.has_time(own)) {
        if problem.kind.has_elements() {
            return Err(TimeError::OnGrid);
        }
        let function = problem.function(summand);
        if function
            .replace(&|own| angle(own).map(|_| Exact::name("#")), &|_| false)
            .names()
            .contains(TIME)
        {
            return Err(TimeError::NotSinusoidal(function));
        }
        for [_, frequency] in all_generators(&function).into_iter().filter_map(angle) {
            if frequency.names().into_iter().any(|name| names.varies(name)) {
                return Err(TimeError::Frequency(frequency));
            }
            all.push(if frequency.content() < Rational::ZERO { -frequency } else { frequency });
        }
    }
    let mut bases: Vec<Exact> = Vec::new();
    for (count, frequency) in all.iter().enumerate() {
        let refined = bases.iter().enumerate().find_map(|(index, base)| {
            let finer = base * Exact::ratio(1, harmonic(frequency, base)?.1.into());
            let mut served = all[..count].iter().filter(|own| whole_harmonic(own, base).is_some());
            served.all(|own| whole_harmonic(own, &finer).is_some()).then_some((index, finer))
        });
        match refined {
            Some((index, finer)) => bases[index] = finer,
            None => bases.push(frequency.clone()),
        }
    }
    Ok(bases)
}

/// Expanded terms with clocks in place of their sines and cosines of time.
pub(crate) fn with_clocks(
    sum: Vec<Summand>,
    frequencies: &[Exact],
    order: &Order,
    budget: &Budget,
) -> Result<Vec<Summand>, ProblemError> {
    let in_clocks = |generator: &Generator| {
        let [phase, frequency] = angle(generator)?;
        let clock = frequencies.iter().enumerate().find_map(|(index, base)| {
            Some(Exact::name(&clock_name(index)).pow(whole_harmonic(&frequency, base)?))
        })?;
        let turn = phase.cos() + Exact::imaginary() * phase.sin();
        let (forward, backward) = (&turn * &clock, turn.conjugate() / clock);
        Some(match generator {
            Generator::Call(Function::Cos, _) => (forward + backward) * Exact::ratio(1, 2),
            _ => (backward - forward) * Exact::imaginary() * Exact::ratio(1, 2),
        })
    };
    let mut like_terms = LikeTerms::new(order);
    for summand in sum {
        budget.check()?;
        let clocked = summand.coefficient.replace(&in_clocks, &|_| false);
        for (clocks, coefficient) in clocked.coefficients(is_clock) {
            if coefficient.names().into_iter().any(|name| is_clock(name) || name == TIME) {
                return Err(TimeError::NotSinusoidal(summand.coefficient).into());
            }
            let symbols = summand.symbols.times(&clocks);
            like_terms.add(Summand { coefficient, symbols, ..summand.clone() });
        }
    }
    Ok(like_terms.finish(budget)?)
}
