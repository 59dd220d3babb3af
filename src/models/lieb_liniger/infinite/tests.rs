//! Sums over references, against free gases on a twisted ring and against the f-sum rule.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Batch, Charges, Coherence, Ring, Row, Sums};
use crate::models::lieb_liniger::Gas;
use crate::models::lieb_liniger::ensembles::tests::{FreeGas, LENGTH, UNIT, assert_mean, twists};
use crate::models::lieb_liniger::ensembles::{Ensemble, Position};
use crate::models::lieb_liniger::operators::LocalOperator;
use crate::search::Budget;
use crate::search::roulette::Roulette;

const FERMIONS: FreeGas = FreeGas { sign: 1.0, temperature: 3.0, chemical_potential: 4.0 };
const BOSONS: FreeGas = FreeGas { sign: -1.0, temperature: 3.0, chemical_potential: -1.5 };

/// A ring with the one momentum `k`.
fn ring(ensemble: Ensemble, operator: &str, k: f64) -> Arc<Ring> {
    Arc::new(Ring {
        ensemble,
        operator: LocalOperator::named(operator).unwrap(),
        rows: vec![Row::new(k, (-50..=50).map(f64::from).collect()).unwrap()],
        coherence: None,
        charges: Charges::new((1.0, 0.0), vec![], vec![]).unwrap(),
        interpolated: false,
        mirrored: true,
        power: 1,
        offset: 1.0,
        mean: 0.0,
        negligible: 1e-9,
        leading: 100,
        steps: 10,
    })
}

fn batch(ring: &Arc<Ring>, references: usize, random_seed: u64) -> Batch {
    let roulette =
        Roulette { survival: vec![1.0, 0.4, 0.05, 0.01], shares: vec![0.5, 0.3, 0.1, 0.1] };
    let turn = (random_seed as f64 * std::f64::consts::E, 0);
    Batch::new(ring.clone(), Position::default(), 200, references, roulette, random_seed, turn)
        .unwrap()
}

/// For each of many independent batches, the means of N and of the lines' moments 0, 1 and 2.
fn means(ring: &Arc<Ring>) -> Vec<[f64; 4]> {
    let of_batch = |random_seed| {
        let mut batch = batch(ring, 40, random_seed);
        batch.advance(&Budget::evaluations(usize::MAX)).unwrap();
        let Sums { controls, lines, .. } = batch.outcome().unwrap().0;
        let first = ring.rows[0].frequencies.len();
        let moment = |n: usize| lines.chunks(ring.columns()).map(|stage| stage[first + n]).sum();
        [controls[1], moment(0), moment(1), moment(2)].map(|sum| sum / controls[0])
    };
    (0..24).map(of_batch).collect()
}

#[test]
fn impenetrable_bosons_have_the_density_lines_of_free_fermions() {
    let k = 2.0 * UNIT;
    let found = means(&ring(FERMIONS.ensemble(), "density", k));
    for power in 0..3 {
        let pair = |q: f64| FERMIONS.occupation(q) * (1.0 - FERMIONS.occupation(q + k));
        let truth = FERMIONS.sum(|q| pair(q) * ((q + k).powi(2) - q * q).powi(power)) / LENGTH;
        assert_mean(found.iter().map(|means| means[1 + power as usize]), truth, 0.04);
    }
}

#[test]
fn free_bosons_have_their_occupation_at_a_momentum_between_the_sites() {
    // Only the twist of 0.3 sites puts a mode at this momentum, and its line lies at ω = −k².
    let k = 1.3 * UNIT;
    let mean_partition =
        twists().map(|u| BOSONS.partition(u)).sum::<f64>() / twists().count() as f64;
    let occupation = BOSONS.occupation(k) * BOSONS.partition(0.3) / mean_partition;
    let found = means(&ring(BOSONS.ensemble(), "annihilate", k));
    assert_mean(found.iter().map(|means| means[1]), occupation, 0.07);
    assert_mean(found.iter().map(|means| means[2]), -k * k * occupation, 0.07);
}

#[test]
fn sectors_drawn_at_random_add_up_to_the_one_body_function_of_free_bosons() {
    let (step, chances) = (LENGTH / 8.0, vec![0.3, 0.6, 1.0, 0.6, 0.3]);
    let coherence = Coherence { step, points: 3, drift: 0.0, reach: 8.0, chances };
    let lines = Arc::into_inner(ring(BOSONS.ensemble(), "annihilate", 0.0)).unwrap();
    let ring = Arc::new(Ring { rows: vec![], coherence: Some(coherence), ..lines });
    let of_batch = |random_seed| {
        let mut batch = batch(&ring, 100, random_seed);
        batch.advance(&Budget::evaluations(usize::MAX)).unwrap();
        let Sums { controls, lines, .. } = batch.outcome().unwrap().0;
        let at = |j: usize| lines.chunks(ring.columns()).map(|stage| stage[j]).sum::<f64>();
        [0, 1, 2].map(|j| at(j) / controls[0])
    };
    let found: Vec<_> = (0..24).map(of_batch).collect();
    for j in 0..3 {
        let truth = BOSONS.sum(|q| BOSONS.occupation(q) * (q * step * j as f64).cos()) / LENGTH;
        assert_mean(found.iter().map(|means| means[j]), truth, 0.08);
    }
}

/// Only one state of each scan is sure to be reached, so most of the weight rests on the roulette.
fn interacting_ring() -> Arc<Ring> {
    let ensemble = Ensemble { gas: Gas::new(2.0, LENGTH).unwrap(), ..FERMIONS.ensemble() };
    Arc::new(Ring { leading: 1, ..Arc::unwrap_or_clone(ring(ensemble, "density", UNIT)) })
}

#[test]
fn scans_of_random_length_keep_the_f_sum_rule() {
    let saturation = |means: [f64; 4]| means[2] / (UNIT * UNIT * means[0] / LENGTH);
    assert_mean(means(&interacting_ring()).into_iter().map(saturation), 1.0, 0.04);
}

#[test]
fn pauses_change_no_bit_of_a_batch() {
    let [mut whole, mut paused] = [(); 2].map(|()| batch(&interacting_ring(), 20, 3));
    let (unlimited, mut slices) = (Budget::evaluations(usize::MAX), 0);
    whole.advance(&unlimited).unwrap();
    while paused.outcome().is_none() {
        let deadline = Some(Instant::now() + Duration::from_micros(20));
        paused.advance(&Budget { deadline, ..unlimited }).unwrap();
        slices += 1;
    }
    assert!(slices > 1);
    assert_eq!(format!("{:?}", paused.outcome()), format!("{:?}", whole.outcome()));
}
