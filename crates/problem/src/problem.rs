//! A checked problem: the system as its author has it.

use slowfold_noise::Place;
use slowfold_series::{Exact, Monomial, Order};

use crate::kind::Kind;

/// The name of the coupling parameter, wherever there are elements.
pub const COUPLING: &str = "gamma";

/// The name of the grid spacing, wherever there are elements.
pub const SPACING: &str = "h";

/// The name of time, which stands only in the sines and cosines of a forcing.
pub const TIME: &str = "t";

/// A system of Stratonovich equations, with the order to which its model is wanted.
///
/// With elements, every term has a small parameter as a factor, and the order names [`COUPLING`]
/// and does not name [`SPACING`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// A model file's own description. Any text at all.
    pub title: Option<String>,
    /// The equations on one line in clean ASCII, with any inserted parameters, values and Itô
    /// correction. Read again with the same order and choices, they give the same problem.
    pub equations: String,
    /// The keys of a model file that the equations need beside them, such as `at` and `left`,
    /// each with its text.
    pub choices: Vec<(String, String)>,
    /// What sort of system this is.
    pub kind: Kind,
    /// The unknowns as typed.
    pub variables: Vec<String>,
    /// The independent noises: `phi`, `phi1`, …
    pub noises: Vec<String>,
    /// Each variable's right-hand side. Where there are elements it leaves out the leading operator.
    pub terms: Vec<Vec<Summand>>,
    /// The error term.
    pub order: Order,
    /// The small parameters that the user's text did not mention at all, and that were put in.
    /// The user's equation is the one with each of them equal to one.
    pub inserted: Vec<String>,
    /// The constants that were given values before the derivation, and so no longer appear.
    pub values: Vec<(String, Exact)>,
    /// One sentence for each thing that was put in or assumed.
    pub notes: Vec<String>,
}

/// `coefficient · symbols · Π probes · noise`. No two of one sum differ in coefficient alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summand {
    /// Never zero. It holds all that is no monomial: numbers, π, quotients and functions. In a
    /// [`Problem`] those may be of small parameters, [`TIME`], and probes under their
    /// [names](Problem::probe_name). In a [`crate::Core`] they are of constants alone.
    pub coefficient: Exact,
    /// Small parameters and symbolic constants.
    pub symbols: Monomial,
    /// Sorted, with a probe repeated once for each power of it.
    pub probes: Vec<Probe>,
    /// An index into [`Problem::noises`]. The noise is never differentiated or shifted.
    pub noise: Option<usize>,
}

/// One of a list of unknowns, by its index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Field(pub u16);

impl Field {
    /// The unknown with this index. Panics past 65,535.
    pub fn new(index: usize) -> Self {
        Self(index.try_into().expect("too many unknowns"))
    }

    /// The index.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// One linear reading of one of [`Problem::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Probe {
    /// The unknown.
    pub field: Field,
    /// A derivative in a PDE, perhaps of order zero; a shift by −1, 0 or 1 on a lattice; and
    /// [`Place::HERE`] in a finite system.
    pub place: Place,
}

impl Problem {
    /// The name that stands for a probe inside a coefficient: `x`, `u_xx` or `u[i+1]`.
    pub fn probe_name(&self, probe: Probe) -> String {
        let name = &self.variables[probe.field.index()];
        match (&self.kind, probe.place) {
            (_, Place::Derivative(count @ 1..)) => format!("{name}_{}", "x".repeat(count.into())),
            (Kind::Lattice { .. }, Place::HERE) => format!("{name}[i]"),
            (Kind::Lattice { .. }, Place::Shift(offset)) => format!("{name}[i{:+}]", offset.0),
            _ => name.clone(),
        }
    }

    /// A summand without its noise, as one function of names.
    pub fn function(&self, summand: &Summand) -> Exact {
        let probes = summand.probes.iter().map(|&probe| Exact::name(&self.probe_name(probe)));
        &summand.coefficient * Exact::from(&summand.symbols) * probes.product::<Exact>()
    }
}
