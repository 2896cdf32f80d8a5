//! The `ising` command as a library, so that a crate with its own stage kinds gets all of it.
//!
//! `examples/own_stage.rs` is such a program: it adds its kind to the registry and calls [`main`].

#[doc(hidden)]
pub mod arenas;
mod args;
#[doc(hidden)]
pub mod checkout;
mod output;
mod pipeline;
mod progress;
mod screen;
mod signals;
mod spelling;
mod verbs;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};
use ising_pipeline::{ErrorKind, Registry, Result};

/// Runs the command line with these stage kinds.
pub fn main(registry: Registry) -> ExitCode {
    let program = Program::new(registry);
    exit_status(program.execute(&program.parse()))
}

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

/// What the verbs know of the program that they are in.
pub(crate) struct Program {
    registry: Registry,
    /// Where `data/` and `figures/` go without `--out`.
    folder: PathBuf,
    command: clap::Command,
}

impl Program {
    /// The usual verbs, with these stage kinds.
    fn new(registry: Registry) -> Self {
        Self {
            registry,
            folder: PathBuf::new(),
            command: Arguments::command(),
        }
    }

    /// Parses the process's arguments, and exits after `--help` or bad usage.
    fn parse(&self) -> clap::ArgMatches {
        let arguments = args::attach_negative_numbers(&self.command, std::env::args_os());
        self.command.clone().get_matches_from(arguments)
    }

    /// Executes one of the usual verbs.
    fn execute(&self, matches: &clap::ArgMatches) -> Result<()> {
        Arguments::from_arg_matches(matches)?.verb.execute(self)
    }
}

/// Prints an error, and gives the exit status: 0 done, 1 failed, 2 bad input, 130 interrupted.
fn exit_status(result: Result<()>) -> ExitCode {
    let Err(error) = result else {
        return ExitCode::SUCCESS;
    };
    output::error(error.text().spelled(spelling::option));
    ExitCode::from(match error.kind() {
        ErrorKind::BadInput => 2,
        ErrorKind::Interrupted => signals::INTERRUPTED,
        _ => 1,
    })
}

/// The manual's page on the libraries, whose programs run with the tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/rust.md")]
struct Manual;
