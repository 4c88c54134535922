//! Models made from models.

use std::collections::HashMap;

use slowfold_noise::Basis;
use slowfold_series::{Monomial, Rational, power};
use slowfold_subgrid::Layout;

use crate::collect::{scale, scale_by_root};
use crate::{
    Coefficient, Equation, Forcing, Manifold, Model, ModelError, Profile, Setting, Term,
    collect_terms,
};

impl Setting {
    /// Whether `name` is a slow variable of a finite system, and so stands in a term's `powers`.
    pub fn is_slow(&self, name: &str) -> bool {
        matches!(&self.layout, Layout::Finite { amplitudes } if amplitudes.iter().any(|a| a.name == name))
    }
}

impl Model {
    /// Every term of the evolution and of the manifold.
    pub fn all_terms(&self) -> impl Iterator<Item = &Term> {
        let grid = self.manifold.iter().flat_map(|manifold| &manifold.grid);
        let field = self.manifold.iter().flat_map(|manifold| manifold.field.iter().flatten());
        let equations = self.evolution.iter().chain(grid).flat_map(|equation| &equation.terms);
        equations.chain(field.flat_map(|profile| &profile.terms))
    }

    /// The model with every sum changed. A shape whose sum vanishes is dropped.
    fn map_sums(&self, change: impl Fn(&[Term]) -> Vec<Term>) -> Self {
        let equations = |equations: &[Equation]| {
            let changed =
                |e: &Equation| Equation { variable: e.variable.clone(), terms: change(&e.terms) };
            equations.iter().map(changed).collect()
        };
        let profiles = |field: &Vec<Profile>| {
            let changed = field.iter().map(|p| Profile { shape: p.shape, terms: change(&p.terms) });
            changed.filter(|profile| !profile.terms.is_empty()).collect()
        };
        Self {
            setting: self.setting.clone(),
            evolution: equations(&self.evolution),
            manifold: self.manifold.as_ref().map(|manifold| Manifold {
                grid: equations(&manifold.grid),
                field: manifold.field.as_ref().map(profiles),
            }),
            emergent: self.emergent.clone(),
        }
    }

    /// The terms whose small parameters make up just this product.
    pub fn only(&self, powers: &Monomial) -> Result<Self, ModelError> {
        let Setting { order, values, only, .. } = &self.setting;
        if let Some((name, _)) = values.iter().find(|(name, _)| order.is_small(name)) {
            return Err(ModelError::OrdersMerged(name.clone()));
        }
        if let Some((name, _)) = powers.iter().find(|(name, _)| !order.is_small(name)) {
            return Err(ModelError::NotSmall { name: name.into(), small: order.names().to_vec() });
        }
        let degree = order.degree(powers.iter());
        if order.monomial(&degree) != *powers || !order.keeps(&degree) {
            return Err(ModelError::NotKept {
                powers: powers.to_string(),
                order: order.to_string(),
            });
        }
        if let Some(earlier) = only.as_ref().filter(|&earlier| earlier != powers) {
            return Err(ModelError::OneOrderOnly(earlier.to_string()));
        }
        let wanted = |term: &&Term| order.degree(term.powers.iter()) == degree;
        let mut model = self.map_sums(|terms| terms.iter().filter(wanted).cloned().collect());
        model.setting.only = Some(powers.clone());
        Ok(model)
    }

    /// The same model in the reduced basis, where every chain is a power of one convolution.
    pub fn reduced(&self) -> Self {
        let Setting { rates, rate_unit: unit, .. } = &self.setting;
        let mut model = self.map_sums(|terms| {
            let mut reduced = Vec::with_capacity(terms.len());
            // Terms that differ in their amplitudes alone stand together, and share the work.
            for run in terms.chunk_by(|a, b| a.powers == b.powers && a.forcing == b.forcing) {
                let Forcing::Noise(noise) = &run[0].forcing else {
                    reduced.extend_from_slice(run);
                    continue;
                };
                for (product, weight) in rates.reduce(noise) {
                    // Each convolution that partial fractions remove leaves one over a rate.
                    let lost = (noise.convolutions() - product.convolutions()) as i32;
                    let weight = weight * power(&unit.rational, -lost);
                    let powers = run[0].powers.times(&unit.symbols.pow(-lost));
                    reduced.extend(run.iter().map(|term| Term {
                        powers: powers.clone(),
                        root: term.root.clone(),
                        amplitudes: term.amplitudes.clone(),
                        forcing: Forcing::Noise(product.clone()),
                        coefficient: scale(&term.coefficient, &weight, -lost * unit.pi),
                    }));
                }
            }
            collect_terms(reduced)
        });
        model.setting.basis = Basis::Reduced;
        model
    }

    /// The model with exact values in place of some parameters.
    pub fn with_values(&self, values: &[(String, Rational)]) -> Result<Self, ModelError> {
        self.check_values(values)?;
        let by_name: HashMap<&str, &Rational> =
            values.iter().map(|(name, value)| (name.as_str(), value)).collect();
        let substitute = |monomial: &Monomial| {
            let factors = monomial.iter().filter_map(|(n, e)| Some(power(by_name.get(n)?, e)));
            let number = factors.fold(Rational::ONE, |product, factor| product * factor);
            (number, monomial.filter(|name| !by_name.contains_key(name)))
        };
        let mut model = self.map_sums(|terms| {
            let runs = terms.chunk_by(|a, b| a.powers == b.powers && a.root == b.root);
            collect_terms(runs.flat_map(|run| {
                let (number, powers) = substitute(&run[0].powers);
                let (square, root) = substitute(&run[0].root);
                run.iter().map(move |term| {
                    let mut coefficient = scale(&term.coefficient, &number, 0);
                    if !square.is_one() {
                        coefficient = scale_by_root(&coefficient, &square);
                    }
                    let (amplitudes, forcing) = (term.amplitudes.clone(), term.forcing.clone());
                    Term {
                        powers: powers.clone(),
                        root: root.clone(),
                        amplitudes,
                        forcing,
                        coefficient,
                    }
                })
            }))
        });
        let overflows = |term: &Term| matches!(term.coefficient, Coefficient::Approximate(value) if !value.is_finite());
        if model.all_terms().any(overflows) {
            return Err(ModelError::Overflow);
        }
        let unit = &mut model.setting.rate_unit;
        let (number, symbols) = substitute(&unit.symbols);
        unit.rational *= number;
        unit.symbols = symbols;
        model.setting.values.extend_from_slice(values);
        Ok(model)
    }

    fn check_values(&self, values: &[(String, Rational)]) -> Result<(), ModelError> {
        let setting = &self.setting;
        let known = self.settable();
        for (index, (name, value)) in values.iter().enumerate() {
            if setting.values.iter().chain(&values[..index]).any(|(own, _)| own == name) {
                return Err(ModelError::AlreadySet(name.clone()));
            }
            if !known.contains(name) {
                return Err(ModelError::UnknownParameter { name: name.clone(), known });
            }
            let positive = || {
                name == "h" && !matches!(setting.layout, Layout::Finite { .. })
                    || setting.rate_unit.symbols.exponent(name) != 0
                    || self.all_terms().any(|term| term.root.exponent(name) != 0)
            };
            if *value <= Rational::ZERO && positive() {
                return Err(ModelError::NotPositive(name.clone()));
            }
            if value.is_zero() && self.all_terms().any(|term| term.powers.exponent(name) < 0) {
                return Err(ModelError::DivisionByZero(name.clone()));
            }
        }
        Ok(())
    }

    /// The names that [`Model::with_values`] takes, sorted. A parameter of the equations counts
    /// even if no kept term holds it.
    pub fn settable(&self) -> Vec<String> {
        let setting = &self.setting;
        let elements = !matches!(setting.layout, Layout::Finite { .. });
        let is_derivative = |word: &str| {
            let (variable, by) = word.rsplit_once('_').unwrap_or((word, "?"));
            let of_variable = setting.variables.iter().any(|own| own == variable);
            of_variable && (by == "t" || elements && by.bytes().all(|letter| letter == b'x'))
        };
        // What follows `[` is a lattice index.
        let outside = setting.equations.split('[').map(|p| p.rsplit(']').next().unwrap_or(p));
        let words =
            outside.flat_map(|piece| piece.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let mut names: std::collections::BTreeSet<&str> = words
            .filter(|word| word.starts_with(char::is_alphabetic) && !is_derivative(word))
            .chain(setting.order.names().iter().map(String::as_str))
            .chain(setting.rate_unit.symbols.iter().map(|(name, _)| name))
            .chain(elements.then_some("h"))
            .collect();
        let mut last = None;
        for term in self.all_terms() {
            if last.replace((&term.powers, &term.root)) != Some((&term.powers, &term.root)) {
                names.extend(term.powers.iter().chain(term.root.iter()).map(|(name, _)| name));
            }
        }
        let valued = setting.values.iter().map(|(name, _)| name);
        for taken in setting.variables.iter().chain(&setting.noises).chain(valued) {
            names.remove(taken.as_str());
        }
        names.into_iter().filter(|name| !setting.is_slow(name)).map(str::to_owned).collect()
    }
}
