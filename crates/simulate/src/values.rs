//! The values of the parameters.

use std::collections::BTreeSet;

use slowfold_model::Setting;
use slowfold_problem::{COUPLING, SPACING};
use slowfold_series::{Exact, Monomial};
use slowfold_syntax::Formula;
use slowfold_system::SystemError;

use crate::error::SimulateError;

/// Two spellings of one value differ by less than this part of it.
const ROUNDING: f64 = 1e-14;
/// The name of the small parameter that is put into a finite system.
const USUAL_INSERTION: &str = "e";

/// Reads `name=formula, name=formula, …`.
pub(crate) fn assignments(text: &str) -> Result<Vec<(String, Formula)>, SimulateError> {
    let assignment = |part: &str| {
        let malformed = || SimulateError::Assignment { text: part.trim().to_owned() };
        let (name, formula) = part.split_once('=').ok_or_else(malformed)?;
        let name = name.trim();
        let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_');
        if !is_word || !name.starts_with(char::is_alphabetic) {
            return Err(malformed());
        }
        // Reading the name as a formula spells out a Greek letter, as the equations do.
        let read = Formula::parse(name).ok();
        let name = match read.as_ref().map(Formula::names).as_deref() {
            Some(&[spelt]) => spelt,
            _ => name,
        };
        Ok((name.to_owned(), Formula::parse(formula.trim())?))
    };
    text.split([',', ';']).filter(|part| !part.trim().is_empty()).map(assignment).collect()
}

/// Reads values such as `h=pi/2, sigma=0.5`.
pub fn parse_values(text: &str) -> Result<Vec<(String, f64)>, SimulateError> {
    let value = |(name, formula): (String, Formula)| Ok((name, formula.eval(&|_| None)?));
    assignments(text)?.into_iter().map(value).collect()
}

/// Every value that is known: the defaults, then the model's own, then the user's.
#[derive(Clone, Debug)]
pub(crate) struct Values(Vec<(String, f64)>);

impl Values {
    /// `needed` are the names that must have a value. Those in `settable` may have one.
    pub fn new<'a>(
        setting: &'a Setting,
        needed: impl IntoIterator<Item = &'a str>,
        settable: &'a [String],
        given: &[(String, f64)],
    ) -> Result<Self, SimulateError> {
        let has_grid = setting.layout.has_elements();
        let mut needed: BTreeSet<&str> = needed.into_iter().collect();
        needed.extend(has_grid.then_some(SPACING));
        let mut known = needed.clone();
        known.extend(settable.iter().map(String::as_str));

        let ones = setting.inserted.iter().map(String::as_str).chain(has_grid.then_some(COUPLING));
        let mut values: Vec<_> = ones.map(|name| (name.to_owned(), 1.0)).collect();
        values.extend(setting.values.iter().map(|(name, value)| (name.clone(), value.to_f64())));
        for (name, value) in given {
            let set = setting.values.iter().find(|(set, _)| set == name).map(|own| own.1.to_f64());
            let is_last =
                given.iter().rfind(|own| own.0 == *name).is_some_and(|own| own.1 == *value);
            match set {
                Some(set) if is_last && (set - value).abs() > ROUNDING * set.abs() => {
                    return Err(SimulateError::AlreadySet { name: name.clone(), value: set });
                }
                // An order in the amplitudes puts no parameter in, and stands for that one at 1.
                None if (name.as_str(), *value) == (USUAL_INSERTION, 1.0)
                    && setting.order.counts_amplitudes() =>
                {
                    values.push((name.clone(), 1.0))
                }
                None if !known.contains(name.as_str()) => {
                    let known = known.into_iter().map(str::to_owned).collect();
                    return Err(SimulateError::UnknownParameter { name: name.clone(), known });
                }
                _ if !value.is_finite() => {
                    let (name, value, wanted) = (name.clone(), *value, "a finite number");
                    return Err(SystemError::Value { name, value, wanted }.into());
                }
                _ => values.push((name.clone(), *value)),
            }
        }
        let values = Self(values);
        values.require(needed)?;
        Ok(values)
    }

    fn require<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Result<(), SimulateError> {
        let missing = names.into_iter().filter(|name| self.get(name).is_none());
        match Vec::from_iter(missing.map(str::to_owned)) {
            names if names.is_empty() => Ok(()),
            names => Err(SystemError::Missing { names }.into()),
        }
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.iter().rfind(|(own, _)| own == name).map(|&(_, value)| value)
    }

    pub fn as_slice(&self) -> &[(String, f64)] {
        &self.0
    }

    /// The value of a function of the parameters.
    pub fn of(&self, exact: &Exact) -> Result<f64, SimulateError> {
        self.require(exact.names())?;
        let value = exact.eval(&|name| self.get(name).unwrap_or(f64::NAN));
        value.is_finite().then_some(value).ok_or(SimulateError::Undefined)
    }

    /// The value of a name that must be positive.
    pub fn positive(&self, name: &str) -> Result<f64, SimulateError> {
        match self.of(&Exact::name(name))? {
            value @ ..=0.0 => {
                Err(SystemError::Value { name: name.to_owned(), value, wanted: "positive" }.into())
            }
            value => Ok(value),
        }
    }

    /// The value of a product of names.
    pub fn product(&self, symbols: &Monomial) -> Result<f64, SimulateError> {
        self.require(symbols.iter().map(|(name, _)| name))?;
        symbols.iter().try_fold(1.0, |product, (name, exponent)| {
            let value = self.get(name).unwrap_or(f64::NAN);
            if value == 0.0 && exponent < 0 {
                let (name, wanted) = (name.to_owned(), "other than zero");
                return Err(SystemError::Value { name, value, wanted }.into());
            }
            Ok(product * value.powi(exponent))
        })
    }
}
