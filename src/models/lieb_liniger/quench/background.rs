//! An expansion on threads of its own, since it cannot pause.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rayon::ThreadPool;

use super::expansion::{Expansion, Quench};
use super::progress::Progress;

/// It works from the start, until it is done, cancelled or dropped.
pub struct Background {
    pub progress: Arc<Progress>,
    outcome: Mutex<Receiver<crate::Result<Expansion>>>,
    _pool: ThreadPool,
}

impl Background {
    pub fn start(quench: Quench, pool: ThreadPool) -> Background {
        let (progress, (sender, outcome)) = (Arc::default(), channel());
        let shared = Arc::clone(&progress);
        pool.spawn(move || {
            // A panic would end the process. It drops the sender instead.
            let expand = AssertUnwindSafe(|| quench.expand(&shared));
            _ = catch_unwind(expand).map(|found| sender.send(found).is_ok());
        });
        Background { progress, outcome: Mutex::new(outcome), _pool: pool }
    }

    /// Hands over the outcome, once. Afterwards, or after a panic, the error is `Disconnected`.
    pub fn wait(&self, patience: Duration) -> Result<crate::Result<Expansion>, RecvTimeoutError> {
        self.outcome.lock().map_err(|_| RecvTimeoutError::Disconnected)?.recv_timeout(patience)
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
