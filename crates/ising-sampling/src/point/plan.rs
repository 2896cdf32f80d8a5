//! A run at one point, and the batches that it is cut into.

use ising_core::{Backend, Boundary, Geometry, GraphModel, Lattice, Model, Rates, Replicas};
use ising_stats::Correlator;

use super::estimation::ENOUGH_REPLICAS;
use super::graph::GraphBatch;
use crate::batch::{Batch, Record, Schedule};
use crate::observables::OwnSum;
use crate::relaxation::critical_relaxation_time;
use crate::sampler::Algorithm;
use crate::setup::side_of;
use crate::{DEFAULT_SEED, Invalid, Job, Observable, Sampler, ladder};

/// The default burn-in, in relaxation times.
const BURN_IN: f64 = 16.0;

/// The default length of a run, in relaxation times.
const LENGTH: f64 = 64.0;

/// A default length is kept between so many site updates: enough for the signed m on a small
/// torus, and under a minute.
const DEFAULT_UPDATES: [u64; 2] = [1 << 24, 1 << 32];

/// A run at one point. What is `None` is chosen for it. The [crate's example](crate) measures one.
///
/// Its model is a [`Model`], or a [`GraphModel`] with any graph and a field. One that is the even
/// torus without a field gives the same result either way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point<M = Model> {
    /// The dynamics, the sites and the couplings.
    pub model: M,
    /// What draws the states.
    pub sampler: Sampler,
    /// Measured sweeps of each replica.
    pub sweeps: Option<u64>,
    /// Sweeps of each replica before the first measurement.
    pub burn_in: Option<u64>,
    /// Independent copies of the system.
    pub replicas: Option<usize>,
    /// Whether to measure τ. Without it, sequential dynamics on the torus runs at rescaled rates.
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

    /// Checks a method's field `replicas`.
    pub(crate) fn check_replicas(replicas: usize) -> Result<(), Invalid> {
        let message = format!("must be from 1 to {}", Self::MAX_REPLICAS);
        Invalid::unless(
            (1..=Self::MAX_REPLICAS).contains(&replicas),
            "replicas",
            message,
        )
    }
}

impl<M: Clone + Into<GraphModel>> Point<M> {
    /// A run of the dynamics that measures τ too, with every other choice left open.
    pub fn new(model: M) -> Self {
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
        Point::check_replicas(self.replicas())?;
        Observable::of_point(&self.also)?;
        Invalid::unless(
            self.sampler == Sampler::Dynamics || self.torus().is_some(),
            "sampler",
            "cluster updates are for the periodic square lattice of even L, without a field",
        )?;
        self.sampler.check(self.general().dynamics)
    }

    /// The model as the torus's own kernel takes it, if it is the even torus without a field.
    pub fn torus(&self) -> Option<Model> {
        let GraphModel {
            dynamics,
            graph,
            parameters,
        } = self.general();
        let is_torus = matches!(
            graph.geometry(),
            Geometry::Lattice {
                lattice: Lattice::Square,
                boundary: Boundary::Periodic,
                ..
            }
        );
        let side = side_of(&graph).filter(|_| is_torus && parameters.field() == 0.0)?;
        Model::new(dynamics, side, parameters.j(), parameters.k()).ok()
    }

    /// About how long the point takes on one core, if it is near the critical line.
    pub fn seconds(&self) -> f64 {
        let Some(model) = self.torus() else {
            // In two dimensions the relaxation time grows about as N.
            let relaxation = 0.25 * self.general().graph.sites() as f64;
            return self
                .graph_batches(Some(relaxation))
                .iter()
                .map(Job::seconds)
                .sum();
        };
        let relaxation = critical_relaxation_time(model, self.algorithm(model));
        self.batches(model, Some(relaxation))
            .iter()
            .map(Job::seconds)
            .sum()
    }

    /// About how many bytes of memory the point needs.
    pub fn memory(&self) -> u64 {
        let schedule = self.schedule(None);
        match self.torus() {
            Some(model) => {
                Batch::new(model, self.algorithm(model), self.seed, 0, schedule).memory()
            }
            None => self.graph_batches(None).first().map_or(0, Job::memory),
        }
    }

    pub(super) fn general(&self) -> GraphModel {
        self.model.clone().into()
    }

    /// The default gives four or more cores a chain each.
    pub(super) fn replicas(&self) -> usize {
        self.replicas.unwrap_or(match self.sampler {
            Sampler::Dynamics => 2048,
            Sampler::Cluster => 8,
        })
    }

    fn schedule(&self, relaxation: Option<f64>) -> Schedule {
        let (graph, is_torus) = (self.general().graph, self.torus().is_some());
        let work = graph.sites() + if is_torus { 0 } else { graph.edge_count() };
        let [least, most] = DEFAULT_UPDATES.map(|updates| (updates / (work as u64 + 256)) as f64);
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
        // In a field an oscillation of period two is lopsided, and only an odd stride sees both halves.
        let stride = if is_torus { stride } else { (stride - 1) | 1 };
        Schedule {
            burn_in,
            stride,
            measurements: measurements.div_ceil(stride),
        }
    }

    pub(super) fn batches(&self, model: Model, relaxation: Option<f64>) -> Vec<Batch> {
        let (algorithm, replicas, schedule) = (
            self.algorithm(model),
            self.replicas(),
            self.schedule(relaxation),
        );
        let record = match algorithm {
            Algorithm::Dynamics(_) if self.times => Record::MomentsAndTimes {
                levels: Correlator::levels_for(schedule.measurements),
                every: if model.size.side() >= 16 && schedule.measurements >= 1024 {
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
        let chains = (0..replicas).step_by(algorithm.replicas());
        (0..)
            .zip(chains)
            .map(|(index, first)| Batch {
                replicas: algorithm.replicas().min(replicas - first),
                group_size,
                time_blocks: schedule.measurements.min(time_blocks),
                record,
                also: self.own_sums(),
                backend: self.backend,
                ..Batch::new(model, algorithm, self.seed, index, schedule)
            })
            .collect()
    }

    pub(super) fn graph_batches(&self, relaxation: Option<f64>) -> Vec<GraphBatch> {
        let (model, replicas, schedule) =
            (self.general(), self.replicas(), self.schedule(relaxation));
        let time_blocks = match replicas {
            ..ENOUGH_REPLICAS => 32,
            ENOUGH_REPLICAS..16384 => 16,
            _ => 4,
        };
        let batch = |(index, first): (u64, usize)| GraphBatch {
            time_blocks: schedule.measurements.min(time_blocks),
            levels: self
                .times
                .then(|| Correlator::levels_for(schedule.measurements)),
            also: self.own_sums(),
            backend: self.backend,
            ..GraphBatch::new(
                model.clone(),
                self.seed,
                index,
                schedule,
                Replicas::MAX.min(replicas - first),
            )
        };
        (0..)
            .zip((0..replicas).step_by(Replicas::MAX))
            .map(batch)
            .collect()
    }

    fn algorithm(&self, model: Model) -> Algorithm {
        let rates = if self.times {
            Rates::Literal
        } else {
            Rates::Rescaled
        };
        Algorithm::new(self.sampler, model, rates)
    }

    fn own_sums(&self) -> Vec<OwnSum> {
        let observables = Observable::of_point(&self.also).unwrap_or_default();
        observables
            .into_iter()
            .filter_map(Observable::own_sum)
            .collect()
    }
}
