//! Sets a formula as one fraction, or as factors that can be broken if a line could not hold that.

use slowfold_model::Assumption;
use slowfold_series::{Exact, Expression, Natural, Rational, ratio};

use crate::layout::{PrintedFactor, PrintedTerm, unbroken};
use crate::names::Names;
use crate::orientation::oriented;
use crate::piece::Piece;
use crate::script::{Script, Sign};

/// One factor of a numerator or a denominator.
pub enum Atom {
    /// It touches its neighbours.
    Letter(Piece),
    /// It has a space on each side.
    Apart(Piece),
    Group(Group),
}

/// A sum in brackets.
pub struct Group {
    /// The name of the function that it is the argument of.
    pub function: Option<Piece>,
    pub terms: Vec<PrintedTerm>,
    /// Positive.
    pub exponent: Rational,
    /// A subscript, or an exponent that is no number. Then `exponent` is one.
    pub script: Option<Piece>,
}

impl Group {
    pub fn of(terms: Vec<PrintedTerm>) -> Self {
        Self { function: None, terms, exponent: Rational::ONE, script: None }
    }

    /// Whether nothing but its brackets goes with the sum.
    pub fn is_bare(&self) -> bool {
        self.function.is_none() && self.exponent.is_one() && self.script.is_none()
    }

    fn is_root(&self) -> bool {
        self.function.is_none() && self.exponent == ratio(1, 2)
    }

    fn flat(&self, script: Script) -> Piece {
        let inside = unbroken(script, &self.terms);
        if self.is_root() {
            return script.root(&inside, true);
        }
        let whole = self.function.clone().unwrap_or_default().then(&script.parenthesised(&inside));
        script.power(whole, &self.exponent).then(&self.script.clone().unwrap_or_default())
    }

    /// This, or one over this, as a bracket that a line can end within.
    fn breakable(self, script: Script, is_divisor: bool) -> PrintedFactor {
        if is_divisor && self.script.is_some() {
            let whole = PrintedTerm::new(script, false, vec![self.breakable(script, false)]);
            return Self::of(vec![whole]).breakable(script, true);
        }
        let exponent = if is_divisor { -self.exponent } else { self.exponent };
        let after = self.script.unwrap_or_else(|| script.power(Piece::default(), exponent));
        PrintedFactor::bracket(
            script,
            self.terms,
            0,
            Some([self.function.unwrap_or_default(), after]),
        )
    }
}

/// Sets formulas in one script, with one spelling of names.
#[derive(Clone, Copy)]
pub struct Formulas<'a> {
    pub script: Script,
    pub names: &'a Names,
    pub assumptions: &'a [Assumption],
    /// The width of the longest fraction that is left whole.
    pub widest: f32,
}

impl Formulas<'_> {
    /// A value within a sentence.
    pub fn piece(self, value: &Exact) -> Piece {
        unbroken(self.script, &self.value(value, true))
    }

    /// A value within a sentence, in factors.
    pub fn factored(self, value: &Exact) -> Piece {
        unbroken(self.script, &self.in_factors(value, true))
    }

    /// A value as one product, unless it has no factors.
    pub fn in_factors(self, value: &Exact, small: bool) -> Vec<PrintedTerm> {
        self.sum(&oriented(value, self.assumptions), small)
    }

    /// A value as a sum, or in factors if it has a denominator.
    pub fn value(self, value: &Exact, small: bool) -> Vec<PrintedTerm> {
        let expression = oriented(value, self.assumptions);
        let (number, factors) = expression.split_number();
        match number.is_int() && factors.iter().all(|own| own.as_divisor().is_none()) {
            true => self.sum(&value.multiplied_out(), small),
            false => self.sum(&expression, small),
        }
    }

    fn sum(self, expression: &Expression, small: bool) -> Vec<PrintedTerm> {
        let terms = match expression {
            Expression::Sum(terms) => terms,
            other => std::slice::from_ref(other),
        };
        let product = |term: &Expression| {
            let (number, factors) = term.split_number();
            let [above, below] = self.sides(&number, factors, None);
            PrintedTerm::new(self.script, term.is_negative(), self.quotient(above, below, small))
        };
        terms.iter().map(product).collect()
    }

    /// The numerator and the denominator of the size of `number · factors · last`. Each has its
    /// number, then letters, sums, `last`, functions and roots.
    pub fn sides(
        self,
        number: &Rational,
        factors: &[Expression],
        last: Option<Piece>,
    ) -> [Vec<Atom>; 2] {
        let divisors: Vec<Expression> = factors.iter().filter_map(Expression::as_divisor).collect();
        let above = factors.iter().filter(|factor| factor.as_divisor().is_none());
        let (numerator, denominator) = number.clone().into_parts();
        [
            self.side(numerator.into_parts().1, above.collect(), last),
            self.side(denominator, divisors.iter().collect(), None),
        ]
    }

    fn side(self, number: Natural, factors: Vec<&Expression>, last: Option<Piece>) -> Vec<Atom> {
        let script = self.script;
        let (mut letters, mut rooted, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for factor in factors {
            let (base, exponent) = match factor {
                Expression::Power(base, exponent) => (&**base, Some(&**exponent)),
                other => (other, None),
            };
            match (self.letter(base), exponent) {
                (Some(letter), None) => letters.push(letter),
                (Some(letter), Some(Expression::Number(half))) if *half == ratio(1, 2) => {
                    rooted.push(letter);
                }
                (Some((rank, letter)), Some(Expression::Number(whole))) if whole.is_int() => {
                    letters.push((rank, script.power(letter, whole)));
                }
                (Some((_, letter)), Some(exponent)) => {
                    others.push(Atom::Apart(letter.then(&self.exponent(exponent))));
                }
                (None, _) => others.push(Atom::Group(self.group(base, exponent))),
            }
        }
        let sorted = |mut letters: Vec<(usize, Piece)>| {
            letters.sort_by_key(|letter| letter.0);
            letters.into_iter().map(|letter| letter.1)
        };
        others.sort_by_key(|atom| match atom {
            Atom::Group(group) if group.is_root() => 3,
            Atom::Group(group) => 1 + u8::from(group.function.is_some()),
            _ => 0,
        });
        let number = (!number.is_one()).then(|| script.plain(&number.to_string()));
        let letters = number.into_iter().chain(sorted(letters));
        let is_sum = |atom: &Atom| matches!(atom, Atom::Group(own) if own.function.is_none() && !own.is_root());
        let place = others.iter().rposition(is_sum).map_or(0, |index| index + 1);
        others.splice(place..place, last.map(Atom::Letter));
        let compound = rooted.len() > 1;
        let root = (!rooted.is_empty())
            .then(|| script.root(&self.names.product(sorted(rooted).collect()), compound));
        let place =
            others.iter().position(|atom| matches!(atom, Atom::Group(own) if own.is_root()));
        let place = place.unwrap_or(others.len());
        others.splice(place..place, root.map(Atom::Letter));
        letters.map(Atom::Letter).chain(others).collect()
    }

    /// A base that needs no brackets, and its place among others.
    fn letter(self, base: &Expression) -> Option<(usize, Piece)> {
        Some(match base {
            Expression::Number(whole) if whole.is_int() && !base.is_negative() => {
                (0, self.script.plain(&whole.to_string()))
            }
            Expression::Imaginary => (1, self.script.sign(Sign::Imaginary)),
            Expression::Pi => (2, self.script.letter("pi")),
            Expression::Name(name) => (3 + self.names.rank(name), self.names.get(name)),
            Expression::Undefined => (0, self.script.word("undefined")),
            _ => return None,
        })
    }

    fn exponent(self, exponent: &Expression) -> Piece {
        match exponent {
            Expression::Number(number) => self.script.power(Piece::default(), number),
            _ => {
                let inside = unbroken(self.script, &self.sum(exponent, true));
                self.script.exponent(&inside, !matches!(exponent, Expression::Name(_)))
            }
        }
    }

    fn group(self, base: &Expression, exponent: Option<&Expression>) -> Group {
        let mut group = match base {
            Expression::Call(function, argument) => Group {
                function: Some(self.script.function(function.name(), true)),
                ..Group::of(self.sum(argument, true))
            },
            _ => Group::of(self.sum(base, true)),
        };
        match exponent {
            Some(Expression::Number(number)) => group.exponent = number.clone(),
            other => group.script = other.map(|exponent| self.exponent(exponent)),
        }
        group
    }

    /// Some atoms side by side.
    pub fn flat(self, atoms: &[&Atom]) -> Piece {
        let is_apart = |atom: &Atom| match atom {
            Atom::Letter(_) => false,
            Atom::Apart(_) => true,
            Atom::Group(group) => group.function.is_some() || group.script.is_some(),
        };
        let piece = |atom: &&Atom| match atom {
            Atom::Letter(piece) | Atom::Apart(piece) => piece.clone(),
            Atom::Group(group) => group.flat(self.script),
        };
        let runs = atoms.chunk_by(|a, b| !is_apart(a) && !is_apart(b));
        let runs = runs.map(|run| self.names.product(run.iter().map(piece).collect()));
        self.script.join(runs, Sign::Space)
    }

    /// One fraction, unless it is one.
    fn fraction(self, above: &[&Atom], below: &[&Atom], small: bool) -> Option<Piece> {
        let script = self.script;
        let side = |atoms: &[&Atom]| match atoms {
            [] => script.plain("1"),
            [Atom::Group(sum)] if script == Script::Latex && sum.is_bare() => {
                unbroken(script, &sum.terms)
            }
            _ => self.flat(atoms),
        };
        match below.len() {
            0 => (!above.is_empty()).then(|| self.flat(above)),
            count => Some(script.fraction(&side(above), &side(below), count > 1, small)),
        }
    }

    /// The factors of a quotient. The longest sums leave the fraction until it is narrow enough.
    pub fn quotient(self, above: Vec<Atom>, below: Vec<Atom>, small: bool) -> Vec<PrintedFactor> {
        let script = self.script;
        let side = |atoms: Vec<Atom>, is_divisor| atoms.into_iter().map(move |a| (is_divisor, a));
        let atoms: Vec<(bool, Atom)> = side(above, false).chain(side(below, true)).collect();
        let mut longest: Vec<(usize, f32)> = (atoms.iter().enumerate())
            .filter(|(_, (_, atom))| matches!(atom, Atom::Group(_)))
            .map(|(index, (_, atom))| (index, self.flat(&[atom]).width))
            .collect();
        longest.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut stays = vec![true; atoms.len()];
        let front = loop {
            let [above, below] = [false, true].map(|side| {
                let kept = atoms.iter().zip(&stays).filter(|(own, stays)| own.0 == side && **stays);
                Vec::from_iter(kept.map(|(own, _)| &own.1))
            });
            let front = self.fraction(&above, &below, small);
            let is_wide = front.as_ref().is_some_and(|front| front.width > self.widest);
            match longest.pop().filter(|_| is_wide) {
                Some((index, _)) => stays[index] = false,
                None => break front,
            }
        };
        let rest =
            atoms.into_iter().zip(stays).filter_map(|((is_divisor, atom), stays)| match atom {
                Atom::Group(group) if !stays => Some(group.breakable(script, is_divisor)),
                _ => None,
            });
        front.map(PrintedFactor::Piece).into_iter().chain(rest).collect()
    }
}
