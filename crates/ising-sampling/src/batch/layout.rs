//! What a batch is: one chain, burnt in and then measured on a fixed schedule.

use ising_core::{Backend, Model, Rates, Stream};
use serde::{Deserialize, Serialize};

use super::chain::Chain;
use crate::observables::OwnSum;
use crate::sampler::Algorithm;
use crate::{Error, Result, Signal};

/// The numbers that the moments take in a row: their count, then the sum of each.
pub(crate) const MOMENT_COLUMNS: usize = 9;

/// The [`Job`](crate::Job) of every simulation on the torus: one chain of up to 512 replicas.
///
/// Its sums are a row for each time block and group of replicas, groups varying fastest.
// Caches are keyed on the serialized form, so a new field must be left out of it by default.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch {
    pub(crate) model: Model,
    pub(crate) algorithm: Algorithm,
    pub(crate) seed: u64,
    /// Tells apart batches that are otherwise the same.
    pub(crate) index: u64,
    pub(crate) schedule: Schedule,
    /// How many of the chain's replicas are measured.
    pub(crate) replicas: usize,
    /// Consecutive replicas that share a row.
    pub(crate) group_size: usize,
    pub(crate) time_blocks: u64,
    pub(crate) record: Record,
    /// Sums that follow the moments in each row.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) also: Vec<OwnSum>,
    /// No part of the key, since every back end gives the same sums.
    #[serde(skip, default = "Backend::best")]
    pub(crate) backend: Backend,
}

/// What the rows of a batch hold.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Record {
    /// The moments. A cluster chain adds them once more, each state weighted by its bond sum.
    Moments,
    /// A correlator's sums.
    Times { signal: Signal, levels: usize },
    /// The moments at `every` so many measurements, then a correlator's sums for m and for |m|.
    MomentsAndTimes { levels: usize, every: u64 },
    /// No rows, but the first replica's last state.
    Spins,
}

/// When a chain is measured, in sweeps.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Schedule {
    pub burn_in: u64,
    /// From one measurement to the next.
    pub stride: u64,
    pub measurements: u64,
}

impl Schedule {
    /// The longest run: over a day for the smallest torus.
    pub const MAX_SWEEPS: u64 = 1_000_000_000_000;

    pub fn measured_sweeps(self) -> u64 {
        self.stride.saturating_mul(self.measurements)
    }

    pub fn sweeps(self) -> u64 {
        self.burn_in.saturating_add(self.measured_sweeps())
    }
}

impl Batch {
    /// The rows of a [`Batch::new`]. With 32, the error from even one batch is good to 13%.
    const ROWS: usize = 32;

    /// A batch that records the moments in 32 independent rows: groups of replicas, or else
    /// time blocks of a cluster chain.
    pub(crate) fn new(
        model: Model,
        algorithm: Algorithm,
        seed: u64,
        index: u64,
        schedule: Schedule,
    ) -> Self {
        let replicas = algorithm.replicas();
        let groups = replicas.min(Self::ROWS);
        Self {
            model,
            algorithm,
            seed,
            index,
            schedule,
            replicas,
            group_size: replicas / groups,
            time_blocks: (Self::ROWS / groups) as u64,
            record: Record::Moments,
            also: Vec::new(),
            backend: Backend::best(),
        }
    }

    /// Measured sweeps, summed over replicas.
    pub(crate) fn measured_sweeps(&self) -> f64 {
        self.replicas as f64 * self.schedule.measured_sweeps() as f64
    }

    pub(crate) fn groups(&self) -> usize {
        self.replicas.div_ceil(self.group_size)
    }

    /// The columns at the start of a row that hold moments, and then those of `also`.
    pub(crate) fn static_columns(&self) -> usize {
        let sets = if self.algorithm == Algorithm::Cluster {
            2
        } else {
            1
        };
        sets * MOMENT_COLUMNS + self.also.len()
    }

    /// The column of a row that holds an observable's own sum.
    pub(crate) fn own_column(&self, name: &str) -> Option<usize> {
        let place = self.also.iter().position(|own| own.name == name)?;
        Some(self.static_columns() - self.also.len() + place)
    }

    /// Cuts this batch's sums into (group, time block, row).
    pub(crate) fn rows<'a>(
        &self,
        sums: &'a [f64],
    ) -> impl Iterator<Item = (usize, usize, &'a [f64])> {
        let groups = self.groups();
        let width = sums.len() / (groups * self.time_blocks as usize);
        let rows = sums.chunks(width.max(1)).enumerate();
        rows.map(move |(index, row)| (index % groups, index / groups, row))
    }

    /// Runs the chain again, and shows it to `watch` at each measurement.
    pub(crate) fn replay<E: From<Error>>(
        &self,
        mut watch: impl FnMut(&Chain) -> Result<(), E>,
    ) -> Result<Chain, E> {
        let (mut chain, mut done) = (self.start()?, 0);
        while done < self.schedule.sweeps() {
            if self.advance(&mut chain, &mut done, u64::MAX).is_some() {
                watch(&chain)?;
            }
        }
        Ok(chain)
    }

    pub(super) fn start(&self) -> Result<Chain> {
        let Schedule {
            burn_in,
            stride,
            measurements,
        } = self.schedule;
        if self.schedule.sweeps() > Schedule::MAX_SWEEPS {
            return Err(Error::bad_input(format!(
                "{:.1e} sweeps are more than the limit of {:e}",
                self.schedule.sweeps() as f64,
                Schedule::MAX_SWEEPS as f64
            )));
        }
        let algorithm = match self.algorithm {
            Algorithm::Dynamics(Rates::Literal) => "literal",
            Algorithm::Dynamics(Rates::Rescaled) => "rescaled",
            Algorithm::Cluster => "cluster",
        };
        // Runs on different schedules get pooled, so they too must not share a stream.
        let stream = Stream::new(self.seed)
            .of_model(self.model)
            .branch(algorithm, self.index)
            .branch("burn-in", burn_in)
            .branch("stride", stride)
            .branch("measurements", measurements);
        Ok(Chain::new(
            self.model,
            self.algorithm,
            stream,
            self.backend,
        )?)
    }

    /// Adds 1 to `most` sweeps to `done`, and gives the number of the measurement that is then due.
    pub(super) fn advance(&self, chain: &mut Chain, done: &mut u64, most: u64) -> Option<u64> {
        let Schedule {
            burn_in, stride, ..
        } = self.schedule;
        let Some(measured) = done.checked_sub(burn_in) else {
            *done += chain.burn_in(*done, burn_in, most);
            return None;
        };
        let until_due = stride - measured % stride;
        chain.sweep(until_due.min(most));
        *done += until_due.min(most);
        (until_due <= most).then_some(measured / stride + 1)
    }
}
