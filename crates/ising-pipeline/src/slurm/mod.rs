//! The executor that sends work units to a Slurm cluster as job arrays.
//!
//! Nodes and the submitting process share only the cache folder. Each task appends to a pack of
//! its own, so no file has two writers and no lock is needed.

mod arguments;
mod array;
mod awaited_units;
mod client;
mod dispatch;
mod packing;
mod queue_limit;
mod replies;
mod submit;
mod waits;
mod worker;

use std::num::NonZeroUsize;
use std::path::PathBuf;

pub(crate) use client::connect;
pub(crate) use dispatch::serve;
pub use worker::run_slurm_task;

/// How work units are sent to a Slurm cluster.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Slurm {
    /// The program that the nodes run, as `PROGRAM slurm-task FOLDER INDEX`. It must hand those two
    /// to [`run_slurm_task`].
    pub program: PathBuf,
    /// The time limit of each task, in any of `sbatch`'s forms.
    pub time: Option<String>,
    /// The seconds of work to pack into one task; by default from a minute to an hour.
    pub task_seconds: Option<f64>,
    /// The most tasks to have in the queue at once, waiting or running; by default all that fit.
    pub max_jobs: Option<NonZeroUsize>,
    /// Further arguments to `sbatch`, such as `--partition=short`.
    pub arguments: Vec<String>,
}

impl Slurm {
    /// The cluster's defaults, with `program` on its nodes.
    pub fn new(program: PathBuf) -> Self {
        Self {
            program,
            time: None,
            task_seconds: None,
            max_jobs: None,
            arguments: Vec::new(),
        }
    }
}
