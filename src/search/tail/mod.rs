//! Sampling the states that a guided scan has not reached: docs/algorithms.md, "The sampled tail".

mod proposal;
mod sampler;
mod samples;
mod target;

pub use sampler::TailSampler;
pub use target::Launcher;
