//! A state after a sudden change of c, in a basis of eigenstates and a sparse set of their pairs.
//!
//! An expansion holds three *levels*, each with a quarter of the states and pairs of the one
//! before. Their differences show its error. See docs/quench-method.md.

mod basis;
mod condensate;
mod elements;
mod expansion;
mod lines;
mod pairs;
mod progress;
mod transport;

pub use expansion::{Expansion, Quench, Start};
pub use lines::Lines;
pub use progress::Progress;
