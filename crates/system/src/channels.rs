//! The independent unit noises behind a model's noises.

use std::collections::BTreeSet;

use slowfold_model::{
    Forcing, LATTICE_COMPONENTS, LATTICE_POINTS, Layout, Model, ModelKind, Origin, Setting, Sources,
};
use slowfold_noise::{Place, Source};
use slowfold_problem::NoiseKind;

use crate::error::{SystemError, malformed};
use crate::system::Scope;

/// Identifies a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Key {
    /// A mode, or on a lattice a fine noise, of one of the equation's noises.
    Own { name: u16, mode: u16 },
    /// A new noise. That of a pair of elements belongs to the first of them, and the second is
    /// `apart` further on.
    Emergent { index: usize, apart: Option<i32> },
}

/// `weight` times a channel of element `j + offset`.
pub(crate) struct Component {
    pub key: (Scope, Key),
    pub offset: i32,
    pub weight: f64,
}

/// A model's channels, in their final order.
pub(crate) struct Channels(pub Vec<(Scope, Key)>);

/// How many elements along a place is.
pub(crate) fn offset_of(place: Place) -> Result<i32, SystemError> {
    match place {
        Place::Shift(offset) => Ok(offset.0.into()),
        _ => Err(malformed("it is not written in shifts")),
    }
}

fn own_scope(setting: &Setting) -> Scope {
    if setting.noise == NoiseKind::Alternating { Scope::Alternating } else { Scope::Element }
}

fn component(scope: Scope, key: Key, offset: i32, weight: f64) -> Component {
    let (offset, weight) = match scope {
        Scope::Element => (offset, weight),
        Scope::Alternating if offset % 2 != 0 => (0, -weight),
        Scope::Alternating | Scope::Shared => (0, weight),
    };
    Component { key: (scope, key), offset, weight }
}

/// One of the equation's noises as a sum of channels, but for the `1/√h` of white noise.
pub(crate) fn of_source(setting: &Setting, source: Source) -> Result<Vec<Component>, SystemError> {
    let lattice = matches!(setting.layout, Layout::Lattice { .. });
    let doubled = setting.noise == NoiseKind::White && (lattice || source.mode > 0);
    let scale = if doubled { std::f64::consts::SQRT_2 } else { 1.0 };
    let fine = |quarters: &[i64; 3]| {
        let points =
            LATTICE_POINTS.into_iter().zip(*quarters).filter(|&(_, quarters)| quarters != 0);
        points
            .map(|((parity, at), quarters)| (parity, at.0.into(), quarters as f64 / 4.0))
            .collect()
    };
    let parts: Option<Vec<_>> = match setting.sources {
        Sources::Modes if lattice => LATTICE_COMPONENTS.get(usize::from(source.mode)).map(fine),
        _ => Some(vec![(source.mode, 0, 1.0)]),
    };
    let parts = (parts.filter(|_| usize::from(source.name) < setting.noises.len()))
        .ok_or(malformed("a term has a noise that its equation has not"))?;
    let at = offset_of(source.at)?;
    let part = |&(mode, offset, weight): &(u16, i32, f64)| {
        let key = Key::Own { name: source.name, mode };
        component(own_scope(setting), key, at + offset, scale * weight)
    };
    Ok(parts.iter().map(part).collect())
}

/// A new noise as a channel.
pub(crate) fn of_emergent(
    model: &Model,
    index: usize,
    at: &[Place],
) -> Result<Component, SystemError> {
    let emergent = model.emergent.get(index).ok_or(malformed("a new noise is not declared"))?;
    let finite = !model.setting.layout.has_elements();
    let (scope, offset, apart) = match *at {
        [] if finite => (Scope::Element, 0, None),
        [] if emergent.origin == Origin::Linear => (own_scope(&model.setting), 0, None),
        [] => (Scope::Shared, 0, None),
        [only] => (own_scope(&model.setting), offset_of(only)?, None),
        [first, second] => {
            let first = offset_of(first)?;
            (Scope::Element, first, Some(offset_of(second)? - first))
        }
        _ => return Err(malformed("a new noise belongs to more than two elements")),
    };
    Ok(component(scope, Key::Emergent { index, apart }, offset, 1.0))
}

/// The modes, or fine noises, in which each of the equation's noises acts.
fn forced(setting: &Setting) -> std::ops::Range<u16> {
    match &setting.layout {
        Layout::Continuum { .. } if setting.noise == NoiseKind::Alternating => 1..2,
        Layout::Continuum { forced_modes, .. } => forced_modes.clone(),
        Layout::Lattice { .. } => 0..2,
        Layout::Finite { .. } => 0..1,
    }
}

impl Channels {
    pub fn new<'a>(
        model: &Model,
        forcings: impl IntoIterator<Item = &'a Forcing>,
    ) -> Result<Self, SystemError> {
        let setting = &model.setting;
        let mut keys = BTreeSet::new();
        if setting.kind == ModelKind::Strong {
            // So that models of every order, and the microscale system, read one path alike.
            for (name, _) in (0..=u16::MAX).zip(&setting.noises) {
                let modes = forced(setting);
                keys.extend(modes.map(|mode| (own_scope(setting), Key::Own { name, mode })));
            }
        }
        let mut sources = BTreeSet::new();
        for forcing in forcings {
            match forcing {
                Forcing::Noise(noise) => sources.extend(noise.sources()),
                Forcing::Emergent { index, at } => {
                    keys.insert(of_emergent(model, *index, at)?.key);
                }
            }
        }
        for source in sources {
            keys.extend(of_source(setting, source)?.iter().map(|component| component.key));
        }
        Ok(Self(keys.into_iter().collect()))
    }

    pub fn index(&self, component: &Component) -> usize {
        self.0.binary_search(&component.key).expect("every noise of the model has a channel")
    }

    /// The widest difference between the separations of pairs of elements, counting each element
    /// as a pair with itself. Two pairs coincide on a grid whose size divides their difference.
    pub fn pair_span(&self) -> u32 {
        let separations = self.0.iter().filter_map(|(_, key)| match key {
            Key::Emergent { apart, .. } => *apart,
            Key::Own { .. } => None,
        });
        let (low, high) = separations.fold((0, 0), |(low, high), d| (d.min(low), d.max(high)));
        high.abs_diff(low)
    }
}
