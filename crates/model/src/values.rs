//! Puts numbers in place of a model's parameters.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use slowfold_noise::{Filter, Label, Rates};
use slowfold_problem::{SPACING, TIME};
use slowfold_series::{AMPLITUDE, Budget, Exact, Monomial, Stopped, Univariate};

use crate::coefficient::Coefficient;
use crate::error::ModelError;
use crate::model::{Model, Setting};
use crate::term::{Forcing, Term};
use crate::terms::Terms;

/// Numbers, by the names that they stand for.
pub(crate) struct Values<'a>(pub BTreeMap<&'a str, &'a Exact>);

impl<'a> Values<'a> {
    pub fn new(values: &'a [(String, Exact)]) -> Self {
        Self(values.iter().map(|(name, value)| (name.as_str(), value)).collect())
    }

    pub fn put(&self, exact: &Exact) -> Exact {
        exact.substitute(&|name| self.0.get(name).map(|&value| value.clone()))
    }

    /// The value of the factors that have one, and the other factors.
    pub fn split(&self, monomial: &Monomial) -> (Exact, Monomial) {
        let factors = monomial.iter().filter_map(|(name, e)| Some(self.0.get(name)?.pow(e)));
        (factors.product(), monomial.filter(|name| !self.0.contains_key(name)))
    }

    /// The same as `put`, but the result must be real.
    fn put_real(&self, exact: &Exact) -> Result<Exact, ModelError> {
        match self.put(exact) {
            value if value == *exact || is_real(&value) => Ok(value),
            value if value.is_too_large() => Err(Stopped::Swell.into()),
            _ => Err(ModelError::Singular(exact.to_string())),
        }
    }
}

/// Whether a value is defined, and no part of it is plainly complex.
pub(crate) fn is_real(value: &Exact) -> bool {
    let is_real_part = |part: Exact| !part.names().is_empty() || !part.to_f64().is_nan();
    let mut parts = value.generators().into_iter().filter(|own| own.argument().is_some());
    value.is_defined() && parts.all(|own| is_real_part(own.clone().into()))
}

/// What becomes of each convolution: its new label, and a factor.
type Relabelling = Vec<(Label, Exact)>;

impl Model {
    /// The model with real numbers in place of some parameters. A small parameter's value merges
    /// its orders, so the model is then [cut](Model::cut) first.
    pub fn with_values(
        &self,
        values: &[(String, Exact)],
        budget: &Budget,
    ) -> Result<Self, ModelError> {
        self.check_values(values)?;
        let merges = values.iter().any(|(name, _)| self.setting.order.is_small(name));
        let model = if merges { self.cut() } else { self.clone() };
        let mut setting = model.setting.clone();
        setting.values.extend_from_slice(values);
        let values = Values::new(values);
        put_in_assumptions(&mut setting, &values)?;
        put_in_layout(&mut setting, &values)?;
        let labels = put_in_rates(&mut setting, &values)?;
        let is_same = (0..).zip(&labels).all(|(own, (new, factor))| own == *new && factor.is_one());
        let labels = (!is_same).then_some(&labels);
        let model =
            model.map_sums(|_, terms| put_in_sum(&setting, terms, &values, labels, budget))?;
        Ok(Self { setting, ..model })
    }

    /// The powers and the root of each run of terms.
    fn monomials(&self) -> impl Iterator<Item = (&Monomial, &Monomial)> {
        let firsts =
            self.sums().flat_map(|(_, terms)| terms.runs().map(|run| terms.view(run.start)));
        firsts.map(|first| (first.powers, first.root))
    }

    fn check_values(&self, values: &[(String, Exact)]) -> Result<(), ModelError> {
        let (setting, known) = (&self.setting, self.settable());
        for (index, (name, value)) in values.iter().enumerate() {
            if setting.values.iter().chain(&values[..index]).any(|(own, _)| own == name) {
                return Err(ModelError::AlreadySet(name.clone()));
            }
            if !known.contains(name) {
                return Err(ModelError::UnknownParameter { name: name.clone(), known });
            }
            if !value.names().is_empty() || !is_real(value) {
                return Err(ModelError::NotANumber(name.clone()));
            }
            let is_rooted = || self.monomials().any(|(_, root)| root.exponent(name) != 0);
            let must_be_positive = match value.sign() {
                Some(Ordering::Less) => setting.is_positive(name) || is_rooted(),
                Some(Ordering::Equal) => setting.is_positive(name),
                _ => false,
            };
            if must_be_positive {
                return Err(ModelError::NotPositive(name.clone()));
            }
            if value.is_zero() && self.monomials().any(|(powers, _)| powers.exponent(name) < 0) {
                return Err(ModelError::DivisionByZero(name.clone()));
            }
        }
        Ok(())
    }

    /// The names that [`Model::with_values`] takes, sorted. A parameter of the equations counts
    /// even if no kept term holds it.
    pub fn settable(&self) -> Vec<String> {
        let setting = &self.setting;
        let galerkin = setting.layout.finite().and_then(|finite| finite.galerkin.as_ref());
        let typed = galerkin.into_iter().flat_map(|own| own.fields.iter().chain(&own.sources));
        let unknowns: BTreeSet<&str> = setting
            .variables
            .iter()
            .chain(&setting.noises)
            .chain(typed)
            .map(|own| &**own)
            .collect();
        let has_space = setting.layout.has_elements() || galerkin.is_some();
        let is_derivative = |word: &str| {
            let (variable, by) = word.rsplit_once('_').unwrap_or((word, "?"));
            let is_by = |letter| letter == b't' || has_space && letter == b'x';
            unknowns.contains(variable) && by.bytes().all(is_by)
        };
        let mut layout = setting.layout.clone();
        let in_layout = layout.values_mut();
        let in_rates = setting.rates.filters().flat_map(|own| own.1.polynomial.coefficients());
        let in_assumptions = setting.assumptions.iter().flat_map(|own| own.parts());
        let exacts = in_layout.iter().map(|own| &**own).chain(in_rates).chain(in_assumptions);
        let monomials =
            self.monomials().flat_map(<[_; 2]>::from).chain([&setting.rate_unit.symbols]);
        let names: BTreeSet<&str> = words(&setting.equations)
            .filter(|word| !is_derivative(word) && !["pi", TIME].contains(word))
            .chain(setting.order.names().iter().map(String::as_str))
            .chain(setting.layout.has_elements().then_some(SPACING))
            .chain(exacts.flat_map(Exact::names))
            .chain(monomials.flat_map(|own| own.iter().map(|(name, _)| name)))
            .collect();
        let is_free = |name: &&str| {
            *name != AMPLITUDE
                && !unknowns.contains(name)
                && !setting.is_slow(name)
                && setting.value(name).is_none()
        };
        names.into_iter().filter(is_free).map(str::to_owned).collect()
    }
}

/// The names in some equations, but for those of functions and of lattice indices.
fn words(equations: &str) -> impl Iterator<Item = &str> {
    let is_mark = |c: char| !c.is_alphanumeric() && c != '_';
    let outside = equations.split('[').map(|piece| piece.rsplit(']').next().unwrap_or(piece));
    let pieces = outside.flat_map(move |piece| piece.split_inclusive(is_mark));
    let words =
        pieces.filter(|piece| !piece.ends_with('(')).map(move |own| own.trim_end_matches(is_mark));
    words.filter(|word| word.starts_with(char::is_alphabetic))
}

fn put_in_assumptions(setting: &mut Setting, values: &Values) -> Result<(), ModelError> {
    for assumption in std::mem::take(&mut setting.assumptions) {
        let now = assumption.map(|own| values.put(own));
        match now.settled() {
            Some(false) => return Err(ModelError::AssumptionFails(assumption.to_string())),
            None if !setting.assumptions.contains(&now) => setting.assumptions.push(now),
            _ => {}
        }
    }
    Ok(())
}

fn put_in_layout(setting: &mut Setting, values: &Values) -> Result<(), ModelError> {
    for value in setting.layout.values_mut() {
        *value = values.put_real(value)?;
    }
    for scale in setting.layout.scales_mut() {
        let (number, symbols) = values.split(&scale.symbols);
        let irrational = || ModelError::IrrationalScale(scale.symbols.to_string());
        scale.rational *= number.as_rational().ok_or_else(irrational)?;
        scale.symbols = symbols;
    }
    Ok(())
}

fn put_in_rates(setting: &mut Setting, values: &Values) -> Result<Relabelling, ModelError> {
    let unit = &mut setting.rate_unit;
    let (mut stretch, symbols) = values.split(&unit.symbols);
    unit.symbols = symbols;
    // A factor that the unit cannot hold goes into the filters.
    if let Some([(pi, rational)]) = stretch.pi_parts().as_deref()
        && pi % 2 == 0
    {
        unit.rational *= rational;
        unit.pi += pi;
        stretch = Exact::ONE;
    }
    let (mut filters, mut labels) = (Vec::new(), Relabelling::new());
    let mut firsts: BTreeMap<Filter, Label> = BTreeMap::new();
    for (first, Filter { polynomial, grows }) in setting.rates.filters() {
        let degree = polynomial.degree() as i32;
        let coefficients = polynomial.coefficients().iter().zip(0..);
        let coefficients =
            coefficients.map(|(own, k)| Ok(values.put_real(own)? * stretch.pow(degree - k)));
        let polynomial = Univariate::new(coefficients.collect::<Result<Vec<_>, ModelError>>()?);
        let filter = Filter { polynomial, grows: *grows };
        // Values can make two filters the same, and then the first stands for both.
        let first = *firsts.entry(filter.clone()).or_insert(first);
        labels.extend((first..).zip((0..degree).rev().map(|power| stretch.pow(power))));
        filters.push(filter);
    }
    setting.rates = Rates::from_iter(filters);
    Ok(labels)
}

fn put_in_sum(
    setting: &Setting,
    terms: &Terms,
    values: &Values,
    labels: Option<&Relabelling>,
    budget: &Budget,
) -> Result<Terms, ModelError> {
    let mut all = Vec::new();
    for run in terms.runs() {
        let first = terms.view(run.start);
        let ((number, powers), (square, root)) =
            (values.split(first.powers), values.split(first.root));
        let number = number * square.sqrt();
        for term in run.filter(|_| !number.is_zero()).map(|at| terms.view(at)) {
            budget.check()?;
            let mut coefficient = match term.coefficient() {
                Coefficient::Exact(exact) if exact.pi_terms().is_none() => {
                    Coefficient::Exact(values.put_real(&exact)?)
                }
                other => other,
            };
            let mut forcing = term.forcing.clone();
            if let (Some(labels), Forcing::Noise(noise)) = (labels, &mut forcing) {
                let factors = noise.labels().map(|label| labels[usize::from(label)].1.clone());
                coefficient = coefficient.times(&factors.product());
                *noise = noise.with_labels(&|label| labels[usize::from(label)].0);
            }
            let coefficient = coefficient.times(&number);
            if matches!(coefficient, Coefficient::Approximate(value) if !value.is_finite()) {
                return Err(ModelError::Overflow);
            }
            let (powers, root, amplitudes) = (powers.clone(), root.clone(), term.amplitudes.into());
            all.push(Term { powers, root, amplitudes, forcing, coefficient });
        }
    }
    Ok(setting.collect(all).checked()?)
}
