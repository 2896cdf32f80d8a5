//! The work unit of every simulation: one chain, burnt in and then measured on a fixed schedule.

use ising_core::{Backend, Model, Rates, Stream};
use ising_pipeline::{BadInput, Checkpoint, Error, Result, Unit};
use serde::{Deserialize, Serialize};

use super::chain::Chain;
use super::progress::Progress;
use super::recorder::Record;
use super::{Algorithm, cost};

/// Site updates between looks at the clock: a few milliseconds.
const UPDATES_PER_LOOK: u64 = 1 << 20;

/// One chain of up to 512 replicas.
///
/// Its sums are a row for each time block and group of replicas, groups varying fastest. What a
/// row holds is up to the [`Record`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Batch {
    pub model: Model,
    pub algorithm: Algorithm,
    pub seed: u64,
    /// Tells apart batches that are otherwise the same.
    pub index: u64,
    pub schedule: Schedule,
    /// How many of the chain's replicas are measured.
    pub replicas: usize,
    /// Consecutive replicas that share a row.
    pub group_size: usize,
    pub time_blocks: u64,
    pub record: Record,
    /// No part of the key, since every back end gives the same sums.
    #[serde(skip, default = "Backend::best")]
    pub backend: Backend,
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
    pub fn new(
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
            backend: Backend::best(),
        }
    }

    /// Measured sweeps, summed over replicas.
    pub fn measured_sweeps(&self) -> f64 {
        self.replicas as f64 * self.schedule.measured_sweeps() as f64
    }

    pub fn groups(&self) -> usize {
        self.replicas.div_ceil(self.group_size)
    }

    /// Cuts this batch's sums into (group, time block, row).
    pub fn rows<'a>(&self, sums: &'a [f64]) -> impl Iterator<Item = (usize, usize, &'a [f64])> {
        let groups = self.groups();
        let width = sums.len() / (groups * self.time_blocks as usize);
        let rows = sums.chunks(width.max(1)).enumerate();
        rows.map(move |(index, row)| (index % groups, index / groups, row))
    }

    /// Runs the chain again, and shows it to `watch` at each measurement.
    pub(super) fn replay(&self, mut watch: impl FnMut(&Chain) -> Result<()>) -> Result<Chain> {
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
        Chain::new(self.model, self.algorithm, stream, self.backend).bad_input()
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

impl Unit for Batch {
    const KIND: &'static str = "batch";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        super::probes::behaviour()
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

    fn run(&self, checkpoint: &mut Checkpoint) -> Result<Vec<f64>> {
        let mut progress = Progress::start(self)?;
        if let Some(saved) = checkpoint.load() {
            progress.resume(&saved);
        }
        let total = self.schedule.sweeps();
        let between_looks = UPDATES_PER_LOOK / (self.model.size.sites() as u64 + 512) + 1;
        let mut next_look = progress.done() + between_looks;
        while progress.done() < total {
            progress.advance(between_looks)?;
            if progress.done() >= next_look {
                next_look = progress.done() + between_looks;
                checkpoint.progress(progress.done() as f64 / total as f64);
                if checkpoint.due() {
                    checkpoint.save(&progress.save()?)?;
                }
            }
        }
        Ok(progress.finish())
    }
}
