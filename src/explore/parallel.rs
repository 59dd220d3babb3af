//! Evaluating many states on the current rayon pool, in chunks short enough to interrupt.

use std::cell::RefCell;
use std::ops::Range;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::Result;
use crate::bethe::{Element, FormFactors, Scratch};
use crate::lattice::Site;

thread_local! {
    static WORKSPACE: RefCell<(Vec<Site>, Scratch)> = RefCell::default();
}

/// The element of the bra that `write_bra` appends to an empty vector, using this thread's memory.
pub fn evaluate_one(
    elements: &FormFactors,
    write_bra: impl FnOnce(&mut Vec<Site>),
) -> Result<Element> {
    WORKSPACE.with_borrow_mut(|(bra, scratch)| {
        bra.clear();
        write_bra(bra);
        elements.evaluate(bra, scratch)
    })
}

/// [`evaluate_one`] for each of `rows`, in parallel.
pub fn evaluate_all(
    elements: &FormFactors,
    rows: Range<usize>,
    write_bra: impl Fn(usize, &mut Vec<Site>) + Sync,
) -> Result<Vec<Element>> {
    map_rows(rows, |row| evaluate_one(elements, |bra| write_bra(row, bra)))
}

/// Maps `rows` in parallel. Of several errors it reports the first, whatever the threads did.
pub fn map_rows<T: Send>(
    rows: Range<usize>,
    work: impl Fn(usize) -> Result<T> + Sync + Send,
) -> Result<Vec<T>> {
    // Short pieces keep every thread busy to the end of the chunk.
    let results: Vec<_> = rows.into_par_iter().with_max_len(8).map(work).collect();
    results.into_iter().collect()
}

/// Sizes chunks of work by the clock. Only for work whose result does not depend on the chunks.
#[derive(Clone, Debug, Default)]
pub struct Pace {
    per_thread: usize,
}

impl Pace {
    const CHUNK_TIME: Duration = Duration::from_millis(20);

    /// Runs `work` on as much of the start of `rest` as takes a few hundredths of a second.
    pub fn chunk<T>(&mut self, rest: Range<usize>, work: impl FnOnce(Range<usize>) -> T) -> T {
        let size = (1 + self.per_thread) * rayon::current_num_threads();
        let started = Instant::now();
        let result = work(rest.start..rest.end.min(rest.start + size));
        if started.elapsed() > 4 * Self::CHUNK_TIME {
            self.per_thread /= 2;
        } else if started.elapsed() < Self::CHUNK_TIME && size <= rest.len() {
            self.per_thread = 3 * self.per_thread + 2;
        }
        result
    }
}
