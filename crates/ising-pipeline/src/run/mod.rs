//! Planning and running a pipeline.

mod compute;
mod environment;
mod execute;
mod outcome;
mod pass;
mod plan;
mod reasons;
mod stage_order;

use std::path::PathBuf;
use std::sync::Arc;

use ising_diagnostics::{Setting, Spelling};

pub use outcome::{RunOutcome, StageOutcome, Status};
pub use plan::{Action, Plan, StagePlan};

use crate::event::Voice;
use crate::store::Cache;
use crate::{Event, Meter, Slurm, Stop};

/// Where and how a pipeline is run. None of it changes a result.
#[derive(Clone)]
#[non_exhaustive]
pub struct RunOptions {
    /// The folder that gets `data/` and `figures/`.
    pub folder: PathBuf,
    /// The stages to bring up to date, with what they need; all if this is empty.
    pub only: Vec<String>,
    /// Whether to ignore the cache and the published tables. What is computed is still cached.
    pub fresh: bool,
    /// Tables of units (`*.units.parquet`) that count as cache beside those in the folder, each with
    /// a name for messages. They are for a program that has them built in.
    pub published_units: Vec<(&'static str, &'static [u8])>,
    /// How many cores to use.
    pub threads: usize,
    /// The cluster that runs the work units, in place of this machine.
    pub slurm: Option<Slurm>,
    /// Where progress is counted.
    pub meter: Meter,
    /// The handle that stops the run, from another thread.
    pub stop: Stop,
    /// Who hears of warnings, failures and finished stages, as they happen.
    pub listener: Arc<dyn Fn(Event) + Send + Sync>,
    /// How messages write a setting of the run, such as `fresh`.
    pub spelling: Spelling,
}

impl RunOptions {
    /// Every stage, on one core, in silence.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            only: Vec::new(),
            fresh: false,
            published_units: Vec::new(),
            threads: 1,
            slurm: None,
            meter: Meter::default(),
            stop: Stop::default(),
            listener: Arc::new(|_| {}),
            spelling: Setting::to_string,
        }
    }

    pub(crate) fn cache(&self, writable: bool) -> Cache {
        Cache::new(
            &self.folder,
            Voice::new(Arc::clone(&self.listener), self.spelling),
            writable,
        )
    }
}
