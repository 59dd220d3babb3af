//! Sets of quantum numbers, moves between them and the tree rules: no floating point.

mod site;

pub use site::{KIndex, QuantumNumber, Site};
