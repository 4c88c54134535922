//! Why a problem has no subgrid.

use slowfold_series::Rational;

/// The most modes that an element may keep.
pub(crate) const MAX_MODES: u16 = 4096;
/// The most variables that linear terms may tie together in loops. Exact eigenvalues cost about
/// the sixth power of this.
pub(crate) const MAX_COUPLED: usize = 48;

/// Why a problem has no subgrid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SubgridError {
    /// The number of modes is out of range.
    #[error("an element keeps from 1 to {MAX_MODES} modes, not {0}")]
    Modes(u16),
    /// The number of forced modes is out of range.
    #[error(
        "{forced} modes cannot be forced when {modes} are kept; force from 1 to {modes}, or keep more"
    )]
    ForcedModes {
        /// How many were to be forced.
        forced: u16,
        /// How many are kept.
        modes: u16,
    },
    /// Alternating noise was asked for without its mode, or with others.
    #[error(
        "alternating noise forces mode 1 alone; keep at least 2 modes, and give no number of forced modes"
    )]
    Alternating,
    /// A choice was made that this sort of system does not have.
    #[error("{choice} has no meaning for {system}; leave it out")]
    NotApplicable {
        /// The choice.
        choice: &'static str,
        /// The sort of system.
        system: &'static str,
    },
    /// Every mode of a finite system decays.
    #[error(
        "every mode of the linear part decays, so no variable is slow; to make one slow, give its \
         linear term a small parameter, as in `x' = -e*x`"
    )]
    NoSlowVariable,
    /// A mode of a finite system grows.
    #[error(
        "the linear part is unstable: a mode of {variables} grows{}, so no slow manifold attracts; \
         if the growth is slow, give it a small parameter, as in `x' = e*x`",
        rate.as_ref().map(|rate| format!(" at the rate {rate}")).unwrap_or_default()
    )]
    Unstable {
        /// The variables that make up the mode.
        variables: String,
        /// Its rate, if that is rational.
        rate: Option<Rational>,
    },
    /// The linear part has complex eigenvalues.
    #[error(
        "the linear part of {0} has complex eigenvalues, and only real, rational rates are handled; \
         if the rotation is slow, give its terms a small parameter"
    )]
    Complex(String),
    /// The linear part has irrational eigenvalues.
    #[error(
        "the linear part of {0} has irrational eigenvalues, and only rational rates are handled; \
         change its coefficients a little, or give the terms that couple them a small parameter"
    )]
    Irrational(String),
    /// Too many variables depend on each other through linear terms.
    #[error(
        "{0} variables all depend on each other through linear terms, and up to {MAX_COUPLED} \
         may; change to variables in which the linear part is diagonal or triangular"
    )]
    TooManyCoupled(usize),
    /// The eigenvalues depend on constants, other than through one common factor.
    #[error(
        "the rates of the linear part depend on `{constants}` in the equation for {variable}; they \
         must be rational, or all rational multiples of one constant, so put in a number, or name \
         it in the order if it is small"
    )]
    SymbolicRate {
        /// The constants of the term.
        constants: String,
        /// The equation that it stands in.
        variable: String,
    },
}
