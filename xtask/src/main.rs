//! `cargo xtask`: every `ising` verb, plus the project's checks and benchmarks.

mod bench;
mod cargo;
mod ci;
mod long;
mod reference;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Subcommand)]
enum XtaskVerb {
    Ci(ci::Ci),
    LongTests(long::LongTests),
    Bench(bench::Bench),
    Reference(reference::Reference),
}

fn main() -> ExitCode {
    let execute = |task| match task {
        XtaskVerb::Ci(task) => task.execute(),
        XtaskVerb::LongTests(task) => task.execute(),
        XtaskVerb::Bench(task) => task.execute(),
        XtaskVerb::Reference(task) => task.execute(),
    };
    ising_cli::checkout::main(ising_stages::registry(), workspace_root(), execute)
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
