//! A finite system, whose shapes are its variables.
//!
//! A linear map is a matrix whose row `j` is the image of unit vector `j`. No fast eigenvalue is
//! ever needed: the critical modes are split off, and the rest is taken in blocks.

mod amplitudes;
mod blocks;
mod eigenvalues;
mod fast;
mod linear_part;
mod slow;
mod solver;
mod space;
mod system;

pub(crate) use system::System;
