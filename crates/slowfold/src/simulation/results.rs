//! One path, and the statistics of many.

use slowfold_simulate::{self as inner, Rows, Statistics};

use super::axes::Axes;

/// What was recorded along one path.
#[derive(Clone, Debug, PartialEq)]
pub struct Trajectory {
    axes: Axes,
    rows: Rows,
}

impl Trajectory {
    pub(super) fn new(axes: &Axes, rows: Rows) -> Self {
        Self { axes: axes.clone(), rows }
    }

    /// What is recorded, and when.
    pub fn axes(&self) -> &Axes {
        &self.axes
    }

    /// The name of each number in a row.
    pub fn columns(&self) -> &[String] {
        self.axes.columns()
    }

    /// The time of each row, from zero.
    pub fn times(&self) -> &[f64] {
        self.axes.times()
    }

    /// The numbers at each time.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> + DoubleEndedIterator {
        self.rows.iter().map(Vec::as_slice)
    }
}

/// An estimate, and its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Estimate {
    /// Whether the two intervals meet. If they do not, chance hardly explains the difference.
    pub fn overlaps(self, other: Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }
}

fn public(inner::Estimate { value, low, high }: inner::Estimate) -> Estimate {
    Estimate { value, low, high }
}

/// The means and variances of some paths.
#[derive(Clone, Debug, PartialEq)]
pub struct Ensemble {
    axes: Axes,
    step: f64,
    rows: Vec<Vec<Statistics>>,
}

impl Ensemble {
    pub(super) fn new(axes: &Axes, step: f64, rows: Vec<Vec<Statistics>>) -> Self {
        Self { axes: axes.clone(), step, rows }
    }

    /// The length of a step.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// What is recorded, and when.
    pub fn axes(&self) -> &Axes {
        &self.axes
    }

    /// The name of each quantity.
    pub fn columns(&self) -> &[String] {
        self.axes.columns()
    }

    /// The time of each sample, from zero.
    pub fn times(&self) -> &[f64] {
        self.axes.times()
    }

    /// The mean of one quantity at one time. Panics if either index is out of range.
    pub fn mean(&self, sample: usize, column: usize) -> Estimate {
        public(self.rows[sample][column].mean)
    }

    /// The variance of one quantity at one time. Its interval does not assume a normal
    /// distribution, but needs some tens of paths. Panics if either index is out of range.
    pub fn variance(&self, sample: usize, column: usize) -> Estimate {
        public(self.rows[sample][column].variance)
    }
}
