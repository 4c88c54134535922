//! A list of polynomials, cut into statements and functions of a size that compilers can take.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use serde::Serialize;
use slowfold_system::{Polynomial, Term};

use crate::comment::Comment;
use crate::expression::Writer;

/// Parsers recurse once for each term of a sum, and Python's gives up at a few thousand.
const TERMS_PER_STATEMENT: usize = 64;

/// One polynomial, and a few words on what it is.
pub(crate) struct Row {
    pub(crate) label: String,
    pub(crate) value: Polynomial,
}

/// The code that adds each row's value in one element to its own entry of an array.
#[derive(Serialize)]
pub(crate) struct Routine {
    name: &'static str,
    rows: usize,
    /// At least one.
    parts: Vec<Part>,
}

/// The body of one function.
#[derive(Serialize)]
struct Part {
    /// Just those that the statements use, so that none draws a warning.
    parameters: Vec<Binding>,
    states: Vec<Binding>,
    statements: Vec<Statement>,
}

/// A local variable: a parameter, or a state of element `j + offset`.
#[derive(Serialize)]
struct Binding {
    name: String,
    index: usize,
    offset: i32,
}

#[derive(Serialize)]
struct Statement {
    /// On the first statement of each row.
    comment: Option<String>,
    row: usize,
    sum: String,
}

/// The terms of one statement, which have the same parameters.
struct Group<'a> {
    row: usize,
    label: Option<&'a str>,
    terms: Vec<&'a Term>,
}

impl Routine {
    pub(crate) fn new(name: &'static str, rows: &[Row], writer: &Writer) -> Self {
        let mut parts = Vec::new();
        let (mut pending, mut terms) = (Vec::new(), 0);
        for group in rows.iter().enumerate().flat_map(|(index, row)| groups(index, row)) {
            if terms >= writer.dialect.terms_per_function {
                parts.push(Part::new(&std::mem::take(&mut pending), writer));
                terms = 0;
            }
            terms += group.terms.len();
            pending.push(group);
        }
        parts.push(Part::new(&pending, writer));
        Self { name, rows: rows.len(), parts }
    }
}

fn groups(index: usize, row: &Row) -> Vec<Group<'_>> {
    let mut by_parameters: IndexMap<_, Vec<&Term>> = IndexMap::new();
    for term in &row.value {
        by_parameters.entry(&term.parameters).or_default().push(term);
    }
    let mut label = Some(row.label.as_str());
    let chunks = by_parameters.values().flat_map(|terms| terms.chunks(TERMS_PER_STATEMENT));
    chunks.map(|terms| Group { row: index, label: label.take(), terms: terms.to_vec() }).collect()
}

impl Part {
    fn new(groups: &[Group], writer: &Writer) -> Self {
        let terms = || groups.iter().flat_map(|group| &group.terms);
        let powers = terms().flat_map(|term| &term.parameters);
        let parameters: BTreeSet<_> = powers.map(|power| power.parameter).collect();
        let factors = terms().flat_map(|term| &term.factors);
        let states: BTreeSet<_> = factors.map(|factor| (factor.state, factor.offset)).collect();
        let bind = |name: &String, index, offset| Binding { name: name.clone(), index, offset };
        let statement = |group: &Group| Statement {
            comment: group.label.map(|label| {
                let mut comment = Comment::new(writer.dialect);
                comment.verbatim("", label);
                comment.finish()
            }),
            row: group.row,
            sum: writer.sum(&group.terms),
        };
        Self {
            parameters: parameters.into_iter().map(|k| bind(&writer.parameters[k], k, 0)).collect(),
            states: states.iter().map(|key| bind(&writer.states[key], key.0, key.1)).collect(),
            statements: groups.iter().map(statement).collect(),
        }
    }
}
