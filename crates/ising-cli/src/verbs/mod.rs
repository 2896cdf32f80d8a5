//! The verbs, one file each.

mod completions;

use ising_pipeline::Result;

use crate::Program;

// A verb's help is the doc comment of its struct of arguments.
#[derive(clap::Subcommand)]
pub(crate) enum Verb {
    Completions(completions::Completions),
}

impl Verb {
    pub fn execute(self, program: &Program) -> Result<()> {
        match self {
            Self::Completions(verb) => verb.execute(program),
        }
    }
}
