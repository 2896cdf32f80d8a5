//! Replicas that one steps, reads and sets.

use std::thread;

use ising_core::{GraphModel, GraphSampler, Parameters};

use super::pooling::Pooling;
use super::{Ensemble, Row};
use crate::run::{Clock, Groups, Recorder, Run, sweep_seconds, sweeps_between_looks};
use crate::runner::copies_that_fit;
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
    /// What each of the samplers was begun as.
    runs: Vec<Run>,
    samplers: Vec<GraphSampler>,
    sweeps: u64,
    /// Whether the replicas have had their spins set.
    was_set: bool,
    threads: usize,
    /// The rough time of one sweep of all samplers, on one core.
    sweep_seconds: f64,
}

impl Replicas {
    /// Puts the replicas in their start.
    ///
    /// # Errors
    /// If the ensemble is invalid, or does not fit in memory.
    pub fn new(ensemble: &Ensemble) -> Result<Self> {
        Self::of_runs(ensemble, ensemble.runs(Clock::new(0, 1, 0), &[])?, 0)
    }

    /// Begins the ensemble's `runs`, if so many `more` bytes fit beside them.
    pub(super) fn of_runs(ensemble: &Ensemble, runs: Vec<Run>, more: u64) -> Result<Self> {
        // All runs but the last are alike.
        let [first, last] =
            [0, runs.len() - 1].map(|index| runs[index].chain_bytes() + runs[index].block_bytes());
        copies_that_fit(more.saturating_add(first * (runs.len() as u64 - 1) + last))?;
        Ok(Self {
            ensemble: ensemble.clone(),
            samplers: runs
                .iter()
                .map(Run::begin_on_graph)
                .collect::<Result<_>>()?,
            sweeps: 0,
            was_set: false,
            threads: Local::default_threads(),
            sweep_seconds: runs.iter().map(sweep_seconds).sum(),
            runs,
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
        self.samplers[0].model()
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
        for sampler in &mut self.samplers {
            sampler.set_parameters(parameters);
        }
    }

    /// Advances every replica. How a run is cut into calls does not change it.
    pub fn sweep(&mut self, sweeps: u64) -> Result<()> {
        self.each_run(sweeps, |_, sampler| {
            sampler.sweep(sweeps);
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
        let (sampler, replica) = self.place(replica)?;
        Ok(self
            .model()
            .graph
            .frame(&self.samplers[sampler].spins(replica)?)?)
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
        self.set_spins(&frames.spins_of(&self.model().graph, self.count())?)
    }

    /// The same, from a spin for each site: once for all replicas, or for one after another.
    pub fn set_spins(&mut self, spins: &[i8]) -> Result<()> {
        let graph = self.model().graph.clone();
        if spins.len() != self.count() * graph.sites() {
            (self.samplers.iter_mut()).try_for_each(|sampler| sampler.fill(spins))?;
            self.was_set = true;
            return Ok(());
        }
        let are_spins = spins.iter().all(|spin| spin.unsigned_abs() == 1);
        Invalid::unless(are_spins, "spins", "a spin must be 1 or -1")?;
        self.was_set = true;
        for (replica, spins) in spins.chunks(graph.sites()).enumerate() {
            let (sampler, replica) = self.place(replica)?;
            self.samplers[sampler].set_spins(replica, spins)?;
        }
        Ok(())
    }

    /// Makes the present spins the start that the overlap compares with.
    pub fn remember(&mut self) {
        self.samplers.iter_mut().for_each(GraphSampler::remember);
    }

    /// The means over the replicas now, as a row of [`Evolve`](crate::Evolve) has them.
    pub fn means(&self) -> Row {
        let sums = self.runs.iter().zip(&self.samplers);
        let sums = Vec::from_iter(sums.map(|(run, sampler)| Recorder::instant(run, sampler)));
        let instants = Vec::from_iter(self.groups().zip(sums.iter().map(Vec::as_slice)));
        let mut pooling = Pooling::new(&self.ensemble, self.first_run(), Vec::new());
        pooling.start_is_kept = !self.was_set;
        pooling
            .row(self.sweeps, self.model().parameters, &instants)
            .0
    }

    pub(super) fn first_run(&self) -> &Run {
        &self.runs[0]
    }

    pub(super) fn groups(&self) -> impl Iterator<Item = Groups> {
        self.samplers.iter().map(|sampler| Groups {
            replicas: sampler.count(),
            groups: sampler.groups(),
        })
    }

    /// The sweeps that take a few milliseconds.
    pub(super) fn moment(&self) -> u64 {
        sweeps_between_looks(self.sweep_seconds / self.threads.min(self.samplers.len()) as f64)
    }

    /// Calls `task`, which must make so many `sweeps`, with each run and its sampler.
    ///
    /// The threads end with the call, so that the state can be kept across a fork.
    pub(super) fn each_run<T: Send>(
        &mut self,
        sweeps: u64,
        task: impl Fn(&Run, &mut GraphSampler) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let worth = (self.sweep_seconds * sweeps as f64 / WORTH_A_THREAD) as usize;
        let share = self.samplers.len().div_ceil(worth.clamp(1, self.threads));
        let work = |(part, samplers): (usize, &mut [GraphSampler])| {
            let each = self.runs[part * share..].iter().zip(samplers);
            each.map(|(run, sampler)| task(run, sampler))
                .collect::<Result<Vec<T>>>()
        };
        let results = thread::scope(|scope| {
            let mut parts = self.samplers.chunks_mut(share).enumerate();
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

    /// A replica's sampler, and its number there.
    fn place(&self, replica: usize) -> Result<(usize, usize), ising_core::Error> {
        let (count, size) = (self.count(), self.samplers[0].count());
        if replica >= count {
            return Err(ising_core::Error::NoSuchReplica { replica, count });
        }
        Ok((replica / size, replica % size))
    }
}
