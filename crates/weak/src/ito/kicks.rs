//! The terms that are linear in one white noise, and their effect on each other.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use slowfold_model::{Amplitudes, Coefficient, Equation, Forcing, Model, Origin, Term, TermView};
use slowfold_noise::Offset;
use slowfold_problem::{NoiseKind, Side};
use slowfold_series::{Budget, Degree, Exact, Monomial, Total};

use crate::error::WeakError;
use crate::order::effect;
use crate::unit::{Weight, with_root};

/// A sum of products of doubles is rounding error if it is this small beside its parts.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// An element, by its distance from an end. None is one far from both.
pub(super) type Element = Option<(Side, usize)>;

/// A white noise of the equation or a consolidated one, in whichever element.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum White {
    Own { name: u16, mode: u16 },
    New(usize),
}

/// One equation's linear terms, by their noise and its element, and then by degree.
type ByNoise = BTreeMap<(White, Offset), BTreeMap<Degree, Vec<Term>>>;

/// The linear terms of a model in independent noises.
pub(super) struct Kicks<'a> {
    model: &'a Model,
    /// Each holds one entry for each equation.
    inner: Vec<ByNoise>,
    left: Vec<Vec<ByNoise>>,
    right: Vec<Vec<ByNoise>>,
}

/// One part of a term's derivative in a slow variable.
struct Slope {
    /// The variable's equation and element.
    equation: usize,
    shift: Offset,
    powers: Monomial,
    amplitudes: Amplitudes,
    coefficient: Coefficient,
}

/// Exact and approximate products, summed apart.
#[derive(Default)]
struct Tally {
    exact: Total,
    approximate: f64,
    size: f64,
}

fn white(model: &Model, term: &TermView) -> Option<(White, Offset)> {
    match term.forcing {
        Forcing::Noise(noise) => {
            let source = noise.sources().next().filter(|_| noise.degree() == 1)?;
            Some((White::Own { name: source.name, mode: source.mode }, source.at.offset()))
        }
        Forcing::Emergent { index, at } => {
            let offset = at.first().map_or(Offset(0), |place| place.offset());
            (model.emergent[*index].origin == Origin::Linear)
                .then_some((White::New(*index), offset))
        }
    }
}

impl<'a> Kicks<'a> {
    pub fn new(model: &'a Model, budget: &Budget) -> Result<Self, WeakError> {
        let sort = |equation: &Equation| {
            let mut sorted = ByNoise::new();
            for term in equation.terms.views() {
                budget.check()?;
                let Some(noise) = white(model, &term) else { continue };
                let degree = model.setting.degree(&term, true);
                sorted.entry(noise).or_default().entry(degree).or_default().push(term.to_term());
            }
            Ok(sorted)
        };
        let all = |equations: &[Equation]| {
            equations.iter().map(sort).collect::<Result<Vec<_>, WeakError>>()
        };
        let near = |side| {
            let edges = model.edges.iter().flat_map(|edges| edges.at(side));
            edges.map(|edge| all(&edge.evolution)).collect::<Result<Vec<_>, _>>()
        };
        Ok(Self {
            model,
            inner: all(&model.evolution)?,
            left: near(Side::Left)?,
            right: near(Side::Right)?,
        })
    }

    /// How far away the furthest amplitude in an inner element's linear terms is.
    pub fn reach(&self) -> usize {
        let terms =
            self.inner.iter().flat_map(ByNoise::values).flat_map(BTreeMap::values).flatten();
        let offsets = terms.flat_map(|term| &term.amplitudes).map(|own| own.place().offset());
        offsets.map(|offset| offset.0.unsigned_abs().into()).max().unwrap_or(0)
    }

    /// The equations of the element `shift` along from one.
    fn at(&self, element: Element, shift: Offset) -> Result<&[ByNoise], WeakError> {
        let (edges, distance) = match element {
            None => return Ok(&self.inner),
            Some((Side::Left, own)) => (&self.left, own.checked_add_signed(shift.0.into())),
            Some((Side::Right, own)) => (&self.right, own.checked_add_signed((-shift).0.into())),
        };
        let distance = distance.ok_or(WeakError::Malformed("a term reaches past the end"))?;
        Ok(edges.get(distance).unwrap_or(&self.inner))
    }

    /// `½ Σ b_{V,W} ∂b_{U,W}/∂V` over the slow variables V and the noises W, for one equation U.
    pub fn correction(
        &self,
        element: Element,
        equation: usize,
        budget: &Budget,
    ) -> Result<Vec<Term>, WeakError> {
        let setting = &self.model.setting;
        let alternates = setting.noise == NoiseKind::Alternating;
        let mut sums: HashMap<(Monomial, Monomial, Amplitudes), Tally> = HashMap::new();
        for (&(white, at), by_degree) in &self.at(element, Offset(0))?[equation] {
            let variance = Weight::new(&match white {
                White::Own { mode, .. } => setting.variance(mode),
                White::New(_) => Exact::ONE,
            });
            let terms =
                by_degree.iter().flat_map(|(degree, all)| all.iter().map(move |own| (degree, own)));
            for (degree, term) in terms {
                for slope in self.slopes(term) {
                    // The same noise, as the other element names it.
                    let (seen_at, sign) = match alternates {
                        true => (Offset(0), if slope.shift.0 % 2 == 0 { 1 } else { -1 }),
                        false => (at - slope.shift, 1),
                    };
                    let front =
                        slope.coefficient.times(&(&variance.number * Exact::ratio(sign, 2)));
                    let powers = slope.powers.times(&variance.symbols);
                    let partners =
                        self.at(element, slope.shift)?[slope.equation].get(&(white, seen_at));
                    let is_kept = |other: &Degree| {
                        setting.order.keeps(&effect(&setting.order, degree, other))
                    };
                    for partner in partners
                        .into_iter()
                        .flatten()
                        .filter(|own| is_kept(own.0))
                        .flat_map(|own| own.1)
                    {
                        budget.check()?;
                        let mut product = slope.amplitudes.clone();
                        product
                            .extend(partner.amplitudes.iter().map(|own| own.shifted(slope.shift)));
                        product.sort_unstable();
                        let (powers, root) =
                            with_root(&powers.times(&partner.powers), &term.root, &partner.root);
                        sums.entry((powers, root, product))
                            .or_default()
                            .add(&front, &partner.coefficient);
                    }
                }
            }
        }
        let terms = sums.into_iter().flat_map(|((powers, root, amplitudes), tally)| {
            tally.coefficients().map(move |coefficient| Term {
                powers: powers.clone(),
                root: root.clone(),
                amplitudes: amplitudes.clone(),
                forcing: Forcing::none(),
                coefficient,
            })
        });
        // Two half powers can make a whole one that the order drops.
        Ok(terms.filter(|term| setting.keeps(&term.view(), true)).collect())
    }

    /// A term's derivatives in all the slow variables, in parts.
    fn slopes(&self, term: &Term) -> Vec<Slope> {
        let Term { powers, amplitudes, coefficient, .. } = term;
        if self.model.setting.layout.has_elements() {
            let without = |position| {
                let mut amplitudes = amplitudes.clone();
                let taken = amplitudes.remove(position);
                let (equation, shift) = (taken.field().index(), taken.place().offset());
                Slope {
                    equation,
                    shift,
                    powers: powers.clone(),
                    amplitudes,
                    coefficient: coefficient.clone(),
                }
            };
            return (0..amplitudes.len()).map(without).collect();
        }
        let mut slopes = Vec::new();
        for (equation, Equation { variable, .. }) in self.model.evolution.iter().enumerate() {
            let mut push = |powers, coefficient| {
                slopes.push(Slope {
                    equation,
                    shift: Offset(0),
                    powers,
                    amplitudes: Amplitudes::new(),
                    coefficient,
                });
            };
            let exponent = i64::from(powers.exponent(variable));
            if exponent != 0 {
                let lowered = powers.times(&Monomial::new([(variable.as_str(), -1)]));
                push(lowered, coefficient.times(&exponent.into()));
            }
            if let Some(exact) =
                coefficient.as_exact().filter(|own| own.names().contains(&**variable))
            {
                push(powers.clone(), Coefficient::Exact(exact.derivative(variable)));
            }
        }
        slopes
    }
}

impl Tally {
    fn add(&mut self, a: &Coefficient, b: &Coefficient) {
        if let (Some(a), Some(b)) = (a.as_exact(), b.as_exact()) {
            self.exact.add_product(a, b);
        } else {
            let product = a.to_f64() * b.to_f64();
            self.approximate += product;
            self.size += product.abs();
        }
    }

    fn coefficients(self) -> impl Iterator<Item = Coefficient> {
        let is_dust = self.approximate.abs() <= ROUNDING * self.size && self.size.is_finite();
        let approximate = (!is_dust).then_some(Coefficient::Approximate(self.approximate));
        [Coefficient::Exact(self.exact.finish())].into_iter().chain(approximate)
    }
}
