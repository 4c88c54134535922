//! A slow manifold model as one explicit system of SDEs.
