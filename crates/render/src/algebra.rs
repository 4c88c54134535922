//! Exact expressions for other algebra systems. SymPy and Reduce differ only in spelling.

pub mod reduce;
pub mod sympy;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use slowfold_model::{Coefficient, Forcing, Model, Profile, Sources, Term};
use slowfold_noise::{Core, Label, Noise, Source};
use slowfold_series::{Exact, Monomial, Rational};
use slowfold_subgrid::{Layout, Shape, Support, Wave};

use crate::escape;
use crate::notation::index;

/// How one system spells things.
pub struct Dialect {
    /// The sign for a power.
    power: &'static str,
    /// The brackets around an index.
    brackets: [char; 2],
    /// The name of the amplitudes, and that of the convolution.
    amplitude: &'static str,
    convolution: &'static str,
    /// A positive rational, in a form that no division around it can truncate.
    rational: fn(&Rational) -> String,
    /// A positive double.
    float: fn(f64) -> String,
    /// The form in which the system compares names.
    fold: fn(String) -> String,
    /// Whether a folded name is free of any meaning in the system or in the file.
    is_free: fn(&str) -> bool,
}

/// A header, the equations of a model or of its equivalent PDE, and a legend.
pub struct Listing<'a> {
    pub model: &'a Model,
    /// The names that the terms may hold.
    pub names: BTreeSet<&'a str>,
    /// The terms of the equivalent PDE, to be listed in place of the model's.
    pub pde: Option<&'a [Term]>,
    /// Plain ASCII.
    pub comments: String,
}

/// Writes the expressions of one model in one dialect.
struct Writer<'a> {
    dialect: &'a Dialect,
    listing: &'a Listing<'a>,
    /// What each of the user's names is called.
    identifiers: BTreeMap<&'a str, String>,
    /// What each new noise is called.
    emergent: Vec<String>,
    taken: HashSet<String>,
}

impl<'a> Writer<'a> {
    fn new(dialect: &'a Dialect, listing: &'a Listing<'a>) -> Self {
        let mut writer = Self {
            dialect,
            listing,
            identifiers: BTreeMap::new(),
            emergent: Vec::new(),
            taken: HashSet::new(),
        };
        if !writer.is_finite() {
            let own = ["j", "xi", "x"].map(str::to_owned);
            writer.taken.extend(own.into_iter().take(if listing.pde.is_some() { 3 } else { 2 }));
            writer.taken.extend(listing.pde.is_none().then(|| dialect.amplitude.to_owned()));
        }
        // Names that need no change come first, so that no changed name displaces one.
        let mut names: Vec<&str> = listing.names.iter().copied().collect();
        names.sort_by_key(|&name| {
            (dialect.fold)(name.to_owned()) != name || !(dialect.is_free)(name)
        });
        for name in names {
            let identifier = writer.claim(name);
            writer.identifiers.insert(name, identifier);
        }
        writer.emergent = listing.model.emergent.iter().map(|e| writer.claim(&e.label)).collect();
        writer
    }

    /// An unused identifier, as like `name` as can be.
    fn claim(&mut self, name: &str) -> String {
        let plain =
            escape::ascii(name).replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "");
        let mut identifier = (self.dialect.fold)(plain);
        while !(self.dialect.is_free)(&identifier) || !self.taken.insert(identifier.clone()) {
            identifier.push('_');
        }
        identifier
    }

    fn is_finite(&self) -> bool {
        matches!(self.listing.model.setting.layout, Layout::Finite { .. })
    }

    fn name(&self, name: &str) -> &str {
        &self.identifiers[name]
    }

    /// A sentence that lists the names which had to change, if any did.
    fn renamings(&self) -> Option<String> {
        let changed = self.identifiers.iter().filter(|(name, identifier)| *name != identifier);
        let changed = changed.map(|(name, new)| format!("{} is {new}", escape::ascii(name)));
        let changed: Vec<String> = changed.collect();
        (!changed.is_empty()).then(|| format!("Renamed: {}.", changed.join(", ")))
    }

    fn raised(&self, base: &str, exponent: impl Into<i64>) -> String {
        match exponent.into() {
            1 => base.to_owned(),
            exponent @ 0.. => format!("{base}{}{exponent}", self.dialect.power),
            exponent => format!("{base}{}({exponent})", self.dialect.power),
        }
    }

    fn indexed(&self, base: &str, indices: &str) -> String {
        let [open, close] = self.dialect.brackets;
        format!("{base}{open}{indices}{close}")
    }

    /// `rational · π^pi · factors`, with a minus sign in front if it is negative.
    fn product(&self, rational: &Rational, pi: i32, factors: Vec<String>) -> String {
        let (sign, size) =
            if *rational < Rational::ZERO { ("-", -rational) } else { ("", rational.clone()) };
        let pi = (pi != 0).then(|| self.raised("pi", pi));
        let alone = pi.is_none() && factors.is_empty();
        let number = (alone || !size.is_one()).then(|| (self.dialect.rational)(&size));
        format!(
            "{sign}{}",
            number.into_iter().chain(pi).chain(factors).collect::<Vec<_>>().join("*")
        )
    }

    fn exact_times(&self, exact: &Exact, mut factors: Vec<String>) -> String {
        if let [(pi, rational)] = exact.parts() {
            return self.product(rational, *pi, factors);
        }
        let parts = exact.parts().iter().map(|(pi, part)| self.product(part, *pi, Vec::new()));
        let sum = parts.collect::<Vec<_>>().join(" + ").replace("+ -", "- ");
        factors.insert(0, format!("({sum})"));
        factors.join("*")
    }

    fn powers(&self, monomial: &Monomial) -> Vec<String> {
        monomial.iter().map(|(name, exponent)| self.raised(self.name(name), exponent)).collect()
    }

    fn rate(&self, label: Label) -> String {
        let setting = &self.listing.model.setting;
        let unit = &setting.rate_unit;
        self.product(
            &(setting.rates.get(label) * &unit.rational),
            unit.pi,
            self.powers(&unit.symbols),
        )
    }

    fn source(&self, Source { name, mode, at }: Source) -> String {
        let setting = &self.listing.model.setting;
        let name = self.name(&setting.noises[usize::from(name)]);
        match setting.sources {
            _ if self.is_finite() => name.to_owned(),
            Sources::Modes => self.indexed(name, &format!("{}, {mode}", index("j", at.into()))),
            Sources::Fine => self.indexed(name, &index("2*j", 2 * i32::from(at) + i32::from(mode))),
        }
    }

    fn noise(&self, noise: &Noise) -> Vec<String> {
        let factors = noise.factors().map(|factor| {
            let core = match factor.core() {
                Core::White(source) => self.source(source),
                Core::Product(inner) => self.noise(&inner).join("*"),
            };
            let label = |&k: &Label| if self.is_finite() { self.rate(k) } else { k.to_string() };
            // One call holds a whole chain, since Python limits the nesting of brackets.
            match factor.chain().iter().map(label).collect::<Vec<_>>().join(", ") {
                chain if chain.is_empty() => core,
                chain => format!("{}({chain}, {core})", self.dialect.convolution),
            }
        });
        factors.collect()
    }

    fn amplitude(&self, offset: i16) -> String {
        let field = || self.name(&self.listing.model.setting.variables[0]);
        match (self.listing.pde, offset) {
            (None, _) => self.indexed(self.dialect.amplitude, &index("j", offset.into())),
            (Some(_), 0) => field().to_owned(),
            (Some(_), order) => format!("df({}, x, {order})", field()),
        }
    }

    fn term(&self, term: &Term, shape: &[String]) -> String {
        let mut factors = self.powers(&term.powers);
        factors.extend(term.root.iter().map(|(name, _)| format!("sqrt({})", self.name(name))));
        let runs = term.amplitudes.chunk_by(|a, b| a == b);
        factors.extend(runs.map(|run| self.raised(&self.amplitude(run[0]), run.len() as i64)));
        factors.extend_from_slice(shape);
        match &term.forcing {
            Forcing::Noise(noise) => factors.extend(self.noise(noise)),
            Forcing::Emergent { index, at } if at.is_empty() => {
                factors.push(self.emergent[*index].clone())
            }
            Forcing::Emergent { index: noise, at } => {
                let elements: Vec<String> = at.iter().map(|&at| index("j", at.into())).collect();
                factors.push(self.indexed(&self.emergent[*noise], &elements.join(", ")));
            }
        }
        match &term.coefficient {
            Coefficient::Exact(exact) => self.exact_times(exact, factors),
            Coefficient::Surd { factor, radicand } => {
                factors.insert(
                    0,
                    format!("sqrt({})", (self.dialect.rational)(&radicand.clone().into())),
                );
                self.exact_times(factor, factors)
            }
            Coefficient::Approximate(value) => {
                factors.insert(0, (self.dialect.float)(value.abs()));
                self.product(&Rational::from(value.signum() as i8), 0, factors)
            }
        }
    }

    fn terms(&self, terms: &[Term]) -> Vec<String> {
        terms.iter().map(|term| self.term(term, &[])).collect()
    }

    /// The terms of a continuum's field, as functions of `xi`.
    fn field(&self, field: &[Profile]) -> Vec<String> {
        let profile = |Profile { shape, terms }: &Profile| {
            let Shape { support, power, wave } = *shape;
            let angle = |k: u32| self.product(&k.into(), 1, vec!["xi".to_owned()]);
            let wave = match wave {
                Wave::Cos(0) => None,
                Wave::Cos(k) => Some(format!("cos({})", angle(k))),
                Wave::Sin(k) => Some(format!("sin({})", angle(k))),
            };
            let part = match support {
                Support::Left => Some("(1 - sign(2*xi + 1))/2"),
                Support::Inner => Some("(sign(2*xi + 1) - sign(2*xi - 1))/2"),
                Support::Right => Some("(1 + sign(2*xi - 1))/2"),
                Support::Whole | Support::Point(_) => None,
            };
            let power = (power > 0).then(|| self.raised("xi", power));
            let shape: Vec<String> =
                [part.map(str::to_owned), power, wave].into_iter().flatten().collect();
            terms.iter().map(|term| self.term(term, &shape)).collect::<Vec<_>>()
        };
        field.iter().flat_map(profile).collect()
    }

    /// Each lattice point's distance from the grid point, in fine spacings, and its terms.
    fn points(&self, field: &[Profile], refinement: u16) -> Vec<(i32, Vec<String>)> {
        let point = |profile: &Profile| match profile.shape.support {
            Support::Point(at) => {
                Some((i32::from(at) - i32::from(refinement), self.terms(&profile.terms)))
            }
            _ => None,
        };
        field.iter().filter_map(point).collect()
    }

    /// The new noises that the model uses, each with whether it takes indices.
    fn new_noises(&self) -> BTreeMap<usize, bool> {
        let noise = |term: &Term| match &term.forcing {
            Forcing::Emergent { index, at } => Some((*index, !at.is_empty())),
            Forcing::Noise(_) => None,
        };
        self.listing.model.all_terms().filter_map(noise).collect()
    }

    /// The labels that have a rate. In a finite system a convolution holds its rate instead.
    fn labels(&self) -> Vec<Label> {
        let rates = self.listing.model.setting.rates.as_slice().iter().zip(0..=Label::MAX);
        let wanted = !self.is_finite() && !self.listing.model.setting.noises.is_empty();
        rates.filter(|(rate, _)| wanted && !rate.is_zero()).map(|(_, label)| label).collect()
    }

    /// Sentences that tie this file's spelling to that of the legend.
    fn guide(&self) -> String {
        let call = format!("{}(k, m, X) is H_k H_m X.", self.dialect.convolution);
        let spelling = match self.listing.pde {
            Some(_) => "df(u, x, n) is the nth derivative of u in x.".to_owned(),
            None if self.is_finite() => {
                format!("Below, {call} Here k and m are the rates themselves, symbols included.")
            }
            None => {
                format!("Below, subscripts are indices, as in {}, and {call}", self.amplitude(1))
            }
        };
        let sentences = [spelling].into_iter().chain(self.renamings()).collect::<Vec<_>>();
        crate::text::wrapped("", &sentences.join(" "), 0, crate::COMMENT_COLUMNS)
    }
}
