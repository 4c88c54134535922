//! The few lines that say what a model is of.

use slowfold_model::{Calculus, Covariance, Layout, ModelKind, Sources};
use slowfold_noise::Basis;
use slowfold_problem::{NoiseKind, Projection};

use crate::notation::{Form, Notation};
use crate::scalar::{TRUSTED_DIGITS, USUAL_DIGITS};

/// Labels, each with its text in the script of the notation.
pub type Header = Vec<(&'static str, String)>;

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Notation<'_> {
    pub fn header(&self) -> Header {
        let (script, setting) = (self.script, self.setting());
        let mut rows = Header::new();
        rows.extend(setting.title.iter().map(|title| ("title", script.prose(title))));
        rows.push(("equation", script.typed(&setting.equations)));
        rows.push(("model", self.kind()));
        let mut order = script.inline(&self.names.error_term(&setting.order));
        if let Some(only) = &setting.only {
            order += &format!(
                ", cut down to the terms of order {}",
                script.inline(&self.monomial(only))
            );
        }
        rows.push(("order", order));
        rows.extend(self.subgrid().map(|subgrid| ("subgrid", subgrid)));
        rows.extend(self.default_noise().map(|noise| ("noise", noise)));
        rows.extend(self.system_rows());
        let values = setting.values.iter().map(|(name, value)| {
            script.equation(self.names.get(name), self.weighted([(value.clone(), None)]))
        });
        let values: Vec<String> = values.collect();
        rows.extend((!values.is_empty()).then(|| ("values", values.join(", "))));
        rows.extend(setting.notes.iter().map(|note| ("note", script.note(note))));
        rows
    }

    /// How the decimals have been rounded, if there are any.
    pub fn rounding(&self) -> Option<String> {
        let inexact = self.survey.has_approximations;
        let digits = self.digits.or(inexact.then_some(USUAL_DIGITS))?;
        let mut text = format!("rounded to {}", counted(digits, "significant digit"));
        if inexact && digits > TRUSTED_DIGITS {
            text += &format!(", or to at most {TRUSTED_DIGITS} where there is no exact value");
        }
        Some(text)
    }

    /// What the noise of a PDE is, unless another kind was asked for.
    fn default_noise(&self) -> Option<String> {
        let (script, setting) = (self.script, self.setting());
        let is_default = setting.noise == NoiseKind::Modes && !setting.noises.is_empty();
        let what = match setting.layout {
            _ if !is_default || self.form == Form::Derivatives => return None,
            Layout::Continuum { .. } => format!(
                "a unit noise in each mode of each element, so refining {} changes the physics",
                script.inline(&self.names.get("h"))
            ),
            _ => self.galerkin().map(|_| "a unit noise in each forced mode".to_owned())?,
        };
        let flag = script.typed("--noise white");
        Some(format!("{what}; {flag} gives space-time white noise"))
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
            Layout::Finite(_) => return None,
            // Modes play no part without noise.
            Layout::Continuum { .. } if setting.noises.is_empty() => {}
            Layout::Continuum { modes, ref forced_modes, projection, .. } => {
                facts.push(counted(modes.into(), "mode"));
                facts.extend(match (forced_modes.start, forced_modes.end) {
                    _ if *forced_modes == (0..modes) || self.is_alternating() => None,
                    (0, count) => Some(format!("{count} forced")),
                    (first, end) if end == first + 1 => Some(format!("mode {first} forced")),
                    (first, end) => {
                        Some(format!("modes {first} to {} forced", end.saturating_sub(1)))
                    }
                });
                facts.push(match projection {
                    Projection::Published => "published projection".to_owned(),
                    Projection::Overlap => "overlap projection".to_owned(),
                });
            }
            Layout::Lattice { refinement, .. } => {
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
