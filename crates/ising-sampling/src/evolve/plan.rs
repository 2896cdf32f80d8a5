//! A time evolution, and the jobs that it is cut into.

use ising_core::GraphModel;

use super::ensemble::Ensemble;
use super::job::{Clock, Trajectories};
use super::series::{Evolution, Pooling, Row};
use crate::batch::Schedule as Lengths;
use crate::memory::copies_that_fit;
use crate::{Invalid, Job, Result, Runner, Schedule};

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
}

impl Evolve {
    /// So many sweeps of the default [`Ensemble`], with a row for each.
    pub fn new(model: impl Into<GraphModel>, sweeps: u64) -> Self {
        Self {
            ensemble: Ensemble::new(model),
            sweeps,
            every: 1,
            schedule: Schedule::default(),
        }
    }

    /// Checks what the types do not.
    pub fn validate(&self) -> Result<(), Invalid> {
        let message = format!("must be at most {:e}", Lengths::MAX_SWEEPS as f64);
        Invalid::unless(self.sweeps <= Lengths::MAX_SWEEPS, "sweeps", message)?;
        Invalid::unless(self.every > 0, "every", "must be 1 or more")?;
        self.ensemble.validate()
    }

    /// Runs it.
    pub fn run(&self, runner: &impl Runner) -> Result<Evolution> {
        self.validate()?;
        copies_that_fit(self.memory())?;
        let (jobs, clock) = (self.jobs(), self.clock());
        let sums = runner.run(&jobs)?;
        let batches = jobs.iter().zip(&sums).map(|(job, sums)| job.rows(sums));
        let batches = batches.collect::<Result<Vec<_>>>()?;
        let mut pooling = Pooling::new(self.ensemble.clone());
        let series = (0..clock.rows()).map(|row| {
            let sweep = clock.sweep_of(row);
            let columns = batches
                .iter()
                .map(|(groups, rows)| (*groups, &rows[row as usize][..]));
            Ok(pooling.row(sweep, clock.leading_to(sweep)?, &Vec::from_iter(columns)))
        });
        let series = series.collect::<Result<_>>()?;
        Ok(pooling.finish(self.sweeps, series))
    }

    /// The number of rows, with that of sweep 0.
    pub fn rows(&self) -> u64 {
        self.clock().rows()
    }

    /// About how long it takes on one core.
    pub fn seconds(&self) -> f64 {
        self.jobs().iter().map(Job::seconds).sum()
    }

    /// About how many bytes of memory [`run`](Self::run) needs on one thread.
    pub fn memory(&self) -> u64 {
        let jobs = self.jobs();
        let running = jobs.first().map_or(0, Job::memory);
        let series = self.rows().saturating_mul(size_of::<Row>() as u64);
        let sums = jobs.iter().map(Trajectories::sums_memory);
        sums.fold(running.saturating_add(series), u64::saturating_add)
    }

    pub(super) fn clock(&self) -> Clock {
        Clock {
            own: self.ensemble.model.parameters,
            schedule: self.schedule.clone(),
            sweeps: self.sweeps.min(Lengths::MAX_SWEEPS),
            every: self.every.max(1),
        }
    }

    fn jobs(&self) -> Vec<Trajectories> {
        let job = |batch| Trajectories {
            batch,
            clock: self.clock(),
        };
        self.ensemble.batches().into_iter().map(job).collect()
    }
}
