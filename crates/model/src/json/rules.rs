//! The rules that every derived model keeps, and that the code downstream relies on.
//!
//! The limits lie far past anything that can be derived, and far enough inside the integer types
//! that no later shift or product overflows. Nesting is limited by the JSON parser.

use std::collections::HashSet;
use std::hash::Hash;

use slowfold_noise::{Label, Offset, Place, Source};
use slowfold_problem::{NoiseKind, Side, Wave};
use slowfold_series::{AMPLITUDE, Exact, Rational};

use super::fault::{Fault, require};
use crate::layout::{Finite, Layout, Unit};
use crate::model::{Emergent, ModelKind, Origin, Setting, Sources};
use crate::operations::Role;
use crate::shape::{Shape, Support};
use crate::term::Term;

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

pub(super) fn distinct<T: Eq + Hash>(items: impl IntoIterator<Item = T>) -> bool {
    let mut seen = HashSet::new();
    items.into_iter().all(|item| seen.insert(item))
}

pub(super) fn power(base: &str, exponent: i32) -> Result<(), Fault> {
    if base != AMPLITUDE {
        name(base)?;
    }
    require!(exponent.unsigned_abs() <= MAX_EXPONENT, "{base}^{exponent} is too high a power");
    Ok(())
}

/// Whether the exponents in an expression, multiplied where they are nested, are small enough to
/// work out.
pub(super) fn has_low_powers(text: &str) -> bool {
    // The highest power in each open bracket, and that of the last operand.
    let (mut open, mut last) = (vec![1_u64], 1_u64);
    for (at, mark) in text.char_indices() {
        match mark {
            '(' => open.push(1),
            ')' if open.len() > 1 => last = open.pop().unwrap_or(1),
            '^' => {
                let exponent = text[at + 1..].trim_start_matches(['(', '-', ' ']);
                let digits =
                    exponent.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
                last = last.saturating_mul(digits.parse().unwrap_or(1).max(1));
            }
            '+' | '-' | '*' | '/' => last = 1,
            _ => {}
        }
        if let Some(highest) = open.last_mut() {
            *highest = last.max(*highest);
        }
        if last > MAX_EXPONENT.into() {
            return false;
        }
    }
    true
}

pub(super) fn pi(exponent: i32) -> Result<(), Fault> {
    require!(exponent.unsigned_abs() <= MAX_PI, "pi^{exponent} is too high a power");
    Ok(())
}

pub(super) fn offset(offset: i64) -> Result<Place, Fault> {
    let near = i16::try_from(offset).ok().filter(|offset| offset.unsigned_abs() <= MAX_OFFSET);
    near.map(Place::shift)
        .ok_or_else(|| Fault::new(format!("the offset {offset} is past {MAX_OFFSET}")))
}

pub(super) fn noise_size(size: usize) -> Result<(), Fault> {
    require!(size <= MAX_NOISE_SIZE, "more than {MAX_NOISE_SIZE} noises and convolutions");
    Ok(())
}

pub(super) fn label(setting: &Setting, label: Label) -> Result<(), Fault> {
    let is_listed = usize::from(label) < setting.rates.label_count();
    let decays = is_listed && !setting.rates.rate(label).is_some_and(Exact::is_zero);
    require!(decays, "convolution {label} has no positive rate");
    Ok(())
}

pub(super) fn source(setting: &Setting, Source { name, mode, at }: Source) -> Result<(), Fault> {
    require!(usize::from(name) < setting.noises.len(), "there is no noise number {name}");
    let modes = match (&setting.layout, setting.sources) {
        _ if setting.noise == NoiseKind::Alternating => {
            require!(at == Place::HERE, "an alternating noise has offset 0");
            1..2
        }
        (Layout::Continuum { forced_modes, .. }, _) => forced_modes.clone(),
        (Layout::Lattice { refinement: 2, .. }, Sources::Modes) => 0..3,
        (Layout::Lattice { refinement: 2, .. }, Sources::Fine) => 0..2,
        (Layout::Lattice { .. }, _) => 0..0,
        (Layout::Finite(_), _) => 0..1,
    };
    require!(modes.contains(&mode), "mode {mode} is not forced");
    Ok(())
}

pub(super) fn unit(unit: &Unit) -> Result<(), Fault> {
    pi(unit.pi)?;
    require!(unit.rational > Rational::ZERO, "the unit of the rates is not positive");
    require!(unit.pi % 2 == 0, "the unit of the rates has an odd power of pi");
    Ok(())
}

pub(super) fn setting(setting: &Setting, slow: &[String]) -> Result<(), Fault> {
    let Setting { variables, noises, inserted, values, order, .. } = setting;
    let valued = values.iter().map(|(name, _)| name);
    variables.iter().chain(noises).chain(valued).chain(slow).try_for_each(|each| name(each))?;
    let names = variables.iter().chain(noises).chain(order.names());
    require!(distinct(names), "variables, noises and small parameters must differ");
    require!(variables.len().max(noises.len()) <= u16::MAX.into(), "there are too many names");
    require!(distinct(slow), "two amplitudes have one name");
    require!(inserted.iter().all(|name| order.is_small(name)), "`inserted` is not in the order");
    if let Some(only) = &setting.only {
        let is_small = |(name, exponent)| order.is_small(name) && exponent > 0;
        require!(only.iter().all(is_small), "`only` is not in the order");
        require!(order.keeps(&order.degree(only.iter())), "the order `{order}` drops {only}");
    }
    let spacing =
        setting.value(slowfold_problem::SPACING).filter(|_| setting.layout.has_elements());
    require!(
        spacing.is_none_or(|own| own.eval(&|_| 1.0) >= 0.0 && !own.is_zero()),
        "`h` is not positive"
    );
    rates(setting)?;
    layout(setting)
}

fn rates(setting: &Setting) -> Result<(), Fault> {
    let has_elements = setting.layout.has_elements();
    for (label, filter) in setting.rates.filters() {
        let rate = setting.rates.rate(label);
        let is_negative =
            rate.and_then(Exact::as_rational).is_some_and(|own| *own < Rational::ZERO);
        require!(filter.grows || !is_negative, "a rate is negative");
        require!(!has_elements || rate.is_some() && !filter.grows, "an element's modes all decay");
        filter.polynomial.coefficients().iter().try_for_each(|own| function(setting, own))?;
    }
    let (small, constants): (Vec<_>, Vec<_>) =
        setting.rate_unit.symbols.iter().partition(|(name, _)| setting.order.is_small(name));
    let is_constant = constants.iter().all(|(name, _)| is_constant(setting, name));
    require!(is_constant && matches!(small[..], [] | [(_, ..0)]), "the rates are not constant");
    Ok(())
}

fn layout(setting: &Setting) -> Result<(), Fault> {
    let (kinds, fine): (&[NoiseKind], _) = match &setting.layout {
        Layout::Continuum { modes, forced_modes, .. } => {
            let fits =
                *modes >= 1 && forced_modes.start <= forced_modes.end && forced_modes.end <= *modes;
            require!(fits, "the numbers of modes do not fit");
            (&[NoiseKind::Modes, NoiseKind::White, NoiseKind::Alternating], false)
        }
        Layout::Lattice { refinement, .. } => {
            require!(*refinement >= 2, "a lattice's refinement is at least 2");
            (&[NoiseKind::Modes, NoiseKind::White], true)
        }
        Layout::Finite(own) => {
            finite(setting, own)?;
            let count = if own.galerkin.is_some() { 2 } else { 1 };
            (&[NoiseKind::Modes, NoiseKind::White][..count], false)
        }
    };
    let (variables, layout) = (setting.variables.len(), &setting.layout);
    let fits = variables > 0 && (!layout.has_elements() || layout.scales().count() == variables);
    require!(fits, "the number of variables does not fit");
    require!(
        layout.scales().all(|own| own.rational > Rational::ZERO),
        "a diffusion is not positive"
    );
    require!(kinds.contains(&setting.noise), "this system has no such kind of noise");
    require!(fine || setting.sources == Sources::Modes, "only a lattice has fine noises");
    Ok(())
}

fn finite(setting: &Setting, finite: &Finite) -> Result<(), Fault> {
    let variables = setting.variables.len();
    for amplitude in &finite.coordinates {
        require!(amplitude.weights.len() == variables, "each variable has one weight");
        let taken =
            setting.order.is_small(&amplitude.name) || setting.noises.contains(&amplitude.name);
        require!(!taken, "`{}` names an amplitude and something else", amplitude.name);
        let is_own = setting.variables.contains(&amplitude.name);
        require!(is_own || !finite.is_global, "a global model's amplitudes are variables");
    }
    require!(finite.base.len() == variables, "`base` has one value for each variable");
    require!(
        distinct(finite.pairs.iter().flat_map(|own| [own.first, own.first + 1])),
        "pairs overlap"
    );
    if let Some(galerkin) = &finite.galerkin {
        let fits =
            galerkin.variables.len() == variables && galerkin.noises.len() == setting.noises.len();
        require!(fits, "each variable and each noise is one mode of the interval");
        galerkin.fields.iter().chain(&galerkin.sources).try_for_each(|each| name(each))?;
    }
    Ok(())
}

pub(super) fn emergent(setting: &Setting, noise: &Emergent) -> Result<(), Fault> {
    name(&noise.label)?;
    require!(noise.label.is_ascii(), "the label `{}` is not ASCII", noise.label);
    let weak = matches!(setting.kind, ModelKind::Weak(_) | ModelKind::Consolidated(_));
    require!(weak, "only weak and consolidated models have new noises");
    if let Origin::Product { white, convolved, chain } = &noise.origin {
        for &(name, mode) in [white, convolved] {
            source(setting, Source { name, mode, at: Place::HERE })?;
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
        (Layout::Lattice { refinement, .. }, Support::Point(at)) => at.div_ceil(2) <= *refinement,
        (Layout::Continuum { .. }, support) => !matches!(support, Support::Point(_)),
        _ => false,
    };
    require!(
        fits && shape.field.index() < setting.variables.len(),
        "this system has no such shape"
    );
    Ok(())
}

fn is_constant(setting: &Setting, name: &str) -> bool {
    !setting.order.is_small(name) && !setting.is_slow(name) && is_symbol(setting, name)
}

/// Whether a name can stand in a term's powers.
fn is_symbol(setting: &Setting, name: &str) -> bool {
    let valued = setting.values.iter().map(|(name, _)| name);
    let mut others = setting.variables.iter().chain(&setting.noises);
    name != AMPLITUDE
        && valued.clone().all(|own| own != name)
        && (setting.is_slow(name) || others.all(|o| o != name))
}

/// Whether a name can divide, and stand in a function.
fn is_parameter(setting: &Setting, name: &str) -> bool {
    is_constant(setting, name) || setting.is_global() && setting.is_slow(name)
}

fn function(setting: &Setting, value: &Exact) -> Result<(), Fault> {
    let stranger = value.names().into_iter().find(|name| !is_parameter(setting, name));
    stranger.map_or(Ok(()), |name| Err(Fault::new(format!("`{name}` cannot stand in `{value}`"))))
}

pub(super) fn term(setting: &Setting, term: &Term, role: Role) -> Result<(), Fault> {
    for (name, exponent) in term.powers.iter() {
        require!(is_symbol(setting, name), "`{name}` is no parameter or slow variable");
        let may_divide =
            || is_parameter(setting, name) || setting.rate_unit.symbols.exponent(name) != 0;
        require!(exponent > 0 || may_divide(), "{name} has a negative power");
    }
    let is_kept = setting.has_margin || setting.keeps(&term.view(), role == Role::Rate);
    require!(is_kept, "the order `{}` drops {}", setting.order, term.powers);
    for (base, exponent) in term.root.iter() {
        name(base)?;
        let is_parameter = is_symbol(setting, base) && !setting.is_slow(base);
        require!(exponent == 1 && is_parameter, "`sqrt` lists distinct parameters");
    }
    require!(term.amplitudes.len() <= MAX_EXPONENT as usize, "there are too many amplitudes");
    let weak = matches!(setting.kind, ModelKind::Weak(_) | ModelKind::Consolidated(_));
    require!(weak || term.coefficient.as_exact().is_some(), "the term has no `exact`");
    term.coefficient.as_exact().map_or(Ok(()), |exact| function(setting, exact))
}

/// The amplitudes of an element at some distance from an end lie within the domain.
pub(super) fn reach(term: &Term, side: Side, distance: usize) -> Result<(), Fault> {
    for Offset(offset) in term.amplitudes.iter().map(|own| own.place().offset()) {
        let inward = if side == Side::Left { offset } else { -offset };
        require!(
            distance.checked_add_signed(inward.into()).is_some(),
            "the offset {offset} is past the end"
        );
    }
    Ok(())
}
