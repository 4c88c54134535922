//! Cores of small problems, against expansions done by other means.

mod flaws;
mod forcing;
mod global;
mod interval;
mod local;
mod scaling;
mod written;
