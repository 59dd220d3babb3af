//! Sums of form factors over the Bethe eigenstates of the Lieb-Liniger gas.
//!
//! Units are ħ = 2m = 1, with H = −Σ ∂²_j + 2c Σ_{i<j} δ(x_i − x_j) on a ring of length L.
//! This crate is the core of the Python package `bethescan`, which adds thermodynamics, error
//! bars, files and plots. The Heisenberg chain, quenches and the infinite gas are open to that
//! package alone. The crate offers:
//!
//! - [`lattice`]: quantum numbers, and the trees of de Klerk and Caux (arXiv:2301.09224);
//! - [`bethe`]: eigenstates and their matrix elements;
//! - [`explore`]: scans for the heaviest states, and a sampler for the rest.
//!
//! docs/architecture.md shows the private layers behind these, and docs/bibliography.md lists the
//! papers that the comments cite.
//!
//! # Example
//!
//! The 5,000 heaviest states hold nearly all of the ground state's f-sum rule:
//!
//! ```
//! use bethescan::bethe::{Eigenstate, Gas, Operator};
//! use bethescan::explore::{Budget, Problem, Search, Settings, Weight};
//! use bethescan::lattice::{KIndex, Site};
//!
//! let ground_state = Eigenstate::solve(Gas::new(4.0, 16.0)?, &Site::fermi_sea(16))?;
//! let problem = Problem::new(Operator::Density, &ground_state)?;
//! let mut search = Search::new(problem, Settings::guided(KIndex(8), Weight::FSum))?;
//! search.advance(Budget::evaluations(5000))?;
//!
//! let saturation: f64 = search.rows(0).map(|row| row.score.weight).sum();
//! assert!(0.9999 < saturation && saturation < 1.0);
//! # Ok::<(), bethescan::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Every build compiles and tests all that lies outside `bindings`, but only the bindings reach much
// of it, and making that public would promise it for ever. So it is the build with the bindings
// that reports unused code.
#![cfg_attr(not(feature = "python"), allow(dead_code, unused_imports))]

#[cfg(feature = "python")]
mod bindings;
mod error;
pub mod lattice;
mod models;
mod numerics;
mod released;
mod search;

pub use error::{Error, Result};
pub use released::{bethe, explore};
