//! One batch of a point on a graph: burnt in, and then measured on a fixed schedule.

use ising_core::{Backend, Dynamics, GraphModel, Replicas, Stream};
use serde::{Deserialize, Serialize};

use super::recorder::{Recorder, groups};
use super::starts::Landscape;
use crate::batch::Schedule;
use crate::observables::OwnSum;
use crate::resumable::{self, Resumable};
use crate::runner::Unwatched;
use crate::{Checkpoint, Error, Job, Result};

/// How often a burn-in offers to flip a sublattice.
const SETTLING_MOVES: u64 = 8;

/// The [`Job`] of a point on any graph or in a field: up to 512 replicas.
///
/// Its sums are a row for each time block and group of replicas, groups varying fastest.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GraphBatch {
    pub(crate) model: GraphModel,
    pub(crate) seed: u64,
    /// Tells apart batches that are otherwise the same.
    pub(crate) index: u64,
    pub(crate) schedule: Schedule,
    pub(crate) replicas: usize,
    pub(crate) time_blocks: u64,
    /// The levels of the correlators, if τ is measured.
    pub(crate) levels: Option<usize>,
    pub(crate) also: Vec<OwnSum>,
    /// Whether the replicas start from rival states, and not at home.
    pub(crate) rivals: bool,
    /// No part of the key, since every back end gives the same sums.
    #[serde(skip, default = "Backend::best")]
    pub(crate) backend: Backend,
}

impl GraphBatch {
    /// A batch that starts at home and records the moments in four time blocks.
    pub(crate) fn new(
        model: GraphModel,
        seed: u64,
        index: u64,
        schedule: Schedule,
        replicas: usize,
    ) -> Self {
        Self {
            model,
            seed,
            index,
            schedule,
            replicas,
            time_blocks: 4,
            levels: None,
            also: Vec::new(),
            rivals: false,
            backend: Backend::best(),
        }
    }

    pub(super) fn groups(&self) -> usize {
        groups(self.replicas)
    }

    /// Cuts this batch's sums into (group, time block, row).
    pub(super) fn rows<'a>(
        &self,
        sums: &'a [f64],
    ) -> impl Iterator<Item = (usize, usize, &'a [f64])> {
        let groups = self.groups();
        let width = sums.len() / (groups * self.time_blocks as usize);
        (0..)
            .zip(sums.chunks(width.max(1)))
            .map(move |(i, row)| (i % groups, i / groups, row))
    }

    /// Runs the replicas again, and shows them to `watch` at each measurement.
    pub(crate) fn replay<E: From<Error>>(
        &self,
        mut watch: impl FnMut(&Replicas) -> Result<(), E>,
    ) -> Result<Replicas, E> {
        let (mut replicas, mut done) = (self.begin()?, 0);
        while done < self.schedule.sweeps() {
            let (sweeps, due) = self.step(&mut replicas, done, u64::MAX)?;
            done += sweeps;
            if due.is_some() {
                watch(&replicas)?;
            }
        }
        Ok(replicas)
    }

    /// Whether the burn-in flips sublattices. That keeps the stationary state of parallel dynamics
    /// on an undirected graph without a field, in which their relative sign is slow.
    pub(super) fn settles(&self) -> bool {
        let GraphModel {
            dynamics,
            graph,
            parameters,
        } = &self.model;
        *dynamics == Dynamics::Parallel
            && parameters.field() == 0.0
            && !graph.is_directed()
            && graph.sublattice_sizes().is_some()
    }

    fn begin(&self) -> Result<Replicas> {
        // Runs on different schedules must not share a stream.
        let stream = (Stream::new(self.seed).of_graph_model(&self.model))
            .branch(if self.rivals { "rivals" } else { "home" }, self.index)
            .branch("burn-in", self.schedule.burn_in)
            .branch("stride", self.schedule.stride)
            .branch("measurements", self.schedule.measurements);
        let mut replicas = Replicas::new(self.model.clone(), self.replicas, stream, self.backend)?;
        let landscape = Landscape::of(&self.model);
        if self.rivals {
            landscape.start_as_rivals(&mut replicas)?;
        } else {
            landscape.start_at_home(&mut replicas)?;
        }
        Ok(replicas)
    }

    /// Goes on by 1 to `most` sweeps. Gives how many, and the number of the measurement that is due.
    fn step(&self, replicas: &mut Replicas, done: u64, most: u64) -> Result<(u64, Option<u64>)> {
        let Schedule {
            burn_in, stride, ..
        } = self.schedule;
        if let Some(measured) = done.checked_sub(burn_in) {
            let until_due = stride - measured % stride;
            replicas.sweep(until_due.min(most));
            return Ok((
                until_due.min(most),
                (until_due <= most).then_some(measured / stride + 1),
            ));
        }
        let interval = if self.settles() {
            (burn_in / SETTLING_MOVES).max(1)
        } else {
            u64::MAX
        };
        let plain = (interval - 1 - done % interval)
            .min(burn_in - done)
            .min(most);
        if plain > 0 {
            replicas.sweep(plain);
        } else {
            self.settle(replicas, done)?;
        }
        Ok((plain.max(1), None))
    }

    /// One sweep, and a heat-bath flip of one sublattice in this state and of the other in the last.
    fn settle(&self, replicas: &mut Replicas, done: u64) -> Result<()> {
        replicas.remember();
        replicas.sweep(1);
        let GraphModel {
            graph, parameters, ..
        } = &self.model;
        let name = (
            self.seed,
            self.index,
            self.schedule,
            done,
            graph.digest(),
            parameters,
        );
        let name = postcard::to_stdvec(&name).map_err(Error::failed)?;
        let mut draws = blake3::Hasher::new().update(&name).finalize_xof();
        let checkerboard = graph.checkerboard().unwrap_or_default();
        for (replica, overlap) in replicas.overlaps().into_iter().enumerate() {
            let mut draw = [0; 4];
            draws.fill(&mut draw);
            let uniform = (f64::from(u32::from_le_bytes(draw)) + 0.5) / (1u64 << 32) as f64;
            let odds_against = libm::exp(2.0 * parameters.k() * overlap * graph.sites() as f64);
            if uniform < 1.0 / (1.0 + odds_against) {
                let mut spins = replicas.spins(replica)?;
                spins
                    .iter_mut()
                    .zip(&checkerboard)
                    .for_each(|(spin, sign)| *spin *= sign);
                replicas.set_spins(replica, &spins)?;
            }
        }
        Ok(())
    }
}

impl Resumable for GraphBatch {
    type Sums = Recorder;

    fn sweeps(&self) -> u64 {
        self.schedule.sweeps()
    }

    fn start(&self) -> Result<(Replicas, Recorder)> {
        Ok((
            self.begin()?,
            Recorder::new(self.replicas, &self.also, self.levels)?,
        ))
    }

    fn advance(
        &self,
        replicas: &mut Replicas,
        recorder: &mut Recorder,
        done: u64,
        most: u64,
    ) -> Result<u64> {
        let (sweeps, due) = self.step(replicas, done, most)?;
        if let Some(number) = due {
            recorder.measure(replicas, &self.also)?;
            while number * self.time_blocks
                >= (recorder.blocks_done + 1) * self.schedule.measurements
            {
                recorder.end_block();
            }
        }
        Ok(sweeps)
    }
}

impl Job for GraphBatch {
    const KIND: &'static str = "graph-batch";

    fn behaviour() -> Vec<u8> {
        let schedule = Schedule {
            burn_in: 16,
            stride: 3,
            measurements: 8,
        };
        let sums = resumable::probes()
            .into_iter()
            .zip(0..)
            .flat_map(|((model, count), index)| {
                let batch = Self {
                    time_blocks: 1,
                    levels: Some(2),
                    rivals: index % 3 == 0,
                    ..Self::new(model, 1, index, schedule, count)
                };
                batch.run(&mut Unwatched).unwrap_or_default()
            });
        sums.flat_map(f64::to_le_bytes).collect()
    }

    fn spin_updates(&self) -> u64 {
        resumable::spin_updates(&self.model, self.replicas, self.schedule.sweeps())
    }

    fn seconds(&self) -> f64 {
        resumable::sweep_seconds(&self.model, self.replicas) * self.schedule.sweeps() as f64
    }

    fn memory(&self) -> u64 {
        /// The ground state with its connected parts, and the states that are made from it.
        const STARTS: u64 = 11;
        resumable::memory(&self.model, self.replicas) + STARTS * self.model.graph.sites() as u64
    }

    fn run(&self, checkpoint: &mut dyn Checkpoint) -> Result<Vec<f64>> {
        Ok(resumable::run(self, checkpoint)?.rows)
    }
}
