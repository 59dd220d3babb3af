//! The Bethe equations, eigenstates, form factors and backflow estimates.
//!
//! Inside this module rapidities and the coupling are in lattice units, 2π/L.

mod backflow;
mod charges;
mod counting;
mod eigenstate;
mod equations;
pub(crate) mod estimates;
mod field;
mod form_factors;
mod gas;
mod operator;
mod overlap;
mod parts;
mod precise;
mod roots;
mod sea;
#[cfg(test)]
mod tests;

pub use backflow::Backflow;
pub use eigenstate::Eigenstate;
pub use form_factors::{Element, FormFactors, Scratch};
pub use gas::Gas;
pub use operator::Operator;
