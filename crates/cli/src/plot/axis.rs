//! The ranges of axes, and the numbers along them.

use std::ops::Range;

/// Values that differ by less than this part of their size are drawn as equal.
const RESOLUTION: f64 = 1e-9;

/// The range of the finite values, widened at each end by a part of itself. Never empty.
pub fn span(values: impl Iterator<Item = f64>, padding: f64) -> Range<f64> {
    let bounds = values.filter(|value| value.is_finite()).map(|value| (value, value));
    let (low, high) = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
    let size = low.abs().max(high.abs());
    let margin = match high - low {
        _ if size < f64::MIN_POSITIVE / RESOLUTION => 1.0,
        width if width <= RESOLUTION * size => size / 10.0,
        width => padding * width,
    };
    low - margin..high + margin
}

/// A tick's value, without the dust of rounding.
pub fn tick(value: f64, axis: &Range<f64>) -> String {
    if value.abs() < RESOLUTION * (axis.end - axis.start) {
        return "0".to_owned();
    }
    let rounded: f64 = format!("{value:.10e}").parse().unwrap_or(value);
    let is_plain = (1e-4..1e6).contains(&rounded.abs());
    if is_plain { format!("{rounded}") } else { format!("{rounded:e}") }.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_is_never_empty() {
        assert_eq!(span([2.0, 2.0].into_iter(), 0.0), 1.8..2.2);
        assert_eq!(span([0.0, f64::NAN].into_iter(), 0.0), -1.0..1.0);
        assert_eq!(span([].into_iter(), 0.5), -0.5..1.5);
    }

    #[test]
    fn ticks_are_short() {
        let ticks = [0.1 + 0.2, 1e-17, -2.0, 3e-7].map(|value| tick(value, &(-1.0..1.0)));
        assert_eq!(ticks, ["0.3", "0", "−2", "3e−7"]);
    }
}
