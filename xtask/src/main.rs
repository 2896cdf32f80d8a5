//! `cargo xtask`: every `ising` verb, plus the project's checks and benchmarks.

mod bench;
mod ci;
mod reference;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{FromArgMatches, Subcommand};
use ising_cli::Program;

#[derive(Subcommand)]
enum Task {
    Ci(ci::Ci),
    Bench(bench::Bench),
    Reference(reference::Reference),
}

fn main() -> ExitCode {
    let program = Program::new(ising_stages::registry())
        .with_folder(workspace_root())
        .with_verbs::<Task>();
    let matches = program.parse();
    ising_cli::exit_status(match Task::from_arg_matches(&matches) {
        Ok(Task::Ci(task)) => task.execute(),
        Ok(Task::Bench(task)) => task.execute(),
        Ok(Task::Reference(task)) => task.execute(),
        Err(_) => program.execute(&matches),
    })
}

fn workspace_root() -> PathBuf {
    // `cargo run` says where the checkout is now, which matters if it was moved since the build.
    let manifest =
        std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    Path::new(&manifest)
        .parent()
        .map(Path::to_owned)
        .unwrap_or_default()
}
