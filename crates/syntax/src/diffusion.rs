//! Finds the diffusion in a PDE or on a lattice, and takes it out of the equation.

use slowfold_problem::Leading;
use slowfold_series::{Monomial, Order, Rational, ratio};

use crate::error::{Cause, Fault, Span};
use crate::expansion::{Algebra, Atom, Atoms, Expansion};
use crate::limits::MAX_REFINEMENT;
use crate::problem::{Kind, Probe, SPACING, Scale};
use crate::scope::{Scope, Sort};

/// The refinement of a lattice when nothing says otherwise, and the only one with noise.
const HALF_SPACING: u16 = 2;

/// The coefficient of `u_xx`, or of `u[i+1] - 2*u[i] + u[i-1]`.
pub(crate) struct Diffusion {
    pub rational: Rational,
    pub constants: Atoms,
    pub span: Span,
}

/// The weights of the second derivative or difference.
fn stencil(sort: Sort) -> &'static [(Probe, i64)] {
    match sort {
        Sort::Lattice => {
            &[(Probe::Neighbour(1), 1), (Probe::Neighbour(0), -2), (Probe::Neighbour(-1), 1)]
        }
        _ => &[(Probe::Derivative(2), 1)],
    }
}

/// The second derivative or difference of the unknown, in clean ASCII.
pub(crate) fn operator(scope: &Scope) -> String {
    let u = &scope.variables[0];
    match scope.sort {
        Sort::Lattice => format!("({u}[i+1] - 2*{u}[i] + {u}[i-1])"),
        _ => format!("{u}_xx"),
    }
}

/// Every multiple of the operator in `side`, small or not. On a lattice it is the symmetric
/// part of a pair of terms in `u[i+1]` and `u[i-1]`.
fn candidates(side: &Expansion, sort: Sort) -> impl Iterator<Item = Diffusion> {
    let stencil = stencil(sort);
    let (first, last) = (Atom::Probe(stencil[0].0), Atom::Probe(stencil[stencil.len() - 1].0));
    side.terms().filter_map(move |term| {
        let constants = Some(term.powers.times([(first, -1)])).filter(Atoms::is_constant)?;
        let opposite = side.coefficient(&constants.times([(last, 1)]))?;
        let rational = (term.coefficient + opposite) * ratio(1, 2);
        (!rational.is_zero()).then_some(Diffusion { rational, constants, span: term.span })
    })
}

/// Removes the diffusion from `side`, the right-hand side of the equation at `span`.
pub(crate) fn extract(
    side: &mut Expansion,
    span: Span,
    order: &Order,
    scope: &Scope,
    algebra: &mut Algebra,
) -> Result<Diffusion, Fault> {
    let small_factor = |own: &Diffusion| {
        scope.named(&own.constants).map(|(name, _)| name).find(|name| order.is_small(name))
    };
    let (mut plain, small): (Vec<_>, Vec<_>) =
        candidates(side, scope.sort).partition(|own| small_factor(own).is_none());
    let operator = operator(scope);
    let Some(diffusion) = plain.pop() else {
        let message = "the equation has no diffusion";
        return Err(match small.first().and_then(|own| Some((own.span, small_factor(own)?))) {
            Some((span, name)) => {
                let message =
                    format!("{message} apart from a term in the small parameter `{name}`");
                let help = format!("diffusion must not be small: write it as `nu*{operator}`");
                span.fault(Cause::Unsupported, message).help(help)
            }
            None => span.fault(Cause::Unsupported, message).help(missing_help(scope)),
        });
    };
    if let Some(other) = plain.last() {
        let help = format!(
            "give the sum one name, as in `nu*{operator}`, or multiply all but one part by a \
             small parameter"
        );
        let fault = (diffusion.span.to(other.span))
            .fault(Cause::Unsupported, "the diffusion coefficient is a sum");
        return Err(fault.help(help));
    }
    if diffusion.rational < Rational::ZERO {
        let help = format!(
            "subgrid modes must decay: with the time derivative alone on the left, `{operator}` \
             needs a positive coefficient on the right"
        );
        return Err(diffusion
            .span
            .fault(Cause::Unsupported, "the diffusion is negative")
            .help(help));
    }
    for &(probe, weight) in stencil(scope.sort) {
        let powers = diffusion.constants.times([(Atom::Probe(probe), 1)]);
        algebra.add(side, powers, &diffusion.rational * ratio(-weight, 1), diffusion.span)?;
    }
    Ok(diffusion)
}

fn missing_help(scope: &Scope) -> String {
    let (operator, u) = (operator(scope), &scope.variables[0]);
    match scope.sort {
        Sort::Lattice => format!("add a term such as `4/h^2*{operator}`"),
        _ => format!("add `{operator}` or `nu*{operator}`; an ordinary SDE is written `{u}' = …`"),
    }
}

impl Diffusion {
    pub fn continuum(&self, scope: &Scope) -> Kind {
        let symbols = scope.monomial(&self.constants);
        Kind::Continuum {
            leading: vec![Leading::Second(Scale { rational: self.rational.clone(), symbols })],
            ends: None,
        }
    }

    /// Settles the spacing `h/n`, with a note if the user may have had another in mind. Whatever
    /// `n` is, the lattice equation stays the one that was typed.
    pub fn lattice(
        &self,
        scope: &Scope,
        given: Option<u16>,
        noise: Option<Span>,
    ) -> Result<(Kind, Option<String>), Fault> {
        let symbols = scope.monomial(&self.constants);
        let over_h_squared = symbols.exponent(SPACING) == -2;
        let suggested =
            (1..=MAX_REFINEMENT).find(|&n| over_h_squared && square(n) == self.rational);
        let refinement = match (given, noise) {
            (Some(n), _) if !(HALF_SPACING..=MAX_REFINEMENT).contains(&n) => {
                let message = format!("the spacing h/{n} is outside h/2 to h/{MAX_REFINEMENT}");
                return Err(self.span.fault(Cause::Limit, message));
            }
            (Some(n), Some(span)) if n != HALF_SPACING => {
                let message = format!("a lattice with noise must have spacing h/2, not h/{n}");
                let help = "use spacing h/2, or leave out the noise";
                return Err(span.fault(Cause::Unsupported, message).help(help));
            }
            (Some(n), _) => n,
            (None, Some(_)) => HALF_SPACING,
            (None, None) => suggested.unwrap_or(HALF_SPACING).max(HALF_SPACING),
        };
        let note = match suggested {
            _ if given.is_some() => None,
            Some(HALF_SPACING) => None,
            Some(n) if n == refinement => Some(format!(
                "The lattice spacing is taken to be h/{n}, since the second difference has the \
                 factor {}/h^2.",
                self.rational
            )),
            Some(n) if n > HALF_SPACING => Some(format!(
                "The factor {}/h^2 suggests the lattice spacing h/{n}, but with noise the spacing \
                 is h/2: the model's grid is every second site.",
                self.rational
            )),
            _ => Some(
                "The model's grid is every second site of the lattice: h is the spacing of that \
                 grid, and the lattice's is h/2."
                    .to_owned(),
            ),
        };
        let diffusion = Scale {
            rational: &self.rational / square(refinement),
            symbols: symbols.times(&Monomial::new([(SPACING, 2)])),
        };
        Ok((Kind::Lattice { diffusions: vec![diffusion], refinement }, note))
    }
}

fn square(n: u16) -> Rational {
    ratio(i64::from(n).pow(2), 1)
}
