//! Writes a sum one order at a time, so that no more than one is ever expanded.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;
use slowfold_model::{Forcing, Origin, Shape, Term, TermView, Terms};
use slowfold_problem::SPACING;
use slowfold_series::{AMPLITUDE, Budget, Stopped};

use crate::breaker::{Batches, Breaker};
use crate::error::Written;
use crate::grouping::Grouping;
use crate::items::{Collector, Item, SMALL_TASK, Spellings};
use crate::layout::PrintedTerm;
use crate::notation::{Form, Notation};
use crate::piece::Piece;
use crate::script::Sign;

/// Equations that are set together.
pub struct Section<'a> {
    /// A sentence that leads into them.
    pub caption: Option<String>,
    pub equations: Equations<'a>,
}

/// Left-hand sides, each with the sum that it equals.
pub type Equations<'a> = Vec<(Piece, RightSide<'a>)>;

pub enum RightSide<'a> {
    Series(Expansion<'a>),
    Formula(Vec<PrintedTerm>),
}

impl RightSide<'_> {
    /// Writes the lines, with dots in place of all but the first `most_terms` of a series.
    pub fn write(&self, mut breaker: Breaker, most_terms: usize, budget: &Budget) -> Written {
        budget.check()?;
        match self {
            Self::Series(series) => series.write(&mut breaker, most_terms, budget)?,
            Self::Formula(terms) => terms.iter().try_for_each(|term| breaker.add(term, None))?,
        }
        breaker.finish()
    }
}

/// Sums in shift form, each times its shape, and then an error term.
pub struct Expansion<'a> {
    pub notation: Notation<'a>,
    pub parts: Vec<(Shape, Terms)>,
    /// If there is none, the terms are one order alone, and stand between dots.
    pub error: Option<Piece>,
}

/// Where a term is printed. Sorted by these fields in turn.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// The power of σ and the degree in the noise. Each such tier begins a line.
    tier: (i64, usize),
    /// The degree in the slow variables, if the order counts it.
    amplitude: i64,
    /// Twice the exponents of the small parameters, or that of `h` in an equivalent PDE.
    order: Vec<i64>,
}

/// A part, and the stretch of one of its runs that holds all the terms of one rank.
type Member = (usize, Range<usize>);

impl Expansion<'_> {
    /// Writes the sum, with dots in place of all after the first `most_terms`.
    pub fn write(&self, breaker: &mut Breaker, most_terms: usize, budget: &Budget) -> Written {
        let script = self.notation.script;
        let dots = || PrintedTerm::of(script, script.sign(Sign::Dots));
        if self.error.is_none() {
            breaker.add(&dots(), None)?;
        }
        let (mut last_tier, mut after_bracket, mut room) = (None, false, most_terms);
        let mut is_cut = false;
        for (rank, members) in self.orders(budget)? {
            is_cut = room == 0;
            if is_cut {
                break;
            }
            let notation = self.notation_for(&members);
            let (mut items, spellings) = self.items(&notation, &rank, &members, budget)?;
            is_cut = items.len() > room;
            items.truncate(room);
            room -= items.len();
            let grouping = Grouping { notation: &notation, spellings: &spellings, budget };
            let shared = rank.order.iter().any(|&exponent| exponent != 0);
            grouping.write(
                &mut items,
                shared,
                &mut |mut product: PrintedTerm, more: Option<Batches>| {
                    let before = last_tier.replace(rank.tier);
                    let is_fresh = after_bracket || before != last_tier;
                    after_bracket = product.has_bracket();
                    product.starts_line = before.is_some() && (is_fresh || after_bracket);
                    breaker.add(&product, more)
                },
            )?;
        }
        if self.error.is_none() && last_tier.is_none() {
            breaker.add(&PrintedTerm::of(script, script.plain("0")), None)?;
        }
        let mut last = self
            .error
            .clone()
            .filter(|_| !is_cut)
            .map_or_else(dots, |own| PrintedTerm::of(script, own));
        last.starts_line = after_bracket;
        breaker.add(&last, None)
    }

    fn orders(&self, budget: &Budget) -> Result<BTreeMap<Rank, Vec<Member>>, Stopped> {
        let mut orders: BTreeMap<Rank, Vec<Member>> = BTreeMap::new();
        for (part, (_, terms)) in self.parts.iter().enumerate() {
            for run in terms.runs() {
                budget.check()?;
                let rank = self.rank(terms.view(run.start));
                let mut by_degree: BTreeMap<usize, Range<usize>> = BTreeMap::new();
                for alike in terms.alike(run) {
                    let degree = self.degree(terms.view(alike.start).forcing);
                    by_degree.entry(degree).or_insert(alike.clone()).end = alike.end;
                }
                for (degree, stretch) in by_degree {
                    let rank = Rank { tier: (rank.tier.0, degree), ..rank.clone() };
                    orders.entry(rank).or_default().push((part, stretch));
                }
            }
        }
        Ok(orders)
    }

    /// The rank of a term, but for its degree in the noise.
    fn rank(&self, TermView { powers, root, .. }: TermView) -> Rank {
        let (notation, order) = (&self.notation, &self.notation.setting().order);
        let halves =
            |name: &str| 2 * i64::from(powers.exponent(name)) + i64::from(root.exponent(name));
        if notation.form == Form::Derivatives {
            return Rank { tier: (0, 0), amplitude: 0, order: vec![halves(SPACING)] };
        }
        let slow =
            powers.iter().filter(|own| order.counts_amplitudes() && notation.names.is_slow(own.0));
        let small = order.names().iter().filter(|&name| name != AMPLITUDE);
        Rank {
            tier: (if order.is_small("sigma") { halves("sigma") } else { 0 }, 0),
            amplitude: slow.map(|own| i64::from(own.1)).sum(),
            order: small.map(|name| halves(name)).collect(),
        }
    }

    /// The degree in the equation's noises.
    fn degree(&self, forcing: &Forcing) -> usize {
        match forcing {
            Forcing::Noise(noise) => noise.degree(),
            Forcing::Emergent { index, .. } => {
                1 + usize::from(self.notation.model.emergent[*index].origin != Origin::Linear)
            }
        }
    }

    /// An order stays in shifts if it would be far longer in differences.
    fn notation_for(&self, members: &[Member]) -> Notation<'_> {
        let is_longer =
            |(part, stretch): &Member| self.parts[*part].1.prefers_shifts(stretch.clone());
        match self.notation.form {
            Form::Differences if members.iter().any(is_longer) => {
                self.notation.at(self.notation.site)
            }
            _ => self.notation.clone(),
        }
    }

    fn items(
        &self,
        notation: &Notation,
        rank: &Rank,
        members: &[Member],
        budget: &Budget,
    ) -> Result<(Vec<Item>, Spellings), Stopped> {
        let mut collector = Collector::new(notation);
        for (part, stretch) in members {
            let (shape, terms) = &self.parts[*part];
            let mut terms = match notation.form {
                Form::Differences => terms.differences(stretch.clone(), budget)?.into_vec(),
                _ => {
                    budget.admit(stretch.len() * size_of::<Term>())?;
                    let each = stretch.clone().into_par_iter().with_min_len(SMALL_TASK);
                    each.map(|at| budget.check().map(|()| terms.view(at).to_term()))
                        .collect::<Result<_, _>>()?
                }
            };
            terms.retain(|term| self.degree(&term.forcing) == rank.tier.1);
            collector.add(*shape, terms, budget)?;
        }
        Ok(collector.finish())
    }
}
