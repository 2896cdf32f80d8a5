//! What this workspace's `xtask` builds on. It is not part of the crate's interface.

use std::path::PathBuf;
use std::process::ExitCode;

use ising_pipeline::{Registry, Result};

pub use crate::args::count;
pub use crate::output::{line, note};
use crate::{Program, exit_status};

/// Parses a command line as [`main`] does, and runs nothing. The first word is the program's name.
pub fn parse<V: clap::Subcommand>(words: &[String]) -> Result<(), clap::Error> {
    let command = V::augment_subcommands(<crate::Arguments as clap::CommandFactory>::command());
    let words = crate::args::attach_negative_numbers(&command, words.iter().map(Into::into));
    command.try_get_matches_from(words).map(drop)
}

/// The same as [`crate::main`], with `folder` in place of the current one and the verbs `V` added.
pub fn main<V: clap::Subcommand>(
    registry: Registry,
    folder: PathBuf,
    execute: impl FnOnce(V) -> Result<()>,
) -> ExitCode {
    crate::arenas::share_one_heap_if_limited();
    let usual = Program::new(registry);
    let about = usual.command.get_about().cloned().unwrap_or_default();
    let program = Program {
        folder,
        command: V::augment_subcommands(usual.command).about(about),
        ..usual
    };
    let matches = program.parse();
    exit_status(match V::from_arg_matches(&matches) {
        Ok(verb) => execute(verb),
        Err(_) => program.execute(&matches),
    })
}
