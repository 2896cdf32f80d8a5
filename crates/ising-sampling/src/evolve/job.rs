//! One batch of a time evolution, as a job.

use ising_core::{Parameters, Replicas};
use serde::{Deserialize, Serialize};

use super::ensemble::{Batch, Ensemble};
use super::scatter::{COLUMNS, Groups, measure};
use crate::resumable::{self, Resumable};
use crate::runner::Unwatched;
use crate::{Checkpoint, Error, Job, Result, Schedule, Start};

/// The [`Job`] of a time evolution: up to 512 replicas, from the start to the last sweep.
///
/// Its sums are the number of independent groups, and then 15 numbers for each row.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trajectories {
    pub(super) batch: Batch,
    pub(super) clock: Clock,
}

/// When the parameters change, and when the replicas are measured.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Clock {
    pub own: Parameters,
    pub schedule: Schedule,
    pub sweeps: u64,
    pub every: u64,
}

impl Clock {
    /// The number of rows, with that of sweep 0.
    pub fn rows(&self) -> u64 {
        self.sweeps.div_ceil(self.every) + 1
    }

    /// The sweep of a row. The last row is at the last sweep, even if that comes early.
    pub fn sweep_of(&self, row: u64) -> u64 {
        row.saturating_mul(self.every).min(self.sweeps)
    }

    /// The parameters of the sweep that led to the state at `sweep`.
    pub fn leading_to(&self, sweep: u64) -> Result<Parameters> {
        Ok(self.schedule.at(sweep.saturating_sub(1), self.own)?.0)
    }

    /// Goes on from `done` sweeps by 1 to `most`. Says by how many, and whether a row is then due.
    pub fn advance(&self, replicas: &mut Replicas, done: u64, most: u64) -> Result<(u64, bool)> {
        let (parameters, lasting) = self.schedule.at(done, self.own)?;
        let until_due = self.sweep_of(done / self.every + 1) - done;
        let sweeps = until_due.min(lasting).min(most);
        replicas.set_parameters(parameters);
        replicas.sweep(sweeps);
        Ok((sweeps, sweeps == until_due))
    }
}

impl Trajectories {
    /// The bytes of its sums.
    pub(super) fn sums_memory(&self) -> u64 {
        self.clock.rows().saturating_mul(8 * COLUMNS as u64)
    }

    /// Cuts this job's sums into its groups and its rows.
    pub(super) fn rows<'a>(&self, sums: &'a [f64]) -> Result<(Groups, &'a [[f64; COLUMNS]])> {
        let replicas = self.batch.count;
        match sums
            .split_first()
            .map(|(&groups, rows)| (groups as usize, rows.as_chunks().0))
        {
            Some((groups @ 1.., rows)) if rows.len() as u64 == self.clock.rows() => {
                Ok((Groups { replicas, groups }, rows))
            }
            _ => Err(Error::failed("the sums of a batch are damaged")),
        }
    }
}

impl Resumable for Trajectories {
    type Sums = Vec<f64>;

    fn sweeps(&self) -> u64 {
        self.clock.sweeps
    }

    fn start(&self) -> Result<(Replicas, Vec<f64>)> {
        let replicas = self.batch.begin()?;
        let sums = [replicas.groups() as f64]
            .into_iter()
            .chain(measure(&replicas));
        Ok((replicas, sums.collect()))
    }

    fn advance(
        &self,
        replicas: &mut Replicas,
        sums: &mut Vec<f64>,
        done: u64,
        most: u64,
    ) -> Result<u64> {
        let (sweeps, is_due) = self.clock.advance(replicas, done, most)?;
        if is_due {
            sums.extend(measure(replicas));
        }
        Ok(sweeps)
    }
}

impl Job for Trajectories {
    const KIND: &'static str = "trajectories";

    fn behaviour() -> Vec<u8> {
        let mut sums = Vec::new();
        for (model, count) in resumable::probes() {
            let mut ensemble = Ensemble::new(model);
            (ensemble.start, ensemble.replicas) = (Start::Random, count);
            let clock = Clock {
                own: ensemble.model.parameters,
                schedule: Schedule::default(),
                sweeps: 40,
                every: 20,
            };
            let batch = ensemble.batches().swap_remove(0);
            sums.extend(
                Self { batch, clock }
                    .run(&mut Unwatched)
                    .unwrap_or_default(),
            );
        }
        sums.into_iter().flat_map(f64::to_le_bytes).collect()
    }

    fn spin_updates(&self) -> u64 {
        resumable::spin_updates(&self.batch.model, self.batch.count, self.clock.sweeps)
    }

    fn seconds(&self) -> f64 {
        self.batch.sweep_seconds() * self.clock.sweeps as f64
    }

    fn memory(&self) -> u64 {
        // The sums as they grow, and again in a checkpoint.
        self.batch
            .memory()
            .saturating_add(self.sums_memory().saturating_mul(3))
    }

    fn run(&self, checkpoint: &mut dyn Checkpoint) -> Result<Vec<f64>> {
        resumable::run(self, checkpoint)
    }
}
