//! Sets of quantum numbers, moves between them and the tree rules: no floating point.

mod seed;
mod site;
mod states;
mod tree;
mod walk;

pub(crate) use seed::{Seed, fingerprint, scramble, toggle};
pub use site::{KIndex, QuantumNumber, Site, Window};
pub(crate) use states::{StateList, StateSet};
pub(crate) use tree::Step;
pub use tree::{Rule, Tree};
pub use walk::Walk;
