//! From the predicted element of a neighbouring state to its predicted weight.

use crate::lattice::KIndex;
use crate::search::scorer::Scorer;
use crate::search::{Change, ElementPredictor, PairModel, Predicted, Score, Weight};

/// Predicts the |weights| of the neighbours of one evaluated state.
pub struct WeightPredictor<'a, M, P> {
    scorer: &'a Scorer<M>,
    pub elements: P,
    /// A custom weight over the squared form factor; otherwise 1.
    scale: f64,
}

/// A state whose custom weight is zero counts as `unweighted_scale` times its squared form factor.
pub fn around<'a, M: PairModel>(
    scorer: &'a Scorer<M>,
    k_index: KIndex,
    score: &'a Score,
    unweighted_scale: f64,
) -> WeightPredictor<'a, M, impl ElementPredictor> {
    let scale = match scorer.weight {
        Weight::Custom(_) if score.weight == 0.0 => unweighted_scale,
        Weight::Custom(_) => score.weight.abs() / score.form_factor.powi(2),
        _ => 1.0,
    };
    let scale = if scale.is_finite() { scale } else { 0.0 };
    WeightPredictor { scorer, elements: scorer.model.predictor(k_index, score), scale }
}

impl<M: PairModel, P: ElementPredictor> WeightPredictor<'_, M, P> {
    /// The weight of [`ElementPredictor::after`].
    #[inline(always)]
    pub fn weight(&self, ratio: f64, change: Change) -> f64 {
        self.of(self.elements.after(ratio, change))
    }

    /// The weight of [`ElementPredictor::ceiling`].
    #[inline(always)]
    pub fn ceiling(&self, distance: f64, width: f64, extent: f64) -> f64 {
        self.of(self.elements.ceiling(distance, width, extent))
    }

    /// The ratio of form factors that multiplies a weight by `factor`.
    pub fn ratio_for(&self, factor: f64) -> f64 {
        if self.scorer.weight.is_linear() { factor } else { factor.sqrt() }
    }

    /// The factor by which this ratio of form factors multiplies a weight.
    pub fn factor_of(&self, ratio: f64) -> f64 {
        if self.scorer.weight.is_linear() { ratio } else { ratio * ratio }
    }

    #[inline(always)]
    fn of(&self, Predicted { k_index, frequency, form_factor }: Predicted) -> f64 {
        let Scorer { model, weight } = self.scorer;
        (self.scale * weight.of(&**model, k_index, frequency, form_factor)).min(f64::MAX)
    }
}
