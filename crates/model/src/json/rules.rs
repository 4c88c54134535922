//! The rules that every derived model keeps, and that the code downstream relies on.
//!
//! The limits lie far past anything that can be derived, and far enough inside the integer types
//! that no later shift or product overflows. Nesting is limited by the JSON parser.

use std::collections::HashSet;
use std::hash::Hash;

use slowfold_noise::{Label, Source};
use slowfold_series::{Monomial, Rational};
use slowfold_subgrid::{Layout, NoiseKind, Shape, Support, Wave};

use super::{Fault, require};
use crate::{Emergent, Forcing, ModelKind, Origin, Setting, Sources, Term};

const MAX_EXPONENT: u32 = 100_000;
const MAX_PI: u32 = 10_000;
const MAX_OFFSET: u16 = 2_000;
/// Factors and convolutions in one term.
const MAX_NOISE_SIZE: usize = 4_000;

fn name(name: &str) -> Result<(), Fault> {
    let plain = name.chars().all(|c| c.is_alphanumeric() || c == '_');
    require!(plain && name.starts_with(char::is_alphabetic), "`{name}` is no name");
    Ok(())
}

fn distinct<T: Eq + Hash>(items: impl IntoIterator<Item = T>) -> bool {
    let mut seen = HashSet::new();
    items.into_iter().all(|item| seen.insert(item))
}

pub(super) fn power(base: &str, exponent: i32) -> Result<(), Fault> {
    name(base)?;
    require!(exponent.unsigned_abs() <= MAX_EXPONENT, "{base}^{exponent} is too high a power");
    Ok(())
}

pub(super) fn pi(exponent: i32) -> Result<(), Fault> {
    require!(exponent.unsigned_abs() <= MAX_PI, "pi^{exponent} is too high a power");
    Ok(())
}

pub(super) fn offset(offset: i64) -> Result<i16, Fault> {
    let near = i16::try_from(offset).ok().filter(|offset| offset.unsigned_abs() <= MAX_OFFSET);
    near.ok_or_else(|| Fault::new(format!("the offset {offset} is past {MAX_OFFSET}")))
}

pub(super) fn noise_size(size: usize) -> Result<(), Fault> {
    require!(size <= MAX_NOISE_SIZE, "more than {MAX_NOISE_SIZE} noises and convolutions");
    Ok(())
}

pub(super) fn label(setting: &Setting, label: Label) -> Result<(), Fault> {
    let rate = setting.rates.as_slice().get(usize::from(label));
    require!(rate.is_some_and(|rate| !rate.is_zero()), "convolution {label} has no positive rate");
    Ok(())
}

pub(super) fn source(setting: &Setting, Source { name, mode, at }: Source) -> Result<(), Fault> {
    require!(usize::from(name) < setting.noises.len(), "there is no noise number {name}");
    let modes = match (&setting.layout, setting.sources) {
        _ if setting.noise == NoiseKind::Alternating => {
            require!(at == 0, "an alternating noise has offset 0");
            1..2
        }
        (Layout::Continuum { forced_modes, .. }, _) => 0..*forced_modes,
        (Layout::Lattice { refinement: 2 }, Sources::Modes) => 0..3,
        (Layout::Lattice { refinement: 2 }, Sources::Fine) => 0..2,
        (Layout::Lattice { .. }, _) => 0..0,
        (Layout::Finite { .. }, _) => 0..1,
    };
    require!(modes.contains(&mode), "mode {mode} is not forced");
    Ok(())
}

pub(super) fn setting(setting: &Setting) -> Result<(), Fault> {
    let Setting { variables, noises, inserted, values, order, rate_unit: unit, .. } = setting;
    let valued = || values.iter().map(|(name, _)| name);
    variables.iter().chain(noises).chain(valued()).try_for_each(|each| name(each))?;
    let names = variables.iter().chain(noises).chain(order.names());
    require!(distinct(names), "variables, noises and small parameters must differ");
    require!(inserted.iter().all(|name| order.is_small(name)), "`inserted` is not in the order");
    if let Some(only) = &setting.only {
        require!(only.iter().all(|(name, _)| order.is_small(name)), "`only` is not in the order");
        kept(setting, only)?;
    }

    let rates = setting.rates.as_slice();
    require!(rates.len() <= usize::from(Label::MAX), "there are too many rates");
    require!(rates.iter().all(|rate| *rate >= Rational::ZERO), "a rate is negative");
    require!(distinct(rates.iter().filter(|rate| !rate.is_zero())), "two rates are equal");
    pi(unit.pi)?;
    require!(unit.rational > Rational::ZERO, "the unit of the rates is not positive");
    require!(unit.pi % 2 == 0, "the unit of the rates has an odd power of pi");
    let mut symbols = unit.symbols.iter();
    require!(symbols.all(|(name, _)| is_constant(setting, name)), "the rates are not constant");
    layout(setting)
}

fn layout(setting: &Setting) -> Result<(), Fault> {
    let variables = setting.variables.len();
    let (kinds, fine): (&[NoiseKind], _) = match &setting.layout {
        Layout::Continuum { modes, forced_modes, .. } => {
            require!(*modes >= 1 && forced_modes <= modes, "the numbers of modes do not fit");
            (&[NoiseKind::Modes, NoiseKind::White, NoiseKind::Alternating], false)
        }
        Layout::Lattice { refinement } => {
            require!(*refinement >= 2, "a lattice's refinement is at least 2");
            (&[NoiseKind::Modes, NoiseKind::White], true)
        }
        Layout::Finite { amplitudes } => {
            for amplitude in amplitudes {
                name(&amplitude.name)?;
                require!(amplitude.weights.len() == variables, "each variable has one weight");
                let taken = setting.order.is_small(&amplitude.name)
                    || setting.noises.contains(&amplitude.name);
                require!(!taken, "`{}` names an amplitude and something else", amplitude.name);
            }
            (&[NoiseKind::Modes], false)
        }
    };
    let finite = matches!(setting.layout, Layout::Finite { .. });
    require!(variables == 1 || finite && variables > 1, "the number of variables does not fit");
    require!(kinds.contains(&setting.noise), "this system has no such kind of noise");
    require!(fine || setting.sources == Sources::Modes, "only a lattice has fine noises");
    Ok(())
}

pub(super) fn emergent(setting: &Setting, noise: &Emergent) -> Result<(), Fault> {
    name(&noise.label)?;
    require!(noise.label.is_ascii(), "the label `{}` is not ASCII", noise.label);
    let weak = matches!(setting.kind, ModelKind::Weak(_) | ModelKind::Consolidated(_));
    require!(weak, "only weak and consolidated models have new noises");
    if let Origin::Product { white, convolved, chain } = &noise.origin {
        for &(name, mode) in [white, convolved] {
            source(setting, Source { name, mode, at: 0 })?;
        }
        require!(!chain.is_empty(), "`{}` has no convolution", noise.label);
        noise_size(chain.len())?;
        chain.iter().try_for_each(|&each| label(setting, each))?;
    }
    Ok(())
}

pub(super) fn shape(setting: &Setting, shape: Shape) -> Result<(), Fault> {
    let (Wave::Cos(k) | Wave::Sin(k)) = shape.wave;
    require!(shape.power.max(k) <= MAX_EXPONENT, "the shape's power or harmonic is too high");
    let fits = match (&setting.layout, shape.support) {
        (Layout::Lattice { refinement }, Support::Point(at)) => at.div_ceil(2) <= *refinement,
        (Layout::Continuum { .. }, support) => !matches!(support, Support::Point(_)),
        _ => false,
    };
    require!(fits, "this system has no such shape");
    Ok(())
}

fn is_constant(setting: &Setting, name: &str) -> bool {
    !setting.order.is_small(name) && !setting.is_slow(name) && is_symbol(setting, name)
}

/// Whether a name can stand in a term's powers.
fn is_symbol(setting: &Setting, name: &str) -> bool {
    let valued = setting.values.iter().map(|(name, _)| name);
    let mut others = setting.variables.iter().chain(&setting.noises);
    valued.clone().all(|own| own != name) && (setting.is_slow(name) || others.all(|o| o != name))
}

fn kept(setting: &Setting, powers: &Monomial) -> Result<(), Fault> {
    let order = &setting.order;
    for (name, exponent) in powers.iter() {
        require!(exponent > 0 || is_constant(setting, name), "{name} has a negative power");
    }
    require!(order.keeps(&order.degree(powers.iter())), "the order `{order}` drops {powers}");
    Ok(())
}

pub(super) fn term(setting: &Setting, term: &Term) -> Result<(), Fault> {
    for (name, _) in term.powers.iter() {
        require!(is_symbol(setting, name), "`{name}` is no parameter or slow variable");
    }
    kept(setting, &term.powers)?;
    let new_noise = matches!(term.forcing, Forcing::Emergent { .. });
    for (base, exponent) in term.root.iter() {
        name(base)?;
        require!(exponent == 1 && is_constant(setting, base), "`sqrt` lists distinct constants");
        require!(new_noise, "only a new noise brings `sqrt`");
    }
    let finite = matches!(setting.layout, Layout::Finite { .. });
    require!(!finite || term.amplitudes.is_empty(), "a finite system has no `amplitudes`");
    require!(term.amplitudes.len() <= MAX_EXPONENT as usize, "there are too many amplitudes");
    let weak = matches!(setting.kind, ModelKind::Weak(_) | ModelKind::Consolidated(_));
    require!(weak || term.coefficient.as_exact().is_some(), "the term has no `exact`");
    Ok(())
}
