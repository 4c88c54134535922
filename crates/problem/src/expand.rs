//! Taylor expansion of a problem's terms, in its small parameters and in departures from a base.

use std::collections::BTreeSet;

use slowfold_series::{AMPLITUDE, Budget, Exact, Monomial, Order, Series, Taylor, TaylorError};

use crate::base::reading;
use crate::collect::LikeTerms;
use crate::error::ProblemError;
use crate::kind::Kind;
use crate::names::{Vocabulary, function_text};
use crate::orders::{widened, with_spare_amplitude};
use crate::problem::{Probe, Problem, Summand};
use crate::values::{all_generators, is_real};

/// Before a probe's name, this names its departure. No user can type it.
const DEPARTURE: char = '~';

/// A problem, and the values that its variables depart from.
pub(crate) struct Departures<'a> {
    problem: &'a Problem,
    names: Vocabulary<'a>,
    base: &'a [Exact],
    budget: &'a Budget,
}

impl<'a> Departures<'a> {
    pub fn new(problem: &'a Problem, base: &'a [Exact], budget: &'a Budget) -> Self {
        Self { problem, names: Vocabulary::new(problem), base, budget }
    }

    /// Whether departures are small: as amplitudes are, or as what drives them off a manifold is.
    fn bounds_departures(&self) -> bool {
        let reduction = self.problem.kind.reduction();
        reduction.is_some_and(|own| self.problem.order.counts_amplitudes() || !own.slow.is_empty())
    }

    /// Whether a summand is a monomial in the departures already.
    fn is_monomial(&self, summand: &Summand) -> bool {
        summand.probes.iter().all(|&probe| reading(probe, self.base).is_zero())
            && !summand.coefficient.names().into_iter().any(|name| self.names.varies(name))
    }

    /// The order that keeps each term that can matter, with its probes counted as amplitudes.
    pub fn reach(&self) -> Result<Order, ProblemError> {
        let order = &self.problem.order;
        if !self.bounds_departures() {
            return Ok(order.clone());
        }
        Ok(widened(&with_spare_amplitude(order)?, &self.series(order, None)?))
    }

    /// The polynomial terms.
    pub fn terms(&self) -> Result<Vec<Vec<Summand>>, ProblemError> {
        let is_ready =
            |own: &Summand| own.coefficient.pi_parts().is_some() && self.is_monomial(own);
        let terms = match self.problem.terms.iter().flatten().all(is_ready) {
            true => self.problem.terms.clone(),
            false => self.series(&self.reach()?, Some(self.bounds_departures().into()))?,
        };
        for (index, sum) in terms.iter().enumerate() {
            sum.iter().try_for_each(|summand| self.check_size(index, summand))?;
        }
        Ok(terms)
    }

    /// The terms, where each departure counts as a power of `|s|`, or is zero if there is none.
    fn series(&self, order: &Order, power: Option<i32>) -> Result<Vec<Vec<Summand>>, ProblemError> {
        let mut taylor = self.taylor(order, power)?;
        let expanded = |(index, sum): (usize, &Vec<Summand>)| {
            let mut like_terms = LikeTerms::new(&self.problem.order);
            for summand in sum {
                if self.is_monomial(summand) {
                    like_terms.add(summand.clone());
                    continue;
                }
                for (degree, coefficient) in self.expand(&mut taylor, index, summand)? {
                    let small = order.monomial(&degree).filter(|name| name != AMPLITUDE);
                    for (departures, rest) in coefficient.coefficients(is_departure) {
                        let is_whole = !rest.names().into_iter().any(is_departure);
                        let probes = self.probes(&departures).filter(|_| is_whole);
                        like_terms.add(Summand {
                            coefficient: rest,
                            symbols: small.clone(),
                            probes: probes.ok_or_else(|| self.unbounded(index, summand))?,
                            noise: summand.noise,
                        });
                    }
                }
            }
            Ok(like_terms.finish(self.budget)?)
        };
        self.problem.terms.iter().enumerate().map(expanded).collect()
    }

    /// The point of expansion, with each probe that is not in monomials alone at its base value
    /// plus its departure.
    fn taylor<'o>(
        &'o self,
        order: &'o Order,
        power: Option<i32>,
    ) -> Result<Taylor<'o>, ProblemError> {
        let mut probes = BTreeSet::new();
        for summand in self.problem.terms.iter().flatten().filter(|own| !self.is_monomial(own)) {
            let inside = summand.coefficient.names().into_iter();
            probes.extend(inside.filter_map(|name| self.names.probe(name)));
            probes.extend(&summand.probes);
        }
        let [mut taylor, mut in_parameters] = [(); 2].map(|()| Taylor::new(order, self.budget));
        for probe in probes {
            let (name, value) = (self.problem.probe_name(probe), reading(probe, self.base));
            let mut series = in_parameters.expand(&value).map_err(|error| match error {
                TaylorError::Stopped(limit) => limit.into(),
                TaylorError::NotSmooth(_) => {
                    ProblemError::BadPoint { variable: name.clone(), value }
                }
            })?;
            if let Some(power) = power {
                let departure = Exact::name(&format!("{DEPARTURE}{name}"));
                series.add_term(order.degree([(AMPLITUDE, power)]), departure);
            }
            taylor.set(&name, series);
        }
        Ok(taylor)
    }

    fn expand(
        &self,
        taylor: &mut Taylor<'_>,
        index: usize,
        summand: &Summand,
    ) -> Result<Series<Exact>, ProblemError> {
        let failure = |error| match error {
            TaylorError::Stopped(limit) => limit.into(),
            TaylorError::NotSmooth(part) => ProblemError::NotSmooth {
                part: function_text(&part),
                variable: self.problem.variables[index].clone(),
                point: self.problem.point_in_words(self.base),
            },
        };
        // A root of something negative that holds a name would pass for real.
        for generator in all_generators(&summand.coefficient) {
            let part = Exact::from(generator.clone());
            if taylor
                .expand(&part)
                .map_err(failure)?
                .iter()
                .next()
                .is_some_and(|own| !is_real(own.1))
            {
                return Err(failure(TaylorError::NotSmooth(part)));
            }
        }
        taylor.expand(&self.problem.function(summand)).map_err(failure)
    }

    /// The probes in a product of departures, unless one of them divides.
    fn probes(&self, departures: &Monomial) -> Option<Vec<Probe>> {
        let mut probes = Vec::new();
        for (name, power) in departures.iter() {
            let probe = self.names.probe(name.strip_prefix(DEPARTURE)?)?;
            probes.extend(std::iter::repeat_n(probe, power.try_into().ok()?));
        }
        probes.sort();
        Some(probes)
    }

    fn unbounded(&self, index: usize, summand: &Summand) -> ProblemError {
        let (term, variable) = (self.problem.text(summand), self.problem.variables[index].clone());
        match &self.problem.kind {
            kind if kind.has_elements() => ProblemError::NotPolynomial { term, variable },
            kind => {
                let can_be_global = matches!(kind, Kind::Finite(_));
                ProblemError::Unbounded { term, variable, can_be_global }
            }
        }
    }

    /// Checks that an expanded term is small, or is in the linear part.
    fn check_size(&self, index: usize, summand: &Summand) -> Result<(), ProblemError> {
        let is_steady = summand.noise.is_none() && !self.names.has_time(summand);
        let can_be_large = is_steady && !self.problem.kind.has_elements();
        match summand.probes.len() {
            _ if self.names.has_small_factor(summand) => Ok(()),
            2.. if self.bounds_departures() => Ok(()),
            1 if can_be_large => Ok(()),
            2.. if can_be_large => Err(self.unbounded(index, summand)),
            _ => Err(ProblemError::NotSmall {
                term: self.problem.text(summand),
                variable: self.problem.variables[index].clone(),
            }),
        }
    }
}

fn is_departure(name: &str) -> bool {
    name.starts_with(DEPARTURE)
}
