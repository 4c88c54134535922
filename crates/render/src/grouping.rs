//! Groups a sum by order, and pulls out common factors.

use std::collections::HashMap;

use dashu_base::{Gcd, UnsignedAbs};
use slowfold_model::{Coefficient, Forcing, Offsets, Origin, Term};
use slowfold_noise::Noise;
use slowfold_series::{Exact, Monomial, Natural, Rational};
use slowfold_subgrid::Shape;

use crate::layout::{Factor, Product};
use crate::notation::{Form, Notation};
use crate::number::{Scalar, TRUSTED_DIGITS};
use crate::script::Piece;

/// A term, split into the factors that it may share with others. Sorted by these fields in turn.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    /// The power of σ and the degree in the noise. Each such tier begins a line.
    tier: (i32, usize),
    /// The exponents of the small parameters, or that of `h` in an equivalent PDE.
    order: Vec<i32>,
    /// The degree in the slow variables, and their product.
    state: (i64, Monomial, Offsets),
    shape: Shape,
    lead: Lead,
    tail: Forcing,
}

/// The first of a term's random factors.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Lead {
    /// The bare white noise, if there is one.
    White(Noise),
    /// The differences that act on a new noise.
    Operators(Offsets),
}

struct Item {
    key: Key,
    /// What is left of the coefficient and the parameters.
    scalar: Scalar,
}

/// The factors by which terms are gathered, outermost first.
#[derive(Clone, Copy)]
enum Level {
    State,
    Shape,
    Lead,
    Tail,
}

impl Level {
    const ALL: [Self; 4] = [Self::State, Self::Shape, Self::Lead, Self::Tail];

    fn same(self, a: &Item, b: &Item) -> bool {
        match self {
            Self::State => a.key.state == b.key.state,
            Self::Shape => a.key.shape == b.key.shape,
            Self::Lead => a.key.lead == b.key.lead,
            Self::Tail => a.key.tail == b.key.tail,
        }
    }
}

impl Notation<'_> {
    /// A sum of terms, each times a shape, as one product for each order.
    pub fn grouped(&self, terms: &[(Shape, &Term)]) -> Vec<Product> {
        let mut items = self.items(terms);
        items.sort_by(|a, b| a.key.cmp(&b.key));
        let mut sum: Vec<Product> = Vec::new();
        for tier in items.chunk_by_mut(|a, b| a.key.tier == b.key.tier) {
            let mut fresh = true;
            for order in tier.chunk_by_mut(|a, b| a.key.order == b.key.order) {
                let shared = order[0].key.order.iter().any(|&exponent| exponent != 0);
                for mut product in self.gather(order, &Level::ALL, shared, false) {
                    product.starts_line = fresh || product.has_bracket();
                    fresh = product.has_bracket();
                    sum.push(product);
                }
            }
        }
        sum
    }

    fn items(&self, terms: &[(Shape, &Term)]) -> Vec<Item> {
        let setting = self.setting();
        let mut largest: HashMap<&Monomial, f64> = HashMap::new();
        for (_, term) in terms {
            if let Coefficient::Approximate(value) = term.coefficient {
                let size = largest.entry(&term.powers).or_default();
                *size = size.max(value.abs());
            }
        }
        let mut items = Vec::with_capacity(terms.len());
        for run in terms.chunk_by(|a, b| a.1.powers == b.1.powers) {
            let all = &run[0].1.powers;
            let slow = all.filter(|name| setting.is_slow(name));
            let powers = all.filter(|name| !setting.is_slow(name));
            let (sigma, order) = match self.form {
                Form::Derivatives => (0, vec![all.exponent("h")]),
                _ => {
                    let small = setting.order.names().iter().map(|name| all.exponent(name));
                    let sigma =
                        if setting.order.is_small("sigma") { all.exponent("sigma") } else { 0 };
                    (sigma, small.collect())
                }
            };
            let slow_degree: i64 = slow.iter().map(|(_, exponent)| i64::from(exponent)).sum();
            for &(shape, term) in run {
                let (degree, lead, tail) = self.split_forcing(&term.forcing);
                let amplitudes = term.amplitudes.clone();
                let state = (slow_degree + amplitudes.len() as i64, slow.clone(), amplitudes);
                // A small double may be what is left when larger ones of its order cancel.
                let lost = match term.coefficient {
                    Coefficient::Approximate(value) => (largest[all] / value.abs()).log10() - 1.0,
                    _ => 0.0,
                };
                items.push(Item {
                    key: Key {
                        tier: (sigma, degree),
                        order: order.clone(),
                        state,
                        shape,
                        lead,
                        tail,
                    },
                    scalar: Scalar {
                        coefficient: term.coefficient.clone(),
                        powers: powers.clone(),
                        root: term.root.clone(),
                        trusted: TRUSTED_DIGITS.saturating_sub(lost as usize).max(1),
                    },
                });
            }
        }
        items
    }

    /// The degree in the equation's noises, the leading factor, and the rest.
    fn split_forcing(&self, forcing: &Forcing) -> (usize, Lead, Forcing) {
        match forcing {
            Forcing::Noise(noise) => {
                let part = |bare| {
                    Noise::from_factors(noise.factors().filter(|f| f.chain().is_empty() == bare))
                };
                (noise.degree(), Lead::White(part(true)), Forcing::Noise(part(false)))
            }
            &Forcing::Emergent { index, ref at } => {
                let degree =
                    if self.model.emergent[index].origin == Origin::Linear { 1 } else { 2 };
                let (operators, at) = match self.form {
                    Form::Differences => (at.clone(), Offsets::new()),
                    _ => (Offsets::new(), at.clone()),
                };
                (degree, Lead::Operators(operators), Forcing::Emergent { index, at })
            }
        }
    }

    /// Appends what one level contributes to a product.
    fn push_level(&self, pieces: &mut Vec<Piece>, level: Level, key: &Key, after_lead: bool) {
        match (level, &key.lead, &key.tail) {
            (Level::State, ..) => {
                let (_, slow, amplitudes) = &key.state;
                pieces.extend((!slow.is_one()).then(|| self.monomial(slow)));
                pieces.extend(self.amplitudes(amplitudes));
            }
            (Level::Shape, ..) => pieces.extend(self.shape(key.shape)),
            (Level::Lead, Lead::White(noise), _) | (Level::Tail, _, Forcing::Noise(noise)) => {
                pieces.extend(self.noise(noise));
            }
            (Level::Lead, Lead::Operators(at), _) => pieces.extend(self.operators(at)),
            (Level::Tail, lead, Forcing::Emergent { index, at }) => {
                let noise = self.emergent(*index, at);
                let acted_on = matches!(lead, Lead::Operators(at) if at.iter().any(|&n| n != 0));
                let operators = pieces.pop_if(|_| acted_on && after_lead);
                pieces.push(operators.map_or(noise.clone(), |ops| self.applied(ops, &noise)));
            }
        }
    }

    /// Items that agree in all but these levels. They make one product if they share a factor,
    /// as they are known to if `shared`, and else are left as several.
    fn gather(
        &self,
        items: &mut [Item],
        levels: &[Level],
        shared: bool,
        inner: bool,
    ) -> Vec<Product> {
        let script = self.script;
        let agree = |level: &&Level| level.same(&items[0], &items[items.len() - 1]);
        let (common, rest) = levels.split_at(levels.iter().take_while(agree).count());
        let mut pieces = Vec::new();
        for (place, &level) in common.iter().enumerate() {
            self.push_level(&mut pieces, level, &items[0].key, place > 0);
        }
        let shared = shared || !pieces.is_empty();
        let pieces = pieces.into_iter().map(Factor::Piece);
        if let [only] = items {
            let (negative, front) = self.scalar(&only.scalar, inner);
            return vec![Product::new(script, negative, front.into_iter().chain(pieces).collect())];
        }

        let pulled = shared.then(|| self.pull_common_factor(items));
        let mut after = Vec::new();
        let mut rest = rest;
        // A noise that all share, though their amplitudes differ, follows the bracket.
        if let [before @ .., Level::Lead, Level::Tail] = rest
            && shared
            && items.iter().all(|item| {
                [Level::Lead, Level::Tail].iter().all(|level| level.same(item, &items[0]))
            })
        {
            self.push_level(&mut after, Level::Lead, &items[0].key, false);
            self.push_level(&mut after, Level::Tail, &items[0].key, true);
            rest = before;
        }
        let groups = items.chunk_by_mut(|a, b| rest.first().is_some_and(|level| level.same(a, b)));
        let terms = groups.flat_map(|group| self.gather(group, rest, false, inner || shared));
        let terms: Vec<Product> = terms.collect();
        let Some(pulled) = pulled else {
            return terms;
        };
        let (negative, mut factors) = self.scalar(&pulled, inner);
        let bracket = Factor::bracket(script, terms);
        // A sum of constants alone is a coefficient, and stands in front.
        if rest.is_empty() {
            factors.extend(std::iter::once(bracket).chain(pieces));
        } else {
            factors.extend(pieces.chain([bracket]).chain(after.into_iter().map(Factor::Piece)));
        }
        vec![Product::new(script, negative, factors)]
    }

    /// Divides every item by what they have in common, and returns that.
    fn pull_common_factor(&self, items: &mut [Item]) -> Scalar {
        let scalars = || items.iter().map(|item| &item.scalar);
        let first = &items[0].scalar;
        let powers = Monomial::new(first.powers.iter().filter_map(|(name, own)| {
            let exponents = || scalars().map(|scalar| scalar.powers.exponent(name));
            let one_sign = exponents().all(|exponent| exponent.signum() == own.signum());
            exponents().min().filter(|_| one_sign).map(|least| (name, least))
        }));
        let one_root = scalars().all(|scalar| scalar.root == first.root);
        let root = if one_root { first.root.clone() } else { Monomial::one() };

        let exact = scalars().map(|scalar| match &scalar.coefficient {
            Coefficient::Exact(exact) | Coefficient::Surd { factor: exact, .. } => Some(exact),
            Coefficient::Approximate(_) => None,
        });
        let exact: Option<Vec<&Exact>> = exact.collect();
        let (mut number, pi) = match exact.filter(|_| self.digits.is_none()) {
            Some(exact) => common_number(&exact),
            None => (Rational::ONE, 0),
        };
        if scalars().all(|scalar| self.is_negative(&scalar.coefficient)) {
            number = -number;
        }

        let radicand = |scalar: &Scalar| match &scalar.coefficient {
            Coefficient::Surd { radicand, .. } if self.digits.is_none() => Some(radicand.clone()),
            _ => None,
        };
        let radicand =
            radicand(first).filter(|_| scalars().all(|scalar| radicand(scalar) == radicand(first)));

        let (inverse, reciprocal) = (powers.pow(-1), Rational::ONE / &number);
        for run in items.chunk_by_mut(|a, b| a.scalar.powers == b.scalar.powers) {
            let left = run[0].scalar.powers.times(&inverse);
            for Item { scalar, .. } in run {
                scalar.powers = left.clone();
                if one_root {
                    scalar.root = Monomial::one();
                }
                match &mut scalar.coefficient {
                    Coefficient::Surd { factor, .. } if radicand.is_some() => {
                        scalar.coefficient = Coefficient::Exact(factor.scaled(&reciprocal, -pi));
                    }
                    Coefficient::Exact(exact) | Coefficient::Surd { factor: exact, .. } => {
                        *exact = exact.scaled(&reciprocal, -pi);
                    }
                    Coefficient::Approximate(value) if number < Rational::ZERO => *value = -*value,
                    Coefficient::Approximate(_) => {}
                }
            }
        }
        let factor = Exact::new(number, pi);
        let coefficient = match radicand {
            Some(radicand) => Coefficient::Surd { factor, radicand },
            None => Coefficient::Exact(factor),
        };
        Scalar { coefficient, powers, root, trusted: TRUSTED_DIGITS }
    }
}

/// The highest power of 1/π that divides all, and their content if taking that out leaves whole
/// numbers with no new, larger denominator in front.
fn common_number(numbers: &[&Exact]) -> (Rational, i32) {
    let parts = || numbers.iter().flat_map(|exact| exact.parts());
    let pi = parts().map(|part| part.0).max().unwrap_or(0);
    let largest = parts().map(|part| part.1.denominator()).max().unwrap_or(&Natural::ONE).clone();
    if !parts().all(|part| part.0 == pi && (&largest % part.1.denominator()).is_zero()) {
        return (Rational::ONE, pi.min(0));
    }
    let above = parts().fold(Natural::ZERO, |gcd, part| gcd.gcd(part.1.numerator().unsigned_abs()));
    (Rational::from_parts(above.into(), largest), pi.min(0))
}
