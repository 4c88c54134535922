//! A list of sums, cut into statements and functions of a size that compilers can take.

use indexmap::IndexMap;
use serde::Serialize;
use slowfold_problem::Side;
use slowfold_series::Budget;
use slowfold_system::{Addend, Element, SystemError};

use crate::comment::Comment;
use crate::expression::TERMS_PER_STATEMENT;
use crate::formula::{Identifiers, Writer};
use crate::rows::Labelled;

/// The code that adds each row's value in one element to its own entry of an array.
#[derive(Serialize)]
pub(crate) struct Routine {
    name: &'static str,
    rows: usize,
    /// At least one.
    parts: Vec<Part>,
    edges: Vec<EdgeRoutine>,
}

/// The code that takes the place of the first rows in an element near an end.
#[derive(Serialize)]
struct EdgeRoutine {
    name: String,
    is_left: bool,
    distance: usize,
    rows: usize,
    parts: Vec<Part>,
}

/// The body of one function.
#[derive(Serialize)]
struct Part {
    inputs: Vec<Binding>,
    states: Vec<Binding>,
    /// Each local variable's name and value.
    locals: Vec<(String, String)>,
    statements: Vec<Statement>,
}

/// A local variable: a parameter, time, or a state of element `j + offset`.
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

/// The addends of one statement, which have the same parameters.
struct Group<'a> {
    row: usize,
    label: Option<&'a str>,
    addends: Vec<&'a Addend>,
}

impl Routine {
    pub(crate) fn new(
        name: &'static str,
        rows: &[Labelled],
        identifiers: &Identifiers,
        budget: &Budget,
    ) -> Result<Self, SystemError> {
        Ok(Self {
            name,
            rows: rows.len(),
            parts: parts(rows, identifiers, budget)?,
            edges: Vec::new(),
        })
    }

    /// A routine whose rows differ near the ends.
    pub(crate) fn by_element(
        name: &'static str,
        rows_of: impl Fn(&Element) -> Vec<Labelled>,
        identifiers: &Identifiers,
        budget: &Budget,
    ) -> Result<Self, SystemError> {
        let system = identifiers.system;
        let mut routine = Self::new(name, &rows_of(&system.interior), identifiers, budget)?;
        for (side, end) in [(Side::Left, "left"), (Side::Right, "right")] {
            for (distance, rows) in system.edge(side).iter().map(&rows_of).enumerate() {
                if !rows.is_empty() {
                    routine.edges.push(EdgeRoutine {
                        name: format!("{name}_{end}{distance}"),
                        is_left: side == Side::Left,
                        distance,
                        rows: rows.len(),
                        parts: parts(&rows, identifiers, budget)?,
                    });
                }
            }
        }
        Ok(routine)
    }

    pub(crate) fn reads_states(&self) -> bool {
        let edges = self.edges.iter().flat_map(|edge| &edge.parts);
        self.parts.iter().chain(edges).any(|part| !part.states.is_empty())
    }
}

fn parts(
    rows: &[Labelled],
    identifiers: &Identifiers,
    budget: &Budget,
) -> Result<Vec<Part>, SystemError> {
    let (mut parts, mut pending, mut size) = (Vec::new(), Vec::new(), 0);
    for group in rows.iter().enumerate().flat_map(|(index, row)| groups(index, row)) {
        if size >= identifiers.dialect.terms_per_function {
            parts.push(Part::new(&std::mem::take(&mut pending), identifiers, budget)?);
            size = 0;
        }
        let terms = |addend: &&Addend| addend.function.as_ref().map_or(1, |own| own.size());
        size += group.addends.iter().map(terms).sum::<usize>();
        pending.push(group);
    }
    parts.push(Part::new(&pending, identifiers, budget)?);
    Ok(parts)
}

fn groups(index: usize, row: &Labelled) -> Vec<Group<'_>> {
    let mut by_parameters: IndexMap<_, Vec<&Addend>> = IndexMap::new();
    for addend in &row.value {
        by_parameters.entry(&addend.parameters).or_default().push(addend);
    }
    let mut label = Some(row.label.as_str());
    let chunks = by_parameters.values().flat_map(|own| own.chunks(TERMS_PER_STATEMENT));
    chunks.map(|own| Group { row: index, label: label.take(), addends: own.to_vec() }).collect()
}

impl Part {
    fn new(
        groups: &[Group],
        identifiers: &Identifiers,
        budget: &Budget,
    ) -> Result<Self, SystemError> {
        let (mut writer, mut statements) = (Writer::new(identifiers), Vec::new());
        for group in groups {
            budget.check()?;
            let comment = group.label.map(|label| {
                let mut comment = Comment::new(identifiers.dialect);
                comment.verbatim("", label);
                comment.finish()
            });
            statements.push(Statement {
                comment,
                row: group.row,
                sum: writer.sum(&group.addends)?,
            });
        }
        let bind = |name: &String, index, offset| Binding { name: name.clone(), index, offset };
        let Identifiers { inputs, states, .. } = identifiers;
        Ok(Self {
            inputs: writer.inputs.iter().map(|&index| bind(&inputs[index], index, 0)).collect(),
            states: writer.states.iter().map(|key| bind(&states[key], key.0, key.1)).collect(),
            locals: writer.locals.into_iter().map(|(code, name)| (name, code)).collect(),
            statements,
        })
    }
}
