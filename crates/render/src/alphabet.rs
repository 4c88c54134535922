//! The characters beyond ASCII that are printed, or recognised in a user's text.

/// Each Greek letter that LaTeX has a command for, by the name of that command.
#[rustfmt::skip]
const GREEK: [(&str, char); 34] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'),
    ("eta", 'η'), ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'),
    ("nu", 'ν'), ("xi", 'ξ'), ("pi", 'π'), ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'),
    ("upsilon", 'υ'), ("phi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'), ("Gamma", 'Γ'),
    ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Xi", 'Ξ'), ("Pi", 'Π'), ("Sigma", 'Σ'),
    ("Upsilon", 'Υ'), ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'),
];

const SUBSCRIPTS: (&str, &str) = ("0123456789+-()ijkmnprstx,/", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ᵢⱼₖₘₙₚᵣₛₜₓ,/");
const SUPERSCRIPTS: (&str, &str) = ("0123456789-()cjs*", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁽⁾ᶜʲˢ*");

fn translate(c: char, from: &str, to: &str) -> Option<char> {
    from.chars().zip(to.chars()).find(|pair| pair.0 == c).map(|pair| pair.1)
}

pub fn greek_letter(name: &str) -> Option<char> {
    GREEK.iter().find(|pair| pair.0 == name).map(|pair| pair.1)
}

pub fn greek_name(letter: char) -> Option<&'static str> {
    GREEK.iter().find(|pair| pair.1 == letter).map(|pair| pair.0)
}

/// The text in subscript characters, if Unicode has them all.
pub fn lowered(text: &str) -> Option<String> {
    text.chars().map(|c| translate(c, SUBSCRIPTS.0, SUBSCRIPTS.1)).collect()
}

/// The text in superscript characters, if Unicode has them all.
pub fn raised(text: &str) -> Option<String> {
    text.chars().map(|c| translate(c, SUPERSCRIPTS.0, SUPERSCRIPTS.1)).collect()
}

/// For a subscript or superscript character: `_` or `^`, and its plain form.
pub fn levelled(c: char) -> Option<(char, char)> {
    let lower = translate(c, SUBSCRIPTS.1, SUBSCRIPTS.0).map(|plain| ('_', plain));
    let upper = translate(c, SUPERSCRIPTS.1, SUPERSCRIPTS.0).map(|plain| ('^', plain));
    lower.or(upper).filter(|_| !c.is_ascii())
}
