//! Polynomial extrapolation in 1/K, and a judgement of whether to believe it.
//!
//! Odd and even modes have different shapes, and their integrals change sign from one to the next
//! of a kind. So a coefficient is smooth only along every fourth K, and each of those four
//! sequences is extrapolated by itself.

use slowfold_series::{Exact, Rational, ratio};

/// Where a coefficient is heading as the number of modes `K` grows. It is judged from the samples,
/// not proved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Trend {
    /// It settles.
    Converges {
        /// The extrapolation in `1/K`.
        limit: f64,
        /// An estimate of its error, which is zero if the coefficient has stopped changing.
        error: f64,
    },
    /// It grows without bound.
    Diverges {
        /// It grows about like `K` to this power, or like `log K` if this is near zero.
        exponent: f64,
    },
    /// It oscillates, or the modes are too few to tell.
    Unsettled,
}

/// With fewer modes than this a model is too unlike the others to help.
pub(super) const FEWEST_MODES: u16 = 3;
const PERIOD: u16 = 4;
/// More points in a sequence would cost time and add no digit that a double can hold.
const MOST_POINTS: u16 = 16;
/// What is left to change at K/4, over what is left at K/2: 2 for log K, 3 for 1/K and 5 for 1/K².
const STEEP_FALL: f64 = 4.0;
/// A growth exponent down to this is taken for that of a logarithm.
const SLOWEST_GROWTH: f64 = -0.1;

/// The numbers of modes to derive, in rising order, or the least `most` that would do.
pub(super) fn sampled_modes(fewest: u16, most: u16) -> Result<Vec<u16>, u32> {
    let enough = |fewest: u16| 2 * (u32::from(fewest) + 2 * u32::from(PERIOD) + 1);
    if u32::from(most) < enough(fewest) {
        return Err(enough(fewest));
    }
    let step = PERIOD * ((most - fewest) / (PERIOD * MOST_POINTS) + 1);
    Ok((fewest..=most).filter(|modes| (most - modes) % step < PERIOD).collect())
}

/// The value at 1/K = 0 of the polynomial through some samples. It is summed exactly, since the
/// weights are large and alternate.
fn extrapolate(samples: &[&(u16, Exact)]) -> f64 {
    let part = |(own, value): &&(u16, Exact)| {
        let others = samples.iter().filter(|(other, _)| other != own);
        let shares =
            others.map(|(other, _)| ratio((*own).into(), i64::from(*own) - i64::from(*other)));
        value.scaled(&shares.fold(Rational::ONE, |weight, share| weight * share), 0)
    };
    samples.iter().map(part).fold(Exact::ZERO, |sum, part| &sum + &part).to_f64()
}

/// Judges the samples at [`sampled_modes`].
///
/// The error is twice the most that the limit moves if another sequence is used, or only the first
/// half of its own. That is far too much for a series in 1/K, and still enough for terms such as
/// `log K/K` or `1/√K`, which no polynomial fits.
pub(super) fn trend(samples: &[(u16, Exact)]) -> Trend {
    let Some((most, last)) = samples.last() else { return Trend::Unsettled };
    let is_late = |(modes, _): &&(u16, Exact)| *modes > most / 2;
    if samples.iter().filter(is_late).all(|(_, value)| value == last) {
        return Trend::Converges { limit: last.to_f64(), error: 0.0 };
    }
    let sequence = |lag: u16| -> Vec<_> {
        samples.iter().filter(|(modes, _)| (most - modes) % PERIOD == lag).collect()
    };
    let main = sequence(0);
    let early: Vec<_> = main.iter().copied().filter(|sample| !is_late(sample)).collect();
    let limit = extrapolate(&main);
    let others = (1..PERIOD).map(|lag| extrapolate(&sequence(lag))).chain([extrapolate(&early)]);
    let moves = others.map(|other| 2.0 * (other - limit).abs());
    let error = moves.fold(f64::EPSILON * limit.abs(), f64::max);

    let change_after = |start: u16| {
        let later = samples.iter().filter(|(modes, _)| *modes > start);
        later.map(|(_, value)| (value - last).to_f64().abs()).fold(0.0, f64::max)
    };
    let change = change_after(most / 2);
    // A tail that falls steeply leaves less change than a short polynomial can resolve.
    let is_steep = change * STEEP_FALL < change_after(most / 4);
    if is_steep || error < change.max(2.0 * f64::EPSILON * limit.abs()) {
        return Trend::Converges { limit, error };
    }
    growth(&main[early.len().saturating_sub(1)..])
        .filter(|&exponent| exponent > SLOWEST_GROWTH)
        .map_or(Trend::Unsettled, |exponent| Trend::Diverges { exponent })
}

/// The `p` for which a sequence's slope goes like `K^(p − 1)`, if the slope keeps its sign.
fn growth(samples: &[&(u16, Exact)]) -> Option<f64> {
    let slope = |pair: &[&(u16, Exact)]| {
        let [low, high] = [pair[0].0, pair[1].0].map(f64::from);
        ((low + high) / 2.0, (&pair[1].1 - &pair[0].1).to_f64() / (high - low))
    };
    let slopes: Vec<(f64, f64)> = samples.windows(2).map(slope).collect();
    let [first, .., last] = slopes[..] else { return None };
    let monotone = slopes.iter().all(|(_, slope)| slope / last.1 > 0.0);
    monotone.then(|| 1.0 + (last.1 / first.1).ln() / (last.0 / first.0).ln())
}

#[cfg(test)]
mod tests {
    use super::*;

    type Sequence = fn(f64) -> f64;

    fn trend_of(most: u16, value: impl Fn(f64) -> f64) -> Trend {
        let exact = |modes: u16| Rational::try_from(value(modes.into())).unwrap().into();
        let modes = sampled_modes(FEWEST_MODES, most).unwrap();
        trend(&modes.into_iter().map(|modes| (modes, exact(modes))).collect::<Vec<_>>())
    }

    #[test]
    fn the_error_estimate_covers_the_true_error() {
        let tails: [Sequence; 6] = [
            |k| 1.0 / (k - 0.5).powi(5),
            |k| 1.0 / (k + 0.5),
            |k| (k % 4.0) / (k * k + 1.0),
            |k| k.ln() / k,
            |k| k.ln() / (k * k),
            |k| 1.0 / k.sqrt(),
        ];
        for (tail, most) in tails.iter().flat_map(|tail| [24, 48, 49, 100].map(|most| (tail, most)))
        {
            match trend_of(most, |k| 2.0 + tail(k)) {
                Trend::Converges { limit, error } => {
                    assert!((limit - 2.0).abs() <= error, "{most}")
                }
                // It may ask for more modes where they are fewest, or the tail is slower than 1/K.
                Trend::Unsettled => assert!(most == 24 || tail(1e8) > 1e-7, "{most}"),
                other => panic!("{most}: {other:?}"),
            }
        }
    }

    #[test]
    fn growth_is_no_limit() {
        let growths: [(Sequence, f64); 3] =
            [(f64::ln, 0.0), (f64::sqrt, 0.5), (|k| 3.0 - k * k, 2.0)];
        for (value, power) in growths {
            let Trend::Diverges { exponent } = trend_of(48, value) else { panic!("K^{power}") };
            assert!((exponent - power).abs() < 0.05);
        }
    }

    #[test]
    fn oscillation_is_no_limit() {
        for period in [2.0, 4.0] {
            assert_eq!(trend_of(48, |k| f64::from(k % period == 1.0) + 1.0 / k), Trend::Unsettled);
        }
    }

    #[test]
    fn a_coefficient_that_stops_changing_has_no_error() {
        assert_eq!(trend_of(48, |k| k.min(9.0)), Trend::Converges { limit: 9.0, error: 0.0 });
    }
}
