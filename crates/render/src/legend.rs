//! What each symbol in a printed model stands for.

use std::collections::{BTreeMap, BTreeSet};

use slowfold_model::{Forcing, ModelKind, Origin, Sources};
use slowfold_noise::{Noise, Source};
use slowfold_series::{Monomial, Rational, ratio};
use slowfold_subgrid::{Amplitude, Layout, NoiseKind, Shape, Support, Wave};

use crate::layout::unbroken;
use crate::notation::{Form, Notation, index};
use crate::number::Scalar;
use crate::script::{Piece, Sign};

/// Symbols, each with some sentences in the script of the notation.
pub type Legend = Vec<(Piece, String)>;

/// Which symbols a model's terms hold.
#[derive(Default)]
struct Usage {
    shifts: bool,
    noises: BTreeSet<u16>,
    convolutions: bool,
    /// Each new noise, with its number of offsets.
    emergent: BTreeMap<usize, usize>,
}

impl Notation<'_> {
    pub fn legend(&self) -> Legend {
        let usage = self.usage();
        let mut legend = Legend::new();
        match &self.setting().layout {
            Layout::Finite { amplitudes } => {
                legend.extend(amplitudes.iter().map(|amplitude| self.amplitude_entry(amplitude)));
            }
            _ => self.push_element_entries(&mut legend, &usage),
        }
        if !usage.noises.is_empty() {
            legend.push(self.noise_entry(&usage));
        }
        if usage.convolutions {
            legend.push(self.convolution_entry());
        }
        self.push_emergent_entries(&mut legend, &usage);
        legend
    }

    fn usage(&self) -> Usage {
        let mut usage = Usage::default();
        for term in self.model.all_terms() {
            usage.shifts |= term.amplitudes.iter().any(|&offset| offset != 0);
            match &term.forcing {
                Forcing::Noise(noise) => {
                    usage.convolutions |= noise.convolutions() > 0;
                    usage.shifts |= noise.sources().any(|source| source.at != 0);
                    usage.noises.extend(noise.sources().map(|source| source.name));
                }
                Forcing::Emergent { index, at } => {
                    usage.shifts |= at.iter().any(|&offset| offset != 0);
                    usage.emergent.insert(*index, at.len());
                    if let Origin::Product { white, convolved, .. } =
                        self.model.emergent[*index].origin
                    {
                        usage.noises.extend([white.0, convolved.0]);
                        usage.convolutions = true;
                    }
                }
            }
        }
        usage
    }

    fn math(&self, piece: &Piece) -> String {
        self.script.inline(piece)
    }

    /// Latin letters and punctuation, as mathematics.
    fn plain(&self, text: &str) -> String {
        self.math(&self.script.plain(text))
    }

    fn equation(&self, left: Piece, right: Piece) -> String {
        self.math(&self.script.join([left, right], Sign::Equals))
    }

    /// A sum of pieces with rational weights.
    fn weighted(&self, terms: impl IntoIterator<Item = (Rational, Piece)>) -> Piece {
        let terms = terms.into_iter().filter(|(weight, _)| !weight.is_zero());
        let term = |(weight, piece)| {
            self.exact_term(&Scalar::exact(weight, 0, Monomial::one()), Some(piece))
        };
        unbroken(self.script, &terms.map(term).collect::<Vec<_>>())
    }

    pub fn grid_point(&self) -> Piece {
        self.script.subscript(self.script.letter("X"), "j")
    }

    /// `(x − X_j)/h`.
    fn position(&self) -> Piece {
        let script = self.script;
        let distance = script.join([script.letter("x"), self.grid_point()], Sign::Minus);
        script.parenthesised(&distance).then(&script.plain("/")).then(&self.names.get("h"))
    }

    /// A variable of a finite system, as opposed to the amplitude that may share its name.
    pub fn system_variable(&self, name: &str) -> Piece {
        let own = self.names.get(name);
        if self.setting().is_slow(name) { self.script.superscript(own, "*") } else { own }
    }

    fn amplitude_entry(&self, amplitude: &Amplitude) -> (Piece, String) {
        let setting = self.setting();
        let on_show = self.model.manifold.is_some();
        let variable =
            |name: &String| if on_show { self.system_variable(name) } else { self.names.get(name) };
        let sum = self.weighted(
            amplitude.weights.iter().cloned().zip(setting.variables.iter().map(variable)),
        );
        let when = if setting.noises.is_empty() { "It" } else { "Without noise it" };
        let mut text = format!("A slow amplitude. {when} equals the system's {}.", self.math(&sum));
        if on_show && setting.variables.contains(&amplitude.name) {
            text += " The star marks the system's own variable.";
        }
        (self.names.get(&amplitude.name), text)
    }

    fn push_element_entries(&self, legend: &mut Legend, usage: &Usage) {
        let (script, setting) = (self.script, self.setting());
        let (j, h) = (self.plain("j"), self.math(&self.names.get("h")));
        let field = self.math(&self.names.get(&setting.variables[0]));
        let when = if setting.noises.is_empty() { "It" } else { "Without noise it" };
        let point = self.math(&self.grid_point());
        let mut text = format!(
            "The amplitude of element {j}. {when} equals {field} at the grid point {point}; grid points are {h} apart."
        );
        if setting.order.is_small("gamma") {
            let full = self.equation(self.names.get("gamma"), script.plain("1"));
            text += &format!(" Elements are fully coupled at {full}.");
        }
        legend.push((self.grid_value(0), text));

        if self.form == Form::Differences && usage.shifts {
            let definition = |order, weights: [Rational; 3]| {
                let left = self.applied(self.difference(order, None), &self.grid_value(0));
                let values = [1, 0, -1].map(|offset| self.grid_value(offset));
                self.equation(left, self.weighted(weights.into_iter().zip(values)))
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
            let position = self.equation(xi.clone(), self.position());
            let angle = self.equation(theta.clone(), self.names.product(vec![pi, xi.clone()]));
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

    fn noise_entry(&self, usage: &Usage) -> (Piece, String) {
        let (script, setting) = (self.script, self.setting());
        let names = || usage.noises.iter().map(|&name| setting.noises[usize::from(name)].as_str());
        let list = |symbol: &dyn Fn(&str) -> Piece| script.join(names().map(symbol), Sign::Comma);
        let name = names().next().unwrap_or_default();
        let [letter, _] = self.names.spare_letters();
        let (j, k) = (self.plain("j"), self.plain(letter));
        let over_h =
            |n: &str| self.math(&script.plain(&format!("{n}/")).then(&self.names.get("h")));
        let white = setting.noise == NoiseKind::White;
        let fine_variance =
            if white { format!("variance {}", over_h("2")) } else { "unit variance".into() };
        let text = match (&setting.layout, setting.sources) {
            (Layout::Finite { .. }, _) => {
                let text = match usage.noises.len() {
                    1 => "A unit white noise.",
                    _ => "Independent unit white noises.",
                };
                return (list(&|name| self.names.get(name)), text.to_owned());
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
                    let sum = self.weighted(weights.map(|w| ratio(w, 4)).into_iter().zip(fine));
                    self.equation(self.mode_noise(name, mode, 0), sum)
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
                return (list(&|name| self.mode_noise(name, "1", 0)), text);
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
        (list(&|name| self.mode_noise(name, letter, 0)), text)
    }

    /// The definition of θ.
    fn angle(&self) -> String {
        let script = self.script;
        self.equation(
            script.letter("theta"),
            self.names.product(vec![script.letter("pi"), self.position()]),
        )
    }

    fn convolution_entry(&self) -> (Piece, String) {
        let (script, setting) = (self.script, self.setting());
        let (rates, [k, m]) = (setting.rates.as_slice(), self.names.spare_letters());
        let law = |multiple: &Rational, exponent: u32| {
            self.math(&self.rate(multiple, Some(&script.power(script.letter(k), exponent))))
        };
        let follows = |&exponent: &u32| {
            let expected = |k: usize| &rates[1] * Rational::from(k.pow(exponent));
            rates.len() > 1 && rates.iter().enumerate().all(|(k, rate)| *rate == expected(k))
        };
        let rate = if self.is_finite() {
            law(&(Rational::ONE / &setting.rate_unit.rational), 1)
        } else if let Some(exponent) = [2, 1].into_iter().find(follows) {
            law(&rates[1], exponent)
        } else {
            let each = rates.iter().enumerate().filter(|(_, rate)| !rate.is_zero());
            let each =
                each.map(|(k, rate)| format!("{} for mode {k}", self.math(&self.rate(rate, None))));
            each.collect::<Vec<_>>().join(", ")
        };
        let pair = self.applied(self.convolution(k), &self.convolution(m));
        let text = format!(
            "Convolution over the past with an exponential that decays from one at the rate {rate}. It acts on the one factor after it, and {}.",
            self.equation(self.convolution(&format!("{k},{m}")), pair),
        );
        (self.convolution(k), text)
    }

    fn push_emergent_entries(&self, legend: &mut Legend, usage: &Usage) {
        let script = self.script;
        let used: Vec<(usize, usize)> = usage.emergent.iter().map(|(&n, &at)| (n, at)).collect();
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
                0 if self.is_finite() => "",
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
        let bare = |&(name, mode): &(u16, u16)| Noise::white(Source { name, mode, at: 0 });
        let product = self.noise(&bare(white).times(&bare(convolved).chained(chain)));
        let product = self.script.join(product, Sign::Space);
        Some(format!("{} from {}", self.math(&self.emergent(noise, &[])), self.math(&product)))
    }

    /// Whether the manifold on show is a mean over the noise.
    pub fn shows_mean(&self) -> bool {
        self.setting().kind != ModelKind::Strong
    }
}
