//! Products and sums as source code.

use crate::comment::{WIDTH, fill};
use crate::dialect::Dialect;

/// The indent of a bracket's lines, in the body of a function.
const INDENT: &str = "        ";
/// Parsers recurse once for each term of a sum, and Python's gives up at a few thousand.
pub(crate) const TERMS_PER_STATEMENT: usize = 64;

/// `coefficient · Π above / Π below`, where no factor needs brackets.
#[derive(Clone)]
pub(crate) struct Ratio {
    pub(crate) coefficient: f64,
    pub(crate) above: Vec<String>,
    pub(crate) below: Vec<String>,
}

impl Ratio {
    pub(crate) fn number(coefficient: f64) -> Self {
        Self { coefficient, above: Vec::new(), below: Vec::new() }
    }

    pub(crate) fn of(factor: String) -> Self {
        Self { above: vec![factor], ..Self::number(1.0) }
    }

    /// A name to the power `halves/2`. A half power is taken by `root`.
    pub(crate) fn power(
        dialect: &Dialect,
        name: &str,
        halves: i32,
        root: impl FnOnce() -> String,
    ) -> Self {
        let mut factors = match halves.unsigned_abs() / 2 {
            0 => Vec::new(),
            1 => vec![name.to_owned()],
            exponent => (dialect.power)(name, exponent),
        };
        factors.extend((halves % 2 != 0).then(root));
        let (above, below) = if halves > 0 { (factors, Vec::new()) } else { (Vec::new(), factors) };
        Self { coefficient: 1.0, above, below }
    }

    pub(crate) fn times(mut self, other: Self) -> Self {
        self.coefficient *= other.coefficient;
        self.above.extend(other.above);
        self.below.extend(other.below);
        self
    }

    pub(crate) fn is_one(&self) -> bool {
        self.coefficient == 1.0 && self.above.is_empty() && self.below.is_empty()
    }

    pub(crate) fn write(&self, dialect: &Dialect) -> String {
        format!("{}{}", if self.coefficient < 0.0 { "-" } else { "" }, self.size(dialect))
    }

    fn size(&self, Dialect { times, over, .. }: &Dialect) -> String {
        let mut above = self.above.join(times);
        if self.coefficient.abs() != 1.0 || above.is_empty() {
            // The shortest digits that read back the same, and never without a point or an `e`.
            let joint = if above.is_empty() { "" } else { times };
            above = format!("{:?}{joint}{above}", self.coefficient.abs());
        }
        match self.below.as_slice() {
            [] => above,
            [only] => format!("{above}{over}{only}"),
            several => format!("{above}{over}({})", several.join(times)),
        }
    }
}

/// A sum, in brackets if `is_factor` or if it takes several lines.
pub(crate) fn sum(dialect: &Dialect, terms: &[Ratio], is_factor: bool) -> String {
    let signed =
        terms.iter().enumerate().map(|(index, term)| match (index, term.coefficient < 0.0) {
            (0, _) => term.write(dialect),
            (_, false) => format!("+ {}", term.size(dialect)),
            (_, true) => format!("- {}", term.size(dialect)),
        });
    let (signed, continuation) = (signed.collect::<Vec<_>>(), dialect.continuation);
    let lines = fill(signed.iter().map(String::as_str), WIDTH - INDENT.len() - continuation.len());
    match lines.as_slice() {
        [short] if !is_factor && short.len() <= WIDTH * 3 / 4 => short.clone(),
        [short] if short.len() <= WIDTH / 2 => format!("({short})"),
        _ => {
            let indented = lines.iter().map(|line| format!("{INDENT}{line}{continuation}\n"));
            format!("({continuation}\n{}    )", indented.collect::<String>())
        }
    }
}
