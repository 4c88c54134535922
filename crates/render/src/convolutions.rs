//! What the legend says of each convolution.

use slowfold_model::Layout;
use slowfold_noise::{Filter, Label};
use slowfold_series::{Exact, Rational};

use crate::filters::{Operator, Subscript, convolution};
use crate::legend::Legend;
use crate::notation::Notation;
use crate::piece::Piece;
use crate::script::{Sign, listed};

/// The modes of an element of a lattice with noise.
const LATTICE_MODES: u16 = 3;

impl Notation<'_> {
    pub fn convolution_entries(&self) -> Legend {
        let (rates, mut legend) = (&self.setting().rates, Legend::new());
        let (mut plain, mut filters) = (Vec::new(), Vec::new());
        for (&label, operator) in &self.labelling.operators {
            match operator {
                Operator::Plain(_) => plain.push(label),
                Operator::Filter { derivative: 0, .. } => filters.push(label),
                Operator::Filter { .. } => {}
            }
        }
        legend.extend((!plain.is_empty()).then(|| self.plain_entry(&plain)));
        let entry =
            |&first: &Label| self.filter_entry(first, rates.filter(first).1, first == filters[0]);
        legend.extend(filters.iter().map(entry));
        legend
    }

    fn operator(&self, label: Label) -> Piece {
        self.labelling.chain(self.script, &[label])
    }

    /// A plain convolution's rate, in the user's time.
    fn own_rate(&self, label: Label) -> Exact {
        let setting = self.setting();
        setting.rates.filter(label).1.polynomial.coefficient(0) * setting.rate_unit.to_exact()
    }

    fn plain_entry(&self, labels: &[Label]) -> (Piece, String) {
        let (script, setting) = (self.script, self.setting());
        let is_lone = self.labelling.subscript == Subscript::Count && labels.len() == 1;
        let [k, m, _] = if is_lone { ["1"; 3] } else { self.indices() };
        let own = |label| self.math(&self.formulas().piece(&self.own_rate(label)));
        let each =
            |labels: &[Label]| {
                listed(labels.iter().map(|&label| {
                    format!("{} for {}", own(label), self.math(&self.operator(label)))
                }))
            };
        let rate = match self.labelling.subscript {
            Subscript::Count if is_lone => own(labels[0]),
            Subscript::Count => each(labels),
            Subscript::Rate => self.math(
                &self.rate(&(Rational::ONE / &setting.rate_unit.rational), Some(script.letter(k))),
            ),
            Subscript::Mode => {
                let modes = match setting.layout {
                    Layout::Continuum { modes, .. } => modes,
                    _ => LATTICE_MODES,
                };
                let (first, others) =
                    labels.split_at(labels.partition_point(|&label| label < modes));
                match (self.law_of_modes(modes, k), others) {
                    (Some(law), []) => law,
                    (Some(law), _) if !first.is_empty() => {
                        let below = script.join(
                            [script.letter(k), script.plain(&(modes - 1).to_string())],
                            Sign::AtMost,
                        );
                        format!("{law} for {}, and {}", self.math(&below), each(others))
                    }
                    _ => each(labels),
                }
            }
        };
        let pair = script.applied(convolution(script, k), &convolution(script, m));
        let mut text = format!(
            "Convolution over the past with an exponential that decays from one at the rate {rate}. It acts on the one factor after it, and {}.",
            script.equation(convolution(script, &format!("{k},{m}")), pair),
        );
        let growing = labels.iter().filter(|&&label| setting.rates.filter(label).1.grows);
        let growing = listed(growing.map(|&label| self.math(&self.operator(label))));
        if !growing.is_empty() {
            text += &format!(
                " The rate of {growing} is negative, so that looks into the future: it is minus the integral of the same exponential over all later times."
            );
        }
        if labels.iter().any(|&label| self.depends_on_state(&self.own_rate(label))) {
            text += " The rate is held at the present state.";
        }
        (convolution(script, k), text)
    }

    /// The rate of mode `k` of the first field, if that is a power of `k` times a constant.
    fn law_of_modes(&self, modes: u16, k: &str) -> Option<String> {
        let rates = &self.setting().rates;
        let labels = (0..modes).take(rates.label_count());
        let rates: Vec<&Rational> =
            labels.map(|own| rates.rate(own)?.as_rational()).collect::<Option<_>>()?;
        let first = *rates.get(1)?;
        let follows = |&exponent: &isize| {
            let expected = |mode: usize| first * Rational::from(mode).pow(exponent);
            rates.iter().enumerate().all(|(mode, &rate)| *rate == expected(mode))
        };
        let exponents = match &self.setting().layout {
            Layout::Continuum { leading, .. } => [2 * leading.first()?.power() as isize, 1],
            _ => [2, 1],
        };
        let exponent = exponents.into_iter().find(follows)?;
        Some(self.math(&self.rate(first, Some(self.script.power(self.script.letter(k), exponent)))))
    }

    /// The SDE that a filter of higher degree solves, in the user's time.
    fn filter_entry(&self, first: Label, filter: &Filter, is_first: bool) -> (Piece, String) {
        let (script, unit) = (self.script, self.setting().rate_unit.to_exact());
        let (degree, polynomial) = (filter.degree(), &filter.polynomial);
        let [output, input] = [&["Z", "Y", "V"], &["X", "W", "F"]]
            .map(|letters| script.letter(self.names.spare(letters).next().unwrap_or_default()));
        let slope = |count: usize| Some(script.primed(output.clone(), count));
        let left = (0..=degree).rev().map(|count| {
            (polynomial.coefficient(count) * unit.pow((degree - count) as i32), slope(count))
        });
        let right = self.weighted([(unit.pow(degree as i32 - 1), Some(input.clone()))]);
        let acting = |count: usize| script.applied(self.operator(first + count as Label), &input);
        let derivative = |count: usize| {
            script
                .equation(acting(count), self.weighted([(unit.pow(-(count as i32)), slope(count))]))
        };
        let mut text = format!(
            "{} is the bounded solution of {}, and {}.",
            script.equation(output.clone(), acting(0)),
            script.equation(self.weighted(left), right),
            listed((1..degree).map(derivative)),
        );
        if is_first {
            text += " It acts on the one factor after it.";
        }
        if filter.grows {
            text += " The equation has a growing mode, so this solution looks into the future.";
        }
        if polynomial.coefficients().iter().any(|own| self.depends_on_state(own)) {
            text += " The coefficients are held at the present state.";
        }
        (self.operator(first), text)
    }
}
