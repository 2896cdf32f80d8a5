//! A run at one point, and the batches that it is cut into.

use ising_core::{Backend, Model, Rates};
use ising_stats::Correlator;

use super::averages::Averages;
use super::estimation::{ENOUGH_REPLICAS, estimate};
use crate::batch::{Batch, Record, Schedule};
use crate::relaxation::{critical_relaxation_time, relaxation_time};
use crate::runner::Counted;
use crate::sampler::Algorithm;
use crate::{DEFAULT_SEED, Invalid, Job, Observable, Result, Runner, Sampler, ladder};

/// The default burn-in, in relaxation times.
const BURN_IN: f64 = 16.0;

/// The default length of a run, in relaxation times.
const LENGTH: f64 = 64.0;

/// A default length is kept between so many site updates: enough for the signed m on a small
/// torus, and under a minute.
const DEFAULT_UPDATES: [u64; 2] = [1 << 24, 1 << 32];

/// A run at one point. What is `None` is chosen for it. The [crate's example](crate) measures one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The dynamics, L, J and K.
    pub model: Model,
    /// What draws the states.
    pub sampler: Sampler,
    /// Measured sweeps of each replica.
    pub sweeps: Option<u64>,
    /// Sweeps of each replica before the first measurement.
    pub burn_in: Option<u64>,
    /// Independent copies of the system.
    pub replicas: Option<usize>,
    /// Whether to measure τ. Without it, sequential dynamics runs at rescaled rates.
    pub times: bool,
    /// Observables that are measured [on request](Observable::on_request), by name.
    pub also: Vec<String>,
    /// The root of all random streams.
    pub seed: u64,
    /// The instruction set, which changes no result.
    pub backend: Backend,
}

impl Point {
    /// The most replicas at one point.
    pub const MAX_REPLICAS: usize = 1 << 18;

    /// A run of the dynamics that measures τ too, with every other choice left open.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            sampler: Sampler::Dynamics,
            sweeps: None,
            burn_in: None,
            replicas: None,
            times: true,
            also: Vec::new(),
            seed: DEFAULT_SEED,
            backend: Backend::best(),
        }
    }

    /// Checks what the types do not.
    pub fn validate(&self) -> Result<(), Invalid> {
        let most = Schedule::MAX_SWEEPS / 2;
        let in_range =
            |count: Option<u64>, least| count.is_none_or(|count| (least..=most).contains(&count));
        Invalid::unless(
            in_range(self.sweeps, 1),
            "sweeps",
            format!("must be from 1 to {:e}", most as f64),
        )?;
        Invalid::unless(
            in_range(self.burn_in, 0),
            "burn_in",
            format!("must be at most {:e}", most as f64),
        )?;
        Invalid::unless(
            (1..=Self::MAX_REPLICAS).contains(&self.replicas()),
            "replicas",
            format!("must be from 1 to {}", Self::MAX_REPLICAS),
        )?;
        Observable::of_point(&self.also)?;
        self.sampler.check(self.model.dynamics)
    }

    /// Runs the point.
    pub fn measure(&self, runner: &impl Runner) -> Result<Averages> {
        self.validate()?;
        let runner = Counted::new(runner);
        let is_scheduled = self.sweeps.is_some() && self.burn_in.is_some();
        let relaxation = match self.sampler {
            Sampler::Dynamics if !is_scheduled => {
                // If that is only a lower bound, the run itself will show it and say so.
                Some(relaxation_time(&runner, &self.batches(None)[0])?.sweeps)
            }
            _ => None,
        };
        let batches = self.batches(relaxation);
        let sums = runner.run(&batches)?;
        let observables = Observable::of_point(&self.also)?;
        let (estimates, warnings) = estimate(&observables, self.times, &batches, &sums)?;
        let schedule = batches[0].schedule;
        Ok(Averages {
            replicas: Some(self.replicas()),
            burn_in: Some(schedule.burn_in),
            sweeps: Some(schedule.measured_sweeps()),
            spin_updates: runner.spin_updates(),
            first: batches.into_iter().next(),
            ..Averages::new(self.model, self.sampler, estimates, warnings)
        })
    }

    /// About how long the point takes on one core, if it is near the critical line.
    pub fn seconds(&self) -> f64 {
        let relaxation = critical_relaxation_time(self.model, self.algorithm());
        self.batches(Some(relaxation))
            .iter()
            .map(Job::seconds)
            .sum()
    }

    /// About how many bytes of memory the point needs.
    pub fn memory(&self) -> u64 {
        Batch::new(
            self.model,
            self.algorithm(),
            self.seed,
            0,
            self.schedule(None),
        )
        .memory()
    }

    fn algorithm(&self) -> Algorithm {
        let rates = if self.times {
            Rates::Literal
        } else {
            Rates::Rescaled
        };
        Algorithm::new(self.sampler, self.model, rates)
    }

    /// The default gives four or more cores a chain each.
    fn replicas(&self) -> usize {
        self.replicas.unwrap_or(match self.sampler {
            Sampler::Dynamics => 2048,
            Sampler::Cluster => 8,
        })
    }

    fn schedule(&self, relaxation: Option<f64>) -> Schedule {
        let [least, most] = DEFAULT_UPDATES
            .map(|updates| (updates / (self.model.size.sites() as u64 + 256)) as f64);
        let (burn_in, sweeps) = match self.sampler {
            Sampler::Cluster => (128.0, least.max(1024.0)),
            Sampler::Dynamics => {
                let relaxation = relaxation.unwrap_or(1.0);
                (
                    (BURN_IN * relaxation).max(32.0),
                    (LENGTH * relaxation).max(least).max(64.0),
                )
            }
        };
        let burn_in = self.burn_in.unwrap_or(ladder::count(burn_in.min(most)));
        let measurements = self.sweeps.unwrap_or(ladder::count(sweeps.min(most)));
        // τ needs every sweep. The moments lose little from four measurements in a relaxation time.
        let stride = match relaxation {
            Some(time) if !self.times => ladder::count(time / 4.0).min(measurements.div_ceil(64)),
            _ => 1,
        };
        Schedule {
            burn_in,
            stride,
            measurements: measurements.div_ceil(stride),
        }
    }

    fn batches(&self, relaxation: Option<f64>) -> Vec<Batch> {
        let (algorithm, replicas, schedule) =
            (self.algorithm(), self.replicas(), self.schedule(relaxation));
        let record = match algorithm {
            Algorithm::Dynamics(_) if self.times => Record::MomentsAndTimes {
                levels: Correlator::levels_for(schedule.measurements),
                every: if self.model.size.side() >= 16 && schedule.measurements >= 1024 {
                    4
                } else {
                    1
                },
            },
            _ => Record::Moments,
        };
        // In steps, so that more replicas mostly mean more of the same batches.
        let (group_size, time_blocks) = match replicas {
            ..ENOUGH_REPLICAS => (1, 32),
            ENOUGH_REPLICAS..512 => (1, 16),
            512..16384 => (16, if self.times { 16 } else { 8 }),
            _ => (512, 8),
        };
        let observables = Observable::of_point(&self.also).unwrap_or_default();
        let also = Vec::from_iter(observables.into_iter().filter_map(Observable::own_sum));
        let chains = (0..replicas).step_by(algorithm.replicas());
        (0..)
            .zip(chains)
            .map(|(index, first)| Batch {
                replicas: algorithm.replicas().min(replicas - first),
                group_size,
                time_blocks: schedule.measurements.min(time_blocks),
                record,
                also: also.clone(),
                backend: self.backend,
                ..Batch::new(self.model, algorithm, self.seed, index, schedule)
            })
            .collect()
    }
}
