//! Symmetric positive definite matrices: products, determinants and linear systems.

use std::array::from_fn;

use super::elimination::{four_rows, subtract_panel};
use super::lanes::{Isa, WIDTH, dispatch};
use super::{Matrix, Scaled};

/// A symmetric positive definite matrix, factorised in place as Uᵀ diag(U)⁻¹ U.
#[derive(Debug, Default)]
pub struct PositiveDefinite {
    /// From [`Matrix::reset_square`]. Only the upper triangle counts.
    pub matrix: Matrix,
    inverse_pivots: Vec<[f64; WIDTH]>,
}

impl PositiveDefinite {
    /// The product with a vector, before factorising. It reads whole blocks on the diagonal.
    pub fn multiply(&self, x: &[f64], product: &mut Vec<f64>) {
        product.clear();
        product.resize(self.matrix.rows(), 0.0);
        let blocks = product.as_chunks_mut::<WIDTH>().0;
        dispatch!(|isa| {
            for block in 0..blocks.len() {
                let (later, own) = (&mut blocks[block..], isa.load(x, block * WIDTH, 0.0));
                let row =
                    |p: usize| &self.matrix.row_vectors(block * WIDTH + p)[block..][..later.len()];
                let (rows, mut sums) = ([row(0), row(1), row(2), row(3)], [own; WIDTH]);
                for (sum, row) in sums.iter_mut().zip(rows) {
                    *sum = isa.lanes(row[0]) * own;
                }
                for v in 1..later.len() {
                    let (other, mut mirrored) =
                        (isa.load(x, (block + v) * WIDTH, 0.0), isa.lanes(later[v]));
                    for (p, row) in rows.iter().enumerate() {
                        sums[p] = isa.lanes(row[v]).mul_add(other, sums[p]);
                        mirrored = isa.lanes(row[v]).mul_add(isa.splat(own.values[p]), mirrored);
                    }
                    later[v] = mirrored.values;
                }
                later[0] = (isa.lanes(later[0]) + isa.sums(sums)).values;
            }
        });
        product.truncate(x.len());
    }

    /// Factorises the matrix and returns its determinant, or NaN if it is not positive definite.
    pub fn factorise(&mut self) -> Scaled {
        let stride = self.matrix.stride();
        self.inverse_pivots.resize(self.matrix.rows() / WIDTH, [0.0; WIDTH]);
        dispatch!(|isa| {
            let mut determinant = Scaled::ONE;
            for (block, inverses) in self.inverse_pivots.iter_mut().enumerate() {
                let rows = &mut self.matrix.vectors_mut()[block * WIDTH * stride..];
                let (panel, below) = rows.split_at_mut(WIDTH * stride);
                let mut panel = four_rows(panel, stride, block);
                let mut corner = [panel[0][0], panel[1][0], panel[2][0], panel[3][0]];
                let (mut factors, mut pivots) = ([[0.0; WIDTH]; WIDTH], 1.0);
                for p in 0..WIDTH {
                    pivots *= if corner[p][p] > 0.0 { corner[p][p] } else { f64::NAN };
                    inverses[p] = 1.0 / corner[p][p];
                    for i in p + 1..WIDTH {
                        factors[i][p] = corner[p][i] * inverses[p];
                        corner[i] = from_fn(|k| corner[i][k] - factors[i][p] * corner[p][k]);
                    }
                }
                determinant = determinant * pivots;
                for v in 0..stride - block {
                    let mut strip = [isa.splat(0.0); WIDTH];
                    for (i, row) in panel.iter_mut().enumerate() {
                        strip[i] = isa.lanes(row[v]);
                        for p in 0..i {
                            strip[i] = strip[p].neg_mul_add(isa.splat(factors[i][p]), strip[i]);
                        }
                        row[v] = strip[i].values;
                    }
                }
                for (index, pair) in below.chunks_exact_mut(2 * stride).enumerate() {
                    let (v, lane) = (1 + index / 2, index % 2 * 2);
                    let mut factors = [[0.0; WIDTH]; 2];
                    for p in 0..WIDTH {
                        factors[0][p] = panel[p][v][lane] * inverses[p];
                        factors[1][p] = panel[p][v][lane + 1] * inverses[p];
                    }
                    let (upper, lower) = pair.split_at_mut(stride);
                    let rows = [&mut upper[block + v..], &mut lower[block + v..]];
                    subtract_panel(isa, &panel, factors, rows);
                }
            }
            determinant
        })
    }

    /// Solves a linear system in place with the factorised matrix.
    pub fn solve(&self, x: &mut Vec<f64>) {
        let size = x.len();
        x.resize(self.matrix.rows(), 0.0);
        let blocks = x.as_chunks_mut::<WIDTH>().0;
        dispatch!(|isa| {
            let panel = |block: usize| {
                let row = |p: usize| &self.matrix.row_vectors(block * WIDTH + p)[block..];
                [row(0), row(1), row(2), row(3)]
            };
            for (block, inverses) in self.inverse_pivots.iter().enumerate() {
                let (rows, mut y) = (panel(block), blocks[block]);
                for p in 0..WIDTH {
                    for i in p + 1..WIDTH {
                        y[i] -= rows[p][0][i] * inverses[p] * y[p];
                    }
                }
                blocks[block] = y;
                for (v, later) in blocks[block..].iter_mut().enumerate().skip(1) {
                    let mut rest = isa.lanes(*later);
                    for p in 0..WIDTH {
                        rest =
                            isa.splat(y[p] * inverses[p]).neg_mul_add(isa.lanes(rows[p][v]), rest);
                    }
                    *later = rest.values;
                }
            }
            for (block, inverses) in self.inverse_pivots.iter().enumerate().rev() {
                let (rows, mut sums) = (panel(block), [isa.splat(0.0); WIDTH]);
                for (v, &later) in blocks[block..].iter().enumerate().skip(1) {
                    for (sum, row) in sums.iter_mut().zip(rows) {
                        *sum = isa.lanes(row[v]).mul_add(isa.lanes(later), *sum);
                    }
                }
                let mut y = (isa.lanes(blocks[block]) - isa.sums(sums)).values;
                for p in (0..WIDTH).rev() {
                    y[p] *= inverses[p];
                    for i in 0..p {
                        y[i] -= rows[i][0][p] * y[p];
                    }
                }
                blocks[block] = y;
            }
        });
        x.truncate(size);
    }
}
