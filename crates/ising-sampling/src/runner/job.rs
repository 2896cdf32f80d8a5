//! The traits between a method and whatever runs its jobs.

use std::io::{self, Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Result;

/// Whatever gives the results of jobs: by running them, from a cache, or from a cluster.
///
/// ```
/// use ising_sampling::{Job, Local, Result, Runner};
///
/// /// Says what it is asked for.
/// struct Chatty(Local);
///
/// impl Runner for Chatty {
///     fn run<J: Job>(&self, jobs: &[J]) -> Result<Vec<Vec<f64>>> {
///         eprintln!("{} jobs of the kind {}", jobs.len(), J::KIND);
///         self.0.run(jobs)
///     }
/// }
/// ```
pub trait Runner {
    /// The result of each job, in order. The jobs are independent, so they may run side by side.
    fn run<J: Job>(&self, jobs: &[J]) -> Result<Vec<Vec<f64>>>;

    /// A method's forecast of all the jobs that it is about to ask for, in seconds of one core.
    fn expect(&self, _seconds: f64) {}
}

/// A costly computation, such as a [`Run`](crate::Run), whose result depends on its
/// serialized form alone. That form, the kind and the behaviour are a sound key for a cache.
pub trait Job: Serialize + DeserializeOwned + Clone + Send + Sync + 'static {
    /// The name of this kind of job.
    const KIND: &'static str;

    /// Bytes that change when the results would: the output of a few milliseconds of probe runs.
    fn behaviour() -> Vec<u8>;

    /// The spin updates that the job takes.
    fn spin_updates(&self) -> u64;

    /// About how long it takes on one core of this machine.
    fn seconds(&self) -> f64;

    /// The most bytes of memory that it needs at once.
    fn memory(&self) -> u64;

    /// Does the work, and gives its raw sums.
    fn run(&self, checkpoint: &mut dyn Checkpoint) -> Result<Vec<f64>>;
}

/// Where a running job reports how far it is, and can be saved or stopped.
pub trait Checkpoint {
    /// The state that an earlier attempt at this job wrote, if there is one.
    fn saved(&mut self) -> Option<Box<dyn Read + '_>> {
        None
    }

    /// Told every few milliseconds what `fraction` of the job is done. It may call `write` for the
    /// job's present state. An error stops the job.
    fn reach(
        &mut self,
        fraction: f64,
        write: &dyn Fn(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()>;
}

/// For a job that is too short to be watched.
pub(crate) struct Unwatched;

impl Checkpoint for Unwatched {
    fn reach(&mut self, _: f64, _: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        Ok(())
    }
}
