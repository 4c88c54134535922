//! What the names in a problem's terms stand for, and its terms and points in words.

use std::collections::BTreeMap;

use slowfold_noise::Place;
use slowfold_series::{Exact, Generator};

use crate::kind::Kind;
use crate::problem::{Field, Probe, Problem, Summand, TIME};

/// A problem's names, for quick look-up.
pub(crate) struct Vocabulary<'a> {
    problem: &'a Problem,
    fields: BTreeMap<&'a str, Field>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let named = problem.variables.iter().map(String::as_str);
        Self { problem, fields: named.zip((0..=u16::MAX).map(Field)).collect() }
    }

    pub fn field(&self, name: &str) -> Option<Field> {
        self.fields.get(name).copied()
    }

    pub fn probe(&self, name: &str) -> Option<Probe> {
        let (field, place) = match (&self.problem.kind, self.field(name)) {
            (Kind::Finite(_), field) => (field?, Place::HERE),
            (Kind::Lattice { .. }, _) => {
                let ends = [("[i-1]", -1), ("[i]", 0), ("[i+1]", 1)];
                ends.into_iter().find_map(|(end, offset)| {
                    Some((self.field(name.strip_suffix(end)?)?, Place::shift(offset)))
                })?
            }
            (_, Some(field)) => (field, Place::Derivative(0)),
            (_, None) => {
                let (stem, marks) = name.rsplit_once('_')?;
                let count = u16::try_from(marks.len()).ok().filter(|&count| count > 0)?;
                let field = self.field(stem).filter(|_| marks.bytes().all(|mark| mark == b'x'))?;
                (field, Place::Derivative(count))
            }
        };
        Some(Probe { field, place })
    }

    pub fn is_small(&self, name: &str) -> bool {
        self.problem.order.is_small(name)
    }

    /// Whether this is a small parameter or a probe: something that an expansion is in.
    pub fn varies(&self, name: &str) -> bool {
        self.is_small(name) || self.probe(name).is_some()
    }

    pub fn is_time(&self, name: &str) -> bool {
        name == TIME && !self.varies(name)
    }

    pub fn has_small_factor(&self, summand: &Summand) -> bool {
        summand.symbols.iter().any(|(name, _)| self.is_small(name))
    }

    pub fn has_time(&self, summand: &Summand) -> bool {
        self.is_time(TIME)
            && (summand.symbols.exponent(TIME) != 0 || summand.coefficient.names().contains(TIME))
    }
}

impl Problem {
    /// The probe that has this [name](Self::probe_name), if any has.
    pub fn probe_named(&self, name: &str) -> Option<Probe> {
        Vocabulary::new(self).probe(name)
    }

    pub(crate) fn text(&self, summand: &Summand) -> String {
        let noise = summand.noise.map_or(Exact::ONE, |index| Exact::name(&self.noises[index]));
        (self.function(summand) * noise).to_string()
    }

    /// The values of some variables as `--at` takes them, with those at zero left out if asked.
    pub(crate) fn point_text(&self, values: &[Exact], has_zeros: bool) -> String {
        let is_shown = |(name, value): &(&String, &Exact)| {
            **value != Exact::name(name) && (has_zeros || !value.is_zero())
        };
        let text = |value: &Exact| match value.to_string() {
            text if text.starts_with("-(") => value.multiplied_out().to_string(),
            text => text,
        };
        let shown = self.variables.iter().zip(values).filter(is_shown);
        Vec::from_iter(shown.map(|(name, value)| format!("{name}={}", text(value)))).join(", ")
    }

    /// A point or a surface, for a sentence.
    pub(crate) fn point_in_words(&self, values: &[Exact]) -> String {
        let is_global = self.kind.reduction().is_some_and(|own| !own.slow.is_empty());
        match self.point_text(values, is_global) {
            _ if self.kind.has_elements() => "zero small parameters".to_owned(),
            text if !text.is_empty() => format!("`{text}`"),
            _ if is_global => "the whole space".to_owned(),
            _ => "the origin".to_owned(),
        }
    }
}

/// A function as it was most likely typed: the root of a square is an absolute value.
pub(crate) fn function_text(function: &Exact) -> String {
    if let Some(Generator::Root(square, 2)) = function.as_generator() {
        let root = square.any_root();
        if !root.generators().iter().any(|own| matches!(own, Generator::Root(..))) {
            return format!("abs({root})");
        }
    }
    function.to_string()
}
