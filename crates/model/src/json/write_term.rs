//! Formats terms straight into bytes, since a large model spends much of its time here.

use std::io::{self, Write};

use std::ops::Range;

use rayon::prelude::*;
use slowfold_noise::{Core, Noise, Place, Source};
use slowfold_series::{Budget, Exact, Expression, Monomial, Rational};

use super::fault::WriteError;
use super::header::rational_rates;
use crate::amplitude::Amplitude;
use crate::coefficient::Coefficient;
use crate::model::{Emergent, Setting, Sources};
use crate::term::Forcing;
use crate::terms::Terms;

/// Terms that one thread formats at a time: some 100 kB, which stays in cache.
const CHUNK: usize = 384;
/// Chunks for each thread between two rounds of writing.
const CHUNKS_PER_THREAD: usize = 4;

/// The pieces of text that a model's terms share.
pub(super) struct TermWriter<'a> {
    /// Opens the list of amplitudes. A finite system has none.
    amplitudes: Option<String>,
    /// What opens an amplitude of each field, if there are several.
    fields: Vec<String>,
    /// What opens a factor of each noise.
    noises: Vec<String>,
    /// Each label as it stands in `conv`.
    labels: Vec<String>,
    /// Each new noise's label, in quotes.
    emergent: Vec<String>,
    sources: Sources,
    budget: &'a Budget,
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn push(out: &mut Vec<u8>, text: &str) {
    out.extend_from_slice(text.as_bytes());
}

fn push_integer(out: &mut Vec<u8>, value: impl itoa::Integer) {
    push(out, itoa::Buffer::new().format(value));
}

fn push_list<T>(
    out: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    mut push_item: impl FnMut(&mut Vec<u8>, T),
) {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            push(out, ", ");
        }
        push_item(out, item);
    }
}

fn push_rational(out: &mut Vec<u8>, rational: &Rational) {
    match (i128::try_from(rational.numerator()), u128::try_from(rational.denominator())) {
        (Ok(above), Ok(below)) => {
            push_integer(out, above);
            if below != 1 {
                out.push(b'/');
                push_integer(out, below);
            }
        }
        _ => push(out, &rational.to_string()),
    }
}

/// The offset of a shift, or the order of a difference or a derivative.
fn number(place: Place) -> i32 {
    match place {
        Place::Shift(offset) => offset.0.into(),
        Place::Difference(order) | Place::Derivative(order) => order.into(),
    }
}

fn push_parts(out: &mut Vec<u8>, polynomial: &Exact) {
    push_list(out, polynomial.pi_terms().into_iter().flatten(), |out, (pi, rational)| {
        push(out, "{\"rational\": \"");
        push_rational(out, rational);
        push(out, "\", \"pi\": ");
        push_integer(out, pi);
        out.push(b'}');
    });
}

fn push_exact(out: &mut Vec<u8>, exact: &Exact) {
    if exact.pi_terms().is_some() {
        push(out, ", \"exact\": [");
        push_parts(out, exact);
        out.push(b']');
    } else if let Some((factor, radicand)) = exact.as_surd() {
        push(out, &format!(", \"surd\": {{\"radicand\": \"{radicand}\", \"factor\": ["));
        push_parts(out, &factor);
        push(out, "]}");
    } else {
        let expression = exact.expression();
        let (number, factors) = expression.split_number();
        push_exact(out, &number.into());
        push(out, ", \"times\": ");
        let times = match factors {
            [only] => only.to_string(),
            _ => Expression::Product(factors.to_vec()).to_string(),
        };
        return push(out, &quoted(&times));
    }
    push_value(out, exact.to_f64());
}

fn push_value(out: &mut Vec<u8>, value: f64) {
    // JSON has no infinity, so a number past the range of doubles has its exact form alone.
    if value.is_finite() {
        push(out, ", \"value\": ");
        push(out, zmij::Buffer::new().format_finite(value));
    }
}

impl<'a> TermWriter<'a> {
    /// A writer that files each term's amplitudes under `key`, and knows their fields by `names`.
    pub fn new(
        setting: &Setting,
        emergent: &[Emergent],
        key: &str,
        names: &[String],
        budget: &'a Budget,
    ) -> Self {
        let finite = !setting.layout.has_elements();
        let opening = |name: &String| match (finite, setting.noises.len()) {
            (true, _) => format!("{{\"name\": {}", quoted(name)),
            (false, 1) => "{".to_owned(),
            (false, _) => format!("{{\"field\": {}, ", quoted(name)),
        };
        let labels = match rational_rates(&setting.rates).filter(|_| finite) {
            Some(rates) => rates
                .into_iter()
                .map(|own| format!("\"{}\"", own * &setting.rate_unit.rational))
                .collect(),
            None => (0..setting.rates.label_count()).map(|label| label.to_string()).collect(),
        };
        let fields = names.iter().filter(|_| names.len() > 1);
        Self {
            amplitudes: (!finite).then(|| format!(", \"{key}\": [")),
            fields: fields.map(|name| format!("{{\"name\": {}, \"at\": ", quoted(name))).collect(),
            noises: setting.noises.iter().map(opening).collect(),
            labels,
            emergent: emergent.iter().map(|noise| quoted(&noise.label)).collect(),
            sources: setting.sources,
            budget,
        }
    }

    /// Writes a JSON array. Each round of chunks is written while the next is being formatted.
    pub fn write_list(&self, terms: &Terms, out: &mut impl Write) -> Result<(), WriteError> {
        if terms.is_empty() {
            return Ok(out.write_all(b"[]")?);
        }
        let mut opening = Vec::new();
        self.push_lines(&mut opening, terms, 0..1);
        opening[0] = b'[';
        let (mut ready, mut next) = (vec![opening], Vec::new());
        let round = CHUNK * CHUNKS_PER_THREAD * rayon::current_num_threads();
        for start in (1..terms.len()).step_by(round) {
            next.resize((terms.len() - start).min(round).div_ceil(CHUNK), Vec::new());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| {
                    next.par_iter_mut().enumerate().for_each(|(index, text)| {
                        let first = start + index * CHUNK;
                        self.push_lines(text, terms, first..terms.len().min(first + CHUNK));
                    });
                });
                drain(&mut ready, out)
            })?;
            self.budget.check()?;
            std::mem::swap(&mut ready, &mut next);
        }
        drain(&mut ready, out)?;
        Ok(out.write_all(b"]")?)
    }

    /// Appends each term after a comma and a line break. It stops short if the budget is spent.
    fn push_lines(&self, out: &mut Vec<u8>, terms: &Terms, indices: Range<usize>) {
        // Terms are sorted, so each monomial and each forcing comes in one long run.
        let (mut monomials, mut opening) = (None, String::new());
        let (mut forcing, mut noise) = (None, Vec::new());
        let first = indices.start;
        for term in indices
            .take_while(|&at| at == first || self.budget.check().is_ok())
            .map(|at| terms.view(at))
        {
            if monomials.replace((term.powers, term.root)) != Some((term.powers, term.root)) {
                opening = self.opening(term.powers, term.root);
            }
            if forcing.replace(term.forcing) != Some(term.forcing) {
                noise.clear();
                push(&mut noise, ", \"noise\": [");
                self.push_forcing(&mut noise, term.forcing);
                noise.push(b']');
            }
            push(out, &opening);
            if self.amplitudes.is_some() {
                push_list(out, term.amplitudes, |out, own| self.push_amplitude(out, *own));
                out.push(b']');
            }
            out.extend_from_slice(&noise);
            match term.coefficient() {
                Coefficient::Exact(exact) => push_exact(out, &exact),
                Coefficient::Approximate(value) => push_value(out, value),
            }
            out.push(b'}');
        }
    }

    fn push_amplitude(&self, out: &mut Vec<u8>, amplitude: Amplitude) {
        let Some(opening) = self.fields.get(amplitude.field().index()) else {
            return push_integer(out, number(amplitude.place()));
        };
        push(out, opening);
        push_integer(out, number(amplitude.place()));
        out.push(b'}');
    }

    fn opening(&self, powers: &Monomial, root: &Monomial) -> String {
        let powers: Vec<_> = powers.iter().map(|(n, e)| format!("{}: {e}", quoted(n))).collect();
        let mut text = format!(",\n{{\"powers\": {{{}}}", powers.join(", "));
        if !root.is_one() {
            let names: Vec<_> = root.iter().map(|(name, _)| quoted(name)).collect();
            text += &format!(", \"sqrt\": [{}]", names.join(", "));
        }
        text + self.amplitudes.as_deref().unwrap_or_default()
    }

    fn push_forcing(&self, out: &mut Vec<u8>, forcing: &Forcing) {
        match forcing {
            Forcing::Noise(noise) => self.push_noise(out, noise),
            Forcing::Emergent { index, at } => {
                push(out, "{\"emergent\": ");
                push(out, &self.emergent[*index]);
                push(out, ", \"at\": [");
                push_list(out, at.iter().copied().map(number), push_integer);
                push(out, "]}");
            }
        }
    }

    fn push_noise(&self, out: &mut Vec<u8>, noise: &Noise) {
        push_list(out, noise.factors(), |out, factor| {
            match factor.core() {
                Core::White(source) => self.push_source(out, source),
                Core::Product(inner) => {
                    push(out, "{\"product\": [");
                    self.push_noise(out, &inner);
                    out.push(b']');
                }
            }
            if !factor.chain().is_empty() {
                push(out, ", \"conv\": [");
                push_list(out, factor.chain(), |out, &k| push(out, &self.labels[usize::from(k)]));
                out.push(b']');
            }
            out.push(b'}');
        });
    }

    fn push_source(&self, out: &mut Vec<u8>, Source { name, mode, at }: Source) {
        push(out, &self.noises[usize::from(name)]);
        match (&self.amplitudes, self.sources) {
            (None, _) => {}
            (_, Sources::Modes) => {
                push(out, "\"mode\": ");
                push_integer(out, mode);
                push(out, ", \"at\": ");
                push_integer(out, number(at));
            }
            (_, Sources::Fine) => {
                push(out, "\"fine\": ");
                push_integer(out, 2 * number(at) + i32::from(mode));
            }
        }
    }
}

/// Writes the buffers, and leaves them empty for reuse.
fn drain(buffers: &mut [Vec<u8>], out: &mut impl Write) -> io::Result<()> {
    buffers.iter_mut().try_for_each(|text| out.write_all(text).map(|()| text.clear()))
}
