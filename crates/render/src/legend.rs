//! What each symbol in a printed model stands for.

use std::collections::BTreeSet;

use slowfold_model::{Layout, Origin, Shape, Sources, Support};
use slowfold_noise::{Noise, Place, Source};
use slowfold_problem::{Field, NoiseKind, Side, Wave};
use slowfold_series::{Exact, Rational, ratio};

use crate::notation::{Form, Notation, Site, index};
use crate::piece::Piece;
use crate::script::{Sign, listed};

/// More noises than this are listed by the first alone.
const MOST_LISTED: usize = 4;

/// Symbols, each with some sentences in the script of the notation.
pub type Legend = Vec<(Piece, String)>;

impl Notation<'_> {
    pub fn legend(&self) -> Legend {
        let mut legend = Legend::new();
        match self.finite() {
            Some(finite) => {
                legend.extend(self.pair_entries().into_iter().chain(self.amplitude_entries(finite)))
            }
            None => self.push_element_entries(&mut legend),
        }
        if !self.survey.noises.is_empty() {
            legend.push(self.noise_entry());
        }
        legend.extend(self.convolution_entries());
        self.push_emergent_entries(&mut legend);
        legend
    }

    pub fn math(&self, piece: &Piece) -> String {
        self.script.inline(piece)
    }

    /// Latin letters and punctuation, as mathematics.
    fn plain(&self, text: &str) -> String {
        self.math(&self.script.plain(text))
    }

    /// A sum of pieces with rational weights.
    fn combination(&self, weights: [Rational; 3], pieces: [Piece; 3]) -> Piece {
        self.weighted(weights.map(Exact::from).into_iter().zip(pieces.map(Some)))
    }

    pub fn grid_point(&self) -> Piece {
        self.script.subscript(self.script.letter("X"), &self.element(0))
    }

    /// `(x − X_j)/h`.
    fn position(&self) -> Piece {
        let script = self.script;
        let distance = script.join([script.letter("x"), self.grid_point()], Sign::Minus);
        script.parenthesised(&distance).then(&script.plain("/")).then(&self.names.get("h"))
    }

    fn push_element_entries(&self, legend: &mut Legend) {
        let (script, setting) = (self.script, self.setting());
        let (j, h) = (self.plain("j"), self.math(&self.names.get("h")));
        let fields = listed(setting.variables.iter().map(|own| self.math(&self.names.get(own))));
        let (what, they) = match (setting.variables.len(), setting.noises.is_empty()) {
            (1, true) => ("amplitude", "It equals"),
            (1, false) => ("amplitude", "Without noise it equals"),
            (_, true) => ("amplitudes", "They equal"),
            (_, false) => ("amplitudes", "Without noise they equal"),
        };
        let point = self.math(&self.grid_point());
        let mut text = format!(
            "The {what} of element {j}. {they} {fields} at the grid point {point}; grid points are {h} apart."
        );
        if setting.order.is_small("gamma") {
            let full = self.script.equation(self.names.get("gamma"), script.plain("1"));
            text += &format!(" Elements are fully coupled at {full}.");
        }
        if self.model.edges.is_some() {
            let [left, right] = [Side::Left, Side::Right]
                .map(|side| self.math(&self.at(Site::Edge(side, 0)).grid_point()));
            text += &format!(" The ends are at {left} and {right}.");
        }
        let amplitudes =
            (0..self.model.evolution.len()).map(|own| self.grid_value(Field::new(own), 0));
        legend.push((script.join(amplitudes, Sign::Comma), text));

        if self.form == Form::Differences && self.survey.has_shifts {
            let definition = |order, weights: [Rational; 3]| {
                let value = |offset| self.grid_value(Field(0), offset);
                let left = script.applied(self.difference(order, None), &value(0));
                script.equation(left, self.combination(weights, [1, 0, -1].map(value)))
            };
            let mean = definition(1, [ratio(1, 2), Rational::ZERO, ratio(-1, 2)]);
            let second = definition(2, [1, -2, 1].map(Rational::from));
            let symbols = script.join([1, 2].map(|n| self.difference(n, None)), Sign::Comma);
            let text = format!(
                "Centred differences in {j}, each acting on the one factor after it: {mean} and {second}."
            );
            legend.push((symbols, text));
        }

        let field = self.model.manifold.iter().flat_map(|manifold| manifold.field.iter().flatten());
        let supports: BTreeSet<Support> = field.map(|profile| profile.shape.support).collect();
        if !supports.is_empty() && matches!(setting.layout, Layout::Continuum { .. }) {
            let [xi, theta, pi] = ["xi", "theta", "pi"].map(|name| script.letter(name));
            let position = self.script.equation(xi.clone(), self.position());
            let angle =
                self.script.equation(theta.clone(), self.names.product(vec![pi, xi.clone()]));
            let text = format!("The position in the element: {position} and {angle}.");
            legend.push((script.join([xi, theta], Sign::Comma), text));
        }
        for (support, part) in [
            (Support::Left, "left quarter"),
            (Support::Inner, "inner half"),
            (Support::Right, "right quarter"),
        ] {
            let symbol = self.indicator(support).filter(|_| supports.contains(&support));
            legend.extend(
                symbol.map(|s| (s, format!("One on the element's {part}, and else zero."))),
            );
        }
    }

    fn noise_entry(&self) -> (Piece, String) {
        let (script, setting) = (self.script, self.setting());
        let names =
            || self.survey.noises.iter().map(|&name| setting.noises[usize::from(name)].as_str());
        let list = |symbol: &dyn Fn(&str) -> Piece| script.join(names().map(symbol), Sign::Comma);
        let name = names().next().unwrap_or_default();
        let [letter, ..] = self.indices();
        let (j, k) = (self.plain("j"), self.plain(letter));
        let over_h =
            |n: &str| self.math(&script.plain(&format!("{n}/")).then(&self.names.get("h")));
        let white = setting.noise == NoiseKind::White;
        let fine_variance =
            if white { format!("variance {}", over_h("2")) } else { "unit variance".into() };
        let text = match (&setting.layout, setting.sources) {
            (Layout::Finite(_), _) => {
                let text = match self.survey.noises.len() {
                    1 => "A unit white noise.",
                    _ => "Independent unit white noises.",
                };
                let mut symbols: Vec<Piece> = names().map(|name| self.names.get(name)).collect();
                if self.is_general && symbols.len() > MOST_LISTED {
                    symbols.splice(1.., [script.sign(Sign::Dots)]);
                }
                return (script.join(symbols, Sign::Comma), text.to_owned());
            }
            (_, Sources::Fine) => {
                let text = format!(
                    "The white noise at point {} of the lattice; the grid point {} is point {}. They are independent, with {fine_variance}.",
                    self.plain("i"),
                    self.math(&self.grid_point()),
                    self.plain("2j"),
                );
                return (list(&|name| self.names.indexed(name, "i")), text);
            }
            (Layout::Lattice { .. }, _) => {
                let mode = |mode: &str, weights: [i64; 3]| {
                    let fine =
                        [-1, 0, 1].map(|point| self.names.indexed(name, &index("2j", point)));
                    let sum = self.combination(weights.map(|w| ratio(w, 4)), fine);
                    self.script.equation(self.mode_noise(name, mode, Place::HERE), sum)
                };
                format!(
                    "The noise in mode {k} of element {j}: {}, {} and {}. The lattice's own noises are independent, with {fine_variance}, so the modes of neighbours are correlated.",
                    mode("0", [1, 2, 1]),
                    mode("1", [-2, 0, 2]),
                    mode("2", [-1, 2, -1]),
                )
            }
            _ if self.is_alternating() => {
                let sign = script.sign(Sign::Negative).then(&script.plain("1"));
                let sign = script.superscript(script.parenthesised(&sign), "j");
                let sine = self.shape(Shape { wave: Wave::Sin(1), ..Shape::ONE });
                let text = format!(
                    "One unit white noise times {}. In element {j} it multiplies {}, where {}.",
                    self.math(&sign),
                    self.math(&sine[0]),
                    self.angle(),
                );
                return (list(&|name| self.mode_noise(name, "1", Place::HERE)), text);
            }
            _ => {
                let angle = self.names.product(vec![script.letter(letter), script.letter("theta")]);
                let [cos, sin] =
                    ["cos", "sin"].map(|f| self.math(&script.function(f, false).then(&angle)));
                let variance = match white {
                    true => format!(
                        "variance {} in mode 0 and {} in the others",
                        over_h("1"),
                        over_h("2")
                    ),
                    false => "unit variance".to_owned(),
                };
                format!(
                    "Independent white noises, with {variance}. In element {j}, each multiplies {cos} for even {k} and {sin} for odd {k}, where {}.",
                    self.angle(),
                )
            }
        };
        (
            list(&|name| self.mode_noise(name, letter, Place::HERE)),
            text + &self.noise_near_ends(name, letter),
        )
    }

    /// The rows near the ends are in shifts, whatever the others are in.
    fn noise_near_ends(&self, name: &str, mode: &str) -> String {
        let symbol = self.at(Site::Interior).mode_noise(name, mode, Place::HERE);
        match self.model.edges.is_some() && self.form == Form::Differences {
            true => {
                format!(" Near the ends the element comes first, as in {}.", self.math(&symbol))
            }
            false => String::new(),
        }
    }

    /// The definition of θ.
    fn angle(&self) -> String {
        let script = self.script;
        self.script.equation(
            script.letter("theta"),
            self.names.product(vec![script.letter("pi"), self.position()]),
        )
    }

    fn push_emergent_entries(&self, legend: &mut Legend) {
        let script = self.script;
        let used: Vec<(usize, usize)> =
            self.survey.emergent.iter().map(|(&n, &at)| (n, at)).collect();
        let origin = |noise: usize| &self.model.emergent[noise].origin;
        let sort = |&(noise, at): &(usize, usize)| (std::mem::discriminant(origin(noise)), at);
        for family in used.chunk_by(|a, b| sort(a) == sort(b)) {
            let (first, offsets) = family[0];
            let symbol = |&(noise, _): &(usize, usize)| self.emergent(noise, &[]);
            let symbols = match family {
                [_, _, _, ..] => vec![symbol(&family[0]), script.sign(Sign::Dots)],
                _ => family.iter().map(symbol).collect(),
            };
            let mut text = match family.len() {
                1 => "A new unit white noise".to_owned(),
                count => format!("{count} new independent unit white noises"),
            };
            text += match offsets {
                0 if self.finite().is_some() => "",
                0 => ", shared by all elements",
                1 => " for each element",
                _ => " for each pair of elements",
            };
            text += match origin(first) {
                Origin::Linear => ", in place of the equation's own, with the same covariance.",
                Origin::Quadratic => {
                    ", in place of the products of two noises, with the same covariance."
                }
                Origin::Product { .. } => ".",
            };
            if offsets == 2 && self.form == Form::Differences {
                let [one, two] = [1, 2].map(|n| self.math(&self.difference(2, Some(n))));
                text += &format!(
                    " {one} acts on the first element of the pair, and {two} on the second."
                );
            }
            let products: Vec<String> =
                family.iter().filter_map(|&(n, _)| self.product_of(n)).collect();
            if !products.is_empty() {
                text += " Each arises from the long-time fluctuation of a product";
                if offsets == 2 {
                    text += ", with the bare noise in the first element";
                }
                text += &format!(": {}.", products.join(", "));
            }
            legend.push((script.join(symbols, Sign::Comma), text));
        }
    }

    fn product_of(&self, noise: usize) -> Option<String> {
        let Origin::Product { white, convolved, chain } = &self.model.emergent[noise].origin else {
            return None;
        };
        let bare =
            |&(name, mode): &(u16, u16)| Noise::white(Source { name, mode, at: Place::HERE });
        let product = self.noise(&bare(white).times(&bare(convolved).chained(chain)));
        let product = self.script.join(product, Sign::Space);
        Some(format!("{} from {}", self.math(&self.emergent(noise, &[])), self.math(&product)))
    }
}
