//! Solved Bethe states.

use std::f64::consts::PI;

use super::Gas;
use super::plain::{self, Root};
use crate::lattice::{KIndex, Site};
use crate::numerics::{Scaled, dense};
use crate::{Error, Result};

/// An eigenstate of a [`Gas`]: quantum numbers and the rapidities that solve their equations.
#[derive(Clone, Debug)]
pub struct Eigenstate {
    gas: Gas,
    sites: Vec<Site>,
    rapidities: Vec<f64>,
    pub(super) roots: Vec<Root>,
    pub(super) pair_product: Scaled,
    pub(super) gaudin: Scaled,
}

impl Eigenstate {
    /// Solves the Bethe equations. The sites must ascend strictly.
    pub fn solve(gas: Gas, sites: &[Site]) -> Result<Eigenstate> {
        if !sites.is_sorted_by(|a, b| a < b) {
            return Err(Error::Invalid("quantum numbers must be distinct and ascending".into()));
        }
        let c = gas.coupling();
        let roots = plain::solve(sites, c).ok_or_else(|| {
            Error::NotConverged(format!("the Bethe equations did not converge for {sites:?}"))
        })?;
        Ok(Eigenstate {
            gas,
            sites: sites.to_vec(),
            rapidities: roots.iter().map(|root| root.value() * gas.unit()).collect(),
            pair_product: plain::pair_product(&roots, c),
            gaudin: plain::gaudin(&roots, c).1,
            roots,
        })
    }

    /// The gas of which this is an eigenstate.
    pub fn gas(&self) -> Gas {
        self.gas
    }

    /// The occupied sites, ascending.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The rapidities, ascending.
    pub fn rapidities(&self) -> &[f64] {
        &self.rapidities
    }

    /// Σ λ².
    pub fn energy(&self) -> f64 {
        self.charge(2)
    }

    /// Σ λ, taken from the quantum numbers.
    pub fn momentum(&self) -> f64 {
        KIndex::of(&self.sites).0 as f64 * self.gas.unit()
    }

    /// Σ λⁿ.
    pub fn charge(&self, n: u32) -> f64 {
        if n == 1 {
            return self.momentum();
        }
        self.rapidities.iter().fold(0.0, |sum, x| sum + x.powf(f64::from(n)))
    }

    /// ⟨Ψ†Ψ†ΨΨ⟩ = (dE/dc)/L.
    pub fn g2(&self) -> f64 {
        let (c, roots) = (self.gas.coupling(), &self.roots);
        let pull = |gap: f64| gap / (PI * (gap * gap + c * c));
        let mut rates: Vec<f64> =
            roots.iter().map(|x| roots.iter().map(|&y| pull(x.minus(y))).sum()).collect();
        dense::solve(&plain::gaudin(roots, c).0, &mut rates);
        let slope: f64 = roots.iter().zip(&rates).map(|(x, rate)| 2.0 * x.value() * rate).sum();
        slope * self.gas.unit() / self.gas.length()
    }
}
