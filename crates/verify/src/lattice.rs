//! The checks of a lattice's model.

use slowfold_model::{Shape, Sources, Support};
use slowfold_noise::Place;
use slowfold_problem::{Field, Probe, SPACING, Scale};
use slowfold_series::{Exact, ratio};

use crate::algebra::{Expansion, Outcome};
use crate::arithmetic::Arithmetic;
use crate::balance::{Balance, Ledger};
use crate::element::{Elements, Moving};
use crate::error::{Halt, OTHER_KIND, malformed, require};
use crate::piece::Piece;
use crate::reader::Shaped;
use crate::typed::{Input, Typed};
use crate::unknown::SlowVariable;

/// The value of each mode at the five points of an element with fine spacing `h/2`.
const MODES: [[i8; 5]; 3] = [[1, 1, 1, 1, 1], [0, -1, 0, 1, 0], [1, -1, 1, -1, 1]];

/// The inside of an element: points `0..=2·refinement`.
pub(crate) struct FinePoints<'a, A: Arithmetic> {
    pub(crate) row: &'a Elements<'a, A>,
    pub(crate) diffusions: &'a [Scale],
    pub(crate) refinement: u16,
}

impl<A: Arithmetic> FinePoints<'_, A> {
    pub(crate) fn check(&self, ledger: &mut Ledger) -> Result<(), Halt> {
        let (row, middle) = (self.row, usize::from(self.refinement));
        let fields = (0..row.problem.variables.len()).map(|field| self.field(field));
        let fields = fields.collect::<Result<Vec<_>, _>>()?;
        for (index, points) in fields.iter().enumerate() {
            let balances = (1..2 * middle).map(|point| self.residual(&fields, index, point));
            let name = format!("the equation{} at each inner point", row.suffix(index));
            ledger.check(name, &balances.collect::<Result<Vec<_>, _>>()?);
            let values: Vec<_> = points.iter().map(|point| &point.value).collect();
            let (which, centre) = (SlowVariable { index, at: 0 }, values[middle]);
            row.check_coupling(which, -1, [values[0], centre], ledger)?;
            row.check_coupling(which, 1, [values[2 * middle], centre], ledger)?;
            row.check_grid_value(which, centre, ledger)?;
            row.check_amplitude(which, centre, ledger);
            row.check_leading_order(index, &values, &row.amplitude(index, 0), ledger);
        }
        Ok(())
    }

    /// One field at each point.
    fn field(&self, index: usize) -> Result<Vec<Moving<A::Value>>, Halt> {
        let mut points = vec![Shaped::new(); 2 * usize::from(self.refinement) + 1];
        for profile in self.row.profiles(index, 0)? {
            let sums = match profile.shape.support {
                Support::Point(point)
                    if profile.shape == Shape::point(point).of(Field::new(index)) =>
                {
                    points.get_mut(usize::from(point))
                }
                _ => None,
            };
            let sums = sums.ok_or(malformed("a field that is not on the lattice"))?;
            sums.push((Piece::default(), &profile.terms));
        }
        points.iter().map(|sums| self.row.moving(sums, 0)).collect()
    }

    /// `D (n/h)² (u[i+1] − 2u[i] + u[i−1]) + terms − u_t`, for one field at one point.
    fn residual(
        &self,
        fields: &[Vec<Moving<A::Value>>],
        index: usize,
        point: usize,
    ) -> Result<Balance<A::Value>, Halt> {
        let (problem, algebra, refinement) =
            (self.row.problem, self.row.reader.algebra, i64::from(self.refinement));
        let diffusion = self.diffusions[index].to_exact()
            * (Exact::from(refinement) / Exact::name(SPACING)).pow(2);
        let mut balance =
            Balance::at(format!("at ξ = {}", ratio(point as i64 - refinement, refinement)));
        for (near, weight) in fields[index][point - 1..].iter().zip([1, -2, 1]) {
            balance.add(&algebra.scaled(&near.value, &(&diffusion * Exact::from(weight)))?);
        }
        let inputs = fields.iter().enumerate().flat_map(|(field, points)| {
            (-1..=1).zip(&points[point - 1..]).map(move |(offset, near)| Input {
                probe: Probe { field: Field::new(field), place: Place::shift(offset) },
                series: &near.value,
                centre: Exact::ZERO,
            })
        });
        let mut typed = Typed::new(problem, algebra, inputs);
        let parts = typed.parts(&problem.terms[index], |name| self.noise(name, point))?;
        parts.iter().for_each(|part| balance.add(part));
        balance.subtract(&fields[index][point].rate);
        Ok(balance)
    }

    /// One of the equation's noises at an inner point.
    fn noise(&self, name: usize, point: usize) -> Outcome<A> {
        require(self.refinement == 2, OTHER_KIND)?;
        let reader = self.row.reader;
        if reader.model.setting.sources == Sources::Fine {
            return Ok(reader.noises.white(name, point as u16 % 2, point as i32 / 2 - 1));
        }
        let mut noise = Expansion::default();
        for (values, k) in MODES.iter().zip(0..).filter(|(values, _)| values[point] != 0) {
            let mode = reader.noises.white(name, k, 0);
            noise.add(&if values[point] < 0 { mode.negated() } else { mode });
        }
        Ok(noise)
    }
}
