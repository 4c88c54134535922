//! Chooses the arithmetic, and runs the checks in it until their verdict is sure.

use std::collections::BTreeSet;

use slowfold_model::Model;
use slowfold_problem::Problem;
use slowfold_series::{Budget, Exact};

use crate::algebra::Algebra;
use crate::arithmetic::Arithmetic;
use crate::balance::Ledger;
use crate::case::Case;
use crate::dynamics::Dynamics;
use crate::error::{Halt, VerifyError, unsupported};
use crate::meter::Meter;
use crate::multinomial::Expanding;
use crate::noises::Noises;
use crate::reader::Reader;
use crate::report::{Certainty, Check, Report};
use crate::sample::{Point, fingerprint};
use crate::scalar::Scalars;
use crate::spectrum;

/// The most terms that a model may have for its residuals to be expanded.
const SMALL_MODEL: usize = 10_000;

/// The most products of terms that may go into expanding them: about a second's worth.
const SMALL_WORK: usize = 1_000_000;

/// Points are drawn until the chance of a false pass is below this.
const TOLERATED_DOUBT: f64 = 1e-6;

/// A point that leaves more doubt than this is not worth drawing.
const USELESS_DOUBT: f64 = 0.5;

/// The most points that are tried in search of one where every root exists: some seconds' worth.
const MOST_DRAWS: usize = 1 << 19;

/// Checks a strong model, which must hold its whole manifold, against the problem it came from.
///
/// A wrong model is no error: see [`Report::passed`].
pub fn verify(problem: &Problem, model: &Model, budget: &Budget) -> Result<Report, VerifyError> {
    let case = Case::new(problem, model, budget)?;
    let mut trial = Trial::new(&case, budget)?;
    let is_small = model.sums().map(|(_, terms)| terms.len()).sum::<usize>() <= SMALL_MODEL;
    match is_small.then(|| trial.expand(SMALL_WORK)).transpose()?.flatten() {
        Some(report) => Ok(report),
        None => trial.sample(),
    }
}

/// Like [`verify`], but treats the model as a large one whatever its size.
pub fn verify_by_sampling(
    problem: &Problem,
    model: &Model,
    budget: &Budget,
) -> Result<Report, VerifyError> {
    Trial::new(&Case::new(problem, model, budget)?, budget)?.sample()
}

/// What the runs so far have shown that the next one needs.
struct Trial<'a> {
    case: &'a Case<'a>,
    budget: &'a Budget,
    seed: u64,
    parts_of_an_angle: u64,
    tones: usize,
    /// Radicands and degrees.
    roots: BTreeSet<(Exact, u32)>,
}

impl<'a> Trial<'a> {
    fn new(case: &'a Case<'a>, budget: &'a Budget) -> Result<Self, VerifyError> {
        budget.check()?;
        Ok(Self {
            case,
            budget,
            seed: case.seed(budget)?,
            parts_of_an_angle: 1,
            tones: 2,
            roots: BTreeSet::new(),
        })
    }

    /// The report of exact arithmetic, unless that is too hard.
    fn expand(&mut self, allowance: usize) -> Result<Option<Report>, VerifyError> {
        let (case, meter) = (self.case, Meter::new(self.budget, allowance));
        match self.run(&Expanding, &meter, |reader, ledger| case.check(reader, ledger)) {
            Ok(ledger) => self.report(ledger.checks, Certainty::Exact).map(Some),
            Err(Halt::Error(error)) => Err(error),
            Err(_) => Ok(None),
        }
    }

    fn sample(&mut self) -> Result<Report, VerifyError> {
        let (case, mut doubt) = (self.case, 1.0);
        loop {
            let ledger = self.run_at_a_point(|reader, ledger| case.check(reader, ledger))?;
            let passed = ledger.checks.iter().all(Check::passed);
            if passed && ledger.doubt > USELESS_DOUBT {
                return self
                    .expand(usize::MAX)?
                    .ok_or(unsupported("too many roots, or too high an order"));
            }
            doubt *= ledger.doubt.max(f64::EPSILON / 1024.0);
            if !passed || doubt < TOLERATED_DOUBT {
                return self
                    .report(ledger.checks, Certainty::Sampled { digits: -doubt.log10() as u32 });
            }
        }
    }

    fn run<A: Arithmetic>(
        &mut self,
        arithmetic: &A,
        meter: &Meter,
        checks: impl Fn(&Reader<A>, &mut Ledger) -> Result<(), Halt>,
    ) -> Result<Ledger<'a>, Halt> {
        let Case { model, grading, .. } = self.case;
        loop {
            let scalars = Scalars { arithmetic, meter, parts_of_an_angle: self.parts_of_an_angle };
            let (algebra, mut ledger) =
                (&Algebra { arithmetic, scalars, grading, divisor: None }, self.case.ledger());
            let noises = Noises::new(algebra, &model.setting, self.tones);
            match noises.and_then(|noises| checks(&Reader { algebra, model, noises }, &mut ledger))
            {
                Err(Halt::FinerAngles(factor)) => {
                    let finer = self.parts_of_an_angle.checked_mul(factor);
                    self.parts_of_an_angle =
                        finer.ok_or(unsupported("an angle with too many digits"))?;
                }
                Err(Halt::MoreTones(count)) => self.tones = count,
                outcome => return outcome.map(|()| ledger),
            }
        }
    }

    /// Runs some checks at the next point where every root exists.
    fn run_at_a_point(
        &mut self,
        checks: impl Fn(&Reader<Point>, &mut Ledger) -> Result<(), Halt>,
    ) -> Result<Ledger<'a>, VerifyError> {
        let meter = Meter::new(self.budget, usize::MAX);
        for _ in 0..MOST_DRAWS {
            self.budget.check()?;
            self.seed = fingerprint(self.seed);
            let point = Point::new(self.seed);
            let scalars = Scalars {
                arithmetic: &point,
                meter: &meter,
                parts_of_an_angle: self.parts_of_an_angle,
            };
            let root = |(radicand, degree): &(Exact, u32)| {
                point.root(radicand, &scalars.value(radicand)?, *degree)
            };
            if self.roots.iter().any(|own| matches!(root(own), Err(Halt::NoRoot))) {
                continue;
            }
            let outcome = self.run(&point, &meter, &checks);
            self.roots.extend(point.into_roots());
            match outcome {
                Ok(ledger) => {
                    let conjugates: f64 = self.roots.iter().map(|own| f64::from(own.1)).product();
                    return Ok(Ledger { doubt: ledger.doubt * conjugates.powi(2), ..ledger });
                }
                Err(Halt::Error(error)) => return Err(error),
                Err(_) => {}
            }
        }
        Err(unsupported("too many roots"))
    }

    fn report(
        &mut self,
        mut checks: Vec<Check>,
        certainty: Certainty,
    ) -> Result<Report, VerifyError> {
        let Case { problem, .. } = *self.case;
        if !problem.kind.has_elements() {
            let leading = self.run_at_a_point(|reader, ledger| {
                spectrum::check(&Dynamics::new(problem, reader)?, ledger)
            });
            checks.extend(leading?.checks);
        }
        let caveats = Vec::from_iter(self.case.caveat(self.budget)?);
        Ok(Report { order: problem.order.clone(), checks, certainty, caveats })
    }
}
