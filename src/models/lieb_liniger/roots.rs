//! The rapidities of a state, held so that the gaps between them keep their digits.

use std::f64::consts::PI;
use std::ops::Range;

use crate::lattice::Site;
use crate::numerics::lanes::{Isa, Lanes, WIDTH, dispatch, starts};
use crate::numerics::{DoubleDouble, Real, Scaled, ScaledLanes, elementary};

/// Squared gaps between normalisations, each from 1e-60 to 1e60. A row's last few may follow.
const RUN: usize = 4;

/// The kernel K(x) of Lieb and Liniger (1963) in lattice units: the derivative of atan(x/c)/π.
#[inline(always)]
pub fn kernel(gap: f64, c: f64) -> f64 {
    c / (PI * (gap * gap + c * c))
}

/// [`kernel`] with its dependence on the gap right to 31 digits.
pub fn precise_kernel(gap: DoubleDouble, c: f64) -> DoubleDouble {
    let t = gap * c.recip().into();
    (t * t + 1.0.into()).recip() * kernel(0.0, c).into()
}

/// Ascending rapidities λ_j = `numbers[j]` + `shifts[j]`.
///
/// The quantum numbers are exact. A shift is under N/2, however far out the particle lies, and
/// falls as 1/c at strong coupling.
#[derive(Clone, Debug, Default)]
pub struct Roots {
    pub numbers: Vec<f64>,
    pub shifts: Vec<f64>,
}

impl Roots {
    /// Takes the quantum numbers of `sites`, and leaves the shifts to be found.
    pub fn set_sites(&mut self, sites: &[Site]) {
        let half = Site(0).position(sites.len());
        self.numbers.clear();
        self.numbers.extend(sites.iter().map(|site| f64::from(site.0) + half));
        self.shifts.resize(sites.len(), 0.0);
    }

    /// Takes the shifts of the particles of like rank in `other`, which has two or more.
    pub fn copy_shifts_by_rank(&mut self, other: &Roots) {
        if self.len() == other.len() {
            return self.shifts.copy_from_slice(&other.shifts);
        }
        let stretch = (other.len() - 1) as f64 / (self.len() as f64 - 1.0).max(1.0);
        for (j, shift) in self.shifts.iter_mut().enumerate() {
            let place = j as f64 * stretch;
            let below = (place as usize).min(other.len() - 2);
            let [lower, upper] = [other.shifts[below], other.shifts[below + 1]];
            *shift = (lower + (place - below as f64) * (upper - lower)) / stretch;
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn value(&self, j: usize) -> f64 {
        self.numbers[j] + self.shifts[j]
    }

    /// The largest magnitude of a shift, which is that of the first or the last particle.
    pub fn largest_shift(&self) -> f64 {
        self.shifts.first().zip(self.shifts.last()).map_or(0.0, |(a, b)| a.abs().max(b.abs()))
    }

    /// λ_j − λ_k.
    #[inline(always)]
    pub fn gap(&self, j: usize, k: usize) -> f64 {
        (self.numbers[j] - self.numbers[k]) + (self.shifts[j] - self.shifts[k])
    }

    /// λ_j less that of `other`.
    #[inline(always)]
    pub fn change_from(&self, other: &Roots, j: usize) -> f64 {
        (self.numbers[j] - other.numbers[j]) + (self.shifts[j] - other.shifts[j])
    }

    pub fn precise_gap(&self, j: usize, k: usize) -> DoubleDouble {
        DoubleDouble::sum(self.shifts[j], -self.shifts[k])
            + (self.numbers[j] - self.numbers[k]).into()
    }

    /// Every λ_j − `origin`.
    pub fn measure_from(&self, origin: f64, offsets: &mut Vec<f64>) {
        offsets.clear();
        offsets.extend(self.numbers.iter().zip(&self.shifts).map(|(i, s)| (i - origin) + s));
    }

    /// (number + shift) − λ_k for one vector of k. Lanes beyond the last particle are arbitrary.
    #[inline(always)]
    fn gaps_from<I: Isa>(&self, isa: I, number: f64, shift: f64, k: usize) -> Lanes<I> {
        (isa.splat(number) - isa.load(&self.numbers, k, number))
            + (isa.splat(shift) - isa.load(&self.shifts, k, shift))
    }

    /// Fills in atan((x − λ_k)/c)/π for x = number + shift. Returns their sum and Σ K(x − λ_k).
    pub fn phases_at(&self, number: f64, shift: f64, c: f64, phases: &mut [f64]) -> (f64, f64) {
        dispatch!(|isa| {
            let (mut phase, mut slope) = (isa.splat(0.0), isa.splat(0.0));
            for k in starts(self.len()) {
                let present = isa.first(self.len() - k);
                let gaps = self.gaps_from(isa, number, shift, k);
                let angles = elementary::atan_of_ratio(gaps, isa.splat(c)) * present * PI.recip();
                angles.store(phases, k);
                phase = phase + angles;
                slope = slope + present / gaps.mul_add(gaps, isa.splat(c * c));
            }
            (phase.sum(), slope.sum() * c / PI)
        })
    }

    /// Π (offset + scale · (λ_j − λ_k)²) over the j of `rows` and k < j, for each (offset, scale).
    pub fn gap_products<const FORMS: usize>(
        &self,
        rows: Range<usize>,
        forms: [(f64, f64); FORMS],
    ) -> [Scaled; FORMS] {
        dispatch!(|isa| {
            let (zero, one) = (isa.splat(0.0), isa.splat(1.0));
            let mut products = [ScaledLanes::new(one); FORMS];
            let (numbers, shifts) = (self.numbers.as_chunks().0, self.shifts.as_chunks().0);
            for j in rows {
                let (number, shift) = (isa.splat(self.numbers[j]), isa.splat(self.shifts[j]));
                let whole = numbers[..j / WIDTH].chunks(RUN).zip(shifts[..j / WIDTH].chunks(RUN));
                for (numbers, shifts) in whole {
                    for (&other, &its_shift) in numbers.iter().zip(shifts) {
                        let gaps = (number - isa.lanes(other)) + (shift - isa.lanes(its_shift));
                        for (product, (offset, scale)) in products.iter_mut().zip(forms) {
                            let factor = (gaps * scale).mul_add(gaps, isa.splat(offset));
                            product.mantissa = product.mantissa * factor;
                        }
                    }
                    products.iter_mut().for_each(|product| *product = product.normalised());
                }
                let gaps = self.gaps_from(isa, self.numbers[j], self.shifts[j], j - j % WIDTH);
                for (product, (offset, scale)) in products.iter_mut().zip(forms) {
                    let factor = (gaps * scale).mul_add(gaps, isa.splat(offset));
                    product.mantissa = product.mantissa * gaps.if_greater(zero, factor, one);
                }
            }
            let mut totals = [Scaled::ONE; FORMS];
            for (total, product) in totals.iter_mut().zip(products) {
                *total = product.normalised().product();
            }
            totals
        })
    }

    /// P = Π_{j<k} (1 + c²/(λ_j − λ_k)²).
    pub fn pair_product(&self, c: f64) -> Scaled {
        let scale = (c * c).recip();
        let [numerator, denominator] =
            self.gap_products(0..self.len(), [(1.0, scale), (0.0, scale)]);
        numerator / denominator
    }
}
