//! The sums of a manifold by field, and of the ends by element.

use slowfold_model::{Equation, Layout, Manifold, Profile, Shape, Support, Terms};
use slowfold_problem::Side;

use crate::notation::{Notation, Site};

/// Sums, each times its shape.
pub type Parts<'a> = Vec<(Shape, &'a Terms)>;

pub fn plain(terms: &Terms) -> Parts<'_> {
    vec![(Shape::ONE, terms)]
}

/// One field over an element or an interval.
pub enum Spread<'a> {
    Whole(Parts<'a>),
    /// By distance from the grid point, in fine spacings.
    Points(Vec<(i32, &'a Terms)>),
}

/// An element that has equations of its own.
pub struct EdgeRow<'a> {
    pub site: Site,
    pub distance: usize,
    pub evolution: &'a [Equation],
    pub manifold: Option<&'a Manifold>,
}

impl<'a> Notation<'a> {
    /// The name of each end, and its elements.
    pub fn edge_rows(&self) -> Vec<(&'static str, Vec<EdgeRow<'a>>)> {
        let Some(edges) = &self.model.edges else { return Vec::new() };
        let rows = |side| {
            let each = edges.at(side).iter().enumerate().map(|(distance, edge)| EdgeRow {
                site: Site::Edge(side, distance),
                distance,
                evolution: &edge.evolution,
                manifold: edge.manifold.as_ref(),
            });
            each.collect()
        };
        vec![("left", rows(Side::Left)), ("right", rows(Side::Right))]
    }

    /// Each field of a manifold that has any, by its typed name.
    pub fn spreads<'m>(&self, manifold: &'m Manifold) -> Vec<(&'a str, Spread<'m>)> {
        let setting = self.setting();
        if let Some(galerkin) = self.galerkin() {
            let field = |(index, name): (usize, &'a String)| {
                let own = galerkin
                    .variables
                    .iter()
                    .zip(&manifold.grid)
                    .filter(|(mode, _)| mode.of == index);
                let parts =
                    own.map(|(mode, own)| (Shape { wave: mode.wave, ..Shape::ONE }, &own.terms));
                (name.as_str(), Spread::Whole(parts.collect()))
            };
            return galerkin.fields.iter().enumerate().map(field).collect();
        }
        let Some(profiles) = &manifold.field else { return Vec::new() };
        let field = |(index, name): (usize, &'a String)| {
            let own = profiles.iter().filter(|own| own.shape.field.index() == index);
            let spread = match setting.layout {
                Layout::Lattice { refinement, .. } => {
                    let point = |Profile { shape, terms }: &'m Profile| match shape.support {
                        Support::Point(at) => Some((i32::from(at) - i32::from(refinement), terms)),
                        _ => None,
                    };
                    Spread::Points(own.filter_map(point).collect())
                }
                _ => Spread::Whole(own.map(|own| (own.shape, &own.terms)).collect()),
            };
            (name.as_str(), spread)
        };
        setting.variables.iter().enumerate().map(field).collect()
    }
}
