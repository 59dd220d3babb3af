//! Spectra of the infinite gas, as means over the states of a small ring.
//!
//! A walk draws references, and each gets a scan of random length in every momentum that it
//! contributes to. See docs/infinite-gas-method.md.

mod batch;
mod charges;
mod coherence;
mod reference;
mod ring;
mod settings;
mod sums;
#[cfg(test)]
mod tests;

pub use batch::Batch;
pub use charges::{Charges, HARMONICS};
pub use coherence::Coherence;
pub use ring::{Ring, Row};
pub use sums::Sums;
