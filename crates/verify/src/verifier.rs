//! What the checks of every kind of system share: the model's sums and the equation's terms,
//! read into this crate's arithmetic.

use std::cell::Cell;

use num_traits::Signed;
use slowfold_model::{Calculus, Equation, Forcing, Manifold, Model, ModelKind, Setting};
use slowfold_noise::{Core, Label, Noise};
use slowfold_series::{Rational, Series, to_big_rational};
use slowfold_subgrid::{Amplitude, Layout, NoiseKind};
use slowfold_syntax::{Probe, Problem};

use crate::VerifyError;
use crate::algebra::{Algebra, Expansion, all_terms, constants};
use crate::noise::{self, Factor};
use crate::sum::Sum;
use crate::term::{Powers, Symbol, Term};

/// A model that can be checked against a problem.
pub(crate) struct Verifier<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) model: &'a Model,
    pub(crate) manifold: &'a Manifold,
    pub(crate) algebra: Algebra<'a>,
}

pub(crate) const OTHER_KIND: VerifyError = VerifyError::Mismatch { what: "their kind of system" };

pub(crate) fn require(holds: bool, otherwise: VerifyError) -> Result<(), VerifyError> {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub(crate) fn malformed(what: &'static str) -> VerifyError {
    VerifyError::Malformed { what }
}

impl<'a> Verifier<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        model: &'a Model,
        should_stop: &'a dyn Fn() -> bool,
    ) -> Result<Self, VerifyError> {
        let setting = &model.setting;
        let differ = |what| VerifyError::Mismatch { what };
        let strong = setting.kind == ModelKind::Strong;
        require(strong && setting.calculus == Calculus::Stratonovich, VerifyError::NotStrong)?;
        require(setting.values.is_empty() && setting.only.is_none(), VerifyError::Specialised)?;
        require(setting.order == problem.order, differ("their order"))?;
        require(setting.variables == problem.variables, differ("their variables"))?;
        require(setting.noises == problem.noises, differ("their noises"))?;
        let algebra = Algebra {
            order: &problem.order,
            rates: real_rates(setting),
            alternating: setting.noise == NoiseKind::Alternating,
            should_stop,
            terms_until_poll: Cell::new(0),
        };
        let manifold = model.manifold.as_ref().ok_or(VerifyError::NoField)?;
        Ok(Self { problem, model, manifold, algebra })
    }

    /// The slow variables of a finite system, and none where there are elements.
    pub(crate) fn slow_variables(&self) -> &'a [Amplitude] {
        match &self.model.setting.layout {
            Layout::Finite { amplitudes } => amplitudes,
            _ => &[],
        }
    }

    /// The time derivative of each of `count` amplitudes.
    pub(crate) fn evolution(&self, count: usize) -> Result<Vec<Expansion>, VerifyError> {
        let equations = &self.model.evolution;
        let mut in_turn = equations.iter().zip(self.slow_variables());
        let named = in_turn.all(|(equation, slow)| equation.variable == slow.name);
        require(named && equations.len() == count, malformed("no evolution for each amplitude"))?;
        equations.iter().map(|equation| self.read(&equation.terms)).collect()
    }

    /// The manifold's value of each of the problem's variables, at the grid point if there is one.
    pub(crate) fn grid(&self) -> Result<Vec<Expansion>, VerifyError> {
        let grid = &self.manifold.grid;
        let complete = grid.len() == self.problem.variables.len();
        require(complete, malformed("no manifold for each variable"))?;
        grid.iter().map(|Equation { terms, .. }| self.read_smooth(terms)).collect()
    }

    /// Reads a sum that has a time derivative.
    pub(crate) fn read_smooth(
        &self,
        terms: &[slowfold_model::Term],
    ) -> Result<Expansion, VerifyError> {
        let series = self.read(terms)?;
        let convolved = |factor: &Factor| matches!(factor, Factor::Convolved(..));
        let smooth = all_terms(&series).all(|term| term.noise.iter().all(convolved));
        require(smooth, malformed("a bare white noise in its manifold"))?;
        Ok(series)
    }

    fn read(&self, terms: &[slowfold_model::Term]) -> Result<Expansion, VerifyError> {
        let order = self.algebra.order;
        let mut series = Series::zero(order);
        for term in terms {
            self.algebra.spend(1)?;
            let (Forcing::Noise(product), Some(exact), true) =
                (&term.forcing, term.coefficient.as_exact(), term.root.is_one())
            else {
                return Err(malformed("a term of a weak model"));
            };
            // A series would drop such a term, and so pass it unseen.
            let degree = order.degree(term.powers.iter());
            let small = term.powers.filter(|name| order.is_small(name));
            let kept = order.keeps(&degree) && order.monomial(&degree) == small;
            require(kept, malformed("a term outside its order"))?;
            let (noise, powers) = (self.read_noise(product)?, self.read_powers(term)?);
            let part = |(pi, rational): &(i32, Rational)| {
                let powers = powers.times(&Powers::new([(Symbol::Pi, i64::from(*pi))]));
                (
                    Term { noise: noise.clone(), powers, ..Term::default() },
                    to_big_rational(rational),
                )
            };
            series.add_term(degree, exact.parts().iter().map(part).collect());
        }
        Ok(series)
    }

    fn read_powers(&self, term: &slowfold_model::Term) -> Result<Powers, VerifyError> {
        let finite = matches!(self.model.setting.layout, Layout::Finite { .. });
        require(!finite || term.amplitudes.is_empty(), malformed("a U in a finite system"))?;
        let named = term.powers.iter().filter(|(name, _)| !self.algebra.order.is_small(name));
        let symbols = named.map(|(name, exponent)| {
            let slow = self.slow_variables().iter().zip(0..).find(|(slow, _)| slow.name == name);
            let amplitude = slow.map(|(_, index)| Symbol::Amplitude(index));
            (amplitude.unwrap_or_else(|| Symbol::Constant(name.into())), i64::from(exponent))
        });
        let amplitudes = term.amplitudes.iter().map(|&at| (Symbol::Amplitude(at.into()), 1));
        Ok(Powers::new(symbols.chain(amplitudes)))
    }

    fn read_noise(&self, product: &Noise) -> Result<Vec<Factor>, VerifyError> {
        product.factors().try_fold(Vec::new(), |others, factor| {
            let mut inner = match factor.core() {
                Core::Product(inner) => self.read_noise(&inner)?,
                Core::White(source) => {
                    let name = usize::from(source.name);
                    require(name < self.problem.noises.len(), malformed("an unknown noise"))?;
                    vec![Factor::White { name, mode: source.mode, at: source.at.into() }]
                }
            };
            for &label in factor.chain().iter().rev() {
                require(self.decays(label), malformed("a convolution that does not decay"))?;
                inner = vec![Factor::Convolved(label, inner.into())];
            }
            Ok(noise::times(&others, &inner))
        })
    }

    fn decays(&self, label: Label) -> bool {
        let rate = self.algebra.rates.get(usize::from(label)).and_then(|rate| rate.iter().next());
        rate.is_some_and(|(_, coefficient)| coefficient.is_positive())
    }

    /// One term of an equation on the manifold, given the value of each probe and each noise.
    pub(crate) fn substitute<'b>(
        &self,
        term: &slowfold_syntax::Term,
        probe: impl Fn(Probe) -> Option<&'b Expansion>,
        noise: impl Fn(usize) -> Result<Expansion, VerifyError>,
    ) -> Result<Expansion, VerifyError> {
        // The small parameters come first, so that every product is truncated as far as it can be.
        let mut product = self.algebra.monomial(to_big_rational(&term.coefficient), &term.symbols);
        for &factor in &term.probes {
            product = self.algebra.times(&product, probe(factor).ok_or(OTHER_KIND)?)?;
        }
        match term.noise {
            Some(name) => self.algebra.times(&product, &noise(name)?),
            None => Ok(product),
        }
    }
}

fn real_rates(setting: &Setting) -> Vec<Sum> {
    let unit = &setting.rate_unit;
    let powers = constants(&unit.symbols).times(&Powers::new([(Symbol::Pi, unit.pi.into())]));
    let real = |rate: &Rational| {
        let size = to_big_rational(rate) * to_big_rational(&unit.rational);
        Sum::single(Term { powers: powers.clone(), ..Term::default() }, size)
    };
    setting.rates.as_slice().iter().map(real).collect()
}
