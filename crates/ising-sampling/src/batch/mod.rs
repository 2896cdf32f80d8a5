//! The job of every simulation on the torus.

mod chain;
mod cost;
mod layout;
mod probes;
mod progress;
mod recorder;

pub use layout::Batch;
pub(crate) use layout::{MOMENT_COLUMNS, Record, Schedule};

use ising_core::Dynamics;

use crate::sampler::Algorithm;
use crate::{Checkpoint, Job, Result};

/// The bytes that a sweep takes for each site of one row.
const ROW_BUFFERS: u64 = 256;
/// The bytes of the sums, with the longest correlators and their copy in a checkpoint.
const SUMS: u64 = 6 << 20;

impl Job for Batch {
    const KIND: &'static str = "batch";

    fn behaviour() -> Vec<u8> {
        probes::behaviour()
    }

    fn spin_updates(&self) -> u64 {
        let layers = if self.algorithm == Algorithm::Cluster {
            2
        } else {
            1
        };
        let per_sweep = (layers * self.replicas * self.model.size.sites()) as u64;
        per_sweep.saturating_mul(self.schedule.sweeps())
    }

    fn seconds(&self) -> f64 {
        cost::seconds(self)
    }

    fn memory(&self) -> u64 {
        let lattice = match (self.algorithm, self.model.dynamics) {
            (Algorithm::Cluster, _) => 4,
            (_, Dynamics::Sequential) => 64,
            // The burn-in compares each settling sweep with a copy from before it.
            (_, Dynamics::Parallel) => 128,
        };
        // A state is given as floats, which a cache copies as it stores them.
        let result = if self.record == Record::Spins { 32 } else { 0 };
        let size = self.model.size;
        (lattice + result) * size.sites() as u64 + ROW_BUFFERS * size.side() as u64 + SUMS
    }

    fn run(&self, checkpoint: &mut dyn Checkpoint) -> Result<Vec<f64>> {
        progress::run(self, checkpoint)
    }
}
