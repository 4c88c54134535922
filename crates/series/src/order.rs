//! Truncation orders, and the degrees that they keep.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use crate::monomial::Monomial;

/// The name that an order gives to the size of the slow amplitudes.
pub const AMPLITUDE: &str = "|s|";

/// The exponents of an [`Order`]'s small parameters, in the order of its names.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Degree(SmallVec<[u32; 4]>);

impl Degree {
    /// One exponent for each small parameter.
    pub fn exponents(&self) -> &[u32] {
        &self.0
    }

    /// The sum of the exponents.
    pub fn total(&self) -> u64 {
        self.0.iter().map(|&exponent| u64::from(exponent)).sum()
    }

    /// The degree of a product. It saturates, far past any order that can be written.
    pub fn plus(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a.saturating_add(*b)).collect())
    }

    /// The degree of a quotient, if no exponent turns negative.
    pub fn minus(&self, other: &Self) -> Option<Self> {
        let exponents = self.0.iter().zip(&other.0).map(|(a, b)| a.checked_sub(*b));
        exponents.collect::<Option<_>>().map(Self)
    }
}

/// One sum `p^a + q^b`, which drops the terms `p^i q^j` with `i/a + j/b ≥ 1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Group {
    /// A parameter's index, and its exponent as numerator and denominator in lowest terms.
    pub(crate) parts: Vec<(usize, u32, u32)>,
    /// A common multiple of the numerators, which clears the test's fractions.
    pub(crate) scale: u64,
}

impl Group {
    /// Each parameter's index, and what one power of it uses up of `scale`.
    fn weights(&self) -> impl Iterator<Item = (usize, u128)> {
        self.parts.iter().map(|&(index, above, below)| {
            (index, u128::from(self.scale / u64::from(above)) * u128::from(below))
        })
    }

    fn used(&self, degree: &Degree) -> u128 {
        self.weights().map(|(index, weight)| u128::from(degree.0[index]) * weight).sum()
    }

    fn drops(&self, degree: &Degree) -> bool {
        self.used(degree) >= u128::from(self.scale)
    }

    /// How many more factors this group lets stay, if all are its cheapest parameter.
    fn room(&self, degree: &Degree) -> u32 {
        let left = u128::from(self.scale - 1).saturating_sub(self.used(degree));
        self.weights().map(|(_, weight)| (left / weight) as u32).max().unwrap_or(0)
    }
}

/// An error term such as `sigma^3, alpha^3+gamma^3`. It keeps finitely many degrees, and keeps
/// every divisor of a degree that it keeps.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Order {
    /// Every name stands in at least one group.
    pub(crate) names: Vec<String>,
    pub(crate) groups: Vec<Group>,
    /// See [`Order::widened`].
    pub(crate) sources: Vec<Degree>,
}

impl Order {
    /// The small parameters, in the order in which they first appear.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Whether `name` is one of the small parameters.
    pub fn is_small(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    /// The groups, each a sum of names with exponents given as numerator and denominator.
    pub fn groups(&self) -> impl Iterator<Item = Vec<(&str, u32, u32)>> {
        let named = |&(index, a, b): &(usize, u32, u32)| (self.names[index].as_str(), a, b);
        self.groups.iter().map(move |group| group.parts.iter().map(named).collect())
    }

    /// The degree of a product of powers. Other names and negative powers count for nothing.
    pub fn degree<'a>(&self, powers: impl IntoIterator<Item = (&'a str, i32)>) -> Degree {
        let mut exponents = SmallVec::from_elem(0_u32, self.names.len());
        for (name, exponent) in powers {
            if let Some(index) = self.names.iter().position(|own| own == name) {
                let total: &mut u32 = &mut exponents[index];
                *total = total.saturating_add(exponent.max(0).unsigned_abs());
            }
        }
        Degree(exponents)
    }

    /// The product of small parameters that has this degree.
    pub fn monomial(&self, degree: &Degree) -> Monomial {
        let exponents = degree.0.iter().map(|&e| i32::try_from(e).expect("exponent overflow"));
        Monomial::new(self.names.iter().map(String::as_str).zip(exponents))
    }

    /// Whether terms of this degree stay.
    pub fn keeps(&self, degree: &Degree) -> bool {
        if !self.groups.iter().any(|group| group.drops(degree)) {
            return true;
        }
        let lower = || degree.minus(&self.degree([(AMPLITUDE, 1)]));
        self.sources
            .iter()
            .any(|source| lower().is_some_and(|lower| self.keeps(&lower.plus(source))))
    }

    /// The highest power of one small parameter that stays. It is zero for any other name.
    pub fn highest(&self, name: &str) -> u32 {
        let stays = |power: &i32| self.is_small(name) && self.keeps(&self.degree([(name, *power)]));
        (1..).take_while(stays).count() as u32
    }

    /// Whether the order names [`AMPLITUDE`].
    pub fn counts_amplitudes(&self) -> bool {
        self.is_small(AMPLITUDE)
    }

    /// The order that a derivation must work to, if terms with no amplitude have these degrees.
    /// Such a term in `g` takes one power of `|s|` off `(∂w/∂s) g`, so the field is needed at
    /// each degree that has one more power of `|s|` in place of it.
    pub fn widened(&self, sources: impl IntoIterator<Item = Degree>) -> Self {
        let is_kept =
            |source: &Degree| self.counts_amplitudes() && source.total() > 0 && self.keeps(source);
        let all: BTreeSet<Degree> = sources.into_iter().filter(is_kept).collect();
        let is_least =
            |own: &&Degree| all.iter().all(|other| other == *own || own.minus(other).is_none());
        Self { sources: all.iter().filter(is_least).cloned().collect(), ..self.clone() }
    }

    /// The same order with one more small parameter, which stays to its first power only. That
    /// power counts as one of `like`, if the order names it.
    pub fn with_linear(&self, name: &str, like: &str) -> Self {
        let (mut order, index) = (self.clone(), self.names.len());
        order.names.push(name.to_owned());
        for group in &mut order.groups {
            let twin = group.parts.iter().find(|part| self.names[part.0] == like);
            group.parts.extend(twin.map(|&(_, above, below)| (index, above, below)));
        }
        order.groups.push(Group { parts: vec![(index, 2, 1)], scale: 2 });
        order.sources.iter_mut().for_each(|source| source.0.push(0));
        order
    }

    /// The kept degrees, one list for each total degree from zero up. No degree divides another
    /// in its list. The lists are made on demand, since an order may keep very many.
    pub fn levels(&self) -> impl Iterator<Item = Vec<Degree>> {
        let units: Vec<Degree> =
            self.names.iter().map(|name| self.degree([(name.as_str(), 1)])).collect();
        std::iter::successors(Some(vec![self.degree([])]), move |level: &Vec<Degree>| {
            let raised = level.iter().flat_map(|degree| units.iter().map(|unit| degree.plus(unit)));
            let next: BTreeSet<Degree> = raised.filter(|degree| self.keeps(degree)).collect();
            (!next.is_empty()).then(|| next.into_iter().collect())
        })
    }

    /// An upper bound on how many more factors of small parameters a kept `degree` can take and
    /// stay. It is zero just when it can take none, and each further factor lowers it.
    pub fn headroom(&self, degree: &Degree) -> u32 {
        let can_rise = |name: &String| self.keeps(&degree.plus(&self.degree([(name.as_str(), 1)])));
        if !self.names.iter().any(can_rise) {
            return 0;
        }
        self.groups.iter().map(|group| group.room(degree)).sum()
    }
}
