//! `ising simulate`: every observable at one point.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use ising_core::{Backend, Dynamics, Model};
use ising_figures::Snapshot;
use ising_pipeline::{BadInput, Error, Result, stream_atomically, write_atomically};
use ising_sampling::{Averages, DEFAULT_SEED, Frame, Point, Sampler};

use crate::{args, output, progress};

/// Measure the moments, Binder cumulants and autocorrelation times at one point
///
/// Errors are one standard deviation, and times are in sweeps. What the run cannot determine is
/// left undefined, with the reason on standard error.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising simulate --dynamics sequential -L 32 -J 0.3209 -K 0.5
  ising simulate --dynamics parallel -L 4 -J 0.35 -K -0.4 --sampler exact --json
  ising simulate --dynamics parallel -L 100 -J 0.436 -K 4e-4 --sampler cluster --snapshot state.png
  ising simulate --dynamics sequential -L 16 -J 0.44 -K 0 --sweeps 1e5 --series m.csv")]
pub(crate) struct Simulate {
    /// The update rule: sequential or parallel
    #[arg(long, value_name = "D")]
    dynamics: Dynamics,
    /// The side of the torus, which must be even
    #[arg(short = 'L', value_name = "N", value_parser = args::count::<usize>)]
    size: usize,
    /// The neighbour coupling
    #[arg(short = 'J', value_name = "X", value_parser = args::number)]
    j: f64,
    /// The self-interaction
    #[arg(short = 'K', value_name = "X", value_parser = args::number)]
    k: f64,
    /// Measured sweeps of each replica [default: 64 relaxation times or more]
    #[arg(long, value_name = "N", value_parser = args::count::<u64>)]
    sweeps: Option<u64>,
    /// Sweeps before the first measurement [default: 16 relaxation times, from a pilot run]
    #[arg(long, value_name = "N", value_parser = args::count::<u64>)]
    burn_in: Option<u64>,
    /// Independent copies; up to 512 cost the same as one [default: 2048, or 8 cluster chains]
    #[arg(long, value_name = "N", value_parser = args::count::<usize>)]
    replicas: Option<usize>,
    /// The root of the random streams
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, value_parser = args::count::<u64>)]
    seed: u64,
    /// What draws the states
    #[arg(long, value_name = "S", default_value = "dynamics")]
    sampler: Route,
    /// Further observables to measure: bond_variance, abs_staggered_m
    #[arg(long, value_name = "NAME,NAME", value_delimiter = ',')]
    also: Vec<String>,
    /// avx512, avx2 or portable; the results do not depend on it [default: the fastest]
    #[arg(long, value_name = "B")]
    backend: Option<Backend>,
    /// Write the first replica's m, staggered m and bond at every measured sweep, as CSV
    #[arg(long, value_name = "FILE")]
    series: Option<PathBuf>,
    /// Write the first replica's last state, as PNG
    #[arg(long, value_name = "FILE.png")]
    snapshot: Option<PathBuf>,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: args::Threads,
}

#[derive(Clone, Copy, ValueEnum)]
enum Route {
    /// The model's own dynamics
    Dynamics,
    /// Cluster updates, for the statics of parallel dynamics
    Cluster,
    /// Linear algebra, for L = 2 and 4
    Exact,
}

impl Simulate {
    pub fn execute(self) -> Result<()> {
        let model = Model::new(self.dynamics, self.size, self.j, self.k).bad_input()?;
        let sampler = match self.sampler {
            Route::Dynamics => Sampler::Dynamics,
            Route::Cluster => Sampler::Cluster,
            Route::Exact => return self.solve(model),
        };
        self.check_exports()?;
        let mut point = Point::new(model);
        point.sampler = sampler;
        point.sweeps = self.sweeps;
        point.burn_in = self.burn_in;
        point.replicas = self.replicas;
        point.also = self.also.clone();
        point.seed = self.seed;
        point.backend = self.backend.unwrap_or(point.backend);
        let averages = progress::sample("simulate", self.threads, |runner| point.measure(runner))?;
        self.print(&averages)?;
        self.export(&averages)
    }

    fn solve(&self, model: Model) -> Result<()> {
        if self.series.is_some() || self.snapshot.is_some() {
            return Err(Error::bad_input(
                "--sampler exact draws no states, so it has no --series or --snapshot",
            ));
        }
        if !self.also.is_empty() {
            return Err(Error::bad_input(
                "--sampler exact gives only the usual observables, so it has no --also",
            ));
        }
        self.threads.install()?;
        self.print(&ising_sampling::exact::averages(model).map_err(args::blame_option)?)
    }

    fn print(&self, averages: &Averages) -> Result<()> {
        averages.warnings.iter().for_each(output::warn);
        if self.json {
            return output::json(averages);
        }
        let Averages {
            dynamics,
            geometry,
            j,
            k,
            ..
        } = averages;
        output::line(format!("{dynamics} dynamics, {geometry}, J = {j}, K = {k}"))?;
        let run = averages.replicas.zip(averages.sweeps).zip(averages.burn_in);
        output::line(run.map_or("exact".to_owned(), |((replicas, sweeps), burn_in)| {
            format!(
                "{replicas} × {sweeps} sweeps after a burn-in of {burn_in}; {:.1e} spin updates",
                averages.spin_updates as f64
            )
        }))?;
        for (name, estimate) in &averages.estimates {
            output::line(match estimate {
                Some(estimate) if run.is_some() => format!("  {name:18} {estimate}"),
                Some(exact) => format!("  {name:18} {:?}", exact.value),
                None => format!("  {name:18} undefined"),
            })?;
        }
        Ok(())
    }

    /// Finds what would make an export fail, before the run rather than after it.
    fn check_exports(&self) -> Result<()> {
        let has_extension = |path: &Path, wanted| {
            path.extension()
                .is_some_and(|found| found.eq_ignore_ascii_case(wanted))
        };
        if let Some(path) = &self.series {
            output::check_destination("--series", path)?;
            if has_extension(path, "parquet") || self.series == self.snapshot {
                return Err(Error::bad_input(
                    "--series writes CSV; give it a name such as series.csv",
                ));
            }
        }
        if let Some(path) = &self.snapshot {
            output::check_destination("--snapshot", path)?;
            if !has_extension(path, "png") {
                return Err(Error::bad_input(
                    "--snapshot writes PNG; give it a name that ends in .png",
                ));
            }
        }
        Ok(())
    }

    fn export(&self, averages: &Averages) -> Result<()> {
        let spins = match &self.series {
            Some(path) => stream_atomically(path, |file| {
                writeln!(file, "sweep,m,staggered_m,bond")?;
                averages.replay(
                    |Frame {
                         sweep,
                         m,
                         staggered_m,
                         bond,
                         ..
                     }| Ok(writeln!(file, "{sweep},{m},{staggered_m},{bond}")?),
                )
            })?,
            None if self.snapshot.is_some() => averages.replay::<Error>(|_| Ok(()))?,
            None => return Ok(()),
        };
        if let Some(path) = &self.snapshot {
            let snapshot =
                Snapshot::new(self.size, self.size, |x, y| spins[y * self.size + x] > 0)?;
            write_atomically(path, &snapshot.png()?)?;
        }
        for path in self.series.iter().chain(&self.snapshot) {
            output::note(format!("wrote {}", path.display()));
        }
        Ok(())
    }
}
