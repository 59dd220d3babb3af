//! The spin-1/2 XXZ chain of Bethe (1931) and Orbach (1958), for 0 < Δ ≤ 1 and J = 1.
//!
//! docs/chain-method.md has the formulas.

mod bra;
mod chain;
mod configuration;
mod content;
mod detuning;
mod families;
mod guess;
mod ideal;
mod intensity;
mod ket;
mod problem;
mod products;
mod real_roots;
mod seeds;
mod settings;
mod steps;
mod strings;
#[cfg(test)]
mod tests;

pub use chain::Chain;
pub use ket::Ket;
pub use problem::ChainProblem;
