//! The job of every simulation on the torus.

mod chain;
mod cost;
mod layout;
mod probes;
mod progress;
mod recorder;

pub use layout::Batch;
pub(crate) use layout::{MOMENT_COLUMNS, Record, Schedule};

use crate::sampler::Algorithm;
use crate::{Checkpoint, Job, Result};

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
        // A lattice, and a copy while it is settled or saved.
        let bytes_per_site = if self.algorithm == Algorithm::Cluster {
            4
        } else {
            144
        };
        bytes_per_site * self.model.size.sites() as u64
    }

    fn run(&self, checkpoint: &mut dyn Checkpoint) -> Result<Vec<f64>> {
        progress::run(self, checkpoint)
    }
}
