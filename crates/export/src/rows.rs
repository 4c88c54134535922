//! The sums that each routine evaluates.

use std::collections::BTreeSet;

use slowfold_system::{Addend, Addends, Element, Guard, Start, System, collect};

/// One sum, and a few words on what it is.
pub(crate) struct Labelled {
    pub(crate) label: String,
    pub(crate) value: Addends,
}

/// A state, a channel that drives it, and that channel's offset.
pub(crate) type Entry = (usize, usize, i32);

pub(crate) fn drift(system: &System, element: &Element) -> Vec<Labelled> {
    let row = |state: usize| Labelled {
        label: system.states[state].name.clone(),
        value: system.drift(element, state),
    };
    (0..element.slopes.len()).map(row).collect()
}

/// Every entry of the noise matrix that some element has, with the slow variables' first.
pub(crate) fn entries(system: &System) -> Vec<Entry> {
    let slopes = system.elements().flat_map(|element| element.slopes.iter().enumerate());
    let entries = slopes.flat_map(|(state, slope)| {
        slope.noise.iter().map(move |drive| (state, drive.channel, drive.offset))
    });
    entries.collect::<BTreeSet<_>>().into_iter().collect()
}

pub(crate) fn noise(system: &System, element: &Element, entries: &[Entry]) -> Vec<Labelled> {
    let row = |&(state, channel, offset): &Entry| {
        let drives = &element.slopes.get(state)?.noise;
        let found =
            drives.binary_search_by_key(&(channel, offset), |own| (own.channel, own.offset));
        let place = if offset == 0 { String::new() } else { format!(" of element j{offset:+}") };
        let (noise, state) = (&system.channels[channel].name, &system.states[state].name);
        Some(Labelled {
            label: format!("{noise}{place} in the equation for {state}"),
            value: found.map_or(Vec::new(), |index| drives[index].coefficient.clone()),
        })
    };
    entries.iter().map_while(row).collect()
}

pub(crate) fn manifold(system: &System, element: &Element) -> Vec<Labelled> {
    let outputs = system.outputs.iter().zip(&element.manifold);
    outputs.map(|(name, value)| Labelled { label: name.clone(), value: value.clone() }).collect()
}

pub(crate) fn guards<'a>(guards: impl IntoIterator<Item = &'a Guard>) -> Vec<Labelled> {
    let row = |guard: &Guard| Labelled {
        label: guard.text.clone(),
        value: vec![Addend::of_function(guard.value.clone())],
    };
    guards.into_iter().map(row).collect()
}

pub(crate) fn number(label: &str, value: &Addend) -> Labelled {
    Labelled { label: label.to_owned(), value: collect([value.clone()]) }
}

pub(crate) fn normals(system: &System, start: &Start) -> Vec<Labelled> {
    let rows = system.states.iter().zip(&start.normals).flat_map(|(state, normal)| {
        system.outputs.iter().zip(normal).map(|(output, value)| Labelled {
            label: format!("what a change in {output} does to {}", state.name),
            value: value.clone(),
        })
    });
    rows.collect()
}

pub(crate) fn guess(system: &System, start: &Start) -> Vec<Labelled> {
    let rows = system.states.iter().zip(&start.guess).flat_map(|(state, guess)| {
        let parts = system.outputs.iter().map(|output| format!("the weight of {output}"));
        let parts = parts.chain(["the constant".to_owned()]).zip(guess);
        parts.map(|(part, value)| {
            number(&format!("{part} in a first guess at {}", state.name), value)
        })
    });
    rows.collect()
}
