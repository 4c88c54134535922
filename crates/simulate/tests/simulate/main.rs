//! Simulations of derived models, against known answers and against the microscale systems.

mod accuracy;
mod common;
mod ensembles;
mod finite;
mod grids;
mod input;
mod interval;
mod microscale;
