//! Models made from models.

use std::convert::Infallible;

use slowfold_noise::Basis;
use slowfold_series::{AMPLITUDE, Budget, Exact, Monomial, power};

use crate::error::ModelError;
use crate::model::{Equation, Manifold, Model, Setting};
use crate::term::{Forcing, Term};
use crate::terms::{TermView, Terms};

/// What a sum in a model is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A time derivative.
    Rate,
    /// A microscale variable, or a part of a field.
    Manifold,
    /// A component of [`Manifold::start`].
    Start,
}

fn of_equations(equations: &[Equation], role: Role) -> impl Iterator<Item = (Role, &Terms)> {
    equations.iter().map(move |equation| (role, &equation.terms))
}

impl Manifold {
    fn sums(&self) -> impl Iterator<Item = (Role, &Terms)> {
        let field = self.field.iter().flatten().map(|profile| (Role::Manifold, &profile.terms));
        let start = self.start.iter().flatten().flat_map(|row| of_equations(row, Role::Start));
        of_equations(&self.grid, Role::Manifold).chain(field).chain(start)
    }
}

fn change_element<E>(
    evolution: &mut [Equation],
    manifold: &mut Option<Manifold>,
    change: &mut impl FnMut(Role, &Terms) -> Result<Terms, E>,
) -> Result<(), E> {
    let mut replace = |role, terms: &mut Terms| change(role, terms).map(|new| *terms = new);
    evolution.iter_mut().try_for_each(|own| replace(Role::Rate, &mut own.terms))?;
    let Some(Manifold { grid, field, start }) = manifold else { return Ok(()) };
    grid.iter_mut().try_for_each(|own| replace(Role::Manifold, &mut own.terms))?;
    if let Some(field) = field {
        field.iter_mut().try_for_each(|own| replace(Role::Manifold, &mut own.terms))?;
        field.retain(|profile| !profile.terms.is_empty());
    }
    start.iter_mut().flatten().flatten().try_for_each(|own| replace(Role::Start, &mut own.terms))
}

impl Model {
    /// Every sum: the evolution and the manifold, and then those of each element near an end.
    pub fn sums(&self) -> impl Iterator<Item = (Role, &Terms)> {
        let edges = self.edges.iter().flat_map(|edges| edges.left.iter().chain(&edges.right));
        let edges = edges.map(|edge| (&edge.evolution, &edge.manifold));
        [(&self.evolution, &self.manifold)].into_iter().chain(edges).flat_map(
            |(rates, manifold)| {
                of_equations(rates, Role::Rate).chain(manifold.iter().flat_map(Manifold::sums))
            },
        )
    }

    /// Every term of every sum.
    pub fn views(&self) -> impl Iterator<Item = TermView<'_>> {
        self.sums().flat_map(|(_, terms)| terms.views())
    }

    /// The model with every sum changed, in the order of [`Model::sums`]. A shape whose sum
    /// vanishes is dropped.
    pub fn map_sums<E>(
        &self,
        mut change: impl FnMut(Role, &Terms) -> Result<Terms, E>,
    ) -> Result<Self, E> {
        let mut model = self.clone();
        change_element(&mut model.evolution, &mut model.manifold, &mut change)?;
        for edge in model.edges.iter_mut().flat_map(|own| own.left.iter_mut().chain(&mut own.right))
        {
            change_element(&mut edge.evolution, &mut edge.manifold, &mut change)?;
        }
        Ok(model)
    }

    /// The terms that pass a test, which is also told whether they are in an evolution.
    fn filter(&self, keep: impl Fn(&TermView<'_>, bool) -> bool) -> Self {
        let Ok(model) = self.map_sums(|role, terms| {
            Ok::<_, Infallible>(terms.filter(|term| keep(term, role == Role::Rate)))
        });
        model
    }

    /// Whether the [margin](Setting::has_margin) may hold any term.
    pub fn may_exceed_order(&self) -> bool {
        let setting = &self.setting;
        let exceeds = |(_, terms): (Role, &Terms)| {
            terms.runs().any(|run| !setting.keeps(&terms.view(run.start), true))
        };
        setting.has_margin && (setting.varies_in_run() || self.sums().any(exceeds))
    }

    /// The model without its [margin](Setting::has_margin).
    pub fn cut(&self) -> Self {
        let setting = &self.setting;
        let mut model = match self.may_exceed_order() {
            true => self.filter(|term, is_rate| setting.keeps(term, is_rate)),
            false => self.clone(),
        };
        model.setting.has_margin = false;
        model
    }

    /// The terms whose small parameters make up just this product. Unless it names `|s|`, they
    /// may have any power of the slow variables.
    pub fn only(&self, powers: &Monomial) -> Result<Self, ModelError> {
        let setting @ Setting { order, only, .. } = &self.setting;
        if let Some(name) = setting.merged_order() {
            return Err(ModelError::OrdersMerged(name.to_owned()));
        }
        if let Some((name, _)) = powers.iter().find(|(name, _)| !order.is_small(name)) {
            return Err(ModelError::NotSmall { name: name.into(), small: order.names().to_vec() });
        }
        let degree = order.degree(powers.iter());
        if order.monomial(&degree) != *powers || !order.keeps(&degree) {
            let (powers, order) = (powers.to_string(), order.to_string());
            return Err(ModelError::NotKept { powers, order });
        }
        if let Some(earlier) = only.as_ref().filter(|&earlier| earlier != powers) {
            return Err(ModelError::OneOrderOnly(earlier.to_string()));
        }
        let is_free = |name: &str| name == AMPLITUDE && powers.exponent(AMPLITUDE) == 0;
        let mut model = self.cut().filter(|term, is_rate| {
            let own = setting.degree(term, is_rate);
            let mut pairs = own.exponents().iter().zip(degree.exponents()).zip(order.names());
            pairs.all(|((own, wanted), name)| own == wanted || is_free(name))
        });
        model.setting.only = Some(powers.clone());
        Ok(model)
    }

    /// The same model in the reduced basis, where every chain is a power of one convolution.
    pub fn reduced(&self, budget: &Budget) -> Result<Self, ModelError> {
        let setting @ Setting { rates, rate_unit: unit, .. } = &self.setting;
        let mut model = self.map_sums(|_, terms| {
            let mut reduced = Vec::with_capacity(terms.len());
            // Terms that differ in their amplitudes alone stand together, and share the work.
            for alike in terms.runs().flat_map(|run| terms.alike(run)) {
                budget.check()?;
                let (first, alike) = (terms.view(alike.start), alike.map(|at| terms.view(at)));
                let alike: Vec<Term> = alike.map(|term| term.to_term()).collect();
                let Forcing::Noise(noise) = first.forcing else {
                    reduced.extend(alike);
                    continue;
                };
                for (product, weight) in rates.reduce(noise) {
                    // Each convolution that partial fractions remove leaves one over a rate.
                    let lost = (noise.convolutions() - product.convolutions()) as i32;
                    let weight: Exact =
                        weight.scaled(&power(&unit.rational, -lost), -lost * unit.pi);
                    let (symbols, weight) = weight.split_monomial(|_| true);
                    let powers = first.powers.times(&unit.symbols.pow(-lost)).times(&symbols);
                    reduced.extend(alike.iter().map(|term| Term {
                        powers: powers.clone(),
                        root: term.root.clone(),
                        amplitudes: term.amplitudes.clone(),
                        forcing: Forcing::Noise(product.clone()),
                        coefficient: term.coefficient.times(&weight),
                    }));
                }
            }
            Ok::<_, ModelError>(setting.collect(reduced).checked()?)
        })?;
        model.setting.basis = Basis::Reduced;
        Ok(model)
    }
}
