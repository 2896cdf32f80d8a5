//! A time evolution, and the runs that it is cut into.

use ising_core::GraphModel;

use super::pooling::Pooling;
use super::{Ensemble, Evolution, Row};
use crate::run::{Clock, Groups, Run, SCATTER};
use crate::runner::copies_that_fit;
use crate::{Error, Invalid, Job, Mean, Observable, Result, Runner, Schedule};

/// Follows replicas from a start, in the model's own time.
///
/// ```
/// use ising_sampling::{Boundary, Dynamics, Evolve, Graph, GraphModel, Lattice, Local};
///
/// let ring = Graph::lattice(Lattice::Chain, 50, Boundary::Periodic)?;
/// let model = GraphModel::new(Dynamics::Sequential, ring, 0.5, 0.0, 0.0)?;
/// let evolution = Evolve::new(model, 4).run(&Local::new()?)?;
///
/// let m = evolution.series[4].m.estimate().expect("there are many replicas");
/// let exact = (1.0 - (1.0 - 1.0_f64.tanh()) / 50.0).powi(50 * 4);
/// assert!((m.value - exact).abs() < 5.0 * m.error);
/// # Ok::<(), ising_sampling::Error>(())
/// ```
///
/// [`Evolving`](crate::Evolving) gives the same rows as they come, with frames.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evolve {
    /// The model, the start, the replicas and the seed.
    pub ensemble: Ensemble,
    /// The sweeps of each replica.
    pub sweeps: u64,
    /// The sweeps from one row to the next; 1 by default. The last sweep always has a row.
    pub every: u64,
    /// Changes of J, K and the field.
    pub schedule: Schedule,
    /// Further observables [of one time](Observable::at_one_time), by name.
    pub also: Vec<String>,
}

impl Evolve {
    /// So many sweeps of the default [`Ensemble`], with a row for each.
    pub fn new(model: impl Into<GraphModel>, sweeps: u64) -> Self {
        Self {
            ensemble: Ensemble::new(model),
            sweeps,
            every: 1,
            schedule: Schedule::default(),
            also: Vec::new(),
        }
    }

    /// Checks what the types do not.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.runs().map(drop)
    }

    /// Runs it.
    pub fn run(&self, runner: &impl Runner) -> Result<Evolution> {
        let (runs, mut pooling) = self.runs()?;
        copies_that_fit(self.memory())?;
        let results = Run::all(runner, &runs)?;
        let (first, width) = (&runs[0], SCATTER * runs[0].width());
        let length = 1 + width * self.rows() as usize;
        if results
            .iter()
            .any(|sums| sums.len() != length || sums[0] < 1.0)
        {
            return Err(Error::failed("the sums of a run are damaged"));
        }
        let rows = (0..self.rows()).map(|row| {
            let instants = runs.iter().zip(&results).map(|(run, sums)| {
                let (replicas, groups) = (run.replicas, sums[0] as usize);
                (
                    Groups { replicas, groups },
                    &sums[1 + row as usize * width..][..width],
                )
            });
            let sweep = first.clock.sweep_of(row);
            Ok(pooling.row(
                sweep,
                first.parameters_leading_to(sweep)?,
                &Vec::from_iter(instants),
            ))
        });
        let rows = rows.collect::<Result<_>>()?;
        Ok(pooling.finish(self.sweeps, rows))
    }

    /// The number of rows, with that of sweep 0.
    pub fn rows(&self) -> u64 {
        self.sweeps
            .min(Clock::MAX_SWEEPS)
            .div_ceil(self.every.max(1))
            + 1
    }

    /// The numbers that `also` adds to each row.
    pub fn further_entries(&self) -> usize {
        let also = Observable::of_evolution(&self.also).unwrap_or_default();
        also.iter()
            .map(|observable| observable.entries(&self.ensemble.model.graph))
            .sum()
    }

    /// About how long it takes on one core.
    pub fn seconds(&self) -> f64 {
        (self.runs()).map_or(0.0, |(runs, _)| runs.iter().map(Job::seconds).sum())
    }

    /// About how many bytes of memory [`run`](Self::run) needs on one thread.
    pub fn memory(&self) -> u64 {
        let runs = self.runs().map_or(Vec::new(), |(runs, _)| runs);
        let row = 3 * size_of::<Row>() + self.further_entries() * size_of::<Mean>();
        let series = self.rows().saturating_mul(row as u64);
        let running = runs.first().map_or(0, Job::memory);
        (runs.iter().map(Run::sums_bytes)).fold(running.saturating_add(series), u64::saturating_add)
    }

    /// The runs, and what makes rows of their sums.
    pub(super) fn runs(&self) -> Result<(Vec<Run>, Pooling), Invalid> {
        let message = format!("must be at most {:e}", Clock::MAX_SWEEPS as f64);
        Invalid::unless(self.sweeps <= Clock::MAX_SWEEPS, "sweeps", message)?;
        Invalid::unless(self.every > 0, "every", "must be 1 or more")?;
        let also = Observable::of_evolution(&self.also)?;
        let clock = Clock::evolution(self.sweeps, self.every, self.schedule.clone());
        let runs = self.ensemble.runs(clock, &also)?;
        let pooling = Pooling::new(&self.ensemble, &runs[0], also);
        Ok((runs, pooling))
    }
}
