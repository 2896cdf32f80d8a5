//! `ising run`: brings a pipeline's tables and figures up to date.

use ising_pipeline::{Result, Status};
use serde_json::json;

use crate::pipeline::PipelineOptions;
use crate::progress::Progress;
use crate::{Program, output};

/// Run what is out of date in a pipeline, into data/ and figures/
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising run                                   every figure, at reduced precision
  ising run paper                             every figure at full precision, from the published runs
  ising run paper --fresh                     the same, with everything simulated again
  ising run paper --only fig01-phase-diagram  one figure
  ising run quick --set seed=2 --out other    the same with other random numbers
  ising run mine.ron                          your own spec; `ising init` starts one
  ising run literal --on slurm --time 2:00:00

A run may be stopped at any time; the next one goes on from there.
A spec with an External stage runs a program, so read a spec before you run it.")]
pub(crate) struct Run {
    #[command(flatten)]
    selection: PipelineOptions,
}

impl Run {
    pub fn execute(self, program: &Program) -> Result<()> {
        let json = self.selection.json;
        let (pipeline, mut options) = self.selection.load(program)?;
        crate::signals::stop_gently(crate::signals::RESUMABLE)?;
        let progress = Progress::start(pipeline.name());
        options.meter = progress.meter().clone();
        let outcome = pipeline.run(&options)?;
        drop(progress);
        if json {
            outcome.closing.iter().for_each(output::note);
            return output::json(&json!({
                "stages": outcome.stages,
                "spin_updates": outcome.spin_updates,
                "warnings": outcome.diagnostics.warnings(),
                "diagnostics": outcome.diagnostics,
            }));
        }
        let ran = outcome
            .stages
            .iter()
            .filter(|stage| stage.status == Status::Ran)
            .count();
        let (name, all) = (pipeline.name(), outcome.stages.len());
        let updates = match outcome.spin_updates {
            0 => "no".to_owned(),
            count => format!("{:.2e}", count as f64),
        };
        output::line(format!(
            "{name}: ran {ran} of {all} stages ({} cached), with {updates} spin updates",
            all - ran
        ))?;
        outcome.closing.iter().try_for_each(output::line)
    }
}
