//! A measurement at one point, and the runs that it is cut into.

use std::sync::Arc;

use ising_core::{Backend, GraphModel, Model, Rates, System};
use ising_stats::Correlator;

use crate::methods::ladder;
use crate::methods::relaxation::critical_relaxation_time;
use crate::run::{Clock, Grouping, Kernel, Lags, Run, Tally};
use crate::setup::system;
use crate::{DEFAULT_SEED, Invalid, Job, Observable, Sampler};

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
    /// A number for each site, which is added to the model's K.
    pub site_k: Option<Arc<[f64]>>,
    /// A number for each site, which is added to the model's field.
    pub site_field: Option<Arc<[f64]>>,
    /// The names of the sites, for the lists by site.
    pub labels: Option<Arc<[String]>>,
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
    /// Observables that are measured [on request](Observable::on_request), by name. A τ that is named
    /// here gets a warning, and not a note, if it cannot be had.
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
            site_k: None,
            site_field: None,
            labels: None,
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
        self.first_run().map(drop)
    }

    /// The first run, with lengths that still lack the relaxation time.
    pub(super) fn first_run(&self) -> Result<Run, Invalid> {
        let most = Clock::MAX_SWEEPS / 2;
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
        let (observables, system) = (Observable::of_point(&self.also)?, self.system()?);
        let rates = if self.times {
            Rates::Literal
        } else {
            Rates::Rescaled
        };
        let kernel = Kernel::stationary(&system, self.sampler, rates)?;
        let mut run = Run::new(system, kernel, self.seed, 0, Clock::new(0, 1, 1));
        let is_measured = |o: &&Observable| o.exists_on(run.system.graph()) && !o.vanishes_in(&run);
        let probes = Vec::from_iter(
            observables
                .iter()
                .filter(is_measured)
                .filter_map(|o| o.probe()),
        );
        run.probes.extend(probes);
        run.backend = self.backend;
        Ok(self.runs(&run, None).swap_remove(0))
    }

    /// The model as the torus's own kernel takes it, if it is the even torus with one K and no field.
    pub fn torus(&self) -> Option<Model> {
        self.system().ok()?.torus()
    }

    /// About how long the point takes on one core, if it is near the critical line.
    pub fn seconds(&self) -> f64 {
        let Ok(run) = self.first_run() else {
            return 0.0;
        };
        let relaxation = match run.system.torus() {
            Some(model) => critical_relaxation_time(model, run.kernel),
            // In two dimensions the relaxation time grows about as N.
            None => 0.25 * run.system.graph().sites() as f64,
        };
        self.runs(&run, Some(relaxation))
            .iter()
            .map(Job::seconds)
            .sum()
    }

    /// About how many bytes of memory the point needs.
    pub fn memory(&self) -> u64 {
        (self.first_run()).map_or(0, |run| run.memory().max(self.pooled_bytes(&run)))
    }

    /// The sums of all runs like `first`, their blocks, and the jackknife's samples of those.
    pub(super) fn pooled_bytes(&self, first: &Run) -> u64 {
        let runs = self.replicas().div_ceil(first.kernel.replicas());
        first.sums_bytes().saturating_mul(4 * runs as u64)
    }

    pub(super) fn system(&self) -> Result<System, Invalid> {
        let sites = [&self.site_k, &self.site_field].map(Option::as_deref);
        system(self.model.clone().into(), sites, self.labels.as_deref())
    }

    /// The default gives four or more cores a chain each.
    pub(super) fn replicas(&self) -> usize {
        self.replicas.unwrap_or(match self.sampler {
            Sampler::Dynamics => 2048,
            Sampler::Cluster => 8,
        })
    }

    fn clock(&self, like: &Run, relaxation: Option<f64>) -> Clock {
        let visits = like.kernel.visits(&like.system);
        let [least, most] = DEFAULT_UPDATES.map(|updates| (updates / visits) as f64);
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
        let stride = like.kernel.stride(stride);
        Clock::new(burn_in, stride, measurements.div_ceil(stride))
    }

    /// Runs with the system, the kernel and the probes of `like`.
    pub(super) fn runs(&self, like: &Run, relaxation: Option<f64>) -> Vec<Run> {
        let (kernel, replicas, clock) =
            (like.kernel, self.replicas(), self.clock(like, relaxation));
        let measurements = clock.measurements();
        // In steps, so that more replicas mostly mean more of the same runs.
        let (grouping, blocks) = match (kernel, replicas) {
            (Kernel::Graph, ..Tally::ENOUGH_REPLICAS) => (Grouping::Interleaved, 32),
            (Kernel::Graph, ..16384) => (Grouping::Interleaved, 16),
            (Kernel::Graph, _) => (Grouping::Interleaved, 4),
            (_, ..Tally::ENOUGH_REPLICAS) => (Grouping::Consecutive(1), 32),
            (_, ..512) => (Grouping::Consecutive(1), 16),
            (_, ..16384) => (Grouping::Consecutive(16), if self.times { 16 } else { 8 }),
            _ => (Grouping::Consecutive(512), 8),
        };
        let is_long = like.system.graph().sites() >= 256 && measurements >= 1024;
        let every = if is_long && kernel != Kernel::Graph {
            4
        } else {
            1
        };
        let lags = (self.times && kernel != Kernel::Cluster)
            .then(|| Lags::both(Correlator::levels_for(measurements), every));
        let run = |(index, first): (u64, usize)| Run {
            index,
            clock: clock.clone().in_blocks(measurements.min(blocks)),
            replicas: kernel.replicas().min(replicas - first),
            grouping,
            lags: lags.clone(),
            ..like.clone()
        };
        (0..)
            .zip((0..replicas).step_by(kernel.replicas()))
            .map(run)
            .collect()
    }
}
