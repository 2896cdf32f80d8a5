//! `cargo xtask ci`: the checks that every commit must pass.

use std::process::Command;

use ising_cli::checkout::note;
use ising_pipeline::{Error, Result};

/// Check formatting, lints and docs, and run the tests
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  cargo xtask ci\n  cargo xtask ci --long")]
pub struct Ci {
    /// Also run the long statistical tests
    #[arg(long)]
    long: bool,
}

impl Ci {
    pub fn execute(self) -> Result<()> {
        cargo("fmt --all --check")?;
        crate::reference::check()?;
        cargo("clippy --workspace --all-targets --locked -- -D warnings")?;
        cargo("doc --workspace --no-deps --locked")?;
        cargo("test --workspace --locked")?;
        if self.long {
            // The tests on Slurm need root, and have scripts/test-slurm to run them.
            cargo("test --workspace --locked -- --ignored --skip on_slurm::")?;
        }
        Ok(())
    }
}

fn cargo(arguments: &str) -> Result<()> {
    note(format!("$ cargo {arguments}"));
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    // What `cargo run` set for this package would make the build scripts of others run again.
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            command.env_remove(name);
        }
    }
    command
        .args(arguments.split(' '))
        .current_dir(crate::workspace_root());
    match command.env("RUSTDOCFLAGS", "-D warnings").status() {
        Ok(status) if status.success() => Ok(()),
        Ok(_) => Err(Error::failed(format!("`cargo {arguments}` failed"))),
        Err(e) => Err(Error::failed(format!("cannot run cargo: {e}"))),
    }
}
