//! Checks a derived slow manifold against its equations in plain arithmetic.
