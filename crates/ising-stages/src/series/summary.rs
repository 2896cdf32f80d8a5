//! What the work units that compute a [`Summary`] have in common.

use std::ops::ControlFlow;

use ising_hamiltonian::{Summary, Watch};
use ising_pipeline::{Checkpoint, Error, Result};

/// Raise this when a summary changes in a way that a series of [`PROBE_ORDER`] does not show.
const VERSION: u32 = 1;
pub(super) const PROBE_ORDER: usize = 5;

/// The [`Unit::behaviour`](ising_pipeline::Unit::behaviour) of a summary, from a short series.
pub(super) fn behaviour(probe: Summary) -> Vec<u8> {
    let numbers = probe.numbers(&mut |_: f64| ControlFlow::Continue(()));
    format!("{VERSION} {:?}", numbers.ok()).into_bytes()
}

/// Computes a summary, from the unit's checkpoint if it has one.
pub(super) fn run(summary: Summary, checkpoint: &mut Checkpoint) -> Result<Vec<f64>> {
    use ising_hamiltonian::Error::{Model, Singular};
    let mut watch = StoredSummary {
        checkpoint,
        reason: None,
    };
    summary.numbers(&mut watch).map_err(|error| {
        watch.reason.unwrap_or_else(|| match error {
            Model(_) | Singular { .. } => Error::bad_input(error),
            _ => Error::failed(error),
        })
    })
}

struct StoredSummary<'a> {
    checkpoint: &'a mut Checkpoint,
    /// Why the checkpoint ended the work: a stop, or a disk that failed.
    reason: Option<Error>,
}

impl Watch for StoredSummary<'_> {
    fn saved(&mut self) -> Option<Vec<u8>> {
        self.checkpoint.load()
    }

    fn reach(&mut self, fraction: f64, state: &dyn Fn() -> Vec<u8>) -> ControlFlow<()> {
        self.checkpoint.progress(fraction);
        if self.checkpoint.due()
            && let Err(reason) = self.checkpoint.save(&state())
        {
            self.reason = Some(reason);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}
