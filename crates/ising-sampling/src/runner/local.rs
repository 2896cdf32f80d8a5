//! The runner that uses this machine's cores and keeps nothing.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

pub use ising_core::Stop;

use rayon::prelude::*;

use super::job::{Checkpoint, Job, Runner};
use crate::{Error, Result};

/// Runs jobs on threads of its own. It shares nothing with any other runner in the process.
///
/// ```
/// use ising_sampling::{Dynamics, Error, Local, Search};
///
/// // This runner stops itself once it has done a million spin updates.
/// let runner = Local::with_threads(2)?;
/// let stop = runner.stop_handle();
/// let runner = runner.on_progress(move |progress| {
///     if progress.spin_updates > 1_000_000 {
///         stop.stop();
///     }
/// });
/// let stopped = Search::new(Dynamics::Sequential, 0.5).run(&runner);
/// assert_eq!(stopped, Err(Error::Stopped));
/// # Ok::<(), Error>(())
/// ```
pub struct Local {
    pool: rayon::ThreadPool,
    stop: Stop,
    account: Mutex<WorkDone>,
    watch: Box<dyn Fn(Progress) + Send + Sync>,
}

/// How far a [`Local`] runner is. Work is measured in estimated seconds of one core.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The work that is expected in all. It grows if a method needs more than it foresaw.
    pub expected: f64,
    /// The work that is done.
    pub done: f64,
    /// The spin updates that are done.
    pub spin_updates: u64,
}

#[derive(Default)]
struct WorkDone {
    progress: Progress,
    /// The seconds of all the jobs that have been asked for.
    asked: f64,
}

impl Local {
    /// The most threads of one runner.
    pub const MAX_THREADS: usize = 1024;

    /// A runner with a thread for each core.
    pub fn new() -> Result<Self> {
        Self::with_threads(Self::default_threads())
    }

    /// The number of cores that this process may use.
    pub fn default_threads() -> usize {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        cores.min(Self::MAX_THREADS)
    }

    /// A runner with so many threads.
    pub fn with_threads(threads: usize) -> Result<Self> {
        let message = format!("must be from 1 to {}", Self::MAX_THREADS);
        crate::Invalid::unless(
            (1..=Self::MAX_THREADS).contains(&threads),
            "threads",
            message,
        )?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        Ok(Self {
            pool: pool
                .map_err(|e| Error::failed(format!("cannot start {threads} threads: {e}")))?,
            stop: Stop::default(),
            account: Mutex::default(),
            watch: Box::new(drop),
        })
    }

    /// Calls `watch` every few milliseconds of work: from the runner's threads, one at a time.
    #[must_use]
    pub fn on_progress(self, watch: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        let watch = Box::new(watch);
        Self { watch, ..self }
    }

    /// The handle that stops this runner.
    pub fn stop_handle(&self) -> Stop {
        self.stop.clone()
    }

    fn check_stop(&self) -> Result<()> {
        if self.stop.is_stopped() {
            return Err(Error::Stopped);
        }
        Ok(())
    }

    fn report(&self, change: impl FnOnce(&mut WorkDone)) {
        let mut account = self.account.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut account);
        (self.watch)(account.progress);
    }

    fn run_one(&self, job: &impl Job) -> Result<Vec<f64>> {
        self.check_stop()?;
        let mut watched = RunningJob {
            runner: self,
            seconds: job.seconds(),
            spin_updates: job.spin_updates(),
            counted: 0.0,
        };
        let sums = job.run(&mut watched)?;
        watched.count(1.0);
        Ok(sums)
    }
}

impl Runner for Local {
    fn run<J: Job>(&self, jobs: &[J]) -> Result<Vec<Vec<f64>>> {
        let largest = jobs.iter().map(Job::memory).max().unwrap_or(0);
        let fitting = super::copies_that_fit(largest)?;
        self.report(|account| {
            account.asked += jobs.iter().map(Job::seconds).sum::<f64>();
            account.progress.expected = account.progress.expected.max(account.asked);
        });
        // Jobs that do not fit in memory together take turns.
        let turn = if fitting < self.pool.current_num_threads() {
            fitting
        } else {
            usize::MAX
        };
        let mut results = Vec::with_capacity(jobs.len());
        for jobs in jobs.chunks(turn) {
            let each = jobs.par_iter().with_max_len(1).map(|job| self.run_one(job));
            results.extend(self.pool.install(|| each.collect::<Result<Vec<_>>>())?);
        }
        Ok(results)
    }

    fn expect(&self, seconds: f64) {
        self.report(|account| account.progress.expected = account.asked + seconds);
    }
}

/// One running job.
struct RunningJob<'a> {
    runner: &'a Local,
    seconds: f64,
    spin_updates: u64,
    /// The fraction of it that has been reported.
    counted: f64,
}

impl RunningJob<'_> {
    fn count(&mut self, fraction: f64) {
        let updates = |fraction: f64| (self.spin_updates as f64 * fraction) as u64;
        let more = updates(fraction).saturating_sub(updates(self.counted));
        self.runner.report(|WorkDone { progress, .. }| {
            progress.done += self.seconds * (fraction - self.counted);
            progress.spin_updates = progress.spin_updates.saturating_add(more);
        });
        self.counted = fraction;
    }
}

impl Checkpoint for RunningJob<'_> {
    fn reach(&mut self, fraction: f64, _: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.count(fraction);
        self.runner.check_stop()
    }
}
