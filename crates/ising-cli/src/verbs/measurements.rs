//! What `simulate` and `evolve` print of the observables that `--also` names.

use ising_pipeline::Result;
use ising_sampling::{Measurement, Observable};

use crate::output;

/// A longer list is cut short in the terminal.
const PRINTED_ENTRIES: usize = 100;

pub(super) fn also_help(choices: impl Iterator<Item = Observable>) -> String {
    let names = Vec::from_iter(choices.map(Observable::name));
    format!("Further observables to measure: {}", names.join(", "))
}

/// Prints a line for each entry, under the list's name and `when` it was measured.
pub(super) fn print_list(list: &Measurement, when: &str) -> Result<()> {
    let (name, key) = (list.name, list.key.unwrap_or_default());
    output::line(format!("  {name} by {key}{when}"))?;
    for (index, mean) in list.means.iter().enumerate().take(PRINTED_ENTRIES) {
        let label = list
            .labels()
            .map(|labels| labels[index].escape_debug().to_string());
        let label = label.unwrap_or_else(|| index.to_string());
        output::line(format!("    {label:16} {mean}"))?;
    }
    match list.means.len().saturating_sub(PRINTED_ENTRIES) {
        0 => Ok(()),
        more => output::line(format!("    and {more} more, which --json gives")),
    }
}
