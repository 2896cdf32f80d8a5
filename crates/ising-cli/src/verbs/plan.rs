//! `ising plan`: what `run` would do.

use ising_pipeline::{Action, Error, Result};

use crate::Program;
use crate::output::{self, duration};
use crate::pipeline::PipelineOptions;

/// Say what `run` would do, why, and about how long it would take
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising plan paper
  ising plan quick --set seed=2
  ising plan paper --check        for scripts: exit status 1 unless all is up to date

Actions: `run` computes; `replay` estimates again from cached work units, with no spin update;
`restore` writes files again from a cached result. Nothing on disk is changed.")]
pub(crate) struct Plan {
    /// Exit with status 1 if anything is out of date
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    selection: PipelineOptions,
}

impl Plan {
    pub fn execute(self, program: &Program) -> Result<()> {
        let json = self.selection.json;
        let (pipeline, options) = self.selection.load(program)?;
        let plan = pipeline.plan(&options)?;
        let behind = plan
            .stages
            .iter()
            .filter(|stage| stage.action != Action::Cached)
            .count();
        let (name, all) = (pipeline.name(), plan.stages.len());
        let summary = format!("{name}: {behind} of {all} stages are out of date");
        if json {
            output::json(&plan)?;
        } else if behind == 0 {
            output::line(format!("{name}: all {all} stages are up to date"))?;
        } else {
            print_stages(&plan)?;
            let (time, threads, work) = (
                duration(plan.seconds),
                options.threads,
                duration(plan.core_seconds),
            );
            output::line(match options.slurm {
                None if threads > 1 => format!("{summary}; about {time} on {threads} threads"),
                _ => format!("{summary}; about {work} of one core's time"),
            })?;
        }
        if self.check && behind > 0 {
            Err(Error::failed(summary))
        } else {
            Ok(())
        }
    }
}

fn print_stages(plan: &ising_pipeline::Plan) -> Result<()> {
    let width = plan
        .stages
        .iter()
        .map(|stage| stage.name.len())
        .max()
        .unwrap_or(0);
    plan.stages.iter().try_for_each(|stage| {
        let action = format!("{:?}", stage.action).to_lowercase();
        let time = if stage.action == Action::Cached {
            String::new()
        } else {
            duration(stage.seconds)
        };
        let line = format!(
            "{:width$}  {action:7}  {time:>8}  {}",
            stage.name,
            stage.reasons.join("; ")
        );
        output::line(line.trim_end())
    })
}
