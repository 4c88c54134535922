//! Terms as short lines of text, so that an expected model takes a line for each term.

use slowfold::{Model, NoiseFactor, Term};

fn factor(factor: &NoiseFactor) -> String {
    let chain: String = factor.rates().iter().map(|rate| format!("H{rate} ")).collect();
    match factor.white() {
        Some(white) => {
            let place = white.mode().map(|mode| format!("[{},{mode}]", white.at()[0]));
            format!("{chain}{}{}", white.name(), place.unwrap_or_default())
        }
        None => format!(
            "{chain}({})",
            factor.product().iter().map(self::factor).collect::<Vec<_>>().join(" ")
        ),
    }
}

/// Such as `-2*pi^-2 alpha h sigma U[0] phi[0,1] H4 phi[0,2]`, where a convolution shows its rate.
pub fn line(term: Term<'_>) -> String {
    let power = |name: &str, exponent: i32| {
        if exponent == 1 { name.to_owned() } else { format!("{name}^{exponent}") }
    };
    let parts =
        term.exact().unwrap().into_iter().map(|(pi, q)| {
            if pi == 0 { q.to_string() } else { format!("{q}*{}", power("pi", pi)) }
        });
    let mut words = vec![parts.collect::<Vec<_>>().join("+")];
    words.extend(term.powers().map(|(name, exponent)| power(name, exponent)));
    words.extend(term.amplitudes().iter().map(|at| format!("U[{at}]")));
    words.extend(term.noise().iter().map(factor));
    words.join(" ")
}

#[track_caller]
pub fn assert_terms<'a>(terms: impl Iterator<Item = Term<'a>>, expected: &[&str]) {
    let (mut found, mut expected): (Vec<String>, Vec<&str>) =
        (terms.map(line).collect(), expected.to_vec());
    found.sort();
    expected.sort_unstable();
    assert_eq!(found, expected);
}

#[track_caller]
pub fn assert_order(model: &Model, powers: &str, expected: &[&str]) {
    assert_terms(model.only(powers).unwrap().terms(), expected);
}
