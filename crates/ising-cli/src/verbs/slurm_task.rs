//! `ising slurm-task`: what `run --on slurm` has each node do.

use std::path::PathBuf;
use std::sync::Arc;

use ising_pipeline::Result;

use crate::Program;
use crate::pipeline::tell;

/// Run one task of a job array that `run --on slurm` submitted
#[derive(clap::Args)]
#[command(hide = true)]
pub(crate) struct SlurmTask {
    /// The array's folder in the cache
    folder: PathBuf,
    /// The task's index
    index: usize,
}

impl SlurmTask {
    pub fn execute(self, program: &Program) -> Result<()> {
        crate::signals::stop_gently(crate::signals::RESUMABLE)?;
        // The task was given one core.
        rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build_global()?;
        ising_pipeline::run_slurm_task(&program.registry, &self.folder, self.index, Arc::new(tell))
    }
}
