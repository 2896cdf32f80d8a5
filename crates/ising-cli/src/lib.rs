//! The `ising` command as a library, so that a crate with its own stage kinds gets all of it.
//!
//! `examples/own_stage.rs` is such a program: it adds its kind to the registry and calls [`main`].

pub mod args;
pub mod output;
mod pipeline;
pub mod progress;
mod signals;
mod verbs;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};
use ising_pipeline::{ErrorKind, Registry, Result};

/// Kinetic Ising models with self-interaction: simulate them, and regenerate arXiv:1911.03289.
#[derive(Parser)]
#[command(name = "ising", version, max_term_width = 100, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    verb: verbs::Verb,
}

const EXAMPLES: &str = "\
Examples:
  ising run                  draw every figure at reduced precision, into figures/quick/
  ising plan paper           say what the full run would do, and how long it would take
  ising simulate --dynamics parallel -L 32 -J 0.3 -K 0.5
  ising help run             a verb's options and examples

Exit status: 0 done, 1 failed, 2 bad usage or bad input.";

/// Runs the command line with these stage kinds.
pub fn main(registry: Registry) -> ExitCode {
    let program = Program::new(registry);
    exit_status(program.execute(&program.parse()))
}

/// The command line, for a program that adds verbs of its own.
pub struct Program {
    registry: Registry,
    folder: PathBuf,
    command: clap::Command,
}

impl Program {
    /// The usual verbs, with these stage kinds.
    pub fn new(registry: Registry) -> Self {
        Self {
            registry,
            folder: PathBuf::new(),
            command: Arguments::command(),
        }
    }

    /// Sets where `data/` and `figures/` go without `--out`, in place of the current folder.
    pub fn with_folder(self, folder: PathBuf) -> Self {
        Self { folder, ..self }
    }

    /// Adds the verbs of `V`, which the caller must execute.
    pub fn with_verbs<V: clap::Subcommand>(self) -> Self {
        let about = self.command.get_about().cloned().unwrap_or_default();
        Self {
            command: V::augment_subcommands(self.command).about(about),
            ..self
        }
    }

    /// Parses the process's arguments, and exits after `--help` or bad usage.
    pub fn parse(&self) -> clap::ArgMatches {
        let arguments = args::attach_negative_numbers(&self.command, std::env::args_os());
        self.command.clone().get_matches_from(arguments)
    }

    /// Executes one of the usual verbs.
    pub fn execute(&self, matches: &clap::ArgMatches) -> Result<()> {
        Arguments::from_arg_matches(matches)?.verb.execute(self)
    }
}

/// Prints an error, and gives the exit status: 0 done, 1 failed, 2 bad input, 130 interrupted.
pub fn exit_status(result: Result<()>) -> ExitCode {
    let Err(error) = result else {
        return ExitCode::SUCCESS;
    };
    output::error(&error);
    ExitCode::from(match error.kind() {
        ErrorKind::BadInput => 2,
        ErrorKind::Interrupted => signals::INTERRUPTED,
        _ => 1,
    })
}
