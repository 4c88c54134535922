//! Galerkin's method: polynomial PDEs, projected onto their modes.

use std::collections::BTreeMap;

use slowfold_noise::Place;
use slowfold_series::{Budget, Exact, Integer, Order, Rational, Stopped, power, ratio};

use crate::collect::LikeTerms;
use crate::core::{Core, Galerkin};
use crate::kind::Wave;
use crate::modes::{IntervalModes, derivatives, differentiated};
use crate::orders::degree;
use crate::problem::{Field, Probe, Summand};

/// The whole multiple of each product of variables, which are sorted, and one harmonic.
type Trigonometric = BTreeMap<(Vec<Field>, Wave), Integer>;

/// `2ⁿ` times the product of `n` probes, with derivatives taken in θ.
fn product(
    galerkin: &Galerkin,
    probes: &[Probe],
    budget: &Budget,
) -> Result<Trigonometric, Stopped> {
    let mut product = Trigonometric::from([((Vec::new(), Wave::Cos(0)), Integer::ONE)]);
    for &probe in probes {
        let count = derivatives(probe);
        let own =
            galerkin.variables.iter().enumerate().filter(|own| own.1.of == probe.field.index());
        let factor = own.map(|(index, mode)| {
            let (wave, sign) = differentiated(mode.wave, count);
            let multiple = Integer::from(wave.wavenumber()).pow(count.into()) * sign;
            (Field::new(index), wave, multiple)
        });
        let factor = Vec::from_iter(factor.filter(|part| !part.2.is_zero()));
        for ((variables, wave), multiple) in std::mem::take(&mut product) {
            budget.check()?;
            for (variable, other, more) in &factor {
                let mut variables = variables.clone();
                variables.insert(variables.partition_point(|own| own < variable), *variable);
                for (wave, sign) in wave.twice_times(*other) {
                    *product.entry((variables.clone(), wave)).or_default() +=
                        &multiple * more * sign;
                }
            }
        }
        product.retain(|_, multiple| !multiple.is_zero());
    }
    Ok(product)
}

/// π times the part of a mode in a harmonic of the other sort, over `0 < θ < π`.
fn cross_component(harmonic: Wave, mode: Wave) -> Option<Rational> {
    let (sine, cosine) = match (harmonic, mode) {
        (Wave::Sin(sine), Wave::Cos(cosine)) | (Wave::Cos(cosine), Wave::Sin(sine)) => {
            (i64::from(sine), i64::from(cosine))
        }
        _ => return None,
    };
    let weight = if mode == Wave::Cos(0) { 2 } else { 4 };
    ((sine + cosine) % 2 == 1).then(|| ratio(weight * sine, (sine + cosine) * (sine - cosine)))
}

/// Adds the projections of one term of a field's equation to the equations of its modes.
fn project(
    modes: &IntervalModes,
    (field, summand): (usize, &Summand),
    sums: &mut [LikeTerms<'_>],
    budget: &Budget,
) -> Result<(), Stopped> {
    let galerkin = &modes.galerkin;
    let own = galerkin.variables.iter().enumerate().filter(|own| own.1.of == field);
    let targets = BTreeMap::from_iter(own.map(|(index, mode)| (mode.wave, index)));
    let suits = modes.suits(field, summand);
    let count: i32 = summand.probes.iter().map(|&probe| i32::from(derivatives(probe))).sum();
    let halves = power(&ratio(1, 2), summand.probes.len() as i32 + 1);
    let front = (&summand.coefficient * galerkin.wavenumber.pow(count))
        .scaled(&halves, if suits { 0 } else { -1 });
    let forced = galerkin.noises.iter().enumerate().filter(|own| Some(own.1.of) == summand.noise);
    let noises = forced.map(|(index, mode)| (Some(index), mode.wave, &front * &mode.size));
    let steady = summand.noise.is_none().then(|| (None, Wave::Cos(0), front.clone()));
    let product = product(galerkin, &summand.probes, budget)?;
    for (noise, forcing, front) in noises.chain(steady) {
        let (constants, front) = front.split_monomial(|_| true);
        let symbols = summand.symbols.times(&constants);
        for ((variables, wave), multiple) in &product {
            budget.check()?;
            for (wave, sign) in wave.twice_times(forcing) {
                let mut add = |target: usize, share: Rational| {
                    sums[target].add(Summand {
                        coefficient: front.scaled(&(share * (multiple * sign)), 0),
                        symbols: symbols.clone(),
                        probes: variables.iter().map(|&field| here(field)).collect(),
                        noise,
                    });
                };
                if suits {
                    targets.get(&wave).into_iter().for_each(|&target| add(target, Rational::ONE));
                    continue;
                }
                for (&mode, &target) in &targets {
                    cross_component(wave, mode).into_iter().for_each(|share| add(target, share));
                }
            }
        }
    }
    Ok(())
}

fn here(field: Field) -> Probe {
    Probe { field, place: Place::HERE }
}

/// Adds `−½ Σ b_jk ∂b_ik/∂u_j` to each equation `i`, over the noises `k` that are Itô's.
fn to_stratonovich(
    terms: Vec<Vec<Summand>>,
    is_ito: impl Fn(usize) -> bool,
    reach: &Order,
    budget: &Budget,
) -> Result<Vec<Vec<Summand>>, Stopped> {
    let mut noisy: BTreeMap<(Field, usize), Vec<&Summand>> = BTreeMap::new();
    for (index, sum) in terms.iter().enumerate() {
        for summand in sum {
            if let Some(noise) = summand.noise.filter(|&noise| is_ito(noise)) {
                noisy.entry((Field::new(index), noise)).or_default().push(summand);
            }
        }
    }
    let corrected = |sum: &Vec<Summand>| {
        let mut like_terms = LikeTerms::new(reach);
        for summand in sum {
            budget.check()?;
            like_terms.add(summand.clone());
            for (index, probe) in summand.probes.iter().enumerate() {
                let moving = summand.noise.and_then(|noise| noisy.get(&(probe.field, noise)));
                for other in moving.into_iter().flatten() {
                    let mut probes = [&summand.probes[..], &other.probes].concat();
                    probes.remove(index);
                    probes.sort();
                    let correction = Summand {
                        coefficient: &summand.coefficient
                            * &other.coefficient
                            * Exact::ratio(-1, 2),
                        symbols: summand.symbols.times(&other.symbols),
                        probes,
                        noise: None,
                    };
                    if reach.keeps(&degree(reach, &correction)) {
                        like_terms.add(correction);
                    }
                }
            }
        }
        like_terms.finish(budget)
    };
    terms.iter().map(corrected).collect()
}

/// The finite system for the modes of some expanded PDEs. Terms past `reach` are left out.
pub(crate) fn projected(
    fields: Core,
    modes: IntervalModes,
    reach: &Order,
    budget: &Budget,
) -> Result<Core, Stopped> {
    let Galerkin { variables, noises, interval, .. } = &modes.galerkin;
    let mut sums = Vec::from_iter(variables.iter().map(|_| LikeTerms::new(reach)));
    for (field, sum) in fields.terms.iter().enumerate() {
        for summand in sum.iter().filter(|summand| reach.keeps(&degree(reach, summand))) {
            project(&modes, (field, summand), &mut sums, budget)?;
        }
    }
    let mut terms = sums.into_iter().map(|sum| sum.finish(budget)).collect::<Result<_, _>>()?;
    if !interval.ito.is_empty() {
        let is_ito = |noise: usize| interval.ito.contains(&noises[noise].of);
        terms = to_stratonovich(terms, is_ito, reach, budget)?;
    }
    let base = variables.iter().map(|mode| match mode.wave {
        Wave::Cos(0) => fields.base[mode.of].clone(),
        _ => Exact::ZERO,
    });
    Ok(Core {
        base: base.collect(),
        variables: modes.variable_names,
        noises: modes.noise_names,
        terms,
        galerkin: Some(modes.galerkin),
        ..fields
    })
}
