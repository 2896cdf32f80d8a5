//! `cargo xtask bench`: the samplers' speed on this machine, side by side.

use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::Instant;

use ising_cli::checkout::{count, line, note};
use ising_core::{
    Backend, Cluster, Dynamics, Model, Moment, MomentSums, Plain, Rates, Sliced, Stream,
};
use ising_pipeline::{Error, Result};

/// Seconds that one timing takes.
const SPAN: f64 = 0.25;

/// Time every back end, the plain and cluster samplers, and mcising if Python has it
///
/// The rows take turns, round after round, so that a noisy moment hits them alike, and each
/// prints its median. Run it with nothing else running.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  cargo xtask bench\n  cargo xtask bench --peer './my-kernel 60 0.3209 0.5'"
)]
pub struct Bench {
    /// Another program to time in the same rounds; it must print its spin updates per ns
    #[arg(long, value_name = "COMMAND")]
    peer: Vec<String>,
    /// How often each row is timed
    #[arg(long, value_name = "N", default_value = "5", value_parser = count::<u8>)]
    rounds: u8,
}

struct Row<'a> {
    name: String,
    unit: &'static str,
    time: Box<dyn Fn() -> Result<f64> + 'a>,
}

impl<'a> Row<'a> {
    fn new(
        name: impl Into<String>,
        unit: &'static str,
        time: impl Fn() -> Result<f64> + 'a,
    ) -> Self {
        Self {
            name: name.into(),
            unit,
            time: Box::new(time),
        }
    }
}

impl Bench {
    pub fn execute(self) -> Result<()> {
        let rows = self.rows();
        let mut timings = vec![Vec::new(); rows.len()];
        for round in 1..=self.rounds.max(1) {
            note(format!("round {round}"));
            for (row, timings) in rows.iter().zip(&mut timings) {
                timings.push((row.time)()?);
            }
        }
        line("| what | median | range | unit |\n|---|---|---|---|")?;
        for (Row { name, unit, .. }, mut timings) in rows.into_iter().zip(timings) {
            timings.sort_by(f64::total_cmp);
            let [least, median, most] =
                [0, timings.len() / 2, timings.len() - 1].map(|rank| three_digits(timings[rank]));
            line(format!(
                "| {name} | {median} | {least} to {most} | {unit} |"
            ))?;
        }
        Ok(())
    }

    fn rows(&self) -> Vec<Row<'_>> {
        const RATE: &str = "updates/ns";
        const SAMPLE: &str = "µs per independent m²";
        let (mut rows, best) = (Vec::new(), Backend::best());
        for dynamics in [Dynamics::Sequential, Dynamics::Parallel] {
            for backend in Backend::available() {
                rows.push(Row::new(
                    format!("{dynamics}, L = 60, {backend}"),
                    RATE,
                    move || sliced(dynamics, 60, backend),
                ));
            }
            rows.extend([
                Row::new(format!("{dynamics}, L = 200, {best}"), RATE, move || {
                    sliced(dynamics, 200, best)
                }),
                Row::new(
                    format!("{dynamics}, L = 60, {best}, two threads"),
                    RATE,
                    move || two_threads(dynamics),
                ),
                Row::new(
                    format!("{dynamics}, L = 60, plain sampler"),
                    RATE,
                    move || plain(dynamics),
                ),
                Row::new(
                    format!("{dynamics}, L = 30, one measurement"),
                    "sweeps",
                    move || measurement(dynamics),
                ),
            ]);
        }
        rows.push(Row::new("cluster sampler, L = 64", SAMPLE, cluster));
        let script = crate::workspace_root().join("scripts/time_mcising.py");
        if Command::new("python3")
            .args(["-c", "import mcising"])
            .stderr(Stdio::null())
            .status()
            .is_ok_and(|status| status.success())
        {
            for (name, unit, argument) in [
                ("mcising Metropolis, L = 60", RATE, "metropolis"),
                ("mcising Wolff, L = 64", SAMPLE, "wolff"),
            ] {
                let script = script.clone();
                rows.push(Row::new(name, unit, move || {
                    number_from(Command::new("python3").arg(&script).arg(argument))
                }));
            }
        }
        for peer in &self.peer {
            rows.push(Row::new(format!("`{peer}`"), RATE, move || {
                let mut words = peer.split_whitespace();
                number_from(Command::new(words.next().unwrap_or_default()).args(words))
            }));
        }
        rows
    }
}

/// A point on the critical line at K = 0.5.
fn model(dynamics: Dynamics, side: usize) -> Result<Model> {
    let j = if dynamics == Dynamics::Sequential {
        0.3209
    } else {
        0.28224
    };
    Ok(Model::new(dynamics, side, j, 0.5)?)
}

fn replicas(dynamics: Dynamics, side: usize, backend: Backend) -> Result<Sliced> {
    Ok(Sliced::new(
        model(dynamics, side)?,
        Rates::Literal,
        Stream::new(1),
        backend,
    )?)
}

/// The nanoseconds that `step` takes.
fn nanoseconds(mut step: impl FnMut()) -> f64 {
    step();
    let (start, mut steps) = (Instant::now(), 0.0);
    while start.elapsed().as_secs_f64() < SPAN {
        step();
        steps += 1.0;
    }
    start.elapsed().as_secs_f64() * 1e9 / steps
}

fn sliced(dynamics: Dynamics, side: usize, backend: Backend) -> Result<f64> {
    let mut sampler = replicas(dynamics, side, backend)?;
    Ok((16 * Sliced::REPLICAS * side * side) as f64 / nanoseconds(|| sampler.sweep(16)))
}

fn two_threads(dynamics: Dynamics) -> Result<f64> {
    let rate = move || sliced(dynamics, 60, Backend::best());
    let other = std::thread::spawn(rate);
    Ok(rate()?
        + other
            .join()
            .map_err(|_| Error::failed("a timing thread panicked"))??)
}

fn plain(dynamics: Dynamics) -> Result<f64> {
    let mut sampler = Plain::new(model(dynamics, 60)?, Stream::new(1));
    Ok(3600.0 / nanoseconds(|| sampler.sweep(1)))
}

/// The cost of all the moments of all replicas, in sweeps.
fn measurement(dynamics: Dynamics) -> Result<f64> {
    let (mut sampler, mut sums) = (replicas(dynamics, 30, Backend::best())?, MomentSums::new());
    let sweep = nanoseconds(|| sampler.sweep(16)) / 16.0;
    Ok(nanoseconds(|| sums.add(&sampler.magnetizations(), &sampler.bonds())) / sweep)
}

/// The time of 2τ measured sweeps.
fn cluster() -> Result<f64> {
    let mut sampler = Cluster::new(
        model(Dynamics::Parallel, 64)?,
        Stream::new(1),
        Backend::best(),
    )?;
    (0..100).for_each(|_| sampler.settle());
    let mut squares = Vec::new();
    let start = Instant::now();
    for _ in 0..30_000 {
        sampler.sweep(1);
        squares.push(black_box(sampler.moments())[Moment::M2]);
    }
    let microseconds = start.elapsed().as_secs_f64() * 1e6 / squares.len() as f64;
    Ok(2.0 * ising_stats::analyze(&squares)?.autocorrelation?.tau.value * microseconds)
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

fn three_digits(x: f64) -> String {
    format!(
        "{x:.*}",
        (2.0 - x.abs().log10().floor()).clamp(0.0, 6.0) as usize
    )
}
