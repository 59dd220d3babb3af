//! A measure on the real line as weights on fixed nodes, which serve any smooth sum over it.

use super::settings::NODES;

/// At least four ascending nodes, whose spacing changes slowly.
#[derive(Clone, Debug)]
pub struct Nodes {
    places: Vec<f64>,
    /// The weights of the trapezoidal rule.
    widths: Vec<f64>,
}

impl Nodes {
    pub fn new(places: Vec<f64>) -> Option<Nodes> {
        let last = places.len().checked_sub(1).filter(|&last| last >= 3)?;
        let width = |j: usize| (places[last.min(j + 1)] - places[j.saturating_sub(1)]) / 2.0;
        let widths = (0..=last).map(width).collect();
        places.is_sorted_by(|a, b| a < b).then_some(Nodes { places, widths })
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// Adds a Gaussian of this `mass`. What lies beyond the nodes is left out.
    pub fn add(&self, mass: f64, centre: f64, deviation: f64, weights: &mut [f64]) {
        let below = |x: f64| self.places.partition_point(|&place| place < x);
        if deviation == 0.0 {
            return self.add_point(mass, centre, weights);
        }
        let Some(&spacing) = self.widths.get(below(centre)) else { return };
        if deviation < NODES.resolved_share * spacing {
            // Two points have the Gaussian's first three moments.
            self.add_point(mass / 2.0, centre - deviation, weights);
            return self.add_point(mass / 2.0, centre + deviation, weights);
        }
        let height = mass / (std::f64::consts::TAU.sqrt() * deviation);
        let curvature = -0.5 / (deviation * deviation);
        let near = below(centre - NODES.reach * deviation)..below(centre + NODES.reach * deviation);
        let nodes = self.places[near.clone()].iter().zip(&self.widths[near.clone()]);
        for (weight, (place, width)) in weights[near].iter_mut().zip(nodes) {
            let distance = place - centre;
            *weight += height * width * (curvature * distance * distance).exp();
        }
    }

    /// Lagrange's weights on the four nearest nodes, which keep the first three moments.
    fn add_point(&self, mass: f64, x: f64, weights: &mut [f64]) {
        let above = self.places.partition_point(|&place| place < x);
        if above < 2 || above + 2 > self.len() {
            return;
        }
        let near = above - 2..above + 2;
        for j in near.clone() {
            let others = near.clone().filter(|&k| k != j).map(|k| self.places[k]);
            let (top, bottom) =
                others.fold((mass, 1.0), |(t, b), y| (t * (x - y), b * (self.places[j] - y)));
            weights[j] += top / bottom;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gaussian_of_any_width_keeps_its_moments() {
        let places: Vec<f64> = (-300..300).map(|j| (0.01 * f64::from(j)).sinh()).collect();
        let nodes = Nodes::new(places.clone()).unwrap();
        for deviation in [0.0, 0.003, 0.02, 0.7] {
            let mut weights = vec![0.0; places.len()];
            nodes.add(2.0, 0.437, deviation, &mut weights);
            let moment = |power| -> f64 {
                places.iter().zip(&weights).map(|(x, w)| w * (x - 0.437).powi(power)).sum()
            };
            assert!((moment(0) - 2.0).abs() < 1e-4 && moment(1).abs() < 1e-6);
            assert!((moment(2) - 2.0 * deviation * deviation).abs() < 1e-4 * deviation + 1e-12);
        }
    }
}
