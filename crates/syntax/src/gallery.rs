//! The built-in models, which are ordinary model files.

use crate::error::{Cause, Source, SyntaxError, quoted};
use crate::names::suggest;

/// The name of each built-in model, and the text of its file.
pub const GALLERY: [(&str, &str); 22] = [
    ("burgers", include_str!("../gallery/burgers.sf")),
    ("diffusion", include_str!("../gallery/diffusion.sf")),
    ("lattice", include_str!("../gallery/lattice.sf")),
    ("allen-cahn", include_str!("../gallery/allen-cahn.sf")),
    ("kpz", include_str!("../gallery/kpz.sf")),
    ("multiplicative", include_str!("../gallery/multiplicative.sf")),
    ("pair", include_str!("../gallery/pair.sf")),
    ("triad", include_str!("../gallery/triad.sf")),
    ("lorenz", include_str!("../gallery/lorenz.sf")),
    ("epidemic", include_str!("../gallery/epidemic.sf")),
    ("toggle-switch", include_str!("../gallery/toggle-switch.sf")),
    ("enzyme", include_str!("../gallery/enzyme.sf")),
    ("small-mass", include_str!("../gallery/small-mass.sf")),
    ("homogenised", include_str!("../gallery/homogenised.sf")),
    ("brusselator", include_str!("../gallery/brusselator.sf")),
    ("van-der-pol", include_str!("../gallery/van-der-pol.sf")),
    ("burgers-interval", include_str!("../gallery/burgers-interval.sf")),
    ("swift-hohenberg", include_str!("../gallery/swift-hohenberg.sf")),
    ("turing", include_str!("../gallery/turing.sf")),
    ("fitzhugh-nagumo", include_str!("../gallery/fitzhugh-nagumo.sf")),
    ("kuramoto-sivashinsky", include_str!("../gallery/kuramoto-sivashinsky.sf")),
    ("burgers-walls", include_str!("../gallery/burgers-walls.sf")),
];

pub(crate) fn file(name: &str) -> Result<&'static str, SyntaxError> {
    GALLERY.iter().find(|(own, _)| *own == name).map(|&(_, text)| text).ok_or_else(|| {
        let source = Source::new("model", name);
        let message = format!("there is no built-in model {}", quoted(name));
        let help = suggest(name, "built-in models", &GALLERY.map(|(name, _)| name));
        source.error(source.whole().fault(Cause::Name, message).help(help))
    })
}
