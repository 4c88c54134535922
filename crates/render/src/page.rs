//! All that is printed of a model, ready to be set as text or LaTeX.

use slowfold_model::{Equation, Layout, Manifold, ModelKind, Shape, Terms};
use slowfold_problem::{Condition, Field, SPACING};
use slowfold_series::{AMPLITUDE, Exact};

use crate::fields::{Parts, Spread, plain};
use crate::header::Header;

use crate::legend::Legend;
use crate::notation::{Notation, POSITION, Site};
use crate::piece::Piece;
use crate::script::Sign;
use crate::series::{Equations, Expansion, RightSide, Section};
use crate::survey::ends;

pub struct Page<'a> {
    pub header: Header,
    pub sections: Vec<Section<'a>>,
    pub legend: Legend,
}

impl<'a> Notation<'a> {
    pub fn page(&self) -> Page<'a> {
        let mut sections = vec![Section { caption: None, equations: self.rates(self.evolution()) }];
        sections.extend(self.polar_sections());
        let edges = self.edge_rows();
        for (side, rows) in edges.iter().filter(|own| !own.1.is_empty()) {
            let equations =
                rows.iter().flat_map(|row| self.at(row.site).rates(row.evolution)).collect();
            sections.push(Section { caption: Some(format!("Near the {side} end:")), equations });
        }
        if let Some(manifold) = &self.model.manifold {
            let what = match self.setting().kind {
                ModelKind::Strong => "The slow manifold",
                _ => "The mean of the slow manifold",
            };
            let complex = self.oscillation.and_then(|own| own.manifold.clone());
            let complex = complex.map(|grid| Manifold { grid, field: None, start: None });
            for (place, equations) in self.manifold(complex.as_ref().unwrap_or(manifold)) {
                sections.push(Section { caption: Some(format!("{what}{place}:")), equations });
            }
            for (side, rows) in &edges {
                let each =
                    rows.iter().filter_map(|row| Some(self.at(row.site).manifold(row.manifold?)));
                let equations: Equations =
                    each.flatten().flat_map(|(_, equations)| equations).collect();
                let caption = Some(format!("{what} near the {side} end:"));
                sections.extend((!equations.is_empty()).then_some(Section { caption, equations }));
            }
            sections.extend(manifold.start.as_ref().map(|start| self.start(start)));
        }
        let mut header = self.header();
        header.extend(self.rounding().map(|rounding| ("decimals", rounding)));
        Page { header, sections, legend: self.legend() }
    }

    /// `d/dt` of a slow variable.
    pub fn slope(&self, slow: &Piece) -> Piece {
        let script = self.script;
        script.fraction(&script.plain("d").then(slow), &script.plain("dt"), false, false)
    }

    /// The evolution of each slow variable, or its value if an end holds it.
    pub fn rates(&self, evolution: &[Equation]) -> Equations<'a> {
        let rate = |(index, equation): (usize, &Equation)| {
            let slow = match self.finite() {
                Some(_) => self.names.get(&equation.variable),
                None => self.grid_value(Field::new(index), 0),
            };
            let condition = match self.site {
                Site::Edge(side, 0) => {
                    ends(self.setting()).and_then(|ends| ends.at(side).get(index))
                }
                _ => None,
            };
            match condition {
                Some(Condition::Value(value)) => {
                    (slow, RightSide::Formula(self.formulas().value(value, false)))
                }
                _ => (self.slope(&slow), self.sum(&equation.terms)),
            }
        };
        evolution.iter().enumerate().map(rate).collect()
    }

    /// Some sets of equations, each with the words that say where they hold.
    fn manifold(&self, manifold: &Manifold) -> Vec<(&'static str, Equations<'a>)> {
        let (script, setting) = (self.script, self.setting());
        let at = |field: &str, place: Piece| {
            let field = match self.finite() {
                Some(_) => self.names.get(field),
                None => self.names.indexed(field, &self.element(0)),
            };
            field
                .then(&script.parenthesised(&script.join([place, script.letter("t")], Sign::Comma)))
        };
        let mut fields = Equations::new();
        for (field, spread) in self.spreads(manifold) {
            match spread {
                Spread::Whole(parts) => {
                    fields.push((at(field, script.letter(POSITION)), self.series(parts)))
                }
                Spread::Points(points) => {
                    fields.extend(
                        points.into_iter().map(|(point, own)| {
                            (at(field, self.lattice_point(point)), self.sum(own))
                        }),
                    );
                }
            }
        }
        let grid = |left: &dyn Fn(&str) -> Piece| -> Equations {
            manifold.grid.iter().map(|own| (left(&own.variable), self.sum(&own.terms))).collect()
        };
        let across = match setting.layout {
            Layout::Finite(_) if self.galerkin().is_some() => return vec![("", fields)],
            Layout::Finite(_) => return vec![("", grid(&|name| self.system_variable(name)))],
            Layout::Lattice { .. } => " at each point of the element",
            Layout::Continuum { .. } => " across the element",
        };
        let points = (" at the grid point", grid(&|name| at(name, self.grid_point())));
        [points].into_iter().chain((!fields.is_empty()).then_some((across, fields))).collect()
    }

    /// The gradient of each amplitude across the manifold.
    fn start(&self, start: &[Vec<Equation>]) -> Section<'a> {
        let script = self.script;
        let partial = |of: Piece| script.sign(Sign::Partial).then(&of);
        let mut equations = Equations::new();
        for (slow, vector) in self.model.evolution.iter().zip(start) {
            for Equation { variable, terms } in vector.iter().filter(|own| !own.terms.is_empty()) {
                let (above, below) =
                    (self.names.get(&slow.variable), self.system_variable(variable));
                equations.push((
                    script.fraction(&partial(above), &partial(below), false, false),
                    self.sum_over(terms, AMPLITUDE),
                ));
            }
        }
        let mut caption = "Where to start. Once the fast modes have died, a state near the manifold is followed by one path on it. That path starts where, for each amplitude, the state's departures from the manifold sum to zero with these weights".to_owned();
        let is_whole = equations.len() == start.iter().map(Vec::len).sum::<usize>();
        caption += if is_whole { ":" } else { ", and no others:" };
        Section { caption: Some(caption), equations }
    }

    /// `X_j − h/2` and the like.
    fn lattice_point(&self, point: i32) -> Piece {
        let refinement = match self.setting().layout {
            Layout::Lattice { refinement, .. } => refinement,
            _ => 1,
        };
        let distance = Exact::ratio(point.into(), refinement.into());
        self.weighted([
            (Exact::ONE, Some(self.grid_point())),
            (distance * Exact::name(SPACING), None),
        ])
    }

    pub fn sum(&self, terms: &Terms) -> RightSide<'a> {
        self.series(plain(terms))
    }

    /// A sum that has been divided by an amplitude, as its error term must be if that counts them.
    pub fn sum_over(&self, terms: &Terms, amplitude: &str) -> RightSide<'a> {
        let mut error = self.error_term();
        if let Some(error) = error.as_mut().filter(|_| self.setting().order.counts_amplitudes()) {
            error.push(&self.script.plain("/").then(&self.names.get(amplitude)));
        }
        let parts = vec![(Shape::ONE, terms.clone())];
        RightSide::Series(Expansion { notation: self.clone(), parts, error })
    }

    fn series(&self, parts: Parts) -> RightSide<'a> {
        let parts = parts.into_iter().map(|(shape, terms)| (shape, terms.clone())).collect();
        RightSide::Series(Expansion { notation: self.clone(), parts, error: self.error_term() })
    }
}
