//! `ising completions`: a completion script for a shell.

use ising_pipeline::Result;

use crate::{Program, output};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising completions bash > ~/.local/share/bash-completion/completions/ising
  ising completions fish > ~/.config/fish/completions/ising.fish")]
pub(crate) struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn execute(self, program: &Program) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut program.command.clone(),
            "ising",
            &mut script,
        );
        output::bytes(&script)
    }
}
