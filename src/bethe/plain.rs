//! The formulas as they are written, with dense matrices, in lattice units.

use std::f64::consts::PI;

use crate::lattice::Site;
use crate::numerics::{Scaled, dense};

/// A rapidity as its quantum number plus a shift, so that gaps keep their digits.
#[derive(Clone, Copy, Debug)]
pub struct Root {
    pub number: f64,
    pub shift: f64,
}

impl Root {
    pub fn value(self) -> f64 {
        self.number + self.shift
    }

    pub fn minus(self, other: Root) -> f64 {
        (self.number - other.number) + (self.shift - other.shift)
    }
}

pub fn kernel(x: f64, c: f64) -> f64 {
    c / (PI * (x * x + c * c))
}

/// The Cholesky factor of the Gaudin matrix, and its determinant.
pub fn gaudin(roots: &[Root], c: f64) -> (Vec<f64>, Scaled) {
    let n = roots.len();
    let mut matrix = vec![0.0; n * n];
    for j in 0..n {
        matrix[j * n + j] = 1.0;
        for k in (0..n).filter(|&k| k != j) {
            let entry = kernel(roots[j].minus(roots[k]), c);
            matrix[j * n + k] = -entry;
            matrix[j * n + j] += entry;
        }
    }
    let determinant = dense::cholesky(&mut matrix, n);
    (matrix, determinant)
}

/// Newton's method from a compressed start.
pub fn solve(sites: &[Site], c: f64) -> Option<Vec<Root>> {
    let n = sites.len() as f64;
    let numbers = sites.iter().map(|site| site.quantum_number(sites.len()).twice as f64 / 2.0);
    let mut roots: Vec<Root> = numbers.map(|number| Root { number, shift: 0.0 }).collect();
    for (j, root) in roots.iter_mut().enumerate() {
        root.shift = ((n - 1.0) / 2.0 - j as f64) * n / (n + PI * c);
    }
    let mut settled = 0;
    for _ in 0..300 {
        let phases = |x: &Root| roots.iter().map(|&y| (x.minus(y) / c).atan()).sum::<f64>();
        let mut step: Vec<f64> = roots.iter().map(|x| x.shift + phases(x) / PI).collect();
        dense::solve(&gaudin(&roots, c).0, &mut step);
        let (mut strain, mut damping) = (0f64, 1f64);
        for j in 1..roots.len() {
            let (gap, closing) = (roots[j].minus(roots[j - 1]), step[j] - step[j - 1]);
            strain = strain.max(closing.abs() / gap.hypot(c));
            if closing > 0.7 * gap {
                damping = damping.min(0.7 * gap / closing);
            }
        }
        roots.iter_mut().zip(&step).for_each(|(root, step)| root.shift -= damping * step);
        settled += usize::from(strain < 1e-6 && damping == 1.0);
        if settled == 2 {
            return Some(roots);
        }
    }
    None
}

/// P(x) = Π_{j<k} (1 + c²/(x_j − x_k)²).
pub fn pair_product(roots: &[Root], c: f64) -> Scaled {
    let gaps = (0..roots.len()).flat_map(|j| (0..j).map(move |k| roots[j].minus(roots[k])));
    Scaled::product(gaps.map(|gap| 1.0 + (c / gap).powi(2)))
}

/// The determinant D, and the combination (ΔP⁴ − 4 ΔP ΔQ + 3 ΔE²)/12.
pub fn overlap(bra: &[Root], ket: &[Root], c: f64) -> (Scaled, f64) {
    let (mut residues, mut diagonal) = (vec![], vec![]);
    for (j, &x) in ket.iter().enumerate() {
        let gaps: Vec<f64> = bra.iter().map(|&y| x.minus(y)).collect();
        let Some(m) = (0..bra.len()).min_by(|&a, &b| gaps[a].abs().total_cmp(&gaps[b].abs()))
        else {
            return (Scaled::ONE, 0.0);
        };
        let delta = gaps[m];
        let spacings = (0..ket.len()).filter(|&k| k != j).map(|k| x.minus(ket[k]));
        let rest = Scaled::product((0..bra.len()).filter(|&k| k != m).map(|k| gaps[k]))
            / Scaled::product(spacings);
        let modulus = Scaled::product(gaps.iter().map(|gap| gap * gap + c * c))
            / Scaled::product(ket.iter().map(|&y| x.minus(y).powi(2) + c * c));
        let turn = |gap: &f64| match delta {
            0.0 => kernel(*gap, c),
            _ => (delta * c).atan2(c * c + gap * (gap - delta)) / (PI * delta),
        };
        let slope = 1.0 + gaps.iter().map(turn).sum::<f64>();
        let angle = PI * delta * slope;
        let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
        let steps = (bra.len() as f64 - ket.len() as f64) / 2.0 - bra[m].number + x.number;
        let sign = if steps % 2.0 == 0.0 { 1.0 } else { -1.0 };
        residues.push((rest * delta).value());
        diagonal.push((modulus.sqrt() / rest * (sign * slope * sinc)).value());
    }
    let mut rows: Vec<usize> = (0..ket.len()).collect();
    let (mut scale, mut quartic) = (Scaled::ONE, 0.0);
    let largest = (0..ket.len()).max_by(|&a, &b| residues[a].abs().total_cmp(&residues[b].abs()));
    if let Some(p) = largest.filter(|_| bra.len() <= ket.len()) {
        rows.remove(p);
        scale = scale / Scaled::product([residues[p]; 2]);
        let moment = |n| ket.iter().zip(&residues).map(move |(x, r)| r * x.minus(ket[p]).powi(n));
        let [m0, m1, m2] = [0, 1, 2].map(|n| moment(n).sum::<f64>());
        quartic = m1 * m1 - m0 * m2;
    }
    let entry = |j: usize, k: usize| {
        (if j == k { diagonal[j] } else { 0.0 }) - kernel(ket[j].minus(ket[k]), c)
    };
    let mut minor: Vec<f64> =
        rows.iter().flat_map(|&j| rows.iter().map(move |&k| entry(j, k))).collect();
    (scale * dense::determinant(&mut minor, rows.len()), quartic)
}
