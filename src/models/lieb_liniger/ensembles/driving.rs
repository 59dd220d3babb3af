//! The weight exp(−Σ_j w(λ_j)) of a state in a generalised Gibbs ensemble (Mossel and Caux, 2012).

/// The function w, in physical units.
#[derive(Clone, Debug)]
pub enum Driving {
    /// (λ² − μ)/T.
    Thermal { temperature: f64, chemical_potential: f64 },
    /// Values at even steps, joined by straight lines. No particle lies beyond them.
    Tabulated { first: f64, step: f64, values: Vec<f64> },
    /// ln(λ² (λ² + c²/4)/(nc)²), after a quench from the condensate (De Nardis et al., 2014).
    AfterQuench { c: f64, density: f64 },
}

impl Driving {
    /// The logarithm of the weight, on a ring of any length, of `rapidities` boosted by `twist`.
    pub fn log_weight(&self, rapidities: &[f64], twist: f64) -> f64 {
        let boosted = rapidities.iter().map(|x| x + twist);
        match self {
            Driving::Thermal { temperature, chemical_potential } => {
                boosted.map(|x| chemical_potential - x * x).sum::<f64>() / temperature
            }
            Driving::Tabulated { first, step, values } => {
                -boosted.map(|x| interpolate(values, (x - first) / step)).sum::<f64>()
            }
            Driving::AfterQuench { c, density } => {
                let factor = |x: f64| (x / density).powi(2) * ((x / c).powi(2) + 0.25);
                -boosted.map(|x| factor(x).ln()).sum::<f64>()
            }
        }
    }

    /// The logarithm of a further factor of order one, which no local quantity of a long ring
    /// feels. After a quench exp(−w) has a double pole at λ = 0, and the integral over the twist
    /// would diverge. The factor 4 sin²(Z(0)/2), with Z the counting function, cancels that pole.
    pub fn log_regulator(&self, rapidities: &[f64], twist: f64, length: f64) -> f64 {
        let Driving::AfterQuench { c, .. } = self else { return 0.0 };
        // The zero of the twisted ring lies at −twist. Z/2π is integer there on the sites of odd N.
        let phases: f64 = rapidities.iter().map(|x| ((x + twist) / c).atan()).sum();
        let half_angle = length * twist / 2.0 + phases;
        let sine = match rapidities.len().is_multiple_of(2) {
            true => half_angle.cos(),
            false => half_angle.sin(),
        };
        (4.0 * sine * sine).ln()
    }
}

fn interpolate(values: &[f64], place: f64) -> f64 {
    match values.get(place as usize..).and_then(<[f64]>::first_chunk) {
        Some([below, above]) if place >= 0.0 => below + place.fract() * (above - below),
        _ => f64::INFINITY,
    }
}
