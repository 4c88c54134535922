//! Exact integrals of `ξ^p cos kπξ` and `ξ^p sin kπξ` between multiples of ½.

use slowfold_problem::Wave;
use slowfold_series::{Exact, Rational, power, ratio};

/// The integral of `ξ^p · wave` from `ξ = from/2` to `ξ = to/2`.
pub(super) fn integral(p: u32, wave: Wave, from: i32, to: i32) -> Exact {
    &antiderivative(p, wave, to) - &antiderivative(p, wave, from)
}

fn antiderivative(p: u32, wave: Wave, halves: i32) -> Exact {
    let (xi, p) = (ratio(halves.into(), 2), i32::try_from(p).expect("power of ξ overflows"));
    // The wave is cos(kπξ − lag·π/2), and each integration adds one to the lag.
    let (k, lag) = match wave {
        Wave::Cos(0) => return (power(&xi, p + 1) / Rational::from(p + 1)).into(),
        Wave::Cos(k) => (i64::from(k), 0),
        Wave::Sin(k) => (i64::from(k), 1),
    };
    let mut factor = ratio(1, k);
    let by_parts = (0..=p).filter_map(|step| {
        let quarter_turns = (k * i64::from(halves) - lag - i64::from(step) - 1).rem_euclid(4);
        let term = (quarter_turns % 2 == 0)
            .then(|| &factor * power(&xi, p - step) * Rational::from(1 - quarter_turns));
        factor *= ratio((step - p).into(), k);
        Some((-step - 1, term?))
    });
    by_parts.collect()
}
