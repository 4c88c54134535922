//! Products of powers of named symbols.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

/// A product of whole powers of named symbols, such as `alpha^2 h^-1`. Cheap to clone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial {
    /// Sorted by name, with no name twice and no zero exponent.
    powers: Arc<[(Arc<str>, i32)]>,
}

impl Monomial {
    /// The product of these powers. Panics if an exponent overflows.
    pub fn new<'a>(powers: impl IntoIterator<Item = (&'a str, i32)>) -> Self {
        let mut merged: BTreeMap<&str, i32> = BTreeMap::new();
        for (name, exponent) in powers {
            let total = merged.entry(name).or_default();
            *total = total.checked_add(exponent).expect("exponent overflow");
        }
        let nonzero = merged.into_iter().filter(|&(_, exponent)| exponent != 0);
        Self { powers: nonzero.map(|(name, exponent)| (name.into(), exponent)).collect() }
    }

    /// The empty product.
    pub fn one() -> Self {
        Self::default()
    }

    /// Whether this is the empty product.
    pub fn is_one(&self) -> bool {
        self.powers.is_empty()
    }

    /// The names and their exponents, sorted by name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, i32)> {
        self.powers.iter().map(|(name, exponent)| (&**name, *exponent))
    }

    /// The exponent of `name`, which is zero if it is absent.
    pub fn exponent(&self, name: &str) -> i32 {
        self.iter().find(|&(own, _)| own == name).map_or(0, |(_, exponent)| exponent)
    }

    /// The product of two monomials.
    pub fn times(&self, other: &Self) -> Self {
        Self::new(self.iter().chain(other.iter()))
    }

    /// This monomial to a whole power. Panics if an exponent overflows.
    pub fn pow(&self, power: i32) -> Self {
        let raise = |exponent: i32| exponent.checked_mul(power).expect("exponent overflow");
        Self::new(self.iter().map(|(name, exponent)| (name, raise(exponent))))
    }

    /// The factors whose names pass the test.
    pub fn filter(&self, keep: impl Fn(&str) -> bool) -> Self {
        Self::new(self.iter().filter(|(name, _)| keep(name)))
    }
}

impl fmt::Display for Monomial {
    /// Writes the product as one would type it: `alpha^2*h^-1`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_one() {
            return f.write_str("1");
        }
        for (index, (name, exponent)) in self.iter().enumerate() {
            write!(f, "{}{name}", if index == 0 { "" } else { "*" })?;
            if exponent != 1 {
                write!(f, "^{exponent}")?;
            }
        }
        Ok(())
    }
}
