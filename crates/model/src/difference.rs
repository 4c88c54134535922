//! Sums of terms written with centred differences in place of shifts.

mod numerators;
mod stencil;

use hashbrown::HashMap;
use rayon::prelude::*;
use slowfold_noise::{Noise, Source};
use slowfold_series::{Integer, Rational};

use self::numerators::{Numerators, Scale};
use self::stencil::{Stencil, difference_in_shifts, shift_in_differences};
use crate::{Forcing, Offsets, Term};

/// A sum of terms in which every offset names a centred difference instead of a shift.
///
/// The offset `n ≥ 0` of an amplitude, a white noise or a new noise stands for `δⁿ` if `n` is
/// even and `μδⁿ` if it is odd, so 0, 1, 2, 3 are `1`, `μδ`, `δ²`, `μδ³`. Each acts on its own
/// factor alone, and on the element's index: for a fine lattice noise that is the `j` of
/// `φ[2j + r]`. As in shift form, terms are sorted by [`Term::key`] and no key comes twice.
///
/// Exact coefficients and surds are rewritten exactly. A sum of approximate coefficients is
/// dropped if it is no larger than their rounding errors.
///
/// ```
/// use slowfold_model::{Coefficient, Differences, Forcing, Term};
/// use slowfold_noise::Noise;
/// use slowfold_series::{Monomial, ratio};
///
/// let term = |offset, weight| Term {
///     powers: Monomial::one(),
///     root: Monomial::one(),
///     amplitudes: [offset].into_iter().collect(),
///     forcing: Forcing::Noise(Noise::one()),
///     coefficient: Coefficient::Exact(ratio(weight, 1).into()),
/// };
/// let shifts = [term(-1, 1), term(0, -2), term(1, 1)];
/// let differences = Differences::from_shifts(&shifts);
/// assert_eq!(differences.terms(), [term(2, 1)]);
/// assert_eq!(differences.to_shifts(), shifts);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Differences {
    terms: Vec<Term>,
}

impl Differences {
    /// Rewrites a sum in shift form. Panics if an offset is past ±16,383.
    pub fn from_shifts(terms: &[Term]) -> Self {
        Self { terms: rewrite(terms, shift_in_differences) }
    }

    /// Takes terms whose offsets already name differences, with sorted amplitudes and no key twice.
    pub fn new(mut terms: Vec<Term>) -> Self {
        terms.sort_unstable_by(|a, b| a.key().cmp(&b.key()));
        Self { terms }
    }

    /// The terms.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The terms.
    pub fn into_terms(self) -> Vec<Term> {
        self.terms
    }

    /// The same sum in shift form. Panics if an offset is negative.
    pub fn to_shifts(&self) -> Vec<Term> {
        rewrite(&self.terms, difference_in_shifts)
    }
}

/// Twice one operator, as a sum of those of the other form.
type Rule = fn(i16) -> Stencil;

/// Only terms that differ in nothing but their offsets can merge, so each such class is rewritten
/// on its own, in integers over one denominator.
fn rewrite(terms: &[Term], rule: Rule) -> Vec<Term> {
    let mut classes: HashMap<_, Vec<&Term>> = HashMap::new();
    for term in terms {
        let class = (&term.powers, &term.root, term.amplitudes.len(), centred(&term.forcing));
        classes.entry(class).or_default().push(term);
    }
    let classes: Vec<Vec<&Term>> = classes.into_values().collect();
    let mut rewritten: Vec<Term> =
        classes.par_iter().flat_map_iter(|class| rewrite_class(class, rule)).collect();
    rewritten.par_sort_unstable_by(|a, b| a.key().cmp(&b.key()));
    rewritten
}

fn centred(forcing: &Forcing) -> Forcing {
    match forcing {
        Forcing::Noise(noise) => {
            Forcing::Noise(noise.with_sources(&|source| Source { at: 0, ..source }))
        }
        Forcing::Emergent { index, at } => {
            Forcing::Emergent { index: *index, at: at.iter().map(|_| 0).collect() }
        }
    }
}

fn rewrite_class(class: &[&Term], rule: Rule) -> Vec<Term> {
    let first = class[0];
    let scale = Scale::of(class.iter().map(|term| &term.coefficient));
    let mut sums: HashMap<(&Forcing, Offsets), Numerators> = HashMap::new();
    for term in class {
        let sum = sums.entry((&term.forcing, term.amplitudes.clone())).or_default();
        scale.add_multiple(sum, &scale.numerators(&term.coefficient), &Integer::ONE);
    }

    // Amplitudes before `done` are rewritten, and each side of it is kept sorted.
    let mut stencils: HashMap<i16, Stencil> = HashMap::new();
    for done in 0..first.amplitudes.len() {
        for ((forcing, amplitudes), sum) in nonzero(std::mem::take(&mut sums)) {
            let old = amplitudes[done];
            for (new, weight) in stencils.entry(old).or_insert_with(|| rule(old)).iter() {
                let mut amplitudes = amplitudes.clone();
                amplitudes[done] = *new;
                amplitudes[..=done].sort_unstable();
                scale.add_multiple(sums.entry((forcing, amplitudes)).or_default(), &sum, weight);
            }
        }
    }

    let mut forcings: HashMap<&Forcing, Vec<(Forcing, Integer)>> = HashMap::new();
    for (forcing, _) in sums.keys() {
        forcings.entry(forcing).or_insert_with(|| rewrite_forcing(forcing, rule));
    }
    let mut totals: HashMap<(&Forcing, Offsets), Numerators> = HashMap::new();
    for ((forcing, amplitudes), sum) in nonzero(sums) {
        for (new, weight) in &forcings[forcing] {
            scale.add_multiple(totals.entry((new, amplitudes.clone())).or_default(), &sum, weight);
        }
    }

    let doublings = first.amplitudes.len()
        + match &first.forcing {
            Forcing::Noise(noise) => noise.degree(),
            Forcing::Emergent { at, .. } => at.len(),
        };
    let term = |((forcing, amplitudes), sum): ((&Forcing, Offsets), Numerators)| {
        let (powers, root) = (first.powers.clone(), first.root.clone());
        let coefficient = scale.coefficient(sum, doublings)?;
        Some(Term { powers, root, amplitudes, forcing: forcing.clone(), coefficient })
    };
    totals.into_iter().filter_map(term).collect()
}

fn nonzero<K>(sums: HashMap<K, Numerators>) -> impl Iterator<Item = (K, Numerators)> {
    sums.into_iter().filter(|(_, sum)| !sum.iter().all(Integer::is_zero))
}

fn rewrite_forcing(forcing: &Forcing, rule: Rule) -> Vec<(Forcing, Integer)> {
    match forcing {
        Forcing::Noise(noise) => {
            let whole =
                |(noise, weight): (Noise, Rational)| (Forcing::Noise(noise), weight.into_parts().0);
            let change = |source: Source| {
                let moved = |(at, weight)| (Source { at, ..source }, Rational::from(weight));
                rule(source.at).into_iter().map(moved).collect()
            };
            noise.substitute(&change).into_iter().map(whole).collect()
        }
        Forcing::Emergent { index, at } => {
            let mut products = vec![(Offsets::new(), Integer::ONE)];
            for stencil in at.iter().map(|&old| rule(old)) {
                let longer = products.iter().flat_map(|(head, a)| {
                    let joined = move |new| head.iter().copied().chain([new]).collect();
                    stencil.iter().map(move |(new, b)| (joined(*new), a * b))
                });
                products = longer.collect();
            }
            let named = |(at, weight)| (Forcing::Emergent { index: *index, at }, weight);
            products.into_iter().map(named).collect()
        }
    }
}
