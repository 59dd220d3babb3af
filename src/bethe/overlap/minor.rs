//! det(diag(d) − K) on the ket's rapidities, where only d changes from one bra to the next.
//!
//! With K ≈ Wᵀ W this is Π d_j · det(1 − W diag(1/d) Wᵀ). A row with a tiny d_j would swamp that
//! sum, so it borders the small matrix instead.

use std::sync::OnceLock;

use crate::bethe::roots::{Roots, kernel, precise_kernel};
use crate::numerics::lanes::{Isa, dispatch, starts};
use crate::numerics::{
    Determinant, LowRank, Matrix, Scaled, ScaledVec, determinant, subtract_gram,
};

/// The bound on Σ_j (leftover of K)/|d_j| that sets the rank.
const TRUNCATION: f64 = 1e-11;
/// A pivot below this share of its natural size shows that digits have cancelled.
const SMALL_PIVOT: f64 = 1e-3;
/// Rows with K(0)/|d_j| above this border the small matrix.
const HEAVY: f64 = 16.0;
/// Beyond this size a dense matrix is not factorised again for the sake of a very light state.
const LARGEST_RETRY: usize = 512;
/// Beside a d_j above two to this power, K is nothing.
const HUGE_EXPONENT: f64 = 200.0;

#[derive(Debug)]
pub struct Minor {
    c: f64,
    prefers_dense: bool,
    /// The largest entry of K off its diagonal.
    largest_entry: f64,
    /// −K.
    dense: OnceLock<Matrix>,
    low_rank: OnceLock<LowRank>,
}

#[derive(Debug, Default)]
pub struct MinorScratch {
    diagonal: Vec<f64>,
    corrected: Vec<f64>,
    weights: Vec<f64>,
    heavy_rows: Vec<usize>,
    matrix: Matrix,
    lanes: Matrix,
}

impl Minor {
    pub fn new(ket: &Roots, c: f64) -> Minor {
        let gaps = || (1..ket.len()).map(|j| ket.gap(j, j - 1));
        let expected_rank = 8.0 + gaps().map(|gap| (7.0 * gap / c).min(1.0)).sum::<f64>();
        Minor {
            c,
            prefers_dense: expected_rank > 0.6 * ket.len() as f64,
            largest_entry: kernel(gaps().fold(f64::INFINITY, f64::min), c),
            dense: OnceLock::new(),
            low_rank: OnceLock::new(),
        }
    }

    /// The determinant, without the row and column `omitted`. Spoils `d`.
    pub fn determinant(
        &self,
        ket: &Roots,
        d: &mut ScaledVec,
        omitted: Option<usize>,
        scratch: &mut MinorScratch,
    ) -> Scaled {
        if let Some(p) = omitted {
            (d.mantissas[p], d.exponents[p]) = (1.0, 0.0);
        }
        let excess = bring_into_range(d, &mut scratch.diagonal);
        if self.prefers_dense {
            let Determinant { value, least_pivot } = self.dense(ket, omitted, scratch);
            let natural_size = self.largest_entry.min(1.0);
            if least_pivot >= SMALL_PIVOT * natural_size || ket.len() > LARGEST_RETRY {
                return value * excess;
            }
        }
        let first = self.low_rank(ket, omitted, TRUNCATION, scratch);
        if first.least_pivot >= 0.03 {
            return first.value * excess;
        }
        self.low_rank(ket, omitted, TRUNCATION * first.least_pivot, scratch).value * excess
    }

    fn dense(
        &self,
        ket: &Roots,
        omitted: Option<usize>,
        scratch: &mut MinorScratch,
    ) -> Determinant {
        let (n, matrix) = (ket.len(), &mut scratch.matrix);
        matrix.copy_from(self.dense.get_or_init(|| {
            let mut dense = Matrix::default();
            dense.reset_square(n);
            for j in 0..n {
                (0..n).for_each(|k| dense.row_mut(j)[k] = -kernel(ket.gap(j, k), self.c));
            }
            dense
        }));
        scratch.diagonal.iter().enumerate().for_each(|(j, d)| matrix.row_mut(j)[j] += d);
        if let Some(p) = omitted {
            matrix.row_mut(p).fill(0.0);
            (0..n).for_each(|j| matrix.row_mut(j)[p] = 0.0);
            matrix.row_mut(p)[p] = 1.0;
        }
        determinant(matrix, n)
    }

    fn low_rank(
        &self,
        ket: &Roots,
        omitted: Option<usize>,
        truncation: f64,
        scratch: &mut MinorScratch,
    ) -> Determinant {
        let peak = kernel(0.0, self.c);
        let low_rank = self.low_rank.get_or_init(|| {
            // Rows far below rounding serve bras with many far particles, whose d_j are all tiny.
            let enough = |rank, left| left < peak * if rank < 128 { 1e-30 } else { 1e-18 };
            LowRank::new(ket.len(), |j, k| precise_kernel(ket.precise_gap(j, k), self.c), enough)
        });
        let MinorScratch { diagonal, corrected, weights, heavy_rows, matrix, lanes } = scratch;
        let rank = low_rank.rank_for(truncation / invert(diagonal, omitted, weights));
        corrected.clear();
        corrected
            .extend(diagonal.iter().zip(low_rank.leftovers.row(rank)).map(|(d, left)| d - left));
        invert(corrected, omitted, weights);
        if let Some(p) = omitted {
            corrected[p] = 1.0;
        }

        heavy_rows.clear();
        heavy_rows.extend((0..ket.len()).filter(|&j| weights[j].abs() * peak > HEAVY));
        let most = 64 + 4 * rank;
        if heavy_rows.len() > most {
            let heavier = |&j: &usize, &k: &usize| weights[k].abs().total_cmp(&weights[j].abs());
            heavy_rows.select_nth_unstable_by(most, heavier);
            heavy_rows.truncate(most);
        }

        let size = rank + heavy_rows.len();
        matrix.reset_square(size);
        (0..rank).for_each(|a| matrix.row_mut(a)[a] = 1.0);
        for (border, &j) in (rank..).zip(&*heavy_rows) {
            let scale = weights[j].abs().sqrt();
            (0..rank).for_each(|a| matrix.row_mut(a)[border] = low_rank.factor.row(a)[j] * scale);
            matrix.row_mut(border)[border] = weights[j].signum();
            (corrected[j], weights[j]) = (weights[j].abs().recip(), 0.0);
        }
        subtract_gram(&low_rank.factor, rank, weights, matrix, lanes);
        matrix.mirror(size);
        let small = determinant(matrix, size);
        Determinant { value: small.value * Scaled::product(corrected), ..small }
    }
}

/// Turns d into doubles of moderate size, and returns the factor taken out of the huge ones.
fn bring_into_range(d: &ScaledVec, values: &mut Vec<f64>) -> Scaled {
    values.resize(d.mantissas.len(), 0.0);
    dispatch!(|isa| {
        let (zero, least) = (isa.splat(0.0), isa.splat(1e-90));
        let mut excess = zero;
        for j in starts(values.len()) {
            let entries = d.load(isa, j);
            excess = excess + (entries.exponent - HUGE_EXPONENT).max(zero);
            let clamped = entries.clamped(-1000.0, HUGE_EXPONENT);
            least.if_greater(clamped.abs(), least, clamped).store(values, j);
        }
        Scaled::new(1.0, excess.sum() as i64)
    })
}

/// Fills in 1/d_j, with zero for the omitted row, and returns the sum of their magnitudes.
fn invert(d: &[f64], omitted: Option<usize>, weights: &mut Vec<f64>) -> f64 {
    weights.resize(d.len(), 0.0);
    dispatch!(|isa| {
        let mut total = isa.splat(0.0);
        for j in starts(d.len()) {
            let inverse = isa.splat(1.0) / isa.load(d, j, f64::INFINITY);
            inverse.store(weights, j);
            total = total + inverse.abs();
        }
        if let Some(p) = omitted {
            weights[p] = 0.0;
        }
        total.sum()
    })
}
