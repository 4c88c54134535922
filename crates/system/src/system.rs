//! The description of a system of SDEs.

use std::collections::BTreeMap;

use crate::{Calculus, Polynomial, SystemError, Term, collect};

/// The equations of one element of a periodic grid, or of a whole finite system:
///
/// `d state/dt = −decay·state + input + Σ coefficient · channel`.
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    /// The grids that the equations hold on. A finite system has none.
    pub grid: Option<Grid>,
    /// How every equation is to be read, those of the convolutions included.
    pub calculus: Calculus,
    /// The symbols that need a value, sorted by name.
    pub parameters: Vec<Parameter>,
    /// The slow variables, and then the convolutions, each after those that drive it.
    /// A convolution that starts at zero remembers no noise before the start.
    pub states: Vec<State>,
    /// How many of the states are slow variables.
    pub slow: usize,
    /// Independent unit white noises: first those that every element has one of, then those that
    /// all share. A strong model lists all the noises of its equation, whatever its order.
    pub channels: Vec<Channel>,
    /// The field at the grid point, or each variable of a finite system. Empty if the model was
    /// derived without its manifold.
    pub manifold: Vec<Output>,
}

/// What a periodic grid must be like. Offsets wrap round it, and terms that then meet add up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    /// On fewer elements, noises that a weak or Itô model takes to be independent would be the
    /// same noise. A strong Stratonovich model holds on any number.
    pub fewest_elements: usize,
    /// Whether the number of elements must be even, as it must for alternating noise.
    pub even: bool,
}

/// A symbol that needs a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// The name as typed.
    pub name: String,
    /// One for the coupling and for small parameters that were put in; none for the others.
    pub default: Option<f64>,
    /// Whether the model takes it to be positive: it is in a decay rate or under a root.
    pub positive: bool,
}

/// One unknown of each element, and its equation.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// A slow variable's own name, or `z1`, `z2`, … for a convolution. No two are the same.
    pub name: String,
    /// What it is, on one line.
    pub meaning: String,
    /// A convolution's rate of decay, which holds no state.
    pub decay: Option<Term>,
    /// The drift, apart from the decay.
    pub input: Polynomial,
    /// The noise terms, sorted by channel and offset, with no such pair twice.
    pub noise: Vec<Forcing>,
}

/// A coefficient times one channel of element `j + offset`.
#[derive(Clone, Debug, PartialEq)]
pub struct Forcing {
    /// An index into [`System::channels`].
    pub channel: usize,
    /// Zero unless the channel's scope is [`Scope::Element`].
    pub offset: i32,
    /// Never empty.
    pub coefficient: Polynomial,
}

/// A unit white noise, or one for each element.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Channel {
    /// A short name.
    pub name: String,
    /// What it is, on one line.
    pub meaning: String,
    /// How the elements see it.
    pub scope: Scope,
}

/// How the elements see a [`Channel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// Each element has its own. Every channel of a finite system is of this sort.
    Element,
    /// There is just one, which element `j` sees times `(−1)^j`, counting from `j = 0`.
    Alternating,
    /// There is just one, which all elements see alike.
    Shared,
}

/// A microscale variable in terms of the states.
#[derive(Clone, Debug, PartialEq)]
pub struct Output {
    /// The variable's name.
    pub name: String,
    /// Its value.
    pub value: Polynomial,
}

impl Forcing {
    /// Groups terms by their channel and offset.
    pub fn collect(terms: impl IntoIterator<Item = (usize, i32, Term)>) -> Vec<Self> {
        let mut groups: BTreeMap<_, Vec<Term>> = BTreeMap::new();
        for (channel, offset, term) in terms {
            groups.entry((channel, offset)).or_default().push(term);
        }
        (groups.into_iter())
            .map(|((channel, offset), terms)| Self { channel, offset, coefficient: collect(terms) })
            .filter(|forcing| !forcing.coefficient.is_empty())
            .collect()
    }
}

impl System {
    /// The whole drift of one state, its decay included.
    pub fn drift(&self, state: usize) -> Polynomial {
        let State { decay, input, .. } = &self.states[state];
        let decay = decay.iter().map(|rate| rate.scaled(-1.0).times(&Term::state(state, 0)));
        decay.chain(input.iter().cloned()).collect()
    }

    /// How many of the channels have [`Scope::Element`]. They come first.
    pub fn element_channels(&self) -> usize {
        self.channels.partition_point(|channel| channel.scope == Scope::Element)
    }

    /// The value of each parameter in turn: the last one given for its name, or else its default.
    /// Other names are ignored.
    pub fn values(&self, given: &[(String, f64)]) -> Result<Vec<f64>, SystemError> {
        let value = |parameter: &Parameter| {
            let named = given.iter().rfind(|(name, _)| *name == parameter.name);
            named.map(|&(_, value)| value).or(parameter.default)
        };
        self.parameters.iter().map(value).collect::<Option<_>>().ok_or_else(|| {
            let missing = self.parameters.iter().filter(|parameter| value(parameter).is_none());
            SystemError::Missing { names: missing.map(|each| each.name.clone()).collect() }
        })
    }
}
