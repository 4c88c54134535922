//! The structure of a sparse square matrix: which coordinates feed which.

use std::collections::BTreeSet;

use slowfold_series::{Matrix, Vector};

/// Appends each coordinate that `start` feeds and that is not yet seen, after all that it feeds.
fn visit(
    map: &Matrix,
    start: usize,
    is_new: &mut impl FnMut(usize) -> bool,
    finished: &mut Vec<usize>,
) {
    let mut path = Vec::from_iter(is_new(start).then(|| (start, map.rows[start].iter())));
    while let Some((own, targets)) = path.last_mut() {
        match targets.find(|target| is_new(target.0)) {
            Some((next, _)) => path.push((next, map.rows[next].iter())),
            None => {
                finished.push(*own);
                path.pop();
            }
        }
    }
}

/// The sets of coordinates that all feed each other, each sorted. No set feeds an earlier one.
pub(super) fn blocks(map: &Matrix) -> Vec<Vec<usize>> {
    let (size, mut finished, mut seen) = (map.rows.len(), Vec::new(), BTreeSet::new());
    (0..size).for_each(|start| visit(map, start, &mut |own| seen.insert(own), &mut finished));
    let reversed = map.transposed(size);
    let block = |start: usize| {
        let mut members = Vec::new();
        visit(&reversed, start, &mut |own| seen.remove(&own), &mut members);
        members.sort_unstable();
        (!members.is_empty()).then_some(members)
    };
    finished.into_iter().rev().filter_map(block).collect()
}

/// Some coordinates and all that they feed, sorted.
pub(super) fn downstream(map: &Matrix, starts: &[usize]) -> Vec<usize> {
    let mut seen = BTreeSet::new();
    starts
        .iter()
        .for_each(|&start| visit(map, start, &mut |own| seen.insert(own), &mut Vec::new()));
    seen.into_iter().collect()
}

/// The entries at some sorted indices, numbered from zero.
pub(super) fn narrowed(vector: &Vector, members: &[usize]) -> Vector {
    vector
        .iter()
        .filter_map(|(at, value)| Some((members.binary_search(&at).ok()?, value.clone())))
        .collect()
}

/// The vector that has these entries at those indices.
pub(super) fn widened(vector: &Vector, members: &[usize]) -> Vector {
    vector.iter().map(|(at, value)| (members[at], value.clone())).collect()
}

/// The rows and columns at some sorted indices.
pub(super) fn restricted(map: &Matrix, members: &[usize]) -> Matrix {
    members.iter().map(|&row| narrowed(&map.rows[row], members)).collect()
}
