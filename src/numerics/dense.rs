//! Dense factorisations of row-major square matrices.

use super::Scaled;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Overwrites the lower triangle with its Cholesky factor and returns the determinant.
pub fn cholesky(matrix: &mut [f64], n: usize) -> Scaled {
    for j in 0..n {
        for k in 0..=j {
            let rest = matrix[j * n + k] - dot(&matrix[j * n..][..k], &matrix[k * n..][..k]);
            matrix[j * n + k] = if k == j { rest.sqrt() } else { rest / matrix[k * n + k] };
        }
    }
    Scaled::product((0..n).map(|j| matrix[j * n + j].powi(2)))
}

/// Solves a linear system in place, given the factor from [`cholesky`].
pub fn solve(factor: &[f64], x: &mut [f64]) {
    let n = x.len();
    for j in 0..n {
        x[j] = (x[j] - dot(&factor[j * n..][..j], x)) / factor[j * n + j];
    }
    for j in (0..n).rev() {
        x[j] /= factor[j * n + j];
        for k in 0..j {
            x[k] -= factor[j * n + k] * x[j];
        }
    }
}

/// The determinant, by elimination with row pivoting. Destroys the matrix.
pub fn determinant(matrix: &mut [f64], n: usize) -> Scaled {
    let mut product = Scaled::ONE;
    for j in 0..n {
        let size = |row: &usize| matrix[row * n + j].abs();
        let best = (j..n).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(j);
        if best != j {
            (j..n).for_each(|k| matrix.swap(j * n + k, best * n + k));
            product = product * -1.0;
        }
        let (upper, lower) = matrix[..n * n].split_at_mut((j + 1) * n);
        let pivot_row = &upper[j * n + j..];
        product = product * pivot_row[0];
        if pivot_row[0] == 0.0 {
            break;
        }
        for row in lower.chunks_exact_mut(n) {
            let factor = row[j] / pivot_row[0];
            row[j..].iter_mut().zip(pivot_row).for_each(|(x, p)| *x -= factor * p);
        }
    }
    product
}
