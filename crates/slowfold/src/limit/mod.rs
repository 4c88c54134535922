//! What becomes of a coefficient as the modes grow many.

mod extrapolate;

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use slowfold_model::{Differences, Forcing, Term};
use slowfold_series::{Degree, Exact, Monomial};
use slowfold_syntax::Kind as System;

pub use self::extrapolate::Trend;
use self::extrapolate::{FEWEST_MODES, sampled_modes, trend};
use crate::term_name::{factors, symbols};
use crate::{Error, ErrorKind, Kind, Manifold, Model, Problem, Result};

/// One coefficient of a model in difference form, for growing numbers of modes.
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
    Err(Error::new(ErrorKind::Request, message.into()))
}

impl Problem {
    /// Follows coefficients of a PDE's model as its modes grow to `most_modes`, at least 24.
    ///
    /// They are those of the drift that the noise induces. If the form is [`Kind::Strong`], they
    /// are those of the terms linear in the noise that the model with the fewest modes has.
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
        let checked = problem.check()?;
        if !matches!(checked.kind, System::Continuum { .. }) || checked.noises.is_empty() {
            return refusal("only the model of a PDE with noise depends on the number of modes");
        }
        let fewest = FEWEST_MODES.max(self.description.forced_modes.unwrap_or(0));
        let modes = sampled_modes(fewest, most_modes).or_else(|enough| {
            refusal(format!("{most_modes} modes are too few to extrapolate; use {enough} or more"))
        })?;

        let noisy = checked.terms.iter().flatten().filter(|term| term.noise.is_some());
        let noisy: Vec<Degree> =
            noisy.map(|term| checked.order.degree(term.symbols.iter())).collect();
        let is_wanted = |term: &&Term| {
            let degree = checked.order.degree(term.powers.iter());
            let mut pairs = noisy.iter().flat_map(|a| noisy.iter().map(|b| a.plus(b)));
            matches!(&term.forcing, Forcing::Noise(noise) if noise.degree() == noises)
                && (noises > 0 || only.is_some() || pairs.any(|two| degree.minus(&two).is_some()))
        };
        let sample = |&modes: &u16| {
            let model = problem.clone().modes(modes).derive()?;
            let Model(model) = only.map(|powers| model.only(powers)).transpose()?.unwrap_or(model);
            let wanted: Vec<_> =
                model.evolution[0].terms.iter().filter(is_wanted).cloned().collect();
            let named = |term: Term| {
                let name = [symbols(&term.powers), factors(&model, &term)].concat().join(" ");
                let total = checked.order.degree(term.powers.iter()).total();
                let key = (total, term.powers, term.amplitudes.to_vec(), term.forcing, name);
                Some((key, term.coefficient.as_exact()?.clone()))
            };
            Ok(Differences::from_shifts(&wanted)
                .into_terms()
                .into_iter()
                .filter_map(named)
                .collect())
        };
        // One at a time, so that each derivation has the whole memory budget.
        let samples: Vec<BTreeMap<_, Exact>> = modes.iter().map(sample).collect::<Result<_>>()?;

        let seen = if noises > 0 { &samples[..1] } else { &samples[..] };
        let keys: BTreeSet<_> = seen.iter().flat_map(BTreeMap::keys).collect();
        let limits = keys.into_par_iter().map(|key| {
            let values = samples.iter().map(|sample| sample.get(key).cloned().unwrap_or_default());
            let exact: Vec<(u16, Exact)> = modes.iter().copied().zip(values).collect();
            let samples = exact.iter().map(|(modes, value)| (*modes, value.to_f64())).collect();
            ModeLimit { powers: key.1.clone(), term: key.4.clone(), samples, trend: trend(&exact) }
        });
        Ok(limits.collect())
    }
}
