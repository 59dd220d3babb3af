//! What makes a state important.

use std::sync::Arc;

use super::{Element, Model};
use crate::Result;
use crate::lattice::{KIndex, Site};

/// Evaluated states, for a [`WeightFunction`] to weigh.
#[derive(Debug)]
pub struct Batch<'a> {
    /// The sites of each state, one state after the other.
    pub sites: Vec<Site>,
    /// The momentum of each state, less the ket's.
    pub k_index: Vec<KIndex>,
    /// The number of particle-hole pairs of each state.
    pub pairs: Vec<usize>,
    /// The matrix element of each state.
    pub elements: &'a [Element],
}

/// Gives one finite weight for each state, whatever else is in the batch.
pub type WeightFunction = dyn Fn(Batch<'_>) -> Result<Vec<f64>> + Send + Sync;

/// The number by whose size states are ranked. M is the form factor.
#[derive(Clone)]
pub enum Weight {
    /// The share of the f-sum rule.
    FSum,
    /// L M², the share of the static correlator.
    Static,
    /// |M|/(|ω| + regulator), the first-order overlap after a quench (de Klerk and Caux, 2023,
    /// section 8.2); 0 for the ket itself.
    Quench {
        /// Tames resonances.
        regulator: f64,
    },
    /// L M² (|ω| + offset)^power, by which the tail is sampled; 0 for the ket itself.
    Sampling {
        /// Sets how far sampling leans towards high frequencies.
        power: i32,
        /// A typical frequency, which keeps states near ω = 0 in play.
        offset: f64,
    },
    /// The caller's own.
    Custom(Arc<WeightFunction>),
}

impl Weight {
    /// The weight of a state. A custom weight counts as M², which is how it is taken to scale.
    #[inline(always)]
    pub(super) fn of(&self, model: &impl Model, k: KIndex, omega: f64, element: f64) -> f64 {
        let (length, squared) = (model.length(), element * element);
        match *self {
            Weight::FSum if k.0 == 0 || omega == 0.0 => 0.0,
            Weight::FSum => model.f_sum_weight(k, omega, element),
            Weight::Static => length * squared,
            Weight::Quench { regulator } if omega.abs() + regulator == 0.0 => 0.0,
            Weight::Quench { regulator } => element.abs() / (omega.abs() + regulator),
            // The usual powers need no call of a library.
            Weight::Sampling { power: 0, .. } => length * squared,
            Weight::Sampling { power: 1, offset } => length * squared * (omega.abs() + offset),
            Weight::Sampling { power, offset } => {
                length * squared * (omega.abs() + offset).powi(power)
            }
            Weight::Custom(_) => squared,
        }
    }

    pub(super) fn omits_the_ket(&self) -> bool {
        matches!(self, Weight::Quench { .. } | Weight::Sampling { .. })
    }

    /// Whether the weight goes as |M| rather than M².
    pub(super) fn is_linear(&self) -> bool {
        matches!(self, Weight::Quench { .. })
    }
}
