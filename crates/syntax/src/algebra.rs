//! Arithmetic on expansions, at a bounded cost.

use slowfold_noise::Place;
use slowfold_problem::Probe;
use slowfold_series::{Exact, Total};

use crate::bulk::{self, bulk, too_bulky, weight};
use crate::error::{Cause, Fault, Span};
use crate::expansion::{Atom, Atoms, Expansion, Part};
use crate::limits::{MAX_BULK, MAX_DERIVATIVE, MAX_TERMS, MAX_WORK, derivative_too_high};
use crate::scope::Scope;

/// The steps charged for each machine word of a coefficient, whose common factors are dear to find.
const STEPS_PER_WORD: usize = 4;

/// Does all arithmetic on the expansions of one system, and stops when it has done too much.
#[derive(Clone, Default)]
pub(crate) struct Algebra {
    pub scope: Scope,
    work: usize,
}

impl Algebra {
    pub fn new(scope: Scope) -> Self {
        Self { scope, work: 0 }
    }

    pub fn charge(&mut self, steps: usize, span: Span) -> Result<(), Fault> {
        self.work = self.work.saturating_add(steps);
        if self.work > MAX_WORK {
            let message = format!("multiplying this out passes the limit of {MAX_WORK} steps");
            return Err(span.fault(Cause::Limit, message));
        }
        Ok(())
    }

    /// Pays for a sum or a product of two coefficients.
    fn charge_pair(&mut self, a: &Exact, b: &Exact, span: Span) -> Result<(), Fault> {
        self.charge(STEPS_PER_WORD * weight(a) + (bulk(a) * bulk(b) - 1), span)
    }

    /// Adds one term to `sum`.
    pub fn add(
        &mut self,
        sum: &mut Expansion,
        powers: Atoms,
        coefficient: Exact,
        span: Span,
    ) -> Result<(), Fault> {
        bulk::check(&coefficient, span)?;
        self.charge(powers.iter().len() + STEPS_PER_WORD * weight(&coefficient), span)?;
        powers.check(span)?;
        if let Some(before) = sum.coefficient(&powers) {
            self.charge_pair(before, &coefficient, span)?;
        }
        if let Some(after) = sum.add(powers, coefficient, span) {
            bulk::check(after, span)?;
        }
        if sum.terms().len() > MAX_TERMS {
            let message =
                format!("this multiplies out to more than the limit of {MAX_TERMS} terms");
            return Err(span.fault(Cause::Limit, message));
        }
        Ok(())
    }

    /// Adds `powers` times any value, whose own whole powers of names become atoms.
    pub fn add_value(
        &mut self,
        sum: &mut Expansion,
        powers: &Atoms,
        value: Exact,
        span: Span,
    ) -> Result<(), Fault> {
        if value.as_rational().is_some() {
            return self.add(sum, powers.clone(), value, span);
        }
        bulk::check(&value, span)?;
        for (monomial, coefficient) in value.coefficients(|_| true) {
            let atoms = monomial.iter().map(|(name, n)| Ok((self.scope.atom(name, span)?, n)));
            let powers = powers.times(atoms.collect::<Result<Vec<_>, Fault>>()?);
            self.add(sum, powers, coefficient, span)?;
        }
        Ok(())
    }

    /// Adds `other` to `sum`, or with a `sign` of −1 takes it away.
    pub fn add_all(
        &mut self,
        sum: &mut Expansion,
        sign: i64,
        other: &Expansion,
    ) -> Result<(), Fault> {
        let sign = Exact::from(sign);
        (other.terms()).try_for_each(|term| {
            self.add(sum, term.powers.clone(), term.coefficient * &sign, term.span)
        })
    }

    pub fn atom(&mut self, atom: Atom, span: Span) -> Result<Expansion, Fault> {
        let mut term = Expansion::default();
        self.add(&mut term, Atoms::new([(atom, 1)]), Exact::ONE, span)?;
        Ok(term)
    }

    /// The expansion of a value.
    pub fn spread(&mut self, value: Exact, span: Span) -> Result<Expansion, Fault> {
        let mut sum = Expansion::default();
        self.add_value(&mut sum, &Atoms::default(), value, span)?;
        Ok(sum)
    }

    /// An expansion that holds no noise and no time derivative, as one value.
    pub fn gather(&mut self, sum: &Expansion, span: Span) -> Result<Exact, Fault> {
        if sum.terms().len() > MAX_BULK {
            return Err(too_bulky(span));
        }
        let (mut polynomial, mut rest) = (Total::default(), Exact::ZERO);
        for term in sum.terms() {
            let value = self.scope.value(term);
            if term.coefficient.as_rational().is_some() {
                polynomial.add(&value);
            } else {
                self.charge_pair(&rest, &value, span)?;
                rest += &value;
                bulk::check(&rest, span)?;
            }
        }
        let polynomial = polynomial.finish();
        self.charge_pair(&polynomial, &rest, span)?;
        let value = polynomial + rest;
        bulk::check(&value, span).map(|()| value)
    }

    pub fn product(
        &mut self,
        left: &Expansion,
        right: &Expansion,
        span: Span,
    ) -> Result<Expansion, Fault> {
        let mut product = Expansion::default();
        for a in left.terms() {
            for b in right.terms() {
                // The factors are charged too, since their product may cancel to something small.
                self.charge(a.powers.iter().len(), span)?;
                self.charge_pair(a.coefficient, b.coefficient, span)?;
                let powers = a.powers.times(b.powers.iter());
                self.add_value(&mut product, &powers, a.coefficient * b.coefficient, span)?;
            }
        }
        Ok(product)
    }

    /// Raises by squaring, so that a limit is met before anything large is formed.
    pub fn whole_power(
        &mut self,
        base: &Expansion,
        exponent: u32,
        span: Span,
    ) -> Result<Expansion, Fault> {
        if exponent == 0 {
            return self.spread(Exact::ONE, span);
        }
        let half = self.whole_power(base, exponent / 2, span)?;
        let square = self.product(&half, &half, span)?;
        if exponent % 2 == 1 { self.product(&square, base, span) } else { Ok(square) }
    }

    /// Adds `factor` times the partial derivative of a term in one probe.
    pub fn add_derivative(
        &mut self,
        sum: &mut Expansion,
        term: Part,
        probe: Probe,
        factor: &[(Atom, i32)],
        span: Span,
    ) -> Result<(), Fault> {
        let (atom, powers) = (Atom::Probe(probe), term.powers.times(factor.iter().copied()));
        let exponent = Exact::from(i64::from(term.powers.exponent(atom)));
        if !exponent.is_zero() {
            self.add(sum, powers.times([(atom, -1)]), term.coefficient * exponent, span)?;
        }
        if term.coefficient.as_rational().is_none() {
            self.charge_pair(term.coefficient, term.coefficient, span)?;
            let inner = term.coefficient.derivative(&self.scope.probe_name(probe));
            self.add_value(sum, &powers, inner, span)?;
        }
        Ok(())
    }

    /// The derivative in `x`.
    pub fn slope(&mut self, of: &Expansion, span: Span) -> Result<Expansion, Fault> {
        let mut slope = Expansion::default();
        for term in of.terms() {
            for probe in self.scope.probes(term) {
                let Place::Derivative(order) = probe.place else { continue };
                if order == MAX_DERIVATIVE {
                    return Err(derivative_too_high(span));
                }
                let higher = Atom::Probe(Probe { place: Place::Derivative(order + 1), ..probe });
                self.add_derivative(&mut slope, term, probe, &[(higher, 1)], span)?;
            }
        }
        Ok(slope)
    }
}
