//! Reads a saved model.

use rayon::prelude::*;
use serde::Deserialize;
use serde_json::value::RawValue;
use slowfold_subgrid::{Layout, Shape};

use super::header::{Entries, SavedOrigin, SavedSetting, SavedShape};
use super::read_term::{Role, TermReader};
use super::{Fault, JSON_FORMAT, JsonError, rules};
use crate::{Emergent, Equation, Manifold, Model, Profile, Setting, Term};

/// All that can be known of a file before its format is.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Version {
    format: u64,
}

/// Terms stay as text until the setting that explains them has been read.
type RawTerms<'a> = Vec<&'a RawValue>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedModel<'a> {
    #[serde(rename = "format")]
    _format: u64,
    setting: SavedSetting,
    emergent: Option<Entries<SavedOrigin>>,
    #[serde(borrow)]
    evolution: Entries<RawTerms<'a>>,
    #[serde(borrow)]
    manifold: Option<SavedManifold<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedManifold<'a> {
    #[serde(borrow)]
    grid: Entries<RawTerms<'a>>,
    #[serde(borrow)]
    field: Option<Vec<SavedProfile<'a>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedProfile<'a> {
    shape: SavedShape,
    #[serde(borrow)]
    terms: RawTerms<'a>,
}

fn unreadable(text: &str, error: serde_json::Error) -> JsonError {
    // The parser takes a number that is cut short for a bad one.
    let stops_in_number = || {
        text.ends_with(['-', '+', '.', 'e', 'E'])
            && serde_json::from_str::<Version>(&format!("{text}0")).is_err_and(|e| e.is_eof())
    };
    if error.is_eof() || stops_in_number() {
        JsonError::CutOff { line: error.line() }
    } else {
        JsonError::Malformed(Fault::new(error.to_string()).0)
    }
}

impl Model {
    /// Reads what [`Model::write_json`] wrote, in this version or an earlier one. Keys and terms
    /// may come in any order. Every rule that a derived model keeps is checked.
    pub fn from_json(text: &str) -> Result<Self, JsonError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let unreadable = |error| unreadable(text, error);
        match serde_json::from_str::<Version>(text).map_err(unreadable)?.format {
            JSON_FORMAT => {}
            0 => return Err(Fault::new("formats count from 1").at("format")),
            newer => return Err(JsonError::Newer(newer)),
        }
        let saved: SavedModel = serde_json::from_str(text).map_err(unreadable)?;
        let setting = Setting::try_from(saved.setting).map_err(|fault| fault.at("setting"))?;
        let origins = saved.emergent.into_iter().flat_map(|entries| entries.0);
        let emergent: Vec<Emergent> = origins.map(|(label, o)| o.labelled(label)).collect();
        for noise in &emergent {
            rules::emergent(&setting, noise).map_err(|fault| fault.at("emergent"))?;
        }

        let reader = TermReader::new(&setting, &emergent);
        let slow = match &setting.layout {
            Layout::Finite { amplitudes } => amplitudes.iter().map(|a| a.name.clone()).collect(),
            _ => vec!["U".to_owned()],
        };
        let evolution = equations(&reader, saved.evolution, &slow, Role::Evolution, "evolution")?;
        let manifold =
            saved.manifold.map(|saved| manifold(&reader, &setting, saved)).transpose()?;
        Ok(Self { setting, evolution, manifold, emergent })
    }
}

fn manifold(
    reader: &TermReader,
    setting: &Setting,
    saved: SavedManifold,
) -> Result<Manifold, JsonError> {
    let grid = equations(reader, saved.grid, &setting.variables, Role::Manifold, "manifold.grid")?;
    let Some(saved) = saved.field else {
        return Ok(Manifold { grid, field: None });
    };
    let mut field = Vec::new();
    for (index, profile) in saved.into_iter().enumerate() {
        let place = format!("manifold.field[{index}]");
        let shape = Shape::try_from(profile.shape).map_err(|fault| fault.at(&place))?;
        rules::shape(setting, shape).map_err(|fault| fault.at(&place))?;
        let terms = sum(reader, &profile.terms, Role::Manifold, &format!("{place}.terms"))?;
        field.push(Profile { shape, terms });
    }
    field.sort_by_key(|profile| profile.shape);
    if field.windows(2).any(|pair| pair[0].shape == pair[1].shape) {
        return Err(Fault::new("a shape stands twice").at("manifold.field"));
    }
    Ok(Manifold { grid, field: Some(field) })
}

/// One equation for each of `variables`, in their order.
fn equations(
    reader: &TermReader,
    saved: Entries<RawTerms>,
    variables: &[String],
    role: Role,
    place: &str,
) -> Result<Vec<Equation>, JsonError> {
    let mismatch = || Fault::new(format!("the keys must be {variables:?}")).at(place);
    if saved.0.len() != variables.len() {
        return Err(mismatch());
    }
    let equation = |variable: &String| {
        let (_, raw) = saved.0.iter().find(|(key, _)| key == variable).ok_or_else(mismatch)?;
        let terms = sum(reader, raw, role, &format!("{place}.{variable}"))?;
        Ok(Equation { variable: variable.clone(), terms })
    };
    variables.iter().map(equation).collect()
}

fn sum(
    reader: &TermReader,
    raw: &[&RawValue],
    role: Role,
    place: &str,
) -> Result<Vec<Term>, JsonError> {
    /// Terms read between two looks for a fault, so that the first one is the one reported.
    const BATCH: usize = 1 << 14;
    let mut terms: Vec<Term> = Vec::with_capacity(raw.len());
    for batch in raw.chunks(BATCH) {
        let read: Vec<_> = batch.par_iter().map(|raw| reader.read(raw.get(), role)).collect();
        for term in read {
            let mut term = term.map_err(|fault| fault.at(format!("{place}[{}]", terms.len())))?;
            // Share one copy of each run's monomials.
            if let Some(last) = terms.last().filter(|t| t.powers == term.powers) {
                term.powers = last.powers.clone();
            }
            terms.push(term);
        }
    }
    if !terms.is_sorted_by(|a, b| a.key() < b.key()) {
        terms.par_sort_unstable_by(|a, b| a.key().cmp(&b.key()));
        if terms.windows(2).any(|pair| pair[0].key() == pair[1].key()) {
            return Err(Fault::new("two terms differ in their coefficient alone").at(place));
        }
    }
    Ok(terms)
}
