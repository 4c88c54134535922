//! Integrates slow manifold models and the microscale systems they stand for.
