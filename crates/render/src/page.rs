//! All that is printed of a model, ready to be set as text or LaTeX.

use std::borrow::Cow;

use slowfold_model::{Coefficient, Differences, Equation, Manifold, Profile, Term};
use slowfold_series::{Monomial, ratio};
use slowfold_subgrid::{Layout, Shape, Support};

use crate::header::Header;
use crate::layout::{Product, unbroken};
use crate::legend::Legend;
use crate::notation::{Form, Notation, error_term};
use crate::number::{Scalar, TRUSTED_DIGITS, USUAL_DIGITS};
use crate::script::{Piece, Script, Sign};

pub struct Page {
    pub header: Header,
    pub sections: Vec<Section>,
    pub legend: Legend,
}

/// Equations that are set together.
pub struct Section {
    /// A sentence that leads into them.
    pub caption: Option<String>,
    /// Each left-hand side, and the sum that it equals.
    pub equations: Vec<(Piece, Vec<Product>)>,
}

impl Notation<'_> {
    pub fn page(&self) -> Page {
        let script = self.script;
        let rate = |equation: &Equation| {
            let slow = if self.is_finite() {
                self.names.get(&equation.variable)
            } else {
                self.grid_value(0)
            };
            let rate =
                script.fraction(script.plain("d").then(&slow), &script.plain("dt"), false, false);
            (rate, self.series([(Shape::ONE, &equation.terms[..])]))
        };
        let equations = self.model.evolution.iter().map(rate).collect();
        let mut sections = vec![Section { caption: None, equations }];
        if let Some(manifold) = &self.model.manifold {
            self.push_manifold(&mut sections, manifold);
        }
        let mut header = self.header();
        header.extend(self.rounding().map(|rounding| ("decimals", rounding)));
        Page { header, sections, legend: self.legend() }
    }

    /// How the decimals have been rounded, if there are any.
    pub fn rounding(&self) -> Option<String> {
        let inexact = |term: &Term| matches!(term.coefficient, Coefficient::Approximate(_));
        let inexact = self.model.all_terms().any(inexact);
        let digits = self.digits.or(inexact.then_some(USUAL_DIGITS))?;
        let mut text =
            format!("rounded to {digits} significant digit{}", if digits == 1 { "" } else { "s" });
        if inexact && digits > TRUSTED_DIGITS {
            text += &format!(", or to at most {TRUSTED_DIGITS} where there is no exact value");
        }
        Some(text)
    }

    fn push_manifold(&self, sections: &mut Vec<Section>, manifold: &Manifold) {
        let script = self.script;
        let what =
            if self.shows_mean() { "The mean of the slow manifold" } else { "The slow manifold" };
        let mut push = |place: &str, equations| {
            sections.push(Section { caption: Some(format!("{what}{place}:")), equations });
        };
        let sum = |terms: &[Term]| self.series([(Shape::ONE, terms)]);
        let at = |place: Piece| {
            let arguments = script.join([place, script.letter("t")], Sign::Comma);
            self.names
                .indexed(&self.setting().variables[0], "j")
                .then(&script.parenthesised(&arguments))
        };
        if self.is_finite() {
            let equation = |e: &Equation| (self.system_variable(&e.variable), sum(&e.terms));
            return push("", manifold.grid.iter().map(equation).collect());
        }
        let equations = manifold.grid.iter().map(|e| (at(self.grid_point()), sum(&e.terms)));
        push(" at the grid point", equations.collect());
        match (&manifold.field, &self.setting().layout) {
            (None, _) => {}
            (Some(field), &Layout::Lattice { refinement }) => {
                let equation =
                    |p: &Profile| (at(self.lattice_point(p.shape, refinement)), sum(&p.terms));
                push(" at each point of the element", field.iter().map(equation).collect());
            }
            (Some(field), _) => {
                let sum = self.series(field.iter().map(|p| (p.shape, &p.terms[..])));
                push(" across the element", vec![(at(script.letter("x")), sum)]);
            }
        }
    }

    /// `X_j − h/2` and the like.
    fn lattice_point(&self, shape: Shape, refinement: u16) -> Piece {
        let mut terms = vec![Product::of(self.script, self.grid_point())];
        if let Support::Point(point) = shape.support
            && point != refinement
        {
            let distance = ratio(i64::from(point) - i64::from(refinement), refinement.into());
            terms.push(
                self.exact_term(&Scalar::exact(distance, 0, Monomial::new([("h", 1)])), None),
            );
        }
        unbroken(self.script, &terms)
    }

    /// Sums in shift form, each times its shape, in this notation's form and with the error term.
    fn series<'t>(&self, sums: impl IntoIterator<Item = (Shape, &'t [Term])>) -> Vec<Product> {
        let (script, setting) = (self.script, self.setting());
        let in_form = |(shape, terms): (Shape, &'t [Term])| match self.form {
            Form::Differences => (shape, Cow::Owned(Differences::from_shifts(terms).into_terms())),
            _ => (shape, Cow::Borrowed(terms)),
        };
        let sums: Vec<(Shape, Cow<[Term]>)> = sums.into_iter().map(in_form).collect();
        let terms = sums.iter().flat_map(|(shape, terms)| terms.iter().map(|term| (*shape, term)));
        let mut sum = self.grouped(&terms.collect::<Vec<_>>());
        if setting.only.is_none() {
            return ending_in(script, sum, error_term(script, &self.names, &setting.order));
        }
        match sum.first_mut() {
            Some(first) => first.starts_line = false,
            None => sum.push(Product::of(script, script.plain("0"))),
        }
        sum.insert(0, Product::of(script, script.sign(Sign::Dots)));
        ending_in(script, sum, script.sign(Sign::Dots))
    }
}

/// The sum and then its error term.
pub fn ending_in(script: Script, mut sum: Vec<Product>, error: Piece) -> Vec<Product> {
    let mut last = Product::of(script, error);
    last.starts_line = sum.last().is_some_and(Product::has_bracket);
    sum.push(last);
    sum
}
