//! Reading and writing an [`Order`].

use std::fmt;
use std::str::FromStr;

use dashu_base::Gcd;

use crate::order::{AMPLITUDE, Group, Order};

/// The largest exponent, and the largest numerator or denominator of one.
const MAX_EXPONENT: u32 = 1000;
/// The most powers that an order may be written with.
const MAX_POWERS: usize = 32;

/// Why a text is no order.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OrderError {
    /// A piece is not a name with an optional exponent.
    #[error(
        "`{0}` is no power of a small parameter; an order reads like `sigma^3, alpha^3+gamma^(5/2)`"
    )]
    NotAPower(String),
    /// The order, or a piece between its separators, is empty.
    #[error(
        "an empty order or group bounds nothing; an order reads like `sigma^3, alpha^3+gamma^3`"
    )]
    Empty,
    /// An exponent is zero or negative.
    #[error("`{0}` bounds nothing; the exponents of an order must be positive")]
    NotPositive(String),
    /// A name stands twice in one group.
    #[error("`{0}` stands twice in one group of the order; keep one of them")]
    Repeated(String),
    /// The order is past the limits on exponents or length.
    #[error(
        "the order is too large: it takes up to {MAX_POWERS} powers, with exponents up to {MAX_EXPONENT}"
    )]
    TooLarge,
}

impl FromStr for Order {
    type Err = OrderError;

    /// Reads names as they are spelt, and exponents as `3`, `2.5` or `(5/2)`.
    fn from_str(text: &str) -> Result<Self, OrderError> {
        let text = text.trim();
        let text = text.strip_prefix("O(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
        if text.split([',', '+']).count() > MAX_POWERS {
            return Err(OrderError::TooLarge);
        }
        let mut names = Vec::new();
        let groups = text.split(',').map(|group| read_group(group, &mut names));
        let groups = groups.collect::<Result<_, _>>()?;
        Ok(Self { names, groups, sources: Vec::new() })
    }
}

fn read_group(text: &str, names: &mut Vec<String>) -> Result<Group, OrderError> {
    let mut group = Group { parts: Vec::new(), scale: 1 };
    for piece in text.split('+') {
        let (name, above, below) = read_power(piece.trim())?;
        let index = names.iter().position(|own| own == name).unwrap_or_else(|| {
            names.push(name.to_owned());
            names.len() - 1
        });
        if group.parts.iter().any(|part| part.0 == index) {
            return Err(OrderError::Repeated(name.to_owned()));
        }
        let missing = u64::from(above) / group.scale.gcd(u64::from(above));
        group.scale = group.scale.checked_mul(missing).ok_or(OrderError::TooLarge)?;
        group.parts.push((index, above, below));
    }
    Ok(group)
}

fn read_power(piece: &str) -> Result<(&str, u32, u32), OrderError> {
    if piece.is_empty() {
        return Err(OrderError::Empty);
    }
    let not_a_power = || OrderError::NotAPower(piece.to_owned());
    let (name, exponent) = piece.split_once('^').unwrap_or((piece, "1"));
    let (name, exponent) = (name.trim(), exponent.trim());
    let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_');
    if name != AMPLITUDE && !(is_word && name.starts_with(char::is_alphabetic)) {
        return Err(not_a_power());
    }
    let exponent = exponent.strip_prefix('(').and_then(|e| e.strip_suffix(')')).unwrap_or(exponent);
    if exponent.trim_start().starts_with('-') {
        return Err(OrderError::NotPositive(piece.to_owned()));
    }
    let whole = |digits: &str| match digits.trim() {
        digits if digits.is_empty() || !digits.bytes().all(|b| b.is_ascii_digit()) => {
            Err(not_a_power())
        }
        digits => digits.parse::<u32>().map_err(|_| OrderError::TooLarge),
    };
    let (above, below) = match (exponent.split_once('/'), exponent.split_once('.')) {
        (Some((above, below)), _) => (whole(above)?, whole(below)?),
        (None, Some((units, decimals))) => (
            whole(&format!("{units}{decimals}"))?,
            whole(&format!("1{}", "0".repeat(decimals.len())))?,
        ),
        (None, None) => (whole(exponent)?, 1),
    };
    if above == 0 || below == 0 {
        return Err(OrderError::NotPositive(piece.to_owned()));
    }
    let common = above.gcd(below);
    if above.max(below) / common > MAX_EXPONENT {
        return Err(OrderError::TooLarge);
    }
    Ok((name, above / common, below / common))
}

impl fmt::Display for Order {
    /// Writes the text that reads back as this order.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = |&(name, above, below): &(&str, u32, u32)| match (above, below) {
            (1, 1) => name.to_owned(),
            (_, 1) => format!("{name}^{above}"),
            _ => format!("{name}^({above}/{below})"),
        };
        let groups =
            self.groups().map(|group| group.iter().map(power).collect::<Vec<_>>().join("+"));
        f.write_str(&groups.collect::<Vec<_>>().join(", "))
    }
}
