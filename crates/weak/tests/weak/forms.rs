//! The forms of a model, with no limits.

use slowfold_model::{Covariance, Model};
use slowfold_series::Budget;
use slowfold_weak::WeakError;

pub fn budget() -> Budget {
    Budget::unlimited()
}

pub fn weaken(model: &Model, rules: Covariance) -> Result<Model, WeakError> {
    slowfold_weak::weaken(model, rules, &budget())
}

pub fn consolidate(model: &Model, rules: Covariance) -> Result<Model, WeakError> {
    slowfold_weak::consolidate(model, rules, &budget())
}

pub fn drift(model: &Model) -> Result<Model, WeakError> {
    slowfold_weak::drift(model, &budget())
}

pub fn to_ito(model: &Model) -> Result<Model, WeakError> {
    slowfold_weak::to_ito(model, &budget())
}

pub fn to_fine_noises(model: &Model) -> Result<Model, WeakError> {
    slowfold_weak::to_fine_noises(model, &budget())
}

pub fn saved(model: &Model) -> String {
    let mut json = Vec::new();
    model.write_json(&mut json, &budget()).unwrap();
    String::from_utf8(json).unwrap()
}

pub fn reloaded(model: &Model) -> Model {
    Model::from_json(&saved(model), &budget()).unwrap()
}
