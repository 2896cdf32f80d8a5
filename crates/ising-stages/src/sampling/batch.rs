//! The work unit of every simulation: one chain, burnt in and then measured on a fixed schedule.

use ising_core::{Backend, Dynamics, Model, Rates, Stream};
use ising_pipeline::{BadInput, Checkpoint, Error, Result, Unit};
use serde::{Deserialize, Serialize};

use super::chain::{Algorithm, Chain};
use super::cost;
use super::recorder::{Record, Recorder, Signal};

/// Raise this when results change in a way that the probe runs cannot see.
const STREAM_VERSION: u8 = 1;

/// The layout of a checkpoint.
const CHECKPOINT_VERSION: u8 = 1;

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

    fn start(&self) -> Result<Chain> {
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
    fn advance(&self, chain: &mut Chain, done: &mut u64, most: u64) -> Option<u64> {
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

    /// Takes up a checkpoint. One that cannot be read is no loss: the batch starts again.
    fn resume(&self, chain: &mut Chain, saved: &[u8]) -> Option<(u64, Recorder)> {
        let ((version, done, recorder), sampler) =
            postcard::take_from_bytes::<(u8, _, _)>(saved).ok()?;
        (version == CHECKPOINT_VERSION && done <= self.schedule.sweeps()).then_some(())?;
        chain.restore(sampler).ok()?;
        Some((done, recorder))
    }
}

impl Unit for Batch {
    const KIND: &'static str = "batch";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        let sums =
            probes().flat_map(|probe| probe.run(&mut Checkpoint::default()).unwrap_or_default());
        sums.flat_map(f64::to_le_bytes)
            .chain([STREAM_VERSION])
            .collect()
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
        let mut chain = self.start()?;
        let resumed = checkpoint
            .load()
            .and_then(|saved| self.resume(&mut chain, &saved));
        let (mut done, mut recorder) = match resumed {
            Some(state) => state,
            None => (0, Recorder::new(self)?),
        };
        let total = self.schedule.sweeps();
        let between_looks = UPDATES_PER_LOOK / (self.model.size.sites() as u64 + 512) + 1;
        let mut next_look = done + between_looks;
        while done < total {
            if let Some(measurement) = self.advance(&mut chain, &mut done, between_looks) {
                recorder.measure(self, &chain, measurement);
            }
            if done >= next_look {
                next_look = done + between_looks;
                checkpoint.progress(done as f64 / total as f64);
                if checkpoint.due() {
                    let mut state = postcard::to_stdvec(&(CHECKPOINT_VERSION, done, &recorder))?;
                    state.extend(chain.save());
                    checkpoint.save(&state)?;
                }
            }
        }
        Ok(recorder.finish(&chain, self.record))
    }
}

/// Short runs that cover each sampler, dynamics, sign of J and record.
fn probes() -> impl Iterator<Item = Batch> {
    use Dynamics::{Parallel, Sequential};
    let [literal, rescaled] = [Rates::Literal, Rates::Rescaled].map(Algorithm::Dynamics);
    let times = |signal| Record::Times { signal, levels: 3 };
    let both = Record::MomentsAndTimes {
        levels: 3,
        every: 2,
    };
    let probes = [
        (Sequential, rescaled, 18, 0.3, 0.5, Record::Moments),
        (Sequential, rescaled, 6, 0.3, 0.5, times(Signal::AbsM)),
        (Sequential, literal, 6, -0.3, -0.2, both),
        (Parallel, literal, 18, 0.3, 2.0, Record::Moments),
        (Parallel, literal, 4, -0.3, 0.01, times(Signal::M)),
        (Parallel, literal, 4, 0.4, -0.01, Record::Spins),
        (Parallel, Algorithm::Cluster, 10, 0.4, 0.01, Record::Moments),
        (Parallel, Algorithm::Cluster, 18, 0.3, -0.5, Record::Spins),
    ];
    let schedule = Schedule {
        burn_in: 34,
        stride: 2,
        measurements: 32,
    };
    probes
        .into_iter()
        .filter_map(move |(dynamics, algorithm, side, j, k, record)| {
            let model = Model::new(dynamics, side, j, k).ok()?;
            Some(Batch {
                record,
                ..Batch::new(model, algorithm, 1, 0, schedule)
            })
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tables under data/ hold units of this behaviour. After a change that is meant, they
    /// must be simulated again.
    #[test]
    fn the_probes_give_the_published_behaviour_on_every_back_end() {
        assert_eq!(
            &blake3::hash(&Batch::behaviour()).to_hex()[..16],
            "ebb6180157da76f7"
        );
        for probe in probes() {
            let sums = |backend| {
                Batch {
                    backend,
                    ..probe.clone()
                }
                .run(&mut Checkpoint::default())
                .unwrap()
            };
            assert!(Backend::available().all(|backend| sums(backend) == sums(Backend::Portable)));
        }
    }

    #[test]
    fn a_chain_does_not_depend_on_how_its_sweeps_are_cut() {
        for probe in probes() {
            let schedule = Schedule {
                burn_in: 83,
                stride: 7,
                measurements: 3,
            };
            let batch = Batch { schedule, ..probe };
            let (mut chain, mut done, mut due) = (batch.start().unwrap(), 0, Vec::new());
            while done < schedule.sweeps() {
                due.extend(
                    batch
                        .advance(&mut chain, &mut done, 3)
                        .map(|number| (number, done)),
                );
            }
            assert_eq!(due, [(1, 90), (2, 97), (3, 104)]);
            assert_eq!(chain.save(), batch.replay(|_| Ok(())).unwrap().save());
        }
    }
}
