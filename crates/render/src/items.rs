//! The terms of one order, split into the factors that they may share.

use std::hash::Hash;

use hashbrown::HashMap;
use rayon::prelude::*;
use slowfold_model::{Amplitudes, Coefficient, Forcing, Places, Shape, Term};
use slowfold_noise::Noise;
use slowfold_series::{Budget, Exact, Monomial, Stopped};

use crate::notation::Notation;
use crate::piece::Piece;
use crate::scalar::{Scalar, TRUSTED_DIGITS, Value};

/// Fewer terms than this are not worth handing to another thread.
pub const SMALL_TASK: usize = 128;

/// The factors by which terms are gathered, outermost first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// The slow variables or amplitudes.
    State,
    Shape,
    /// The bare white noise, or the differences that act on a new noise.
    Lead,
    /// The other random factors.
    Tail,
}

impl Level {
    pub const ALL: [Self; 4] = [Self::State, Self::Shape, Self::Lead, Self::Tail];

    pub fn same(self, a: &Item, b: &Item) -> bool {
        a.key[self as usize] == b.key[self as usize]
    }
}

pub struct Item {
    /// The rank of its factor at each level.
    key: [u32; 4],
    /// What is left of the coefficient and the parameters.
    pub scalar: Scalar,
}

/// Each distinct factor of an order, set once.
pub struct Spellings {
    pieces: [Vec<Vec<Piece>>; 4],
    /// Whether each lead is differences, which act on the tail.
    acts: Vec<bool>,
}

impl Spellings {
    pub fn get(&self, level: Level, item: &Item) -> &[Piece] {
        &self.pieces[level as usize][item.key[level as usize] as usize]
    }

    pub fn lead_acts(&self, item: &Item) -> bool {
        self.acts[item.key[Level::Lead as usize] as usize]
    }
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Lead {
    White(Noise),
    Operators(Places),
}

/// Numbers keys as they are first met.
struct Census<K>(HashMap<K, u32>);

impl<K: Hash + Ord + Send + Sync> Census<K> {
    fn new() -> Self {
        Self(HashMap::new())
    }

    fn number(&mut self, key: K) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(key).or_insert(next)
    }

    /// The rank of each number, and the keys in order.
    fn sorted(self) -> (Vec<u32>, Vec<K>) {
        let mut all: Vec<(K, u32)> = self.0.into_iter().collect();
        all.par_sort_unstable();
        let mut ranks = vec![0; all.len()];
        all.iter().zip(0..).for_each(|(own, rank)| ranks[own.1 as usize] = rank);
        (ranks, all.into_iter().map(|own| own.0).collect())
    }
}

/// Collects the terms of one order.
pub struct Collector<'a> {
    notation: &'a Notation<'a>,
    /// The degree in the slow variables, and their product.
    states: Census<(i64, Monomial, Amplitudes)>,
    shapes: Census<Shape>,
    leads: Census<Lead>,
    tails: Census<Forcing>,
    items: Vec<Item>,
}

impl<'a> Collector<'a> {
    pub fn new(notation: &'a Notation<'a>) -> Self {
        Self {
            notation,
            states: Census::new(),
            shapes: Census::new(),
            leads: Census::new(),
            tails: Census::new(),
            items: Vec::new(),
        }
    }

    /// Adds some terms that share their powers, each times a shape.
    pub fn add(
        &mut self,
        shape: Shape,
        mut terms: Vec<Term>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let (notation, Some(whole)) = (self.notation, terms.first().map(|own| own.powers.clone()))
        else {
            return Ok(());
        };
        let size = |term: &Term| match term.coefficient {
            Coefficient::Approximate(value) => value.abs(),
            Coefficient::Exact(_) => 0.0,
        };
        let largest = terms.iter().map(size).fold(0.0, f64::max);
        let value = |term: &mut Term| {
            budget.check()?;
            let coefficient =
                std::mem::replace(&mut term.coefficient, Coefficient::Exact(Exact::ZERO));
            // A small double may be what is left when larger ones of its order cancel.
            let lost = match coefficient {
                Coefficient::Approximate(value) => (largest / value.abs()).log10() - 1.0,
                Coefficient::Exact(_) => 0.0,
            };
            Ok(Value::of(
                coefficient,
                notation.digits,
                TRUSTED_DIGITS.saturating_sub(lost as usize).max(1),
            ))
        };
        let values = terms.par_iter_mut().with_min_len(SMALL_TASK).map(value);
        let values: Vec<Value> = values.collect::<Result<_, Stopped>>()?;

        // The coefficients of a global model are functions of the slow variables.
        let is_state = |name: &str| {
            notation.names.is_slow(name) && !notation.is_global() && whole.exponent(name) > 0
        };
        let slow = whole.filter(is_state);
        let powers = whole.filter(|name| !is_state(name));
        let slow_degree: i64 = slow.iter().map(|(_, exponent)| i64::from(exponent)).sum();
        self.items.reserve(terms.len());
        let (shape, mut values) = (self.shapes.number(shape), values.into_iter());
        for run in terms.chunk_by(|a, b| a.forcing == b.forcing) {
            budget.check()?;
            let (lead, tail) = self.split(&run[0].forcing);
            let (lead, tail) = (self.leads.number(lead), self.tails.number(tail));
            for (term, value) in run.iter().zip(&mut values) {
                let degree = slow_degree + term.amplitudes.len() as i64;
                let state = self.states.number((
                    degree,
                    slow.clone(),
                    Amplitudes::from_slice(&term.amplitudes),
                ));
                let scalar = Scalar { value, powers: powers.clone(), root: term.root.clone() };
                self.items.push(Item { key: [state, shape, lead, tail], scalar });
            }
        }
        Ok(())
    }

    fn split(&self, forcing: &Forcing) -> (Lead, Forcing) {
        match forcing {
            Forcing::Noise(noise) => {
                let part = |bare| {
                    Noise::from_factors(noise.factors().filter(|f| f.chain().is_empty() == bare))
                };
                (Lead::White(part(true)), Forcing::Noise(part(false)))
            }
            Forcing::Emergent { at, .. } if at.iter().any(|&at| self.notation.is_index(at)) => {
                (Lead::Operators(Places::new()), forcing.clone())
            }
            Forcing::Emergent { index, at } => (
                Lead::Operators(at.clone()),
                Forcing::Emergent { index: *index, at: Places::new() },
            ),
        }
    }

    /// The items in the order in which they are printed, and how their factors are spelt.
    pub fn finish(self) -> (Vec<Item>, Spellings) {
        fn spelt<K: Sync>(
            keys: &[K],
            spell: impl Fn(&K) -> Vec<Piece> + Sync + Send,
        ) -> Vec<Vec<Piece>> {
            keys.par_iter().with_min_len(SMALL_TASK).map(spell).collect()
        }
        let Self { notation, mut items, .. } = self;
        let (states, shapes) = (self.states.sorted(), self.shapes.sorted());
        let (leads, tails) = (self.leads.sorted(), self.tails.sorted());
        for item in &mut items {
            let ranks = [&states.0, &shapes.0, &leads.0, &tails.0];
            item.key = std::array::from_fn(|level| ranks[level][item.key[level] as usize]);
        }
        items.par_sort_by_key(|item| item.key);
        if notation.survey.has_formulas || notation.is_general {
            items = collect_like_items(items, notation);
        }
        let pieces = [
            spelt(&states.1, |(_, slow, amplitudes)| {
                let slow = (!slow.is_one()).then(|| notation.monomial(slow));
                slow.into_iter().chain(notation.amplitudes(amplitudes)).collect()
            }),
            spelt(&shapes.1, |&shape| notation.shape(shape)),
            spelt(&leads.1, |lead| match lead {
                Lead::White(noise) => notation.noise(noise),
                Lead::Operators(at) => Vec::from_iter(notation.operators(at)),
            }),
            spelt(&tails.1, |tail| match tail {
                Forcing::Noise(noise) => notation.noise(noise),
                Forcing::Emergent { index, at } => vec![notation.emergent(*index, at)],
            }),
        ];
        let leads = leads.1.iter().zip(&pieces[Level::Lead as usize]);
        let acts = leads.map(|(lead, own)| matches!(lead, Lead::Operators(_)) && !own.is_empty());
        (items, Spellings { acts: acts.collect(), pieces })
    }
}

/// Adds up the items that differ only in constants, if one of them holds a formula or the model is
/// a general one about a point.
fn collect_like_items(mut items: Vec<Item>, notation: &Notation) -> Vec<Item> {
    let mut collected = Vec::with_capacity(items.len());
    for like in items.chunk_by_mut(|a, b| a.key == b.key && a.scalar.root == b.scalar.root) {
        let whole =
            |own: &Item| Some(own.scalar.value.to_exact()? * Exact::from(&own.scalar.powers));
        let is_formula = |own: &Item| matches!(own.scalar.value, Value::Formula(_));
        let is_local = notation.is_general && !notation.is_global();
        let is_wanted = like.len() > 1 && (is_local || like.iter().any(is_formula));
        let sum = is_wanted.then(|| like.iter().map(whole).sum::<Option<Exact>>()).flatten();
        let Item { key, scalar: Scalar { root, .. } } = &like[0];
        match sum.filter(Exact::is_defined) {
            Some(sum) if sum.is_zero() => {}
            Some(sum) => {
                let (powers, rest) = sum.split_monomial(|_| true);
                let value = Value::of(Coefficient::Exact(rest), notation.digits, TRUSTED_DIGITS);
                collected
                    .push(Item { key: *key, scalar: Scalar { value, powers, root: root.clone() } });
            }
            None => collected.extend(like.iter_mut().map(|own| {
                let value = std::mem::replace(&mut own.scalar.value, Value::Formula(Exact::ZERO));
                Item { key: own.key, scalar: Scalar { value, ..own.scalar.clone() } }
            })),
        }
    }
    collected
}
