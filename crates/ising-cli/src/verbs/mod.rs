//! The verbs, one file each.

mod analyze;
mod clean;
mod completions;
mod critical;
mod crossing;
mod evolve;
mod fit;
mod geometry;
mod graph_args;
mod hamiltonian;
mod infer;
mod init;
mod measurements;
mod observations;
mod plan;
mod run;
mod show;
mod simulate;
mod slurm_task;
mod user_file;

use ising_pipeline::Result;

use crate::Program;

// A verb's help is the doc comment of its struct of arguments.
#[derive(clap::Subcommand)]
pub(crate) enum Verb {
    Run(run::Run),
    Plan(plan::Plan),
    Clean(clean::Clean),
    Init(init::Init),
    Simulate(simulate::Simulate),
    Evolve(evolve::Evolve),
    Critical(critical::Critical),
    Analyze(analyze::Analyze),
    Fit(fit::Fit),
    Crossing(crossing::Crossing),
    Infer(infer::Infer),
    Show(show::Show),
    Hamiltonian(hamiltonian::Hamiltonian),
    Completions(completions::Completions),
    SlurmTask(slurm_task::SlurmTask),
}

impl Verb {
    pub fn execute(self, program: &Program) -> Result<()> {
        match self {
            Self::Run(verb) => verb.execute(program),
            Self::Plan(verb) => verb.execute(program),
            Self::Clean(verb) => verb.execute(program),
            Self::Init(verb) => verb.execute(),
            Self::Simulate(verb) => verb.execute(),
            Self::Evolve(verb) => verb.execute(),
            Self::Critical(verb) => verb.execute(),
            Self::Analyze(verb) => verb.execute(),
            Self::Fit(verb) => verb.execute(),
            Self::Crossing(verb) => verb.execute(),
            Self::Infer(verb) => verb.execute(),
            Self::Show(verb) => verb.execute(),
            Self::Hamiltonian(verb) => verb.execute(),
            Self::Completions(verb) => verb.execute(program),
            Self::SlurmTask(verb) => verb.execute(program),
        }
    }
}
