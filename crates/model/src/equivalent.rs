//! The equivalent PDE of a model at full coupling, and its order of consistency.

use hashbrown::HashMap;
use slowfold_noise::Noise;
use slowfold_series::{Integer, Monomial, Natural, Rational, power};
use slowfold_subgrid::Layout;
use slowfold_syntax::{COUPLING, Kind, Probe, SPACING};

use crate::collect::scale;
use crate::{Coefficient, Forcing, Model, ModelError, Offsets, Setting, Term, collect_terms};

/// The highest power of `h` that is expanded to.
pub const MAX_POWER_OF_H: u16 = 40;
/// The most derivatives in one product, and the most products that one term may expand into.
const MOST_DERIVATIVES: i32 = 200;
const MOST_PRODUCTS: usize = 100_000;

/// The noise-free terms of a model at `γ = 1`, with each `U_{j+d}` expanded about the grid point.
#[derive(Clone, Debug, PartialEq)]
pub struct EquivalentPde {
    /// That of the model.
    pub setting: Setting,
    /// The time derivative of the field. Here a term's `amplitudes` are orders of derivatives in
    /// `x`, so `[0, 2]` is `u·u_xx`.
    pub terms: Vec<Term>,
    /// The highest power of `h` that `terms` is complete to.
    pub power: u16,
    /// The lowest power of `h` at which the whole series differs from the noise-free part of the
    /// original equation, or from that equation's own series if it is a lattice. The model is
    /// consistent if this is positive. `None` if they agree through [`MAX_POWER_OF_H`].
    pub consistency: Option<i32>,
}

impl Model {
    /// The equivalent PDE up to a power of `h`, or else up to the first that is in error.
    pub fn equivalent_pde(&self, power: Option<u16>) -> Result<EquivalentPde, ModelError> {
        if power.is_some_and(|power| power > MAX_POWER_OF_H) {
            return Err(ModelError::ExpansionTooLong);
        }
        let own = self.fully_coupled()?;
        let original = Original::of(&self.setting)?;
        let mut consistency = None;
        // The work grows fast with the power, so start low.
        for highest in (2..=MAX_POWER_OF_H).step_by(2) {
            let negated = original.series(highest)?.into_iter().map(|term| Term {
                coefficient: scale(&term.coefficient, &-Rational::ONE, 0),
                ..term
            });
            let error = collect_terms(expand(&own, 1, highest)?.into_iter().chain(negated));
            consistency = error.iter().map(power_of_h).min();
            if consistency.is_some() {
                break;
            }
        }
        let power = power.unwrap_or(consistency.unwrap_or(0).max(2) as u16);
        let terms = expand(&own, 1, power)?;
        Ok(EquivalentPde { setting: self.setting.clone(), terms, power, consistency })
    }

    /// The noise-free terms at `γ = 1`.
    fn fully_coupled(&self) -> Result<Vec<Term>, ModelError> {
        let setting = &self.setting;
        if matches!(setting.layout, Layout::Finite { .. }) {
            return Err(ModelError::NoGrid);
        }
        if let Some(only) = &setting.only {
            return Err(ModelError::OneOrderOnly(only.to_string()));
        }
        for (name, value) in &setting.values {
            if name == SPACING || name == COUPLING && !value.is_one() {
                return Err(ModelError::OrdersMerged(name.clone()));
            }
        }
        let terms = self.evolution.iter().flat_map(|equation| &equation.terms);
        let quiet = terms.filter(|term| term.forcing == Forcing::Noise(Noise::one()));
        let coupled =
            |term: &Term| Term { powers: term.powers.filter(|n| n != COUPLING), ..term.clone() };
        Ok(collect_terms(quiet.map(coupled)))
    }
}

fn power_of_h(term: &Term) -> i32 {
    term.powers.exponent(SPACING)
}

/// The noise-free right-hand side of the equation that a model was derived from.
struct Original {
    /// `amplitudes` are offsets on a lattice, and else orders of derivatives.
    terms: Vec<Term>,
    refinement: Option<u16>,
}

impl Original {
    fn of(setting: &Setting) -> Result<Self, ModelError> {
        let problem = slowfold_syntax::parse(&setting.equations, Some(&setting.order.to_string()))
            .map_err(|error| ModelError::Equations(error.to_string()))?;
        let (mut parts, refinement) = match &problem.kind {
            Kind::Finite => return Err(ModelError::NoGrid),
            Kind::Continuum { diffusion } => {
                let part = (diffusion.rational.clone(), diffusion.symbols.clone(), [2][..].into());
                (vec![part], None)
            }
            Kind::Lattice { diffusion, refinement } => {
                let rate = &diffusion.rational * Rational::from(u32::from(*refinement).pow(2));
                let symbols = diffusion.symbols.times(&Monomial::new([(SPACING, -2)]));
                let part = |(at, weight): (i16, i8)| {
                    (&rate * Rational::from(weight), symbols.clone(), Offsets::from_slice(&[at]))
                };
                ([(-1, 1), (0, -2), (1, 1)].map(part).to_vec(), Some(*refinement))
            }
        };
        for term in problem.terms.iter().flatten().filter(|term| term.noise.is_none()) {
            let probes = term.probes.iter().map(|probe| match *probe {
                Probe::Neighbour(offset) => offset,
                Probe::Derivative(n) | Probe::Variable(n) => n.try_into().unwrap_or(i16::MAX),
            });
            parts.push((term.coefficient.clone(), term.symbols.clone(), probes.collect()));
        }
        let term = |(mut number, symbols, amplitudes): (Rational, Monomial, Offsets)| {
            for (name, value) in &setting.values {
                if value.is_zero() && symbols.exponent(name) < 0 {
                    return Err(ModelError::DivisionByZero(name.clone()));
                }
                number *= power(value, symbols.exponent(name));
            }
            Ok(Term {
                powers: symbols.filter(|name| setting.values.iter().all(|(own, _)| own != name)),
                root: Monomial::one(),
                amplitudes,
                forcing: Forcing::Noise(Noise::one()),
                coefficient: Coefficient::Exact(number.into()),
            })
        };
        Ok(Self { terms: parts.into_iter().map(term).collect::<Result<_, _>>()?, refinement })
    }

    fn series(&self, highest: u16) -> Result<Vec<Term>, ModelError> {
        let kept = |term: &&Term| power_of_h(term) <= highest.into();
        match self.refinement {
            Some(refinement) => expand(&self.terms, refinement, highest),
            None => Ok(self.terms.iter().filter(kept).cloned().collect()),
        }
    }
}

/// The Taylor series, up to `h^highest`, of terms whose offsets count steps of `h/refinement`.
fn expand(terms: &[Term], refinement: u16, highest: u16) -> Result<Vec<Term>, ModelError> {
    let mut series = Vec::new();
    for run in terms.chunk_by(|a, b| a.powers == b.powers) {
        let budget = i32::from(highest) - power_of_h(&run[0]);
        if budget > MOST_DERIVATIVES {
            return Err(ModelError::ExpansionTooLong);
        }
        let powers = (0..=budget).map(|n| run[0].powers.times(&Monomial::new([(SPACING, n)])));
        let powers: Vec<Monomial> = powers.collect();
        let mut expanded = Vec::new();
        for term in run.iter().filter(|_| budget >= 0) {
            for (amplitudes, moment) in moments(&term.amplitudes, budget as i16)? {
                let factors = amplitudes.iter().flat_map(|&order| 1..=order.unsigned_abs());
                let below: Natural = factors.map(|n| Natural::from(n) * refinement).product();
                expanded.push(Term {
                    powers: powers[amplitudes.iter().sum::<i16>() as usize].clone(),
                    root: term.root.clone(),
                    amplitudes,
                    forcing: term.forcing.clone(),
                    coefficient: scale(&term.coefficient, &Rational::from_parts(moment, below), 0),
                });
            }
        }
        series.extend(collect_terms(expanded));
    }
    Ok(collect_terms(series))
}

/// For each sorted list of orders `k` that sum to `budget` at most, the sum of `Π d^k` over the
/// ways to deal those orders to the offsets `d`.
fn moments(offsets: &[i16], budget: i16) -> Result<HashMap<Offsets, Integer>, ModelError> {
    let mut sums = HashMap::from([(Offsets::new(), Integer::ONE)]);
    for &offset in offsets {
        for (orders, mut moment) in std::mem::take(&mut sums) {
            let room = if offset == 0 { 0 } else { budget - orders.iter().sum::<i16>() };
            for order in 0..=room {
                let mut longer = orders.clone();
                longer.insert(orders.partition_point(|&own| own < order), order);
                *sums.entry(longer).or_default() += &moment;
                moment *= offset;
            }
            if sums.len() > MOST_PRODUCTS {
                return Err(ModelError::ExpansionTooLong);
            }
        }
    }
    Ok(sums)
}
