//! Terms and formulas as nested tuples, from which Python builds SymPy's without reading any text.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;
use slowfold::{Expression, NoiseFactor, Term};

use crate::error::fault;

pub fn trees<'py>(py: Python<'py>, all: &[Expression]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    all.iter().map(|own| tree(py, own)).collect()
}

/// An operation's name, and then its operands.
pub fn tree<'py>(py: Python<'py>, expression: &Expression) -> PyResult<Bound<'py, PyAny>> {
    match expression {
        // In base 16, since Python refuses long decimal numbers.
        Expression::Number(own) => {
            ("number", format!("{:x}", own.numer()), format!("{:x}", own.denom()))
                .into_bound_py_any(py)
        }
        Expression::Pi => ("pi",).into_bound_py_any(py),
        Expression::Name(name) => ("name", name).into_bound_py_any(py),
        Expression::Sum(terms) => ("sum", trees(py, terms)?).into_bound_py_any(py),
        Expression::Product(factors) => ("product", trees(py, factors)?).into_bound_py_any(py),
        Expression::Power(base, exponent) => {
            ("power", tree(py, base)?, tree(py, exponent)?).into_bound_py_any(py)
        }
        Expression::Call(name, argument) => {
            ("call", name, tree(py, argument)?).into_bound_py_any(py)
        }
        _ => Err(fault(&"a formula has an operation that Python is not told of")),
    }
}

/// Each factor's filters, its white noise if it has one, and else the factors inside it.
fn factors<'py>(py: Python<'py>, all: &[NoiseFactor]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let filter = |own: &slowfold::Filter| Ok((trees(py, own.polynomial())?, own.derivative()));
    let factor = |own: &NoiseFactor| {
        let filters: Vec<_> = own.filters().iter().map(filter).collect::<PyResult<_>>()?;
        let white = own.white().map(|white| (white.name(), white.mode(), white.at()));
        (filters, white, factors(py, own.product())?).into_bound_py_any(py)
    };
    all.iter().map(factor).collect()
}

/// Each term's variable, coefficient, powers, roots, amplitudes and random factors.
pub fn list<'a, 'py>(
    py: Python<'py>,
    terms: impl Iterator<Item = Term<'a>>,
) -> PyResult<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    for term in terms {
        py.check_signals()?;
        let coefficient = match term.coefficient() {
            Some(exact) => tree(py, &exact)?,
            None => ("float", term.value()).into_bound_py_any(py)?,
        };
        let (powers, roots) = (Vec::from_iter(term.powers()), Vec::from_iter(term.roots()));
        let amplitudes = Vec::from_iter(term.fields().zip(term.amplitudes()));
        let random = factors(py, &term.noise())?;
        list.append((term.variable(), coefficient, powers, roots, amplitudes, random))?;
    }
    Ok(list)
}
