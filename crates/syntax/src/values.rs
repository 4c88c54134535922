//! Values for parameters, and products of parameters.

use slowfold_series::{Exact, Monomial};

use crate::error::{Cause, Fault, Source, Span, SyntaxError};
use crate::expand::Expander;
use crate::parser;
use crate::reserved::pi_fault;
use crate::tree::{Equation, Node};

/// Reads names and their exact values, in the order given.
///
/// ```
/// use slowfold_series::Exact;
///
/// let values = slowfold_syntax::parse_assignments("h=1/2, σ=1e-3")?;
/// assert_eq!(values, [("h".to_owned(), Exact::ratio(1, 2)), ("sigma".to_owned(), Exact::ratio(1, 1000))]);
/// # Ok::<(), slowfold_syntax::SyntaxError>(())
/// ```
pub fn parse_assignments(text: &str) -> Result<Vec<(String, Exact)>, SyntaxError> {
    let source = Source::new("values", text);
    assignments(text, source.whole()).map_err(|fault| source.error(fault))
}

pub(crate) fn assignments(text: &str, part: Span) -> Result<Vec<(String, Exact)>, Fault> {
    let mut expander = Expander::default();
    let mut values: Vec<(String, Exact)> = Vec::new();
    for Equation { left, right } in parser::equations(text, part, &[])? {
        let Node::Name(name) = left.node else {
            let fault = left.span.fault(Cause::Grammar, "only a name can be given a value");
            return Err(fault.help("values read like `h=1/2, alpha=0.1`"));
        };
        if values.iter().any(|(own, _)| *own == name) {
            let fault = left.span.fault(Cause::Name, format!("`{name}` is given two values"));
            return Err(fault.help("keep one of them"));
        }
        if name == "pi" {
            return Err(pi_fault(left.span));
        }
        let value = expander.expand(&right)?.as_number().ok_or_else(|| {
            (right.span.fault(Cause::Grammar, format!("the value of `{name}` is no exact number")))
                .help("write a decimal or a fraction, such as `0.785`, `1e-3` or `22/7`")
        })?;
        values.push((name, value.into()));
    }
    Ok(values)
}

/// Reads a product of powers of names. `1` is the empty product.
///
/// ```
/// let monomial = slowfold_syntax::parse_monomial("σ²α*gamma")?;
/// assert_eq!(monomial.to_string(), "alpha*gamma*sigma^2");
/// # Ok::<(), slowfold_syntax::SyntaxError>(())
/// ```
pub fn parse_monomial(text: &str) -> Result<Monomial, SyntaxError> {
    let source = Source::new("monomial", text);
    let read = || {
        let mut expander = Expander::default();
        let product = expander.expand(&parser::expression(text)?)?;
        match product.single() {
            Some(term) if term.coefficient.is_one() && term.powers.is_constant() => {
                Ok(expander.scope.monomial(term.powers))
            }
            _ => Err((source.whole().fault(Cause::Grammar, "this is no product of parameters"))
                .help("write one such as `sigma^2*alpha*gamma`")),
        }
    };
    read().map_err(|fault| source.error(fault))
}
