//! The rows of other programs.

use std::process::{Command, Stdio};

use ising_core::{Backend, Dynamics};
use ising_pipeline::{Error, Result};

use super::graphs::{BenchGraph, FIELD};
use super::row::{BenchRow, RATE, SAMPLE};
use super::torus::{self, K};

/// Those of the packages that are installed, and one for each of `commands`.
pub fn rows(commands: &[String]) -> Vec<BenchRow> {
    let mut rows = Vec::new();
    if let Some(python) = python_with("mcising") {
        for (name, unit, argument) in [
            ("mcising Metropolis, L = 60", RATE, "metropolis"),
            ("mcising Wolff, L = 64", SAMPLE, "wolff"),
        ] {
            rows.push(BenchRow::new(name, unit, move || {
                number_from(script(python, "time_mcising.py").arg(argument))
            }));
        }
    }
    if let Some(python) = python_with("graph_tool") {
        for dynamics in [Dynamics::Sequential, Dynamics::Parallel] {
            for [name, argument] in BenchGraph::ALL.map(BenchGraph::names) {
                let numbers = [torus::critical_j(dynamics), K, FIELD].map(|x| x.to_string());
                let row =
                    BenchRow::new(format!("{dynamics}, {name}, graph-tool"), RATE, move || {
                        let mut command = script(python, "time_graph_tool.py");
                        number_from(
                            command
                                .args([&dynamics.to_string(), argument])
                                .args(&numbers),
                        )
                    });
                rows.push(row.against(torus::name(dynamics, 60, Backend::best())));
            }
        }
    }
    for command in commands {
        let words = Vec::from_iter(command.split_whitespace().map(str::to_owned));
        rows.push(BenchRow::new(format!("`{command}`"), RATE, move || {
            let mut words = words.iter().map(String::as_str);
            number_from(Command::new(words.next().unwrap_or_default()).args(words))
        }));
    }
    rows
}

/// A Python that has `package`. Debian's packages are seen by the system's alone.
fn python_with(package: &str) -> Option<&'static str> {
    ["python3", "/usr/bin/python3"].into_iter().find(|python| {
        Command::new(python)
            .args(["-c", &format!("import {package}")])
            .stderr(Stdio::null())
            .status()
            .is_ok_and(|status| status.success())
    })
}

fn script(python: &str, name: &str) -> Command {
    let mut command = Command::new(python);
    command.arg(crate::workspace_root().join("scripts").join(name));
    command
}

fn number_from(command: &mut Command) -> Result<f64> {
    let failed = |why: &dyn std::fmt::Display, command: &Command| {
        Error::bad_input(format!("{command:?}: {why}"))
    };
    let printed = command.output().map_err(|e| failed(&e, command))?.stdout;
    String::from_utf8_lossy(&printed)
        .trim()
        .parse()
        .map_err(|_| failed(&"it did not print one number", command))
}
