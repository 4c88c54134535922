//! The sorts of system, and what each needs beside its terms.

use slowfold_series::{Exact, Monomial, Rational};

/// The sorts of system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// PDEs on a row of elements.
    Continuum {
        /// Each field's leading operator.
        leading: Vec<Leading>,
        /// The boundaries, unless the domain is periodic.
        ends: Option<Ends>,
    },
    /// `u_t = diffusion·(n/h)²·(u[i+1] − 2u[i] + u[i−1]) + terms`, at fine spacing `h/n`.
    Lattice {
        /// Each field's diffusion coefficient.
        diffusions: Vec<Scale>,
        /// `n`: at least 2, and just 2 if there is noise.
        refinement: u16,
    },
    /// Finitely many SDEs.
    Finite(Reduction),
    /// PDEs on one interval, with no elements. The terms are the whole right-hand sides.
    Interval(Interval, Reduction),
}

impl Kind {
    /// Whether the model is one on a grid.
    pub fn has_elements(&self) -> bool {
        matches!(self, Self::Continuum { .. } | Self::Lattice { .. })
    }

    /// What a system with no elements is reduced about.
    pub fn reduction(&self) -> Option<&Reduction> {
        match self {
            Self::Finite(reduction) | Self::Interval(_, reduction) => Some(reduction),
            _ => None,
        }
    }

    pub(crate) fn reduction_mut(&mut self) -> Option<&mut Reduction> {
        match self {
            Self::Finite(reduction) | Self::Interval(_, reduction) => Some(reduction),
            _ => None,
        }
    }
}

/// The operator whose modes an element of one field is resolved into.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Leading {
    /// `scale · u_xx`.
    Second(Scale),
    /// `−scale · u_xxxx`.
    Fourth(Scale),
}

impl Leading {
    /// The coefficient.
    pub fn scale(&self) -> &Scale {
        let (Self::Second(scale) | Self::Fourth(scale)) = self;
        scale
    }

    /// Half the order: the operator is `−scale · (−∂²/∂x²)^power`.
    pub fn power(&self) -> u16 {
        if matches!(self, Self::Second(_)) { 1 } else { 2 }
    }
}

/// A positive rational times symbolic constants, which are taken to be positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scale {
    /// The rational.
    pub rational: Rational,
    /// The constants. None is a small parameter.
    pub symbols: Monomial,
}

impl Scale {
    /// The product.
    pub fn to_exact(&self) -> Exact {
        Exact::from(&self.symbols).scaled(&self.rational, 0)
    }
}

/// An end of the domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    /// Where `x` is least.
    Left,
    /// Where `x` is greatest.
    Right,
}

/// A condition on one field at one end. Its values hold constants, and no small parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// `u = value`.
    Value(Exact),
    /// `u_x = constant + factor·u`.
    Slope {
        /// The slope where `u` is zero.
        constant: Exact,
        /// What each unit of `u` adds to it.
        factor: Exact,
    },
}

/// A condition for each field, at each end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ends {
    /// By field.
    pub left: Vec<Condition>,
    /// By field.
    pub right: Vec<Condition>,
}

impl Ends {
    /// The conditions at one end.
    pub fn at(&self, side: Side) -> &[Condition] {
        if side == Side::Left { &self.left } else { &self.right }
    }
}

/// What a system with no elements is reduced about.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reduction {
    /// The variables that were given values, by name. With `slow`, these are functions of the
    /// slow variables. Without it the others are zero.
    pub at: Vec<(String, Exact)>,
    /// The variables along a manifold of equilibria, if any were named.
    pub slow: Vec<String>,
    /// Which modes are slow.
    pub keep: Keep,
}

/// Which eigenvalues a model keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Keep {
    /// All with no real part.
    #[default]
    Centre,
    /// Only those at zero.
    Slow,
}

/// The domain of PDEs that have no elements.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    /// The left end.
    pub from: Exact,
    /// The right end.
    pub to: Exact,
    /// The conditions, unless the domain is periodic.
    pub ends: Option<Ends>,
    /// The noises that are meant in Itô's sense. Their correction depends on the modes that are
    /// kept, so it is not in the terms.
    pub ito: Vec<usize>,
}

/// A harmonic of an angle θ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Wave {
    /// `cos kθ`, which is one for `k = 0`.
    Cos(u32),
    /// `sin kθ`, with `k ≥ 1`.
    Sin(u32),
}

impl Wave {
    /// An element's mode `e_k`: `cos kθ` for even `k`, and `sin kθ` for odd `k`.
    pub fn mode(k: u16) -> Self {
        if k.is_multiple_of(2) { Self::Cos(k.into()) } else { Self::Sin(k.into()) }
    }

    /// `k`.
    pub fn wavenumber(self) -> u32 {
        let (Self::Cos(k) | Self::Sin(k)) = self;
        k
    }

    /// Twice the product, as a sum of harmonics with whole multiples.
    #[inline]
    pub fn twice_times(self, other: Self) -> impl Iterator<Item = (Self, i32)> {
        use Wave::{Cos, Sin};
        let sum = |a: u32, b: u32| a.checked_add(b).expect("wavenumber overflows");
        let (first, second) = match (self, other) {
            (Cos(0), wave) | (wave, Cos(0)) => ((wave, 2), None),
            (Cos(a), Cos(b)) => ((Cos(sum(a, b)), 1), Some((Cos(a.abs_diff(b)), 1))),
            (Sin(a), Sin(b)) => ((Cos(sum(a, b)), -1), Some((Cos(a.abs_diff(b)), 1))),
            (Sin(a), Cos(b)) | (Cos(b), Sin(a)) => {
                let difference = (Sin(a.abs_diff(b)), if a > b { 1 } else { -1 });
                ((Sin(sum(a, b)), 1), (a != b).then_some(difference))
            }
        };
        std::iter::once(first).chain(second)
    }
}
