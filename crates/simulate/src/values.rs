//! The values of the parameters.

use std::collections::BTreeSet;

use slowfold_model::Setting;
use slowfold_series::{Monomial, to_f64};
use slowfold_syntax::{COUPLING, Formula, SPACING};
use slowfold_system::SystemError;

use crate::error::SimulateError;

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
    /// `needed` are the names that must have a value. The model's small parameters may have one.
    pub fn new<'a>(
        setting: &'a Setting,
        has_grid: bool,
        needed: impl IntoIterator<Item = &'a str>,
        given: &[(String, f64)],
    ) -> Result<Self, SimulateError> {
        let mut needed: BTreeSet<&str> = needed.into_iter().collect();
        needed.extend(has_grid.then_some(SPACING));
        let mut known = needed.clone();
        known.extend(setting.order.names().iter().map(String::as_str));
        let ones = setting.inserted.iter().map(String::as_str).chain(has_grid.then_some(COUPLING));
        let mut values: Vec<_> = ones.map(|name| (name.to_owned(), 1.0)).collect();
        values.extend(setting.values.iter().map(|(name, value)| (name.clone(), to_f64(value))));
        for (name, value) in given {
            match setting.values.iter().find(|(set, _)| set == name).map(|(_, set)| to_f64(set)) {
                Some(set) if set != *value => {
                    return Err(SimulateError::AlreadySet { name: name.clone(), value: set });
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
        needed.retain(|name| values.get(name).is_none());
        if !needed.is_empty() {
            let names = needed.into_iter().map(str::to_owned).collect();
            return Err(SystemError::Missing { names }.into());
        }
        Ok(values)
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.iter().rfind(|(own, _)| own == name).map(|&(_, value)| value)
    }

    pub fn as_slice(&self) -> &[(String, f64)] {
        &self.0
    }

    /// The value of a name that was `needed`, and that must be positive.
    pub fn positive(&self, name: &str) -> Result<f64, SimulateError> {
        match self.get(name).expect("a needed name has a value") {
            value @ ..=0.0 => {
                Err(SystemError::Value { name: name.to_owned(), value, wanted: "positive" }.into())
            }
            value => Ok(value),
        }
    }

    /// A product of names that were `needed`.
    pub fn product(&self, symbols: &Monomial) -> Result<f64, SimulateError> {
        symbols.iter().try_fold(1.0, |product, (name, exponent)| {
            let value = self.get(name).expect("a needed name has a value");
            if value == 0.0 && exponent < 0 {
                let (name, wanted) = (name.to_owned(), "other than zero");
                return Err(SystemError::Value { name, value, wanted }.into());
            }
            Ok(product * value.powi(exponent))
        })
    }
}
