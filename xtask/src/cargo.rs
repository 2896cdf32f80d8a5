//! Calling cargo from a task.

use std::process::{Command, Stdio};

use ising_cli::checkout::note;
use ising_pipeline::{Error, Result};

/// Runs cargo in the workspace, and shows its output.
pub fn cargo(arguments: &str) -> Result<()> {
    note(format!("$ cargo {arguments}"));
    run(arguments, Stdio::inherit()).map(drop)
}

/// Runs cargo in the workspace, and gives its standard output.
pub fn cargo_output(arguments: &str) -> Result<String> {
    run(arguments, Stdio::piped())
}

fn run(arguments: &str, stdout: Stdio) -> Result<String> {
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
        .stdout(stdout)
        .stderr(Stdio::inherit())
        .current_dir(crate::workspace_root());
    match command.env("RUSTDOCFLAGS", "-D warnings").output() {
        Ok(ended) if ended.status.success() => Ok(String::from_utf8_lossy(&ended.stdout).into()),
        Ok(_) => Err(Error::failed(format!("`cargo {arguments}` failed"))),
        Err(e) => Err(Error::failed(format!("cannot run cargo: {e}"))),
    }
}
