//! Spells the terms of one model in one dialect.

use std::collections::{BTreeMap, HashSet};

use slowfold_model::{Amplitude, Coefficient, Forcing, Shape, Sources, Support, TermView};
use slowfold_noise::{Core, Label, Noise, Place, Source};
use slowfold_problem::Wave;
use slowfold_series::{Budget, Exact, Monomial, Rational};

use super::dialect::Dialect;
use crate::error::Written;
use crate::escape;
use crate::fields::Parts;
use crate::filters::Operator;
use crate::notation::{Form, Notation, POSITION, Site, angle, count, index};
use crate::text::{COMMENT_COLUMNS, wrapped};

/// A model or its equivalent PDE, and the comments that go with it.
pub struct Listing<'a> {
    /// In ASCII.
    pub notation: &'a Notation<'a>,
    /// Plain ASCII.
    pub comments: String,
    pub budget: &'a Budget,
}

pub struct Writer<'a> {
    dialect: &'a Dialect,
    pub notation: &'a Notation<'a>,
    budget: &'a Budget,
    /// What each of the user's names is called.
    pub identifiers: BTreeMap<&'a str, String>,
    /// What each field's amplitudes are called.
    pub amplitudes: Vec<String>,
    /// What each new noise is called.
    pub emergent: Vec<String>,
    /// The index of the last grid point, if there are ends.
    pub last: Option<String>,
    pub taken: HashSet<String>,
}

impl<'a> Writer<'a> {
    /// The file keeps the names `own` for itself.
    pub fn new(dialect: &'a Dialect, listing: &Listing<'a>, own: &[&str]) -> Self {
        let Listing { notation, budget, .. } = *listing;
        let mut writer = Self {
            dialect,
            notation,
            budget,
            identifiers: BTreeMap::new(),
            amplitudes: Vec::new(),
            emergent: Vec::new(),
            last: None,
            taken: own.iter().map(|&name| name.to_owned()).collect(),
        };
        let (model, has_elements) = (notation.model, notation.finite().is_none());
        writer.taken.extend(["j", "xi"].into_iter().filter(|_| has_elements).map(str::to_owned));
        writer.taken.extend(
            (writer.is_pde() || notation.galerkin().is_some()).then(|| POSITION.to_owned()),
        );
        writer.taken.extend(notation.labelling.has_filters().then(|| dialect.filter.to_owned()));
        if has_elements && !writer.is_pde() {
            writer.amplitudes =
                model.evolution.iter().map(|own| writer.claim(&own.variable)).collect();
        }
        // Names that need no change come first, so that no changed name displaces one.
        let mut names: Vec<&str> = notation.survey.names.iter().map(String::as_str).collect();
        names.sort_by_key(|&name| {
            (dialect.fold)(name.to_owned()) != name || !(dialect.is_free)(name)
        });
        for name in names {
            let identifier = writer.claim(name);
            writer.identifiers.insert(name, identifier);
        }
        writer.emergent = model.emergent.iter().map(|own| writer.claim(&own.label)).collect();
        writer.last = model.edges.as_ref().map(|_| writer.claim(notation.indices()[2]));
        writer
    }

    /// An unused identifier, as like `name` as can be.
    pub fn claim(&mut self, name: &str) -> String {
        let plain =
            escape::ascii(name).replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "");
        let mut identifier = (self.dialect.fold)(plain);
        while !(self.dialect.is_free)(&identifier) || !self.taken.insert(identifier.clone()) {
            identifier.push('_');
        }
        identifier
    }

    pub fn is_pde(&self) -> bool {
        self.notation.form == Form::Derivatives
    }

    pub fn name(&self, name: &str) -> String {
        self.identifiers.get(name).map_or(name, String::as_str).to_owned()
    }

    pub fn value(&self, value: &Exact) -> String {
        self.dialect.times(value, Vec::new(), &|name| self.name(name))
    }

    fn powers(&self, monomial: &Monomial) -> Vec<String> {
        monomial
            .iter()
            .map(|(name, exponent)| self.dialect.raised(&self.name(name), exponent))
            .collect()
    }

    /// The rate of a plain convolution.
    fn rate(&self, label: Label) -> String {
        let setting = self.notation.setting();
        let (unit, rate) =
            (&setting.rate_unit, setting.rates.filter(label).1.polynomial.coefficient(0));
        self.dialect.times(
            &rate.scaled(&unit.rational, unit.pi),
            self.powers(&unit.symbols),
            &|name| self.name(name),
        )
    }

    /// Each label of an element that has a rate, with that rate.
    pub fn rates(&self) -> Vec<(Label, String)> {
        let setting = self.notation.setting();
        let wanted = setting.layout.has_elements() && !setting.noises.is_empty();
        let decaying = setting
            .rates
            .filters()
            .filter(|(_, own)| wanted && !own.polynomial.coefficient(0).is_zero());
        decaying.map(|(label, _)| (label, self.rate(label))).collect()
    }

    /// Each filter of higher degree, with the coefficients of its polynomial in the user's time.
    pub fn filters(&self) -> Vec<(usize, Vec<String>)> {
        let setting = self.notation.setting();
        let each = self.notation.labelling.operators.iter().filter_map(|(&label, operator)| {
            let &Operator::Filter { number, derivative: 0 } = operator else { return None };
            let coefficients =
                setting.rates.filter(label).1.polynomial.coefficients().iter().zip(-1..);
            let unit = setting.rate_unit.to_exact();
            Some((
                number,
                coefficients.map(|(own, power)| self.value(&(own * unit.pow(-power)))).collect(),
            ))
        });
        each.collect()
    }

    fn element(&self, site: Site, place: Place) -> String {
        site.index(count(place), self.last.as_deref().unwrap_or_default())
    }

    fn source(&self, site: Site, Source { name, mode, at }: Source) -> String {
        let setting = self.notation.setting();
        let name = self.name(&setting.noises[usize::from(name)]);
        match setting.sources {
            _ if !setting.layout.has_elements() => name,
            Sources::Modes => {
                self.dialect.indexed(&name, &format!("{}, {mode}", self.element(site, at)))
            }
            Sources::Fine => {
                self.dialect.indexed(&name, &index("2*j", 2 * count(at) + i64::from(mode)))
            }
        }
    }

    fn noise(&self, site: Site, noise: &Noise) -> Vec<String> {
        let (dialect, operators) = (self.dialect, &self.notation.labelling.operators);
        let is_plain = |label: &Label| matches!(operators[label], Operator::Plain(_));
        let label = |&own: &Label| {
            if self.notation.finite().is_some() { self.rate(own) } else { own.to_string() }
        };
        let factors = noise.factors().map(|factor| {
            let core = match factor.core() {
                Core::White(source) => self.source(site, source),
                Core::Product(inner) => self.noise(site, &inner).join("*"),
            };
            // One call holds a whole chain, since Python limits the nesting of brackets.
            let chains = factor.chain().chunk_by(|a, b| is_plain(a) && is_plain(b));
            chains.rev().fold(core, |inner, chain| match operators[&chain[0]] {
                Operator::Filter { number, derivative } => {
                    format!("{}({number}, {derivative}, {inner})", dialect.filter)
                }
                Operator::Plain(_) => {
                    let labels: Vec<String> = chain.iter().map(label).collect();
                    format!("{}({}, {inner})", dialect.convolution, labels.join(", "))
                }
            })
        });
        factors.collect()
    }

    fn amplitude(&self, site: Site, amplitude: Amplitude) -> String {
        let field = amplitude.field().index();
        let typed = || self.name(&self.notation.setting().variables[field]);
        match amplitude.place() {
            Place::Derivative(0) => typed(),
            Place::Derivative(order) => format!("df({}, x, {order})", typed()),
            place => self.dialect.indexed(&self.amplitudes[field], &self.element(site, place)),
        }
    }

    fn term(&self, site: Site, term: TermView, shape: &[String]) -> String {
        let dialect = self.dialect;
        let mut factors = self.powers(term.powers);
        factors.extend(term.root.iter().map(|(name, _)| format!("sqrt({})", self.name(name))));
        let runs = term.amplitudes.chunk_by(|a, b| a == b);
        factors.extend(
            runs.map(|run| dialect.raised(&self.amplitude(site, run[0]), run.len() as i64)),
        );
        factors.extend_from_slice(shape);
        match term.forcing {
            Forcing::Noise(noise) => factors.extend(self.noise(site, noise)),
            Forcing::Emergent { index, at } if at.is_empty() => {
                factors.push(self.emergent[*index].clone())
            }
            Forcing::Emergent { index, at } => {
                let elements: Vec<String> = at.iter().map(|&at| self.element(site, at)).collect();
                factors.push(dialect.indexed(&self.emergent[*index], &elements.join(", ")));
            }
        }
        match term.coefficient() {
            Coefficient::Exact(exact) => dialect.times(&exact, factors, &|name| self.name(name)),
            Coefficient::Approximate(value) => {
                factors.insert(0, (dialect.float)(value.abs()));
                dialect.product(&Rational::from(value.signum() as i8), 0, factors)
            }
        }
    }

    /// The factors of a function of `xi`, or on an interval of `x`.
    fn shape(&self, Shape { support, power, wave, .. }: Shape) -> Vec<String> {
        let angle = |k: u32| match self.notation.galerkin() {
            Some(galerkin) => self.value(&angle(galerkin, k)),
            None => self.dialect.product(&k.into(), 1, vec!["xi".to_owned()]),
        };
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
        let power = (power > 0).then(|| self.dialect.raised("xi", power));
        [part.map(str::to_owned), power, wave].into_iter().flatten().collect()
    }

    /// Hands over each term of a sum.
    pub fn terms(
        &self,
        site: Site,
        parts: &Parts,
        emit: &mut dyn FnMut(&str) -> Written,
    ) -> Written {
        for &(shape, terms) in parts {
            let shape = self.shape(shape);
            for view in terms.views() {
                self.budget.check()?;
                emit(&self.term(site, view, &shape))?;
            }
        }
        Ok(())
    }

    /// Sentences that tie this file's spelling to that of the legend.
    pub fn guide(&self) -> String {
        let dialect = self.dialect;
        let call = format!("{}(k, m, X) is H_k H_m X.", dialect.convolution);
        let mut sentences = vec![match self.amplitudes.first() {
            _ if self.is_pde() => "df(u, x, n) is the nth derivative of u in x.".to_owned(),
            None => {
                format!("Below, {call} Here k and m are the rates themselves, symbols included.")
            }
            Some(first) => format!(
                "Below, subscripts are indices, as in {}, and {call}",
                dialect.indexed(first, "j+1")
            ),
        }];
        if self.notation.labelling.has_filters() {
            sentences.push(format!("{}(k, n, X) is G_k X with n primes.", dialect.filter));
        }
        let changed = self.identifiers.iter().filter(|(name, identifier)| *name != identifier);
        let changed: Vec<String> =
            changed.map(|(name, new)| format!("{} is {new}", escape::ascii(name))).collect();
        sentences
            .extend((!changed.is_empty()).then(|| format!("Renamed: {}.", changed.join(", "))));
        wrapped("", &sentences.join(" "), 0, COMMENT_COLUMNS)
    }
}
