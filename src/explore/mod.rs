//! The multi-list builder, the guided scan, the sampler and their budgets.
//!
//! Work runs on the current rayon pool. No result depends on its size, nor on where a run was
//! paused.

mod budget;
mod builder;
mod forecast;
#[cfg(feature = "python")]
mod gibbs;
mod groups;
mod guided;
mod neighbours;
mod parallel;
mod problem;
mod proposal;
mod sampler;
mod samples;
mod search;
mod snapshot;
mod starts;
mod weight;

pub use budget::Budget;
pub use problem::{Problem, Score};
pub use sampler::Chain;
pub use search::{Algorithm, Row, Search, Settings};
pub use snapshot::{Column, Snapshot};
pub use weight::{Batch, Weight, WeightFunction};
#[cfg(feature = "python")]
pub(crate) use {
    gibbs::Ensemble,
    parallel::{Pace, evaluate_all, map_rows},
};
