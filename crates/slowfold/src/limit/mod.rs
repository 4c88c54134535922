//! What becomes of a coefficient as the modes grow many.

mod extrapolate;

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use slowfold_model::{Amplitudes, Forcing, TermView};
use slowfold_problem::{Kind as System, Problem as Checked};
use slowfold_series::{Degree, Exact, Monomial};

pub use self::extrapolate::Trend;
use self::extrapolate::{FEWEST_MODES, sampled_modes, trend};
use crate::choices::{Kind, Manifold};
use crate::error::{Error, ErrorKind, Lift, Result};
use crate::model::Model;
use crate::problem::Problem;
use crate::term_name::{factors, symbols};

/// One coefficient of a model, on a grid in difference form, for growing numbers of modes.
#[derive(Clone, Debug, PartialEq)]
pub struct ModeLimit {
    pub(crate) powers: Monomial,
    term: String,
    samples: Vec<(u16, f64)>,
    trend: Trend,
}

impl ModeLimit {
    /// The term that this is the coefficient of, such as `σ² α² h² U`.
    pub fn term(&self) -> &str {
        &self.term
    }

    /// Numbers of modes in rising order, each with the coefficient.
    pub fn samples(&self) -> &[(u16, f64)] {
        &self.samples
    }

    /// The limit, or why there is none.
    pub fn trend(&self) -> Trend {
        self.trend
    }
}

fn refusal<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::request(message))
}

/// A term apart from its coefficient, the same for any number of modes. It sorts as terms print.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    equation: usize,
    total_degree: u64,
    powers: Monomial,
    amplitudes: Amplitudes,
    /// On a grid. The noises of an interval are numbered afresh for each number of modes.
    forcing: Option<Forcing>,
    name: String,
}

/// Which terms are followed.
struct Choice<'a> {
    problem: &'a Checked,
    /// How many noises they have.
    noises: usize,
    /// Their degree is a multiple of one of these, if there are any.
    divisors: Vec<Degree>,
}

impl Choice<'_> {
    fn takes(&self, term: &TermView<'_>) -> bool {
        let degree = self.problem.order.degree(term.powers.iter());
        term.forcing.noise().is_some_and(|noise| noise.degree() == self.noises)
            && (self.divisors.is_empty()
                || self.divisors.iter().any(|own| degree.minus(own).is_some()))
    }

    fn coefficients(&self, model: &Model) -> Result<BTreeMap<Key, Exact>> {
        let (inner, mut found) = (model.inner(), BTreeMap::new());
        for (equation, own) in inner.evolution.iter().enumerate() {
            let mut terms = own.terms.filter(|term| self.takes(term));
            if model.has_grid() {
                terms = terms.in_differences(model.budget()).lift()?;
            }
            for term in terms.iter() {
                let mut name = [symbols(&term.powers), factors(inner, &term)].concat().join(" ");
                if inner.evolution.len() > 1 {
                    name += &format!(" in d{}/dt", own.variable);
                }
                let Some(exact) = term.coefficient.as_exact() else { continue };
                if !exact.names().is_empty() {
                    return refusal(format!(
                        "the coefficient of {name} is a function of {}; give numbers with --set",
                        Vec::from_iter(exact.names()).join(", ")
                    ));
                }
                let key = Key {
                    equation,
                    total_degree: self.problem.order.degree(term.powers.iter()).total(),
                    powers: term.powers,
                    amplitudes: term.amplitudes,
                    forcing: model.has_grid().then_some(term.forcing),
                    name,
                };
                found.insert(key, exact.clone());
            }
        }
        Ok(found)
    }
}

impl Problem {
    /// Follows coefficients of a PDE's model as its modes grow to `most_modes`, at least 24.
    ///
    /// They are those of the drift that the noise induces. If the form is [`Kind::Strong`], they
    /// are those of the terms linear in the noise that the model with the fewest modes has. On an
    /// interval with no noise they are all of them.
    ///
    /// `only` picks one order, such as `sigma^2*alpha^2`. A time limit holds for each derivation.
    ///
    /// ```
    /// use slowfold::{Problem, Trend};
    ///
    /// let limits = Problem::builtin("burgers")?.many_mode_limits(24, None)?;
    /// assert_eq!(limits[0].term(), "σ² α² h² U");
    /// let Trend::Converges { limit, error } = limits[0].trend() else { panic!() };
    /// assert!((limit - 1.0 / 48.0).abs() < error);
    /// # Ok::<(), slowfold::Error>(())
    /// ```
    pub fn many_mode_limits(&self, most_modes: u16, only: Option<&str>) -> Result<Vec<ModeLimit>> {
        let (kind, noises) = match self.form.kind {
            None | Some(Kind::Drift) => (Kind::Drift, 0),
            Some(Kind::Strong) => (Kind::Strong, 1),
            Some(_) => {
                return refusal(
                    "new noises change with the modes, so they have no limit; \
                     follow the drift model, or the linear terms of the strong one",
                );
            }
        };
        let mut form = self.form;
        form.kind = Some(kind);
        let problem = self.clone().form(form).manifold(Manifold::None);
        let problem = only.into_iter().fold(problem, Problem::only);
        let checked = problem.check()?;
        let is_interval = matches!(checked.kind, System::Interval(..));
        let is_noisy_grid =
            matches!(checked.kind, System::Continuum { .. }) && !checked.noises.is_empty();
        if !is_interval && !is_noisy_grid {
            return refusal(
                "only the model of a PDE with noise, or on an interval, depends on the number of modes",
            );
        }
        let forced = self.description.forced_modes.as_ref().map_or(0, |modes| modes.end);
        let mut fewest = FEWEST_MODES.max(forced);
        if is_interval {
            fewest = problem.fewest_modes(fewest, most_modes)?;
        }
        let modes = sampled_modes(fewest, most_modes).or_else(|enough| {
            refusal(format!("{most_modes} modes are too few to extrapolate; use {enough} or more"))
        })?;

        let noisy = checked.terms.iter().flatten().filter(|term| term.noise.is_some());
        let noisy: Vec<Degree> =
            noisy.map(|term| checked.order.degree(term.symbols.iter())).collect();
        let pairs = noisy.iter().flat_map(|a| noisy.iter().map(|b| a.plus(b)));
        let is_induced = noises == 0 && problem.only.is_none();
        let choice =
            Choice { problem: &checked, noises, divisors: pairs.filter(|_| is_induced).collect() };

        // One at a time, so that each derivation has the whole memory budget.
        let sample = |&modes: &u16| choice.coefficients(&problem.clone().modes(modes).derive()?);
        let samples: Vec<_> = modes.iter().map(sample).collect::<Result<_>>()?;
        let seen = if noises > 0 { &samples[..1] } else { &samples[..] };
        let keys: BTreeSet<_> = seen.iter().flat_map(BTreeMap::keys).collect();
        let limits = keys.into_par_iter().map(|key| {
            let values = samples.iter().map(|sample| sample.get(key).cloned().unwrap_or_default());
            let exact: Vec<(u16, Exact)> = modes.iter().copied().zip(values).collect();
            let samples = exact.iter().map(|(modes, value)| (*modes, value.to_f64())).collect();
            let (powers, term) = (key.powers.clone(), key.name.clone());
            ModeLimit { powers, term, samples, trend: trend(&exact) }
        });
        Ok(limits.collect())
    }

    /// The fewest modes of an interval that hold all its critical ones.
    fn fewest_modes(&self, from: u16, most: u16) -> Result<u16> {
        for modes in from..most {
            match self.clone().modes(modes).derive() {
                Err(error) if error.kind() == ErrorKind::Input => {}
                other => return other.map(|_| modes),
            }
        }
        self.clone().modes(most).derive().map(|_| most)
    }
}
