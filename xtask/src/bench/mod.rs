//! `cargo xtask bench`: the samplers' speed on this machine, side by side.

mod graphs;
mod infer;
mod peers;
mod row;
mod torus;

use ising_cli::checkout::{count, line, note};
use ising_core::Dynamics;
use ising_pipeline::{Error, Result};

use row::BenchRow;

/// Time every sampler and back end, and mcising and graph-tool if Python has them
///
/// The rows take turns, round after round, so that a noisy moment hits them alike, and each
/// prints its median. Run it with nothing else running.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  cargo xtask bench\n  cargo xtask bench --only field --only 'one replica'\n  cargo xtask bench --peer './my-kernel 60 0.3209 0.5'"
)]
pub struct Bench {
    /// Time only the rows whose names contain this text, those they are compared with, and the peers
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Another program to time in the same rounds; it must print its spin updates per ns
    #[arg(long, value_name = "COMMAND")]
    peer: Vec<String>,
    /// How often each row is timed
    #[arg(long, value_name = "N", default_value = "5", value_parser = count::<u8>)]
    rounds: u8,
}

impl Bench {
    pub fn execute(self) -> Result<()> {
        let rows = self.chosen_rows()?;
        let mut timings = vec![Vec::new(); rows.len()];
        for round in 1..=self.rounds.max(1) {
            note(format!("round {round}"));
            for (row, timings) in rows.iter().zip(&mut timings) {
                timings.push((row.time)()?);
            }
        }
        line(
            "| what | median | range | unit | times the torus at L = 60 |\n|---|---|---|---|---|",
        )?;
        for (
            BenchRow {
                name, unit, base, ..
            },
            own,
        ) in rows.iter().zip(&timings)
        {
            let [least, median, most] = spread(own.clone());
            let base = rows.iter().position(|row| Some(&row.name) == base.as_ref());
            let ratio = base.map_or_else(String::new, |base| {
                let ratios = own.iter().zip(&timings[base]).map(|(own, base)| own / base);
                let [_, median, _] = spread(ratios.collect());
                median
            });
            line(format!(
                "| {name} | {median} | {least} to {most} | {unit} | {ratio} |"
            ))?;
        }
        Ok(())
    }

    fn all_rows(&self) -> Vec<BenchRow> {
        let mut rows = Vec::new();
        for dynamics in [Dynamics::Sequential, Dynamics::Parallel] {
            rows.extend(torus::rows(dynamics));
            rows.extend(graphs::rows(dynamics));
        }
        rows.push(torus::cluster_row());
        rows.extend(infer::rows());
        rows.extend(peers::rows(&self.peer));
        rows
    }

    fn chosen_rows(&self) -> Result<Vec<BenchRow>> {
        let mut rows = self.all_rows();
        if self.only.is_empty() {
            return Ok(rows);
        }
        let mut names = Vec::from_iter(self.peer.iter().map(|peer| format!("`{peer}`")));
        for text in &self.only {
            let found = Vec::from_iter(rows.iter().filter(|row| row.name.contains(text)));
            if found.is_empty() {
                let all = Vec::from_iter(rows.iter().map(|row| &*row.name)).join("\n  ");
                return Err(Error::bad_input(format!(
                    "--only: no row's name contains {text:?}. They are:\n  {all}"
                )));
            }
            names.extend(found.iter().map(|row| row.name.clone()));
            names.extend(found.iter().filter_map(|row| row.base.clone()));
        }
        rows.retain(|row| names.contains(&row.name));
        Ok(rows)
    }
}

/// The least, the median and the greatest.
fn spread(mut values: Vec<f64>) -> [String; 3] {
    values.sort_by(f64::total_cmp);
    [0, values.len() / 2, values.len() - 1].map(|rank| three_digits(values[rank]))
}

fn three_digits(x: f64) -> String {
    format!(
        "{x:.*}",
        (2.0 - x.abs().log10().floor()).clamp(0.0, 6.0) as usize
    )
}
