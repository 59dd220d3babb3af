//! Sums of form factors over the Bethe eigenstates of the Lieb-Liniger gas.

pub mod bethe;
#[cfg(feature = "python")]
mod bindings;
mod error;
pub mod explore;
pub mod lattice;
mod numerics;

pub use error::{Error, Result};
