//! The Bethe equations, eigenstates, form factors and backflow estimates.
//!
//! Inside this module rapidities and the coupling are in lattice units, 2π/L.

mod backflow;
mod eigenstate;
pub(crate) mod estimates;
mod form_factors;
mod gas;
mod operator;
mod plain;

pub use backflow::Backflow;
pub use eigenstate::Eigenstate;
pub use form_factors::{Element, FormFactors, Scratch};
pub use gas::Gas;
pub use operator::Operator;
