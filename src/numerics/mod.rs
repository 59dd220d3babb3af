//! Vector kernels, scaled products and low-rank determinants: no physics.

pub mod dense;
mod scaled;

pub use scaled::Scaled;
