//! Read-only views of a model's terms.

use std::collections::HashMap;
use std::fmt;
use std::sync::OnceLock;

use num_rational::BigRational;
use slowfold_model::{Amplitude, Model, TermView};
use slowfold_series::to_big_rational;

use crate::expression::Expression;
use crate::noise_factor::{NoiseFactor, random_factors};

/// The offsets of each product of amplitudes in a model, listed when a term first lends some.
#[derive(Clone, Default)]
pub(crate) struct Offsets(OnceLock<ByAmplitudes>);

type ByAmplitudes = HashMap<Box<[Amplitude]>, Box<[i16]>>;

impl Offsets {
    fn of(&self, model: &Model, amplitudes: &[Amplitude]) -> &[i16] {
        let list = || {
            let mut offsets = HashMap::new();
            for TermView { amplitudes, .. } in model.views() {
                if !offsets.contains_key(amplitudes) {
                    let each = amplitudes.iter().map(|amplitude| amplitude.place().offset().0);
                    offsets.insert(Box::from(amplitudes), each.collect());
                }
            }
            offsets
        };
        &self.0.get_or_init(list)[amplitudes]
    }
}

/// One term in shift form: a coefficient, times powers, amplitudes and noise.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub(crate) model: &'a Model,
    pub(crate) offsets: &'a Offsets,
    pub(crate) variable: &'a str,
    pub(crate) view: TermView<'a>,
}

impl<'a> Term<'a> {
    /// The variable whose equation this term belongs to.
    pub fn variable(&self) -> &'a str {
        self.variable
    }

    /// The whole powers of parameters and of `h`, by name. The slow variables of a finite system
    /// are among them.
    pub fn powers(&self) -> impl Iterator<Item = (&'a str, i32)> + use<'a> {
        self.view.powers.iter()
    }

    /// The whole power of one name, which is zero if it is absent.
    pub fn power(&self, name: &str) -> i32 {
        self.view.powers.exponent(name)
    }

    /// The parameters whose square roots are further factors.
    pub fn roots(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.view.root.iter().map(|(name, _)| name)
    }

    /// One offset for each factor `U`: `[0, 0, 1]` is `U_j² U_{j+1}`. Empty in a finite system.
    pub fn amplitudes(&self) -> &'a [i16] {
        self.offsets.of(self.model, self.view.amplitudes)
    }

    /// The slow variable of each of those factors, such as `U` or `V`.
    pub fn fields(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let evolution = &self.model.evolution;
        self.view.amplitudes.iter().map(|own| evolution[own.field().index()].variable.as_str())
    }

    /// Whether the term has no random factor.
    pub fn is_noise_free(&self) -> bool {
        self.view.forcing.is_none()
    }

    /// The random factors.
    pub fn noise(&self) -> Vec<NoiseFactor> {
        random_factors(self.model, self.view.forcing)
    }

    /// The coefficient, as powers of π with their rationals. `None` if it is not of that form:
    /// see [`Term::coefficient`].
    pub fn exact(&self) -> Option<Vec<(i32, BigRational)>> {
        let parts = self.view.coefficient().as_exact()?.pi_parts()?;
        Some(parts.iter().map(|(pi, rational)| (*pi, to_big_rational(rational))).collect())
    }

    /// The coefficient, which may be a function of constants, of time, and of the slow variables
    /// of a model that holds along a manifold of equilibria. `None` if only its
    /// [value](Term::value) is known, as for some new noises.
    pub fn coefficient(&self) -> Option<Expression> {
        self.view.coefficient().as_exact().map(Expression::of)
    }

    /// The coefficient in floating point. It is NaN if the coefficient holds a name.
    pub fn value(&self) -> f64 {
        self.view.coefficient().to_f64()
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {:?} {} U{:?} {:?}",
            self.variable,
            self.view.coefficient(),
            self.view.powers,
            self.amplitudes(),
            self.noise()
        )
    }
}
