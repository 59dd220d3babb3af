//! Evaluating many states on the current rayon pool, in chunks short enough to interrupt.

use std::ops::Range;
use std::time::Instant;

use rayon::prelude::*;

use super::settings::PARALLEL;
use crate::Result;

/// Maps `rows` in parallel. Of several errors it reports the first, whatever the threads did.
pub fn map_rows<T: Send>(
    rows: Range<usize>,
    work: impl Fn(usize) -> Result<T> + Sync + Send,
) -> Result<Vec<T>> {
    let results: Vec<_> =
        rows.into_par_iter().with_max_len(PARALLEL.rows_per_piece).map(work).collect();
    results.into_iter().collect()
}

/// Sizes chunks of work by the clock. Only for work whose result does not depend on the chunks.
#[derive(Clone, Debug, Default)]
pub struct Pace {
    per_thread: usize,
}

impl Pace {
    /// Runs `work` on as much of the start of `rest` as takes a few hundredths of a second.
    pub fn chunk<T>(&mut self, rest: Range<usize>, work: impl FnOnce(Range<usize>) -> T) -> T {
        let size = (1 + self.per_thread) * rayon::current_num_threads();
        let started = Instant::now();
        let result = work(rest.start..rest.end.min(rest.start + size));
        if started.elapsed() > 4 * PARALLEL.chunk_time {
            self.per_thread /= 2;
        } else if started.elapsed() < PARALLEL.chunk_time && size <= rest.len() {
            self.per_thread = 3 * self.per_thread + 2;
        }
        result
    }
}
