//! The page of an equivalent PDE.

use slowfold_model::{EquivalentPde, Layout, MAX_POWER_OF_H, ModelKind, Shape};

use crate::header::Header;
use crate::notation::Notation;
use crate::page::Page;
use crate::piece::Piece;
use crate::script::Sign;
use crate::series::{Expansion, RightSide, Section};

impl Notation<'_> {
    pub fn pde_page(&self, pde: &EquivalentPde) -> Page<'_> {
        let error = Some(self.order_of_h(i32::from(pde.power) + 1));
        let equations =
            pde.setting.variables.iter().zip(&pde.equations).map(|(field, equation)| {
                let parts = vec![(Shape::ONE, equation.terms.clone())];
                let sum = Expansion { notation: self.clone(), parts, error: error.clone() };
                (self.names.indexed(field, "t"), RightSide::Series(sum))
            });
        let sections = vec![Section { caption: None, equations: equations.collect() }];
        let mut header = self.pde_header(pde);
        header.extend(self.rounding().map(|rounding| ("decimals", rounding)));
        Page { header, sections, legend: Vec::new() }
    }

    fn order_of_h(&self, power: i32) -> Piece {
        self.script.order(&self.script.power(self.names.get("h"), power))
    }

    pub fn pde_header(&self, pde: &EquivalentPde) -> Header {
        let (script, setting) = (self.script, self.setting());
        let power = |exponent: i32| script.inline(&script.power(self.names.get("h"), exponent));
        let coupled = script.join([self.names.get("gamma"), script.plain("1")], Sign::Equals);
        let quiet = if setting.noises.is_empty() { "" } else { "noise-free " };
        let original = match setting.layout {
            Layout::Lattice { .. } => format!("the {quiet}lattice's own equivalent PDE"),
            _ => format!("the {quiet}equation"),
        };
        let verdict = match pde.consistency {
            Some(first @ 1..) => {
                let error = script.inline(&self.order_of_h(first));
                format!("is consistent with {original} to errors {error}")
            }
            Some(first) => format!(
                "is not consistent with {original}: they differ at {}, which a higher order may mend",
                power(first)
            ),
            None => {
                format!("agrees with {original} through {} at least", power(MAX_POWER_OF_H.into()))
            }
        };
        let drift = match setting.kind {
            ModelKind::Strong => "",
            _ => " The drift that the noise brings counts as a difference.",
        };
        let mut header = self.header();
        header.push((
            "result",
            format!("At {} the model {verdict}.{drift}", script.inline(&coupled)),
        ));
        header
    }
}
