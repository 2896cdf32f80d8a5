//! `ising simulate`: every observable at one point.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use ising_core::{Backend, Dynamics, Model};
use ising_figures::Snapshot;
use ising_pipeline::{
    BadInput, Error, Result, Work, check_memory, stream_atomically, write_atomically,
};
use ising_stages::sampling::{Averages, Frame, Point, Sampler};
use ising_stages::tables::Moments;
use serde_json::json;

use crate::progress::Progress;
use crate::{args, output};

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
    #[arg(long, value_name = "N", default_value = "1", value_parser = args::count::<u64>)]
    seed: u64,
    /// What draws the states
    #[arg(long, value_name = "S", default_value = "dynamics")]
    sampler: Route,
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
        let threads = self.threads.install()?;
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
        point.times = true;
        point.seed = self.seed;
        point.backend = self.backend.unwrap_or(point.backend);
        point.validate().map_err(args::bad_option)?;
        check_memory(point.memory())?;
        let (averages, spin_updates) = {
            let progress = Progress::start("simulate");
            let work = Work::in_memory(threads, progress.meter())?;
            (point.measure(&work)?, work.spin_updates())
        };
        averages.warnings.iter().for_each(output::warn);
        self.print(&averages.moments, Some(&averages), spin_updates)?;
        self.export(&averages)
    }

    fn solve(&self, model: Model) -> Result<()> {
        if self.series.is_some() || self.snapshot.is_some() {
            return Err(Error::bad_input(
                "--sampler exact draws no states, so it has no --series or --snapshot",
            ));
        }
        let moments = ising_stages::theory::exact_moments(model)?;
        moments.warning.iter().for_each(output::warn);
        self.print(&moments, None, 0)
    }

    fn print(&self, moments: &Moments, run: Option<&Averages>, spin_updates: u64) -> Result<()> {
        if self.json {
            let mut result = json!({
                "dynamics": moments.dynamics,
                "size": moments.size,
                "j": moments.j,
                "k": moments.k,
                "sampler": moments.sampler,
                "replicas": run.map(|run| run.replicas),
                "burn_in": run.map(Averages::burn_in),
                "sweeps": run.map(Averages::sweeps),
                "spin_updates": spin_updates,
                "warning": moments.warning,
            });
            for (name, estimate) in moments.estimates() {
                result[name] = json!(estimate);
            }
            return output::json(&result);
        }
        let Moments {
            dynamics,
            size,
            j,
            k,
            ..
        } = moments;
        output::line(format!("{dynamics} dynamics, L = {size}, J = {j}, K = {k}"))?;
        output::line(run.map_or("exact".to_owned(), |run| {
            let (replicas, sweeps, burn_in) = (run.replicas, run.sweeps(), run.burn_in());
            format!(
                "{replicas} × {sweeps} sweeps after a burn-in of {burn_in}; {:.1e} spin updates",
                spin_updates as f64
            )
        }))?;
        for (name, estimate) in moments.estimates() {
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
            None if self.snapshot.is_some() => averages.replay(|_| Ok(()))?,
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
