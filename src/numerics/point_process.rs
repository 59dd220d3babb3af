//! Drawing the positions of fermions from their Slater determinant (Hough et al., 2006).

use rand::{Rng, RngExt};

use super::dot;
use super::lanes::dispatch;

/// Holds only working space.
#[derive(Debug, Default)]
pub struct ProjectionProcess {
    /// The orthonormal combinations of the orbitals that are still free, a row each.
    free: Vec<f64>,
    values: Vec<f64>,
    parts: Vec<f64>,
}

impl ProjectionProcess {
    /// The orbitals must be orthogonal, and of one norm. `propose` draws a place from the square
    /// of one, and `value` evaluates it.
    pub fn draw<R: Rng>(
        &mut self,
        count: usize,
        rng: &mut R,
        propose: impl Fn(usize, &mut R) -> f64,
        value: impl Fn(usize, f64) -> f64,
    ) -> Vec<f64> {
        self.free.clear();
        self.free.resize(count * count, 0.0);
        self.free.iter_mut().step_by(count + 1).for_each(|entry| *entry = 1.0);
        let mut places = Vec::with_capacity(count + 1);
        while places.len() < count {
            let place = propose(rng.random_range(0..count), rng);
            if places.contains(&place) {
                continue;
            }
            self.values.clear();
            self.values.extend((0..count).map(|orbital| value(orbital, place)));
            self.project(count - places.len());
            if rng.random::<f64>() * squared_norm(&self.values) < squared_norm(&self.parts) {
                self.reflect();
                places.push(place);
            }
        }
        places
    }

    /// The values of the `left` free combinations at the place.
    fn project(&mut self, left: usize) {
        self.parts.clear();
        let combinations = self.free.chunks(self.values.len()).take(left);
        self.parts.extend(combinations.map(|combination| dot(combination, &self.values)));
    }

    /// A Householder reflection, after which all free combinations but the last vanish there.
    fn reflect(&mut self) {
        let (last, norm) = (self.parts.len() - 1, squared_norm(&self.parts).sqrt());
        self.parts[last] += norm.copysign(self.parts[last]);
        let scale = 2.0 / squared_norm(&self.parts);
        let ProjectionProcess { free, values: mirror, parts } = self;
        mirror.fill(0.0);
        dispatch!(|_isa| {
            for (row, part) in free.chunks(mirror.len()).zip(parts.iter()) {
                mirror.iter_mut().zip(row).for_each(|(sum, entry)| *sum += scale * part * entry);
            }
            for (row, part) in free.chunks_mut(mirror.len()).zip(parts.iter()) {
                row.iter_mut().zip(mirror.iter()).for_each(|(entry, sum)| *entry -= part * sum);
            }
        });
    }
}

fn squared_norm(values: &[f64]) -> f64 {
    dot(values, values)
}
