//! Writes slow manifold models as Python, C, Rust and MATLAB.
