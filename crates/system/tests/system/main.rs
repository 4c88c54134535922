//! Systems built from derived models.

mod ends;
mod general;
mod paths;
mod polynomial;
mod support;
