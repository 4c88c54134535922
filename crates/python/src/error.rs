//! Failures, as the package's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::prelude::*;
use slowfold::{Error, ErrorKind};

/// One of the classes in `slowfold._errors`, made from these arguments.
fn exception(class: &str, arguments: impl for<'py> pyo3::call::PyCallArgs<'py>) -> PyErr {
    Python::attach(|py| {
        let made = py.import("slowfold._errors").and_then(|own| own.call_method1(class, arguments));
        made.map_or_else(|error| error, PyErr::from_value)
    })
}

pub fn bad_input(message: impl Into<String>) -> PyErr {
    exception("InputError", (message.into(),))
}

pub fn raise(error: Error) -> PyErr {
    if let Some(location) = error.location() {
        let report = slowfold_cli::excerpt::report(location, false);
        let shown = report.as_deref().and_then(|report| report.strip_prefix("error: "));
        // Python counts characters, where Rust counts bytes.
        let index =
            |byte: usize| location.text().get(..byte).map_or(0, |head| head.chars().count());
        let span = (index(location.span().start), index(location.span().end));
        let place = (location.name().to_owned(), location.text().to_owned(), span.0, span.1);
        let parts = (location.message().to_owned(), location.help().map(str::to_owned), place);
        let shown = shown.map_or_else(|| error.to_string(), str::to_owned);
        return exception("InputError", (shown, parts.0, parts.1, parts.2));
    }
    let class = match error.kind() {
        ErrorKind::Input | ErrorKind::Request | ErrorKind::Saved => "InputError",
        ErrorKind::Limit => "LimitError",
        ErrorKind::Numerical => "NumericalError",
        _ => "Error",
    };
    exception(class, (error.to_string(),))
}

/// Does some work, and turns a panic in it into an ordinary exception.
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(fault(&*panic)))
}

pub fn fault(panic: &(dyn std::any::Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    exception("Error", (format!("slowfold has a fault, and not your input: {text}"),))
}
