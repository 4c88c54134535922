//! The comment at the top of a file, which says what the file is.

use slowfold_model::{Calculus, Covariance, Layout, ModelKind, Setting};
use slowfold_problem::{NoiseKind, Projection, Side};
use slowfold_series::Exact;
use slowfold_system::{Parameter, System, harmonic};

use crate::comment::Comment;
use crate::dialect::Dialect;

/// `identifiers` are those of the parameters.
pub(crate) fn header(
    setting: &Setting,
    system: &System,
    dialect: &Dialect,
    identifiers: &[String],
    command: &str,
) -> String {
    let mut comment = Comment::new(dialect);
    // Python looks for an encoding in the first two lines, so they hold no text of the user's.
    let version = env!("CARGO_PKG_VERSION");
    comment.wrapped("", &format!("A slow manifold model, written by slowfold {version}."));
    comment.blank();
    for (label, text) in facts(setting) {
        comment.wrapped(&format!("{label:12}"), &text);
    }
    comment.verbatim("Regenerate: ", command);
    comment.blank();
    comment.wrapped("", &overview(system, dialect));
    for paragraph in particulars(setting, system) {
        comment.blank();
        comment.wrapped("", &paragraph);
    }

    let parameters = system.parameters.iter().zip(identifiers);
    let parameters = parameters.map(|(each, name)| (name.as_str(), describe(each, name, setting)));
    list(&mut comment, dialect, "Parameters:", parameters);
    let states = system.states.iter().map(|state| (&*state.name, state.meaning.clone()));
    let memory = "States (H_k X is X convolved over the past; start each convolution at zero):";
    let title = if system.states.len() > system.slow { memory } else { "States:" };
    list(&mut comment, dialect, title, states);
    let noises = system.channels.iter().map(|noise| (&*noise.name, noise.meaning.clone()));
    list(&mut comment, dialect, "Noises, all independent and of unit variance:", noises);
    let mean = if setting.kind == ModelKind::Strong { "the value" } else { "the mean" };
    let place = if system.grid.is_some() { "at grid point j" } else { "on the manifold" };
    let outputs = system.outputs.iter().enumerate().map(|(index, name)| {
        let mode = system.domain.as_ref().map_or(String::new(), |domain| {
            let (field, wave) = domain.waves[index];
            format!(" of the mode {} of {}", harmonic(wave), domain.fields[field])
        });
        (name.as_str(), format!("{mean} {place}{mode}"))
    });
    list(&mut comment, dialect, "Manifold:", outputs);
    let fields = system.domain.iter().flat_map(|domain| &domain.fields);
    let fields = fields.map(|name| (name.as_str(), format!("{mean} at a position")));
    list(&mut comment, dialect, "Fields:", fields);
    let guards = system
        .guards
        .iter()
        .map(|guard| (if guard.is_fixed { "parameters" } else { "state" }, guard.text.clone()));
    list(&mut comment, dialect, "Conditions, under which alone the model holds:", guards);
    comment.finish()
}

fn facts(setting: &Setting) -> Vec<(&'static str, String)> {
    let calculus = match setting.calculus {
        Calculus::Stratonovich => "Stratonovich",
        Calculus::Ito => "Ito",
    };
    let mut facts = Vec::from_iter(setting.title.clone().map(|title| ("Title:", title)));
    facts.push(("Equation:", setting.equations.clone()));
    facts.extend(setting.choices.iter().map(|(key, text)| ("With:", format!("{key}: {text}"))));
    facts.push(("Order:", format!("errors O({})", setting.order)));
    facts.push(("Model:", kind(setting.kind)));
    facts.extend(subgrid(setting).map(|text| ("Subgrid:", text)));
    facts.push(("Calculus:", calculus.to_owned()));
    facts.extend(setting.values.iter().map(|(name, value)| ("Set:", format!("{name} = {value}"))));
    facts.extend(setting.only.iter().map(|only| ("Only:", format!("the terms in {only}"))));
    facts.extend(setting.notes.iter().map(|note| ("Note:", note.clone())));
    facts
}

fn kind(kind: ModelKind) -> String {
    let rules = |covariance| match covariance {
        Covariance::Published => "the published covariance rules",
        Covariance::Exact => "exact covariance",
    };
    match kind {
        ModelKind::Strong => "strong".to_owned(),
        ModelKind::Weak(covariance) => format!("weak, with {}", rules(covariance)),
        ModelKind::Consolidated(covariance) => format!("consolidated, with {}", rules(covariance)),
        ModelKind::Drift => "the drift of the weak model".to_owned(),
    }
}

fn subgrid(setting: &Setting) -> Option<String> {
    let inside = match &setting.layout {
        Layout::Continuum { .. } if setting.noises.is_empty() => return None,
        Layout::Continuum { modes, forced_modes, projection, .. } => {
            let projection = match projection {
                Projection::Published => "published",
                Projection::Overlap => "overlap",
            };
            let forced = match setting.noise {
                NoiseKind::Alternating => "alternating noise".to_owned(),
                _ if forced_modes.start == 0 => format!("{} forced", forced_modes.end),
                _ => format!("{forced_modes:?} forced"),
            };
            format!("{modes} modes, {forced}, {projection} projection")
        }
        Layout::Lattice { refinement, .. } => format!("a lattice of spacing h/{refinement}"),
        Layout::Finite(finite) => {
            format!("the wavenumbers below {} of an interval", finite.galerkin.as_ref()?.modes)
        }
    };
    let white = ", space-time white noise, whose variance is in the coefficients";
    Some(inside + if setting.noise == NoiseKind::White { white } else { "" })
}

fn overview(system: &System, dialect: &Dialect) -> String {
    let mut text = "The system is d(state) = drift dt + noise dW. The entries of W are \
        independent Wiener processes, so draw one increment for each column of noise."
        .to_owned();
    if let Some(grid) = system.grid {
        let kind = if grid.has_ends { "grid" } else { "periodic grid" };
        let entry = if dialect.first_index == 0 { "k*M + j" } else { "(k - 1)*M + j + 1" };
        text += &format!(
            " On a {kind} of M elements, item k of a list below is entry {entry} of its vector in \
            element j = 0, ..., M - 1."
        );
        if system.element_channels() < system.channels.len() {
            text += " A noise that is not an element's own has just one entry, after the others.";
        }
        text += " In the code, U_p1 is U in element j + 1, and U_m1 is U in element j - 1.";
    } else {
        text += " This is a finite system, which counts as one element.";
    }
    if system.outputs.is_empty() {
        text += " The model was derived without its manifold, so there is no function for that.";
    }
    text
}

/// A paragraph for each thing that sets a model apart from a periodic or polynomial one.
fn particulars(setting: &Setting, system: &System) -> Vec<String> {
    let mut paragraphs = Vec::from_iter(ends(system));
    let finite = setting.layout.finite();
    if system.is_forced {
        paragraphs
            .push("There is a forcing, so each function takes the time t as well.".to_owned());
    }
    if system.states.iter().any(|state| state.filter.len() > 1) {
        paragraphs.push(
            "With D for d/dt, [q(D)/p(D)] X is q(D) z, where z is the bounded solution of \
            p(D) z = X."
                .to_owned(),
        );
    }
    if setting.is_global() && system.states.len() > system.slow {
        paragraphs.push(
            "A convolution holds its rates at the present slow variables. Its equation has the \
            terms that follow their motion, as far as the order needs."
                .to_owned(),
        );
    }
    paragraphs.extend(finite.and_then(|finite| finite.galerkin.as_ref()).map(|galerkin| {
        let (from, to) = (&galerkin.interval.from, &galerkin.interval.to);
        let angle = &galerkin.wavenumber * (Exact::name("x") - from);
        format!("The position x runs from {from} to {to}, and the angle theta is {angle}.")
    }));
    paragraphs
}

fn ends(system: &System) -> Option<String> {
    let grid = system.grid.filter(|grid| grid.has_ends)?;
    let own = system.element_channels();
    let shared = match system.channels.len() - own {
        0 => String::new(),
        count => format!(" + {count}"),
    };
    let mut text = format!(
        "The M elements are the grid points x = j*h, both ends included, so the domain has length \
        (M-1)*h. The first {} and the last {} have rows of their own, and M must be {} or more. \
        A state has {}*M entries, and there are {own}*M{shared} noises; near an end, some reach no \
        amplitude.",
        system.left.len(),
        system.right.len(),
        grid.fewest_elements,
        system.states.len(),
    );
    for state in &system.states {
        for (side, _) in &state.held {
            let end = if *side == Side::Left { "0" } else { "M-1" };
            text += &format!(
                " {} is held at j = {end}: that entry of a state does not move, and is not read.",
                state.name
            );
        }
    }
    Some(text)
}

fn describe(parameter: &Parameter, identifier: &str, setting: &Setting) -> String {
    let small = setting.order.is_small(&parameter.name);
    let mut text = if small { "a small parameter" } else { "a constant" }.to_owned();
    if identifier != parameter.name {
        text += &format!(", {} in the equation", parameter.name);
    }
    if parameter.positive {
        text += ", which must be positive";
    }
    if let Some(value) = parameter.default {
        text += &format!("; set it to {value} for the equation as typed");
    }
    text
}

fn list<'a>(
    comment: &mut Comment,
    dialect: &Dialect,
    title: &str,
    items: impl Iterator<Item = (&'a str, String)>,
) {
    let items: Vec<_> = items.collect();
    let Some(width) = items.iter().map(|(name, _)| name.chars().count()).max() else { return };
    let digits = items.len().to_string().len();
    comment.blank();
    comment.wrapped("", title);
    for ((name, meaning), index) in items.iter().zip(dialect.first_index..) {
        comment.wrapped(&format!("  {index:digits$}  {name:width$}  "), meaning);
    }
}
