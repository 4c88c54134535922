//! Lattices, finite differences and finite systems, as explicit equations.

use std::f64::consts::PI;

use slowfold_noise::Place;
use slowfold_problem::{Field, Kind, NoiseKind, Probe, Side};
use slowfold_series::{Budget, Stopped};
use slowfold_system::Scope;

use super::microscale::{Microscale, Wall};
use super::terms::is_forced;
use crate::equations::Equations;
use crate::fourier::interpolate;
use crate::functions::Functions;
use crate::merged::{Merged, Quantity};

/// The weights of the narrowest central difference for a derivative, by offset, at unit spacing.
fn central_difference(order: u16) -> Vec<(i32, f64)> {
    let first: &[f64] = if order % 2 == 1 { &[-0.5, 0.0, 0.5] } else { &[1.0] };
    let weights = (0..order / 2).fold(first.to_vec(), |weights, _| {
        let at = |index: usize, back| {
            index.checked_sub(back).and_then(|i| weights.get(i)).unwrap_or(&0.0)
        };
        (0..weights.len() + 2).map(|i| at(i, 0) - 2.0 * at(i, 1) + at(i, 2)).collect()
    });
    (-(weights.len() as i32) / 2..).zip(weights).filter(|&(_, weight)| weight != 0.0).collect()
}

/// The cubic through the nearest four grid values, laid out as [`interpolate`] lays its values out.
/// Points past the last grid point repeat it.
fn interpolate_between_walls(values: &[f64], points: usize) -> Vec<f64> {
    let (last, width) = (values.len() - 1, values.len().min(4));
    let at = |element: usize, point: usize| {
        let x = (element as f64 + point as f64 / points as f64).min(last as f64);
        let first = element.saturating_sub(1).min(values.len() - width);
        let nodes = first..first + width;
        let weight = |node: usize| -> f64 {
            let others = nodes.clone().filter(|&other| other != node).map(|other| other as f64);
            others.map(|other| (x - other) / (node as f64 - other)).product()
        };
        nodes.clone().map(|node| weight(node) * values[node]).sum()
    };
    (0..points).flat_map(|point| (0..=last).map(move |element| at(element, point))).collect()
}

/// The equations at point `point` of `points`, counted rightwards from an element's grid point.
struct Site<'a> {
    microscale: &'a Microscale<'a>,
    points: i32,
    point: i32,
    /// The end of the domain that the point is at.
    end: Option<Side>,
}

impl Site<'_> {
    fn neighbour(&self, field: usize, offset: i32) -> Merged {
        let outwards = if self.end == Some(Side::Left) { -1 } else { 1 };
        let wall = self.end.and_then(|side| self.microscale.wall(side, field));
        let Some(wall) = wall.filter(|_| offset == outwards) else {
            let place = self.point + offset;
            let state =
                place.rem_euclid(self.points) as usize * self.microscale.pieces.len() + field;
            return Merged::of(Quantity::State(state).at(place.div_euclid(self.points)));
        };
        // Past a wall stands the value that gives the slope, or else the parabola's.
        let reach = 2.0 * f64::from(outwards) * self.microscale.spacing / f64::from(self.points);
        let (constant, weights) = match wall {
            Wall::Sloped { constant, factor } => (reach * constant, [reach * factor, 1.0, 0.0]),
            Wall::Held => (0.0, [3.0, -3.0, 1.0]),
        };
        let inside = self.combination(field, (0..).map(|depth| -outwards * depth).zip(weights));
        Merged::constant(constant)
            .iter()
            .chain(inside.iter())
            .map(|(p, w)| (p.to_vec(), w))
            .collect()
    }

    fn combination(&self, field: usize, weights: impl IntoIterator<Item = (i32, f64)>) -> Merged {
        let mut sum = Merged::default();
        weights.into_iter().for_each(|(at, weight)| sum.add(weight, &self.neighbour(field, at)));
        sum
    }

    fn read(&self, Probe { field, place }: Probe) -> Merged {
        match (place, &self.microscale.problem.kind) {
            (Place::Derivative(order), _) => {
                let scale = (f64::from(self.points) / self.microscale.spacing).powi(order.into());
                let weights = central_difference(order).into_iter();
                self.combination(field.index(), weights.map(|(at, weight)| (at, scale * weight)))
            }
            // A lattice that is thinned to its grid points reads its neighbours off the parabola
            // through the nearest three.
            (shift, &Kind::Lattice { refinement, .. }) => {
                let x =
                    f64::from(i32::from(shift.offset().0) * self.points) / f64::from(refinement);
                let weights = [x * (x - 1.0) / 2.0, 1.0 - x * x, x * (x + 1.0) / 2.0];
                self.combination(field.index(), (-1..).zip(weights))
            }
            _ => self.neighbour(field.index(), 0),
        }
    }

    /// One noise at this point, as a sum of `(mode, element offset, weight)`.
    fn sample(&self) -> Vec<(u16, i32, f64)> {
        let microscale = self.microscale;
        if !matches!(microscale.problem.kind, Kind::Continuum { .. }) {
            return vec![(self.point as u16, 0, 1.0)];
        }
        // The noise jumps where two cells meet, and a point there takes the mean.
        let cells: &[(i32, f64)] = match (2 * self.point).cmp(&self.points) {
            std::cmp::Ordering::Less => &[(0, 1.0)],
            std::cmp::Ordering::Equal => &[(0, 0.5), (1, 0.5)],
            std::cmp::Ordering::Greater => &[(1, 1.0)],
        };
        let each = cells.iter().flat_map(|&(cell, share)| {
            let theta = PI * (f64::from(self.point) / f64::from(self.points) - f64::from(cell));
            microscale.modes.clone().map(move |mode| {
                let (sine, cosine) = (f64::from(mode) * theta).sin_cos();
                let weight = share * if mode % 2 == 0 { cosine } else { sine };
                match (microscale.noise, cell) {
                    (NoiseKind::Alternating, 1) => (mode, 0, -weight),
                    _ => (mode, cell, weight),
                }
            })
        });
        each.collect()
    }

    fn slope(&self, field: usize, functions: &mut Functions, time: &Merged) -> Merged {
        let (microscale, mut slope) = (self.microscale, Merged::default());
        if let Some(leading) = microscale.leading.get(field) {
            let place = Place::Derivative(2 * leading.power);
            let sign = if leading.power % 2 == 1 { 1.0 } else { -1.0 };
            slope.add(sign * leading.scale, &self.read(Probe { field: Field::new(field), place }));
        }
        let modes = &microscale.modes;
        for piece in &microscale.pieces[field] {
            let noise = piece.noise.map_or(Merged::constant(1.0), |name| {
                let each = self.sample().into_iter().map(|(mode, offset, weight)| {
                    let channel = name * modes.len() + usize::from(mode - modes.start);
                    (vec![Quantity::Noise(channel).at(offset)], weight * microscale.deviation(mode))
                });
                each.collect()
            });
            let front = microscale.vocabulary.lower(piece, functions, &|p| self.read(p), time);
            slope.add(1.0, &front.times(&noise));
        }
        slope
    }
}

/// Each point's fields in turn, each in every element.
fn initial(microscale: &Microscale, points: usize) -> Vec<f64> {
    let elements = microscale.model.elements;
    let refine = if microscale.has_walls() { interpolate_between_walls } else { interpolate };
    let fine: Vec<_> = microscale.initial.chunks(elements).map(|own| refine(own, points)).collect();
    let at = |point: usize| fine.iter().flat_map(move |own| &own[point * elements..][..elements]);
    (0..points).flat_map(at).copied().collect()
}

/// The equations with so many points to an element. They record the grid points, and the means.
pub(super) fn equations(
    microscale: &Microscale,
    points: u16,
    budget: &Budget,
) -> Result<Equations, Stopped> {
    let (problem, elements) = (microscale.problem, microscale.model.elements);
    let (fields, last, has_walls) = (problem.variables.len(), elements - 1, microscale.has_walls());
    let initial = initial(microscale, points.into());
    let mut equations = Equations::starting_at(&initial, elements, is_forced(problem));
    let state = |index| Merged::of(Quantity::State(index).at(0));
    let time = equations.time.map(state).unwrap_or_default();
    for index in 0..fields * usize::from(points) {
        budget.check()?;
        let (point, field) = (index / fields, index % fields);
        let site = |end| Site { microscale, points: points.into(), point: point as i32, end };
        let is_inside = |element| !has_walls || element < last && (element, point) != (0, 0);
        let mut slope = equations.within(is_inside, |own| site(None).slope(field, own, &time));
        for (side, element) in [(Side::Left, 0), (Side::Right, last)] {
            if point == 0 && matches!(microscale.wall(side, field), Some(Wall::Sloped { .. })) {
                let build = |own: &mut Functions| site(Some(side)).slope(field, own, &time);
                slope.add(1.0, &equations.within(|own| own == element, build));
            }
        }
        equations.unknowns[index].slope = slope;
    }
    let alternates = microscale.noise == NoiseKind::Alternating;
    let scope = if alternates { Scope::Alternating } else { Scope::Element };
    equations.channels = vec![scope; problem.noises.len() * microscale.modes.len()];
    equations.outputs = (0..fields).map(state).collect();
    match problem.kind.has_elements() {
        true => (0..fields).for_each(|field| {
            equations.record_mean(has_walls, points.into(), |point| state(point * fields + field));
        }),
        false => equations.names.clone_from(&problem.variables),
    }
    Ok(equations)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_is_its_own_interpolant() {
        let cubic = |x: f64| x * x * x - 2.0 * x;
        let fine = interpolate_between_walls(&[0.0, 1.0, 2.0, 3.0, 4.0].map(cubic), 2);
        for (value, x) in fine[5..].iter().zip([0.5, 1.5, 2.5, 3.5, 4.0]) {
            assert!((value - cubic(x)).abs() < 1e-13);
        }
    }

    #[test]
    fn central_differences_are_the_usual_ones() {
        assert_eq!(central_difference(0), [(0, 1.0)]);
        assert_eq!(central_difference(1), [(-1, -0.5), (1, 0.5)]);
        assert_eq!(central_difference(2), [(-1, 1.0), (0, -2.0), (1, 1.0)]);
        assert_eq!(central_difference(3), [(-2, -0.5), (-1, 1.0), (1, -1.0), (2, 0.5)]);
    }
}
