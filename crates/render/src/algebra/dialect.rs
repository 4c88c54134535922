//! How one algebra system spells numbers and formulas.

use dashu_base::Abs;
use slowfold_series::{Exact, Expression, Rational, ratio};

pub struct Dialect {
    /// The sign for a power.
    pub power: &'static str,
    /// The brackets around an index.
    pub brackets: [char; 2],
    /// The names of a plain convolution, and of a filter of higher degree.
    pub convolution: &'static str,
    pub filter: &'static str,
    /// A positive rational, in a form that no division around it can truncate.
    pub rational: fn(&Rational) -> String,
    /// A positive double.
    pub float: fn(f64) -> String,
    /// A long sum, as one factor.
    pub long_sum: fn(&[String]) -> String,
    /// The form in which the system compares names.
    pub fold: fn(String) -> String,
    /// Whether a folded name is free of any meaning in the system or in the file.
    pub is_free: fn(&str) -> bool,
}

/// A sum with more terms than this is a long one.
const SHORT_SUM: usize = 50;

/// Some terms with signs between them, in brackets.
pub fn bracketed_sum(terms: &[String]) -> String {
    format!("({})", terms.join(" + ").replace("+ -", "- "))
}

/// Gives the identifier of a name.
pub type Spelling<'a> = &'a dyn Fn(&str) -> String;

impl Dialect {
    pub fn raised(&self, base: &str, exponent: impl Into<i64>) -> String {
        match exponent.into() {
            1 => base.to_owned(),
            exponent @ 0.. => format!("{base}{}{exponent}", self.power),
            exponent => format!("{base}{}({exponent})", self.power),
        }
    }

    pub fn indexed(&self, base: &str, indices: &str) -> String {
        let [open, close] = self.brackets;
        format!("{base}{open}{indices}{close}")
    }

    /// `rational · π^pi · factors`, with a minus sign in front if it is negative.
    pub fn product(&self, rational: &Rational, pi: i32, factors: Vec<String>) -> String {
        let (sign, size) =
            (if *rational < Rational::ZERO { "-" } else { "" }, rational.clone().abs());
        let pi = (pi != 0).then(|| self.raised("pi", pi));
        let alone = pi.is_none() && factors.is_empty();
        let number = (alone || !size.is_one()).then(|| (self.rational)(&size));
        format!(
            "{sign}{}",
            number.into_iter().chain(pi).chain(factors).collect::<Vec<_>>().join("*")
        )
    }

    /// `value · factors`.
    pub fn times(&self, value: &Exact, mut factors: Vec<String>, name: Spelling) -> String {
        let surd = value.pi_parts().is_none().then(|| value.as_surd()).flatten();
        if let Some((factor, radicand)) = surd {
            factors.insert(0, format!("sqrt({})", (self.rational)(&radicand.into())));
            return self.times(&factor, factors, name);
        }
        match value.pi_parts().as_deref() {
            None => self.term(&value.expression(), factors, name),
            Some([]) => "0".to_owned(),
            Some([(pi, rational)]) => self.product(rational, *pi, factors),
            Some(parts) => {
                let parts = parts.iter().map(|(pi, part)| self.product(part, *pi, Vec::new()));
                factors.insert(0, bracketed_sum(&Vec::from_iter(parts)));
                factors.join("*")
            }
        }
    }

    fn term(&self, expression: &Expression, more: Vec<String>, name: Spelling) -> String {
        let (number, factors) = expression.split_number();
        self.product(
            &number,
            0,
            factors.iter().map(|own| self.factor(own, name)).chain(more).collect(),
        )
    }

    /// An expression that can stand as a factor, and unless it is a power also as a base.
    fn factor(&self, expression: &Expression, name: Spelling) -> String {
        let operand = |own: &Expression| match own {
            Expression::Power(..) => format!("({})", self.factor(own, name)),
            _ => self.factor(own, name),
        };
        let argument = |own: &Expression| match own {
            Expression::Sum(terms) if terms.len() <= SHORT_SUM => self.factor(own, name),
            _ => format!("({})", self.term(own, Vec::new(), name)),
        };
        match expression {
            Expression::Number(whole) if whole.is_int() && !expression.is_negative() => {
                (self.rational)(whole)
            }
            Expression::Number(_) | Expression::Product(_) => argument(expression),
            Expression::Pi => "pi".to_owned(),
            Expression::Imaginary => "sqrt(-1)".to_owned(),
            Expression::Undefined => "log(0)".to_owned(),
            Expression::Name(own) => name(own),
            Expression::Call(function, inner) => format!("{}{}", function.name(), argument(inner)),
            Expression::Power(base, exponent) if **exponent == Expression::Number(ratio(1, 2)) => {
                format!("sqrt{}", argument(base))
            }
            Expression::Power(base, exponent) => {
                format!("{}{}{}", operand(base), self.power, operand(exponent))
            }
            Expression::Sum(terms) => {
                let terms: Vec<String> =
                    terms.iter().map(|own| self.term(own, Vec::new(), name)).collect();
                if terms.len() > SHORT_SUM {
                    (self.long_sum)(&terms)
                } else {
                    bracketed_sum(&terms)
                }
            }
        }
    }
}
