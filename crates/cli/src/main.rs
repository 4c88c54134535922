//! The slowfold command: exact stochastic slow manifolds from one line of equations.

fn main() {}
