//! `ising evolve`: the means over replicas as time goes on.

mod exports;
mod figure;

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use ising_core::Backend;
use ising_data::Account;
use ising_data::sites::SiteSet;
use ising_diagnostics::{Diagnosed, Invalid};
use ising_pipeline::{Error, Result, stop_flag};
use ising_sampling::{
    DEFAULT_SEED, Ensemble, Evolution, Evolving, Observable, Row, Schedule, Start, Watch,
};

use super::geometry::{ModelOptions, heading};
use super::measurements::{also_help, print_list};
use crate::args::{self, blame_option};
use crate::progress::{self, Progress};
use crate::{output, signals, spelling};
use exports::Exports;

/// The rows that are kept for the plot and the terminal, unless the JSON needs all.
const KEPT_ROWS: u64 = 2000;

/// A longer series is thinned for the terminal.
const PRINTED_ROWS: usize = 41;

/// Follow replicas in time from a given start, on any lattice or graph
///
/// It gives the means over the replicas of m, |m|, m², the bond and the overlap with the start.
/// Errors are one standard deviation. After Ctrl-C the files hold the sweeps that were done.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising evolve --dynamics sequential -L 64 -J 0.4407 -K 0 --sweeps 200 --plot decay.png
  ising evolve --dynamics parallel -L 200 -J 0.5 -K 0.3 --start random --sweeps 100 --replicas 1 --movie domains.gif
  ising evolve --dynamics sequential --graph edges.csv -J 0.3 -K 0.5 --field -0.1 --sweeps 20 --json
  ising evolve --dynamics sequential -L 32 -J 0.6 -K 0 --schedule loop.csv --ramp --sweeps 400 --series m.csv")]
pub(crate) struct Evolve {
    /// The sweeps of each replica
    #[arg(long, value_name = "N", value_parser = args::count::<u64>)]
    sweeps: u64,
    /// The sweeps from one row or frame to the next [default: 1]
    #[arg(long, value_name = "N", value_parser = args::count::<u64>)]
    every: Option<u64>,
    /// up, down, random, checkerboard, or a file with a spin for each site, in the forms of --site-k [default: up]
    #[arg(long, value_name = "S|FILE")]
    start: Option<PathBuf>,
    /// A table with the columns sweep and any of j, k and field; a value holds from its sweep on
    #[arg(long, value_name = "FILE")]
    schedule: Option<PathBuf>,
    /// Go from each value of the schedule to the next in a straight line
    #[arg(long, requires = "schedule")]
    ramp: bool,
    /// Copies of the system; up to 16 cost in proportion, and more as much as 512
    #[arg(long, value_name = "N", default_value_t = Ensemble::DEFAULT_REPLICAS, value_parser = args::count::<usize>)]
    replicas: usize,
    #[arg(long, value_name = "NAME,NAME", value_delimiter = ',', help = also_help(Observable::at_one_time()))]
    also: Vec<String>,
    /// The root of the random streams
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, value_parser = args::count::<u64>)]
    seed: u64,
    /// avx512, avx2, neon or portable; the results do not depend on it [default: the fastest]
    #[arg(long, value_name = "B")]
    backend: Option<Backend>,
    #[command(flatten)]
    exports: Exports,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: args::Threads,
    #[command(flatten)]
    model: ModelOptions,
}

impl Evolve {
    pub fn execute(self) -> Result<()> {
        let mut account = Account::default();
        let evolve = self.method(&mut account)?;
        output::account(&account);
        let shape = evolve.ensemble.model.graph.shape();
        let inputs = self
            .start_file()
            .into_iter()
            .chain(self.schedule.as_deref());
        self.exports
            .check(self.model.files().chain(inputs), &shape)?;
        let mut watch = Watch::default();
        watch.frames = self.exports.need_frames();
        watch.most_rows = (!self.json).then_some(KEPT_ROWS);
        watch.threads = Some(self.threads.count());
        let mut evolving = Evolving::new(&evolve, watch).map_err(blame_option)?;
        if watch.frames && !evolve.sweeps.is_multiple_of(evolve.every) {
            let gap = evolve.sweeps % evolve.every;
            output::note(format!(
                "note: the last two frames are only {gap} of {} sweeps apart",
                evolve.every
            ));
        }

        signals::stop_gently("the files hold the sweeps that were written so far")?;
        let (mut files, progress) = (self.exports.create(&evolve)?, Progress::start("evolve"));
        while let Some(steps) = evolving.advance().map_err(blame_option)? {
            files.write(&steps)?;
            let (all, done) = (evolve.sweeps as f64, evolving.sweeps() as f64);
            progress::show(progress.meter(), all, done, evolving.spin_updates());
            if stop_flag().load(Ordering::Relaxed) {
                break;
            }
        }
        drop(progress);
        let mut evolution = evolving.finish();
        output::diagnose(&evolution.diagnostics);
        evolution.spell(&account.diagnostics, spelling::option);
        let heading = heading(&evolve.ensemble.model, &evolution.geometry);
        files.finish(&evolution, &heading)?;
        self.print(&evolution, &heading, evolve.rows(), &account)?;
        if evolution.sweeps < evolve.sweeps {
            let place = format!("after {} of {} sweeps", evolution.sweeps, evolve.sweeps);
            return Err(Error::interrupted().within(place));
        }
        Ok(())
    }

    fn method(&self, account: &mut Account) -> Result<ising_sampling::Evolve> {
        let (model, sites) = self.model.model(self.schedule.is_some(), account)?;
        let mut evolve = ising_sampling::Evolve::new(model, self.sweeps);
        evolve.every = self.every.unwrap_or(evolve.every);
        evolve.also = self.also.clone();
        let ensemble = &mut evolve.ensemble;
        ensemble.start = self.start(&sites, account).map_err(blame_option)?;
        ensemble.labels = sites.label_texts();
        (ensemble.site_k, ensemble.site_field) = (sites.site_k, sites.site_field);
        ensemble.replicas = self.replicas;
        ensemble.seed = self.seed;
        ensemble.backend = self.backend.unwrap_or(ensemble.backend);
        if let Some(path) = &self.schedule {
            let schedule = Schedule::read(&self.model.input(path, true), self.ramp, account);
            evolve.schedule = schedule.map_err(blame_option)?;
        }
        Ok(evolve)
    }

    fn start(&self, sites: &SiteSet, account: &mut Account) -> Result<Start, Invalid> {
        let Some(path) = &self.start else {
            return Ok(Start::default());
        };
        match Start::named(&path.to_string_lossy()) {
            Ok(start) => Ok(start),
            Err(mut unknown) if !path.exists() && path.as_os_str() != "-" => {
                unknown.message += ", and there is no such file";
                Err(unknown)
            }
            Err(_) => {
                let spins = sites.spins("start", &self.model.input(path, false), 1, account)?;
                Ok(Start::Spins(spins.into()))
            }
        }
    }

    fn start_file(&self) -> Option<&Path> {
        (self.start.as_deref()).filter(|path| Start::named(&path.to_string_lossy()).is_err())
    }

    fn print(
        &self,
        evolution: &Evolution,
        heading: &str,
        rows: u64,
        account: &Account,
    ) -> Result<()> {
        if self.json {
            return output::json_with(evolution, account);
        }
        let Evolution {
            replicas,
            sweeps,
            series,
            ..
        } = evolution;
        let (updates, scheduled) = (evolution.spin_updates as f64, self.schedule.as_ref());
        let scheduled = scheduled.map(|path| format!(" on the schedule {}", path.display()));
        let scheduled = scheduled.unwrap_or_default();
        output::line(heading)?;
        output::line(format!(
            "{replicas} × {sweeps} sweeps{scheduled}; {updates:.1e} spin updates"
        ))?;
        let line = |sweep: &str, cells: Vec<String>| {
            let cells = String::from_iter(cells.iter().map(|cell| format!("  {cell:21}")));
            output::line(format!("{sweep:>7}{}", cells.trim_end()))
        };
        let numbers = |row: usize| evolution.also[row].iter().filter(|each| each.key.is_none());
        let names = Row::NAMES
            .into_iter()
            .chain(numbers(0).map(|each| each.name));
        line("sweep", names.map(String::from).collect())?;
        // An odd stride shows both halves of an oscillation of period two.
        let stride = series.len().div_ceil(PRINTED_ROWS) | 1;
        let is_shown = |&(index, _): &(usize, _)| index % stride == 0 || index + 1 == series.len();
        for (index, row) in series.iter().enumerate().filter(is_shown) {
            let cell = |mean: Option<ising_sampling::Mean>| {
                mean.map_or("undefined".to_owned(), |mean| mean.to_string())
            };
            let further = numbers(index).map(|each| each.means.first().copied());
            line(
                &row.sweep.to_string(),
                row.means().into_iter().chain(further).map(cell).collect(),
            )?;
        }
        if let Some((row, also)) = series.last().zip(evolution.also.last()) {
            let mut lists = also.iter().filter(|each| each.key.is_some());
            lists.try_for_each(|list| print_list(list, &format!(", at sweep {}", row.sweep)))?;
        }
        if rows > PRINTED_ROWS as u64 && stride > 1 {
            output::note("note: only some rows are shown; --series and --json give all");
        }
        Ok(())
    }
}
