//! The determinant D and the prefactors as they are written, in arithmetic with more digits.
//!
//! The form factors of some light states are small because terms cancel: at weak coupling, when
//! particles leave two clusters of rapidities, and at strong coupling, when ΔP = 0. This O(N³)
//! code serves the states that a double cannot, and is what the tests hold the fast code against.

use super::three_body::{Sides, moments_of_charges};
use crate::models::lieb_liniger::equations::Gaudin;
use crate::models::lieb_liniger::roots::{Roots, kernel};
use crate::models::lieb_liniger::triples::pair_factor;
use crate::numerics::lanes::dispatch;
use crate::numerics::{Approximation, Real, Scaled, solve};

/// A Newton step with the Gaudin matrix in doubles gains at least this many digits. The rapidities
/// come with the number below, less the rounding up of the count of steps.
const DIGITS_PER_STEP: i32 = 9;
const DIGITS_AT_START: i32 = 5;
/// After a step within this many digits of the last one, no further step is needed.
const DIGITS_OF_LAST_STEP: i32 = 12;
/// A gap of zero becomes one this many digits below the last, which changes no result.
const DIGITS_OF_NUDGE: i32 = 8;
/// A running product is rescaled outside this range, by at most so many powers of four at once.
const PRODUCT_RANGE: std::ops::Range<f64> = 1e-30..1e30;
const MOST_RESCALING: f64 = 500.0;
/// Beside a d_j above this power of two, K is nothing: the rest of its exponent is a plain factor.
const HUGE_EXPONENT: i64 = 600;

/// The factors of a form factor in which digits cancel.
pub struct Precise {
    pub determinant: Approximation,
    /// ΔE.
    pub energy: Approximation,
    /// (ΔP⁴ − 4 ΔP ΔQ + 3 ΔE²)/12.
    pub quartic: Approximation,
    /// The factor of g3, if it was asked for.
    pub three_body: Option<Approximation>,
}

/// Evaluates the factors in the arithmetic `T`, from rapidities that are good to a double.
pub fn evaluate<T: Real>(bra: &Roots, ket: &Roots, c: f64, three_body: bool) -> Precise {
    let constants = Constants { c, scale: T::from(c).recip(), pi: T::pi() };
    let (mu, lambda) = (constants.refine(bra), constants.refine(ket));
    let [p, e, q] = changes(&mu, &lambda);
    let quartic = p * p * p * p - p * q * 4.0.into() + e * e * 3.0.into();
    let reach = bra.numbers.iter().chain(&ket.numbers).fold(1.0, |most, x| x.abs().max(most));
    let noise = 0.1f64.powi(T::DIGITS - 1) * reach;
    let estimate =
        |value: f64, error: f64| Approximation { value: value.into(), error: error / value.abs() };
    let quartic_error = noise * reach * (e.rounded().abs() + p.rounded().abs() * reach);
    let minor = constants.minor(bra, &mu, ket, &lambda);
    let (value, amplification) = eliminate(minor.matrix.clone());
    let error = noise * kernel(0.0, c).max(1.0) * amplification;
    Precise {
        determinant: Approximation { value: minor.factor * value, error },
        three_body: three_body.then(|| constants.three_body(&minor, &mu, &lambda, noise, error)),
        energy: estimate(e.rounded(), noise * reach),
        quartic: estimate(quartic.rounded() / 12.0, quartic_error),
    }
}

/// The changes of Σ λ, Σ λ² and Σ λ³.
fn changes<T: Real>(mu: &[T], lambda: &[T]) -> [T; 3] {
    let charge = |x: &[T], n: usize| {
        x.iter().fold(T::from(0.0), |sum, &x| sum + (1..n).fold(x, |power, _| power * x))
    };
    [1, 2, 3].map(|n| charge(mu, n) - charge(lambda, n))
}

/// One row of A. Each number is a mantissa and a power of two.
struct Row<T> {
    /// r_j, rounded.
    size: Scaled,
    residue: (T, i64),
    /// d_j.
    diagonal: (T, i64),
}

/// D is `factor` times the determinant of `matrix`, which holds the `kept` ones of the `rows`.
struct Minor<T> {
    rows: Vec<Row<T>>,
    pivot: usize,
    kept: Vec<usize>,
    matrix: Vec<Vec<T>>,
    factor: Scaled,
}

/// A complex product, times 2^exponent.
#[derive(Clone, Copy)]
struct Product<T> {
    re: T,
    im: T,
    exponent: i64,
}

impl<T: Real> Product<T> {
    fn new(re: T, im: T) -> Self {
        Product { re, im, exponent: 0 }
    }

    fn of_reals(factors: impl Iterator<Item = T>) -> Self {
        let one = Product::new(1.0.into(), 0.0.into());
        factors.fold(one, |product, x| Product { re: product.re * x, ..product }.in_range())
    }

    fn times(self, re: T, im: T) -> Self {
        let (re, im) = (self.re * re - self.im * im, self.re * im + self.im * re);
        Product { re, im, ..self }.in_range()
    }

    fn in_range(self) -> Self {
        let size = self.re.rounded().abs() + self.im.rounded().abs();
        if PRODUCT_RANGE.contains(&size) {
            return self;
        }
        // An even exponent, for the sake of square roots.
        let excess = 2 * (size.log2() / 2.0).clamp(-MOST_RESCALING, MOST_RESCALING) as i32;
        let scale = T::from(0.5f64.powi(excess));
        Product {
            re: self.re * scale,
            im: self.im * scale,
            exponent: self.exponent + i64::from(excess),
        }
    }
}

/// The constants of the formulas, in the arithmetic `T`.
struct Constants<T> {
    c: f64,
    /// 1/c.
    scale: T,
    pi: T,
}

impl<T: Real> Constants<T> {
    /// exp(iπx).
    fn turn(&self, x: T) -> Product<T> {
        let whole = x.rounded().round();
        let fraction = x - whole.into();
        let magnitude = fraction * fraction.rounded().signum().into();
        let sign = T::from(if whole % 2.0 == 0.0 { 1.0 } else { -1.0 });
        let cosine = (self.pi * (T::from(0.5) - magnitude)).sin();
        Product::new(cosine * sign, (self.pi * fraction).sin() * sign)
    }

    /// The rapidities with all digits of `T`.
    fn refine(&self, roots: &Roots) -> Vec<T> {
        let mut gaudin = Gaudin::new(roots, self.c);
        let mut x: Vec<T> =
            roots.numbers.iter().zip(&roots.shifts).map(|(&i, &s)| T::from(i) + s.into()).collect();
        for _ in 0..(T::DIGITS - DIGITS_AT_START) / DIGITS_PER_STEP {
            let residual = |(&x_j, &number): (&T, &f64)| {
                let factor = |z: Product<T>, &y: &T| z.times(1.0.into(), (x_j - y) * self.scale);
                let z = x.iter().fold(self.turn(x_j - number.into()), factor);
                z.im.rounded() / (z.re * self.pi).rounded()
            };
            let mut step: Vec<f64> = x.iter().zip(&roots.numbers).map(residual).collect();
            gaudin.divide(&mut step);
            x.iter_mut().zip(&step).for_each(|(x, &step)| *x = *x - step.into());
            if step.iter().all(|step| step.abs() < 0.1f64.powi(T::DIGITS - DIGITS_OF_LAST_STEP)) {
                break;
            }
        }
        x
    }

    /// The formulas are those of `determinant::rows`.
    fn row(&self, j: usize, bra: &Roots, mu: &[T], ket: &Roots, lambda: &[T]) -> Row<T> {
        let distance = |m: &usize| (lambda[j] - mu[*m]).rounded().abs();
        let m = (0..mu.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        let mut gaps: Vec<T> = mu.iter().map(|&y| lambda[j] - y).collect();
        if gaps[m].rounded() == 0.0 {
            gaps[m] = 0.1f64.powi(T::DIGITS + DIGITS_OF_NUDGE).into();
        }
        let spacings = || (0..lambda.len()).filter(|&k| k != j).map(|k| lambda[j] - lambda[k]);
        let square = |gap: T| gap * self.scale * gap * self.scale + 1.0.into();
        let (above, below) =
            (Product::of_reals(gaps.iter().copied()), Product::of_reals(spacings()));
        let bra_modulus = Product::of_reals(gaps.iter().map(|&gap| square(gap)));
        let ket_modulus = Product::of_reals(spacings().map(square));

        let gain = mu.len() as f64 - lambda.len() as f64;
        let steps = ket.numbers[j] - bra.numbers[m] + gain / 2.0;
        let u = gaps[m] * self.scale;
        let factor = |z: Product<T>, &gap: &T| {
            z.times(gap * self.scale * (gap * self.scale - u) + 1.0.into(), u)
        };
        let z = gaps.iter().fold(self.turn(gaps[m]), factor);
        let sine = z.im * T::from(if steps % 2.0 == 0.0 { 1.0 } else { -1.0 });
        let norm = (z.re * z.re + z.im * z.im) * ket_modulus.re * bra_modulus.re;
        let lost = (mu.len() + 1..lambda.len()).fold(self.scale, |power, _| power * self.scale);
        let power_of_c = [lost, 1.0.into(), self.c.into()][(gain + 1.0).max(0.0) as usize];
        let modulus = power_of_c * bra_modulus.re * norm.recip_sqrt();

        let exponent = above.exponent - below.exponent;
        Row {
            size: Scaled::new(above.re.rounded() / below.re.rounded(), exponent),
            residue: (above.re * below.re.recip(), exponent),
            diagonal: (
                modulus * sine * below.re * (self.pi * above.re).recip(),
                (bra_modulus.exponent - ket_modulus.exponent) / 2 - exponent,
            ),
        }
    }

    /// The vacuum may meet only one particle. With more, D is a plain product that loses no digits.
    fn minor(&self, bra: &Roots, mu: &[T], ket: &Roots, lambda: &[T]) -> Minor<T> {
        if mu.len() + lambda.len() == 1 {
            let (rows, kept, matrix) = Default::default();
            return Minor { rows, pivot: 0, kept, matrix, factor: Scaled::ONE };
        }
        let rows: Vec<_> = (0..lambda.len()).map(|j| self.row(j, bra, mu, ket, lambda)).collect();
        let mut kept: Vec<usize> = (0..lambda.len()).collect();
        let larger = |p: usize, j: usize| {
            if (rows[j].size / rows[p].size).value().abs() > 1.0 { j } else { p }
        };
        let (pivot, mut factor) = ((0..rows.len()).fold(0, larger), Scaled::ONE);
        if mu.len() <= lambda.len() {
            factor = rows[kept.remove(pivot)].size.powi(-2);
        }
        let peak = self.scale * self.pi.recip();
        let minus_kernel =
            |gap: T| (T::from(-1.0) - gap * self.scale * gap * self.scale).recip() * peak;
        let mut matrix: Vec<Vec<T>> = Vec::new();
        for (i, &j) in kept.iter().enumerate() {
            let mut row: Vec<T> = matrix.iter().map(|earlier| earlier[i]).collect();
            row.extend(kept[i..].iter().map(|&k| minus_kernel(lambda[j] - lambda[k])));
            let (d, exponent) = rows[j].diagonal;
            row[i] = row[i] + d * Scaled::new(1.0, exponent.min(HUGE_EXPONENT)).value().into();
            factor = factor * Scaled::new(1.0, (exponent - HUGE_EXPONENT).max(0));
            matrix.push(row);
        }
        Minor { rows, pivot, kept, matrix, factor }
    }

    /// The formulas are those of `three_body`. `noise` is the error of a rapidity.
    fn three_body(
        &self,
        minor: &Minor<T>,
        mu: &[T],
        lambda: &[T],
        noise: f64,
        determinant_error: f64,
    ) -> Approximation {
        let Minor { rows, pivot, kept, matrix, .. } = minor;
        let [y, x] =
            [mu, lambda].map(|all| all.iter().map(|&x| x - lambda[*pivot]).collect::<Vec<T>>());
        let reach = x.iter().chain(&y).fold(0.0, |most, x| x.rounded().abs().max(most));
        let errors = [1.0, reach, reach * reach].map(|power| noise * power);
        let sides = Sides::new(&x, moments_of_charges(changes(&y, &x)), errors);
        let mut equations = Vec::new();
        for (row, &j) in matrix.iter().zip(kept) {
            equations.extend(row.iter().chain(sides.vectors.iter().map(|side| &side[j])));
        }
        solve(&mut equations, kept.len());
        let mut solutions: Vec<[T; 2]> = equations
            .chunks(kept.len() + 2)
            .map(|row| [row[kept.len()], row[kept.len() + 1]])
            .collect();
        solutions.insert(*pivot, [0.0.into(); 2]);
        let unit = rows[*pivot].residue.1;
        let residue = |Row { residue: (r, exponent), .. }: &Row<T>| {
            *r * Scaled::new(1.0, exponent - unit).value().into()
        };
        let r: Vec<T> = rows.iter().map(residue).collect();
        let a: Vec<Vec<T>> = x
            .iter()
            .map(|&i| x.iter().map(|&j| pair_factor((j - i) * self.scale)).collect())
            .collect();
        let n = x.len();
        let wedge = |&[v, w]: &[T; 2]| solutions.iter().map(|&[p, q]| v * q - w * p).collect();
        let wedges: Vec<Vec<T>> = solutions.iter().map(wedge).collect();
        let length = |j: usize, side: usize| solutions[j][side].rounded().abs();
        let (mut sum, mut size) = (T::from(0.0), 0.0);
        for (i, j) in (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j))) {
            for k in j + 1..n {
                let weight = a[i][j] * a[i][k] * a[j][k];
                sum = sum
                    + weight * (r[i] * wedges[j][k] - r[j] * wedges[i][k] + r[k] * wedges[i][j]);
                let each = |side| length(i, side) + length(j, side) + length(k, side);
                let residues = r[i].rounded().abs() + r[j].rounded().abs() + r[k].rounded().abs();
                size += weight.rounded().abs() * residues * each(0) * each(1);
            }
        }
        let value = Scaled::new(sides.factor.rounded(), unit) * sum.rounded();
        Approximation {
            value: value / Scaled::from(self.c).powi(3),
            error: determinant_error + sides.error + noise * size / sum.rounded().abs(),
        }
    }
}

/// The determinant and the amplification of errors, as [`crate::numerics::determinant`] finds them.
fn eliminate<T: Real>(mut rows: Vec<Vec<T>>) -> (Scaled, f64) {
    let (mut product, mut amplification, mut probe) = (Scaled::ONE, 0f64, vec![0f64; rows.len()]);
    for k in 0..rows.len() {
        let size = |column: &usize| rows[k][*column].rounded().abs();
        let best = (k..rows.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(k);
        rows[k..].iter_mut().for_each(|row| row.swap(k, best));
        let (above, below) = rows.split_at_mut(k + 1);
        let (pivot, top) = (above[k][k], &above[k][k + 1..]);
        if pivot.rounded() == 0.0 {
            return (Scaled::from(f64::INFINITY), f64::INFINITY);
        }
        product = product * if best == k { pivot.rounded() } else { -pivot.rounded() };
        let (inverse, side) = (pivot.recip(), probe[k] + 1f64.copysign(probe[k]));
        amplification = amplification.max((side * inverse.rounded()).abs());
        for (row, later) in below.iter_mut().zip(&mut probe[k + 1..]) {
            let factor = row[k] * inverse;
            *later -= factor.rounded() * side;
            dispatch!(|_isa| {
                for (x, &y) in row[k + 1..].iter_mut().zip(top) {
                    *x = *x - factor * y;
                }
            });
        }
    }
    (product, amplification)
}
