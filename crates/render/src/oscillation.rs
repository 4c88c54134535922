//! The complex and polar forms of a model with oscillations, and what they say of its cycle.

use std::sync::Arc;

use slowfold_model::{Criticality, Equation, Hopf, Oscillation, PairNames};
use slowfold_series::Exact;

use crate::layout::PrintedTerm;
use crate::legend::Legend;
use crate::names::split;
use crate::notation::Notation;
use crate::script::{Sign, listed};
use crate::series::{RightSide, Section};

impl<'a> Notation<'a> {
    /// The same notation, with each pair of amplitudes as one complex variable.
    pub fn in_complex_form(self, oscillation: Option<&'a Oscillation>) -> Self {
        let (script, mut names) = (self.script, (*self.names).clone());
        for pair in oscillation.iter().flat_map(|own| &own.names) {
            let barred = split(&pair.complex).and_then(|(letter, number)| {
                let barred = script.barred(script.letter(letter))?;
                Some(if number.is_empty() { barred } else { script.subscript(barred, number) })
            });
            names.add_slow(&pair.conjugate, barred.unwrap_or_else(|| names.get(&pair.conjugate)));
            for name in [&pair.complex, &pair.radius, &pair.angle] {
                names.add_slow(name, names.get(name));
            }
        }
        Self { names: Arc::new(names), oscillation, ..self }
    }

    /// The evolution as it is printed.
    pub fn evolution(&self) -> &'a [Equation] {
        self.oscillation.map_or(&self.model.evolution, |own| &own.complex)
    }

    /// The polar form, and the bifurcation.
    pub fn polar_sections(&self) -> Vec<Section<'a>> {
        let Some(Oscillation { names, polar: Some(polar), hopf, .. }) = self.oscillation else {
            return Vec::new();
        };
        let equation = |Equation { variable, terms }: &Equation| {
            let sum = match names.iter().find(|own| own.angle == *variable) {
                Some(pair) => self.sum_over(terms, &pair.radius),
                None => self.sum(terms),
            };
            (self.slope(&self.names.get(variable)), sum)
        };
        let caption = Some("In polar form:".to_owned());
        let polar = Section { caption, equations: polar.iter().map(equation).collect() };
        [polar]
            .into_iter()
            .chain(hopf.iter().zip(names).map(|(hopf, pair)| self.bifurcation(hopf, pair)))
            .collect()
    }

    fn bifurcation(&self, hopf: &Hopf, pair: &PairNames) -> Section<'a> {
        let (script, formulas) = (self.script, self.formulas());
        let radius = self.names.get(&pair.radius);
        let mut caption = format!(
            "The first Lyapunov coefficient, that of {} in the growth of {} at lowest order, is {}.",
            self.math(&script.power(radius.clone(), 3)),
            self.math(&radius),
            self.math(&formulas.factored(&hopf.lyapunov)),
        );
        let positive = |name: &String| {
            self.math(&script.join([self.names.get(name), script.plain("0")], Sign::Greater))
        };
        let condition = match listed(hopf.positive.iter().map(positive)) {
            none if none.is_empty() => none,
            some => format!(" for {some}"),
        };
        caption += &match hopf.criticality {
            Some(Criticality::Supercritical) => format!(" It is negative{condition}, so the bifurcation is supercritical."),
            Some(Criticality::Subcritical) => format!(" It is positive{condition}, so the bifurcation is subcritical."),
            None => " The bifurcation is supercritical where that is negative, and subcritical where it is positive.".to_owned(),
        };
        let series = |terms: &[Exact]| {
            let dots = PrintedTerm::of(script, script.sign(Sign::Dots));
            RightSide::Formula(
                terms
                    .iter()
                    .flat_map(|term| formulas.in_factors(term, false))
                    .chain([dots])
                    .collect(),
            )
        };
        let mut equations = Vec::new();
        if let Some(cycle) = &hopf.cycle {
            let is_real = cycle.amplitude.first().is_some_and(|own| own.names().is_empty());
            caption +=
                if is_real { " The cycle has" } else { " Where the root is real, a cycle has" };
            caption += " this amplitude and frequency:";
            equations.push((radius, series(&cycle.amplitude)));
            equations.push((self.slope(&self.names.get(&pair.angle)), series(&cycle.frequency)));
        }
        Section { caption: Some(caption), equations }
    }

    /// What each complex variable is.
    pub fn pair_entries(&self) -> Legend {
        let (script, Some(finite), Some(oscillation)) =
            (self.script, self.finite(), self.oscillation)
        else {
            return Legend::new();
        };
        let entry = |(first, pair): (usize, &PairNames)| {
            let part = |index: usize| self.names.get(&finite.coordinates[index].name);
            let imaginary = |of| self.names.product(vec![script.sign(Sign::Imaginary), of]);
            let mut forms = vec![
                self.names.get(&pair.complex),
                script.join([part(first), imaginary(part(first + 1))], Sign::Plus),
            ];
            if oscillation.polar.is_some() {
                let turn = script
                    .function("exp", true)
                    .then(&script.parenthesised(&imaginary(self.names.get(&pair.angle))));
                forms.push(script.join([self.names.get(&pair.radius), turn], Sign::Space));
            }
            let text = format!(
                "A complex amplitude, with {} and the conjugate {}.",
                self.math(&script.join(forms, Sign::Equals)),
                self.math(&self.names.get(&pair.conjugate)),
            );
            (self.names.get(&pair.complex), text)
        };
        finite.pairs.iter().map(|pair| pair.first).zip(&oscillation.names).map(entry).collect()
    }
}
