//! Exact solutions of algebraic equations, by elimination.

use slowfold_series::{Budget, Exact, Function, Generator, Stopped};

use crate::values::{is_real, low_roots, polynomial_in};

/// A search for equilibria is only advice, so it gives up past these sizes.
const MOST_UNKNOWNS: usize = 12;
const MOST_TERMS: usize = 60;
const MOST_PRODUCTS: usize = 10_000;
const MOST_BRANCHES: usize = 100;
const MOST_SOLUTIONS: usize = 6;

/// Equations `0 = …`, with some of their unknowns eliminated.
#[derive(Clone)]
pub(crate) struct Elimination<'a> {
    names: &'a [String],
    /// What each of `names` equals, in terms of the unknowns that are left.
    pub values: Vec<Exact>,
    /// Indices into `names`.
    pub unknowns: Vec<usize>,
    pub equations: Vec<Exact>,
}

impl<'a> Elimination<'a> {
    pub fn new(names: &'a [String], unknowns: Vec<usize>, equations: Vec<Exact>) -> Self {
        let values = names.iter().map(|name| Exact::name(name)).collect();
        Self { names, values, unknowns, equations }
    }

    pub fn set(&mut self, unknown: usize, value: &Exact) {
        let value_of = |name: &str| (name == self.names[unknown]).then(|| value.clone());
        for own in self.values.iter_mut().chain(&mut self.equations) {
            *own = own.substitute(&value_of);
        }
        self.unknowns.retain(|&own| own != unknown);
    }

    pub fn unknowns_in(&self, value: &Exact) -> Vec<usize> {
        let held = value.names();
        self.unknowns.iter().copied().filter(|&own| held.contains(&*self.names[own])).collect()
    }

    /// The factors through which the unknowns can make an equation hold.
    fn vanishing_factors(&self, equation: &Exact) -> Vec<Exact> {
        let can_vanish = |(factor, count): &(Exact, i32)| {
            *count > 0
                && !self.unknowns_in(factor).is_empty()
                && !matches!(factor.as_generator(), Some(Generator::Call(Function::Exp, _)))
        };
        equation.factors().into_iter().filter(can_vanish).map(|factor| factor.0).collect()
    }

    /// An unknown and the only value that an equation allows it.
    fn forced_by(&self, equation: &Exact) -> Option<(usize, Exact)> {
        if self.unknowns_in(equation).is_empty() {
            return None;
        }
        let [factor] = self.vanishing_factors(equation).try_into().ok()?;
        self.unknowns_in(&factor).into_iter().find_map(|unknown| {
            let line = polynomial_in(&factor, &self.names[unknown])?;
            let is_sure = line.degree() == 1 && self.unknowns_in(&line.leading()).is_empty();
            is_sure.then(|| (unknown, low_roots(&line).remove(0)))
        })
    }

    /// Solves each equation that is linear in an unknown, the earliest first, until none is or a step
    /// is not wanted. No step chooses between solutions.
    pub fn solve_linear(
        &mut self,
        is_wanted: impl Fn(&Self, &Exact) -> bool,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        while let Some((unknown, value)) = self.equations.iter().find_map(|e| self.forced_by(e))
            && is_wanted(self, &value)
        {
            budget.check()?;
            self.set(unknown, &value);
            if self.values.iter().chain(&self.equations).any(Exact::is_too_large) {
                return Err(Stopped::Swell);
            }
        }
        Ok(())
    }

    pub fn is_modest(&self) -> bool {
        let is_short = |own: &Exact| own.is_defined() && own.size() <= MOST_TERMS;
        self.names.len() <= MOST_UNKNOWNS && self.equations.iter().chain(&self.values).all(is_short)
    }

    /// Whether putting a value in for an unknown surely takes little work.
    pub fn is_cheap(&self, value: &Exact) -> bool {
        let fractions = self.equations.iter().chain(&self.values).filter_map(Exact::fraction);
        let sums = fractions
            .flat_map(|own| own.divisors.into_iter().map(|own| own.0).chain([own.numerator]));
        let highest =
            sums.flatten().flat_map(|term| term.1).map(|power| power.1.unsigned_abs()).max();
        self.is_modest() && value.size().saturating_pow(highest.unwrap_or(0)) <= MOST_PRODUCTS
    }

    /// The values that make one factor zero, if it is linear in an unknown or quadratic in its
    /// only one.
    fn zeros(&self, factor: &Exact) -> Vec<(usize, Exact)> {
        let unknowns = self.unknowns_in(factor);
        let most = if unknowns.len() == 1 { 2 } else { 1 };
        let solvable = unknowns.iter().filter_map(|&unknown| {
            let polynomial = polynomial_in(factor, &self.names[unknown])?;
            (polynomial.degree() <= most).then_some((unknown, polynomial))
        });
        let simplest = solvable.min_by_key(|own| self.unknowns_in(&own.1.leading()).len());
        let zeros = simplest.into_iter().flat_map(|(unknown, polynomial)| {
            low_roots(&polynomial).into_iter().map(move |root| (unknown, root))
        });
        zeros.collect()
    }

    /// One branch for each factor of the simplest equation that has any to solve.
    fn branches(&self) -> Vec<(usize, Exact)> {
        let mut open = Vec::from_iter(self.equations.iter().filter(|own| !own.is_zero()));
        open.sort_by_cached_key(|own| (self.unknowns_in(own).len(), own.size()));
        let Some(simplest) = open.first() else {
            // On a curve of solutions, any point will do.
            return Vec::from_iter([0, 1].map(|value| (self.unknowns[0], value.into())));
        };
        if self.unknowns_in(simplest).is_empty() {
            return Vec::new();
        }
        let zeros = |equation: &&Exact| {
            Vec::from_iter(self.vanishing_factors(equation).iter().flat_map(|own| self.zeros(own)))
        };
        open.iter().map(zeros).find(|zeros| !zeros.is_empty()).unwrap_or_default()
    }

    /// Some real solutions, which need not be all.
    pub fn solutions(self, budget: &Budget) -> Result<Vec<Vec<Exact>>, Stopped> {
        let (mut pending, mut found) = (vec![self], Vec::new());
        for _ in 0..MOST_BRANCHES {
            budget.check()?;
            let Some(next) = pending.pop().filter(|_| found.len() < MOST_SOLUTIONS) else { break };
            if !next.is_modest() || !next.values.iter().all(is_real) {
                continue;
            }
            if !next.unknowns.is_empty() {
                let branches = next.branches().into_iter().filter(|own| next.is_cheap(&own.1));
                pending.extend(branches.rev().map(|(unknown, value)| {
                    let mut branch = next.clone();
                    branch.set(unknown, &value);
                    branch
                }));
            } else if next.equations.iter().all(Exact::is_zero) && !found.contains(&next.values) {
                found.push(next.values);
            }
        }
        Ok(found)
    }
}
