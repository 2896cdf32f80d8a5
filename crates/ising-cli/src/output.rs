//! Results on standard output; warnings and errors on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::builder::styling::{AnsiColor, Style};
use ising_data::Account;
use ising_diagnostics::{Diagnostics, Level};
use ising_pipeline::{Error, Result};

use crate::{screen, spelling};

/// Prints a result and a newline. If the reader has gone, as `head` does, exits quietly.
pub fn line(text: impl Display) -> Result<()> {
    bytes(format!("{text}\n").as_bytes())
}

/// Prints bytes as they are. If the reader has gone, exits quietly.
pub fn bytes(bytes: &[u8]) -> Result<()> {
    let written = screen::suspend(|| {
        let mut stdout = io::stdout().lock();
        stdout.write_all(bytes).and_then(|()| stdout.flush())
    });
    match written {
        Err(e) if e.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
        other => other.map_err(|e| Error::failed(format!("cannot write to standard output: {e}"))),
    }
}

/// Prints one JSON value.
pub fn json(value: &impl serde::Serialize) -> Result<()> {
    line(serde_json::to_string_pretty(value)?)
}

/// Prints a result as one JSON value, with what was understood of its `inputs`.
pub fn json_with(result: &impl serde::Serialize, account: &Account) -> Result<()> {
    json(&account.with(result))
}

/// Says on standard error what was understood of each input, and what there is to doubt.
pub fn account(account: &Account) {
    account.inputs.iter().for_each(note);
    diagnose(&account.diagnostics);
}

/// Refuses, before any work is done, a file name that could not be written to.
pub fn check_destination(option: &str, path: &Path) -> Result<()> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let objection = if path.is_dir() {
        "this is a folder"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "its folder does not exist"
    } else if path.exists() && !path.is_file() {
        "this is not an ordinary file, and would be replaced by one"
    } else {
        return Ok(());
    };
    Err(Error::bad_input(format!(
        "{option} {}: {objection}",
        path.display()
    )))
}

/// Prints a remark on standard error, above any progress bar.
pub fn note(text: impl Display) {
    // With standard error closed there is nobody left to tell.
    let _ = screen::suspend(|| io::stderr().write_all(format!("{text}\n").as_bytes()));
}

/// Prints a warning on standard error.
pub fn warn(text: impl Display) {
    labelled("warning", AnsiColor::Yellow, text);
}

/// Prints warnings and notes on standard error, with their settings as options.
pub fn diagnose(diagnostics: &Diagnostics) {
    for diagnostic in diagnostics.spelled(spelling::option) {
        match diagnostic.level {
            Level::Warning => warn(diagnostic),
            _ => labelled("note", AnsiColor::Cyan, diagnostic),
        }
    }
}

pub fn error(text: impl Display) {
    labelled("error", AnsiColor::Red, text);
}

fn labelled(label: &str, colour: AnsiColor, text: impl Display) {
    let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let style = if io::stderr().is_terminal() && !plain {
        colour.on_default().bold()
    } else {
        Style::new()
    };
    note(format!("{style}{label}:{style:#} {text}"));
}

/// A length of time, to about two digits: `0.3 s`, `12 min`, `4.5 days`.
pub fn duration(seconds: f64) -> String {
    let (amount, unit) = match seconds {
        ..0.1 => return "0.1 s".to_owned(),
        ..100.0 => (seconds, "s"),
        ..6000.0 => (seconds / 60.0, "min"),
        ..172_800.0 => (seconds / 3600.0, "h"),
        _ => (seconds / 86_400.0, "days"),
    };
    format!("{amount:.*} {unit}", usize::from(amount < 10.0))
}
