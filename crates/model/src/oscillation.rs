//! The complex and polar forms of a model with oscillations, and its limit cycle.

mod cycle;
mod hopf;
mod spiral;

use std::collections::{BTreeMap, BTreeSet};

use slowfold_problem::TIME;
use slowfold_series::{Budget, Exact, Function, Generator, Monomial, Stopped, Total};

pub use cycle::Cycle;
pub use hopf::{Criticality, Hopf};

use crate::coefficient::Coefficient;
use crate::layout::Finite;
use crate::model::{Equation, Model};
use crate::term::{Forcing, Term};
use crate::terms::{TermView, Terms};
use spiral::Spiral;

/// A term of higher degree in the slow variables would take too long to multiply out.
const HIGHEST_DEGREE: u64 = 256;

/// A model with [pairs](Finite::pairs), in the variables that suit them.
///
/// The new variables stand in each term's `powers`, and coefficients hold any constants.
#[derive(Clone, Debug, PartialEq)]
pub struct Oscillation {
    /// The new variables of each pair.
    pub names: Vec<PairNames>,
    /// The evolution of each real amplitude, and of each pair's `z`. Coefficients are complex, and
    /// a forcing stands in them as `exp(iωt)`.
    pub complex: Vec<Equation>,
    /// The manifold in the same variables, if the model holds it.
    pub manifold: Option<Vec<Equation>>,
    /// Where there is no noise, the evolution of each real amplitude, and of each pair's radius and
    /// angle. Sines and cosines of the angles and of time stand in the coefficients.
    pub polar: Option<Vec<Equation>>,
    /// What the polar form says, if the slow variables are just one pair and no forcing resonates.
    pub hopf: Option<Hopf>,
}

/// Names that the model does not use, for one pair `z = s₁ + i s₂ = r exp(iθ)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairNames {
    /// `z`.
    pub complex: String,
    /// `z̄`.
    pub conjugate: String,
    /// `r`.
    pub radius: String,
    /// `θ`.
    pub angle: String,
}

/// A sum in the making, by its small parameters and variables, its root and its forcing.
#[derive(Default)]
struct GradedSum(BTreeMap<(Monomial, Monomial, Forcing), Total>);

impl GradedSum {
    fn add(&mut self, powers: Monomial, like: &Term, value: &Exact) {
        self.0.entry((powers, like.root.clone(), like.forcing.clone())).or_default().add(value);
    }

    fn finish(self, variable: &str) -> Result<Equation, Stopped> {
        let term = |((powers, root, forcing), total): (_, Total)| {
            let exact = Some(total.finish()).filter(|exact| !exact.is_zero())?;
            let (amplitudes, coefficient) = (Default::default(), Coefficient::Exact(exact));
            Some(Term { powers, root, amplitudes, forcing, coefficient })
        };
        let terms = Terms::sorted(self.0.into_iter().filter_map(term).collect()).checked()?;
        Ok(Equation { variable: variable.to_owned(), terms })
    }
}

fn exact(term: &Term) -> &Exact {
    term.coefficient.as_exact().expect("a model with an approximate coefficient has no such forms")
}

/// A sine or a cosine of time, as exponentials.
fn in_exponentials(generator: &Generator) -> Option<Exact> {
    let Generator::Call(function @ (Function::Sin | Function::Cos), angle) = generator else {
        return None;
    };
    let forward = angle.names().contains(TIME).then(|| (Exact::imaginary() * &**angle).exp())?;
    Some(match function {
        Function::Cos => (&forward + forward.inverse()) * Exact::ratio(1, 2),
        _ => (forward.inverse() - forward) * Exact::imaginary() * Exact::ratio(1, 2),
    })
}

/// The angle `a` in the factor `exp(ia)` of a monomial, and what is left without that factor.
fn split_phase(monomial: &Exact) -> (Exact, Exact) {
    let (mut angle, mut rest) = (Exact::ZERO, monomial.clone());
    for (factor, count) in monomial.factors() {
        let (base, degree) = match factor.as_generator() {
            Some(Generator::Root(base, degree)) => (&**base, *degree),
            _ => (&factor, 1),
        };
        if let Some(Generator::Call(Function::Exp, exponent)) = base.as_generator()
            && exponent.names().contains(TIME)
        {
            angle += &(exponent.imaginary_part() * Exact::ratio(count.into(), degree.into()));
            rest = rest / factor.pow(count);
        }
    }
    (angle, rest)
}

/// A model's pairs, and their new names.
struct Forms<'a> {
    model: &'a Model,
    finite: &'a Finite,
    names: Vec<PairNames>,
    budget: &'a Budget,
}

impl Forms<'_> {
    /// The sum of some multiples of real sums, in complex variables.
    fn complex(&self, variable: &str, parts: &[(Exact, &Terms)]) -> Result<Equation, Stopped> {
        let mut real_parts = BTreeMap::new();
        for (pair, names) in self.finite.pairs.iter().zip(&self.names) {
            let half = |name: &str| Exact::name(name) * Exact::ratio(1, 2);
            let (z, conjugate) = (half(&names.complex), half(&names.conjugate));
            let name = |index: usize| self.finite.coordinates[index].name.as_str();
            real_parts.insert(name(pair.first), &z + &conjugate);
            real_parts.insert(name(pair.first + 1), (conjugate - z) * Exact::imaginary());
        }
        let setting = &self.model.setting;
        let is_graded = |name: &str| setting.order.is_small(name) || setting.is_slow(name);
        let mut sum = GradedSum::default();
        for (multiple, term) in parts.iter().flat_map(|(by, sum)| sum.iter().map(move |t| (by, t)))
        {
            self.budget.check()?;
            let constants = Exact::from(&term.powers.filter(|name| !is_graded(name)));
            let front = multiple * constants * exact(&term).replace(&in_exponentials, &|_| false);
            let graded = Exact::from(&term.powers.filter(is_graded));
            let graded = graded.substitute(&|name| real_parts.get(name).cloned());
            for (powers, number) in graded.coefficients(|_| true) {
                sum.add(powers, &term, &(number * &front));
            }
        }
        sum.finish(variable)
    }

    /// The real part of a multiple of a complex sum, in polar variables.
    fn polar(
        &self,
        variable: &str,
        complex: &Terms,
        (multiple, factor): (Exact, Monomial),
    ) -> Result<Equation, Stopped> {
        let mut sum = GradedSum::default();
        for term in complex.iter() {
            self.budget.check()?;
            let (mut powers, mut turn) = (term.powers.times(&factor), Exact::ZERO);
            for PairNames { complex, conjugate, radius, angle } in &self.names {
                let (ahead, behind) = (powers.exponent(complex), powers.exponent(conjugate));
                turn += &(Exact::name(angle) * Exact::from(i64::from(ahead - behind)));
                let change = [(&**complex, -ahead), (conjugate, -behind), (radius, ahead + behind)];
                powers = powers.times(&Monomial::new(change));
            }
            let coefficient = exact(&term) * &multiple;
            let parts = match self.finite.forcing.is_empty() {
                true => vec![(Exact::ZERO, coefficient)],
                false => coefficient.summands().iter().map(split_phase).collect(),
            };
            for (phase, size) in parts {
                let angle = phase + &turn;
                let value = size.real_part() * angle.cos() - size.imaginary_part() * angle.sin();
                sum.add(powers.clone(), &term, &value);
            }
        }
        sum.finish(variable)
    }

    /// The names of the pair that a slow variable belongs to, and whether it is the first.
    fn pair_of(&self, index: usize) -> Option<(&PairNames, bool)> {
        let mut pairs = self.finite.pairs.iter().zip(&self.names);
        let (pair, names) = pairs.find(|own| (own.0.first..own.0.first + 2).contains(&index))?;
        Some((names, index == pair.first))
    }

    fn oscillation(self) -> Result<Oscillation, Stopped> {
        let Model { evolution, manifold, setting, .. } = self.model;
        let is_steady =
            evolution.iter().flat_map(|own| own.terms.views()).all(|t| t.forcing.is_none());
        let real = |own: &Equation| self.complex(&own.variable, &[(Exact::ONE, &own.terms)]);
        let (mut complex, mut polar) = (Vec::new(), Vec::new());
        for (index, equation) in evolution.iter().enumerate() {
            let (form, parts) = match self.pair_of(index) {
                Some((_, false)) => continue,
                None => {
                    (real(equation)?, vec![(&equation.variable, (Exact::ONE, Monomial::one()))])
                }
                Some((PairNames { complex, radius, angle, .. }, true)) => {
                    let second = (Exact::imaginary(), &evolution[index + 1].terms);
                    let form = self.complex(complex, &[(Exact::ONE, &equation.terms), second])?;
                    // z′/z = r′/r + iθ′
                    let growth = (Exact::ONE, Monomial::new([(&**complex, -1), (radius, 1)]));
                    let turning = (-Exact::imaginary(), Monomial::new([(&**complex, -1)]));
                    (form, vec![(radius, growth), (angle, turning)])
                }
            };
            for (variable, multiple) in parts.into_iter().filter(|_| is_steady) {
                polar.push(self.polar(variable, &form.terms, multiple)?);
            }
            complex.push(form);
        }
        let manifold =
            manifold.as_ref().map(|own| own.grid.iter().map(real).collect()).transpose()?;
        let hopf = match &polar[..] {
            [radius, angle] => Spiral::new(setting, radius, angle),
            _ => None,
        };
        let hopf = hopf.map(|spiral| hopf::examine(setting, &spiral, self.budget)).transpose()?;
        let (polar, hopf) = (is_steady.then_some(polar), hopf.flatten());
        Ok(Oscillation { names: self.names, complex, manifold, polar, hopf })
    }
}

impl Model {
    /// The complex and polar forms of the terms that the order keeps. There are none if no
    /// variables oscillate, if the model is global, if a coefficient is approximate, or if a degree
    /// is in the hundreds.
    pub fn oscillation(&self, budget: &Budget) -> Result<Option<Oscillation>, Stopped> {
        let finite =
            self.setting.layout.finite().filter(|own| !own.pairs.is_empty() && !own.is_global);
        let Some(finite) = finite else { return Ok(None) };
        let model = &self.cut();
        let Some(taken) = model.taken_names() else { return Ok(None) };
        let degree = |term: TermView<'_>| -> u64 {
            let slow = term.powers.iter().filter(|power| model.setting.is_slow(power.0));
            slow.map(|power| u64::from(power.1.unsigned_abs())).sum()
        };
        if model.views().any(|term| degree(term) > HIGHEST_DEGREE) {
            return Ok(None);
        }
        let count = finite.pairs.len();
        let numbered = |stem: &str, index: usize| match count {
            1 => stem.to_owned(),
            _ => format!("{stem}{}", index + 1),
        };
        let fresh = |stems: [&str; 3], suffix: &str| {
            let longer = (1..).map(|length| format!("{}{}", stems[0], "p".repeat(length)));
            let is_free =
                |stem: &str| (0..count).all(|index| !taken.contains(&numbered(stem, index)));
            let mut all = stems.into_iter().map(str::to_owned).chain(longer);
            all.find(|stem| is_free(stem) && is_free(&format!("{stem}{suffix}")))
                .unwrap_or_default()
        };
        let complex = fresh(["z", "Z", "zeta"], "bar");
        let (radius, angle) = (fresh(["r", "R", "rho"], ""), fresh(["theta", "Theta", "xi"], ""));
        let names = (0..count).map(|index| PairNames {
            complex: numbered(&complex, index),
            conjugate: numbered(&format!("{complex}bar"), index),
            radius: numbered(&radius, index),
            angle: numbered(&angle, index),
        });
        Forms { model, finite, names: names.collect(), budget }.oscillation().map(Some)
    }

    /// Every name in the equations and the terms, unless a coefficient is approximate.
    fn taken_names(&self) -> Option<BTreeSet<String>> {
        let words = self.setting.equations.split(|own: char| !own.is_alphanumeric() && own != '_');
        let listed = self.setting.variables.iter().chain(self.setting.order.names()).cloned();
        let mut taken = BTreeSet::from_iter(words.map(str::to_owned).chain(listed));
        taken.extend(self.evolution.iter().map(|equation| equation.variable.clone()));
        for term in self.views() {
            taken.extend(term.coefficient().as_exact()?.names().into_iter().map(str::to_owned));
            taken.extend(term.powers.iter().map(|power| power.0.to_owned()));
        }
        Some(taken)
    }
}
