//! The drift that comes from a noise meeting its own effect on a state.

use std::ops::Range;

use slowfold_model::Calculus;
use slowfold_problem::Side;
use slowfold_series::{Budget, Stopped};

use crate::addend::{Addend, Addends, Drive, collect};
use crate::error::SystemError;
use crate::system::{Element, Scope, System};

impl System {
    /// `Σ ∂(coefficient of φ)/∂y · response(y, φ)` over some noise terms, and over the states `y`
    /// in their coefficients.
    ///
    /// `response` says how far a state has moved with each noise, in the element at some offset.
    /// If that is the state's own noise terms, the sum is twice the drift that the Itô form has
    /// and the Stratonovich form has not.
    pub fn self_interaction<'a>(
        &self,
        noise: &[Drive],
        response: &dyn Fn(usize, i32) -> &'a [Drive],
    ) -> Addends {
        let (symbols, mut addends) = (self.symbols(), Vec::new());
        for drive in noise {
            let derivatives = drive.coefficient.iter().flat_map(|own| symbols.derivatives(own));
            for (state, at, derivative) in derivatives {
                let (offset, sign) = match self.channels[drive.channel].scope {
                    Scope::Element => (drive.offset - at, 1.0),
                    Scope::Alternating if at % 2 != 0 => (0, -1.0),
                    Scope::Alternating | Scope::Shared => (0, 1.0),
                };
                let moved = response(state, at);
                let key = |other: &Drive| (other.channel, other.offset);
                if let Ok(index) = moved.binary_search_by_key(&(drive.channel, offset), key) {
                    let shifted = moved[index].coefficient.iter().map(|own| own.shifted(at));
                    addends
                        .extend(shifted.map(|own| symbols.product(&own, &derivative).scaled(sign)));
                }
            }
        }
        collect(addends)
    }

    /// Rewrites every equation in a calculus, with nothing dropped. The paths stay the same. More
    /// elements near an end may get equations of their own, so the grid may need to be longer.
    pub fn convert_to(&mut self, calculus: Calculus, budget: &Budget) -> Result<(), SystemError> {
        if self.calculus == calculus {
            return Ok(());
        }
        self.widen_edges();
        let multiple = if calculus == Calculus::Ito { 1.0 } else { -1.0 };
        self.add_ito_correction(0..self.states.len(), multiple, budget)?;
        self.calculus = calculus;
        self.check_numbers()
    }

    /// Refuses a system that exact or floating-point arithmetic has failed in.
    pub(crate) fn check_numbers(&self) -> Result<(), SystemError> {
        self.addends().try_for_each(|Addend { coefficient, function, .. }| match function {
            Some(function) if function.is_too_large() => Err(Stopped::Swell.into()),
            Some(function) if !function.is_defined() => Err(SystemError::NeverHolds),
            _ if coefficient.is_nan() => Err(SystemError::NeverHolds),
            _ if coefficient.is_infinite() => Err(SystemError::Overflow),
            _ => Ok(()),
        })
    }

    /// Gives equations of their own to the elements whose noise terms read one that has them.
    fn widen_edges(&mut self) {
        let Some(grid) = self.grid.as_mut().filter(|grid| grid.has_ends) else { return };
        let slopes = &self.interior.slopes[..self.slow];
        let addends = slopes.iter().flat_map(|own| &own.noise).flat_map(|own| &own.coefficient);
        let slow = addends.flat_map(|own| &own.readings).filter(|own| own.state < self.slow);
        let reach = slow.map(|own| own.offset.unsigned_abs() as usize).max().unwrap_or(0);
        let plain = Element { slopes: slopes.to_vec(), manifold: self.interior.manifold.clone() };
        for edge in [&mut self.left, &mut self.right] {
            edge.extend(std::iter::repeat_n(plain.clone(), reach));
        }
        grid.fewest_elements = grid.fewest_elements.max(self.left.len() + self.right.len());
    }

    /// Adds `multiple` times the Itô correction to the drifts of some states.
    pub(crate) fn add_ito_correction(
        &mut self,
        states: Range<usize>,
        multiple: f64,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let edges = [Side::Left, Side::Right].into_iter().flat_map(|side| {
            (0..self.edge(side).len()).map(move |distance| Some((side, distance)))
        });
        let mut corrections = Vec::new();
        for (element, place) in self.elements().zip(std::iter::once(None).chain(edges)) {
            let response = |state: usize, offset: i32| {
                let own = place.and_then(|(side, distance)| {
                    let inward = if side == Side::Left { offset } else { -offset };
                    self.edge(side)
                        .get(distance.checked_add_signed(inward as isize)?)?
                        .slopes
                        .get(state)
                });
                &own.unwrap_or(&self.interior.slopes[state]).noise[..]
            };
            for slope in element.slopes.iter().take(states.end).skip(states.start) {
                budget.check()?;
                corrections.push(self.self_interaction(&slope.noise, &response));
            }
        }
        let slopes = (self.elements_mut())
            .flat_map(|element| element.slopes.iter_mut().take(states.end).skip(states.start));
        for (slope, twice) in slopes.zip(corrections) {
            let correction = twice.iter().map(|own| own.scaled(multiple / 2.0));
            slope.input = collect(std::mem::take(&mut slope.input).into_iter().chain(correction));
        }
        let reach = self.interaction_reach() as usize;
        if let Some(grid) = self.grid.as_mut().filter(|grid| !grid.has_ends) {
            grid.fewest_elements = grid.fewest_elements.max(reach + 1);
        }
        Ok(())
    }

    /// The furthest apart that two offsets of one noise can be in [`Self::self_interaction`].
    fn interaction_reach(&self) -> u32 {
        let own = || {
            let all = self.interior.slopes.iter().flat_map(|slope| &slope.noise);
            all.filter(|drive| self.channels[drive.channel].scope == Scope::Element)
        };
        let to_state = own().flat_map(|drive| {
            let readings = drive.coefficient.iter().flat_map(|addend| &addend.readings);
            readings.map(|reading| drive.offset.abs_diff(reading.offset))
        });
        let to_noise = own().map(|drive| drive.offset.unsigned_abs());
        to_state.max().zip(to_noise.max()).map_or(0, |(first, second)| first + second)
    }
}
