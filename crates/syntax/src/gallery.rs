//! The built-in models, which are ordinary model files.

use crate::error::{Cause, Source, SyntaxError, quoted};
use crate::names::suggest;

/// The name of each built-in model, and the text of its file.
pub const GALLERY: [(&str, &str); 8] = [
    ("burgers", include_str!("../gallery/burgers.sf")),
    ("diffusion", include_str!("../gallery/diffusion.sf")),
    ("lattice", include_str!("../gallery/lattice.sf")),
    ("allen-cahn", include_str!("../gallery/allen-cahn.sf")),
    ("kpz", include_str!("../gallery/kpz.sf")),
    ("multiplicative", include_str!("../gallery/multiplicative.sf")),
    ("pair", include_str!("../gallery/pair.sf")),
    ("triad", include_str!("../gallery/triad.sf")),
];

pub(crate) fn file(name: &str) -> Result<&'static str, SyntaxError> {
    GALLERY.iter().find(|(own, _)| *own == name).map(|&(_, text)| text).ok_or_else(|| {
        let source = Source::new("model", name);
        let message = format!("there is no built-in model {}", quoted(name));
        let help = suggest(name, "built-in models", &GALLERY.map(|(name, _)| name));
        source.error(source.whole().fault(Cause::Name, message).help(help))
    })
}
