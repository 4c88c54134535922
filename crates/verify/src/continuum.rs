//! The checks of the model of PDEs on a row of elements.

use std::collections::BTreeSet;
use std::ops::Range;

use slowfold_model::{Role, Shape, Support};
use slowfold_noise::Place;
use slowfold_problem::{
    COUPLING, Condition, Ends, Field, Leading, NoiseKind, Probe, Projection, SPACING, Side, Wave,
};
use slowfold_series::Exact;

use crate::algebra::{Expansion, Outcome};
use crate::arithmetic::Arithmetic;
use crate::balance::{Balance, Ledger};
use crate::element::{Elements, Moving, inward};
use crate::error::{Halt, VerifyError, malformed, require};
use crate::modes::{self, Eigenmode, OWN_CELL, piece};
use crate::piece::{ELEMENT, Halves, Piece};
use crate::reader::Shaped;
use crate::typed::{Input, Typed, highest_derivative};
use crate::unknown::SlowVariable;

/// An order adds a few to the power of ξ, and a mode to the wavenumber, so only an edited model
/// comes near these. Far past them, a single integral would outlast any time limit.
const HIGHEST_POWER: u32 = 1000;
const HIGHEST_WAVENUMBER: u32 = 1 << 16;

/// What is inside each element.
pub(crate) struct Resolved<'a> {
    pub(crate) leading: &'a [Leading],
    pub(crate) ends: Option<&'a Ends>,
    pub(crate) modes: u16,
    pub(crate) forced_modes: Range<u16>,
    pub(crate) projection: Projection,
}

/// One element.
struct Element<'a, A: Arithmetic> {
    row: &'a Elements<'a, A>,
    subgrid: &'a Resolved<'a>,
    at: i32,
    /// Its end of the domain and the conditions there, if it is only a half.
    boundary: Option<(Side, &'a [Condition])>,
}

/// Checks an element of a row with no end, or all that an end can be felt in.
pub(crate) fn check<A: Arithmetic>(
    row: &Elements<A>,
    subgrid: &Resolved,
    ledger: &mut Ledger,
) -> Result<(), Halt> {
    let Some((side, ends)) = row.end.zip(subgrid.ends) else {
        return Element { row, subgrid, at: 0, boundary: None }.check(ledger);
    };
    let own_rows = row.reader.model.edges.as_ref().map_or(0, |edges| edges.at(side).len());
    // Each power of γ carries an end's influence one element further.
    let count = (row.reader.algebra.grading.highest_coupling() + 2).max(own_rows as i32);
    let first = ledger.checks.len();
    for distance in 0..count {
        let (boundary, first) =
            ((distance == 0).then(|| (side, ends.at(side))), ledger.checks.len());
        Element { row, subgrid, at: distance * inward(side), boundary }.check(ledger)?;
        ledger.merge(first, format!("element {distance}"));
    }
    let side = if side == Side::Left { "left" } else { "right" };
    ledger
        .merge(first, format!("the {side} end's conditions, and all that in its {count} elements"));
    Ok(())
}

impl<A: Arithmetic> Element<'_, A> {
    fn check(&self, ledger: &mut Ledger) -> Result<(), Halt> {
        let Self { row, subgrid, at, .. } = *self;
        let (problem, algebra) = (row.problem, row.reader.algebra);
        let all = 0..problem.variables.len();
        let fields = all.clone().map(|field| row.moving(&self.sums(field, at)?, at));
        let fields = fields.collect::<Result<Vec<_>, _>>()?;
        let highest = subgrid
            .leading
            .iter()
            .map(|own| 2 * own.power())
            .fold(highest_derivative(problem), u16::max);
        let derivatives =
            fields.iter().map(|field| algebra.derivatives(&field.value, highest, &per_spacing()));
        let derivatives = derivatives.collect::<Result<Vec<_>, _>>()?;
        let inputs = derivatives.iter().enumerate().flat_map(|(field, all)| {
            (0..).zip(all).map(move |(count, series)| Input {
                probe: Probe { field: Field::new(field), place: Place::Derivative(count) },
                series,
                centre: Exact::ZERO,
            })
        });
        let mut typed = Typed::new(problem, algebra, inputs);
        for field in all {
            self.check_equation(field, &fields[field], &derivatives[field], &mut typed, ledger)?;
            self.check_conditions(field, &derivatives[field], ledger)?;
        }
        Ok(())
    }

    fn held_at(&self, field: usize) -> Option<&Exact> {
        match &self.boundary?.1[field] {
            Condition::Value(value) => Some(value),
            Condition::Slope { .. } => None,
        }
    }

    fn sums(&self, field: usize, at: i32) -> Result<Shaped<'_>, VerifyError> {
        let mut sums = Shaped::new();
        for profile in self.row.profiles(field, at)? {
            let Shape { support, power, wave, .. } = profile.shape;

            let smooth = support == Support::Whole && wave != Wave::Sin(0);
            require(smooth, malformed("a field that is not one smooth function of ξ"))?;
            require(power <= HIGHEST_POWER, malformed("too high a power of ξ in its field"))?;
            require(
                wave.wavenumber() <= HIGHEST_WAVENUMBER,
                malformed("too short a wave in its field"),
            )?;
            sums.push((piece(ELEMENT, power, wave), &profile.terms));
        }
        Ok(sums)
    }

    fn modes(&self, field: usize) -> Vec<Eigenmode> {
        let whole = modes::kept(self.subgrid.modes, self.subgrid.projection);
        let Some((side, _)) = self.boundary else { return whole };
        let half = if side == Side::Left { (0, 2) } else { (-2, 0) };
        modes::halved(whole, half, self.held_at(field).is_none())
    }

    /// The residual is `D u_xx + terms − u_t`, or has `−D u_xxxx`.
    fn check_equation(
        &self,
        field: usize,
        moving: &Moving<A::Value>,
        derivatives: &[Expansion<A::Value>],
        typed: &mut Typed<A>,
        ledger: &mut Ledger,
    ) -> Result<(), Halt> {
        let (problem, algebra) = (self.row.problem, self.row.reader.algebra);
        let (leading, modes, of) =
            (&self.subgrid.leading[field], self.modes(field), self.row.suffix(field));
        let mut noise_free = Balance::default();
        let mut projections: Vec<_> =
            modes.iter().map(|mode| Balance::at(format!("on {}", mode.name))).collect();
        let mut add = |part: Expansion<A::Value>| {
            let noisy = part.filter(|_, slot| slot.noises > 0);
            for (mode, balance) in modes.iter().zip(&mut projections) {
                balance.add(&algebra.reshape(&noisy, |shape| mode.project(shape))?);
            }
            noise_free.add(&part.noise_free());
            Ok::<_, Halt>(())
        };
        let scale = -leading.scale().to_exact() * Exact::from(-1).pow(leading.power().into());
        add(algebra.scaled(&derivatives[usize::from(2 * leading.power())], &scale)?)?;
        add(moving.rate.negated())?;
        typed
            .parts(&problem.terms[field], |name| self.forcing(name))?
            .into_iter()
            .try_for_each(add)?;
        // A model of a noise-free problem can hold no noise, as reading it has shown.
        if problem.noises.is_empty() {
            ledger.check(format!("the equation{of}"), &[noise_free]);
            return Ok(());
        }
        ledger.check(format!("the equation{of}, without noise"), &[noise_free]);
        ledger.check(format!("the equation{of}, with noise, on each kept mode"), &projections);

        // The projections pin the noisy field down only if it is made of the kept modes, and of as
        // many powers of ξ as there are conditions to fix them.
        let (powers, list) = match (self.held_at(field), leading) {
            (Some(_), _) => (0..=1, "1 and ξ"),
            (None, Leading::Second(_)) => (1..=2, "ξ and ξ²"),
            (None, Leading::Fourth(_)) => (1..=4, "and ξ to ξ⁴"),
        };
        let powers = powers.map(|power| Piece { power, ..Piece::default() });
        let allowed: BTreeSet<Piece> = modes.iter().map(|mode| mode.shape).chain(powers).collect();
        let mut others = Balance::default();
        others
            .add(&moving.value.filter(|_, slot| slot.noises > 0 && !allowed.contains(&slot.shape)));
        ledger.check(format!("the noisy field{of} holds only kept modes, {list}"), &[others]);
        Ok(())
    }

    /// One of the equation's noises, as this element sees it.
    fn forcing(&self, name: usize) -> Outcome<A> {
        let reader = self.row.reader;
        let cells: &[_] = match self.subgrid.projection {
            Projection::Published => &[(0, ELEMENT)],
            Projection::Overlap => &[(-1, (-2, -1)), (0, OWN_CELL), (1, (1, 2))],
        };
        let alternates = reader.model.setting.noise == NoiseKind::Alternating;
        let mut forcing = Expansion::default();
        for k in if alternates { 1..2 } else { self.subgrid.forced_modes.clone() } {
            for &(offset, span) in cells {
                let noise = reader.noises.white(name, k, self.at + offset);
                let noise =
                    reader.algebra.reshape(&noise, |_| piece(span, 0, modes::wave(k)).into())?;
                // The neighbour's own θ differs from ours by π.
                forcing.add(&if offset != 0 && k % 2 == 1 { noise.negated() } else { noise });
            }
        }
        Ok(forcing)
    }

    fn value_at(&self, series: &Expansion<A::Value>, point: Halves) -> Outcome<A> {
        self.row.reader.algebra.reshape(series, |shape| shape.at(point))
    }

    /// All that is asked of a field at `ξ = −1, 0, 1`, given its derivatives.
    fn check_conditions(
        &self,
        field: usize,
        derivatives: &[Expansion<A::Value>],
        ledger: &mut Ledger,
    ) -> Result<(), Halt> {
        let Self { row, at, .. } = *self;
        let (algebra, which) = (row.reader.algebra, SlowVariable { index: field, at });
        let centre = self.value_at(&derivatives[0], 0)?;
        let sides = self.boundary.map_or(vec![-1, 1], |(side, _)| vec![inward(side)]);
        for &side in &sides {
            row.check_coupling(
                which,
                side,
                [&self.value_at(&derivatives[0], 2 * side as i8)?, &centre],
                ledger,
            )?;
        }
        for &side in sides.iter().filter(|_| self.subgrid.leading[field].power() == 2) {
            let neighbour =
                row.reader.value(&self.sums(field, at + side)?, at + side, Role::Manifold)?;
            let neighbour =
                self.value_at(&algebra.derivatives(&neighbour, 2, &per_spacing())?[2], 0)?;
            let [end, centre] =
                [2 * side as i8, 0].map(|point| self.value_at(&derivatives[2], point));
            let name = format!("the coupling of {}_xx at ξ = {side}", row.problem.variables[field]);
            ledger.check(name, &[row.coupling([&end?, &centre?, &neighbour])?]);
        }
        row.check_grid_value(which, &centre, ledger)?;
        if let Some(Condition::Slope { constant, factor }) = self.boundary.map(|own| &own.1[field])
        {
            let mut slope = algebra.scaled(&centre, factor)?;
            slope.add(&algebra.constant(constant)?);
            let slope = algebra.times(&algebra.small_parameter(COUPLING), &slope)?;
            let balance = Balance::between(&self.value_at(&derivatives[1], 0)?, &slope);
            ledger.check(format!("the slope{} at the end", row.suffix(field)), &[balance]);
        }
        let leading = match self.held_at(field) {
            Some(value) => {
                let (value, mut still) =
                    (algebra.constant(value)?, Balance::at("its evolution".to_owned()));
                still.add(&row.velocity(which)?);
                let name = format!("the value{} at the end", row.suffix(field));
                ledger.check(name, &[Balance::between(&centre, &value), still]);
                value
            }
            None => {
                row.check_amplitude(which, &centre, ledger);
                row.amplitude(field, at)
            }
        };
        row.check_leading_order(field, &[&derivatives[0]], &leading, ledger);
        Ok(())
    }
}

/// `dξ/dx`.
fn per_spacing() -> Exact {
    Exact::name(SPACING).inverse()
}
