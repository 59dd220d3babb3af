//! What a Markov chain has gathered: samples of the tail, and the exposure that normalises them.
//!
//! A walk's first tours set out from a small head, and are cut short when the head grows over
//! them. They see too little of the tail, so the record keeps only the latest few *stages*, each
//! twice as long as the one before.

use crate::Result;
use crate::search::Snapshot;
use crate::search::snapshot::ensure;

/// Launches are dealt round into this many independent blocks, for the error bars.
pub const BLOCKS: usize = 16;
/// This forgets the first sixteenth to eighth of a walk.
const STAGES: usize = 4;

/// A stay on one tail state.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub omega: f64,
    /// The steps spent there times |form factor|², over the target.
    pub mass: f64,
    pub fingerprint: u64,
    pub block: u8,
}

#[derive(Clone, Debug, Default)]
pub struct Samples {
    pub stays: Vec<Sample>,
    /// For each stage, oldest first, the index of its first stay and its exposure by block.
    first_stays: [usize; STAGES],
    exposure: [[f64; BLOCKS]; STAGES],
}

impl Samples {
    pub fn expose(&mut self, block: usize, exposure: f64) {
        self.exposure[STAGES - 1][block] += exposure;
    }

    /// Begins a stage, and forgets the oldest. If the walk is `on_tour`, its last stay goes on.
    pub fn begin_stage(&mut self, on_tour: bool) {
        let current = self.stays.last().filter(|_| on_tour).copied();
        self.exposure.rotate_left(1);
        self.first_stays.rotate_left(1);
        let oldest = std::mem::take(&mut self.exposure[STAGES - 1]);
        if self.exposure.as_flattened().iter().all(|&exposure| exposure == 0.0) {
            // One tour has lasted ever since: without its launch nothing could be normalised.
            (self.exposure[0], self.first_stays[0]) = (oldest, 0);
        }
        self.first_stays[STAGES - 1] = self.stays.len();
        let forgotten = self.stays.drain(..self.first_stays[0]).len();
        self.first_stays.iter_mut().for_each(|first| *first -= forgotten);
        self.stays.extend(current.map(|stay| Sample { mass: 0.0, ..stay }));
    }

    pub fn save(&self, snapshot: &mut Snapshot) {
        let of_block = |block: usize| self.exposure.iter().map(|stage| stage[block]).sum::<f64>();
        snapshot.put("exposure", (0..BLOCKS).map(of_block));
        snapshot.put("stage_exposure", self.exposure.as_flattened().iter().copied());
        snapshot.put("stage_first_sample", self.first_stays.map(|first| first as i64));
        snapshot.put("sample_omega", self.stays.iter().map(|stay| stay.omega));
        snapshot.put("sample_mass", self.stays.iter().map(|stay| stay.mass));
        snapshot.put("sample_fingerprint", self.stays.iter().map(|stay| stay.fingerprint as i64));
        snapshot.put("sample_block", self.stays.iter().map(|stay| i32::from(stay.block)));
    }

    pub fn restore(snapshot: &Snapshot) -> Result<Samples> {
        let omega = snapshot.get::<f64>("sample_omega")?;
        let mass = snapshot.sized::<f64>("sample_mass", omega.len())?;
        let fingerprint = snapshot.sized::<i64>("sample_fingerprint", omega.len())?;
        let block = snapshot.sized::<i32>("sample_block", omega.len())?;
        let stay = |j: usize| Sample {
            omega: omega[j],
            mass: mass[j],
            fingerprint: fingerprint[j] as u64,
            block: block[j] as u8,
        };
        let firsts = snapshot.sized::<i64>("stage_first_sample", STAGES)?;
        let first_stays: [usize; STAGES] = std::array::from_fn(|stage| firsts[stage] as usize);
        let in_order = first_stays.is_sorted() && first_stays[STAGES - 1] <= omega.len();
        ensure(in_order, "stage_first_sample")?;
        let mut exposure = [[0.0; BLOCKS]; STAGES];
        exposure
            .as_flattened_mut()
            .copy_from_slice(snapshot.sized("stage_exposure", STAGES * BLOCKS)?);
        Ok(Samples { stays: (0..omega.len()).map(stay).collect(), first_stays, exposure })
    }
}
