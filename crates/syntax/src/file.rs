//! Model files: lines of `key: value` among the equations.

use std::ops::Range;

use slowfold_problem::{Keep, NoiseKind, Projection};

use crate::characters::plain;
use crate::decode::decode;
use crate::description::{Description, InputCalculus};
use crate::error::{Cause, Fault, Source, Span, SyntaxError, quoted};

use crate::limits::MAX_REFINEMENT;
use crate::names::{nearest, suggest};
use crate::passage::{Passage, names};
use crate::standard::refuse_fence;

use crate::values::assignments;

/// The newest version of the model file format, and the one assumed where a file names none.
const FILE_FORMAT: u16 = 1;

const KEYS: [&str; 18] = [
    "format",
    "title",
    "order",
    "modes",
    "forced-modes",
    "noise",
    "noises",
    "projection",
    "calculus",
    "spacing",
    "values",
    "at",
    "slow",
    "keep",
    "start",
    "domain",
    "left",
    "right",
];
const NOISES: [(&str, NoiseKind); 3] = [
    ("modes", NoiseKind::Modes),
    ("white", NoiseKind::White),
    ("alternating", NoiseKind::Alternating),
];
const PROJECTIONS: [(&str, Projection); 2] =
    [("published", Projection::Published), ("overlap", Projection::Overlap)];
const KEPT: [(&str, Keep); 2] = [("centre", Keep::Centre), ("slow", Keep::Slow)];
const CALCULI: [(&str, InputCalculus); 2] =
    [("stratonovich", InputCalculus::Stratonovich), ("ito", InputCalculus::Ito)];

impl Description {
    /// Reads the settings of a model file in UTF-8 or UTF-16. Errors call the file `name`.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, SyntaxError> {
        let source = decode(name, bytes)?;
        read(&source).map_err(|fault| source.error(fault))
    }

    /// One of the built-in models. The error for any other name suggests the nearest.
    pub fn from_gallery(name: &str) -> Result<Self, SyntaxError> {
        Self::from_bytes(name, crate::gallery::file(name)?.as_bytes())
    }

    /// Gives any key of a model file the value `text`, in place of what the file said.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), SyntaxError> {
        let source = Source::new(key, text);
        let value = Piece { text, start: 0 }.trim();
        let setting = Setting { line: value, key: value, name: key.replace('_', "-"), value };
        setting.apply(self, &source).map_err(|fault| source.error(fault))
    }
}

fn read(source: &Source) -> Result<Description, Fault> {
    let lines: Vec<Piece> = lines(&source.text).collect();
    if lines.iter().any(|line| line.trim().text.starts_with("```")) {
        refuse_fence(&source.text)?;
    }
    let mut settings: Vec<Setting> = lines.iter().filter_map(|line| Setting::on(*line)).collect();
    // A newer file may have keys that are unknown here, so its version is looked at first.
    settings.sort_by_key(|setting| setting.name != "format");
    let mut description = Description::bare(source.clone());
    for (index, setting) in settings.iter().enumerate() {
        if settings[..index].iter().any(|earlier| earlier.name == setting.name) {
            let message = format!("{} is given twice", quoted(setting.key.text));
            return Err(setting.key.fault(message).help("keep one of them"));
        }
        setting.apply(&mut description, source)?;
        let line = setting.line.span();
        description.equations.replace_range(line.range(), &" ".repeat(line.range().len()));
    }
    lines.into_iter().try_for_each(refuse_key_with_equals)?;
    Ok(description)
}

/// Some of a file's text, and where it starts.
#[derive(Clone, Copy)]
struct Piece<'a> {
    text: &'a str,
    start: usize,
}

fn lines(text: &str) -> impl Iterator<Item = Piece<'_>> {
    text.split('\n').scan(0, |start, text| {
        let line = Piece { text, start: *start };
        *start += text.len() + 1;
        Some(line)
    })
}

impl Piece<'_> {
    fn span(self) -> Span {
        Span::new(self.start, self.start + self.text.len())
    }

    fn fault(self, message: String) -> Fault {
        self.span().fault(Cause::Setting, message)
    }

    fn trim(self) -> Self {
        let is_space = |c: char| plain(c).is_whitespace();
        let rest = self.text.trim_start_matches(is_space);
        let start = self.start + self.text.len() - rest.len();
        Self { text: rest.trim_end_matches(is_space), start }
    }

    /// What stands before and after the first `mark`.
    fn split(self, mark: &str) -> Option<(Self, Self)> {
        let (before, after) = self.text.split_once(mark)?;
        let after = Self { text: after, start: self.start + before.len() + mark.len() };
        Some((Self { text: before, ..self }.trim(), after))
    }

    fn before(self, mark: &str) -> Self {
        self.split(mark).map_or(self.trim(), |(before, _)| before)
    }

    fn unquoted(self) -> Self {
        match self.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(text) if !text.contains('"') => Self { text, start: self.start + 1 },
            _ => self,
        }
    }
}

struct Setting<'a> {
    line: Piece<'a>,
    key: Piece<'a>,
    /// The key in lower case, with hyphens between its words.
    name: String,
    value: Piece<'a>,
}

impl<'a> Setting<'a> {
    fn on(line: Piece<'a>) -> Option<Self> {
        let (key, rest) = line.split(":")?;
        let is_key = key.text.starts_with(char::is_alphabetic)
            && key.text.chars().all(|c| c.is_alphanumeric() || "-_ ".contains(c));
        if !is_key || rest.text.starts_with('=') {
            return None;
        }
        let name = key.text.to_lowercase().replace(['_', ' '], "-");
        // A title may hold `#`, as in `run #2`.
        let value = rest.before(if name == "title" { " # " } else { "#" }).unquoted();
        Some(Self { line, key, name, value })
    }

    fn apply(&self, description: &mut Description, source: &Source) -> Result<(), Fault> {
        let (source, span) = (source.clone(), self.value.span());
        let unread = Some(Passage { source: source.clone(), span });
        match self.name.as_str() {
            "format" => self.check_format()?,
            "title" => {
                description.title = Some(self.value.text.to_owned()).filter(|t| !t.is_empty())
            }
            "order" => description.order = unread,
            "at" => description.at = unread,
            "slow" => description.slow = unread,
            "start" => description.start = unread,
            "domain" => description.domain = unread,
            "left" => description.left = unread,
            "right" => description.right = unread,
            "keep" => description.keep = Some(self.choice(&KEPT)?),
            "modes" => description.modes = Some(self.count()?),
            "forced-modes" => description.forced_modes = Some(self.range()?),
            "noise" => description.noise = Some(self.choice(&NOISES)?),
            "projection" => description.projection = Some(self.choice(&PROJECTIONS)?),
            "calculus" => description.calculus = Some(self.choice(&CALCULI)?),
            "noises" => {
                description.noises =
                    names(&source.text, span)?.into_iter().map(|own| own.0).collect()
            }
            "spacing" => description.refinement = Some(refinement(self.value.text, span)?),
            "values" => {
                description.values = assignments(&source.text, span)?;
                description.values_span =
                    if source == description.source { span } else { Span::default() };
            }
            name => {
                let help = match nearest(name, ["equations", "model"]) {
                    Some(_) if nearest(name, KEYS).is_none() => {
                        "an equation takes a line of its own, with no key before it".to_owned()
                    }
                    _ => suggest(name, "keys", &KEYS),
                };
                let message = format!("a model file has no key {}", quoted(name));
                return Err(self.key.fault(message).help(help));
            }
        }
        Ok(())
    }

    fn invalid(&self, wanted: &str) -> Fault {
        let place = if self.value.text.is_empty() { self.key } else { self.value };
        place.fault(format!("`{}` must be {wanted}", self.name))
    }

    fn count(&self) -> Result<u16, Fault> {
        let count = self.value.text.parse().ok().filter(|&count| count > 0);
        count.ok_or_else(|| self.invalid(&format!("a whole number from 1 to {}", u16::MAX)))
    }

    /// Reads `2..5`, or `5` for `0..5`.
    fn range(&self) -> Result<Range<u16>, Fault> {
        let Some((from, to)) = self.value.text.split_once("..") else {
            return Ok(0..self.count()?);
        };
        let range = from.trim().parse().ok().zip(to.trim().parse().ok()).map(|(from, to)| from..to);
        range.filter(|range: &Range<u16>| !range.is_empty()).ok_or_else(|| {
            (self.invalid("a count, or a range of wavenumbers that is not empty"))
                .help("the end is left out, so `2..3` forces the wavenumber 2 alone")
        })
    }

    fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Fault> {
        let word =
            self.value.text.to_lowercase().replace(['ô', 'ō'], "o").replace("center", "centre");
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        let found = choices.iter().find(|(name, _)| *name == word).map(|&(_, choice)| choice);
        found.ok_or_else(|| {
            self.invalid("one of its choices").help(suggest(&word, "choices", &names))
        })
    }

    fn check_format(&self) -> Result<(), Fault> {
        let format = self.count()?;
        if format > FILE_FORMAT {
            let message =
                format!("this file has format {format}, from a newer version of slowfold");
            let help = format!("this version reads format {FILE_FORMAT}; upgrade it");
            return Err(self.value.fault(message).help(help));
        }
        Ok(())
    }
}

/// Catches `order = …`, which would otherwise be refused as a strange equation.
fn refuse_key_with_equals(line: Piece) -> Result<(), Fault> {
    let Some((word, _)) = line.before("#").split("=") else { return Ok(()) };
    let name = word.text.replace('_', "-");
    let is_word =
        name.chars().all(|c| c.is_ascii_alphabetic() || c == '-') && !name.ends_with("-t");
    match nearest(&name, KEYS).filter(|key| {
        is_word && name.len() + 1 >= key.len() && name.starts_with('d') == key.starts_with('d')
    }) {
        Some(key) => Err((word.fault(format!("{} is no time derivative", quoted(word.text))))
            .help(format!("a setting is written with a colon: `{key}: …`"))),
        None => Ok(()),
    }
}

/// The `n` of a lattice spacing written `h/n`.
fn refinement(text: &str, span: Span) -> Result<u16, Fault> {
    let text: String = text.chars().map(plain).filter(|c| !c.is_whitespace()).collect();
    let n = text.strip_prefix("h/").and_then(|n| n.parse().ok());
    n.filter(|n| (2..=MAX_REFINEMENT).contains(n)).ok_or_else(|| {
        let help = format!("write `h/n` with a whole n from 2 to {MAX_REFINEMENT}, as in `h/4`");
        span.fault(Cause::Setting, "cannot read this lattice spacing").help(help)
    })
}
