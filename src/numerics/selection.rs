//! The threshold that the largest few of some values reach.

/// The `rank`-th largest of `values`, counted from 0.
pub fn nth_largest(mut values: Vec<f64>, rank: usize) -> f64 {
    *values.select_nth_unstable_by(rank, |a, b| b.total_cmp(a)).1
}

/// The least of the `count` largest values, or 0 if there are fewer. `count` is at least 1.
pub fn least_of_largest(values: impl ExactSizeIterator<Item = f64>, count: usize) -> f64 {
    if values.len() < count { 0.0 } else { nth_largest(values.collect(), count - 1) }
}
