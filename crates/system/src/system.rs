//! The description of a system of SDEs.

use slowfold_model::Calculus;
use slowfold_problem::{Side, Wave};

use crate::addend::{Addend, Addends, Drive};
use crate::error::SystemError;
use crate::guard::Guard;
use crate::symbols::{Parameter, Symbol, Symbols};

/// The equations of a row of elements, or of a finite system:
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
    /// Whether there is a forcing, so that functions may hold time.
    pub is_forced: bool,
    /// The slow variables, and then the convolutions. A convolution that starts at zero remembers
    /// no noise before the start. Each comes after those that drive it, but for the states of one
    /// filter, and for those that correct a rate which moves with the slow variables.
    pub states: Vec<State>,
    /// How many of the states are slow variables.
    pub slow: usize,
    /// Independent unit white noises: first those that every element has one of, then those that
    /// all share. A strong model lists all the noises of its equation, whatever its order.
    pub channels: Vec<Channel>,
    /// The names of the fields, or of the variables of a finite system. Empty if the model was
    /// derived without its manifold.
    pub outputs: Vec<String>,
    /// The equations away from any end, with a slope for every state.
    pub interior: Element,
    /// The elements 0, 1, … that have equations of their own, with slopes for the slow variables
    /// alone. No offset in them, or in the interior of a grid with ends, reaches past an end.
    pub left: Vec<Element>,
    /// The same for the last element, the one before it, … Offsets still point along `x`.
    pub right: Vec<Element>,
    /// The slow variables that oscillate. Their inputs hold the rotation.
    pub rotations: Vec<Rotation>,
    /// What must be true for the equations to hold.
    pub guards: Vec<Guard>,
    /// Where to start, if the model says.
    pub start: Option<Start>,
    /// What the outputs are the modes of, for a model on an interval that has its manifold.
    pub domain: Option<Domain>,
}

/// What a grid must be like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    /// On fewer elements the rows of the two ends would meet, or noises that a weak or Itô model
    /// takes to be independent would be the same noise.
    pub fewest_elements: usize,
    /// Whether the number of elements must be even, as it must for periodic alternating noise.
    pub even: bool,
    /// If so, `M` elements are the points `0, h, …, (M − 1)h`, both ends included. Else the grid
    /// is periodic: offsets wrap round it, and terms that then meet add up. The equations of
    /// convolutions wrap in either case, but between ends nothing reads one that does.
    pub has_ends: bool,
}

/// The equations of one element, or of a whole finite system.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Element {
    /// By state.
    pub slopes: Vec<Slope>,
    /// The value of each of [`System::outputs`].
    pub manifold: Vec<Addends>,
}

/// The time derivative of one state, apart from its [decay](State::decay).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Slope {
    /// The drift.
    pub input: Addends,
    /// Sorted by channel and offset, with no such pair twice.
    pub noise: Vec<Drive>,
}

/// One unknown of each element.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// A slow variable's own name, or `z1`, `z2`, … for a convolution. No two are the same.
    pub name: String,
    /// What it is, on one line.
    pub meaning: String,
    /// For a convolution, the coefficients of its monic polynomial `p(d/dt)` from the constant up,
    /// without the leading one. They hold no state, but for the slow ones of a global model.
    pub filter: Addends,
    /// The ends at which a field is held, each with its value. The state's entry there has no
    /// slope, and no equation reads it.
    pub held: Vec<(Side, Addend)>,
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

/// Two slow variables in a row, with `(s₁ + i s₂)′ = iω(s₁ + i s₂)` to leading order.
#[derive(Clone, Debug, PartialEq)]
pub struct Rotation {
    /// The state `s₁`.
    pub first: usize,
    /// `ω`.
    pub frequency: Addend,
}

/// A point `u` is followed by the path that starts where `normals·(u − manifold)` is zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Start {
    /// For each slow variable, a sum for each output.
    pub normals: Vec<Vec<Addends>>,
    /// For each slow variable, the weight of each entry of `u` in a first guess, and then a
    /// constant to add.
    pub guess: Vec<Addends>,
}

/// An interval, on which each field is a sum of outputs times harmonics of an angle θ.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    /// The left end.
    pub from: Addend,
    /// `θ = wavenumber·(x − from)`.
    pub wavenumber: Addend,
    /// The fields as typed.
    pub fields: Vec<String>,
    /// For each output, its field and its harmonic.
    pub waves: Vec<(usize, Wave)>,
}

impl State {
    /// The rate of a plain convolution. Any other filter is all in the input.
    pub fn decay(&self) -> Option<&Addend> {
        self.filter.first().filter(|_| self.filter.len() == 1)
    }
}

impl Slope {
    /// Every addend of the input and of the noise.
    pub fn addends(&self) -> impl Iterator<Item = &Addend> {
        self.input.iter().chain(self.noise.iter().flat_map(|drive| &drive.coefficient))
    }
}

impl System {
    /// The elements of their own at one end, by distance from it.
    pub fn edge(&self, side: Side) -> &[Element] {
        if side == Side::Left { &self.left } else { &self.right }
    }

    /// The interior, and then the elements of each end.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        std::iter::once(&self.interior).chain(&self.left).chain(&self.right)
    }

    /// The same, to be changed.
    pub fn elements_mut(&mut self) -> impl Iterator<Item = &mut Element> {
        std::iter::once(&mut self.interior).chain(&mut self.left).chain(&mut self.right)
    }

    /// The whole drift of one state of an element, its decay included.
    pub fn drift(&self, element: &Element, state: usize) -> Addends {
        let decay = self.states[state].decay();
        let decay = decay.map(|rate| rate.scaled(-1.0).times(&Addend::state(state, 0)));
        decay.into_iter().chain(element.slopes[state].input.iter().cloned()).collect()
    }

    /// How many of the channels have [`Scope::Element`]. They come first.
    pub fn element_channels(&self) -> usize {
        self.channels.partition_point(|channel| channel.scope == Scope::Element)
    }

    /// What a name in a function or a guard stands for. Panics for any other name.
    pub fn symbol(&self, name: &str) -> Symbol {
        self.symbols().find(name).expect("a name of this system")
    }

    pub(crate) fn symbols(&self) -> Symbols<'_> {
        let slow = if self.grid.is_some() { &[] } else { &self.states[..self.slow] };
        Symbols {
            parameters: &self.parameters,
            slow: slow.iter().map(|state| state.name.as_str()).collect(),
            is_forced: self.is_forced,
        }
    }

    /// Every addend that the system holds.
    pub fn addends(&self) -> impl Iterator<Item = &Addend> {
        let elements = self.elements().flat_map(|element| {
            element.slopes.iter().flat_map(Slope::addends).chain(element.manifold.iter().flatten())
        });
        let states = (self.states.iter())
            .flat_map(|state| state.filter.iter().chain(state.held.iter().map(|held| &held.1)));
        let start = (self.start.iter())
            .flat_map(|start| start.normals.iter().flatten().chain(&start.guess).flatten());
        (elements.chain(states).chain(start))
            .chain(self.rotations.iter().map(|rotation| &rotation.frequency))
            .chain(self.domain.iter().flat_map(|domain| [&domain.from, &domain.wavenumber]))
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
