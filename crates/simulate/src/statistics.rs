//! Means and variances over an ensemble, with confidence intervals.

/// The 97.5% point of the normal distribution.
const NORMAL_POINT: f64 = 1.959_963_984_540_054;

/// An estimate, and its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The estimate.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

/// The mean and variance of one quantity at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistics {
    /// The mean, with Student's interval.
    pub mean: Estimate,
    /// The unbiased variance. Its interval comes from the fourth moment, so it does not assume a
    /// normal distribution, but it needs some tens of paths.
    pub variance: Estimate,
}

/// The running mean of some numbers, and the sums of the powers of their distances from it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
    cubes: f64,
    fourths: f64,
}

impl Moments {
    /// Welford's update, carried to the fourth moment.
    pub fn add(&mut self, value: f64) {
        let Self { count: before, mean, squares, cubes, fourths } = *self;
        let count = before + 1.0;
        let shift = (value - mean) / count;
        let gain = shift * shift * count * before;
        let outer = gain * (count * count - 3.0 * count + 3.0) + 6.0 * squares;
        *self = Self {
            count,
            mean: mean + shift,
            squares: squares + gain,
            cubes: cubes + shift * (gain * (count - 2.0) - 3.0 * squares),
            fourths: fourths + shift * (shift * outer - 4.0 * cubes),
        };
    }

    /// Needs two numbers or more.
    pub fn statistics(&self) -> Statistics {
        let Self { count, mean, squares, fourths, .. } = *self;
        let (point, variance) = (student_point(count - 1.0), squares / (count - 1.0));
        let radius = point * (variance / count).sqrt();
        let kurtosis = fourths / count / variance / variance;
        // On a logarithmic scale the interval stays positive, and is skewed as the estimate is.
        let spread = ((kurtosis - (count - 3.0) / (count - 1.0)).max(0.0) / count).sqrt();
        let ratio = (point * spread).exp();
        Statistics {
            mean: Estimate { value: mean, low: mean - radius, high: mean + radius },
            variance: Estimate { value: variance, low: variance / ratio, high: variance * ratio },
        }
    }
}

/// The 97.5% point of Student's distribution: exact for one or two degrees of freedom, and by the
/// Cornish–Fisher series, to about one part in a thousand, for more.
fn student_point(freedom: f64) -> f64 {
    if freedom <= 1.0 {
        return (0.475 * std::f64::consts::PI).tan();
    }
    if freedom <= 2.0 {
        return 0.95 * (2.0 / (1.0 - 0.95_f64 * 0.95)).sqrt();
    }
    let s = NORMAL_POINT * NORMAL_POINT;
    let series = [
        1.0,
        (s + 1.0) / 4.0,
        ((5.0 * s + 16.0) * s + 3.0) / 96.0,
        (((3.0 * s + 19.0) * s + 17.0) * s - 15.0) / 384.0,
        ((((79.0 * s + 776.0) * s + 1482.0) * s - 1920.0) * s - 945.0) / 92160.0,
    ];
    NORMAL_POINT * series.iter().rev().fold(0.0, |sum, term| sum / freedom + term)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn student_points_match_the_tables() {
        for (freedom, point) in [(1, 12.706), (2, 4.303), (3, 3.182), (10, 2.228), (120, 1.980)] {
            assert!((student_point(freedom.into()) / point - 1.0).abs() < 1.5e-3, "{freedom}");
        }
    }

    #[test]
    fn running_moments_equal_the_plain_sums() {
        let values = [3.0, -1.0, 4.0, 1.5, 9.0, 2.5];
        let mut moments = Moments::default();
        values.iter().for_each(|&value| moments.add(value));
        let mean = values.iter().sum::<f64>() / 6.0;
        let sum = |power| values.iter().map(|value| (value - mean).powi(power)).sum::<f64>();
        let running = [moments.mean, moments.squares, moments.cubes, moments.fourths];
        for (running, plain) in running.into_iter().zip([mean, sum(2), sum(3), sum(4)]) {
            assert!((running - plain).abs() < 1e-10);
        }
    }

    #[test]
    fn a_constant_has_intervals_of_no_width() {
        let mut moments = Moments::default();
        (0..3).for_each(|_| moments.add(2.0));
        let Statistics { mean, variance } = moments.statistics();
        assert_eq!([mean.low, mean.high, variance.low, variance.high], [2.0, 2.0, 0.0, 0.0]);
    }
}
