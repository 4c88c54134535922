//! The polynomial system that a derivation starts from.

use slowfold_series::{Exact, Order};

use crate::kind::{Interval, Wave};
use crate::problem::{Field, Summand};

/// A problem, expanded about what is slow as far as its order needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Core {
    /// The unknowns: the problem's own, or on an interval one for each mode of each field.
    pub variables: Vec<String>,
    /// Independent unit noises: the problem's own, or on an interval one for each forced mode.
    pub noises: Vec<String>,
    /// Each variable's right-hand side, whose probes read its departure from `base`. The
    /// noise-free terms with one probe and no small parameter are the linear part. Every other
    /// term has a small parameter, unless `|s|` or `slow` bounds it. No small parameter divides.
    pub terms: Vec<Vec<Summand>>,
    /// The order to work to: the problem's, [widened](Order::widened) if it counts amplitudes, or
    /// one in the parameters of the fast time. It counts no amplitudes if there is a `slow`.
    pub order: Order,
    /// Each variable's value at the equilibrium, which may depend on small parameters, or on the
    /// manifold of equilibria, which does not. Empty where there are elements.
    pub base: Vec<Exact>,
    /// The variables along a manifold of equilibria. Their names are constants in `terms` and
    /// `base`. Empty for an expansion about one point.
    pub slow: Vec<Field>,
    /// The frequencies of a forcing, in the time of `terms`. There [`clock_name`]`(k)` is a symbol
    /// for `exp(iω_k t)`, which may have a negative power, and coefficients may be complex.
    pub forcing: Vec<Exact>,
    /// What the variables and noises are, on an interval.
    pub galerkin: Option<Galerkin>,
    /// The time of `terms`, if it is not the user's.
    pub fast_time: Option<FastTime>,
    /// One sentence for each thing that was inferred or assumed on the way.
    pub notes: Vec<String>,
}

/// The symbol for one of [`Core::forcing`]. No user can type it.
pub fn clock_name(index: usize) -> String {
    format!("#{index}")
}

pub(crate) fn is_clock(name: &str) -> bool {
    name.starts_with('#')
}

/// How a finite system stands for PDEs on an interval.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Galerkin {
    /// The domain.
    pub interval: Interval,
    /// `θ = wavenumber·(x − from)`.
    pub wavenumber: Exact,
    /// The wavenumbers below this are kept.
    pub modes: u16,
    /// The fields as typed.
    pub fields: Vec<String>,
    /// The noises as typed.
    pub sources: Vec<String>,
    /// For each variable, the field and the wave that it is the coefficient of.
    pub variables: Vec<Mode>,
    /// For each noise, the noise as typed and the wave that it forces.
    pub noises: Vec<Mode>,
}

/// One harmonic of a field or of a noise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mode {
    /// An index into [`Galerkin::fields`] or [`Galerkin::sources`].
    pub of: usize,
    /// The harmonic.
    pub wave: Wave,
    /// What it is multiplied by: one, but for the modes of space-time white noise.
    pub size: Exact,
}

/// The fast time τ, with `t = parameter^power · τ`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FastTime {
    /// The small parameter that divides.
    pub parameter: String,
    /// Its power, which is zero if it only stands under a root.
    pub power: i32,
    /// Whether its name stands for its square root in the core.
    pub is_halved: bool,
    /// Each other small parameter that stands in the core for itself times some half powers of
    /// `parameter`, with their number.
    pub absorbed: Vec<(String, i32)>,
}
