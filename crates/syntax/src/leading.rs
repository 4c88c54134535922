//! Finds each field's leading operator on a grid, and takes it out of the equation.

use slowfold_noise::Place;
use slowfold_problem::{Field, Kind, Leading, Probe, SPACING, Scale};
use slowfold_series::{Exact, Monomial, Order, Rational, ratio};

use crate::algebra::Algebra;
use crate::error::{Cause, Fault, Span};
use crate::expansion::{Atom, Atoms, Expansion};
use crate::limits::MAX_REFINEMENT;
use crate::scope::{Scope, Sort};
use crate::smallness::at_zero;

/// The refinement of a lattice when nothing says otherwise, and the only one with noise.
const HALF_SPACING: u16 = 2;

/// The operators whose modes an element can be resolved into.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stencil {
    Second,
    Fourth,
    Difference,
}

impl Stencil {
    fn weights(self) -> &'static [(Place, i64)] {
        const DIFFERENCE: [(Place, i64); 3] =
            [(Place::shift(1), 1), (Place::HERE, -2), (Place::shift(-1), 1)];
        match self {
            Self::Second => &[(Place::Derivative(2), 1)],
            Self::Fourth => &[(Place::Derivative(4), 1)],
            Self::Difference => &DIFFERENCE,
        }
    }

    /// This operator on the field `u`, in clean ASCII.
    pub fn text(self, u: &str) -> String {
        match self {
            Self::Second => format!("{u}_xx"),
            Self::Fourth => format!("{u}_xxxx"),
            Self::Difference => format!("({u}[i+1] - 2*{u}[i] + {u}[i-1])"),
        }
    }
}

/// A multiple of one stencil.
#[derive(Clone)]
pub(crate) struct Diffusion {
    pub stencil: Stencil,
    /// What is left of the coefficient when the small parameters are zero.
    pub number: Exact,
    pub constants: Atoms,
    pub span: Span,
}

/// One field's equation, whose leading operator is sought.
struct Search<'a> {
    side: &'a Expansion,
    field: Field,
    span: Span,
    order: &'a Order,
    scope: &'a Scope,
}

/// Removes the leading operator from `side`, the right-hand side of the equation at `span`.
pub(crate) fn extract(
    side: &mut Expansion,
    field: Field,
    span: Span,
    order: &Order,
    algebra: &mut Algebra,
) -> Result<Diffusion, Fault> {
    let search = Search { side, field, span, order, scope: &algebra.scope };
    let diffusion = match algebra.scope.sort {
        Sort::Lattice => search.find(Stencil::Difference)?,
        // Diffusion leads wherever it can, since only that takes boundaries.
        _ => search.find(Stencil::Second).or_else(|fault| {
            let has_fourth =
                search.multiples(Stencil::Fourth).any(|own| search.small_factor(&own).is_none());
            if has_fourth { search.find(Stencil::Fourth) } else { Err(fault) }
        })?,
    };
    for &(place, weight) in diffusion.stencil.weights() {
        let powers = diffusion.constants.times([(Atom::Probe(Probe { field, place }), 1)]);
        algebra.add(side, powers, &diffusion.number * Exact::from(-weight), diffusion.span)?;
    }
    Ok(diffusion)
}

impl Search<'_> {
    /// Every multiple of a stencil, small or not. On a lattice it is the symmetric part of a pair
    /// of terms in `u[i+1]` and `u[i-1]`.
    fn multiples(&self, stencil: Stencil) -> impl Iterator<Item = Diffusion> {
        let weights = stencil.weights();
        let [first, last] = [0, weights.len() - 1]
            .map(|index| Atom::Probe(Probe { field: self.field, place: weights[index].0 }));
        self.side.terms().filter_map(move |term| {
            let constants = Some(term.powers.times([(first, -1)])).filter(Atoms::is_constant)?;
            let opposite = self.side.coefficient(&constants.times([(last, 1)]))?;
            let mean = (term.coefficient + opposite) * Exact::ratio(1, 2);
            let number = at_zero(&mean, &|name| self.order.is_small(name));
            let is_multiple =
                !number.is_zero() && number.is_defined() && self.scope.is_constant(&number);
            is_multiple.then_some(Diffusion { stencil, number, constants, span: term.span })
        })
    }

    fn small_factor(&self, multiple: &Diffusion) -> Option<&str> {
        self.scope
            .named(&multiple.constants)
            .map(|(name, _)| name)
            .find(|name| self.order.is_small(name))
    }

    fn find(&self, stencil: Stencil) -> Result<Diffusion, Fault> {
        let (mut plain, small): (Vec<_>, Vec<_>) =
            self.multiples(stencil).partition(|own| self.small_factor(own).is_none());
        let operator = stencil.text(&self.scope.variables[self.field.index()]);
        let Some(diffusion) = plain.pop() else {
            return Err(self.missing(small.first(), &operator));
        };
        let refuse = |span: Span, message: &str, help: String| {
            Err(span.fault(Cause::Unsupported, message).help(help))
        };
        if let Some(other) = plain.last() {
            let help = format!(
                "give the sum one name, as in `nu*{operator}`, or multiply all but one part by a \
                 small parameter"
            );
            return refuse(
                diffusion.span.to(other.span),
                "the diffusion coefficient is a sum",
                help,
            );
        }
        let Some(rational) = diffusion.number.as_rational() else {
            let message = "the diffusion coefficient is not a fraction times powers of constants";
            let help =
                format!("give it one name, as in `nu*{operator}`, and set that to its value");
            return refuse(diffusion.span, message, help);
        };
        let (message, sign) = match (stencil == Stencil::Fourth, *rational < Rational::ZERO) {
            (false, true) => ("the diffusion is negative", "positive"),
            (true, false) => ("the fourth derivative makes short waves grow", "negative"),
            _ => return Ok(diffusion),
        };
        let help = format!(
            "subgrid modes must decay: with the time derivative alone on the left, `{operator}` \
             needs a {sign} coefficient on the right"
        );
        refuse(diffusion.span, message, help)
    }

    fn missing(&self, small: Option<&Diffusion>, operator: &str) -> Fault {
        let Scope { variables, sort, .. } = self.scope;
        let u = &variables[self.field.index()];
        let message = match variables.len() {
            1 => "the equation has no diffusion".to_owned(),
            _ => format!("the field `{u}` has no diffusion"),
        };
        if let Some((span, name)) = small.and_then(|own| Some((own.span, self.small_factor(own)?)))
        {
            let message = format!("{message} apart from a term in the small parameter `{name}`");
            let help = format!("diffusion must not be small: write it as `nu*{operator}`");
            return span.fault(Cause::Unsupported, message).help(help);
        }
        let reason = "with no leading operator its subgrid modes do not decay, so no grid value stands for them";
        let help = match (sort, variables.len()) {
            (Sort::Lattice, 1) => format!("add a term such as `4/h^2*{operator}`"),
            (Sort::Lattice, _) => format!("{reason}; add a term such as `4/h^2*{operator}`"),
            (_, 1) => format!(
                "add `{operator}`, `nu*{operator}` or `-k*{operator}xx`; an ordinary SDE is written `{u}' = …`"
            ),
            _ => format!(
                "{reason}; add `d*{operator}`, or give a `domain` to model the PDEs on one interval"
            ),
        };
        self.span.fault(Cause::Unsupported, message).help(help)
    }
}

impl Diffusion {
    /// The size of the coefficient.
    fn scale(&self, scope: &Scope) -> Scale {
        let sign = if self.stencil == Stencil::Fourth { -1 } else { 1 };
        Scale {
            rational: self.number.content() * ratio(sign, 1),
            symbols: scope.monomial(&self.constants),
        }
    }

    pub fn leading(&self, scope: &Scope) -> Leading {
        match self.stencil {
            Stencil::Fourth => Leading::Fourth(self.scale(scope)),
            _ => Leading::Second(self.scale(scope)),
        }
    }
}

/// Settles the spacing `h/n`, with a note if the user may have had another in mind. Whatever `n`
/// is, the lattice equations stay the ones that were typed. The first field suggests it.
pub(crate) fn lattice(
    diffusions: &[Diffusion],
    scope: &Scope,
    given: Option<u16>,
    noise: Option<Span>,
) -> Result<(Kind, Option<String>), Fault> {
    let Scale { rational, symbols } = diffusions[0].scale(scope);
    let over_h_squared = symbols.exponent(SPACING) == -2;
    let suggested = (1..=MAX_REFINEMENT).find(|&n| over_h_squared && square(n) == rational);
    let refinement = match (given, noise) {
        (Some(n), _) if !(HALF_SPACING..=MAX_REFINEMENT).contains(&n) => {
            let message = format!("the spacing h/{n} is outside h/2 to h/{MAX_REFINEMENT}");
            return Err(diffusions[0].span.fault(Cause::Limit, message));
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
            "The lattice spacing is taken to be h/{n}, since the second difference has the factor \
             {rational}/h^2."
        )),
        Some(n) if n > HALF_SPACING => Some(format!(
            "The factor {rational}/h^2 suggests the lattice spacing h/{n}, but with noise the \
             spacing is h/2: the model's grid is every second site."
        )),
        _ => Some(
            "The model's grid is every second site of the lattice: h is the spacing of that grid, \
             and the lattice's is h/2."
                .to_owned(),
        ),
    };
    let coarse = |Scale { rational, symbols }| Scale {
        rational: rational / square(refinement),
        symbols: symbols.times(&Monomial::new([(SPACING, 2)])),
    };
    let diffusions = diffusions.iter().map(|own| coarse(own.scale(scope))).collect();
    Ok((Kind::Lattice { diffusions, refinement }, note))
}

fn square(n: u16) -> Rational {
    ratio(i64::from(n).pow(2), 1)
}
