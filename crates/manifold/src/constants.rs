//! Keeps symbolic constants and π in the keys of a slice, so that its values stay rational.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use hashbrown::HashMap;
use slowfold_model::Shape;
use slowfold_series::{Exact, Monomial, Order};
use slowfold_subgrid::{Function, Subgrid};

use crate::keys::{Cofactor, Column, Image, Slice};
use crate::signal::{Signal, Signals};

/// The constants whose exponents a [`Cofactor`] holds.
pub(crate) struct Constants {
    names: Vec<String>,
    weights: Weights,
}

/// What the weights of the subgrid's linear maps are like.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Weights {
    /// Polynomials in π.
    Numbers,
    /// Mostly polynomials in π and the constants, as where diffusions have a symbolic ratio.
    Monomials,
    /// Anything, as in a finite system. They are left whole.
    Whole,
}

type ShapeRule<'a> = Box<dyn Fn(Shape) -> Function + Send + Sync + 'a>;
type SignalRule<'a> = Box<dyn Fn(&Signal) -> Signals + Send + Sync + 'a>;

/// A rule tabulated, with one table for each factor that its weights have.
type Tables<K, T> = BTreeMap<(Cofactor, i32), HashMap<K, Vec<(T, Exact)>>>;

impl Constants {
    pub(crate) fn new(order: &Order, subgrid: &dyn Subgrid) -> Self {
        let spectrum = subgrid.spectrum();
        let rates =
            || spectrum.rates.filters().flat_map(|(_, filter)| filter.polynomial.coefficients());
        // With a single mode the rates are all zero, and a ratio of diffusions shows only in the links.
        let diffused = spectrum.classes[0]
            .couplings
            .iter()
            .flat_map(|own| &own.links)
            .flat_map(|own| &own.diffused);
        let weights = match subgrid.elements() {
            None => Weights::Whole,
            _ if rates().all(|own| own.as_rational().is_some())
                && diffused.clone().all(|own| own.1.names().is_empty()) =>
            {
                Weights::Numbers
            }
            _ => Weights::Monomials,
        };
        let symbols = subgrid
            .perturbations()
            .iter()
            .map(|term| &term.symbols)
            .chain([&spectrum.rate_unit.symbols]);
        let links =
            spectrum.classes.iter().flat_map(|class| &class.couplings).flat_map(|own| &own.links);
        let held = spectrum.classes.iter().flat_map(|class| &class.held);
        let functions = links.flat_map(|link| &link.shape).chain(diffused).chain(held);
        let names = symbols
            .flat_map(Monomial::iter)
            .map(|own| own.0)
            .chain(functions.flat_map(|own| own.1.names()));
        let names: BTreeSet<&str> = names.filter(|name| !order.is_small(name)).collect();
        Self { names: names.into_iter().map(str::to_owned).collect(), weights }
    }

    /// The constants among some symbols.
    pub(crate) fn cofactor(&self, symbols: &Monomial) -> Cofactor {
        let constants = self.names.iter().map(|name| symbols.exponent(name));
        Cofactor { amplitudes: Default::default(), constants: constants.collect() }
    }

    /// The constants of a cofactor, by name.
    pub(crate) fn monomial(&self, cofactor: &Cofactor) -> Monomial {
        Monomial::new(self.names.iter().map(String::as_str).zip(cofactor.constants.iter().copied()))
    }

    /// A weight as a sum of rationals, each with its constants and its power of π, if it is one.
    fn parts(&self, weight: &Exact) -> Vec<((Cofactor, i32), Exact)> {
        let Some(monomials) = weight.monomials().filter(|_| self.weights != Weights::Whole) else {
            return vec![((self.cofactor(&Monomial::one()), 0), weight.clone())];
        };
        let mut parts = Vec::new();
        for (symbols, number) in &monomials {
            let powers = number.pi_parts().into_iter().flatten();
            parts.extend(
                powers.map(|(pi, rational)| ((self.cofactor(symbols), pi), rational.into())),
            );
        }
        parts
    }

    /// The sum of some signals times functions of space.
    pub(crate) fn slice(&self, terms: impl IntoIterator<Item = (Signal, Function)>) -> Slice {
        let mut entries = Vec::new();
        for (signal, function) in terms {
            for (shape, weight) in function {
                let entry = |((row, pi), value)| (signal.clone(), row, Column { shape, pi }, value);
                entries.extend(self.parts(&weight).into_iter().map(entry));
            }
        }
        entries.into_iter().collect()
    }

    /// A noise-free function of space.
    pub(crate) fn steady(&self, function: &Function) -> Slice {
        self.slice([(Signal::default(), function.clone())])
    }

    /// The images that add up to a slice under a linear map of shapes.
    pub(crate) fn reshaped<'a>(
        &self,
        slice: &'a Slice,
        shapes: impl Fn(Shape) -> Function + Send + Sync + 'a,
    ) -> Vec<Image<'a>> {
        self.images(slice, None, Some(Box::new(shapes)))
    }

    /// The same for a linear functional of shapes.
    pub(crate) fn measured<'a>(
        &self,
        slice: &'a Slice,
        measure: impl Fn(Shape) -> Exact + Send + Sync + 'a,
    ) -> Vec<Image<'a>> {
        self.reshaped(slice, move |shape| vec![(Shape::ONE, measure(shape))])
    }

    /// The same for a linear map of signals.
    pub(crate) fn filtered<'a>(
        &self,
        slice: &'a Slice,
        signals: impl Fn(&Signal) -> Signals + Send + Sync + 'a,
    ) -> Vec<Image<'a>> {
        self.images(slice, Some(Box::new(signals)), None)
    }

    /// The same for both sorts of map at once.
    pub(crate) fn images<'a>(
        &self,
        slice: &'a Slice,
        signals: Option<SignalRule<'a>>,
        shapes: Option<ShapeRule<'a>>,
    ) -> Vec<Image<'a>> {
        if self.weights == Weights::Monomials {
            return self.tabulated(slice, signals, shapes);
        }
        let splits_pi = self.weights == Weights::Numbers;
        let mut image = Image::of(slice);
        if let Some(rule) = signals {
            image = image.labels(rule);
        }
        if let Some(rule) = shapes {
            image = image.columns(move |column| {
                let mut sum = Vec::new();
                for (shape, weight) in rule(column.shape).into_iter().filter(|own| !own.1.is_zero())
                {
                    match weight.pi_parts().filter(|_| splits_pi) {
                        Some(parts) => sum.extend(
                            parts.into_iter().map(|(pi, q)| (column.becomes(shape, pi), q.into())),
                        ),
                        None => sum.push((column.becomes(shape, 0), weight)),
                    }
                }
                sum
            });
        }
        vec![image]
    }

    /// An image treats rows apart from the other keys, so each monomial in the weights needs its own.
    fn tabulated<'a>(
        &self,
        slice: &'a Slice,
        signals: Option<SignalRule<'a>>,
        shapes: Option<ShapeRule<'a>>,
    ) -> Vec<Image<'a>> {
        let mut by_column: Tables<Column, Column> = BTreeMap::new();
        for column in slice.columns() {
            let function = shapes
                .as_ref()
                .map_or_else(|| vec![(column.shape, Exact::ONE)], |rule| rule(column.shape));
            for (shape, weight) in function {
                for ((row, pi), value) in self.parts(&weight) {
                    let table = by_column.entry((row, 0)).or_default();
                    table.entry(*column).or_default().push((column.becomes(shape, pi), value));
                }
            }
        }
        let (mut by_signal, one): (Tables<Signal, Signal>, _) =
            (BTreeMap::new(), self.cofactor(&Monomial::one()));
        for signal in slice.labels().filter(|_| !by_column.is_empty()) {
            for (target, weight) in signals.iter().flat_map(|rule| rule(signal)) {
                for (factor, value) in self.parts(&weight) {
                    by_signal
                        .entry(factor)
                        .or_default()
                        .entry_ref(signal)
                        .or_default()
                        .push((target.clone(), value));
                }
            }
        }
        let by_signal =
            by_signal.into_iter().map(|(factor, table)| (factor, Some(Arc::new(table))));
        let by_signal: Vec<_> =
            by_signal.chain(signals.is_none().then_some(((one, 0), None))).collect();
        let mut images = Vec::new();
        for ((row, _), columns) in by_column {
            for ((more, pi), labels) in by_signal.iter().cloned() {
                let (row, columns) = (more.scaled(&row), columns.clone());
                let image = Image::of(slice).rows(move |own| own.clone().scaled(&row)).columns(
                    move |column| {
                        let sum = columns.get(column).into_iter().flatten();
                        sum.map(|(own, value)| (own.becomes(own.shape, pi), value.clone()))
                            .collect()
                    },
                );
                images.push(match labels {
                    Some(table) => {
                        image.labels(move |signal| table.get(signal).cloned().unwrap_or_default())
                    }
                    None => image,
                });
            }
        }
        images
    }

    /// A slice in which π, and each constant that some value holds, stand in the values alone. Only
    /// then can they cancel against the divisors.
    pub(crate) fn merged(&self, slice: Slice) -> Slice {
        if slice.is_rational() {
            return slice;
        }
        let entries = slice.entries();
        let inside: BTreeSet<&str> = entries.iter().flat_map(|entry| entry.3.names()).collect();
        let entry = |(signal, row, column, value): &(Signal, Cofactor, Column, Exact)| {
            let moved = self.monomial(row).filter(|name| inside.contains(name));
            let value = value * Exact::from(&moved) * Exact::pi().pow(column.pi);
            (
                signal.clone(),
                row.clone().scaled(&self.cofactor(&moved.pow(-1))),
                Column { pi: 0, ..*column },
                value,
            )
        };
        entries.iter().map(entry).collect()
    }
}
