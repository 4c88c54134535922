//! Correctly rounded decimals.

use std::fmt;

use dashu_base::{Abs, BitTest};

use crate::rational::{Rational, power};

/// A number rounded to some significant digits: `±d.ddd × 10^exponent`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// Whether the number is below zero.
    pub negative: bool,
    /// The significant digits, trailing zeros included; `"0"` for zero.
    pub digits: String,
    /// The power of ten of the first digit.
    pub exponent: i32,
}

impl Decimal {
    /// Rounds to at least one significant digit, with ties away from zero.
    pub fn round(value: &Rational, significant: usize) -> Self {
        if value.is_zero() {
            return Self { negative: false, digits: "0".to_owned(), exponent: 0 };
        }
        let (size, ten, significant) =
            (value.clone().abs(), Rational::from(10), significant.max(1));
        let bits = size.numerator().bit_len() as f64 - size.denominator().bit_len() as f64;
        let mut exponent = (bits * std::f64::consts::LOG10_2).floor() as i32 - 2;
        while power(&ten, exponent + 1) <= size {
            exponent += 1;
        }
        let mut digits =
            (size * power(&ten, significant as i32 - 1 - exponent)).round().to_string();
        if digits.len() > significant {
            digits.pop();
            exponent += 1;
        }
        Self { negative: *value < Rational::ZERO, digits, exponent }
    }
}

impl fmt::Display for Decimal {
    /// Writes `0.01643`, or `1.643e-7` where that would need many zeros.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_LEADING_ZEROS: i32 = 5;
        let sign = if self.negative { "-" } else { "" };
        let pointed = |at: usize| match self.digits.split_at(at) {
            (whole, "") => whole.to_owned(),
            (whole, fraction) => format!("{whole}.{fraction}"),
        };
        if (0..self.digits.len() as i32).contains(&self.exponent) {
            write!(f, "{sign}{}", pointed(self.exponent as usize + 1))
        } else if (-MOST_LEADING_ZEROS..0).contains(&self.exponent) {
            write!(f, "{sign}0.{}{}", "0".repeat((-self.exponent - 1) as usize), self.digits)
        } else {
            write!(f, "{sign}{}e{}", pointed(1), self.exponent)
        }
    }
}
