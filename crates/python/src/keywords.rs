//! Keywords, which are the command's flags and take the same texts.

use pyo3::prelude::*;
use slowfold::{Form, Problem};
use slowfold_cli::flags::{self, Words};

use crate::error::bad_input;

/// Each keyword with its text, in the order given.
pub type Keywords = Vec<(String, String)>;

pub fn word<T: Copy>(keyword: &str, words: Words<T>, text: &str) -> PyResult<T> {
    words.iter().find(|(own, _)| *own == text).map(|&(_, value)| value).ok_or_else(|| {
        let known: Vec<&str> = words.iter().map(|&(own, _)| own).collect();
        bad_input(format!("{keyword} cannot be {text:?}; choose from {}", known.join(", ")))
    })
}

/// The word for a value.
pub fn word_of<T: PartialEq>(words: Words<T>, value: T) -> Option<&'static str> {
    words.iter().find(|(_, own)| *own == value).map(|&(word, _)| word)
}

pub fn read<T>(
    keyword: &str,
    reader: impl Fn(&str) -> Result<T, &'static str>,
    text: &str,
) -> PyResult<T> {
    reader(text).map_err(|help| bad_input(format!("{keyword} cannot be {text:?}; {help}")))
}

pub fn whole<T: std::str::FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().map_err(|_| "give a whole number that is not negative, and not too large")
}

/// The form that the keywords ask for. Those about anything else are passed over.
pub fn form(keywords: &Keywords) -> PyResult<Form> {
    let kind = keywords.iter().rfind(|(key, _)| key == "model");
    let kind = kind.map(|(key, text)| word(key, flags::KINDS, text)).transpose()?;
    keywords.iter().try_fold(kind.map(Form::from).unwrap_or_default(), |form, (key, text)| {
        Ok(match key.as_str() {
            "covariance" => form.covariance(word(key, flags::COVARIANCES, text)?),
            "calculus" => form.calculus(word(key, flags::CALCULI, text)?),
            "basis" => form.basis(word(key, flags::BASES, text)?),
            "fine_noises" => form.fine_noises(),
            _ => form,
        })
    })
}

pub fn configure(problem: Problem, keywords: &Keywords) -> PyResult<Problem> {
    keywords.iter().try_fold(problem.form(form(keywords)?), |problem, (key, text)| {
        Ok(match key.as_str() {
            "order" => problem.order(text),
            "modes" => problem.modes(read(key, whole, text)?),
            "forced_modes" => problem.forced_range(read(key, flags::range, text)?),
            "noise" => problem.noise(word(key, flags::NOISES, text)?),
            "projection" => problem.projection(word(key, flags::PROJECTIONS, text)?),
            "input_calculus" => problem.input_calculus(word(key, flags::CALCULI, text)?),
            "spacing" => problem.refinement(read(key, flags::spacing, text)?),
            "manifold" => problem.manifold(word(key, flags::MANIFOLDS, text)?),
            "keep" => problem.keep(word(key, flags::KEPT, text)?),
            "noises" => problem.noises(text),
            "at" => problem.at(text),
            "slow" => problem.slow(text),
            "domain" => problem.domain(text),
            "left" => problem.left(text),
            "right" => problem.right(text),
            "only" => problem.only(text),
            "set" => problem.set(text),
            _ => problem,
        })
    })
}
