//! The compiled and lumped step, against the system's own plain evaluation.

use slowfold_manifold::{Goal, Options, derive};
use slowfold_series::Budget;
use slowfold_syntax::Description;
use slowfold_system::Instance;

use crate::flow::Flow;
use crate::initial::Initial;
use crate::lump::lumped;
use crate::prepared::{Prepared, Record};
use crate::scheme::{Stepper, Weights};
use crate::settings::Settings;
use crate::solver::Solver;

/// Short enough that how a slope is split into an exact part and the rest does not show.
const STEP: f64 = 0.001;

fn scattered(count: usize, seed: usize) -> Vec<f64> {
    (0..count).map(|i| ((i * i + seed) as f64).sin()).collect()
}

/// Two steps, with every convolution a state, and with time as the last.
fn plain(instance: &Instance, initial: &[f64], noise: &[f64]) -> Vec<f64> {
    let rates = instance.system().states.iter().flat_map(|state| {
        let rate = state.decay().map_or(0.0, |rate| instance.value(rate, 0.0, initial));
        std::iter::repeat_n(rate, instance.elements())
    });
    let rates: Vec<_> = rates.chain([0.0]).collect();
    let weights: Vec<_> = rates.iter().map(|rate| Weights::new(-rate, STEP)).collect();
    let (mut stepper, count) = (Stepper::new(&weights, &[initial, &[0.0]].concat()), initial.len());
    for _ in 0..2 {
        stepper.advance(|state, out| {
            let (time, state) = (state[count], &state[..count]);
            let (drift, matrix) = (instance.drift(time, state), instance.noise(time, state));
            for (i, row) in matrix.iter().enumerate() {
                let forced: f64 = row.iter().zip(noise).map(|(a, b)| a * b).sum();
                out[i] = drift[i] + rates[i] * state[i] + forced;
            }
            out[count] = 1.0;
        });
    }
    let slow = &stepper.state[..instance.system().slow * instance.elements()];
    [slow, &instance.manifold(2.0 * STEP, &stepper.state[..count])].concat()
}

#[test]
fn lumped_programs_on_many_paths_agree_with_plain_steps() {
    let burgers = "u_t = u_xx - alpha*u*u_x + sigma*phi";
    let pair = "x' = -e*x*y; y' = -y + e*(x^2 - 2*y^2) + sigma*phi";
    let global = "x' = e*exp(x)*y^2; y' = sqrt(2 + x) - (2 + x^2)*y + sigma*phi";
    let forced = "x' = v; v' = -x + e*(cos(2*t) - x^3) + sigma*x*phi";
    let walls = [("left", "u=1/2"), ("right", "u_x=u"), ("order", "sigma^2, alpha^3+gamma^3")];
    for (equations, keys, elements, paths) in [
        (burgers, &[][..], Some(1), 2),
        (burgers, &[("noise", "white")], Some(11), 4),
        (burgers, &[("noise", "alternating")], Some(4), 3),
        (burgers, &walls, Some(9), 2),
        (pair, &[], None, 1),
        (global, &[("slow", "x"), ("order", "sigma^3, e^2")], None, 9),
        (forced, &[("order", "sigma^3+e^3")], None, 2),
    ] {
        let (mut description, budget) =
            (Description::from_equations(equations), Budget::unlimited());
        keys.iter().for_each(|(key, text)| description.set(key, text).unwrap());
        let subgrid = description.resolution();
        let options = Options { subgrid, goal: Goal::GridValue, ..Options::default() };
        let model = derive(&description.check().unwrap(), &options, &budget).unwrap().cut();
        let values = model.settable().into_iter().zip([0.7, 0.9, 1.3, 0.4]).collect();
        let initial = Initial::Values(scattered(model.evolution.len() * elements.unwrap_or(1), 1));
        let settings = Settings { elements, values, initial, ..Settings::default() };
        let prepared = Prepared::to_run(&model, &[], &settings, &budget).unwrap();
        let own = prepared.lowered(Record::SlowVariablesFirst, &budget).unwrap().equations;
        if elements == Some(11) {
            assert!(
                lumped(&own, &budget).unwrap().unwrap().unknowns.len() < own.unknowns.len() / 2
            );
        }
        let flow = Flow::new(own, STEP, 1, &budget).unwrap();
        let noises: Vec<_> =
            (0..paths).map(|p| scattered(prepared.instance.noise_count(), p)).collect();
        let mut walker = flow.start(paths);
        walker.hold(&noises.concat());
        (0..2).for_each(|_| walker.advance());
        for (row, noise) in walker.observe().iter().zip(&noises) {
            let wanted = plain(&prepared.instance, &prepared.initial, noise);
            assert_eq!(row.len(), wanted.len() + usize::from(elements.is_some()));
            let is_near = |(quick, plain): (&f64, f64)| (quick - plain).abs() < 1e-14;
            assert!(row.iter().zip(wanted).all(is_near), "{equations} {keys:?}");
        }
    }
}
