//! The symbols of one model: its amplitudes, noises, convolutions and shapes.

use slowfold_model::{Model, Setting, Sources};
use slowfold_noise::{Core, Factor, Label, Noise, Source};
use slowfold_series::{Monomial, Order};
use slowfold_subgrid::{Layout, NoiseKind, Shape, Support, Wave};

use crate::names::{Names, all_names, split};
use crate::script::{Piece, Script, Sign};
use crate::{MAX_DIGITS, Options};

/// What the offsets in a term stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Shifts,
    Differences,
    /// Orders of derivatives of the field, in an equivalent PDE.
    Derivatives,
}

/// A chain is written with powers once a convolution comes so many times in a row.
const LONG_RUN: usize = 3;
/// Higher derivatives are written with a power of ∂.
const LONGEST_SUBSCRIPT: i16 = 4;

pub struct Notation<'a> {
    pub model: &'a Model,
    pub script: Script,
    pub names: Names,
    pub form: Form,
    pub digits: Option<usize>,
    /// What stands between the subscripts of a new noise.
    separator: &'static str,
}

/// `j`, `j+1` or `2j-1`.
pub fn index(base: &str, offset: i32) -> String {
    if offset == 0 { base.to_owned() } else { format!("{base}{offset:+}") }
}

/// The error term.
pub fn error_term(script: Script, names: &Names, order: &Order) -> Piece {
    let power = |(name, above, below): (&str, u32, u32)| match below {
        1 => script.power(names.get(name), above),
        _ => script.superscript(names.get(name), &format!("{above}/{below}")),
    };
    let groups = order.groups().map(|group| script.join(group.into_iter().map(power), Sign::Plus));
    script.sign(Sign::Order).then(&script.parenthesised(&script.join(groups, Sign::Comma)))
}

impl<'a> Notation<'a> {
    pub fn new(model: &'a Model, script: Script, form: Form, options: &Options) -> Self {
        let finite = matches!(model.setting.layout, Layout::Finite { .. });
        let form = if finite { Form::Shifts } else { form };
        let labels = || model.emergent.iter().map(|noise| noise.label.split('_'));
        let mut reserved: Vec<&str> = labels().filter_map(|mut parts| parts.next()).collect();
        reserved.dedup();
        reserved.push("pi");
        if !model.setting.noises.is_empty() {
            reserved.push("H");
        }
        if !finite {
            reserved.push("U");
        }
        if form == Form::Differences {
            reserved.extend(["mu", "delta"]);
        }
        if !finite && model.manifold.as_ref().is_some_and(|manifold| manifold.field.is_some()) {
            reserved.extend(["xi", "theta"]);
        }
        let short = labels().flat_map(|parts| parts.skip(1)).all(|part| part.len() == 1);
        Self {
            model,
            script,
            names: Names::new(script, &all_names(model), &reserved),
            form,
            digits: options.digits.map(|digits| digits.clamp(1, MAX_DIGITS)),
            separator: if short { "" } else { "," },
        }
    }

    pub fn setting(&self) -> &'a Setting {
        &self.model.setting
    }

    pub fn is_finite(&self) -> bool {
        matches!(self.setting().layout, Layout::Finite { .. })
    }

    /// The powers of a monomial: small parameters as the order lists them, and `h` last.
    pub fn ordered<'m>(&self, monomial: &'m Monomial) -> Vec<(&'m str, i32)> {
        let small = self.setting().order.names();
        let place = |name| small.iter().position(|own| own == name).unwrap_or(small.len());
        let mut powers: Vec<_> = monomial.iter().collect();
        powers.sort_by_key(|&(name, _)| (place(name), name == "h"));
        powers
    }

    /// A product with no negative power.
    pub fn monomial(&self, monomial: &Monomial) -> Piece {
        let power = |(name, exponent)| self.script.power(self.names.get(name), exponent);
        match monomial.is_one() {
            true => self.script.plain("1"),
            false => self.names.product(self.ordered(monomial).into_iter().map(power).collect()),
        }
    }

    /// `μδ`, `δ²`, `μδ³`, … with a subscript to say which of two elements it acts on.
    pub fn difference(&self, order: i16, which: Option<usize>) -> Piece {
        let script = self.script;
        let mean = if order % 2 == 1 { script.letter("mu") } else { Piece::default() };
        let delta = mean.then(&script.letter("delta"));
        script
            .power(which.map_or(delta.clone(), |n| script.subscript(delta, &n.to_string())), order)
    }

    /// An operator and what it acts on.
    pub fn applied(&self, operator: Piece, operand: &Piece) -> Piece {
        match self.script {
            Script::Ascii => operator.then(&self.script.sign(Sign::Space)).then(operand),
            _ => operator.then(operand),
        }
    }

    fn differenced(&self, order: i16, operand: Piece) -> Piece {
        if order == 0 { operand } else { self.applied(self.difference(order, None), &operand) }
    }

    /// A power, of something that needs brackets unless it is `simple`.
    fn repeated(&self, base: Piece, simple: bool, count: usize) -> Piece {
        let base = if simple || count == 1 { base } else { self.script.parenthesised(&base) };
        self.script.power(base, count)
    }

    pub fn grid_value(&self, offset: i16) -> Piece {
        self.script.subscript(self.script.letter("U"), &index("j", offset.into()))
    }

    /// One piece for each distinct factor.
    pub fn amplitudes(&self, amplitudes: &[i16]) -> Vec<Piece> {
        let (script, field) = (self.script, &self.setting().variables[0]);
        let power = |run: &[i16]| {
            let (base, simple) = match (self.form, run[0]) {
                (Form::Shifts, offset) => (self.grid_value(offset), true),
                (Form::Differences, n) => (self.differenced(n, self.grid_value(0)), n == 0),
                (Form::Derivatives, 0) => (self.names.get(field), true),
                (Form::Derivatives, n @ ..=LONGEST_SUBSCRIPT) => {
                    let letters = "x".repeat(n as usize);
                    (self.names.indexed(field, &letters), field.len() == 1)
                }
                (Form::Derivatives, n) => {
                    let partial =
                        script.power(script.subscript(script.sign(Sign::Partial), "x"), n);
                    (self.applied(partial, &self.names.get(field)), false)
                }
            };
            self.repeated(base, simple, run.len())
        };
        amplitudes.chunk_by(|a, b| a == b).map(power).collect()
    }

    /// An element's noise in the mode that `mode` names.
    pub fn mode_noise(&self, name: &str, mode: &str, at: i16) -> Piece {
        match self.form {
            Form::Shifts => self.names.indexed(name, &format!("{},{mode}", index("j", at.into()))),
            _ => self.differenced(at, self.names.indexed(name, mode)),
        }
    }

    pub fn source(&self, Source { name, mode, at }: Source) -> Piece {
        let name = &self.setting().noises[usize::from(name)];
        let fine = |element: i16| {
            self.names.indexed(name, &index("2j", 2 * i32::from(element) + i32::from(mode)))
        };
        match (self.setting().sources, self.form) {
            _ if self.is_finite() => self.names.get(name),
            (Sources::Modes, _) => self.mode_noise(name, &mode.to_string(), at),
            (Sources::Fine, Form::Shifts) => fine(at),
            (Sources::Fine, _) => self.differenced(at, fine(0)),
        }
    }

    pub fn convolution(&self, subscript: &str) -> Piece {
        self.script.subscript(self.script.sign(Sign::Convolution), subscript)
    }

    /// A chain of convolutions, labelled by their modes or, in a finite system, by their rates.
    fn chain(&self, chain: &[Label]) -> Piece {
        let Setting { rates, rate_unit, .. } = self.setting();
        let label = |&label: &Label| match self.is_finite() {
            false => label.to_string(),
            true => match rates.get(label) * &rate_unit.rational {
                rate if rate.is_int() || self.script != Script::Unicode => rate.to_string(),
                rate => format!("({rate})"),
            },
        };
        let runs = || chain.chunk_by(|a, b| a == b);
        if runs().all(|run| run.len() < LONG_RUN) {
            return self.convolution(&chain.iter().map(label).collect::<Vec<_>>().join(","));
        }
        let powers =
            runs().map(|run| self.script.power(self.convolution(&label(&run[0])), run.len()));
        powers.reduce(|all, next| self.applied(all, &next)).unwrap_or_default()
    }

    fn factor(&self, factor: Factor) -> Piece {
        let script = self.script;
        let core = match factor.core() {
            Core::White(source) => self.source(source),
            Core::Product(inner) => {
                let inside = script.join(self.noise(&inner), Sign::Space);
                script.plain("[").then(&inside).then(&script.plain("]"))
            }
        };
        if factor.chain().is_empty() {
            core
        } else {
            self.applied(self.chain(factor.chain()), &core)
        }
    }

    /// One piece for each distinct factor.
    pub fn noise(&self, noise: &Noise) -> Vec<Piece> {
        let factors: Vec<Factor> = noise.factors().collect();
        let runs = factors.chunk_by(|a, b| a == b);
        runs.map(|run| self.repeated(self.factor(run[0]), false, run.len())).collect()
    }

    /// A new noise, of the elements at these offsets unless the list is empty.
    pub fn emergent(&self, noise: usize, at: &[i16]) -> Piece {
        let (script, label) = (self.script, &self.model.emergent[noise].label);
        let (head, rest) = label.split_once('_').unwrap_or((label, ""));
        let symbol = match (split(head), rest) {
            (Some((letter, "")), "") => script.letter(letter),
            (Some((letter, "")), _) => {
                script.subscript(script.letter(letter), &rest.replace('_', self.separator))
            }
            _ => script.word(label),
        };
        if at.is_empty() {
            return symbol;
        }
        let element = |&offset: &i16| match script {
            // Braces keep the spaces of a sum out of an index.
            Script::Latex if offset != 0 => {
                let sign = if offset < 0 { '-' } else { '+' };
                let text = format!("j{{{sign}}}{}", offset.unsigned_abs());
                Piece { text, ..script.plain(&index("j", offset.into())) }
            }
            Script::Unicode => script.plain(&index("j", offset.into()).replace('-', "−")),
            _ => script.plain(&index("j", offset.into())),
        };
        symbol.then(&script.parenthesised(&script.join(at.iter().map(element), Sign::Comma)))
    }

    /// The differences that act on a new noise, if any do.
    pub fn operators(&self, at: &[i16]) -> Option<Piece> {
        let acting = at.iter().zip(1..).filter(|(order, _)| **order != 0);
        let pieces = acting.map(|(&order, n)| self.difference(order, (at.len() > 1).then_some(n)));
        pieces.reduce(|all, next| self.applied(all, &next))
    }

    /// The function that is one on a part of an element, and zero elsewhere.
    pub fn indicator(&self, support: Support) -> Option<Piece> {
        let part = match support {
            Support::Left => "L",
            Support::Inner => "C",
            Support::Right => "R",
            Support::Whole | Support::Point(_) => return None,
        };
        Some(self.script.subscript(self.script.letter("I"), part))
    }

    pub fn shape(&self, shape: Shape) -> Vec<Piece> {
        let script = self.script;
        let wave = |name, k: u32| {
            let multiple = (k > 1).then(|| script.plain(&k.to_string()));
            let angle = multiple.into_iter().chain([script.letter("theta")]).collect();
            let angle = self.names.product(angle);
            match script {
                Script::Ascii => script.function(name, true).then(&script.parenthesised(&angle)),
                _ => script.function(name, false).then(&angle),
            }
        };
        let wave = match shape.wave {
            Wave::Cos(0) => None,
            Wave::Cos(k) => Some(wave("cos", k)),
            Wave::Sin(k) => Some(wave("sin", k)),
        };
        let power = (shape.power > 0).then(|| script.power(script.letter("xi"), shape.power));
        [self.indicator(shape.support), power, wave].into_iter().flatten().collect()
    }

    pub fn is_alternating(&self) -> bool {
        self.setting().noise == NoiseKind::Alternating
    }
}
