//! The values that flags take, which the Python package takes too.
#![expect(missing_docs, reason = "each item is named after its flag")]

use std::ops::Range;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use slowfold::{Basis, Calculus, Covariance, Format, Keep, Kind, Manifold, Noise, Projection};

/// A flag's words, each with its value.
pub type Words<T> = &'static [(&'static str, T)];

pub const NOISES: Words<Noise> =
    &[("modes", Noise::Modes), ("white", Noise::White), ("alternating", Noise::Alternating)];
pub const PROJECTIONS: Words<Projection> =
    &[("published", Projection::Published), ("overlap", Projection::Overlap)];
pub const KINDS: Words<Kind> = &[
    ("strong", Kind::Strong),
    ("weak", Kind::Weak),
    ("consolidated", Kind::Consolidated),
    ("drift", Kind::Drift),
];
pub const COVARIANCES: Words<Covariance> =
    &[("published", Covariance::Published), ("exact", Covariance::Exact)];
pub const CALCULI: Words<Calculus> =
    &[("stratonovich", Calculus::Stratonovich), ("ito", Calculus::Ito)];
pub const BASES: Words<Basis> = &[("ordered", Basis::Ordered), ("reduced", Basis::Reduced)];
pub const MANIFOLDS: Words<Manifold> = &[
    ("none", Manifold::None),
    ("grid", Manifold::Grid),
    ("field", Manifold::Field),
    ("start", Manifold::Start),
];
pub const KEPT: Words<Keep> = &[("centre", Keep::Centre), ("slow", Keep::Slow)];
pub const MODEL_FORMATS: Words<Format> = &[
    ("text", Format::Text),
    ("ascii", Format::Ascii),
    ("latex", Format::Latex),
    ("latex-document", Format::LatexDocument),
    ("json", Format::Json),
    ("sympy", Format::Sympy),
    ("reduce", Format::Reduce),
    ("python", Format::Python),
    ("c", Format::C),
    ("rust", Format::Rust),
    ("matlab", Format::Matlab),
];
pub const TABLE_FORMATS: Words<Format> = &[
    ("text", Format::Text),
    ("ascii", Format::Ascii),
    ("latex", Format::Latex),
    ("latex-document", Format::LatexDocument),
    ("json", Format::Json),
    ("csv", Format::Csv),
];

/// Reads one of some words.
pub fn one_of<T: Copy + Send + Sync>(words: Words<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(words.iter().map(|(word, _)| PossibleValue::new(word))).try_map(
        move |given| {
            words
                .iter()
                .find(|(word, _)| *word == given)
                .map(|&(_, value)| value)
                .ok_or("no such value")
        },
    )
}

/// A positive number and then one of some units, as a multiple of the smallest.
fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let (_, size) =
        units.iter().find(|(unit, _)| unit.eq_ignore_ascii_case(&text[number.len()..]))?;
    Some(number.trim().parse::<f64>().ok()? * size)
        .filter(|amount| *amount > 0.0 && amount.is_finite())
}

pub fn bytes(text: &str) -> Result<usize, &'static str> {
    const MEBI: f64 = (1 << 20) as f64;
    let units = [
        ("M", 1e6),
        ("MB", 1e6),
        ("MiB", MEBI),
        ("G", 1e9),
        ("GB", 1e9),
        ("GiB", 1024.0 * MEBI),
        ("TB", 1e12),
    ];
    quantity(text, &units)
        .map(|bytes| bytes as usize)
        .ok_or("give a size with its unit, such as 500MB or 16GB")
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = quantity(
        text,
        &[("", 1.0), ("ms", 1e-3), ("s", 1.0), ("m", 60.0), ("min", 60.0), ("h", 3600.0)],
    );
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a time such as 30s, 10min or 2h")
}

pub fn spacing(text: &str) -> Result<u16, &'static str> {
    let n = text.replace(' ', "").strip_prefix("h/").and_then(|n| n.parse().ok());
    n.ok_or("give a spacing such as h/2 or h/8")
}

/// `A..B`, or `N` for `0..N`.
pub fn range<T: std::str::FromStr>(text: &str) -> Result<Range<T>, &'static str> {
    let (first, end) = text.split_once("..").unwrap_or(("0", text));
    let ends = first.trim().parse().ok().zip(end.trim().parse().ok());
    ends.map(|(first, end)| first..end)
        .ok_or("give a count such as 3, or a range such as 2..5, which leaves its end out")
}
