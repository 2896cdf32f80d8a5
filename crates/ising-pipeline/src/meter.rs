//! A count of the work that is expected and done, for progress bars to read.

use std::sync::{Arc, Mutex};

use crate::work::lock;

/// A count of the work that is expected and done. Its clones share one count.
///
/// Work is measured in any one unit; that of work units is their estimated seconds.
#[derive(Clone, Debug, Default)]
pub struct Meter(Arc<Mutex<MeterReading>>);

/// A [`Meter`] at one moment.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct MeterReading {
    /// The work expected in all, what is done included.
    pub expected: f64,
    /// The work done.
    pub done: f64,
    /// The spin updates done.
    pub spin_updates: u64,
    /// Whether `expected` leaves out stages of a rerun whose work is not known yet.
    pub is_partial: bool,
}

impl Meter {
    /// Expects more work, or less if `work` is negative.
    pub fn expect(&self, work: f64) {
        lock(&self.0).expected += work;
    }

    /// Counts work as done, with the spin updates that it took.
    pub fn advance(&self, work: f64, spin_updates: u64) {
        let mut reading = lock(&self.0);
        reading.done += work;
        reading.spin_updates = reading.spin_updates.saturating_add(spin_updates);
    }

    pub(crate) fn set_partial(&self, is_partial: bool) {
        lock(&self.0).is_partial = is_partial;
    }

    /// The count now.
    pub fn read(&self) -> MeterReading {
        *lock(&self.0)
    }
}
