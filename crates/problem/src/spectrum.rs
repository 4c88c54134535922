//! The growth rates of the modes on an interval, those that are left out included.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use slowfold_series::{AMPLITUDE, Budget, Exact, Matrix, Stopped, Univariate, Vector};

use crate::error::{IntervalError, ProblemError};
use crate::kind::Wave;
use crate::modes::{Harmonics, IntervalModes, MOST_MODES, derivatives, differentiated};
use crate::names::Vocabulary;
use crate::problem::{Problem, Summand};
use crate::values::{low_roots, polynomial_in};

/// Stands for the wavenumber. No user can type it.
const WAVENUMBER: &str = "#k";
/// How many wavenumbers that are left out are looked at one by one.
const MOST_SCANNED: u32 = 5000;
/// The same, where rates hold constants.
const MOST_SCANNED_IN_SYMBOLS: u32 = 32;
/// How many growth rates an error lists.
const LISTED_RATES: usize = 4;
/// An order with more products of small parameters than this gets no note on its exactness.
const MOST_DEGREES: usize = 100_000;

/// The terms of the linear part, each with its equation's field.
type LinearPart<'a> = Vec<(usize, &'a Summand)>;

/// The factors of the characteristic polynomial of the modes with one wavenumber.
fn characteristic(
    modes: &IntervalModes,
    linear: &LinearPart<'_>,
    wavenumber: &Exact,
    budget: &Budget,
) -> Result<Vec<Univariate>, Stopped> {
    // Without odd derivatives, the sines on a periodic domain only repeat the cosines.
    let is_mixed = linear.iter().any(|own| derivatives(own.1.probes[0]) % 2 == 1);
    let mut basis = Vec::new();
    for (field, &harmonics) in modes.harmonics.iter().enumerate() {
        let has_sine = !wavenumber.is_zero() && (is_mixed || harmonics != Harmonics::Both);
        let waves = [Wave::Cos(1)].into_iter().chain(has_sine.then_some(Wave::Sin(1)));
        basis.extend(waves.filter(|&wave| harmonics.holds(wave)).map(|wave| (field, wave)));
    }
    let scale = wavenumber * &modes.galerkin.wavenumber;
    let row = |&(field, target): &(usize, Wave)| {
        let entry = |summand: &Summand| {
            let (probe, count) = (summand.probes[0], derivatives(summand.probes[0]));
            let (column, sign) = basis.iter().enumerate().find_map(|(column, &(of, wave))| {
                let (wave, sign) = differentiated(wave, count);
                (of == probe.field.index() && wave == target).then_some((column, sign))
            })?;
            let front = &summand.coefficient * Exact::from(&summand.symbols) * Exact::from(sign);
            Some((column, front * scale.pow(count.into())))
        };
        Vector::from_iter(linear.iter().filter(|own| own.0 == field).filter_map(|own| entry(own.1)))
    };
    let polynomial = Matrix::from_iter(basis.iter().map(row)).resolvent(budget)?.characteristic;
    Ok(polynomial.factors().into_iter().map(|factor| factor.0).collect())
}

/// Polynomials in the wavenumber that are all positive just where every root decays: Hurwitz's.
fn decay_conditions(factor: &Univariate) -> Vec<Option<Univariate>> {
    let routh = factor.routh();
    if routh.len() <= factor.degree() {
        return vec![Some(Univariate::default())];
    }
    let minors = routh[1..].iter().scan(Exact::ONE, |minor, row| {
        *minor = &*minor * row.leading();
        Some(polynomial_in(minor, WAVENUMBER))
    });
    minors.collect()
}

fn is_not_positive(value: &Exact) -> bool {
    matches!(value.sign(), Some(Ordering::Less | Ordering::Equal))
}

/// Whether a polynomial is plainly positive from a wavenumber on.
fn stays_positive(condition: &Univariate, from: u32) -> bool {
    let shifted = condition.shifted(&i64::from(from).into());
    let is_positive = |value: &Exact| value.sign() == Some(Ordering::Greater);
    is_positive(&shifted.coefficient(0))
        && shifted.coefficients().iter().all(|own| own.is_zero() || is_positive(own))
}

/// Refuses a mode that is left out and does not decay. Gives whether all surely do decay.
fn check_tail(factors: &[Univariate], modes: u32, budget: &Budget) -> Result<bool, ProblemError> {
    let (mut is_sure, mut failures) = (true, Vec::new());
    for condition in factors.iter().flat_map(decay_conditions) {
        let Some(condition) = condition else {
            is_sure = false;
            continue;
        };
        let is_numeric = condition.coefficients().iter().all(|own| own.names().is_empty());
        let end = modes + if is_numeric { MOST_SCANNED } else { MOST_SCANNED_IN_SYMBOLS };
        if is_not_positive(&condition.leading()) {
            return Err(IntervalError::ShortWaves.into());
        }
        let mut wavenumber = modes;
        while wavenumber < end && !stays_positive(&condition, wavenumber) {
            budget.check()?;
            let value = condition.at(&i64::from(wavenumber).into());
            is_sure &= value.sign().is_some();
            failures.extend(is_not_positive(&value).then_some(wavenumber));
            wavenumber += 1;
        }
        is_sure &= wavenumber < end;
    }
    match failures.iter().min().zip(failures.iter().max()) {
        Some((&wavenumber, last)) => {
            let needed = (*last < MOST_MODES.into()).then_some(last + 1);
            Err(IntervalError::Beyond { wavenumber, needed }.into())
        }
        None => Ok(is_sure),
    }
}

/// Whether a factor has a root with no real part.
fn is_critical(factor: &Univariate) -> bool {
    let is_real_pair = factor.degree() == 2 && factor.coefficient(0).sign() == Some(Ordering::Less);
    factor.gcd(&factor.reflected()).degree() > 0 && !is_real_pair
}

/// The real part of a factor's leading root, which is NaN unless it is a number, and that root.
fn growth_rate(factor: &Univariate) -> (f64, String) {
    let roots = low_roots(factor).into_iter().map(|root| (root.real_part().to_f64(), root));
    match roots.reduce(|best, other| if other.0 > best.0 { other } else { best }) {
        Some((size, root)) if root.imaginary_part().is_zero() => {
            (size, root.multiplied_out().to_string())
        }
        Some((size, root)) => {
            (size, format!("{} (oscillating)", root.real_part().multiplied_out()))
        }
        None => (f64::NAN, format!("the roots of {}", factor.at(&Exact::name("lambda")))),
    }
}

/// The most amplitudes that a noise-free term of the model can have, if that is easily found.
fn highest_degree(problem: &Problem, steady: &[(usize, &Summand)]) -> Option<usize> {
    let order = &problem.order;
    if order.counts_amplitudes() {
        return Some(order.highest(AMPLITUDE) as usize);
    }
    let gains = steady.iter().filter(|own| own.1.probes.len() > 1);
    let gains = Vec::from_iter(
        gains.map(|(_, own)| (order.degree(own.symbols.iter()), own.probes.len() - 1)),
    );
    // Each term raises the degree, so the least one that is pending is final.
    let (mut pending, mut highest) = (BTreeMap::from([(order.degree([]), 1)]), 1);
    for _ in 0..MOST_DEGREES {
        let Some((degree, count)) = pending.pop_first() else { return Some(highest) };
        highest = highest.max(count);
        for (raised, gain) in gains.iter().map(|(more, gain)| (degree.plus(more), gain)) {
            if order.keeps(&raised) {
                let best = pending.entry(raised).or_default();
                *best = (count + gain).max(*best);
            }
        }
    }
    None
}

/// Checks that the modes kept hold all that is critical, and gives notes on those left out.
pub(crate) fn examine(
    problem: &Problem,
    modes: &IntervalModes,
    terms: &[Vec<Summand>],
    budget: &Budget,
) -> Result<Vec<String>, ProblemError> {
    let (names, kept) = (Vocabulary::new(problem), u32::from(modes.galerkin.modes));
    let all =
        terms.iter().enumerate().flat_map(|(field, sum)| sum.iter().map(move |own| (field, own)));
    let steady = Vec::from_iter(all.filter(|own| own.1.noise.is_none()));
    let is_linear = |own: &Summand| own.probes.len() == 1 && !names.has_small_factor(own);
    let linear: LinearPart<'_> = steady.iter().copied().filter(|own| is_linear(own.1)).collect();
    if let Some(&(field, summand)) = linear.iter().find(|own| !modes.suits(own.0, own.1)) {
        let (term, variable) = (problem.text(summand), problem.variables[field].clone());
        return Err(IntervalError::Operator { term, variable }.into());
    }
    let general = characteristic(modes, &linear, &Exact::name(WAVENUMBER), budget)?;
    let tail_decays = check_tail(&general, kept, budget)?;
    let mut factors = Vec::new();
    for k in 0..kept {
        let own = characteristic(modes, &linear, &i64::from(k).into(), budget)?;
        factors.extend(own.into_iter().map(|factor| (k, factor)));
    }
    let Some(&(critical, _)) = factors.iter().rfind(|own| is_critical(&own.1)) else {
        let mut rates = Vec::from_iter(factors.iter().map(|(k, own)| (*k, growth_rate(own))));
        if rates.iter().all(|own| !own.1.0.is_nan()) {
            rates.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
        }
        let leading = rates.into_iter().take(LISTED_RATES).map(|(k, rate)| (k, rate.1));
        return Err(IntervalError::NoneCritical(leading.collect()).into());
    };

    let mut notes = Vec::new();
    let is_high = |own: &(usize, &Summand)| derivatives(own.1.probes[0]) > 2;
    if modes.galerkin.interval.ends.is_some() && linear.iter().any(is_high) {
        notes.push(
            "The operator needs more conditions than were given, so they are those of its modes: \
             every even derivative is zero at an end held at zero, and every odd one at an \
             insulated end."
                .to_owned(),
        );
    }
    if !tail_decays {
        notes.push(format!("The modes from wavenumber {kept} on are taken to decay."));
    }
    // A mode that j amplitudes excite, and that d − j more bring back to a critical one, has at
    // most min(j, d − j + 1) times the critical wavenumber.
    let furthest =
        highest_degree(problem, &steady).map(|most| most.div_ceil(2) * critical as usize);
    if furthest.is_some_and(|own| own < kept as usize)
        && steady.iter().all(|own| modes.suits(own.0, own.1))
    {
        notes.push(
            "More modes would change no coefficient of the evolution but those that come from noise."
                .to_owned(),
        );
    }
    Ok(notes)
}
