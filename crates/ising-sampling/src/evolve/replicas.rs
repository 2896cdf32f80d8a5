//! Replicas that one steps, reads and sets.

use std::thread;

use ising_core::{GraphModel, Parameters};

use super::ensemble::{Batch, Ensemble};
use super::scatter::{Groups, measure};
use super::series::{Pooling, Row};
use crate::memory::copies_that_fit;
use crate::resumable::sweeps_between_looks;
use crate::{Error, Invalid, Local, Matrix, Result};

/// Work of fewer seconds than this is not worth a thread's start.
const WORTH_A_THREAD: f64 = 1e-3;

/// Any number of replicas in memory, which one steps, reads and sets.
///
/// ```
/// use ising_sampling::{Dynamics, Ensemble, Model, Parameters, Replicas};
///
/// let mut ensemble = Ensemble::new(Model::new(Dynamics::Parallel, 24, 0.4, 0.6)?);
/// ensemble.replicas = 8;
/// let mut run = Replicas::new(&ensemble)?;
/// run.sweep(10)?;
/// assert!(run.means().m.value > 0.9);
///
/// run.set_parameters(Parameters::new(0.4, 0.6, -2.0)?);
/// run.sweep(30)?;
/// assert!(run.frame(0)?.iter().filter(|&&spin| spin < 0).count() > 500);
/// # Ok::<(), ising_sampling::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Replicas {
    ensemble: Ensemble,
    batches: Vec<ising_core::Replicas>,
    sweeps: u64,
    /// Whether the replicas have had their spins set.
    was_set: bool,
    threads: usize,
    /// The rough time of one sweep of all batches, on one core.
    sweep_seconds: f64,
}

impl Replicas {
    /// Puts the replicas in their start.
    ///
    /// # Errors
    /// If the ensemble is invalid, or does not fit in memory.
    pub fn new(ensemble: &Ensemble) -> Result<Self> {
        Self::with_room(ensemble, 0)
    }

    /// The same, if so many `more` bytes fit beside them.
    pub(super) fn with_room(ensemble: &Ensemble, more: u64) -> Result<Self> {
        ensemble.validate()?;
        let batches = ensemble.batches();
        // All batches but the last are alike.
        let [first, last] = [0, batches.len() - 1].map(|index| batches[index].memory());
        copies_that_fit(more.saturating_add(first * (batches.len() as u64 - 1) + last))?;
        Ok(Self {
            ensemble: ensemble.clone(),
            batches: batches.iter().map(Batch::begin).collect::<Result<_>>()?,
            sweeps: 0,
            was_set: false,
            threads: Local::default_threads(),
            sweep_seconds: batches.iter().map(Batch::sweep_seconds).sum(),
        })
    }

    /// Sets the most threads that a sweep takes; by default one for each core. No result depends on it.
    pub fn set_threads(&mut self, threads: usize) -> Result<(), Invalid> {
        let message = format!("must be from 1 to {}", Local::MAX_THREADS);
        Invalid::unless(
            (1..=Local::MAX_THREADS).contains(&threads),
            "threads",
            message,
        )?;
        self.threads = threads;
        Ok(())
    }

    /// The model, with its present parameters.
    pub fn model(&self) -> &GraphModel {
        self.batches[0].model()
    }

    /// The number of replicas.
    pub fn count(&self) -> usize {
        self.ensemble.replicas
    }

    /// The sweeps since the start.
    pub fn sweeps(&self) -> u64 {
        self.sweeps
    }

    /// Changes J, K and the field for the sweeps that follow.
    pub fn set_parameters(&mut self, parameters: Parameters) {
        for batch in &mut self.batches {
            batch.set_parameters(parameters);
        }
    }

    /// Advances every replica. How a run is cut into calls does not change it.
    pub fn sweep(&mut self, sweeps: u64) -> Result<()> {
        self.each_batch(sweeps, |_, batch| {
            batch.sweep(sweeps);
            Ok(())
        })
        .map(drop)
    }

    /// The same, but it asks `go_on` every few milliseconds, or after every sweep if that takes
    /// longer. An error from it ends the call, with all replicas at the same sweep.
    pub fn sweep_while<E: From<Error>>(
        &mut self,
        mut sweeps: u64,
        mut go_on: impl FnMut() -> Result<(), E>,
    ) -> Result<(), E> {
        while sweeps > 0 {
            go_on()?;
            let next = sweeps.min(self.moment());
            self.sweep(next)?;
            sweeps -= next;
        }
        Ok(())
    }

    /// One replica's spins in the graph's shape, row by row, with 0 in the holes of a mask.
    pub fn frame(&self, replica: usize) -> Result<Vec<i8>> {
        let (batch, replica) = self.place(replica)?;
        Ok(self
            .model()
            .graph
            .frame(&self.batches[batch].spins(replica)?)?)
    }

    /// The [`frame`](Self::frame) of each replica in turn.
    pub fn frames(&self) -> Result<Vec<i8>> {
        let cells = self.count() * self.model().graph.shape().iter().product::<usize>();
        copies_that_fit(cells as u64)?;
        let mut frames = Vec::with_capacity(cells);
        for replica in 0..self.count() {
            frames.extend(self.frame(replica)?);
        }
        Ok(frames)
    }

    /// Sets the spins from one frame for all replicas, or from an array with a frame for each.
    /// After an error no spin has changed.
    pub fn set_frames(&mut self, frames: &Matrix) -> Result<()> {
        let graph = self.model().graph.clone();
        if frames.shape() != [vec![self.count()], graph.shape()].concat() {
            let spins = frames.spins(&graph)?;
            self.was_set = true;
            return Ok(self
                .batches
                .iter_mut()
                .try_for_each(|batch| batch.fill(&spins))?);
        }
        let spins = frames.site_spins(&graph)?;
        self.was_set = true;
        for (replica, spins) in spins.chunks(graph.sites()).enumerate() {
            let (batch, replica) = self.place(replica)?;
            self.batches[batch].set_spins(replica, spins)?;
        }
        Ok(())
    }

    /// Makes the present spins the start that the overlap compares with.
    pub fn remember(&mut self) {
        self.batches
            .iter_mut()
            .for_each(ising_core::Replicas::remember);
    }

    /// The means over the replicas now, as a row of [`Evolve`](crate::Evolve) has them.
    pub fn means(&self) -> Row {
        let columns = Vec::from_iter(self.batches.iter().map(|b| Vec::from_iter(measure(b))));
        let batches = self.groups().zip(columns.iter().map(Vec::as_slice));
        let mut pooling = Pooling::new(self.ensemble.clone());
        pooling.start_is_kept = !self.was_set;
        pooling.row(
            self.sweeps,
            self.model().parameters,
            &Vec::from_iter(batches),
        )
    }

    pub(super) fn groups(&self) -> impl Iterator<Item = Groups> {
        self.batches.iter().map(Groups::of)
    }

    /// The sweeps that take a few milliseconds.
    pub(super) fn moment(&self) -> u64 {
        sweeps_between_looks(self.sweep_seconds / self.threads.min(self.batches.len()) as f64)
    }

    /// Calls `task`, which must make so many `sweeps`, with each batch and its index.
    ///
    /// The threads end with the call, so that the state can be kept across a fork.
    pub(super) fn each_batch<T: Send>(
        &mut self,
        sweeps: u64,
        task: impl Fn(usize, &mut ising_core::Replicas) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let worth = (self.sweep_seconds * sweeps as f64 / WORTH_A_THREAD) as usize;
        let share = self.batches.len().div_ceil(worth.clamp(1, self.threads));
        let work = |(part, batches): (usize, &mut [ising_core::Replicas])| {
            let each = (part * share..).zip(batches);
            each.map(|(index, batch)| task(index, batch))
                .collect::<Result<Vec<T>>>()
        };
        let results = thread::scope(|scope| {
            let mut parts = self.batches.chunks_mut(share).enumerate();
            let own = parts.next();
            let spawn = |part| thread::Builder::new().spawn_scoped(scope, || work(part));
            let others = parts.map(spawn).collect::<Result<Vec<_>, _>>();
            let others =
                others.map_err(|e| Error::failed(format!("cannot start a thread: {e}")))?;
            let mut results = own.map_or(Ok(Vec::new()), work)?;
            for other in others {
                results.extend(
                    other
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
                );
            }
            Ok::<_, Error>(results)
        })?;
        self.sweeps = self.sweeps.saturating_add(sweeps);
        Ok(results)
    }

    /// A replica's batch, and its number there.
    fn place(&self, replica: usize) -> Result<(usize, usize), ising_core::Error> {
        let (count, size) = (self.count(), self.batches[0].count());
        if replica >= count {
            return Err(ising_core::Error::NoSuchReplica { replica, count });
        }
        Ok((replica / size, replica % size))
    }
}
