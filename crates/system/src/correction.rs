//! The drift that comes from a noise meeting its own effect on a state.

use crate::{Forcing, Polynomial, Scope, System, collect};

impl System {
    /// `Σ ∂(coefficient of φ)/∂y · response(y, φ)` over the noise terms of one state's equation,
    /// and over the states `y` in their coefficients.
    ///
    /// `response[y]` says how far `y` has moved with each noise. If that is `y`'s own noise terms,
    /// the sum is twice the drift that the Itô form has and the Stratonovich form has not.
    pub fn self_interaction(&self, state: usize, response: &[Vec<Forcing>]) -> Polynomial {
        let mut terms = Vec::new();
        for forcing in &self.states[state].noise {
            for (factor, derivative) in forcing.coefficient.iter().flat_map(|t| t.derivatives()) {
                let (offset, sign) = match self.channels[forcing.channel].scope {
                    Scope::Element => (forcing.offset - factor.offset, 1.0),
                    Scope::Alternating if factor.offset % 2 != 0 => (0, -1.0),
                    Scope::Alternating | Scope::Shared => (0, 1.0),
                };
                let moved = &response[factor.state];
                let key = |other: &Forcing| (other.channel, other.offset);
                if let Ok(index) = moved.binary_search_by_key(&(forcing.channel, offset), key) {
                    let shifted = moved[index].coefficient.iter().map(|t| t.shifted(factor.offset));
                    terms.extend(shifted.map(|term| term.times(&derivative).scaled(sign)));
                }
            }
        }
        collect(terms)
    }

    /// Adds `multiple` times the Itô correction to the drifts of some states. Plus one turns
    /// their Stratonovich equations into Itô ones, and minus one turns them back.
    pub fn add_ito_correction(&mut self, states: std::ops::Range<usize>, multiple: f64) {
        let response: Vec<_> = self.states.iter().map(|state| state.noise.clone()).collect();
        for state in states {
            let correction = self.self_interaction(state, &response);
            let input = std::mem::take(&mut self.states[state].input).into_iter();
            let correction = correction.iter().map(|term| term.scaled(multiple / 2.0));
            self.states[state].input = collect(input.chain(correction));
        }
    }

    /// The furthest apart that two offsets of one noise can be in [`Self::self_interaction`].
    pub(crate) fn interaction_reach(&self) -> u32 {
        let own = || {
            let all = self.states.iter().flat_map(|state| &state.noise);
            all.filter(|forcing| self.channels[forcing.channel].scope == Scope::Element)
        };
        let to_state = own().flat_map(|forcing| {
            let factors = forcing.coefficient.iter().flat_map(|term| &term.factors);
            factors.map(|factor| forcing.offset.abs_diff(factor.offset))
        });
        let to_noise = own().map(|forcing| forcing.offset.unsigned_abs());
        to_state.max().zip(to_noise.max()).map_or(0, |(first, second)| first + second)
    }
}
