//! What convolutions are called.

use std::collections::{BTreeMap, BTreeSet};

use slowfold_model::Setting;
use slowfold_noise::Label;
use slowfold_series::{Exact, Rational};

use crate::piece::Piece;
use crate::script::{Script, Sign};

/// A chain is written with powers once a convolution comes so many times in a row.
const LONG_RUN: usize = 3;

/// What one label is called.
#[derive(Clone, PartialEq, Eq)]
pub enum Operator {
    /// `H` with this subscript.
    Plain(Rational),
    /// `G` with this subscript, and so many primes.
    Filter { number: usize, derivative: usize },
}

/// What the subscript of `H` is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subscript {
    /// A mode of an element.
    Mode,
    /// The rate itself, but for the symbols of its unit.
    Rate,
    /// A count of those in use, whose rates the legend gives.
    Count,
}

/// The name of each label that a model uses.
#[derive(Clone)]
pub struct Labelling {
    pub subscript: Subscript,
    pub operators: BTreeMap<Label, Operator>,
}

impl Labelling {
    pub fn of(setting: &Setting, used: &BTreeSet<Label>) -> Self {
        let rates = &setting.rates;
        let number = |label| rates.rate(label).and_then(Exact::as_rational);
        let mut plain = used.iter().filter(|&&label| rates.rate(label).is_some());
        let subscript = match setting.layout.has_elements() {
            true => Subscript::Mode,
            false if plain.all(|&label| number(label).is_some()) => Subscript::Rate,
            false => Subscript::Count,
        };
        let (mut operators, mut plain, mut filters) = (BTreeMap::new(), 0_usize, 0);
        for &label in used {
            let (first, filter) = rates.filter(label);
            if filter.degree() == 1 {
                plain += 1;
                let own = match (subscript, number(label)) {
                    (Subscript::Mode, _) => label.into(),
                    (Subscript::Rate, Some(rate)) => rate * &setting.rate_unit.rational,
                    _ => plain.into(),
                };
                operators.insert(label, Operator::Plain(own));
            } else if !operators.contains_key(&first) {
                filters += 1;
                let each = |derivative| Operator::Filter { number: filters, derivative };
                operators
                    .extend((0..filter.degree()).map(each).zip(first..).map(|own| (own.1, own.0)));
            }
        }
        Self { subscript, operators }
    }

    /// Whether some label belongs to a filter of higher degree.
    pub fn has_filters(&self) -> bool {
        self.operators.values().any(|own| matches!(own, Operator::Filter { .. }))
    }

    /// A chain of convolutions, outermost first.
    pub fn chain(&self, script: Script, chain: &[Label]) -> Piece {
        let operators: Vec<&Operator> = chain.iter().map(|label| &self.operators[label]).collect();
        let is_plain = |own: &Operator| matches!(own, Operator::Plain(_));
        let parts =
            operators.chunk_by(|a, b| is_plain(a) && is_plain(b)).map(|part| match part[0] {
                Operator::Plain(_) => plain_chain(script, part),
                &Operator::Filter { number, derivative } => script.primed(
                    script.subscript(script.sign(Sign::Filter), &number.to_string()),
                    derivative,
                ),
            });
        parts.reduce(|all, next| script.applied(all, &next)).unwrap_or_default()
    }
}

pub fn convolution(script: Script, subscript: &str) -> Piece {
    script.subscript(script.sign(Sign::Convolution), subscript)
}

fn plain_chain(script: Script, chain: &[&Operator]) -> Piece {
    let label = |operator: &&Operator| match operator {
        Operator::Plain(own) if own.is_int() || script != Script::Unicode => own.to_string(),
        Operator::Plain(own) => format!("({own})"),
        Operator::Filter { number, .. } => number.to_string(),
    };
    let runs = || chain.chunk_by(|a, b| a == b);
    if runs().all(|run| run.len() < LONG_RUN) {
        return convolution(script, &chain.iter().map(label).collect::<Vec<_>>().join(","));
    }
    let powers = runs().map(|run| script.power(convolution(script, &label(&run[0])), run.len()));
    powers.reduce(|all, next| script.applied(all, &next)).unwrap_or_default()
}
