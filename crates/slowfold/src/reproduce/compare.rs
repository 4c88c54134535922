//! Reads a file of figures, and judges ours against it.
//!
//! A line of the file is `name | published`. Where ours is known to be another, or nothing is
//! published, `| our figure` follows, and for a slip `| what is wrong`.

use std::collections::HashSet;

use super::report::{Figure, Section, Verdict};
use super::sections::{Derived, Extent, Source};
use super::value::Value;

pub(super) fn compare(source: &Source, mut ours: Vec<Derived>) -> Section {
    let lines = source.figures.lines().filter(|line| !line.starts_with('#'));
    let (mut figures, mut printed_orders) = (Vec::new(), HashSet::new());
    for line in lines {
        let mut cells = line.split('|').map(|cell| Some(cell.trim()).filter(|c| !c.is_empty()));
        let [name, published, right, slip] = std::array::from_fn(|_| cells.next().flatten());
        let name = name.unwrap_or_default();
        let found = ours.iter().position(|derived| derived.name == name).map(|at| ours.remove(at));
        let value = found.map_or(Value::count(0), |derived| {
            printed_orders.insert(derived.order);
            derived.value
        });
        let expected = right.or(published).unwrap_or_default();
        let (verdict, remark) = match (value.is(expected), published, right) {
            (false, ..) => (Verdict::Differs, right.map(|right| format!("it should be {right}"))),
            (true, _, None) => (Verdict::Agrees, None),
            (true, None, _) => (Verdict::Unpublished, None),
            (true, ..) if slip.is_none() => (Verdict::Unexplained, None),
            (true, ..) => (Verdict::KnownSlip, slip.map(str::to_owned)),
        };
        let (published, derived) = (published.map(str::to_owned), value.beside(expected));
        figures.push(Figure { name: name.to_owned(), published, derived, verdict, remark });
    }

    let (lacking, further): (Vec<_>, Vec<_>) =
        ours.into_iter().partition(|derived| match source.extent {
            Extent::Whole => true,
            Extent::SomeOrders => printed_orders.contains(&derived.order),
            Extent::SomeTerms => false,
        });
    figures.extend(lacking.into_iter().map(|Derived { name, value, .. }| Figure {
        name,
        published: Some("0".to_owned()),
        derived: value.beside("0"),
        verdict: Verdict::Differs,
        remark: Some("the published equation lacks this term".to_owned()),
    }));
    Section { label: source.label, title: source.title, figures, further_terms: further.len() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reproduce::sections::SOURCES;

    /// The names of the figures that differ once a section's data has been altered.
    fn differing(label: &str, from: &str, to: &str) -> Vec<String> {
        let source = SOURCES.iter().find(|source| source.label == label).unwrap();
        assert!(source.figures.contains(from));
        let altered = Source { figures: source.figures.replacen(from, to, 1).leak(), ..*source };
        let section = compare(&altered, (source.derive)().unwrap());
        let differing = section.figures.iter().filter(|figure| figure.verdict == Verdict::Differs);
        let names: Vec<String> = differing.map(|figure| figure.name.clone()).collect();
        assert_eq!(section.passed(), names.is_empty());
        names
    }

    #[test]
    fn one_altered_figure_differs() {
        assert_eq!(differing("weakquad", "0.01643", "0.01642"), ["σ² α² U"]);
        assert_eq!(differing("weakquadeq", "| 0.0004103", "| -0.0004103"), ["σ² α γ δ₂²χ₆"]);
        assert_eq!(differing("strongquad", "3/640", "3/641"), ["σ γ² δ⁴φ₀"]);
        assert_eq!(differing("bssdm", "-1/8 h", "-1/8 h²"), ["σ α U φ₁"]);
        assert_eq!(differing("diffm", "√(2/7)", "√(20001/70000)"), ["σ ψ₂"]);
    }

    #[test]
    fn a_slip_excuses_only_its_known_correction() {
        assert_eq!(differing("sizes", "| 52 |", "| 51 |"), ["weak terms, 3 modes"]);
    }

    #[test]
    fn an_unexplained_count_must_be_the_recorded_one() {
        assert_eq!(differing("sizes", "| 91", "| 90"), ["weak terms, 4 modes"]);
    }

    #[test]
    fn a_term_that_the_paper_lacks_differs() {
        assert_eq!(differing("strongquad", "σ γ δ²φ₂", "# "), ["σ γ δ²φ₂"]);
        assert_eq!(differing("lattice2", "α γ (δ²U)³", "# "), ["α γ (δ²U)³"]);
    }
}
