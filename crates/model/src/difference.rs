//! Sums of terms written with centred differences in place of shifts.
//!
//! A difference acts on its own factor alone, and on the element's index: for a fine lattice noise
//! that is the `j` of `φ[2j + r]`. Exact coefficients are rewritten exactly. A sum of approximate
//! ones is dropped if it is no larger than their rounding errors.

mod numerators;
mod stages;
mod stencil;
mod whole;

use std::cell::Cell;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;
use rayon::prelude::*;
use slowfold_noise::Place;
use slowfold_series::{Budget, Integer, Stopped};

use self::numerators::{Columns, Sums};
use self::stages::Stages;
use self::stencil::Rule;
use self::whole::Whole;
use crate::amplitude::{Amplitude, Amplitudes};

use crate::term::{Forcing, Places, Term};
use crate::terms::Terms;

/// A run stays in shifts if one term has more differences than this, and than the next many for
/// each term of the run. Too little can then cancel.
const FEW_TERMS: f64 = 1000.0;
const MOST_GROWTH: f64 = 20.0;
/// No run is rewritten if one term has more differences than this.
const TOO_MANY_TERMS: f64 = 1e8;
/// Fewer terms than this are not worth handing to another thread.
const SMALL_RUN: usize = 1024;

impl Terms {
    /// Whether one of the [runs](Terms::runs) would be far longer in differences, as a high power
    /// of a neighbour is. This costs little, and rewrites nothing.
    pub fn prefers_shifts(&self, run: Range<usize>) -> bool {
        self.swells(run.clone(), FEW_TERMS.max(MOST_GROWTH * run.len() as f64))
    }

    /// Whether some term of a run may have more than so many differences.
    fn swells(&self, run: Range<usize>, most: f64) -> bool {
        run.into_par_iter().with_min_len(SMALL_RUN).map(|at| self.view(at)).any(|term| {
            let of_noise = |place| 1.0 + span(place);
            let noises: f64 = match term.forcing {
                Forcing::Noise(noise) => noise.sources().map(|own| of_noise(own.at)).product(),
                Forcing::Emergent { at, .. } => at.iter().copied().map(of_noise).product(),
            };
            noises * expansions(term.amplitudes) > most
        })
    }

    /// One of the [runs](Terms::runs), with a [`Place::Difference`] for every shift.
    pub fn differences(&self, run: Range<usize>, budget: &Budget) -> Result<Self, Stopped> {
        self.rewrite(run, Rule::ToDifferences, budget).map(Self::sorted)
    }

    /// The whole sum in differences.
    pub fn in_differences(&self, budget: &Budget) -> Result<Self, Stopped> {
        self.rewrite_all(Rule::ToDifferences, budget)
    }

    /// A sum in differences, back in shifts.
    pub fn in_shifts(&self, budget: &Budget) -> Result<Self, Stopped> {
        self.rewrite_all(Rule::ToShifts, budget)
    }

    fn rewrite_all(&self, rule: Rule, budget: &Budget) -> Result<Self, Stopped> {
        let mut all = Vec::new();
        for run in self.runs() {
            all.append(&mut self.rewrite(run, rule, budget)?);
        }
        Ok(Self::sorted(all))
    }

    /// Only forcings that differ in nothing but their places can merge, so each such class is
    /// rewritten on its own, in integers over shared denominators.
    fn rewrite(
        &self,
        run: Range<usize>,
        rule: Rule,
        budget: &Budget,
    ) -> Result<Vec<Term>, Stopped> {
        let most = TOO_MANY_TERMS.max(MOST_GROWTH * run.len() as f64);
        if rule == Rule::ToDifferences && self.swells(run.clone(), most) {
            return Err(Stopped::Swell);
        }
        let stages = Stages::new(run.clone().map(|at| self.view(at).amplitudes), rule, budget)?;
        let mut classes: HashMap<Forcing, Vec<Range<usize>>> = HashMap::new();
        for alike in self.alike(run.clone()) {
            let centred = self.view(alike.start).forcing.with_places(&|_| Place::HERE);
            classes.entry(centred).or_default().push(alike);
        }
        let classes = Vec::from_iter(classes.into_values());
        let rewriting = Rewriting { terms: self, start: run.start, stages, rule, budget };
        let parts = classes.par_iter().map(|class| rewriting.class(class));
        let mut parts: Vec<Vec<Term>> =
            parts.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
        parts.par_sort_unstable_by(|a, b| a[0].forcing.cmp(&b[0].forcing));
        let mut all = Vec::with_capacity(parts.iter().map(Vec::len).sum());
        parts.into_iter().for_each(|mut part| all.append(&mut part));
        Ok(all)
    }
}

/// How many differences beside the plain value a shift is a sum of.
fn span(place: Place) -> f64 {
    match place {
        Place::Shift(offset) => 2.0 * f64::from(offset.0.unsigned_abs()),
        _ => 0.0,
    }
}

/// A bound on how many products of differences some amplitudes are a sum of.
fn expansions(amplitudes: &[Amplitude]) -> f64 {
    let products = |factors: usize, span: f64| -> f64 {
        (1..=factors).map(|count| 1.0 + span / count as f64).product()
    };
    let of_field = |own: &[Amplitude]| {
        let spans = own.iter().map(|factor| span(factor.place())).filter(|&span| span > 0.0);
        let together = products(spans.clone().count(), spans.fold(0.0, f64::max));
        let powers = own.chunk_by(|a, b| a == b);
        together.min(powers.map(|power| products(power.len(), span(power[0].place()))).product())
    };
    amplitudes.chunk_by(|a, b| a.field() == b.field()).map(of_field).product()
}

/// What the classes of one run share.
struct Rewriting<'a> {
    terms: &'a Terms,
    /// Where the run starts.
    start: usize,
    stages: Stages,
    rule: Rule,
    budget: &'a Budget,
}

impl Rewriting<'_> {
    /// The sorted terms of each forcing that a class becomes.
    fn class(&self, class: &[Range<usize>]) -> Result<Vec<Vec<Term>>, Stopped> {
        let Self { terms, stages, budget, .. } = self;
        let all = class.iter().cloned().flatten();
        let first = terms.view(class[0].start);
        let is_plain = |place| !self.rule.changes(self.rule.renamed(place));
        if stages.steps.is_empty()
            && class.len() == 1
            && first.forcing.places().into_iter().all(is_plain)
        {
            let forcing = first.forcing.with_places(&|place| self.rule.renamed(place));
            let renamed = |at: usize| Term {
                amplitudes: stages.ends[stages.starts[at - self.start]].clone(),
                forcing: forcing.clone(),
                ..terms.view(at).to_term()
            };
            return Ok(vec![all.map(renamed).collect()]);
        }
        let (columns, numerators) = Columns::of(&Vec::from_iter(all.map(|at| terms.view(at))));
        let mut numerators = numerators.chunks(columns.width());

        let mut forcings = IndexSet::<Forcing, DefaultHashBuilder>::default();
        let mut totals = Sums::new(&columns);
        let (mut sums, mut next) = (Sums::new(&columns), Sums::new(&columns));
        for alike in class {
            sums.clear();
            for (at, own) in alike.clone().zip(&mut numerators) {
                sums.add(stages.starts[at - self.start], own, &Whole::ONE);
            }
            for transitions in &stages.steps {
                next.clear();
                for (state, sum) in sums.nonzero() {
                    budget.check()?;
                    transitions[state]
                        .iter()
                        .for_each(|(target, weight)| next.add(*target, sum, weight));
                }
                std::mem::swap(&mut sums, &mut next);
            }
            for (forcing, weight) in self.forcings(terms.view(alike.start).forcing)? {
                budget.check()?;
                let forcing = forcings.insert_full(forcing).0;
                sums.nonzero().for_each(|(state, sum)| totals.add((forcing, state), sum, &weight));
            }
        }

        let halvings = stages.steps.len() + first.forcing.places().len();
        let mut totals = Vec::from_iter(totals.nonzero());
        totals.sort_unstable_by_key(|&((forcing, state), _)| (forcing, &stages.ends[state]));
        let mut parts = Vec::new();
        for alike in totals.chunk_by(|a, b| a.0.0 == b.0.0) {
            let mut part = Vec::with_capacity(alike.len());
            for &((forcing, state), sum) in alike {
                budget.check()?;
                part.extend(columns.coefficient(sum, halvings)?.map(|coefficient| Term {
                    powers: first.powers.clone(),
                    root: first.root.clone(),
                    amplitudes: Amplitudes::from_slice(&stages.ends[state]),
                    forcing: forcings[forcing].clone(),
                    coefficient,
                }));
            }
            parts.extend((!part.is_empty()).then_some(part));
        }
        Ok(parts)
    }

    /// A forcing in the other form, doubled once for each of its places.
    fn forcings(&self, forcing: &Forcing) -> Result<Vec<(Forcing, Whole)>, Stopped> {
        let stencils: Vec<_> =
            forcing.places().into_iter().map(|own| self.rule.stencil(own)).collect();
        let count = stencils.iter().fold(1_usize, |count, own| count.saturating_mul(own.len()));
        self.budget.admit(count.saturating_mul(size_of::<Term>()))?;
        // Equal factors can give one product twice, which the sums then add.
        let mut products = vec![(Places::new(), Integer::ONE)];
        for stencil in stencils {
            self.budget.check()?;
            let longer = products.iter().flat_map(|(head, a)| {
                let joined = move |new| head.iter().copied().chain([new]).collect();
                stencil.iter().map(move |(new, b)| (joined(*new), a * b))
            });
            products = longer.collect();
        }
        let moved = |(places, weight): (Places, Integer)| {
            let next = Cell::new(0);
            (forcing.with_places(&|_| places[next.replace(next.get() + 1)]), weight.into())
        };
        Ok(products.into_iter().map(moved).collect())
    }
}
