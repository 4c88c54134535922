//! The symbols of one model: its amplitudes, noises, convolutions and shapes.

use std::sync::Arc;

use slowfold_model::{Amplitude, Finite, Model, Oscillation, Setting, Shape, Sources, Support};
use slowfold_noise::{Core, Factor, Noise, Place, Source};
use slowfold_problem::{Field, Galerkin, NoiseKind, Side, Wave};
use slowfold_series::{Exact, Monomial};

use crate::filters::Labelling;
use crate::formula::Formulas;
use crate::names::{Names, aliases, split, with_index};
use crate::options::{MAX_DIGITS, Options};
use crate::piece::Piece;
use crate::script::{Script, Sign};
use crate::survey::Survey;

/// The name of the position in a PDE.
pub const POSITION: &str = "x";

/// How other elements are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Shifts,
    Differences,
    /// As derivatives of the fields, in an equivalent PDE.
    Derivatives,
}

/// The element that an equation is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Interior,
    /// So many elements from an end.
    Edge(Side, usize),
}

impl Site {
    /// The index of the element so many along, where `last` is that of the right end.
    pub fn index(self, offset: i64, last: &str) -> String {
        match self {
            Self::Interior => index("j", offset),
            Self::Edge(Side::Left, distance) => (distance as i64 + offset).to_string(),
            Self::Edge(Side::Right, distance) => index(last, offset - distance as i64),
        }
    }
}

/// Higher derivatives are written with a power of ∂.
const LONGEST_SUBSCRIPT: u16 = 4;

/// The share of a line that one fraction may take.
const WIDEST_FRACTION: f32 = 0.6;

#[derive(Clone)]
pub struct Notation<'a> {
    pub model: &'a Model,
    pub survey: &'a Survey,
    pub script: Script,
    pub names: Arc<Names>,
    pub form: Form,
    pub site: Site,
    pub digits: Option<usize>,
    pub labelling: Labelling,
    /// The complex form, if that is what is printed.
    pub oscillation: Option<&'a Oscillation>,
    /// Whether this is a system with no elements that is more than polynomials about the origin.
    /// Then slow variables stand in numerators, and the header says what they are.
    pub is_general: bool,
    /// The width of a line.
    pub width: f32,
    /// What stands between the subscripts of a new noise.
    pub separator: &'static str,
}

/// `j`, `j+1` or `2j-1`.
pub fn index(base: &str, offset: i64) -> String {
    if offset == 0 { base.to_owned() } else { format!("{base}{offset:+}") }
}

/// The offset of a shift, or the order of a difference or a derivative.
pub fn count(place: Place) -> i64 {
    match place {
        Place::Shift(offset) => offset.0.into(),
        Place::Difference(order) | Place::Derivative(order) => order.into(),
    }
}

impl<'a> Notation<'a> {
    pub fn new(
        model: &'a Model,
        survey: &'a Survey,
        script: Script,
        form: Form,
        options: &Options,
    ) -> Self {
        let (setting, finite) = (&model.setting, model.setting.layout.finite());
        let form = if finite.is_some() { Form::Shifts } else { form };
        let labelling = Labelling::of(setting, &survey.labels);
        let labels = || model.emergent.iter().map(|noise| noise.label.split('_'));
        let mut reserved: Vec<&str> = labels().filter_map(|mut parts| parts.next()).collect();
        reserved.dedup();
        reserved.push("pi");
        reserved.extend((!setting.noises.is_empty()).then_some("H"));
        reserved.extend(labelling.has_filters().then_some("G"));
        reserved.extend(finite.filter(|own| !own.pairs.is_empty()).map(|_| "i"));
        if finite.is_none() {
            let amplitudes = model.evolution.iter().filter(|_| form != Form::Derivatives);
            reserved
                .extend(amplitudes.filter_map(|own| Some(split(&own.variable)?.0)).chain(["U"]));
        }
        if form == Form::Differences {
            reserved.extend(["mu", "delta"]);
        }
        if finite.is_none() && model.manifold.as_ref().is_some_and(|own| own.field.is_some()) {
            reserved.extend(["xi", "theta"]);
        }
        let is_general = finite.is_some_and(|finite| survey.is_general(setting, finite));
        let aliases = if is_general { aliases(script, setting, &survey.names) } else { Vec::new() };
        let mut names = Names::new(script, &survey.names, &reserved, aliases, &setting.order);
        for coordinate in finite.iter().flat_map(|own| &own.coordinates) {
            names.add_slow(&coordinate.name, names.get(&coordinate.name));
        }
        let short = labels().flat_map(|parts| parts.skip(1)).all(|part| part.len() == 1);
        Self {
            model,
            survey,
            script,
            names: Arc::new(names),
            form,
            site: Site::Interior,
            digits: options.digits.map(|digits| digits.clamp(1, MAX_DIGITS)),
            labelling,
            oscillation: None,
            is_general,
            width: script.width_of(options.columns()),
            separator: if short { "" } else { "," },
        }
    }

    /// The notation of one element near an end.
    pub fn at(&self, site: Site) -> Self {
        Self { site, form: Form::Shifts, ..self.clone() }
    }

    pub fn setting(&self) -> &'a Setting {
        &self.model.setting
    }

    pub fn finite(&self) -> Option<&'a Finite> {
        self.setting().layout.finite()
    }

    pub fn galerkin(&self) -> Option<&'a Galerkin> {
        self.finite()?.galerkin.as_ref()
    }

    pub fn is_global(&self) -> bool {
        self.finite().is_some_and(|finite| finite.is_global)
    }

    pub fn is_alternating(&self) -> bool {
        self.setting().noise == NoiseKind::Alternating
    }

    /// The error term, unless the model has been cut down to one order.
    pub fn error_term(&self) -> Option<Piece> {
        let setting = self.setting();
        setting.only.is_none().then(|| self.names.error_term(&setting.order))
    }

    pub fn formulas(&self) -> Formulas<'_> {
        let (assumptions, widest) = (&self.setting().assumptions, WIDEST_FRACTION * self.width);
        Formulas { script: self.script, names: &self.names, assumptions, widest }
    }

    /// The powers of a monomial, in the order in which they are written.
    pub fn ordered<'m>(&self, monomial: &'m Monomial) -> Vec<(&'m str, i32)> {
        let mut powers: Vec<_> = monomial.iter().collect();
        powers.sort_by_key(|&(name, _)| self.names.rank(name));
        powers
    }

    pub fn monomial(&self, monomial: &Monomial) -> Piece {
        let power = |(name, exponent)| self.script.power(self.names.get(name), exponent);
        match monomial.is_one() {
            true => self.script.plain("1"),
            false => self.names.product(self.ordered(monomial).into_iter().map(power).collect()),
        }
    }

    /// `μδ`, `δ²`, `μδ³`, … with a subscript to say which of two elements it acts on.
    pub fn difference(&self, order: i64, which: Option<usize>) -> Piece {
        let script = self.script;
        let mean = if order % 2 == 1 { script.letter("mu") } else { Piece::default() };
        let delta = mean.then(&script.letter("delta"));
        script
            .power(which.map_or(delta.clone(), |n| script.subscript(delta, &n.to_string())), order)
    }

    fn differenced(&self, place: Place, operand: Piece) -> Piece {
        match count(place) {
            0 => operand,
            order => self.script.applied(self.difference(order, None), &operand),
        }
    }

    /// Whether a place is written as an index.
    pub fn is_index(&self, place: Place) -> bool {
        matches!(place, Place::Shift(_)) && (place != Place::HERE || self.form == Form::Shifts)
    }

    /// Letters for two modes, and for the last grid point.
    pub fn indices(&self) -> [&'static str; 3] {
        let last = self.names.spare(&["n", "p", "r", "s"]).next().unwrap_or_default();
        let letters = self.names.spare(&["k", "m", "n", "p", "r", "s"]);
        let mut modes = letters.filter(|&letter| letter != last || self.model.edges.is_none());
        [modes.next(), modes.next(), Some(last)].map(Option::unwrap_or_default)
    }

    /// The index of the element so many along.
    pub fn element(&self, offset: i64) -> String {
        let last = if self.site == Site::Interior { "" } else { self.indices()[2] };
        self.site.index(offset, last)
    }

    /// A power, of something that needs brackets unless it is `simple`.
    fn repeated(&self, base: Piece, simple: bool, count: usize) -> Piece {
        let base = if simple || count == 1 { base } else { self.script.parenthesised(&base) };
        self.script.power(base, count)
    }

    pub fn grid_value(&self, field: Field, offset: i64) -> Piece {
        let name = &self.model.evolution[field.index()].variable;
        with_index(self.script, name, &self.element(offset))
    }

    /// One piece for each distinct factor.
    pub fn amplitudes(&self, amplitudes: &[Amplitude]) -> Vec<Piece> {
        let script = self.script;
        let power = |run: &[Amplitude]| {
            let (field, place) = (run[0].field(), run[0].place());
            let typed = &self.setting().variables[field.index()];
            let is_letter = !typed.ends_with(|c: char| c.is_ascii_digit());
            let (base, simple) = match place {
                Place::Derivative(0) => (self.names.get(typed), true),
                Place::Derivative(n @ ..=LONGEST_SUBSCRIPT) => {
                    (self.names.indexed(typed, &POSITION.repeat(n.into())), typed.len() == 1)
                }
                Place::Derivative(n) => {
                    let partial = script.subscript(script.sign(Sign::Partial), POSITION);
                    (script.applied(script.power(partial, n), &self.names.get(typed)), false)
                }
                Place::Shift(offset) => (self.grid_value(field, offset.0.into()), is_letter),
                Place::Difference(n) => {
                    (self.differenced(place, self.grid_value(field, 0)), is_letter && n == 0)
                }
            };
            self.repeated(base, simple, run.len())
        };
        amplitudes.chunk_by(|a, b| a == b).map(power).collect()
    }

    /// An element's noise in the mode that `mode` names.
    pub fn mode_noise(&self, name: &str, mode: &str, at: Place) -> Piece {
        match self.is_index(at) {
            true => self.names.indexed(name, &format!("{},{mode}", self.element(count(at)))),
            false => self.differenced(at, self.names.indexed(name, mode)),
        }
    }

    fn source(&self, Source { name, mode, at }: Source) -> Piece {
        let name = &self.setting().noises[usize::from(name)];
        let fine =
            |element: i64| self.names.indexed(name, &index("2j", 2 * element + i64::from(mode)));
        match self.setting().sources {
            _ if self.finite().is_some() => self.names.get(name),
            Sources::Modes => self.mode_noise(name, &mode.to_string(), at),
            Sources::Fine if self.is_index(at) => fine(count(at)),
            Sources::Fine => self.differenced(at, fine(0)),
        }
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
        match factor.chain() {
            [] => core,
            chain => script.applied(self.labelling.chain(script, chain), &core),
        }
    }

    /// One piece for each distinct factor.
    pub fn noise(&self, noise: &Noise) -> Vec<Piece> {
        let factors: Vec<Factor> = noise.factors().collect();
        let runs = factors.chunk_by(|a, b| a == b);
        runs.map(|run| self.repeated(self.factor(run[0]), false, run.len())).collect()
    }

    /// A new noise, of the elements at these offsets unless the list is empty.
    pub fn emergent(&self, noise: usize, at: &[Place]) -> Piece {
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
        let element = |&place: &Place| script.argument(&self.element(count(place)));
        symbol.then(&script.parenthesised(&script.join(at.iter().map(element), Sign::Comma)))
    }

    /// The differences that act on a new noise, if any do.
    pub fn operators(&self, at: &[Place]) -> Option<Piece> {
        let acting = at.iter().map(|&place| count(place)).zip(1..).filter(|own| own.0 != 0);
        let pieces = acting.map(|(order, n)| self.difference(order, (at.len() > 1).then_some(n)));
        pieces.reduce(|all, next| self.script.applied(all, &next))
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

    /// `cos kθ` or `sin kθ`, unless it is one. On an interval the angle is written out.
    pub fn wave(&self, wave: Wave) -> Option<Piece> {
        let script = self.script;
        let (name, k) = match wave {
            Wave::Cos(0) => return None,
            Wave::Cos(k) => ("cos", k),
            Wave::Sin(k) => ("sin", k),
        };
        let written_out = self.galerkin().map(|galerkin| angle(galerkin, k));
        let (angle, bracketed) = match written_out {
            Some(angle) if angle != Exact::name(POSITION) * Exact::from(i64::from(k)) => {
                (self.formulas().factored(&angle), true)
            }
            _ => {
                let letter = script.letter(if written_out.is_some() { POSITION } else { "theta" });
                let multiple = (k > 1).then(|| script.plain(&k.to_string()));
                let angle = self.names.product(multiple.into_iter().chain([letter]).collect());
                (angle, script == Script::Ascii)
            }
        };
        let angle = if bracketed { script.parenthesised(&angle) } else { angle };
        Some(script.function(name, bracketed).then(&angle))
    }

    pub fn shape(&self, shape: Shape) -> Vec<Piece> {
        let script = self.script;
        let power = (shape.power > 0).then(|| script.power(script.letter("xi"), shape.power));
        [self.indicator(shape.support), power, self.wave(shape.wave)]
            .into_iter()
            .flatten()
            .collect()
    }
}

/// The angle of one harmonic on an interval, as a function of the position.
pub fn angle(galerkin: &Galerkin, harmonic: u32) -> Exact {
    let distance = Exact::name(POSITION) - &galerkin.interval.from;
    &galerkin.wavenumber * distance * Exact::from(i64::from(harmonic))
}
