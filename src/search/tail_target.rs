//! The weights that a chain samples: π on the tail, and a flattened π' on the head.

use crate::search::Score;

/// π' = boost · edge · (π/edge)^exponent. The errors depend only weakly on either number.
const HEAD_BOOST: f64 = 0.8;
const HEAD_EXPONENT: f64 = 0.6;
/// No state counts for more than this share of the head would at its edge.
const HEAD_CEILING: f64 = 0.1;

/// A head whose later half holds this share of its weight is far from converged, and tours would
/// seldom find their way back to it. Raising π to the power 1 + `MOST_TILT` then shortens them.
const UNCONVERGED: f64 = 0.15;
const MOST_TILT: f64 = 0.12;

/// The chain's target.
#[derive(Clone, Copy, Debug, Default)]
pub struct Target {
    /// The mean weight where the head ends.
    edge: f64,
    /// Keeps a few enormous weights from taking nearly all launches.
    ceiling: f64,
    /// How far the tail's target is tilted towards the heavier states, and so the head.
    tilt: f64,
    /// Σπ'.
    pub total: f64,
}

impl Target {
    /// π'. Flattening starts more tours from the light states, which border on the tail.
    pub fn on_head(&self, weight: f64) -> f64 {
        HEAD_BOOST * self.edge * (weight / self.edge).powf(HEAD_EXPONENT).min(self.ceiling)
    }

    pub fn on_tail(&self, weight: f64) -> f64 {
        weight * (weight / self.edge).min(1.0).powf(self.tilt)
    }
}

/// Draws head states from π'.
#[derive(Debug)]
pub struct Launcher {
    pub target: Target,
    pub cumulative: Vec<f64>,
}

impl Launcher {
    pub fn new(scores: &[Score]) -> Launcher {
        let weights = || scores.iter().map(|score| score.weight);
        let late = scores.len().div_ceil(2);
        let mean = weights().rev().take(late).sum::<f64>() / late as f64;
        let edge = if mean > 0.0 { mean } else { 1.0 };
        let late_share = mean * late as f64 / weights().sum::<f64>().max(f64::MIN_POSITIVE);
        let tilt = MOST_TILT * (late_share / UNCONVERGED).min(1.0);
        let mut target =
            Target { edge, ceiling: HEAD_CEILING * scores.len() as f64, tilt, total: 0.0 };
        let accumulate = |weight| {
            target.total += target.on_head(weight);
            target.total
        };
        let cumulative = weights().map(accumulate).collect();
        Launcher { target, cumulative }
    }
}
