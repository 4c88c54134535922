//! Read-only views of a model's terms.

use std::fmt;

use num_rational::BigRational;
use slowfold_model::{self as inner, Forcing, Sources};
use slowfold_noise::{Core, Noise};
use slowfold_series::to_big_rational;

/// One term in shift form: a number, times powers, amplitudes and noise.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub(crate) model: &'a inner::Model,
    pub(crate) variable: &'a str,
    pub(crate) term: &'a inner::Term,
}

impl<'a> Term<'a> {
    /// The variable whose equation this term belongs to.
    pub fn variable(&self) -> &'a str {
        self.variable
    }

    /// The whole powers of parameters and of `h`, by name. The slow variables of a finite system
    /// are among them.
    pub fn powers(&self) -> impl Iterator<Item = (&'a str, i32)> + use<'a> {
        self.term.powers.iter()
    }

    /// The whole power of one name, which is zero if it is absent.
    pub fn power(&self, name: &str) -> i32 {
        self.term.powers.exponent(name)
    }

    /// The constants whose square roots are further factors. Only a new noise brings any.
    pub fn roots(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.term.root.iter().map(|(name, _)| name)
    }

    /// One offset for each factor `U`: `[0, 0, 1]` is `U_j² U_{j+1}`. Empty in a finite system.
    pub fn amplitudes(&self) -> &'a [i16] {
        &self.term.amplitudes
    }

    /// Whether the term has no random factor.
    pub fn is_noise_free(&self) -> bool {
        matches!(&self.term.forcing, Forcing::Noise(noise) if noise.is_one())
    }

    /// The random factors.
    pub fn noise(&self) -> Vec<NoiseFactor> {
        match &self.term.forcing {
            Forcing::Noise(noise) => factors(&self.model.setting, noise),
            Forcing::Emergent { index, at } => {
                let white = WhiteNoise {
                    name: self.model.emergent[*index].label.clone(),
                    mode: None,
                    at: at.to_vec(),
                };
                vec![NoiseFactor { rates: Vec::new(), white: Some(white), product: Vec::new() }]
            }
        }
    }

    /// The number in front, as powers of π with their rationals. `None` if it is not of that
    /// form, which only the coefficient of a new noise can fail to be.
    pub fn exact(&self) -> Option<Vec<(i32, BigRational)>> {
        let parts = self.term.coefficient.as_exact()?.parts().iter();
        Some(parts.map(|(pi, rational)| (*pi, to_big_rational(rational))).collect())
    }

    /// The number in front, in floating point.
    pub fn value(&self) -> f64 {
        self.term.coefficient.to_f64()
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {} {} U{:?} {:?}",
            self.variable,
            self.value(),
            self.term.powers,
            self.amplitudes(),
            self.noise()
        )
    }
}

fn factors(setting: &inner::Setting, noise: &Noise) -> Vec<NoiseFactor> {
    let has_elements = !matches!(setting.layout, slowfold_subgrid::Layout::Finite { .. });
    let factor = |factor: slowfold_noise::Factor<'_>| {
        let rates =
            factor.chain().iter().map(|&label| to_big_rational(setting.rates.get(label))).collect();
        let source = match factor.core() {
            Core::White(source) => source,
            Core::Product(inner) => {
                return NoiseFactor { rates, white: None, product: factors(setting, &inner) };
            }
        };
        let (mode, at) = match setting.sources {
            Sources::Fine => (None, vec![2 * source.at + i16::from(source.mode == 1)]),
            Sources::Modes if has_elements => (Some(source.mode), vec![source.at]),
            Sources::Modes => (None, Vec::new()),
        };
        let name = setting.noises[usize::from(source.name)].clone();
        NoiseFactor { rates, white: Some(WhiteNoise { name, mode, at }), product: Vec::new() }
    };
    noise.factors().map(factor).collect()
}

/// A chain of convolutions, perhaps empty, of a white noise or of a product of further factors.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NoiseFactor {
    rates: Vec<BigRational>,
    white: Option<WhiteNoise>,
    product: Vec<NoiseFactor>,
}

impl NoiseFactor {
    /// The decay rates of the convolutions, outermost first. With diffusion `D` their unit is
    /// `Dπ²/h²` in a continuum, where mode `k` has `k²`, and `D/h²` on a lattice. In a finite
    /// system it is the constant that the rates have in common, if there is one.
    pub fn rates(&self) -> &[BigRational] {
        &self.rates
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
