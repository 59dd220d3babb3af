//! From the estimated change of a form factor to the estimated weight of a neighbouring state.

use std::f64::consts::TAU;

use super::problem::Scorer;
use super::{Score, Weight};
use crate::bethe::Operator;
use crate::lattice::KIndex;

/// Predicts the weights of the neighbours of one evaluated state.
pub struct Forecast<'a> {
    scorer: &'a Scorer,
    k_index: KIndex,
    /// 2π/L, the largest change of a rapidity from one site to the next.
    unit: f64,
    omega: f64,
    /// Added to |ω|: an estimated frequency is too rough to trust a zero of the weight.
    blur: f64,
    /// ΔP⁴ − 4ΔPΔQ + 3ΔE², the prefactor of g2.
    quartic: f64,
    reduced: f64,
    scale: f64,
}

impl<'a> Forecast<'a> {
    /// A state whose custom weight is zero counts as `spare_scale` times its squared form factor.
    pub fn new(scorer: &'a Scorer, k_index: KIndex, score: &Score, spare_scale: f64) -> Self {
        let gas = scorer.problem.elements.ket().gas();
        let unit = TAU / gas.length();
        let finite = |ratio: f64| if ratio.is_finite() { ratio } else { 0.0 };
        let scale = match scorer.weight {
            Weight::Custom(_) if score.weight == 0.0 => spare_scale,
            Weight::Custom(_) => finite(score.weight.abs() / score.form_factor.powi(2)),
            _ => 1.0,
        };
        Forecast {
            scorer,
            // At k = 0 the density's weights all vanish; those of the next momentum rank as well.
            k_index: match scorer.problem.elements.operator() {
                Operator::Density | Operator::Current if k_index.0 == 0 => KIndex(1),
                _ => k_index,
            },
            unit,
            omega: score.omega,
            blur: unit * unit + 0.01 * score.omega.abs(),
            quartic: finite(-6.0 * gas.c() * score.form_factor / score.reduced),
            reduced: score.reduced.abs(),
            scale,
        }
    }

    /// Whether [`Self::weight`] depends on the change of Σλ³.
    pub fn needs_cubic_charge(&self) -> bool {
        self.scorer.problem.elements.operator() == Operator::G2 && self.k_index.0 != 0
    }

    /// The |weight| of a state whose reduced form factor is `ratio` times this one's, and whose
    /// Σλ² and Σλ³ are larger by `energy` and `cubic`.
    pub fn weight(&self, ratio: f64, energy: f64, cubic: f64) -> f64 {
        let change = 3.0 * energy * (2.0 * self.omega + energy) - 4.0 * self.momentum() * cubic;
        self.at(ratio, (self.omega + energy).abs(), (self.quartic + change).abs())
    }

    /// About the most that [`Self::weight`] gives at a ratio of 1 for moves by `distance` sites,
    /// in a state that is `width` sites wide and whose |quantum numbers| reach `extent`.
    pub fn ceiling(&self, distance: f64, width: f64, extent: f64) -> f64 {
        let energy = 2.0 * self.unit.powi(2) * distance * (width + distance);
        let cubic = 3.0 * self.unit * (extent + distance) * energy;
        let change =
            3.0 * energy * (2.0 * self.omega.abs() + energy) + 4.0 * self.momentum().abs() * cubic;
        self.at(1.0, self.omega.abs() + energy, self.quartic.abs() + change)
    }

    /// The ratio of form factors that multiplies a weight by `factor`.
    pub fn ratio_for(&self, factor: f64) -> f64 {
        if self.scorer.weight.is_linear() { factor } else { factor.sqrt() }
    }

    /// The factor by which this ratio of form factors multiplies a weight.
    pub fn factor_of(&self, ratio: f64) -> f64 {
        if self.scorer.weight.is_linear() { ratio } else { ratio * ratio }
    }

    fn momentum(&self) -> f64 {
        self.unit * self.k_index.0 as f64
    }

    fn at(&self, ratio: f64, frequency: f64, quartic: f64) -> f64 {
        let elements = &self.scorer.problem.elements;
        let frequency = frequency + self.blur;
        let prefactor = match elements.operator() {
            Operator::Density => self.momentum().powi(2),
            Operator::Current => self.momentum() * frequency,
            Operator::G2 => {
                // The estimates overrate the hard scatterings that raise this prefactor, most of
                // all at weak coupling. Counting a rise by its power 2/3 makes up for that.
                let [old, new] = [self.quartic.abs(), quartic].map(|q| q + 3.0 * self.blur.powi(2));
                let damping = if new > old { (old / new).cbrt() } else { 1.0 };
                new * damping / (6.0 * elements.ket().gas().c())
            }
            Operator::Annihilate | Operator::Create => 1.0,
        };
        let element = ratio * self.reduced * prefactor;
        (self.scale * self.scorer.weight.of(elements, self.k_index, frequency, element))
            .min(f64::MAX)
    }
}
