//! A state after a sudden change of c, in a basis of eigenstates and a sparse set of their pairs.
//!
//! An expansion holds three *levels*, each with a quarter of the states and pairs of the one
//! before. Their differences show its error. See docs/quench-method.md.

mod background;
mod basis;
mod condensate;
mod elements;
mod expansion;
mod lines;
mod pairs;
mod progress;
mod settings;
#[cfg(test)]
mod tests;
mod transport;

pub use background::Background;
pub use expansion::{Quench, Start};
pub use lines::Lines;
