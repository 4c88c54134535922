//! Why a problem has no subgrid.

use std::ops::Range;

use slowfold_problem::{NoiseKind, Projection, Resolution};
use slowfold_series::Stopped;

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
    #[error("{} cannot be forced when {modes} are kept; force from 1 to {modes}, or keep more", match forced.start {
        0 => format!("{} modes", forced.end),
        _ => format!("the modes {forced:?}"),
    })]
    ForcedModes {
        /// Those that were to be forced.
        forced: Range<u16>,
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
    /// No mode of a finite system is critical.
    #[error(
        "no variable is slow, since the eigenvalues of the linear part are {eigenvalues}; {}",
        remedy(conditions, small.as_deref())
    )]
    NoSlowVariable {
        /// The eigenvalues, in words.
        eigenvalues: String,
        /// Equations in the constants, each of which would make an eigenvalue critical.
        conditions: Vec<String>,
        /// A constant whose vanishing is one of those conditions.
        small: Option<String>,
    },
    /// Critical eigenvalues have no form in square roots.
    #[error(
        "the linear part may oscillate at the roots of {0}, which square roots do not give; change \
         to variables in which the oscillations are apart, or treat them as fast with `--keep slow`"
    )]
    Frequencies(String),
    /// An identity that exact arithmetic does not know hides the rank of the linear part.
    #[error(
        "the slow modes of the linear part cannot be found exactly; give the functions and roots in \
         its coefficients names of their own, or numbers"
    )]
    Undecided,
    /// The named slow variables do not account for every eigenvalue at zero.
    #[error(
        "along these equilibria {zeros} eigenvalues are zero, but `--slow` names {named}; name \
         every variable that is not damped"
    )]
    NotAllSlow {
        /// How many eigenvalues are zero.
        zeros: usize,
        /// How many variables are named.
        named: usize,
    },
    /// Noise reaches a fast mode that neither decays nor grows.
    #[error(
        "noise drives a fast oscillation that is not damped, so its convolution is unbounded and \
         there is no slow manifold; damp it, or keep it in the model with `--keep centre` and no `--slow`"
    )]
    Undamped,
    /// A forcing has the frequency of a fast mode that is not damped.
    #[error(
        "the forcing resonates with a fast oscillation; keep that in the model with `--keep centre`"
    )]
    Resonance,
    /// The labels of convolutions have run out.
    #[error(
        "the model would need more than 65,535 convolutions; keep fewer modes, or lower the order"
    )]
    TooManyRates,
    /// A limit was reached.
    #[error("stopped at {0}")]
    Stopped(#[from] Stopped),
    /// Too many variables depend on each other through linear terms.
    #[error(
        "{0} variables all depend on each other through linear terms, and up to {MAX_COUPLED} \
         may; change to variables in which the linear part is diagonal or triangular"
    )]
    TooManyCoupled(usize),
}

fn remedy(conditions: &[String], small: Option<&str>) -> String {
    let how = match small {
        _ if conditions.is_empty() => {
            return "to make one slow, give its linear term a small parameter, as in `x' = -e*x`"
                .to_owned();
        }
        Some(name) => format!("if `{name}` is small, say so with `--order \"|s|^4+{name}^2\"`"),
        None => {
            "write a constant as its critical value plus `mu`, and give `--order \"|s|^4+mu^2\"`"
                .to_owned()
        }
    };
    format!("one is critical where {}: {how}", conditions.join(", or where "))
}

/// For a system that is no continuum. The number of modes is let pass, as it has a default.
pub(crate) fn refuse_continuum_choices(
    resolution: &Resolution,
    system: &'static str,
) -> Result<(), SubgridError> {
    let choices = [
        (resolution.noise == NoiseKind::Alternating, "alternating noise"),
        (resolution.projection == Projection::Overlap, "the overlap projection"),
        (resolution.forced() != (0..resolution.modes), "a number of forced modes"),
    ];
    match choices.into_iter().find(|&(made, _)| made) {
        Some((_, choice)) => Err(SubgridError::NotApplicable { choice, system }),
        None => Ok(()),
    }
}
