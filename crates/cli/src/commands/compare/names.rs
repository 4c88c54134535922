//! What the runs of a comparison are called, and how its figures are written.

/// What tells the runs of a comparison apart.
pub(super) struct Names<'a> {
    pub orders: Vec<String>,
    pub points: &'a [u16],
    pub seed: u64,
}

impl Names<'_> {
    pub fn models<'r, T>(&self, runs: &'r [T]) -> impl Iterator<Item = (String, &'r T)> {
        self.orders.iter().map(|order| format!("model to O({order})")).zip(runs)
    }

    pub fn baselines<'r, T>(
        &self,
        sampling: Option<&'r T>,
        differences: &'r [T],
    ) -> impl Iterator<Item = (String, &'r T)> {
        let sampling = sampling.map(|run| ("point sampling".to_owned(), run));
        let names = self.points.iter().map(|points| format!("differences at h/{points}"));
        sampling.into_iter().chain(names.zip(differences))
    }
}

/// Three significant digits.
pub(super) fn rounded(value: f64) -> String {
    if (1e-4..1e3).contains(&value.abs()) {
        format!("{value:.*}", (2.0 - value.abs().log10().floor()) as usize)
    } else if value == 0.0 {
        "0".to_owned()
    } else {
        format!("{value:.2e}")
    }
}
