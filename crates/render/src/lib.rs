//! Prints slow manifold models as text, LaTeX, SymPy and Reduce.
//!
//! ```
//! use slowfold_render::{Options, render};
//! use slowfold_series::Budget;
//!
//! let budget = Budget::unlimited();
//! let problem = slowfold_syntax::parse("u_t = u_xx", Some("gamma^3"))?;
//! let model = slowfold_manifold::derive(&problem, &Default::default(), &budget)?.cut();
//! let mut text = Vec::new();
//! render(&model, &Options::default(), &mut text, &budget)?;
//! let text = String::from_utf8(text)?;
//! assert!(text.contains("dUⱼ/dt = γ/h² δ²Uⱼ − γ²/(12h²) δ⁴Uⱼ + O(γ³)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebra;
mod alphabet;
mod breaker;
mod convolutions;
mod error;
mod escape;
mod fields;
mod filters;
mod formula;
mod grouping;
mod header;
mod items;
mod latex;
mod layout;
mod legend;
mod names;
mod notation;
mod number;
mod options;
mod orientation;
mod oscillation;
mod page;
mod pde;
mod piece;
mod render;
mod scalar;
mod script;
mod series;
mod source;
mod survey;
mod system;
mod table;
mod text;

pub use error::RenderError;
pub use options::{Format, MAX_DIGITS, MIN_WIDTH, Options};
pub use render::{render, render_brief, render_pde};
pub use table::{TableFormat, render_counts};
