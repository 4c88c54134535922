//! Derived numbers, written as the published ones are.

use slowfold_model::Coefficient;
use slowfold_series::{Exact, Rational};

use crate::term_name::raised;

/// A published square root is the limit for many modes, and 64 modes come this close to it.
const ROOT_TOLERANCE: f64 = 1e-5;
/// The decimal places of a number that has no exact form, and no published decimal to match.
const PLACES: usize = 7;
/// Ours is shown with so many more decimal places than the published figure has.
const EXTRA_PLACES: usize = 2;

/// A number times a power of `h`.
#[derive(Clone, Debug)]
pub(super) struct Value {
    pub number: Coefficient,
    pub spacing: i32,
}

impl Value {
    pub fn count(count: usize) -> Self {
        Self { number: Coefficient::Exact(Rational::from(count).into()), spacing: 0 }
    }

    /// Whether this is the figure: exactly, or to the digits printed.
    pub fn is(&self, figure: &str) -> bool {
        match root(figure) {
            Some(root) => self.spacing == 0 && (self.number.to_f64() - root).abs() < ROOT_TOLERANCE,
            None => self.text(places(figure)) == figure,
        }
    }

    /// This value in the style of a figure.
    pub fn beside(&self, figure: &str) -> String {
        self.text(places(figure).map(|places| places + EXTRA_PLACES))
    }

    fn text(&self, places: Option<usize>) -> String {
        let number = match (self.number.as_exact(), places) {
            (Some(exact), None) if exact.pi_parts().is_some() => exact_text(exact),
            _ => format!("{:.*}", places.unwrap_or(PLACES), self.number.to_f64()),
        };
        match self.spacing {
            0 => number,
            power if number.contains(' ') => format!("({number}) {}", raised("h", power)),
            power => format!("{number} {}", raised("h", power)),
        }
    }
}

/// How many decimal places a figure has, if it is a decimal.
fn places(figure: &str) -> Option<usize> {
    Some(figure.split_once('.')?.1.bytes().take_while(u8::is_ascii_digit).count())
}

/// The value of a figure such as `-√(7/5)/24`.
fn root(figure: &str) -> Option<f64> {
    let (sign, rest) = figure.split_once("√(")?;
    let (inside, divisor) = rest.split_once(')')?;
    let (above, below) = inside.split_once('/')?;
    let [above, below, divisor] =
        [above, below, divisor.strip_prefix('/').unwrap_or("1")].map(|n| n.parse::<f64>().ok());
    Some(if sign == "-" { -1.0 } else { 1.0 } * (above? / below?).sqrt() / divisor?)
}

/// Such as `-1/(48π²) - 1/(16π⁴)`.
fn exact_text(exact: &Exact) -> String {
    let part = |(pi, rational): &(i32, Rational)| {
        let (above, below) = (rational.numerator(), rational.denominator());
        match pi {
            0 => rational.to_string(),
            _ if below.is_one() => format!("{above}/{}", raised("π", -pi)),
            _ => format!("{above}/({below}{})", raised("π", -pi)),
        }
    };
    let parts: Vec<String> = exact.pi_parts().iter().flatten().map(part).collect();
    if parts.is_empty() { "0".to_owned() } else { parts.join(" + ").replace("+ -", "- ") }
}
