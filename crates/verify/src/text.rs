//! The terms of a residual as text.

use num_rational::BigRational;
use slowfold_model::Sources;
use slowfold_series::Degree;
use slowfold_subgrid::{Layout, Wave};

use crate::noise::Factor;
use crate::term::{Symbol, Term};
use crate::verifier::Verifier;

fn raised(base: &str, exponent: i64) -> String {
    if exponent == 1 { base.to_owned() } else { format!("{base}^{exponent}") }
}

fn index(base: &str, offset: i32) -> String {
    if offset == 0 { base.to_owned() } else { format!("{base}{offset:+}") }
}

impl Verifier<'_> {
    /// Such as `-2/3 sigma alpha π^-2 h U[j+1] H_1(phi[j,1]) ξ cos(2θ)`.
    pub(crate) fn write_term(&self, degree: &Degree, term: &Term, number: &BigRational) -> String {
        let mut factors = vec![number.to_string()];
        let small = self.algebra.order.names().iter().zip(degree.exponents());
        let present = small.filter(|(_, exponent)| **exponent > 0);
        factors.extend(present.map(|(name, exponent)| raised(name, i64::from(*exponent))));
        let powers = term.powers.iter();
        factors.extend(powers.map(|(symbol, power)| raised(&self.write_symbol(&symbol), power)));
        factors.extend(term.noise.iter().map(|factor| self.write_noise(factor)));
        if term.shape.power > 0 {
            factors.push(raised("ξ", term.shape.power.into()));
        }
        if term.shape.wave != Wave::Cos(0) {
            factors.push(write_wave(term.shape.wave));
        }
        factors.join(" ")
    }

    fn write_symbol(&self, symbol: &Symbol) -> String {
        match symbol {
            Symbol::Pi => "π".to_owned(),
            Symbol::Constant(name) => name.to_string(),
            Symbol::Amplitude(which) => match self.slow_variables() {
                [] => format!("U[{}]", index("j", *which)),
                slow => slow[*which as usize].name.clone(),
            },
        }
    }

    fn write_noise(&self, factor: &Factor) -> String {
        let setting = &self.model.setting;
        let finite = matches!(setting.layout, Layout::Finite { .. });
        match factor {
            &Factor::White { name, mode, at } => {
                let name = &setting.noises[name];
                match setting.sources {
                    _ if finite => name.clone(),
                    Sources::Modes => format!("{name}[{},{mode}]", index("j", at)),
                    Sources::Fine => format!("{name}[{}]", index("2j", 2 * at + i32::from(mode))),
                }
            }
            Factor::Convolved(label, inner) => {
                let inner: Vec<_> = inner.iter().map(|factor| self.write_noise(factor)).collect();
                let rate = setting.rates.get(*label) * &setting.rate_unit.rational;
                let subscript = if finite { rate.to_string() } else { label.to_string() };
                format!("H_{subscript}({})", inner.join(" "))
            }
        }
    }
}

pub(crate) fn write_wave(wave: Wave) -> String {
    match wave {
        Wave::Cos(0) => "1".to_owned(),
        Wave::Cos(1) => "cos(θ)".to_owned(),
        Wave::Sin(1) => "sin(θ)".to_owned(),
        Wave::Cos(k) => format!("cos({k}θ)"),
        Wave::Sin(k) => format!("sin({k}θ)"),
    }
}
