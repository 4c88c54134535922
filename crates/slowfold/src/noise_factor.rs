//! The random factors of a term.

use num_rational::BigRational;
use slowfold_model::{Forcing, Model, Setting, Sources};
use slowfold_noise::{Core, Label, Noise};
use slowfold_series::to_big_rational;

use crate::expression::Expression;

pub(crate) fn random_factors(model: &Model, forcing: &Forcing) -> Vec<NoiseFactor> {
    match forcing {
        Forcing::Noise(noise) => factors(&model.setting, noise),
        Forcing::Emergent { index, at } => {
            let name = model.emergent[*index].label.clone();
            let at = at.iter().map(|place| place.offset().0).collect();
            let white = Some(WhiteNoise { name, mode: None, at });
            vec![NoiseFactor { rates: Vec::new(), white, product: Vec::new(), filters: Vec::new() }]
        }
    }
}

fn factors(setting: &Setting, noise: &Noise) -> Vec<NoiseFactor> {
    let factor = |factor: slowfold_noise::Factor<'_>| {
        let rate = |&label| setting.rates.rate(label)?.as_rational().map(to_big_rational);
        let rates = factor.chain().iter().filter_map(rate).collect();
        let filters = factor.chain().iter().map(|&label| Filter::of(setting, label)).collect();
        let source = match factor.core() {
            Core::White(source) => source,
            Core::Product(inner) => {
                let product = factors(setting, &inner);
                return NoiseFactor { rates, white: None, product, filters };
            }
        };
        let offset = source.at.offset().0;
        let (mode, at) = match setting.sources {
            Sources::Fine => (None, vec![2 * offset + i16::from(source.mode == 1)]),
            Sources::Modes if setting.layout.has_elements() => (Some(source.mode), vec![offset]),
            Sources::Modes => (None, Vec::new()),
        };
        let name = setting.noises[usize::from(source.name)].clone();
        let white = Some(WhiteNoise { name, mode, at });
        NoiseFactor { rates, white, product: Vec::new(), filters }
    };
    noise.factors().map(factor).collect()
}

/// One convolution of any sort. With `D` for `d/dt` over the [unit](crate::Model::rate_unit), it
/// takes `X` to `Dⁿz`, where `z` is the bounded solution of `p(D) z = X/unit`.
///
/// A plain convolution at the rate `β` has `p(D) = β + D` and `n = 0`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Filter {
    polynomial: Vec<Expression>,
    derivative: usize,
    grows: bool,
}

impl Filter {
    fn of(setting: &Setting, label: Label) -> Self {
        let (first, filter) = setting.rates.filter(label);
        Self {
            polynomial: filter.polynomial.coefficients().iter().map(Expression::of).collect(),
            derivative: (label - first).into(),
            grows: filter.grows,
        }
    }

    /// The coefficients of `p`, lowest first. The last is one. In a model that holds along a
    /// manifold of equilibria, they are read at the present state.
    pub fn polynomial(&self) -> &[Expression] {
        &self.polynomial
    }

    /// `n`, which is below the degree of `p`.
    pub fn derivative(&self) -> usize {
        self.derivative
    }

    /// Whether some mode of `p` grows, so that the bounded solution looks into the future.
    pub fn grows(&self) -> bool {
        self.grows
    }
}

/// A chain of convolutions, perhaps empty, of a white noise or of a product of further factors.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NoiseFactor {
    rates: Vec<BigRational>,
    white: Option<WhiteNoise>,
    product: Vec<NoiseFactor>,
    filters: Vec<Filter>,
}

impl NoiseFactor {
    /// The decay rates of the convolutions, outermost first. With diffusion `D` their unit is
    /// `Dπ²/h²` in a continuum, where mode `k` has `k²`, and `D/h²` on a lattice. In a finite
    /// system it is the constant that the rates have in common, if there is one.
    ///
    /// A convolution that has no rational rate is left out, and is only in [`Self::filters`].
    pub fn rates(&self) -> &[BigRational] {
        &self.rates
    }

    /// Every convolution, outermost first.
    pub fn filters(&self) -> &[Filter] {
        &self.filters
    }

    /// The white noise that the convolutions act on, unless they act on a product.
    pub fn white(&self) -> Option<&WhiteNoise> {
        self.white.as_ref()
    }

    /// The factors of the product that they act on. Empty if they act on a white noise.
    pub fn product(&self) -> &[NoiseFactor] {
        &self.product
    }
}

/// One of the equation's noises, or a new noise of a weak model.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct WhiteNoise {
    name: String,
    mode: Option<u16>,
    at: Vec<i16>,
}

impl WhiteNoise {
    /// Such as `phi`, or the label of a new noise.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The mode within an element, if this is a mode's noise.
    pub fn mode(&self) -> Option<u16> {
        self.mode
    }

    /// The offset of its element, or of the two elements of a new noise. For a lattice's fine
    /// noise it counts fine points. Empty in a finite system.
    pub fn at(&self) -> &[i16] {
        &self.at
    }
}
