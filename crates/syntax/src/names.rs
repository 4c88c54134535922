//! What names mean, and which name a misspelling was meant to be.

/// The names of `α` to `ω`, in Unicode's order, which has two sigmas.
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi",
    "chi", "psi", "omega",
];

/// Every noise is this name, alone or with digits after it.
pub(crate) const NOISE: &str = "phi";

pub(crate) const PI: &str = "pi";

/// LaTeX's commands that set a name in upright letters.
pub(crate) const UPRIGHT_COMMANDS: [&str; 6] =
    ["mathrm", "text", "textrm", "mathit", "operatorname", "rm"];

/// A function of one real number.
pub(crate) type Function = fn(f64) -> f64;

/// The functions of one argument. An equation may call only the smooth ones.
pub(crate) const FUNCTIONS: [(&str, Function); 17] = [
    ("abs", f64::abs),
    ("acos", f64::acos),
    ("asin", f64::asin),
    ("atan", f64::atan),
    ("cos", f64::cos),
    ("cosh", f64::cosh),
    ("exp", f64::exp),
    ("floor", f64::floor),
    ("ln", f64::ln),
    ("log", f64::ln),
    ("sech", |x| x.cosh().recip()),
    ("sign", |x| if x == 0.0 { 0.0 } else { x.signum() }),
    ("sin", f64::sin),
    ("sinh", f64::sinh),
    ("sqrt", f64::sqrt),
    ("tan", f64::tan),
    ("tanh", f64::tanh),
];

pub(crate) fn function(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|(own, _)| *own == name).map(|&(_, function)| function)
}

/// What follows a function and any digits in a name such as `sinx` or `cos2y`, in each such reading.
pub(crate) fn fused_calls(name: &str) -> impl Iterator<Item = (&'static str, &str)> {
    FUNCTIONS.into_iter().filter_map(move |(function, _)| {
        let rest = name.strip_prefix(function)?;
        Some((function, rest.trim_start_matches(|c: char| c.is_ascii_digit())))
    })
}

/// `max` or `min`, which are functions only before a bracket.
pub(crate) fn choice(name: &str) -> Option<fn(f64, f64) -> f64> {
    match name {
        "max" => Some(f64::max),
        "min" => Some(f64::min),
        _ => None,
    }
}

/// The name of a Greek letter: `alpha` for `α`, `Omega` for `Ω`.
pub(crate) fn spell_greek(letter: char) -> Option<String> {
    let from = |first: char| GREEK[letter as usize - first as usize];
    match letter {
        'α'..='ω' => Some(from('α').to_owned()),
        'Α'..='Ω' => Some(from('Α')[..1].to_uppercase() + &from('Α')[1..]),
        _ => None,
    }
}

/// The name without the digits or the subscript at its end.
pub(crate) fn stem(name: &str) -> &str {
    name.split('_').next().unwrap_or(name).trim_end_matches(|c: char| c.is_ascii_digit())
}

/// Whether the name is a Greek letter spelt out, perhaps with a subscript.
pub(crate) fn is_greek(name: &str) -> bool {
    greek_names().any(|greek| greek.eq_ignore_ascii_case(stem(name)))
}

pub(crate) fn greek_names<'a>() -> impl Iterator<Item = &'a str> {
    GREEK.into_iter().chain(["eps"])
}

pub(crate) fn is_noise(name: &str) -> bool {
    name.strip_prefix(NOISE).is_some_and(|rest| rest.bytes().all(|b| b.is_ascii_digit()))
}

/// Whether a name could be `d`, or `d` and another name.
pub(crate) fn could_be_differential(name: &str) -> bool {
    let starts_a_name = |rest: &str| rest.chars().next().is_none_or(|c| c.is_ascii_alphabetic());
    name.strip_prefix('d').is_some_and(starts_a_name) && !is_greek(name)
}

/// The Wiener process that `W`, `B_2`, `Wt` or `Wx` names, without its `t`.
pub(crate) fn wiener_process(name: &str) -> Option<String> {
    let name = name.strip_suffix('t').unwrap_or(name);
    let fits = match stem(name).len() {
        1 => name.starts_with(['W', 'B', 'w']),
        2 => name.starts_with('W'),
        _ => false,
    };
    fits.then(|| name.trim_end_matches('_').to_owned())
}

/// The first of `names` that is free, or else the first of them with a number after it.
pub(crate) fn fresh(names: &[&str], is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (1..).map(|number| format!("{}{number}", names[0]));
    let mut names = names.iter().map(|&name| name.to_owned()).chain(numbered);
    names.find(|name| !is_taken(name)).expect("the names are endless")
}

/// Whether two names differ in no more than a `_`, as `k1` and `k_1` do.
pub(crate) fn look_alike(a: &str, b: &str) -> bool {
    a.bytes().filter(|&c| c != b'_').eq(b.bytes().filter(|&c| c != b'_'))
}

/// The candidate that `word` most likely misspells: one slip in three letters at most.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = word.to_lowercase();
    let slips = |candidate: &'a str| {
        let allowed = candidate.len().max(word.len()) / 3;
        let within_reach = candidate.len().abs_diff(word.len()) <= allowed;
        let slips = within_reach.then(|| strsim::osa_distance(&word, &candidate.to_lowercase()))?;
        (slips <= allowed).then_some((slips, candidate))
    };
    candidates.into_iter().filter_map(slips).min().map(|(_, candidate)| candidate)
}

/// Advice for a word that is none of the `choices`, which are called `what`.
pub(crate) fn suggest(word: &str, what: &str, choices: &[&str]) -> String {
    match nearest(word, choices.iter().copied()) {
        Some(choice) => format!("did you mean `{choice}`?"),
        None => format!("the {what} are {}", list(choices)),
    }
}

/// `a, b and c`.
pub(crate) fn list(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
