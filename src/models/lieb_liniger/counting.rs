//! The inverse of a state's counting function: the rapidity that it gives to any place on the
//! lattice, tabulated from one end to the other.
//!
//! The counting function is Z(x) = x + Σ_k atan((x − λ_k)/c)/π (Yang and Yang, 1969).

use super::roots::Roots;

/// The table covers positions of this magnitude, which is more than any site has.
const REACH: f64 = 4e9;
/// In sites. It keeps the four outermost nodes within the range of a site.
const LONGEST_STEP: f64 = 1e9;
/// Bisection alone would need about 50.
const MOST_STEPS: usize = 200;

/// How finely a ket's response is tabulated. That changes no element, only the speed of Newton's
/// method and the order of a scan.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    /// Nodes lie this share of the local scale apart. Far from all particles little is left to
    /// resolve, and the share grows up to the widest: below 1, so that no step leaps a particle.
    spacing: f64,
    widest_spacing: f64,
    /// Beyond the last particle, the share is so many times larger.
    outward: f64,
    /// A node is solved to this residual, well below the error of interpolating. A bracket that
    /// comes from the node before is only as exact as that node, and gets the slack.
    residual: f64,
    slack: f64,
    /// The dressed charges are tabulated this far from the middle particle, in sites: so many a
    /// particle, and the constant. Beyond, each lookup costs an interpolation.
    pub nearby_per_particle: usize,
    pub nearby_sites: usize,
    /// The entries of that table for each site, between which it is linear.
    pub entries_per_site: f64,
}

impl Resolution {
    /// Good to about 1e-3, for long scans.
    pub const FINE: Resolution = Resolution {
        spacing: 0.06,
        widest_spacing: 0.4,
        outward: 1.0,
        residual: 1e-5,
        slack: 1e-4,
        nearby_per_particle: 4,
        nearby_sites: 64,
        entries_per_site: 2.0,
    };

    /// Good to a few per cent, at the cost of a few form factors. At a weak coupling `c` the
    /// rapidities crowd, and the nodes must still keep them in order.
    #[cfg(feature = "python")]
    pub fn coarse(c: f64) -> Resolution {
        let residual = 1e-2 * c.min(1.0);
        Resolution {
            spacing: 0.45,
            widest_spacing: 0.85,
            outward: 3.0,
            residual,
            slack: residual,
            nearby_per_particle: 1,
            nearby_sites: 56,
            entries_per_site: 0.5,
        }
    }
}

/// The rapidity at `positions[i]` is that position plus `shifts[i]`.
#[derive(Clone, Debug)]
pub struct Counting {
    /// Ascending multiples of ½, at least four.
    pub positions: Vec<f64>,
    pub shifts: Vec<f64>,
    /// The slope of the shift from each node to the next.
    gradients: Vec<f64>,
}

impl Counting {
    pub fn new(roots: &Roots, c: f64, resolution: Resolution) -> Counting {
        let half = roots.len() as f64 / 2.0;
        let values: Vec<f64> = (0..roots.len()).map(|j| roots.value(j)).collect();
        let mut phases = vec![0.0; roots.len()];
        let (mut positions, mut shifts) = (Vec::new(), Vec::new());
        let (mut position, mut shift, mut bracket) = (-REACH, 0.0, (-half, half));
        while positions.last().is_none_or(|&last| last < REACH) {
            let slope;
            (shift, slope) =
                solve_node(roots, c, position, shift, bracket, resolution, &mut phases);
            positions.push(position);
            shifts.push(shift);

            let x = position + shift;
            let next = values.partition_point(|&value| value < x);
            let neighbours = &values[next.saturating_sub(1)..values.len().min(next + 1)];
            let distance = neighbours.iter().fold(REACH, |least, y| least.min((x - y).abs()));
            let share = (resolution.spacing * (1.0 + distance / (c + half)).cbrt())
                .min(resolution.widest_spacing);
            let share = if next == values.len() { share * resolution.outward } else { share };
            let step =
                ((2.0 * share * distance.hypot(c) * slope).floor() / 2.0).clamp(0.5, LONGEST_STEP);
            // The counting function has a slope of at least one.
            bracket = ((shift - step).max(-half), shift);
            position += step;
            shift = (shift + step * (slope.recip() - 1.0)).max(bracket.0);
        }
        let gradient = |i: usize| (shifts[i] - shifts[i - 1]) / (positions[i] - positions[i - 1]);
        Counting { gradients: (1..positions.len()).map(gradient).collect(), positions, shifts }
    }

    /// The node i with `position` between nodes i and i + 1, or the nearest such.
    pub fn node_below(&self, position: f64) -> usize {
        self.positions.partition_point(|&node| node <= position).clamp(1, self.gradients.len()) - 1
    }

    /// Sets the shifts of another state from the table: a start for Newton's method.
    pub fn guess(&self, roots: &mut Roots) {
        let mut node = roots.numbers.first().map_or(0, |&first| self.node_below(first));
        for (shift, &number) in roots.shifts.iter_mut().zip(&roots.numbers) {
            while self.positions[node + 1] < number {
                node += 1;
            }
            *shift = self.shifts[node] + self.gradients[node] * (number - self.positions[node]);
        }
    }
}

/// The shift at `position` and the slope of the counting function there, by Newton's method
/// within a bracket: at weak coupling the function is a staircase.
fn solve_node(
    roots: &Roots,
    c: f64,
    position: f64,
    mut shift: f64,
    (mut low, mut high): (f64, f64),
    resolution: Resolution,
    phases: &mut [f64],
) -> (f64, f64) {
    let mut slope = 1.0;
    for _ in 0..MOST_STEPS {
        let (phase, kernel_sum) = roots.phases_at(position, shift, c, phases);
        let residual = shift + phase;
        slope = 1.0 + kernel_sum;
        *(if residual > 0.0 { &mut high } else { &mut low }) = shift;
        let next = shift - residual / slope;
        if residual.abs() < resolution.residual {
            return (next, slope);
        }
        let bracketed = low - resolution.slack < next && next < high + resolution.slack;
        shift = if bracketed { next } else { (low + high) / 2.0 };
    }
    (shift, slope)
}
