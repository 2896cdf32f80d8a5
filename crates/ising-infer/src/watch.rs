//! Lets the caller of a long fit see its progress and stop it.

use std::ops::ControlFlow;

use crate::error::Error;
use crate::memory::Allowance;

/// The simulated updates from one call of the watcher to the next: a few milliseconds.
const BETWEEN_CALLS: u64 = 1 << 20;

/// How far a fit has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The spin updates that have been simulated. An exact fit needs none.
    pub done: u64,
    /// The spin updates expected in all. It grows if the fit is slow to settle.
    pub expected: u64,
}

pub(crate) struct Watch<'a> {
    watcher: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
    pub progress: Progress,
    pub memory: Allowance,
}

impl<'a> Watch<'a> {
    pub fn new(watcher: &'a mut dyn FnMut(Progress) -> ControlFlow<()>) -> Self {
        let progress = Progress::default();
        Self {
            watcher,
            progress,
            memory: Allowance::new(),
        }
    }

    /// Counts simulated updates, and now and then asks whether to go on. With none, it asks.
    pub fn advance(&mut self, updates: u64) -> Result<(), Error> {
        let Progress { done, expected } = &mut self.progress;
        *done += updates;
        if *done > *expected {
            *expected = *done + *done / 4;
        }
        if updates > 0 && *done % BETWEEN_CALLS >= updates {
            return Ok(());
        }
        match (self.watcher)(self.progress) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Stopped),
        }
    }
}
