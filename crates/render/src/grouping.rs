//! Gathers the terms of one order into nested products, with common factors in front.

use rayon::prelude::*;
use slowfold_series::{Budget, Stopped};

use crate::breaker::Batches;
use crate::error::Written;
use crate::items::{Item, Level, SMALL_TASK, Spellings};
use crate::layout::{PrintedFactor, PrintedTerm, is_tallest};
use crate::notation::{Notation, Site};
use crate::scalar::{Pulling, Scalar, pull_common_factor};

/// About so many terms are set at a time.
const BATCH: usize = 4096;

pub struct Grouping<'a> {
    pub notation: &'a Notation<'a>,
    pub spellings: &'a Spellings,
    pub budget: &'a Budget,
}

/// What stands around the bracket of some terms that share a factor.
struct Frame {
    negative: bool,
    before: Vec<PrintedFactor>,
    after: Vec<PrintedFactor>,
}

impl Grouping<'_> {
    /// Hands over the products of a whole order. One with a long bracket comes with the rest of
    /// that bracket, still to be set. The items are known to share a factor if `shared`.
    pub fn write(
        &self,
        items: &mut [Item],
        shared: bool,
        emit: &mut dyn FnMut(PrintedTerm, Option<Batches>) -> Written,
    ) -> Written {
        if items.len() <= 1 {
            let only = items.iter().map(|only| self.single(only, &Level::ALL, false));
            return only.into_iter().try_for_each(|product| emit(product, None));
        }
        let (frame, rest) = self.frame(items, &Level::ALL, shared, false);
        let (mut left, inner) = (items, frame.is_some());
        let mut batches = std::iter::from_fn(|| {
            let is_end =
                |&end: &usize| rest.first().is_none_or(|own| !own.same(&left[end - 1], &left[end]));
            let end = (BATCH..left.len()).find(is_end).unwrap_or(left.len());
            let batch = left.split_off_mut(..end).filter(|batch| !batch.is_empty())?;
            Some(self.groups(batch, rest, inner))
        });
        let Some(frame) = frame else {
            return batches
                .try_for_each(|batch| batch?.into_iter().try_for_each(|own| emit(own, None)));
        };
        let mut terms = Vec::new();
        while !is_tallest(&terms)
            && let Some(batch) = batches.next()
        {
            terms.extend(batch?);
        }
        emit(self.framed(frame, terms), Some(&mut batches))
    }

    /// The products of each run of items that agree in the first of these levels.
    fn groups(
        &self,
        items: &mut [Item],
        levels: &[Level],
        inner: bool,
    ) -> Result<Vec<PrintedTerm>, Stopped> {
        let is_large = items.len() > SMALL_TASK;
        let groups =
            items.chunk_by_mut(|a, b| levels.first().is_some_and(|level| level.same(a, b)));
        let mut terms = Vec::new();
        if is_large {
            let sums =
                Vec::from_iter(groups).into_par_iter().map(|own| self.gather(own, levels, inner));
            sums.collect::<Vec<_>>()
                .into_iter()
                .try_for_each(|sum| sum.map(|own| terms.extend(own)))?;
            return Ok(terms);
        }
        for group in groups {
            match group {
                [only] => terms.push(self.single(only, levels, inner)),
                _ => terms.extend(self.gather(group, levels, inner)?),
            }
        }
        Ok(terms)
    }

    /// Items that agree in all but these levels. They make one product if they share a factor,
    /// and else are left as several.
    fn gather(
        &self,
        items: &mut [Item],
        levels: &[Level],
        inner: bool,
    ) -> Result<Vec<PrintedTerm>, Stopped> {
        self.budget.check()?;
        if let [only] = items {
            return Ok(vec![self.single(only, levels, inner)]);
        }
        let (frame, rest) = self.frame(items, levels, false, inner);
        let terms = self.groups(items, rest, inner || frame.is_some())?;
        Ok(match frame {
            Some(frame) => vec![self.framed(frame, terms)],
            None => terms,
        })
    }

    /// Appends what some levels contribute to a product.
    fn push_levels(&self, factors: &mut Vec<PrintedFactor>, item: &Item, levels: &[Level]) {
        for (place, &level) in levels.iter().enumerate() {
            let own = self.spellings.get(level, item);
            let acted_on = level == Level::Tail && place > 0 && self.spellings.lead_acts(item);
            match factors.last_mut() {
                Some(PrintedFactor::Piece(operators)) if acted_on => {
                    *operators = self.notation.script.applied(std::mem::take(operators), &own[0]);
                }
                _ => factors.extend(own.iter().cloned().map(PrintedFactor::Piece)),
            }
        }
    }

    /// A scalar and then what some levels contribute.
    fn front(
        &self,
        scalar: &Scalar,
        item: &Item,
        levels: &[Level],
        inner: bool,
    ) -> (bool, Vec<PrintedFactor>) {
        let (state, levels) = match levels {
            [Level::State, rest @ ..] if self.notation.is_general => {
                (self.spellings.get(Level::State, item).first().cloned(), rest)
            }
            _ => (None, levels),
        };
        let (negative, mut factors) = self.notation.scalar(scalar, inner, state);
        self.push_levels(&mut factors, item, levels);
        (negative, factors)
    }

    fn single(&self, item: &Item, levels: &[Level], inner: bool) -> PrintedTerm {
        let (negative, factors) = self.front(&item.scalar, item, levels, inner);
        PrintedTerm::new(self.notation.script, negative, factors)
    }

    /// Takes out what several items share, if anything, and gives the levels that are left.
    fn frame<'l>(
        &self,
        items: &mut [Item],
        levels: &'l [Level],
        shared: bool,
        inner: bool,
    ) -> (Option<Frame>, &'l [Level]) {
        let agree = |level: &&Level| level.same(&items[0], &items[items.len() - 1]);
        let (common, mut rest) = levels.split_at(levels.iter().take_while(agree).count());
        if !shared && common.iter().all(|&level| self.spellings.get(level, &items[0]).is_empty()) {
            return (None, rest);
        }
        let Notation { digits, is_general, site, .. } = *self.notation;
        let (is_edge, assumptions) = (site != Site::Interior, &self.notation.setting().assumptions);
        let is_negative = |item: &Item| item.scalar.value.is_negative(assumptions);
        let sign = if rest.is_empty() && (is_general || is_edge) {
            // A polynomial begins with its lowest degree, and with a plus.
            items.sort_by_key(|item| {
                item.scalar.powers.iter().map(|own| i64::from(own.1)).sum::<i64>()
            });
            is_negative(&items[0])
        } else {
            items.iter().all(is_negative)
        };
        let pulling = Pulling {
            assumptions,
            sign,
            numbers: digits.is_none(),
            denominators: !is_general,
            divisors: is_edge,
        };
        let mut scalars: Vec<&mut Scalar> = items.iter_mut().map(|item| &mut item.scalar).collect();
        let pulled = pull_common_factor(&mut scalars, pulling);
        let random = [Level::Lead, Level::Tail];
        let shares_noise = |item| random.iter().all(|level| level.same(item, &items[0]));
        let (before, after) = match rest {
            // A sum of constants alone is a coefficient, and stands in front.
            [] => (&[][..], common),
            // A noise that all share, though their amplitudes differ, follows the bracket.
            [others @ .., Level::Lead, Level::Tail] if items.iter().all(shares_noise) => {
                rest = others;
                (common, &random[..])
            }
            _ => (common, &[][..]),
        };
        let (negative, before) = self.front(&pulled, &items[0], before, inner);
        let mut frame = Frame { negative, before, after: Vec::new() };
        self.push_levels(&mut frame.after, &items[0], after);
        (Some(frame), rest)
    }

    fn framed(&self, frame: Frame, terms: Vec<PrintedTerm>) -> PrintedTerm {
        let (script, mut factors) = (self.notation.script, frame.before);
        factors.push(self.notation.bracket(terms));
        factors.extend(frame.after);
        PrintedTerm::new(script, frame.negative, factors)
    }
}
