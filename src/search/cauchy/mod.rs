//! Predicting form factors without evaluating them.
//!
//! Under the counting function of a bra J, the ket's rapidities sit at positions y_k, which the
//! backflow gives to first order. The form factor then behaves like det[1/(J_j − y_k)]. With
//!
//! ```text
//! u(x) = Π_j |x − J_j| / Π_k |x − y_k|              on an empty site x
//! v(a) = Π_k |a − y_k| / Π_{j: J_j ≠ a} |a − J_j|   on an occupied site a
//! ```
//!
//! moving a → x = a + δ and b → z = b − δ multiplies it by v(a) u(x) v(b) u(z) |1/δ² − 1/(z − a)²|.
//! Estimates only choose what to evaluate: no result holds one. See docs/algorithms.md,
//! "Estimating a weight".

mod amplitudes;
mod kernels;
mod settings;
mod tables;

pub use amplitudes::{MoveAmplitudes, PairMove};
pub use tables::{CauchyTables, Shifts};
