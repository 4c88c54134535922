//! Sums of terms as source code.

use std::collections::BTreeMap;

use slowfold_system::{Power, Term};

use crate::comment::{WIDTH, fill};
use crate::dialect::Dialect;

/// The indent of a bracket's lines, in the body of a function.
const INDENT: &str = "        ";

/// Writes expressions in one language, with an identifier for each quantity.
pub(crate) struct Writer<'a> {
    pub(crate) dialect: &'a Dialect,
    pub(crate) parameters: &'a [String],
    /// By state and offset.
    pub(crate) states: &'a BTreeMap<(usize, i32), String>,
}

impl Writer<'_> {
    /// The sum of one or more terms that have the same parameters, which are taken out in front.
    pub(crate) fn sum(&self, terms: &[&Term]) -> String {
        let parameters = &terms[0].parameters;
        if let [only] = terms {
            return self.product(only.coefficient, parameters, self.factors(only));
        }
        let signed = terms.iter().enumerate().map(|(index, term)| {
            let size = self.product(term.coefficient.abs(), &[], self.factors(term));
            match (index, term.coefficient < 0.0) {
                (0, false) => size,
                (0, true) => format!("-{size}"),
                (_, false) => format!("+ {size}"),
                (_, true) => format!("- {size}"),
            }
        });
        let signed: Vec<String> = signed.collect();
        let continuation = self.dialect.continuation;
        let lines =
            fill(signed.iter().map(String::as_str), WIDTH - INDENT.len() - continuation.len());
        let bracket = match lines.as_slice() {
            [short] if short.len() <= WIDTH / 2 => format!("({short})"),
            _ => {
                let indented = lines.iter().map(|line| format!("{INDENT}{line}{continuation}\n"));
                format!("({continuation}\n{}    )", indented.collect::<String>())
            }
        };
        let front = self.product(1.0, parameters, Vec::new());
        if parameters.is_empty() { bracket } else { front + self.dialect.times + &bracket }
    }

    fn factors(&self, term: &Term) -> Vec<String> {
        let factors = term.factors.iter();
        factors.flat_map(|it| self.power(&self.states[&(it.state, it.offset)], it.power)).collect()
    }

    fn power(&self, name: &str, exponent: u32) -> Vec<String> {
        match exponent {
            0 => Vec::new(),
            1 => vec![name.to_owned()],
            _ => (self.dialect.power)(name, exponent),
        }
    }

    fn product(&self, coefficient: f64, parameters: &[Power], factors: Vec<String>) -> String {
        let Dialect { times, over, root, .. } = self.dialect;
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for &Power { parameter, halves } in parameters {
            let name = &self.parameters[parameter];
            let side = if halves > 0 { &mut above } else { &mut below };
            side.extend(self.power(name, halves.unsigned_abs() / 2));
            side.extend((halves % 2 != 0).then(|| root(name)));
        }
        above.extend(factors);
        if coefficient.abs() != 1.0 || above.is_empty() {
            // The shortest digits that read back the same, and never without a point or an `e`.
            above.insert(0, format!("{:?}", coefficient.abs()));
        }
        let above = format!("{}{}", if coefficient < 0.0 { "-" } else { "" }, above.join(times));
        match below.as_slice() {
            [] => above,
            [only] => format!("{above}{over}{only}"),
            several => format!("{above}{over}({})", several.join(times)),
        }
    }
}
