//! Dense matrices of rationals.

use slowfold_series::Rational;

/// A list of rows of equal length.
pub(super) type Matrix = Vec<Vec<Rational>>;

/// `matrix − shift · I`.
pub(super) fn shifted(matrix: &Matrix, shift: &Rational) -> Matrix {
    let mut shifted = matrix.clone();
    shifted.iter_mut().enumerate().for_each(|(i, row)| row[i] -= shift);
    shifted
}

pub(super) fn transposed(matrix: &Matrix) -> Matrix {
    let width = matrix.first().map_or(0, Vec::len);
    (0..width).map(|j| matrix.iter().map(|row| row[j].clone()).collect()).collect()
}

/// Adds `factor · source` to `target`, quickly where they are sparse.
pub(super) fn add_multiple(target: &mut [Rational], factor: &Rational, source: &[Rational]) {
    if !factor.is_zero() {
        let nonzero = target.iter_mut().zip(source).filter(|(_, entry)| !entry.is_zero());
        nonzero.for_each(|(sum, entry)| *sum += factor * entry);
    }
}

pub(super) fn product(left: &Matrix, right: &Matrix) -> Matrix {
    let row_times_right = |row: &Vec<Rational>| {
        let mut sum = vec![Rational::ZERO; right.first().map_or(0, Vec::len)];
        row.iter().zip(right).for_each(|(factor, source)| add_multiple(&mut sum, factor, source));
        sum
    };
    left.iter().map(row_times_right).collect()
}

/// The nonzero rows of the reduced row echelon form, and the column of each one's pivot.
pub(super) fn echelon(mut matrix: Matrix) -> (Matrix, Vec<usize>) {
    let mut pivots = Vec::new();
    for column in 0..matrix.first().map_or(0, Vec::len) {
        let rank = pivots.len();
        let Some(found) = (rank..matrix.len()).find(|&i| !matrix[i][column].is_zero()) else {
            continue;
        };
        matrix.swap(rank, found);
        let mut pivot_row = vec![Rational::ZERO; matrix[rank].len()];
        add_multiple(&mut pivot_row, &(Rational::ONE / &matrix[rank][column]), &matrix[rank]);
        for row in &mut matrix {
            let factor = -&row[column];
            add_multiple(row, &factor, &pivot_row);
        }
        matrix[rank] = pivot_row;
        pivots.push(column);
    }
    matrix.truncate(pivots.len());
    (matrix, pivots)
}

/// A basis, as rows, of the vectors that a square matrix sends to zero.
pub(super) fn kernel(matrix: &Matrix) -> Matrix {
    let (rows, pivots) = echelon(matrix.clone());
    let vector = |free: usize| {
        let mut vector = vec![Rational::ZERO; matrix.len()];
        vector[free] = Rational::ONE;
        rows.iter().zip(&pivots).for_each(|(row, &pivot)| vector[pivot] = -&row[free]);
        vector
    };
    (0..matrix.len()).filter(|column| !pivots.contains(column)).map(vector).collect()
}

/// `square⁻¹ · right`, for an invertible `square`.
pub(super) fn solve(square: &Matrix, right: &Matrix) -> Matrix {
    let joined = square.iter().zip(right).map(|(a, b)| [a.as_slice(), b].concat());
    echelon(joined.collect()).0.into_iter().map(|mut row| row.split_off(square.len())).collect()
}
