//! A state of the whole system, from which it and its model both start.

use num_complex::Complex64;
use slowfold_model::{Finite, Setting};
use slowfold_series::Exact;
use slowfold_syntax::Formula;

use crate::error::SimulateError;
use crate::interval::{Domain, share};
use crate::values::Values;

pub(crate) struct Start {
    /// Each variable; on an interval, each of the model's modes.
    pub state: Vec<f64>,
    /// Each field that was given as a formula, with its Fourier series.
    pub fields: Vec<(usize, Vec<Complex64>)>,
}

fn finite_value(name: &str, value: f64) -> Result<f64, SimulateError> {
    let error = || SimulateError::InitialValue { variable: name.to_owned(), value };
    value.is_finite().then_some(value).ok_or_else(error)
}

impl Start {
    /// A variable that is not given is at the equilibrium, or on the manifold of equilibria.
    pub fn new(
        given: &[(String, Formula)],
        setting: &Setting,
        domain: Option<&Domain>,
        values: &Values,
    ) -> Result<Self, SimulateError> {
        let Some(Finite { base, .. }) = setting.layout.finite() else {
            let reason = "on a grid the model and the system both start from the grid values, so \
                          there is no projection; give those as the initial state";
            return Err(SimulateError::Unsuitable { reason });
        };
        let variables = &setting.variables;
        let (mut state, mut resolved) = (vec![None; variables.len()], Vec::new());
        let fields = domain.map_or(&[][..], |domain| &domain.galerkin.fields);
        for (index, (name, formula)) in given.iter().enumerate() {
            if given[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(SimulateError::StartRepeats { name: name.clone() });
            }
            if let Some((field, domain)) = fields.iter().position(|own| own == name).zip(domain) {
                let at = |x: f64| {
                    let value = formula.eval(&|name| match name {
                        "x" => Some(x),
                        "L" => values.get(name).or(Some(domain.length)),
                        _ => values.get(name),
                    });
                    finite_value(name, value?)
                };
                let series = domain.series(field, &at)?;
                let modes = state.iter_mut().zip(&domain.galerkin.variables);
                for (value, mode) in modes.filter(|(_, mode)| mode.of == field) {
                    *value = Some(share(&series, mode.wave));
                }
                resolved.push((field, series));
            } else if let Some(variable) = variables.iter().position(|own| own == name) {
                state[variable] =
                    Some(finite_value(name, formula.eval(&|name| values.get(name))?)?);
            } else {
                let known = if fields.is_empty() { variables } else { fields }.to_vec();
                return Err(SimulateError::StartName { name: name.clone(), known });
            }
        }

        let of = |name: &str| variables.iter().position(|own| own == name);
        let at_rest = |base: &Exact| {
            for name in base.names() {
                match of(name) {
                    Some(slow) if state[slow].is_none() => {
                        return Err(SimulateError::StartMissing { name: name.to_owned() });
                    }
                    Some(_) => {}
                    None => drop(values.of(&Exact::name(name))?),
                }
            }
            Ok(base.eval(&|name| {
                of(name).map_or(values.get(name), |own| state[own]).unwrap_or(f64::NAN)
            }))
        };
        let whole = (state.iter().zip(base).zip(variables)).map(|((given, base), name)| {
            finite_value(name, given.map_or_else(|| at_rest(base), Ok)?)
        });
        Ok(Self { state: whole.collect::<Result<_, _>>()?, fields: resolved })
    }
}
