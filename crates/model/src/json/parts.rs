//! The new noises and the shapes of a saved model.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use slowfold_noise::Label;
use slowfold_problem::{Field, Wave};

use super::fault::{Fault, require};
use super::spelling::is_default;
use crate::model::{Emergent, Origin};
use crate::shape::{Shape, Support};

/// What a new noise stands for. A noise is its index in `noises` and its mode, and a convolution
/// is an index in `rates`.
#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
pub(super) enum SavedOrigin {
    Product { white: (u16, u16), convolved: (u16, u16), chain: Vec<Label> },
    Linear {},
    Quadratic {},
}

impl From<&Origin> for SavedOrigin {
    fn from(origin: &Origin) -> Self {
        match origin.clone() {
            Origin::Product { white, convolved, chain } => {
                Self::Product { white, convolved, chain }
            }
            Origin::Linear => Self::Linear {},
            Origin::Quadratic => Self::Quadratic {},
        }
    }
}

impl SavedOrigin {
    pub fn labelled(self, label: String) -> Emergent {
        let origin = match self {
            Self::Product { white, convolved, chain } => {
                Origin::Product { white, convolved, chain }
            }
            Self::Linear {} => Origin::Linear,
            Self::Quadratic {} => Origin::Quadratic,
        };
        Emergent { label, origin }
    }
}

/// `ξ^xi` times `cos` or `sin` of a multiple of θ on a `part` of the element, or a lattice `point`.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct SavedShape {
    /// An index into `variables`.
    #[serde(skip_serializing_if = "is_default")]
    variable: u16,
    #[serde(skip_serializing_if = "Option::is_none")]
    point: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    xi: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cos: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sin: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<String>,
}

const PARTS: [(&str, Support); 3] =
    [("left", Support::Left), ("inner", Support::Inner), ("right", Support::Right)];

impl From<Shape> for SavedShape {
    fn from(shape: Shape) -> Self {
        if let Support::Point(point) = shape.support {
            return Self { variable: shape.field.0, point: Some(point), ..Self::default() };
        }
        let (cos, sin) = match shape.wave {
            Wave::Cos(k) => (Some(k), None),
            Wave::Sin(k) => (None, Some(k)),
        };
        let part = PARTS.iter().find(|part| part.1 == shape.support).map(|part| part.0.to_owned());
        Self { variable: shape.field.0, point: None, xi: Some(shape.power), cos, sin, part }
    }
}

impl TryFrom<SavedShape> for Shape {
    type Error = Fault;

    fn try_from(saved: SavedShape) -> Result<Self, Fault> {
        let (power, wave) = match (saved.point, saved.xi, saved.cos, saved.sin) {
            (Some(point), None, None, None) if saved.part.is_none() => {
                return Ok(Self::point(point).of(Field(saved.variable)));
            }
            (None, Some(power), Some(k), None) => (power, Wave::Cos(k)),
            (None, Some(power), None, Some(k @ 1..)) => (power, Wave::Sin(k)),
            _ => return Err(Fault::new("a shape has `point` alone, or `xi` with `cos` or `sin`")),
        };
        let support = match saved.part {
            Some(part) => BTreeMap::from(PARTS).get(part.as_str()).copied(),
            None => Some(Support::Whole),
        };
        require!(support.is_some(), "a shape's `part` is `left`, `inner` or `right`");
        Ok(Self { field: Field(saved.variable), support: support.unwrap_or_default(), power, wave })
    }
}
