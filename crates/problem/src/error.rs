//! Why a problem has no core.

use slowfold_series::{Exact, OrderError, Stopped};

/// Why a problem has no core.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// The parts of the problem do not fit together.
    #[error(transparent)]
    Flaw(#[from] Flaw),
    /// The point is no equilibrium.
    #[error("{point} is no equilibrium: there {}; {}", rates(.left_over), offer(.equilibria))]
    NoEquilibrium {
        /// The point, in words.
        point: String,
        /// Each variable that moves there at zero small parameters, and how fast.
        left_over: Vec<(String, Exact)>,
        /// Equilibria that could be found exactly, each as the text of `--at`.
        equilibria: Vec<String>,
    },
    /// The slow variables are no coordinates on a manifold of equilibria.
    #[error(
        "{surface} is no manifold of equilibria: there {}, with the small parameters at zero; \
         check `--slow` and `--at`, and give each slow process a small parameter",
        rates(.left_over)
    )]
    NoManifold {
        /// The surface, in words.
        surface: String,
        /// Each variable that moves on it, and how fast.
        left_over: Vec<(String, Exact)>,
    },
    /// The manifold of equilibria cannot be found by linear steps.
    #[error(
        "the equations are not linear in {}, so give the manifold of equilibria, as in \
         `--at \"{}=...\"`, or name other variables along it with `--slow`",
        .0.join(", "), .0[0]
    )]
    NotLinear(Vec<String>),
    /// No equation fixes this fast variable.
    #[error(
        "with the small parameters at zero no equation fixes `{0}`, so it is slow too: name it \
         in `--slow`"
    )]
    Undetermined(String),
    /// Part of a term has no real Taylor series.
    #[error("`{part}` in the equation for {variable} is not smooth, or not real, at {point}")]
    NotSmooth {
        /// The function at fault.
        part: String,
        /// Whose equation it stands in.
        variable: String,
        /// The point, in words.
        point: String,
    },
    /// A value of `--at` is not real, or has no Taylor series in the small parameters.
    #[error("`{variable}={value}` is not real, or not smooth where the small parameters are zero")]
    BadPoint {
        /// The variable.
        variable: String,
        /// Its value.
        value: Exact,
    },
    /// Nothing says how far to expand a term of a system with no grid.
    #[error(
        "the order does not bound `{term}` in the equation for {variable}; add the size of the \
         amplitudes to it, as in `|s|^4`{}",
        if *.can_be_global { ", or name the slow variables with `--slow`" } else { "" }
    )]
    Unbounded {
        /// The term.
        term: String,
        /// Whose equation it stands in.
        variable: String,
        /// Whether the system could be reduced along a manifold of equilibria.
        can_be_global: bool,
    },
    /// A term on a grid is a function of the field at some order.
    #[error(
        "`{term}` in the equation for {variable} is no polynomial in the field, and on a grid the \
         field is not small; put a small parameter inside the function, as in `sin(alpha*u)`, or \
         type a polynomial for it"
    )]
    NotPolynomial {
        /// The term.
        term: String,
        /// Whose equation it stands in.
        variable: String,
    },
    /// A noise, a forcing or a term on a grid is not small.
    #[error(
        "`{term}` in the equation for {variable} must be small: multiply it by a parameter that \
         the order names"
    )]
    NotSmall {
        /// The term.
        term: String,
        /// Whose equation it stands in.
        variable: String,
    },
    /// A small parameter divides, or stands under a root, in a way that no fast time cures.
    #[error(transparent)]
    Scaling(#[from] ScalingError),
    /// Time stands in a term that is no sinusoidal forcing.
    #[error(transparent)]
    Time(#[from] TimeError),
    /// Galerkin's method does not apply.
    #[error(transparent)]
    Interval(#[from] IntervalError),
    /// The order that the work needs cannot be written.
    #[error("the derivation must go past the order that was asked for, and {0}")]
    Order(#[from] OrderError),
    /// A limit was reached.
    #[error("stopped at {0}")]
    Stopped(#[from] Stopped),
}

fn rates(left_over: &[(String, Exact)]) -> String {
    const SHOWN: usize = 6;
    let shown = left_over.iter().take(SHOWN).map(|(name, rate)| format!("{name}' = {rate}"));
    let rest = (left_over.len() > SHOWN).then(|| "...".to_owned());
    Vec::from_iter(shown.chain(rest)).join(", ")
}

fn offer(equilibria: &[String]) -> String {
    match Vec::from_iter(equilibria.iter().map(|at| format!("`--at \"{at}\"`"))).as_slice() {
        [] => "give one with `--at`, or make what is left over small".to_owned(),
        offers => format!("try {}", offers.join(" or ")),
    }
}

/// How the parts of a problem fail to fit together.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// There are no unknowns, or more unknowns or noises than can be numbered.
    #[error("a problem has from 1 to 65,535 unknowns, and no more noises than that")]
    Size,
    /// A list does not have one entry for each unknown.
    #[error("each unknown needs just one {0}")]
    Count(&'static str),
    /// A name is empty, reserved, or has two meanings.
    #[error("`{0}` is no name, or names two things")]
    Name(String),
    /// A term breaks a rule of [`Summand`](crate::Summand).
    #[error("a term in the equation for {variable} {fault}")]
    Term {
        /// Whose equation it stands in.
        variable: String,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// A grid's order does not name the coupling, or names the spacing.
    #[error("on a grid the order names `gamma`, and does not name `h`")]
    GridOrder,
    /// A lattice's refinement does not suit it.
    #[error("a lattice's refinement is at least 2, and just 2 if there is noise")]
    Refinement,
    /// Something that must be a real constant is not.
    #[error("{what} must be made of real constants, but is `{value}`")]
    NotConstant {
        /// What it is.
        what: &'static str,
        /// Its value.
        value: Exact,
    },
    /// A leading coefficient or a length is not positive.
    #[error("{what} must be positive, but is `{value}`")]
    NotPositive {
        /// What it is.
        what: &'static str,
        /// Its value.
        value: Exact,
    },
    /// `--at` or `--slow` names something that is no variable, or names one twice.
    #[error("`--at` and `--slow` take each variable once between them, but `{0}` is not one left")]
    NotAVariable(String),
    /// A value of `--at` depends on what it may not.
    #[error(
        "the value of `{variable}` in `--at` depends on `{on}`; it may hold constants, small \
         parameters and the variables of `--slow`"
    )]
    Depends {
        /// The variable.
        variable: String,
        /// The name in its value.
        on: String,
    },
    /// `|s|` was used with `--slow`.
    #[error("a model with `--slow` is exact in its variables, so leave `|s|` out of the order")]
    GlobalAmplitude,
    /// An Itô noise is none of the problem's.
    #[error("an index of an Itô noise is out of range, or stands twice")]
    ItoNoise,
}

/// Why no change of time makes a problem regular in its small parameters.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ScalingError {
    /// Two small parameters divide or stand under roots.
    #[error(
        "`{0}` and `{1}` each divide a term or stand under a root, and only one small parameter \
         may; write one in terms of the other, or give its root a name"
    )]
    Two(String, String),
    /// The fastest rate is an odd power of a root.
    #[error("the fastest rate is an odd power of `sqrt({0})`; give that root a name of its own")]
    HalfRate(String),
    /// A small parameter divides a PDE or a lattice.
    #[error(
        "the small parameter `{0}` divides a term, which only a finite system allows; take it out \
         of the order to make it a constant"
    )]
    InSpace(String),
    /// A term outgrows the fastest rate.
    #[error(
        "as `{parameter}` tends to zero, a term in the equation for {variable} outgrows the \
         fastest rate; give that term a small parameter of its own as a factor"
    )]
    TooLarge {
        /// The small parameter that divides.
        parameter: String,
        /// Whose equation the term stands in.
        variable: String,
    },
}

/// Why a use of time is no forcing that can be handled.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TimeError {
    /// Time stands outside a sine or a cosine, or that does not enter as a factor.
    #[error(
        "`{0}` is no sinusoidal forcing: time may stand only in factors such as `cos(w*t)`; for a \
         slow drift, add a variable with `T' = e`"
    )]
    NotSinusoidal(Exact),
    /// A frequency holds a small parameter or a variable.
    #[error(
        "the frequency `{0}` of a forcing must be a constant; put any detuning in the system's own \
         frequency, as in `x'' + (1 + e*d)*x`"
    )]
    Frequency(Exact),
    /// A grid is forced.
    #[error("a model on a grid takes no forcing in time; a PDE with `--domain` does")]
    OnGrid,
    /// A system with a fast time is forced.
    #[error(
        "a forcing cannot be combined with the fast time of `{0}`; for a slow forcing, add a \
         variable with `T' = 1`, and write `cos(w*T)`"
    )]
    FastTime(String),
}

/// Why PDEs on an interval have no finite system.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IntervalError {
    /// A field's ends suit neither sines nor cosines.
    #[error(
        "on an interval `{0}` needs `{0}=0` at both ends or `{0}_x=0` at both, or no ends for a \
         periodic domain: its modes are sines or cosines"
    )]
    Ends(String),
    /// A linear term does not keep each mode to itself.
    #[error(
        "with these ends `{term}` in the equation for {variable} turns sines into cosines or the \
         reverse, so they are not its modes; make the term small, or the domain periodic"
    )]
    Operator {
        /// The term.
        term: String,
        /// Whose equation it stands in.
        variable: String,
    },
    /// A field that is held at zero was given another value.
    #[error("`{0}` is held at zero at the ends, so `--at` cannot give it another value")]
    HeldAtZero(String),
    /// `--slow` was given.
    #[error("on an interval the critical modes are the slow variables, so leave out `--slow`")]
    Global,
    /// One noise forces fields whose modes differ.
    #[error("`{0}` forces one field of sines and one of cosines; give each a noise of its own")]
    SharedNoise(String),
    /// The noise alternates.
    #[error("alternating noise needs a grid; on an interval choose `modes` or `white`")]
    Alternating,
    /// There are no modes, or too many.
    #[error("on this interval `--modes` runs from {least} to {most}")]
    Modes {
        /// The fewest that give each field a mode.
        least: u16,
        /// The most.
        most: u16,
    },
    /// The forced wavenumbers are none, or not all kept.
    #[error("`--forced-modes` must hold a mode, and only wavenumbers below the {0} of `--modes`")]
    Forced(u16),
    /// A mode that is left out does not decay.
    #[error(
        "the mode with wavenumber {wavenumber} is critical or growing, but is not kept; {}",
        match .needed {
            Some(modes) => format!("ask for `--modes {modes}` or more"),
            None => "nor can all such modes be, as there are too many".to_owned(),
        }
    )]
    Beyond {
        /// The first such wavenumber.
        wavenumber: u32,
        /// How many modes hold all that were found, if so many can be kept.
        needed: Option<u32>,
    },
    /// The modes of high enough wavenumber do not decay.
    #[error(
        "the short waves do not decay, so no number of modes is enough; check the highest derivative"
    )]
    ShortWaves,
    /// No mode is critical.
    #[error(
        "no mode is critical: the leading growth rates are {}; set a constant to its critical \
         value, plus a small parameter (one that the order names counts as zero here)",
        Vec::from_iter(.0.iter().map(|(k, rate)| format!("{rate} at wavenumber {k}"))).join(", ")
    )]
    NoneCritical(Vec<(u32, String)>),
}
