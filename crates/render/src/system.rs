//! What a model says of its system: the domain, the equilibrium, the amplitudes, and what was
//! assumed.

use std::cmp::Ordering;

use slowfold_model::{Assumption, Coordinate, Finite};
use slowfold_problem::{Condition, Galerkin, Mode, Side};
use slowfold_series::{Exact, Rational, Univariate};

use crate::header::Header;
use crate::legend::Legend;
use crate::notation::{Notation, POSITION};
use crate::piece::Piece;
use crate::script::{Sign, listed};
use crate::survey::ends;

/// A longer sum over waves is cut short.
const MOST_WAVES: usize = 6;

/// Whether an assumption is true of all real values, as `1 + x² > 0` is.
fn always_holds(assumption: &Assumption) -> bool {
    let (Assumption::Positive(value) | Assumption::NonZero(value)) = assumption else {
        return false;
    };
    let summands = value.summands();
    summands.iter().any(|own| own.names().is_empty())
        && summands.iter().all(|own| own.sign_where(&|_| false) == Some(Ordering::Greater))
}

impl Notation<'_> {
    /// The rows of a header that only some systems have.
    pub fn system_rows(&self) -> Header {
        let mut rows = Header::new();
        rows.extend(self.galerkin().map(|galerkin| ("domain", self.domain(galerkin))));
        rows.extend(self.end_conditions().map(|text| ("ends", text)));
        if let Some(galerkin) = self.galerkin() {
            let setting = self.setting();
            rows.push((
                "modes",
                self.waves(&galerkin.fields, &galerkin.variables, &setting.variables),
            ));
            if !setting.noises.is_empty() {
                let mut text = self.waves(&galerkin.sources, &galerkin.noises, &setting.noises);
                let ito = galerkin.interval.ito.iter().filter_map(|&own| galerkin.sources.get(own));
                let ito = listed(ito.map(|name| self.math(&self.names.get(name))));
                if !ito.is_empty() {
                    text += &format!(
                        "; the equation means {ito} in {} sense",
                        self.script.prose("Itô's")
                    );
                }
                rows.push(("forcing", text));
            }
        }
        if let Some(finite) = self.finite().filter(|_| self.is_general) {
            rows.push((if finite.is_global { "along" } else { "about" }, self.equilibrium(finite)));
            rows.push(("slow", self.slow_variables(finite)));
        }
        self.push_assumptions(&mut rows);
        if self.setting().rates.filters().any(|(_, filter)| filter.grows) {
            let text = "A fast mode grows, so this manifold does not attract: paths that start near it move away.";
            rows.push(("caution", text.to_owned()));
        }
        rows
    }

    fn value(&self, value: &Exact) -> Piece {
        self.formulas().piece(value)
    }

    pub fn depends_on_state(&self, value: &Exact) -> bool {
        value.names().into_iter().any(|name| self.names.is_slow(name))
    }

    fn oscillates(&self) -> bool {
        self.finite().is_some_and(|own| !own.pairs.is_empty() || !own.forcing.is_empty())
    }

    fn domain(&self, Galerkin { interval, .. }: &Galerkin) -> String {
        let parts =
            [self.value(&interval.from), self.script.letter(POSITION), self.value(&interval.to)];
        let range = self.math(&self.script.join(parts, Sign::AtMost));
        if interval.ends.is_some() { range } else { format!("{range}, periodic") }
    }

    fn end_conditions(&self) -> Option<String> {
        let (script, setting) = (self.script, self.setting());
        let (ends, fields) =
            (ends(setting)?, self.galerkin().map_or(&setting.variables, |own| &own.fields));
        let condition = |(field, condition): (&String, &Condition)| match condition {
            Condition::Value(value) => script.equation(self.names.get(field), self.value(value)),
            Condition::Slope { constant, factor } => {
                let terms =
                    [(constant.clone(), None), (factor.clone(), Some(self.names.get(field)))];
                script.equation(self.names.indexed(field, POSITION), self.weighted(terms))
            }
        };
        let [left, right] = [Side::Left, Side::Right]
            .map(|side| listed(fields.iter().zip(ends.at(side)).map(condition)));
        Some(match left == right {
            true => format!("{left} at both ends"),
            false => format!("{left} at the left; {right} at the right"),
        })
    }

    /// Each field or noise as typed, as a sum of its modes.
    fn waves(&self, typed: &[String], modes: &[Mode], names: &[String]) -> String {
        let script = self.script;
        let sum = |(index, whole): (usize, &String)| {
            let own = modes.iter().zip(names).filter(|(mode, _)| mode.of == index);
            let term = |(mode, name): (&Mode, &String)| {
                let factors =
                    std::iter::once(self.system_variable(name)).chain(self.wave(mode.wave));
                (mode.size.clone(), Some(script.join(factors, Sign::Space)))
            };
            let mut terms: Vec<_> = own.map(term).collect();
            if terms.len() > MOST_WAVES {
                terms.splice(
                    MOST_WAVES / 2..terms.len() - 1,
                    [(Exact::ONE, Some(script.sign(Sign::Dots)))],
                );
            }
            script.equation(self.names.get(whole), self.weighted(terms))
        };
        typed.iter().enumerate().map(sum).collect::<Vec<_>>().join("; ")
    }

    /// Whether a variable of the system needs a mark to tell it from the amplitude of its name.
    fn is_starred(&self, name: &str) -> bool {
        let has_moved = |finite: &Finite| {
            let mut base = self.setting().variables.iter().zip(&finite.base);
            !finite.is_global && base.any(|(own, value)| own == name && !value.is_zero())
        };
        self.names.is_slow(name)
            && (self.model.manifold.is_some()
                || self.oscillates()
                || self.finite().is_some_and(has_moved))
    }

    /// A variable of a finite system, as opposed to the amplitude that may share its name.
    pub fn system_variable(&self, name: &str) -> Piece {
        let own = self.names.get(name);
        if self.is_starred(name) { self.script.superscript(own, "*") } else { own }
    }

    fn equilibrium(&self, finite: &Finite) -> String {
        let all = self.setting().variables.iter().zip(&finite.base);
        let (mut stated, mut zeros) = (Vec::new(), 0);
        for (name, value) in all.filter(|(name, _)| !finite.is_global || !self.names.is_slow(name))
        {
            match value.is_zero() && finite.base.len() > MOST_WAVES {
                true => zeros += 1,
                false => {
                    stated.push(self.script.equation(self.system_variable(name), self.value(value)))
                }
            }
        }
        let rest = if zeros > 0 { ", with the other variables zero" } else { "" };
        match (finite.is_global, finite.base.iter().all(Exact::is_zero)) {
            (true, _) if stated.is_empty() => {
                "the equilibria where the other variables are zero".to_owned()
            }
            (true, _) => format!("the equilibria {}{rest}", stated.join(", ")),
            (false, true) if finite.galerkin.is_some() => "the zero state".to_owned(),
            (false, true) => "the origin".to_owned(),
            (false, false) => format!("the equilibrium {}{rest}", stated.join(", ")),
        }
    }

    /// What an amplitude is without noise.
    fn definition(&self, coordinate: &Coordinate, base: &[Exact]) -> Piece {
        let (script, variables) = (self.script, &self.setting().variables);
        let departure = |(index, (weight, name)): (usize, (&Exact, &String))| {
            let own = Some(self.system_variable(name));
            let Some(value) = base.get(index).filter(|value| !value.is_zero()) else {
                return (weight.clone(), own);
            };
            let difference = self.weighted([(Exact::ONE, own), (-value, None)]);
            let is_alone =
                weight.is_one() && coordinate.weights.iter().filter(|w| !w.is_zero()).count() == 1;
            (
                weight.clone(),
                Some(if is_alone { difference } else { script.parenthesised(&difference) }),
            )
        };
        let weights = coordinate.weights.iter().zip(variables).enumerate();
        self.sum_of(
            weights.filter(|own| !own.1.0.is_zero()).map(departure).collect(),
            self.is_general && base.iter().all(Exact::is_zero),
        )
    }

    fn slow_variables(&self, finite: &Finite) -> String {
        let mut is_exact = true;
        let each = finite.coordinates.iter().map(|coordinate| {
            let name = self.names.get(&coordinate.name);
            let sum = match finite.is_global {
                true => self.system_variable(&coordinate.name),
                false => self.definition(coordinate, &finite.base),
            };
            is_exact &= sum == name;
            if sum == name { self.math(&name) } else { self.script.equation(name, sum) }
        });
        let list = each.collect::<Vec<_>>().join(", ");
        if self.oscillates() {
            // What does not resonate has gone into the manifold.
            format!("{list}, to leading order")
        } else if is_exact || self.setting().noises.is_empty() {
            list
        } else {
            format!("{list}, without noise")
        }
    }

    /// The header of a general system says what its amplitudes are.
    pub fn amplitude_entries(&self, finite: &Finite) -> Legend {
        let (script, setting) = (self.script, self.setting());
        let is_starred = |name: &String| setting.variables.contains(name) && self.is_starred(name);
        if self.is_general {
            let first = setting.variables.iter().find(|&name| is_starred(name));
            let entry = |name: &String| {
                let own = self.math(&self.names.get(name));
                let text = format!(
                    "The star marks the system's own variable, where {own} is the amplitude."
                );
                (self.system_variable(name), text)
            };
            return Vec::from_iter(first.map(entry));
        }
        let entry = |coordinate: &Coordinate| {
            let when = if setting.noises.is_empty() { "It" } else { "Without noise it" };
            let sum = script.inline(&self.definition(coordinate, &finite.base));
            let mut text = format!("A slow amplitude. {when} equals the system's {sum}.");
            if is_starred(&coordinate.name) {
                text += " The star marks the system's own variable.";
            }
            (self.names.get(&coordinate.name), text)
        };
        finite.coordinates.iter().map(entry).collect()
    }

    /// `value > 0` or `value ≠ 0`, with any negative terms on the right.
    fn relation(&self, value: &Exact, sign: Sign) -> String {
        let is_polynomial = value.fraction().is_some_and(|own| own.divisors.is_empty());
        let summands = if is_polynomial { value.summands() } else { vec![value.clone()] };
        let (below, above): (Vec<_>, Vec<_>) =
            summands.into_iter().partition(|own| is_polynomial && own.content() < Rational::ZERO);
        let sides = [above.into_iter().sum::<Exact>(), -below.into_iter().sum::<Exact>()];
        self.math(&self.script.join(sides.iter().map(|side| self.value(side)), sign))
    }

    fn roots_of(&self, polynomial: &Univariate) -> String {
        let script = self.script;
        let letter =
            script.letter(self.names.spare(&["lambda", "zeta", "nu"]).next().unwrap_or_default());
        let term = |(power, own): (usize, &Exact)| {
            (own.clone(), (power > 0).then(|| script.power(letter.clone(), power)))
        };
        self.math(&self.weighted(polynomial.coefficients().iter().enumerate().rev().map(term)))
    }

    fn push_assumptions(&self, rows: &mut Header) {
        let setting = self.setting();

        let (mut constants, mut divisors, mut states) = (Vec::new(), Vec::new(), Vec::new());
        for assumption in setting.assumptions.iter().filter(|own| !always_holds(own)) {
            let (text, values) = match assumption {
                Assumption::Positive(value) => {
                    (self.relation(value, Sign::Greater), std::slice::from_ref(value))
                }
                Assumption::NonZero(value) => {
                    (self.relation(value, Sign::Unequal), std::slice::from_ref(value))
                }
                Assumption::Decays(polynomial) => {
                    let text = format!(
                        "each root of {} has a negative real part",
                        self.roots_of(polynomial)
                    );
                    (text, polynomial.coefficients())
                }
            };
            match assumption {
                _ if values.iter().any(|value| self.depends_on_state(value)) => states.push(text),
                Assumption::NonZero(_) if self.oscillates() => divisors.push(text),
                _ => constants.push(text),
            }
        }
        rows.extend((!constants.is_empty()).then(|| ("assumes", listed(constants))));
        if !divisors.is_empty() {
            rows.push((
                "divisors",
                format!("{}, so that there is no further resonance", listed(divisors)),
            ));
        }
        if self.is_global() {
            let region = match states.is_empty() {
                true => "wherever its coefficients are smooth".to_owned(),
                false => format!("where {}", listed(states)),
            };
            rows.push(("holds", region + &self.fast_rates()));
        }
    }

    /// The decay rates along a manifold of equilibria, as a clause.
    fn fast_rates(&self) -> String {
        let (setting, mut count) = (self.setting(), 0);
        let unit = setting.rate_unit.to_exact();
        let each = setting.rates.filters().map(|(_, filter)| {
            let degree = filter.degree();
            count += degree;
            let scaled =
                |power| filter.polynomial.coefficient(power) * unit.pow((degree - power) as i32);
            let signed = |power| scaled(power) * Exact::from(-1).pow((degree - power) as i32);
            match degree {
                1 => self.math(&self.formulas().piece(&scaled(0))),
                _ => format!(
                    "the roots of {}",
                    self.roots_of(&Univariate::new((0..=degree).map(signed)))
                ),
            }
        });
        match (listed(each), count) {
            (_, 0) => String::new(),
            (rate, 1) => format!("; the fast rate is {rate}"),
            (rates, _) => format!("; the fast rates are {rates}"),
        }
    }
}
