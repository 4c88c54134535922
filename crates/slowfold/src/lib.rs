//! Exact stochastic slow manifolds of SPDEs, lattices and SDE systems.
