//! The few lines that say what a model is of.

use slowfold_model::{Calculus, Covariance, ModelKind, Sources};
use slowfold_noise::Basis;
use slowfold_series::Monomial;
use slowfold_subgrid::{Layout, NoiseKind, Projection};

use crate::notation::{Form, Notation, error_term};
use crate::script::Sign;

/// Labels, each with its text in the script of the notation.
pub type Header = Vec<(&'static str, String)>;

fn counted(count: u16, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Notation<'_> {
    pub fn header(&self) -> Header {
        let (script, setting) = (self.script, self.setting());
        let mut rows = Header::new();
        rows.extend(setting.title.iter().map(|title| ("title", script.prose(title))));
        rows.push(("equation", script.typed(&setting.equations)));
        rows.push(("model", self.kind()));
        let mut order = script.inline(&error_term(script, &self.names, &setting.order));
        if let Some(only) = &setting.only {
            order += &format!(
                ", cut down to the terms of order {}",
                script.inline(&self.monomial(only))
            );
        }
        rows.push(("order", order));
        rows.extend(self.subgrid().map(|subgrid| ("subgrid", subgrid)));
        let values = setting.values.iter().map(|(name, value)| {
            let sides = [self.names.get(name), self.quantity(value, 0, &Monomial::one())];
            script.inline(&script.join(sides, Sign::Equals))
        });
        let values: Vec<String> = values.collect();
        rows.extend((!values.is_empty()).then(|| ("values", values.join(", "))));
        rows.extend(setting.notes.iter().map(|note| ("note", script.prose(note))));
        rows
    }

    fn kind(&self) -> String {
        let setting = self.setting();
        let with = |kind: &str, covariance| match covariance {
            Covariance::Published => format!("{kind}, published covariance rules"),
            Covariance::Exact => format!("{kind}, exact covariance"),
        };
        let kind = match (setting.kind, setting.basis) {
            (ModelKind::Strong, Basis::Ordered) => "strong".to_owned(),
            (ModelKind::Strong, Basis::Reduced) => "strong, reduced basis".to_owned(),
            (ModelKind::Weak(covariance), _) => with("weak", covariance),
            (ModelKind::Consolidated(covariance), _) => with("consolidated", covariance),
            (ModelKind::Drift, _) => "drift of the weak model".to_owned(),
        };
        let calculus = match setting.calculus {
            Calculus::Stratonovich => "Stratonovich",
            Calculus::Ito => "Itô",
        };
        let text = match self.form {
            Form::Derivatives => {
                format!("equivalent PDE of the noise-free terms ({kind}, {calculus})")
            }
            _ if setting.noises.is_empty() => {
                "deterministic, so Stratonovich and Itô alike".to_owned()
            }
            _ => format!("{kind}, {calculus}"),
        };
        self.script.prose(&text)
    }

    fn subgrid(&self) -> Option<String> {
        let setting = self.setting();
        let mut facts = Vec::new();
        match setting.layout {
            Layout::Finite { .. } => {}
            // Modes play no part without noise.
            Layout::Continuum { .. } if setting.noises.is_empty() => {}
            Layout::Continuum { modes, forced_modes, projection } => {
                facts.push(counted(modes, "mode"));
                if forced_modes < modes && !self.is_alternating() {
                    facts.push(format!("{forced_modes} forced"));
                }
                facts.push(match projection {
                    Projection::Published => "published projection".to_owned(),
                    Projection::Overlap => "overlap projection".to_owned(),
                });
            }
            Layout::Lattice { refinement } => {
                let spacing =
                    self.names.get("h").then(&self.script.plain(&format!("/{refinement}")));
                facts.push(format!("lattice of spacing {}", self.script.inline(&spacing)));
                facts.extend((setting.sources == Sources::Fine).then(|| "fine noises".to_owned()));
            }
        }
        match setting.noise {
            NoiseKind::Modes => {}
            NoiseKind::White => facts.push("space-time white noise".to_owned()),
            NoiseKind::Alternating => facts.push("alternating noise".to_owned()),
        }
        (!facts.is_empty()).then(|| facts.join(", "))
    }
}
