//! Formats terms straight into bytes, since a large model spends much of its time here.

use std::io::{self, Write};

use rayon::prelude::*;
use slowfold_noise::{Core, Noise, Source};
use slowfold_series::{Exact, Monomial, Rational};
use slowfold_subgrid::Layout;

use crate::{Coefficient, Emergent, Forcing, Setting, Sources, Term};

/// Terms that one thread formats at a time: some 100 kB, which stays in cache.
const CHUNK: usize = 384;
/// Chunks for each thread between two rounds of writing.
const CHUNKS_PER_THREAD: usize = 4;

/// The pieces of text that a model's terms share.
pub(super) struct TermWriter {
    /// Opens the list of amplitudes. A finite system has none.
    amplitudes: Option<String>,
    /// What opens a factor of each noise.
    noises: Vec<String>,
    /// Each label as it stands in `conv`.
    labels: Vec<String>,
    /// Each new noise's label, in quotes.
    emergent: Vec<String>,
    sources: Sources,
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

fn push_exact(out: &mut Vec<u8>, exact: &Exact) {
    push_list(out, exact.parts(), |out, (pi, rational)| {
        push(out, "{\"rational\": \"");
        push_rational(out, rational);
        push(out, "\", \"pi\": ");
        push_integer(out, *pi);
        out.push(b'}');
    });
}

fn push_coefficient(out: &mut Vec<u8>, coefficient: &Coefficient) {
    match coefficient {
        Coefficient::Exact(exact) => {
            push(out, ", \"exact\": [");
            push_exact(out, exact);
            out.push(b']');
        }
        Coefficient::Surd { factor, radicand } => {
            push(out, &format!(", \"surd\": {{\"radicand\": \"{radicand}\", \"factor\": ["));
            push_exact(out, factor);
            push(out, "]}");
        }
        Coefficient::Approximate(_) => {}
    }
    let value = coefficient.to_f64();
    // JSON has no infinity, so a number past the range of doubles has its exact form alone.
    if value.is_finite() {
        push(out, ", \"value\": ");
        push(out, zmij::Buffer::new().format_finite(value));
    }
}

impl TermWriter {
    /// A writer that files each term's `amplitudes` under the given key.
    pub fn new(setting: &Setting, emergent: &[Emergent], amplitudes: &str) -> Self {
        let finite = matches!(setting.layout, Layout::Finite { .. });
        let opening = |name: &String| match (finite, setting.noises.len()) {
            (true, _) => format!("{{\"name\": {}", quoted(name)),
            (false, 1) => "{".to_owned(),
            (false, _) => format!("{{\"field\": {}, ", quoted(name)),
        };
        let label = |(label, rate): (usize, &Rational)| match finite {
            true => format!("\"{}\"", rate * &setting.rate_unit.rational),
            false => label.to_string(),
        };
        Self {
            amplitudes: (!finite).then(|| format!(", \"{amplitudes}\": [")),
            noises: setting.noises.iter().map(opening).collect(),
            labels: setting.rates.as_slice().iter().enumerate().map(label).collect(),
            emergent: emergent.iter().map(|noise| quoted(&noise.label)).collect(),
            sources: setting.sources,
        }
    }

    /// Writes a JSON array. Each round of chunks is written while the next is being formatted.
    pub fn write_list(&self, terms: &[Term], out: &mut impl Write) -> io::Result<()> {
        let Some((first, rest)) = terms.split_first() else {
            return out.write_all(b"[]");
        };
        let mut opening = Vec::new();
        self.push_lines(&mut opening, std::slice::from_ref(first));
        opening[0] = b'[';
        let (mut ready, mut next) = (vec![opening], Vec::new());
        for round in rest.chunks(CHUNK * CHUNKS_PER_THREAD * rayon::current_num_threads()) {
            next.resize(round.len().div_ceil(CHUNK), Vec::new());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| {
                    let chunks = next.par_iter_mut().zip(round.par_chunks(CHUNK));
                    chunks.for_each(|(text, chunk)| self.push_lines(text, chunk));
                });
                drain(&mut ready, out)
            })?;
            std::mem::swap(&mut ready, &mut next);
        }
        drain(&mut ready, out)?;
        out.write_all(b"]")
    }

    /// Appends each term after a comma and a line break.
    fn push_lines(&self, out: &mut Vec<u8>, terms: &[Term]) {
        // Terms are sorted, so each monomial comes in one long run.
        for run in terms.chunk_by(|a, b| a.powers == b.powers && a.root == b.root) {
            let opening = self.opening(&run[0].powers, &run[0].root);
            for term in run {
                push(out, &opening);
                if self.amplitudes.is_some() {
                    push_list(out, term.amplitudes.iter().copied(), push_integer);
                    out.push(b']');
                }
                push(out, ", \"noise\": [");
                self.push_forcing(out, &term.forcing);
                out.push(b']');
                push_coefficient(out, &term.coefficient);
                out.push(b'}');
            }
        }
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
                push_list(out, at.iter().copied(), push_integer);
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
                push_integer(out, at);
            }
            (_, Sources::Fine) => {
                push(out, "\"fine\": ");
                push_integer(out, 2 * i32::from(at) + i32::from(mode));
            }
        }
    }
}

/// Writes the buffers, and leaves them empty for reuse.
fn drain(buffers: &mut [Vec<u8>], out: &mut impl Write) -> io::Result<()> {
    buffers.iter_mut().try_for_each(|text| out.write_all(text).map(|()| text.clear()))
}
