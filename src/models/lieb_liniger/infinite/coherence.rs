//! The one-body function g1(x) of a ring, as a sum over all momentum sectors of its references.
//!
//! A pair of states adds |F|² exp(ipx), where p = u − ΔP is the momentum of the particle that was
//! taken out, and u is the twist. See docs/infinite-gas-method.md, "The coherence".

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::models::lieb_liniger::ensembles::{Driving, Ensemble, Position, Twist};

/// The distances at which g1 is summed, and the sectors that are scanned for it.
#[derive(Clone, Debug)]
pub struct Coherence {
    /// The distances are the first `points` multiples of `step`.
    pub step: f64,
    pub points: usize,
    /// Momenta are counted from this one, so that a moving gas has a slowly varying g1.
    pub drift: f64,
    /// Sectors beyond this momentum are left out.
    pub reach: f64,
    /// The probability of scanning a sector, in even cells of its momentum from −reach to reach.
    pub chances: Vec<f64>,
}

impl Coherence {
    /// The probability of scanning a sector whose mean momentum is `p`.
    pub fn chance(&self, p: f64) -> f64 {
        let place = (p - self.drift + self.reach) / (2.0 * self.reach) * self.chances.len() as f64;
        self.chances.get(place as usize).filter(|_| place >= 0.0).copied().unwrap_or(0.0)
    }

    /// The mean of exp(i (u − drift) x) over the twist, at each distance.
    pub fn boosts(&self, twist: &Twist) -> Vec<Complex64> {
        let mut boosts = vec![Complex64::ZERO; self.points];
        twist.each_part(|share, u, deviation| {
            let turn = Complex64::cis((u - self.drift) * self.step);
            let mut wave = Complex64::from(share);
            for (j, boost) in boosts.iter_mut().enumerate() {
                let width = deviation * self.step * j as f64;
                *boost += if width == 0.0 { wave } else { wave * (-0.5 * width * width).exp() };
                wave *= turn;
            }
        });
        boosts
    }

    /// The values of one sector at each distance, for |F|² = 1 and the momentum transfer ΔP.
    pub fn waves(&self, boosts: &[Complex64], transfer: f64) -> Vec<Complex64> {
        let (turn, mut wave) = (Complex64::cis(-transfer * self.step), Complex64::ONE);
        let mut waves = boosts.to_vec();
        for own in &mut waves {
            (*own, wave) = (*own * wave, wave * turn);
        }
        waves
    }

    /// The walk's estimate of ⟨exp(i (u − drift) L)⟩ = exp(−L/ξ), which needs no form factor.
    pub fn winding(&self, ensemble: &Ensemble, position: &Position) -> Complex64 {
        let (length, particles) = (ensemble.gas.length(), position.modes.len() as f64);
        if particles == 0.0 {
            return Complex64::ZERO;
        }
        if let Driving::Thermal { temperature, .. } = ensemble.driving {
            // The twist is Gaussian, with the mean −P/N and the variance T/2N.
            let sites: f64 = position.modes.iter().map(|&mode| f64::from(mode)).sum();
            let damping = (-temperature * length * length / (4.0 * particles)).exp();
            return Complex64::from_polar(damping, -TAU * sites / particles);
        }
        Complex64::cis(TAU * position.twist - self.drift * length)
    }
}
