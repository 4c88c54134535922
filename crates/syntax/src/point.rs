//! The equations at the point that they are to be expanded about.

use slowfold_noise::Place;
use slowfold_problem::Probe;
use slowfold_series::{Exact, Function, Generator};

use crate::algebra::Algebra;
use crate::bulk::{bulk, highest_degree, of_power, too_bulky};
use crate::error::{Cause, Fault};
use crate::expansion::{Atom, Atoms, Expansion, Part};
use crate::limits::MAX_BULK;
use crate::names::list;
use crate::scope::Scope;
use crate::smallness::{IsSmall, at_zero, vanishes};

/// The values of some unknowns. The others are zero, and so is every derivative in `x`.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a>(pub &'a [(String, Exact)]);

impl Point<'_> {
    fn reading(self, probe: Probe, scope: &Scope) -> Exact {
        let name = &scope.variables[probe.field.index()];
        let given = self.0.iter().find(|(own, _)| own == name);
        match (given, probe.place) {
            (None, _) | (_, Place::Derivative(1..)) => Exact::ZERO,
            (Some((_, value)), _) => value.clone(),
        }
    }

    fn put_in(self, value: &Exact, scope: &Scope) -> Exact {
        value.substitute(&|name| Some(self.reading(scope.probe_named(name)?, scope)))
    }

    /// The value of a term without its noise, which may be undefined.
    fn value(self, term: Part, scope: &Scope) -> Result<Exact, Fault> {
        let degree = term.powers.degree() as usize + highest_degree(term.coefficient);
        let terms = scope.probes(term).into_iter().map(|probe| bulk(&self.reading(probe, scope)));
        if of_power(terms.max().unwrap_or(1), degree) > MAX_BULK {
            return Err(too_bulky(term.span));
        }
        Ok(self.put_in(&scope.value(term), scope))
    }

    /// Whether some drift is plainly not zero here, with the small parameters at zero.
    pub fn drifts(
        self,
        sides: &[Expansion],
        scope: &Scope,
        is_small: IsSmall,
    ) -> Result<bool, Fault> {
        for side in sides {
            let mut residual = Exact::ZERO;
            for term in side.terms().filter(|term| term.powers.noise().is_none()) {
                let is_plainly_zero =
                    self.0.is_empty() && term.powers.degree() > 0 && scope.is_polynomial(term);
                if !is_plainly_zero && !vanishes(term, scope, is_small) {
                    residual += &at_zero(&self.value(term, scope)?, is_small);
                }
                if residual.is_defined() && bulk(&residual) > MAX_BULK {
                    return Err(too_bulky(term.span));
                }
            }
            if residual.is_defined() && !residual.is_zero() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a root or a logarithm of the unknowns, at any depth, is taken of zero here.
    fn has_corner(self, value: &Exact, scope: &Scope) -> bool {
        value.generators().into_iter().any(|generator| {
            let Some(inner) = generator.argument().filter(|own| !scope.is_constant(own)) else {
                return false;
            };
            let has_branch =
                matches!(generator, Generator::Root(..) | Generator::Call(Function::Log, _));
            (has_branch && self.put_in(inner, scope).is_zero()) || self.has_corner(inner, scope)
        })
    }

    /// Refuses a term that has no Taylor series here.
    pub fn check_smooth(self, term: Part, scope: &Scope) -> Result<(), Fault> {
        if scope.is_polynomial(term)
            || self.value(term, scope)?.is_defined() && !self.has_corner(term.coefficient, scope)
        {
            return Ok(());
        }
        let place = |probe| format!("{} = {}", scope.probe_name(probe), self.reading(probe, scope));
        let place = list(&scope.probes(term).into_iter().map(place).collect::<Vec<_>>());
        let help = "a model is a Taylor series about the equilibrium; give one where the term is \
                    smooth with `--at`, or name the slow variables with `--slow`";
        let message = format!("this term is not smooth where {place}");
        Err(term.span.fault(Cause::Unsupported, message).help(help))
    }

    /// The part of a polynomial term that is constant or linear about this point.
    pub fn tangent(self, term: Part, algebra: &mut Algebra) -> Result<Expansion, Fault> {
        let mut tangent = Expansion::default();
        if self.0.is_empty() {
            return Ok(tangent);
        }
        let scope = algebra.scope.clone();
        let mut value = self.value(term, &scope)?;
        for probe in scope.probes(term) {
            let slope =
                self.put_in(&scope.value(term).derivative(&scope.probe_name(probe)), &scope);
            value = value - &slope * self.reading(probe, &scope);
            let powers = Atoms::new([(Atom::Probe(probe), 1)]);
            algebra.add_value(&mut tangent, &powers, slope, term.span)?;
        }
        let value = algebra.spread(value, term.span)?;
        algebra.add_all(&mut tangent, 1, &value)?;
        Ok(tangent)
    }
}
