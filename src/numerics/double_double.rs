//! Arithmetic with 31 digits, after Dekker: a number is the sum of two doubles.

use std::ops::{Add, Div, Mul, Sub};

/// The number `high + low`, where `high` is the nearest double.
#[derive(Clone, Copy, Debug)]
pub struct DoubleDouble {
    pub high: f64,
    low: f64,
}

impl DoubleDouble {
    /// a + b, exactly.
    #[inline(always)]
    pub fn sum(a: f64, b: f64) -> DoubleDouble {
        let high = a + b;
        let part_of_b = high - a;
        DoubleDouble { high, low: (a - (high - part_of_b)) + (b - part_of_b) }
    }

    /// a · b, exactly, from halves of 26 bits.
    #[inline(always)]
    fn product(a: f64, b: f64) -> DoubleDouble {
        let halves = |x: f64| {
            let spread = x * f64::from((1 << 27) + 1);
            let upper = spread - (spread - x);
            (upper, x - upper)
        };
        let ((a1, a2), (b1, b2), high) = (halves(a), halves(b), a * b);
        DoubleDouble { high, low: ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2 }
    }

    /// This number plus a correction of the size of `low`.
    #[inline(always)]
    fn corrected(self, correction: f64) -> DoubleDouble {
        let low = self.low + correction;
        let high = self.high + low;
        DoubleDouble { high, low: low - (high - self.high) }
    }

    pub fn sqrt(self) -> DoubleDouble {
        let root = self.high.sqrt();
        let rest = self - DoubleDouble::product(root, root);
        DoubleDouble::sum(root, rest.high / (2.0 * root))
    }
}

impl From<f64> for DoubleDouble {
    #[inline(always)]
    fn from(high: f64) -> DoubleDouble {
        DoubleDouble { high, low: 0.0 }
    }
}

impl Add for DoubleDouble {
    type Output = DoubleDouble;
    #[inline(always)]
    fn add(self, other: DoubleDouble) -> DoubleDouble {
        DoubleDouble::sum(self.high, other.high).corrected(self.low + other.low)
    }
}

impl Sub for DoubleDouble {
    type Output = DoubleDouble;
    #[inline(always)]
    fn sub(self, other: DoubleDouble) -> DoubleDouble {
        self + DoubleDouble { high: -other.high, low: -other.low }
    }
}

impl Mul for DoubleDouble {
    type Output = DoubleDouble;
    #[inline(always)]
    fn mul(self, other: DoubleDouble) -> DoubleDouble {
        DoubleDouble::product(self.high, other.high)
            .corrected(self.high * other.low + self.low * other.high)
    }
}

impl Div for DoubleDouble {
    type Output = DoubleDouble;
    fn div(self, other: DoubleDouble) -> DoubleDouble {
        let quotient = self.high / other.high;
        let rest = self - other * quotient.into();
        DoubleDouble::sum(quotient, rest.high / other.high)
    }
}
