//! The stage that follows replicas in time.

use ising_core::Dynamics;
use ising_data::Account;
use ising_data::sites::SiteSet;
use ising_diagnostics::{Diagnosed, Diagnostics};
use ising_pipeline::{
    Context, File, Gives, Invalid, MAX_POINTS, Result, Row, Source, Stage, Table,
};
use ising_sampling::{self as sampling, Evolution, Observable, Schedule, Start};
use serde::{Deserialize, Serialize};

use super::further;
use super::geometry::{Grid, Sites, no_field, place};
use super::work::sample;
use crate::tables::{Instant, warning_cell};
use crate::validation::check_list;

/// Follows replicas in time from a start, at every combination of L, J, K and the field.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Evolve {
    /// `sequential` or `parallel`.
    dynamics: Dynamics,
    /// The sides L, unless `geometry` gives the sites.
    #[serde(default)]
    sizes: Vec<usize>,
    /// The lattice or graph; by default the periodic square lattice.
    #[serde(default)]
    geometry: Sites,
    /// The neighbour couplings J.
    js: Vec<f64>,
    /// The self-interactions K.
    ks: Vec<f64>,
    /// The fields H; by default 0.
    #[serde(default = "no_field")]
    fields: Vec<f64>,
    /// A number for each site, which is added to K: a matrix in the sites' shape, one column, or
    /// labels with their numbers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    site_k: Option<File>,
    /// A number for each site, which is added to the field.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    site_field: Option<File>,
    /// The state at sweep 0; by default `up`.
    start: Option<NamedStart>,
    /// A spin for each site, in place of `start`, in the forms of `site_k`.
    start_file: Option<File>,
    /// A table with the columns `sweep` and any of `j`, `k` and `field`.
    schedule: Option<File>,
    /// Whether to go from each value of the schedule to the next in a straight line.
    #[serde(default)]
    ramp: bool,
    /// The sweeps of each replica. The rows of one run are correlated.
    sweeps: Option<u64>,
    /// The sweeps from one row to the next; by default 1.
    every: Option<u64>,
    /// In place of `sweeps`, times that each get one row from a run of their own. Such rows are
    /// independent, as a fit needs them to be.
    independent_at: Option<Vec<u64>>,
    /// Copies of the system; by default 512. Beyond that, raising it runs only the extra batches.
    replicas: Option<usize>,
    /// Further observables of one time, such as `"weighted_bond"`. Each adds two columns, which hold
    /// lists if it is a list, as `"site_m"` is.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    also: Vec<String>,
}

/// A state to start from.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum NamedStart {
    /// Every spin up.
    Up,
    /// Every spin down.
    Down,
    /// A coin for each spin of each replica.
    Random,
    /// Up on one sublattice and down on the other.
    Checkerboard,
}

impl Evolve {
    fn runs(&self, seed: u64, account: &mut Account) -> Result<Vec<sampling::Evolve>, Invalid> {
        let grid = Grid {
            dynamics: self.dynamics,
            sites: &self.geometry,
            sizes: &self.sizes,
            js: &self.js,
            ks: &self.ks,
            fields: &self.fields,
            site_k: self.site_k.as_ref(),
            site_field: self.site_field.as_ref(),
        };
        let (models, lengths, schedule) = (
            grid.models(account)?,
            self.lengths()?,
            self.schedule(account)?,
        );
        let count = models.len().saturating_mul(lengths.len());
        let message = format!("this makes {count} runs, more than {MAX_POINTS}");
        Invalid::unless(count <= MAX_POINTS, "independent_at", message)?;
        let mut runs = Vec::new();
        for on_one_graph in models.chunk_by(|a, b| a.0.graph == b.0.graph) {
            let sites = &on_one_graph[0].1;
            let start = self.start(sites, account)?;
            for (model, &sweeps) in on_one_graph
                .iter()
                .flat_map(|(m, _)| lengths.iter().map(move |s| (m, s)))
            {
                let mut run = sampling::Evolve::new(model.clone(), sweeps);
                run.schedule = schedule.clone();
                run.also = self.also.clone();
                run.every = self.every.unwrap_or(run.every);
                run.ensemble.start = start.clone();
                run.ensemble.site_k.clone_from(&sites.site_k);
                run.ensemble.site_field.clone_from(&sites.site_field);
                run.ensemble.replicas = self.replicas.unwrap_or(run.ensemble.replicas);
                run.ensemble.seed = seed;
                if self.independent_at.is_some() {
                    run.every = sweeps.max(1);
                    run.ensemble.branch = sweeps.saturating_add(1);
                }
                run.validate()?;
                runs.push(run);
            }
        }
        Ok(runs)
    }

    fn lengths(&self) -> Result<Vec<u64>, Invalid> {
        match (self.sweeps, &self.independent_at) {
            (Some(sweeps), None) => Ok(vec![sweeps]),
            (None, Some(times)) => {
                Invalid::unless(self.every.is_none(), "every", "this needs `sweeps`")?;
                check_list("independent_at", times, |_, _| Ok(())).map(|()| times.clone())
            }
            _ => Err(Invalid::new(
                "sweeps",
                "give either `sweeps` or `independent_at`",
            )),
        }
    }

    fn schedule(&self, account: &mut Account) -> Result<Schedule, Invalid> {
        let Some(file) = &self.schedule else {
            return Invalid::unless(!self.ramp, "ramp", "this needs a `schedule`")
                .map(|()| Schedule::default());
        };
        Schedule::read(&self.geometry.input(file), self.ramp, account)
    }

    fn start(&self, sites: &SiteSet, account: &mut Account) -> Result<Start, Invalid> {
        Ok(match (self.start, &self.start_file) {
            (Some(_), Some(_)) => {
                return Err(Invalid::new(
                    "start_file",
                    "give either `start` or `start_file`",
                ));
            }
            (None, Some(file)) => {
                let spins = sites.spins("start_file", &self.geometry.input(file), 1, account)?;
                Start::Spins(spins.into())
            }
            (None, None) => Start::default(),
            (Some(NamedStart::Up), None) => Start::Up,
            (Some(NamedStart::Down), None) => Start::Down,
            (Some(NamedStart::Random), None) => Start::Random,
            (Some(NamedStart::Checkerboard), None) => Start::Checkerboard,
        })
    }

    fn further_observables(&self) -> Vec<Observable> {
        Observable::of_evolution(&self.also).unwrap_or_default()
    }

    fn valid_runs(&self) -> Vec<sampling::Evolve> {
        self.runs(0, &mut Account::default()).unwrap_or_default()
    }
}

impl Stage for Evolve {
    const KIND: &'static str = "Evolve";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::Table(further::schema(
            Instant::schema(),
            &self.further_observables(),
        ))
    }

    fn validate(&self) -> Result<(), Invalid> {
        self.runs(0, &mut Account::default()).map(drop)
    }

    fn seconds(&self) -> f64 {
        self.valid_runs()
            .iter()
            .map(sampling::Evolve::seconds)
            .sum()
    }

    fn memory(&self) -> u64 {
        /// A row of a result, of this stage and of its table.
        const ROW_BYTES: u64 = 1000;
        let runs = self.valid_runs();
        let largest = runs.iter().map(sampling::Evolve::memory).max().unwrap_or(0);
        runs.iter()
            .map(|run| {
                run.rows()
                    .saturating_mul(ROW_BYTES + 80 * run.further_entries() as u64)
            })
            .fold(largest, u64::saturating_add)
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut account = Account::default();
        let runs = self.runs(cx.seed(), &mut account)?;
        crate::inputs::tell(cx, &account);
        let results = cx
            .work()
            .each(&runs, sampling::Evolve::seconds, |work, run| {
                let mut evolution = sample(work, |runner| run.run(runner))?;
                evolution.spell(&Diagnostics::new(), ising_pipeline::spelling::field);
                Ok(evolution)
            })?;
        let (mut rows, mut also) = (Vec::new(), Vec::new());
        for evolution in &results {
            let Evolution {
                geometry,
                j,
                k,
                field,
                series,
                warnings,
                ..
            } = evolution;
            warning_cell(cx, place(geometry, *j, *k, *field), warnings);
            let first = if self.independent_at.is_some() {
                series.len() - 1
            } else {
                0
            };
            rows.extend(
                series[first..]
                    .iter()
                    .map(|row| Instant::of(evolution, row)),
            );
            also.extend(&evolution.also[first..]);
        }
        let mut table = Table::from_rows(&rows);
        for (place, observable) in self.further_observables().into_iter().enumerate() {
            let rows = Vec::from_iter(also.iter().map(|row| &row[place].means[..]));
            further::push(&mut table, observable, &rows)?;
        }
        Ok(table)
    }
}
