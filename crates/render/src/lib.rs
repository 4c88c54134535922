//! Prints slow manifold models as text, LaTeX, SymPy and Reduce.
//!
//! ```
//! use slowfold_render::{Options, render};
//!
//! let problem = slowfold_syntax::parse("u_t = u_xx", Some("gamma^3"))?;
//! let model = slowfold_manifold::derive(&problem, &Default::default())?;
//! let text = render(&model, &Options::default());
//! assert!(text.contains("dUⱼ/dt = γ/h² δ²Uⱼ − γ²/(12h²) δ⁴Uⱼ + O(γ³)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebra;
mod alphabet;
mod escape;
mod grouping;
mod header;
mod latex;
mod layout;
mod legend;
mod names;
mod notation;
mod number;
mod options;
mod page;
mod pde;
mod render;
mod script;
mod table;
mod text;

pub use options::{Format, MAX_DIGITS, MIN_WIDTH, Options};
pub use render::{render, render_pde};
pub use table::{TableFormat, render_counts};

/// The width of the text in a comment.
const COMMENT_COLUMNS: usize = 78;
