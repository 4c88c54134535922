//! Exact values for parameters, and products of parameters.

use num_rational::BigRational;
use slowfold_series::{AMPLITUDE, Exact, Monomial, to_big_rational};
use slowfold_syntax::{parse_assignments, parse_monomial};

use crate::error::{Error, ErrorKind, Lift, Result};

/// Reads rational values such as `h=1/2, alpha=0.1`.
pub fn parse_values(text: &str) -> Result<Vec<(String, BigRational)>> {
    let values = parse_assignments(text).lift()?;
    match values.iter().find(|(_, value)| value.as_rational().is_none()) {
        Some((name, _)) => Err(Error::new(
            ErrorKind::Input,
            format!("the value of `{name}` is not rational; `Model::set` takes any exact value"),
        )),
        None => Ok(rational_values(&values).collect()),
    }
}

/// Reads a product of the names in an order, of which `|s|` is one.
pub(crate) fn parse_powers(text: &str) -> Result<Monomial> {
    let mut stand_in = "size".to_owned();
    while text.contains(&stand_in) {
        stand_in.push('s');
    }
    let powers = parse_monomial(&text.replace(AMPLITUDE, &format!("({stand_in})"))).lift()?;
    let named = |(name, power)| (if name == stand_in { AMPLITUDE } else { name }, power);
    Ok(Monomial::new(powers.iter().map(named)))
}

pub(crate) fn rational_values(
    values: &[(String, Exact)],
) -> impl Iterator<Item = (String, BigRational)> {
    values
        .iter()
        .filter_map(|(name, value)| Some((name.clone(), to_big_rational(value.as_rational()?))))
}

pub(crate) fn as_text(values: &[(String, Exact)]) -> String {
    Vec::from_iter(values.iter().map(|(name, value)| format!("{name}={value}"))).join(", ")
}

/// The texts in which a problem was given values.
#[derive(Clone, Debug, Default)]
pub(crate) struct Values {
    /// Those that the model must have.
    pub wanted: Vec<String>,
    /// Those that only the derivation may take.
    pub offered: Vec<String>,
}

impl Values {
    pub fn wanted(&self) -> Result<Vec<(String, Exact)>> {
        if self.wanted.is_empty() {
            return Ok(Vec::new());
        }
        parse_assignments(&self.wanted.join(",")).lift()
    }

    /// Every value that the derivation may take. A run also takes values that are not exact, and
    /// those names stay as symbols.
    pub fn all(&self) -> Result<Vec<(String, Exact)>> {
        let mut values = self.wanted()?;
        let wanted = values.len();
        let mut settled: Vec<String> = values.iter().map(|(name, _)| name.clone()).collect();
        for piece in self.offered.iter().flat_map(|text| text.split([',', ';'])).rev() {
            let name = piece.split('=').next().unwrap_or_default();
            let Ok(named) = parse_assignments(&format!("{name}=1")) else { continue };
            for (name, _) in named {
                if !settled.contains(&name) {
                    values.extend(parse_assignments(piece).unwrap_or_default());
                    settled.push(name);
                }
            }
        }

        values[wanted..].reverse();
        Ok(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_offer_counts_even_if_it_is_not_exact() {
        let offered = ["a=1, b=2, c=3, d=4", "a=pi/2, b=floor(2.5)"].map(String::from).to_vec();
        let values = Values { wanted: vec!["c=7".to_owned()], offered };
        assert_eq!(values.all().unwrap(), parse_assignments("c=7, d=4, a=pi/2").unwrap());
    }
}
