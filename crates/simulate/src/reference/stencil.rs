//! Lattices, finite differences and finite systems, as polynomial systems.

use std::f64::consts::PI;

use slowfold_subgrid::NoiseKind;
use slowfold_syntax::{Kind, Probe};
use slowfold_system::{
    Calculus, Channel, Forcing, Grid, Output, Polynomial, Scope, State, System, Term, collect,
};

use super::microscale::{Microscale, Piece};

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

/// The equations at point `point` of `points`, counted rightwards from an element's grid point.
struct Site<'a> {
    microscale: &'a Microscale<'a>,
    points: i32,
    point: i32,
}

impl Site<'_> {
    fn neighbour(&self, offset: i32) -> Term {
        let place = self.point + offset;
        Term::state(place.rem_euclid(self.points) as usize, place.div_euclid(self.points))
    }

    fn probe(&self, probe: Probe) -> Polynomial {
        match (probe, &self.microscale.problem.kind) {
            (Probe::Derivative(order), _) => {
                let scale = (f64::from(self.points) / self.microscale.spacing).powi(order.into());
                let weights = central_difference(order).into_iter();
                weights
                    .map(|(offset, weight)| self.neighbour(offset).scaled(scale * weight))
                    .collect()
            }
            // A lattice that is thinned to its grid points reads its neighbours off the parabola
            // through the nearest three.
            (Probe::Neighbour(offset), &Kind::Lattice { refinement, .. }) => {
                let x = f64::from(i32::from(offset) * self.points) / f64::from(refinement);
                let weights = [x * (x - 1.0) / 2.0, 1.0 - x * x, x * (x + 1.0) / 2.0];
                collect((-1..).zip(weights).map(|(at, weight)| self.neighbour(at).scaled(weight)))
            }
            (Probe::Neighbour(offset), _) => vec![self.neighbour(offset.into())],
            (Probe::Variable(index), _) => vec![Term::state(index.into(), 0)],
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

    fn state(&self, name: &str, pieces: &[Piece]) -> State {
        let microscale = self.microscale;
        let (mut input, mut noise) = (Vec::new(), Vec::new());
        if microscale.problem.kind != Kind::Finite {
            let curvature = self.probe(Probe::Derivative(2));
            input.extend(curvature.iter().map(|term| term.scaled(microscale.diffusion)));
        }
        for piece in pieces {
            let product =
                piece.probes.iter().fold(vec![Term::constant(piece.weight)], |product, &probe| {
                    let factor = self.probe(probe);
                    collect(product.iter().flat_map(|a| factor.iter().map(|b| a.times(b))))
                });
            let Some(name) = piece.noise else {
                input.extend(product);
                continue;
            };
            for (mode, offset, weight) in self.sample() {
                let modes = &microscale.modes;
                let channel = name * modes.len() + usize::from(mode - modes.start);
                let weight = weight * microscale.deviation(mode);
                noise.extend(product.iter().map(|term| (channel, offset, term.scaled(weight))));
            }
        }
        State {
            name: name.to_owned(),
            meaning: String::new(),
            decay: None,
            input: collect(input),
            noise: Forcing::collect(noise),
        }
    }
}

/// The equations with so many points to an element. The manifold picks out the grid points.
pub(super) fn system(microscale: &Microscale, points: u16) -> System {
    let problem = microscale.problem;
    let sites =
        (0..points).map(|point| Site { microscale, points: points.into(), point: point.into() });
    let states: Vec<_> = sites
        .flat_map(|site| {
            let equations = problem.variables.iter().zip(&microscale.pieces);
            equations.map(move |(name, pieces)| site.state(name, pieces))
        })
        .collect();
    let alternates = microscale.noise == NoiseKind::Alternating;
    let scope = if alternates { Scope::Alternating } else { Scope::Element };
    let channels = problem.noises.iter().flat_map(|name| {
        let channel = Channel { name: name.clone(), meaning: String::new(), scope };
        std::iter::repeat_n(channel, microscale.modes.len())
    });
    let output = |(index, name): (usize, &String)| Output {
        name: name.clone(),
        value: vec![Term::state(index, 0)],
    };
    System {
        grid: (problem.kind != Kind::Finite)
            .then_some(Grid { fewest_elements: 1, even: alternates }),
        calculus: Calculus::Stratonovich,
        parameters: Vec::new(),
        slow: states.len(),
        states,
        channels: channels.collect(),
        manifold: problem.variables.iter().enumerate().map(output).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn central_differences_are_the_usual_ones() {
        assert_eq!(central_difference(0), [(0, 1.0)]);
        assert_eq!(central_difference(1), [(-1, -0.5), (1, 0.5)]);
        assert_eq!(central_difference(2), [(-1, 1.0), (0, -2.0), (1, 1.0)]);
        assert_eq!(central_difference(3), [(-2, -0.5), (-1, 1.0), (1, -1.0), (2, 0.5)]);
    }
}
