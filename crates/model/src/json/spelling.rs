//! How numbers, functions and lists of keys are spelt in a saved model.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use slowfold_series::{Exact, Integer, Monomial, Natural, Rational};

use super::fault::Fault;
use super::rules;
use crate::values::is_real;

/// A rational, written as the string `"-2/3"`.
pub(super) struct Fraction(pub Rational);

impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Fraction {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let whole = |digits: &str| {
            let plain = digits.bytes().all(|byte| byte.is_ascii_digit());
            digits.parse::<Natural>().ok().filter(|_| plain)
        };
        let size = text.strip_prefix('-').unwrap_or(&text);
        let (above, below) = size.split_once('/').unwrap_or((size, "1"));
        match (whole(above).map(Integer::from), whole(below)) {
            (Some(above), Some(below)) if !below.is_zero() => {
                let above = if size.len() < text.len() { -above } else { above };
                Ok(Self(Rational::from_parts(above, below)))
            }
            _ => Err(de::Error::invalid_value(de::Unexpected::Str(&text), &"a fraction, as -2/3")),
        }
    }
}

/// An object whose keys keep their order, and may not repeat.
pub(super) struct Entries<T>(pub Vec<(String, T)>);

impl<T: Serialize> Serialize for Entries<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct EntriesVisitor<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for EntriesVisitor<T> {
            type Value = Entries<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<T>, A::Error> {
                let mut entries = indexmap::IndexMap::<String, T>::new();
                while let Some((key, value)) = map.next_entry()? {
                    if entries.contains_key(&key) {
                        return Err(de::Error::custom(format!("the key `{key}` stands twice")));
                    }
                    entries.insert(key, value);
                }
                Ok(Entries(entries.into_iter().collect()))
            }
        }
        deserializer.deserialize_map(EntriesVisitor(PhantomData))
    }
}

impl From<&Monomial> for Entries<i32> {
    fn from(monomial: &Monomial) -> Self {
        Self(monomial.iter().map(|(name, exponent)| (name.to_owned(), exponent)).collect())
    }
}

impl Entries<i32> {
    pub fn monomial(&self) -> Result<Monomial, Fault> {
        self.0.iter().try_for_each(|(name, exponent)| rules::power(name, *exponent))?;
        Ok(Monomial::new(self.0.iter().map(|(name, exponent)| (name.as_str(), *exponent))))
    }
}

/// A real number or a function, written as the string `"a/(a + b)^2"`.
#[derive(PartialEq)]
pub(super) struct Formula(pub Exact);

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Formula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let exact = rules::has_low_powers(&text).then(|| text.parse().ok()).flatten();
        let expected = "a real expression with modest powers, as a/(a + b)^2";
        let refusal = || de::Error::invalid_value(de::Unexpected::Str(&text), &expected);
        exact.filter(is_real).map(Self).ok_or_else(refusal)
    }
}

pub(super) fn formulas(values: &[Exact]) -> Vec<Formula> {
    values.iter().cloned().map(Formula).collect()
}

pub(super) fn exacts(formulas: Vec<Formula>) -> Vec<Exact> {
    formulas.into_iter().map(|formula| formula.0).collect()
}

/// Whether a key can be left out.
pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Declares how the variants of a plain enum are spelt in the file.
macro_rules! spelling {
    ($name:ident for $remote:literal: $($variant:ident),+) => {
        #[derive(Serialize, Deserialize)]
        #[serde(remote = $remote, rename_all = "lowercase")]
        enum $name { $($variant),+ }
    };
}
pub(super) use spelling;
