//! Reads a saved model.

use hashbrown::HashMap;
use rayon::prelude::*;
use serde::Deserialize;
use serde_json::value::RawValue;
use slowfold_problem::Side;
use slowfold_series::Budget;

use super::fault::{Fault, JSON_FORMAT, JsonError};
use super::header::{SavedSetting, rational_rates};
use super::parts::{SavedOrigin, SavedShape};
use super::read_term::TermReader;
use super::rules;
use super::spelling::Entries;
use crate::layout::Layout;
use crate::model::{Edge, Edges, Emergent, Equation, Manifold, Model, Profile, Setting};
use crate::operations::Role;
use crate::shape::Shape;
use crate::term::Term;
use crate::terms::Terms;

/// Terms read between two looks for a fault, so that the first one is the one reported.
const BATCH: usize = 1 << 12;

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
    #[serde(borrow)]
    edges: Option<BySide<Entries<RawTerms<'a>>>>,
    #[serde(borrow)]
    edge_manifolds: Option<BySide<SavedManifold<'a>>>,
}

/// Something for each distance from each end.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BySide<T> {
    left: Entries<T>,
    right: Entries<T>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedManifold<'a> {
    #[serde(borrow)]
    grid: Entries<RawTerms<'a>>,
    #[serde(borrow)]
    field: Option<Vec<SavedProfile<'a>>>,
    #[serde(borrow)]
    start: Option<Entries<Entries<RawTerms<'a>>>>,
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
    pub fn from_json(text: &str, budget: &Budget) -> Result<Self, JsonError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let unreadable = |error| unreadable(text, error);
        let format = match serde_json::from_str::<Version>(text).map_err(unreadable)?.format {
            0 => return Err(Fault::new("formats count from 1").at("format")),
            format @ ..=JSON_FORMAT => format,
            newer => return Err(JsonError::Newer(newer)),
        };
        budget.check()?;
        let saved: SavedModel = serde_json::from_str(text).map_err(unreadable)?;
        let (setting, slow) = saved.setting.read().map_err(|fault| fault.at("setting"))?;
        if format == 1 && rational_rates(&setting.rates).is_none() {
            return Err(Fault::new("two rates are equal, or one is not rational").at("setting"));
        }
        let origins = saved.emergent.into_iter().flat_map(|entries| entries.0);
        let emergent: Vec<Emergent> = origins.map(|(label, o)| o.labelled(label)).collect();
        for noise in &emergent {
            rules::emergent(&setting, noise).map_err(|fault| fault.at("emergent"))?;
        }
        let terms = &TermReader::new(&setting, &slow, &emergent);
        let reader = Reader { setting: &setting, slow: &slow, terms, element: None, budget };
        let evolution = reader.equations(saved.evolution, &slow, Role::Rate, "evolution")?;
        let manifold = saved.manifold.map(|own| reader.manifold(own, "manifold")).transpose()?;
        let edges = reader.edges(saved.edges, saved.edge_manifolds, manifold.is_some())?;
        Ok(Self { setting, evolution, manifold, edges, emergent })
    }
}

/// The value of each of some keys, which must be all that there are.
fn in_order<T>(saved: Entries<T>, keys: &[String], place: &str) -> Result<Vec<T>, JsonError> {
    let mut by_key: HashMap<String, T> = saved.0.into_iter().collect();
    let values: Option<Vec<T>> = keys.iter().map(|key| by_key.remove(key)).collect();
    let mismatch = || Fault::new(format!("the keys must be {keys:?}")).at(place);
    values.filter(|_| by_key.is_empty()).ok_or_else(mismatch)
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    setting: &'a Setting,
    slow: &'a [String],
    terms: &'a TermReader<'a>,
    /// The end that the sums are near, and their distance from it.
    element: Option<(Side, usize)>,
    budget: &'a Budget,
}

impl Reader<'_> {
    fn edges(
        self,
        rates: Option<BySide<Entries<RawTerms>>>,
        manifolds: Option<BySide<SavedManifold>>,
        has_manifold: bool,
    ) -> Result<Option<Edges>, JsonError> {
        let has_ends = matches!(self.setting.layout, Layout::Continuum { ends: Some(_), .. });
        if rates.is_some() != has_ends {
            return Err(Fault::new("a model has `edges` just if its system has `ends`").at("edges"));
        }
        if manifolds.is_some() != (has_ends && has_manifold) {
            return Err(Fault::new("they go with `edges` and `manifold`").at("edge_manifolds"));
        }
        let Some(rates) = rates else { return Ok(None) };
        let (left, right) = manifolds.map(|own| (own.left, own.right)).unzip();
        let left = self.side(Side::Left, "left", rates.left, left)?;
        Ok(Some(Edges { left, right: self.side(Side::Right, "right", rates.right, right)? }))
    }

    fn side(
        self,
        side: Side,
        name: &str,
        rates: Entries<Entries<RawTerms>>,
        manifolds: Option<Entries<SavedManifold>>,
    ) -> Result<Vec<Edge>, JsonError> {
        let keys = Vec::from_iter((0..rates.0.len()).map(|distance| distance.to_string()));
        let (place, beside) = (format!("edges.{name}"), format!("edge_manifolds.{name}"));
        let manifolds = manifolds.map(|own| in_order(own, &keys, &beside)).transpose()?;
        let mut manifolds = manifolds.into_iter().flatten();
        let edge = |(distance, saved)| {
            let reader = Self { element: Some((side, distance)), ..self };
            let evolution =
                reader.equations(saved, self.slow, Role::Rate, &format!("{place}.{distance}"))?;
            let manifold =
                manifolds.next().map(|own| reader.manifold(own, &format!("{beside}.{distance}")));
            Ok(Edge { evolution, manifold: manifold.transpose()? })
        };
        in_order(rates, &keys, &place)?.into_iter().enumerate().map(edge).collect()
    }

    fn manifold(self, saved: SavedManifold, place: &str) -> Result<Manifold, JsonError> {
        let variables = &self.setting.variables;
        let grid =
            self.equations(saved.grid, variables, Role::Manifold, &format!("{place}.grid"))?;
        let field =
            saved.field.map(|own| self.field(own, &format!("{place}.field"))).transpose()?;
        let start =
            saved.start.map(|own| self.start(own, &format!("{place}.start"))).transpose()?;
        Ok(Manifold { grid, field, start })
    }

    fn start(
        self,
        saved: Entries<Entries<RawTerms>>,
        place: &str,
    ) -> Result<Vec<Vec<Equation>>, JsonError> {
        if self.setting.layout.has_elements() {
            return Err(Fault::new("a model with elements has none").at(place));
        }
        let row = |(row, name)| {
            self.equations(row, &self.setting.variables, Role::Start, &format!("{place}.{name}"))
        };
        in_order(saved, self.slow, place)?.into_iter().zip(self.slow).map(row).collect()
    }

    fn field(self, saved: Vec<SavedProfile>, place: &str) -> Result<Vec<Profile>, JsonError> {
        let mut field = Vec::new();
        for (index, profile) in saved.into_iter().enumerate() {
            let place = format!("{place}[{index}]");
            let shape = Shape::try_from(profile.shape).map_err(|fault| fault.at(&place))?;
            rules::shape(self.setting, shape).map_err(|fault| fault.at(&place))?;
            let terms = self.sum(&profile.terms, Role::Manifold, &format!("{place}.terms"))?;
            field.push(Profile { shape, terms });
        }
        field.sort_by_key(|profile| profile.shape);
        if field.windows(2).any(|pair| pair[0].shape == pair[1].shape) {
            return Err(Fault::new("a shape stands twice").at(place));
        }
        Ok(field)
    }

    /// One equation for each of `variables`, in their order.
    fn equations(
        self,
        saved: Entries<RawTerms>,
        variables: &[String],
        role: Role,
        place: &str,
    ) -> Result<Vec<Equation>, JsonError> {
        let equation = |(raw, variable): (RawTerms, &String)| {
            let terms = self.sum(&raw, role, &format!("{place}.{variable}"))?;
            Ok(Equation { variable: variable.clone(), terms })
        };
        in_order(saved, variables, place)?.into_iter().zip(variables).map(equation).collect()
    }

    fn term(self, raw: &RawValue, role: Role) -> Result<Term, Fault> {
        let term = self.terms.read(raw.get(), role)?;
        self.element.map_or(Ok(()), |(side, distance)| rules::reach(&term, side, distance))?;
        Ok(term)
    }

    fn sum(self, raw: &[&RawValue], role: Role, place: &str) -> Result<Terms, JsonError> {
        self.budget.admit(raw.len() * size_of::<Term>())?;
        let mut terms: Vec<Term> = Vec::with_capacity(raw.len());
        for batch in raw.chunks(BATCH) {
            let read =
                batch.par_iter().map(|raw| self.budget.check().map(|()| self.term(raw, role)));
            for term in read.collect::<Result<Vec<_>, _>>()? {
                let mut term =
                    term.map_err(|fault| fault.at(format!("{place}[{}]", terms.len())))?;
                // Share one copy of each run's monomials.
                if let Some(last) = terms
                    .last()
                    .filter(|own| (&own.powers, &own.root) == (&term.powers, &term.root))
                {
                    (term.powers, term.root) = (last.powers.clone(), last.root.clone());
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
        Ok(Terms::sorted(terms))
    }
}
