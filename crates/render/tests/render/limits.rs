//! Printing is bounded in time and in memory, whatever the model holds.

use std::io::{self, Write};

use slowfold_model::{Amplitude, Term, Terms};
use slowfold_noise::Place;
use slowfold_problem::Field;
use slowfold_render::{Format, Options, RenderError, render};
use slowfold_series::{Budget, Stopped};

use crate::{BURGERS, PAPER_ORDER, evolution, print, strong};

const FORMATS: [Format; 6] = [
    Format::Text,
    Format::Ascii,
    Format::Latex,
    Format::LatexDocument,
    Format::Sympy,
    Format::Reduce,
];

/// Cancels a budget at the first block, or refuses that block.
struct Watcher<'a> {
    cancels: Option<&'a Budget>,
    bytes: usize,
}

impl Write for Watcher<'_> {
    fn write(&mut self, block: &[u8]) -> io::Result<usize> {
        self.cancels.ok_or(io::ErrorKind::BrokenPipe)?.cancel();
        self.bytes += block.len();
        Ok(block.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn every_format_streams_and_stops_when_it_is_told_to() {
    let model = strong(BURGERS, "sigma^3, alpha^3, gamma^4");
    for format in FORMATS {
        let (options, budget) = (Options { format, ..Options::default() }, Budget::unlimited());
        let mut watcher = Watcher { cancels: Some(&budget), bytes: 0 };
        let stopped = render(&model, &options, &mut watcher, &budget);
        assert!(matches!(stopped, Err(RenderError::Stopped(Stopped::Cancelled))), "{stopped:?}");
        assert!(0 < watcher.bytes && watcher.bytes < print(&model, format).len());
    }
}

#[test]
fn a_failure_to_write_is_an_error() {
    let model = strong(BURGERS, PAPER_ORDER);
    for format in FORMATS {
        let options = Options { format, ..Options::default() };
        let refused = render(
            &model,
            &options,
            &mut Watcher { cancels: None, bytes: 0 },
            &Budget::unlimited(),
        );
        assert!(matches!(refused, Err(RenderError::Io(_))), "{refused:?}");
    }
}

#[test]
fn far_neighbours_stay_in_shifts() {
    let mut model = strong("u_t = u_xx", "gamma^2");
    let mut amplitudes = [2000, -2000, 1999].map(|at| Amplitude::new(Field(0), Place::shift(at)));
    amplitudes.sort();
    let term = model.evolution[0].terms.view(0).to_term();
    model.evolution[0].terms =
        Terms::sorted(vec![Term { amplitudes: amplitudes[..].into(), ..term }]);
    let text = print(&model, Format::Text);
    assert_eq!(evolution(&text), "dUⱼ/dt = γ/h² Uⱼ₋₂₀₀₀ Uⱼ₊₁₉₉₉ Uⱼ₊₂₀₀₀ + O(γ²)");
}

#[test]
fn a_high_power_is_no_longer_than_in_shifts() {
    let model = strong("u_t = u_xx + alpha*u^100", "alpha^2, gamma^2");
    let shifts = crate::render(&model, &Options { shifts: true, ..Options::default() });
    assert!(print(&model, Format::Text).len() < 2 * shifts.len());
}
