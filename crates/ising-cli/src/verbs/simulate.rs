//! `ising simulate`: every observable at one point.

use std::path::PathBuf;

use clap::ValueEnum;
use ising_core::{Backend, GraphModel};
use ising_data::Account;
use ising_diagnostics::Diagnosed;
use ising_figures::Movie;
use ising_pipeline::{Error, Result, stream_atomically, write_atomically};
use ising_sampling::{Averages, DEFAULT_SEED, Frame, Observable, Point, Sampler};

use super::geometry::{ModelOptions, cell, check_outputs, heading};
use super::measurements::{also_help, print_list};
use crate::{args, output, progress, spelling};

/// Measure the moments, Binder cumulants and autocorrelation times at one point, on any lattice or graph
///
/// Errors are one standard deviation, and times are in sweeps. What the run cannot determine is
/// left undefined, with the reason on standard error.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising simulate --dynamics sequential -L 32 -J 0.3209 -K 0.5
  ising simulate --dynamics sequential --lattice triangular -L 15 --edges open -J 0.2 -K 0 --field 0.05
  ising simulate --dynamics parallel -L 4 -J 0.35 -K -0.4 --sampler exact --json
  ising simulate --dynamics parallel -L 100 -J 0.436 -K 4e-4 --sampler cluster --snapshot state.png
  ising simulate --dynamics sequential -L 16 -J 0.44 -K 0 --sweeps 1e5 --series m.csv")]
pub(crate) struct Simulate {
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
    #[arg(long, value_name = "NAME,NAME", value_delimiter = ',', help = also_help(Observable::on_request()))]
    also: Vec<String>,
    /// avx512, avx2, neon or portable; the results do not depend on it [default: the fastest]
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
    #[command(flatten)]
    model: ModelOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Route {
    /// The model's own dynamics
    Dynamics,
    /// Cluster updates, for the statics of parallel dynamics on the even torus
    Cluster,
    /// Linear algebra, for the torus of L = 2 or 4
    Exact,
}

impl Simulate {
    pub fn execute(self) -> Result<()> {
        let mut account = Account::default();
        let (model, sites) = self.model.model(false, &mut account)?;
        output::account(&account);
        let mut point = Point::new(model);
        point.labels = sites.label_texts();
        (point.site_k, point.site_field) = (sites.site_k, sites.site_field);
        point.sweeps = self.sweeps;
        point.burn_in = self.burn_in;
        point.replicas = self.replicas;
        point.also = self.also.clone();
        point.seed = self.seed;
        point.backend = self.backend.unwrap_or(point.backend);
        point.sampler = match self.sampler {
            Route::Dynamics => Sampler::Dynamics,
            Route::Cluster => Sampler::Cluster,
            Route::Exact => return self.solve(&point, &account),
        };
        check_outputs(
            self.model.files(),
            &[
                ("--series", self.series.as_deref(), &[]),
                ("--snapshot", self.snapshot.as_deref(), &["png"]),
            ],
        )?;
        let mut averages =
            progress::sample("simulate", self.threads, |runner| point.measure(runner))?;
        self.print(&point, &mut averages, &account)?;
        self.export(&point.model.graph.shape(), &averages)
    }

    fn solve(&self, point: &Point<GraphModel>, account: &Account) -> Result<()> {
        if self.series.is_some() || self.snapshot.is_some() {
            return Err(Error::bad_input(
                "--sampler exact draws no states, so it has no --series or --snapshot",
            ));
        }
        self.threads.install()?;
        self.print(
            point,
            &mut point.solve().map_err(args::blame_option)?,
            account,
        )
    }

    fn print(
        &self,
        point: &Point<GraphModel>,
        averages: &mut Averages,
        account: &Account,
    ) -> Result<()> {
        output::diagnose(&averages.diagnostics);
        averages.spell(&account.diagnostics, spelling::option);
        if self.json {
            return output::json_with(&*averages, account);
        }
        let torus = point.torus().map(|torus| format!("L = {}", torus.size));
        output::line(heading(
            &point.model,
            torus.as_ref().unwrap_or(&averages.geometry),
        ))?;
        let run = averages.replicas.zip(averages.sweeps).zip(averages.burn_in);
        output::line(run.map_or("exact".to_owned(), |((replicas, sweeps), burn_in)| {
            format!(
                "{replicas} × {sweeps} sweeps after a burn-in of {burn_in}; {:.1e} spin updates",
                averages.spin_updates as f64
            )
        }))?;
        for (name, estimate) in &averages.estimates {
            output::line(match estimate {
                Some(estimate) if estimate.error > 0.0 => format!("  {name:18} {estimate}"),
                Some(exact) => format!("  {name:18} {:?}", exact.value),
                None => format!("  {name:18} undefined"),
            })?;
        }
        averages
            .lists
            .iter()
            .try_for_each(|list| print_list(list, ""))
    }

    fn export(&self, shape: &[usize], averages: &Averages) -> Result<()> {
        let spins = match &self.series {
            Some(path) => stream_atomically(path, |file| {
                writeln!(file, "sweep,m,staggered_m,bond")?;
                averages.replay(|frame| {
                    let Frame { sweep, m, .. } = frame;
                    let [staggered_m, bond] = [frame.staggered_m, frame.bond].map(Some).map(cell);
                    Ok(writeln!(file, "{sweep},{m},{staggered_m},{bond}")?)
                })
            })?,
            None if self.snapshot.is_some() => averages.replay::<Error>(|_| Ok(()))?,
            None => return Ok(()),
        };
        if let Some(path) = &self.snapshot {
            write_atomically(path, &Movie::still(shape, &spins)?)?;
        }
        for path in self.series.iter().chain(&self.snapshot) {
            output::note(format!("wrote {}", path.display()));
        }
        Ok(())
    }
}
