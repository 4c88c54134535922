//! What is fixed before the first order: which products the equation needs, and at which orders.

use std::collections::BTreeSet;

use slowfold_series::{Degree, Monomial, Order, Rational};
use slowfold_subgrid::{Elements, Function, NoiseKind, Perturbation, Reflection, Subgrid};
use slowfold_syntax::{COUPLING, Probe, SPACING};

use crate::keys::{Powers, Profile, Sum};
use crate::signal::{Calculus, Signal};
use crate::{DeriveError, Goal, Options};

/// The most products of small parameters that an order may keep.
pub(crate) const MAX_ORDERS: usize = 100_000;

/// A series that the equation's terms are products of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Factor {
    One,
    Noise(u16),
    /// The field itself, which is not stored twice.
    Field,
    Probe(Probe),
    /// Of two earlier factors, by index.
    Product(usize, usize),
}

/// A term of the equation, as a product of two factors.
pub(crate) struct Term<'a> {
    pub(crate) source: &'a Perturbation,
    pub(crate) degree: Degree,
    pub(crate) constants: Powers,
    pub(crate) left: usize,
    pub(crate) right: usize,
}

pub(crate) struct Plan<'a> {
    pub(crate) order: &'a Order,
    pub(crate) subgrid: &'a dyn Subgrid,
    pub(crate) options: &'a Options,
    /// The kept degrees, by total degree.
    pub(crate) levels: Vec<Vec<Degree>>,
    /// The names of the constants in [`Powers`].
    pub(crate) constants: Vec<String>,
    /// Each with the degrees of the terms that use it. Terms share their common factors.
    pub(crate) factors: Vec<(Factor, BTreeSet<Degree>)>,
    pub(crate) terms: Vec<Term<'a>>,
    /// The degree of γ, if there are elements.
    pub(crate) coupling: Option<Degree>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(
        order: &'a Order,
        subgrid: &'a dyn Subgrid,
        options: &'a Options,
    ) -> Result<Self, DeriveError> {
        let mut count = 0;
        let levels = order.levels().map(|level| {
            count += level.len();
            if count > MAX_ORDERS { Err(DeriveError::TooManyOrders) } else { Ok(level) }
        });
        let symbols = subgrid.perturbations().iter().map(|term| &term.symbols);
        let names = symbols.chain([&subgrid.spectrum().rate_unit.symbols]).flat_map(Monomial::iter);
        let constants: BTreeSet<&str> =
            names.map(|(name, _)| name).filter(|name| !order.is_small(name)).collect();
        let mut plan = Self {
            order,
            subgrid,
            options,
            levels: levels.collect::<Result<_, _>>()?,
            constants: constants.into_iter().map(str::to_owned).collect(),
            factors: Vec::new(),
            terms: Vec::new(),
            coupling: subgrid.elements().map(|_| order.degree([(COUPLING, 1)])),
        };
        subgrid.perturbations().iter().for_each(|term| plan.add_term(term));
        if options.goal == Goal::Drift
            && plan.noisy_degrees().any(|term| order.keeps(&term.plus(term).plus(term)))
        {
            return Err(DeriveError::DriftAboveQuadratic);
        }
        Ok(plan)
    }

    fn add_term(&mut self, source: &'a Perturbation) {
        let degree = self.order.degree(source.symbols.iter());
        let leaf = |&probe: &Probe| {
            if probe == Probe::Derivative(0) { Factor::Field } else { Factor::Probe(probe) }
        };
        let mut leaves: Vec<Factor> = source.probes.iter().map(leaf).collect();
        leaves.extend(source.noise.map(Factor::Noise));
        leaves.resize(leaves.len().max(2), Factor::One);
        let mut left = self.use_factor(leaves[0], &degree);
        let mut right = self.use_factor(leaves[1], &degree);
        for &leaf in &leaves[2..] {
            left = self.use_factor(Factor::Product(left, right), &degree);
            right = self.use_factor(leaf, &degree);
        }
        self.terms.push(Term {
            source,
            constants: self.powers(&source.symbols),
            degree,
            left,
            right,
        });
    }

    fn use_factor(&mut self, factor: Factor, user: &Degree) -> usize {
        let index =
            self.factors.iter().position(|(own, _)| *own == factor).unwrap_or(self.factors.len());
        if index == self.factors.len() {
            self.factors.push((factor, BTreeSet::new()));
        }
        self.factors[index].1.insert(user.clone());
        index
    }

    /// The constants among some symbols.
    pub(crate) fn powers(&self, symbols: &Monomial) -> Powers {
        let constants = self.constants.iter().map(|name| symbols.exponent(name));
        Powers { amplitudes: Default::default(), constants: constants.collect() }
    }

    /// The sum of some signals times functions of space, with no amplitudes or constants.
    pub(crate) fn sum(&self, terms: impl IntoIterator<Item = (Signal, Function)>) -> Sum {
        let one = self.powers(&Monomial::one());
        let entries = terms.into_iter().flat_map(|(signal, function)| {
            let entry =
                |(profile, q): (Profile, Rational)| (signal.clone(), one.clone(), profile, q);
            Vec::from_iter(Profile::ONE.becomes(&function).into_iter().map(entry))
        });
        entries.collect()
    }

    /// What the variance of a noise holds beyond [`Subgrid::covariance`].
    pub(crate) fn variance_unit(&self) -> Monomial {
        Monomial::new([(SPACING, -i32::from(self.options.subgrid.noise == NoiseKind::White))])
    }

    fn noisy_degrees(&self) -> impl Iterator<Item = &Degree> {
        self.terms.iter().filter(|term| term.source.noise.is_some()).map(|term| &term.degree)
    }

    /// The linear terms with no small parameter, which feed an order back into itself.
    pub(crate) fn nilpotent_terms(&self) -> impl Iterator<Item = &Term<'a>> {
        self.terms.iter().filter(|term| term.degree.total() == 0)
    }

    /// Whether something of this degree, multiplied by one of `users`, is still kept.
    pub(crate) fn reaches<'d>(
        &self,
        degree: &Degree,
        users: impl IntoIterator<Item = &'d Degree>,
    ) -> bool {
        users.into_iter().any(|user| self.order.keeps(&degree.plus(user)))
    }

    /// Whether the fast modes of this order's noisy field are needed. Through `∂w/∂U · g` they
    /// drive only fast modes again, so they matter only if the equation or the coupling reads them.
    pub(crate) fn needs_fast_field(&self, degree: &Degree) -> bool {
        let readers = self
            .terms
            .iter()
            .filter(|term| !term.source.probes.is_empty())
            .map(|term| &term.degree);
        self.options.goal.wants_manifold() || self.reaches(degree, readers.chain(&self.coupling))
    }

    /// Whether any of this order's field is needed.
    pub(crate) fn needs_field(&self, degree: &Degree) -> bool {
        self.needs_fast_field(degree) || self.order.headroom(degree) > 0
    }

    /// Whether nothing of this order's residual matters but its slow part. That is so if no fast
    /// modes are needed, unless a noise-free residual has a field to give.
    pub(crate) fn needs_only_slow_part(&self, degree: &Degree) -> bool {
        let noise_free =
            self.terms.iter().filter(|term| term.source.noise.is_none()).map(|term| &term.degree);
        let noise_free: Vec<&Degree> = noise_free.chain(&self.coupling).collect();
        let comes_only_with_noise =
            |index: usize| noise_free.iter().all(|term| term.exponents()[index] == 0);
        let is_all_noisy = degree
            .exponents()
            .iter()
            .enumerate()
            .any(|(index, &exponent)| exponent > 0 && comes_only_with_noise(index));
        !self.needs_field(degree) || is_all_noisy && !self.needs_fast_field(degree)
    }

    /// The symmetry that halves the work, if there is one. Means and alternating noises have no
    /// place along the row of elements, so they gain nothing from it.
    pub(crate) fn reflection(&self) -> Option<(Reflection, &'a dyn Elements)> {
        let elements = self.subgrid.elements()?;
        let has_places = self.options.goal != Goal::Drift
            && self.options.subgrid.noise != NoiseKind::Alternating;
        Some((elements.reflection().filter(|_| has_places)?, elements))
    }

    /// The noise calculus of one order.
    pub(crate) fn calculus(&self, degree: &Degree) -> Calculus<'a> {
        // Feedback within an order would split its terms more often than the headroom allows for.
        let expands = !self.options.goal.wants_manifold()
            && !self.reaches(degree, self.noisy_degrees())
            && self.nilpotent_terms().next().is_none();
        Calculus {
            subgrid: self.subgrid,
            basis: self.options.basis,
            alternating: self.options.subgrid.noise == NoiseKind::Alternating,
            means_only: self.options.goal == Goal::Drift,
            halved: false,
            splits_left: expands.then(|| self.order.headroom(degree)),
        }
    }
}
