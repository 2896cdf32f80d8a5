//! What the verbs that work on a pipeline share: their options and the bundled specs.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use ising_bundled::{SPECS, all_published_units, published_units};
use ising_pipeline::{Error, Event, Pipeline, Result, RunOptions, Slurm};

use crate::args::{self, Threads};
use crate::{Program, output, spelling};

/// The options of `run` and `plan`.
#[derive(clap::Args)]
pub(crate) struct PipelineOptions {
    /// A bundled pipeline (quick, paper, literal, beyond) or the path of a spec
    #[arg(default_value = "quick")]
    pipeline: PathBuf,
    /// Only this stage and what it needs; may be repeated
    #[arg(long, value_name = "STAGE")]
    only: Vec<String>,
    /// Override a field, a whole stage (STAGE=Kind(…)) or the seed (seed=N); may be repeated
    #[arg(long, value_name = "STAGE.FIELD=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    out: Out,
    /// Ignore the cache and the published tables
    #[arg(long)]
    fresh: bool,
    #[command(flatten)]
    threads: Threads,
    /// Print one JSON value
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    cluster: SlurmOptions,
}

/// The option `--out`.
#[derive(clap::Args)]
pub(crate) struct Out {
    /// The folder of data/ and figures/ [default: this one, or the workspace under `cargo xtask`]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "On a cluster")]
struct SlurmOptions {
    /// Where the work units run
    #[arg(long, value_name = "EXECUTOR", default_value = "local")]
    on: Executor,
    /// The Slurm partition
    #[arg(long, value_name = "NAME")]
    partition: Option<String>,
    /// The Slurm account
    #[arg(long, value_name = "NAME")]
    account: Option<String>,
    /// The time limit of each task, as sbatch takes it
    #[arg(long, value_name = "LIMIT")]
    time: Option<String>,
    /// The seconds of work to pack into each task [default: 60 to 3600, by the size of the run]
    #[arg(long, value_name = "SECONDS", value_parser = args::number)]
    task_seconds: Option<f64>,
    /// A throttle: the most tasks to have queued or running at once [default: all that the site takes]
    #[arg(long, value_name = "N")]
    max_jobs: Option<NonZeroUsize>,
    /// Any other argument for sbatch, such as --sbatch=--qos=long; may be repeated
    #[arg(long, value_name = "ARGUMENT", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Executor {
    Local,
    Slurm,
}

impl PipelineOptions {
    pub fn load(self, program: &Program) -> Result<(Pipeline, RunOptions)> {
        let pipeline = Pipeline::load(&self.pipeline, &self.set, &SPECS, &program.registry)?;
        let mut options = self.out.options(program)?;
        if let Some(units) = published_units(pipeline.name()) {
            let has_own = options.folder.join("data").join(pipeline.name()).exists();
            if units.is_empty() && !has_own && !self.fresh {
                output::note(format!(
                    "this program was built without the published tables; to simulate nothing, \
                     copy data/{} here from the repository",
                    pipeline.name()
                ));
            }
        }
        // A unit's key says all that it depends on, so any spec may use any of them.
        options.published_units = all_published_units().collect();
        options.only = self.only;
        options.fresh = self.fresh;
        options.threads = self.threads.install()?;
        options.slurm = self.cluster.slurm()?;
        Ok((pipeline, options))
    }
}

impl Out {
    pub fn options(self, program: &Program) -> Result<RunOptions> {
        let is_here = std::env::current_dir().is_ok_and(|here| here == program.folder);
        let folder = self.out.unwrap_or_else(|| {
            if is_here {
                PathBuf::new()
            } else {
                program.folder.clone()
            }
        });
        if let Some(file) = folder
            .ancestors()
            .find(|path| path.exists() && !path.is_dir())
        {
            return Err(Error::bad_input(format!(
                "--out: {} is not a folder",
                file.display()
            )));
        }
        let mut options = RunOptions::new(folder);
        options.listener = Arc::new(tell);
        options.spelling = spelling::option;
        Ok(options)
    }
}

impl SlurmOptions {
    fn slurm(self) -> Result<Option<Slurm>> {
        let partition = self.partition.map(|name| format!("--partition={name}"));
        let account = self.account.map(|name| format!("--account={name}"));
        let arguments: Vec<_> = partition
            .into_iter()
            .chain(account)
            .chain(self.sbatch)
            .collect();
        if self.on == Executor::Local {
            let has_options = !arguments.is_empty()
                || self.time.is_some()
                || self.task_seconds.is_some()
                || self.max_jobs.is_some();
            return if has_options {
                Err(Error::bad_input("options for Slurm need `--on slurm`"))
            } else {
                Ok(None)
            };
        }
        if self.task_seconds.is_some_and(|seconds| seconds <= 0.0) {
            return Err(Error::bad_input("--task-seconds must be above 0"));
        }
        let mut slurm = Slurm::new(std::env::current_exe()?);
        (slurm.time, slurm.task_seconds, slurm.arguments) =
            (self.time, self.task_seconds, arguments);
        slurm.max_jobs = self.max_jobs;
        Ok(Some(slurm))
    }
}

/// Prints an event on standard error.
pub(crate) fn tell(event: Event) {
    match event {
        Event::Note(text) => output::note(text),
        Event::Warning(text) => output::warn(text),
        Event::Failure(text) => output::error(text),
        _ => {}
    }
}
