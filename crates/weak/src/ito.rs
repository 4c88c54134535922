//! The Itô form of a Stratonovich model.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use slowfold_model::{
    Calculus, Coefficient, Forcing, Model, ModelKind, Offsets, Origin, Setting, Term, collect_terms,
};
use slowfold_noise::Noise;
use slowfold_series::{Degree, Exact, Monomial, Rational, ratio};
use slowfold_subgrid::{Layout, NoiseKind};

use crate::WeakError;
use crate::fine::with_independent_noises;
use crate::mean::{is_noise_free, mean_sum};
use crate::order::check_model;
use crate::unit::variance;

/// A sum of products of doubles is rounding error if it is this small beside its parts.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The same model in the Itô sense, with the correction cut off at the model's order.
///
/// The correction is exact, unless the model's linear noises were consolidated to floating point.
/// To avoid that, consolidate the Itô form of the strong model.
pub fn to_ito(model: &Model) -> Result<Model, WeakError> {
    let setting = &model.setting;
    let mut ito = model.clone();
    ito.setting.calculus = Calculus::Ito;
    if setting.calculus == Calculus::Ito || setting.noises.is_empty() {
        return Ok(ito);
    }
    if setting.kind == ModelKind::Drift {
        return Err(WeakError::ItoOfDrift);
    }
    if let Some(powers) = &setting.only {
        return Err(WeakError::ItoOfOneOrder(powers.clone()));
    }
    if let Some((name, _)) = setting.values.iter().find(|(name, _)| setting.order.is_small(name)) {
        return Err(WeakError::ItoWithValue(name.clone()));
    }
    // After this check the order drops whatever a product of two noises does to the amplitudes.
    check_model(model)?;
    let independent = with_independent_noises(model)?;
    let linear = Linear::new(&independent);
    for (index, equation) in ito.evolution.iter_mut().enumerate() {
        let terms = &independent.evolution[index].terms;
        let drift = mean_sum(&independent.setting, terms)?;
        let noisy = equation.terms.drain(..).filter(|term| !is_noise_free(term));
        equation.terms = collect_terms(noisy.chain(drift).chain(linear.correction(index)));
    }
    let overflows =
        |term: &Term| matches!(term.coefficient, Coefficient::Approximate(v) if !v.is_finite());
    if ito.all_terms().any(overflows) { Err(WeakError::OutOfRange) } else { Ok(ito) }
}

/// A white noise of the equation or a consolidated one, in whichever element.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum White {
    Own { name: u16, mode: u16 },
    New(usize),
}

/// A term that is linear in one white noise.
struct Kick<'a> {
    term: &'a Term,
    degree: Degree,
    white: White,
    at: i16,
}

/// The linear terms of a model in independent noises.
struct Linear<'a> {
    model: &'a Model,
    /// By equation.
    kicks: Vec<Vec<Kick<'a>>>,
}

/// The slow variable that a derivative is taken in: its equation, and its element.
type Variable = (usize, i16);

/// Exact and approximate products, summed apart.
#[derive(Default)]
struct Sum {
    exact: Exact,
    approximate: f64,
    size: f64,
}

impl<'a> Linear<'a> {
    fn new(model: &'a Model) -> Self {
        let kick = |term: &'a Term| {
            let (white, at) = match &term.forcing {
                Forcing::Noise(noise) => {
                    let source = noise.sources().next().filter(|_| noise.degree() == 1)?;
                    (White::Own { name: source.name, mode: source.mode }, source.at)
                }
                Forcing::Emergent { index, at } => {
                    let linear = model.emergent[*index].origin == Origin::Linear;
                    linear.then(|| (White::New(*index), at.first().copied().unwrap_or(0)))?
                }
            };
            Some(Kick { term, degree: model.setting.order.degree(term.powers.iter()), white, at })
        };
        let kicks = model.evolution.iter().map(|e| e.terms.iter().filter_map(kick).collect());
        Self { model, kicks: kicks.collect() }
    }

    /// `½ Σ b_{V,W} ∂b_{U,W}/∂V` over the slow variables V and the noises W, for one equation U.
    fn correction(&self, equation: usize) -> impl Iterator<Item = Term> + use<> {
        let setting = &self.model.setting;
        let alternates = setting.noise == NoiseKind::Alternating;
        let mut driven: HashMap<_, BTreeMap<&Degree, Vec<&Term>>> = HashMap::new();
        for (index, kicks) in self.kicks.iter().enumerate() {
            for Kick { term, degree, white, at } in kicks {
                let by_degree = driven.entry((index, *white, *at)).or_default();
                by_degree.entry(degree).or_default().push(term);
            }
        }

        let mut sums: HashMap<(Monomial, Offsets), Sum> = HashMap::new();
        for Kick { term, degree, white, at } in &self.kicks[equation] {
            for ((other, shift), count, powers, amplitudes) in self.derivatives(term) {
                // The same noise, as element j + shift names it.
                let (seen_at, flips) =
                    if alternates { (0, shift % 2 != 0) } else { (at - shift, false) };
                let mut weight = ratio(if flips { -count } else { count }, 2);
                let powers = with_variance(setting, *white, &mut weight, powers).times(&term.root);
                let partners = driven.get(&(other, *white, seen_at)).into_iter().flatten();
                let kept = partners.filter(|(own, _)| setting.order.keeps(&degree.plus(own)));
                for partner in kept.flat_map(|(_, terms)| terms) {
                    let mut product = amplitudes.clone();
                    product.extend(partner.amplitudes.iter().map(|offset| offset + shift));
                    product.sort_unstable();
                    let sum = sums.entry((powers.times(&partner.powers), product)).or_default();
                    sum.add(&weight, &term.coefficient, &partner.coefficient);
                }
            }
        }
        sums.into_iter().flat_map(|((powers, amplitudes), sum)| {
            sum.coefficients().map(move |coefficient| Term {
                powers: powers.clone(),
                root: Monomial::one(),
                amplitudes: amplitudes.clone(),
                forcing: Forcing::Noise(Noise::one()),
                coefficient,
            })
        })
    }

    /// For each slow variable in a term: its exponent, and the term's other powers and amplitudes.
    fn derivatives(&self, term: &Term) -> Vec<(Variable, i64, Monomial, Offsets)> {
        if matches!(self.model.setting.layout, Layout::Finite { .. }) {
            let names = self.model.evolution.iter().map(|equation| equation.variable.as_str());
            let present = names.enumerate().filter(|(_, name)| term.powers.exponent(name) != 0);
            let lowered = |(index, name)| {
                let rest = term.powers.times(&Monomial::new([(name, -1)]));
                ((index, 0), term.powers.exponent(name).into(), rest, Offsets::new())
            };
            return present.map(lowered).collect();
        }
        let without = |position| {
            let mut rest = term.amplitudes.clone();
            ((0, rest.remove(position)), 1, term.powers.clone(), rest)
        };
        (0..term.amplitudes.len()).map(without).collect()
    }
}

/// Multiplies a weight and some powers by the variance of a noise.
fn with_variance(
    setting: &Setting,
    white: White,
    weight: &mut Rational,
    powers: Monomial,
) -> Monomial {
    let White::Own { mode, .. } = white else { return powers };
    let variance = variance(setting, mode);
    *weight *= variance.rational;
    powers.times(&variance.symbols)
}

impl Sum {
    fn add(&mut self, weight: &Rational, a: &Coefficient, b: &Coefficient) {
        if let (Some(a), Some(b)) = (a.as_exact(), b.as_exact()) {
            self.exact += &(&a.scaled(weight, 0) * b);
        } else {
            let product = slowfold_series::to_f64(weight) * a.to_f64() * b.to_f64();
            self.approximate += product;
            self.size += product.abs();
        }
    }

    fn coefficients(self) -> impl Iterator<Item = Coefficient> {
        let dust = self.approximate.abs() <= ROUNDING * self.size && self.size.is_finite();
        let approximate = (!dust).then_some(Coefficient::Approximate(self.approximate));
        [Coefficient::Exact(self.exact)].into_iter().chain(approximate)
    }
}
