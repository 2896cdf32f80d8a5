//! [`ising_sampling::Point`] for a program that has a [`Work`] and wants a table's row.

use ising_core::{Backend, Model};
use ising_pipeline::{Invalid, Result, Work};
use ising_sampling::{Frame, Observable, Sampler};

use super::work::sample;
use crate::tables::Moments;

/// A run at one point. What is `None` is chosen for it. [`ising_sampling::Point`] is the same run
/// with more choices, and builds much sooner.
///
/// ```
/// use ising_core::{Dynamics, Model};
/// use ising_pipeline::{Meter, Work};
/// use ising_stages::sampling::Point;
///
/// let mut point = Point::new(Model::new(Dynamics::Sequential, 4, 0.3, 0.5)?);
/// point.sweeps = Some(1000);
/// let averages = point.measure(&Work::in_memory(1, &Meter::default())?)?;
/// assert!(averages.moments.binder.is_some() && averages.warnings.is_empty());
/// # Ok::<(), ising_pipeline::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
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
    /// The root of all random streams.
    pub seed: u64,
    /// The instruction set, which changes no result.
    pub backend: Backend,
}

/// What a [`Point`] measured.
#[derive(Clone, Debug)]
pub struct Averages {
    /// The observables. One that is `None` has a warning, unless it is a τ that was not asked for.
    pub moments: Moments,
    /// The reasons to doubt them.
    pub warnings: Vec<String>,
    /// The replicas that were run.
    pub replicas: usize,
    measured: ising_sampling::Averages,
}

impl Point {
    /// The most replicas at one point.
    pub const MAX_REPLICAS: usize = ising_sampling::Point::MAX_REPLICAS;

    /// A run of the dynamics without τ, with the seed 0 and every choice left open.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            sampler: Sampler::Dynamics,
            sweeps: None,
            burn_in: None,
            replicas: None,
            times: false,
            seed: 0,
            backend: Backend::best(),
        }
    }

    /// Checks what the types do not.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.method().validate()
    }

    /// Runs the point.
    pub fn measure(&self, work: &Work) -> Result<Averages> {
        let measured = sample(work, |runner| self.method().measure(runner))?;
        Ok(Averages {
            moments: Moments::of(&measured),
            warnings: measured.warnings.clone(),
            replicas: measured.replicas.unwrap_or(0),
            measured,
        })
    }

    /// About how long the point takes on one core, if it is near the critical line.
    pub fn seconds(&self) -> f64 {
        self.method().seconds()
    }

    /// About how many bytes of memory the point needs.
    pub fn memory(&self) -> u64 {
        self.method().memory()
    }

    fn method(&self) -> ising_sampling::Point {
        let mut point = ising_sampling::Point::new(self.model);
        point.sampler = self.sampler;
        point.sweeps = self.sweeps;
        point.burn_in = self.burn_in;
        point.replicas = self.replicas;
        point.times = self.times;
        point
            .also
            .extend(Observable::times().map(|time| time.name().to_owned()));
        point.seed = self.seed;
        point.backend = self.backend;
        point
    }
}

impl Averages {
    /// The sweeps of each replica before the first measurement.
    pub fn burn_in(&self) -> u64 {
        self.measured.burn_in.unwrap_or(0)
    }

    /// The measured sweeps of each replica.
    pub fn sweeps(&self) -> u64 {
        self.measured.sweeps.unwrap_or(0)
    }

    /// Runs the first replica again, shows `watch` each measurement, and gives its last spins,
    /// ±1 and row by row.
    pub fn replay(&self, watch: impl FnMut(Frame) -> Result<()>) -> Result<Vec<i8>> {
        self.measured.replay(watch)
    }
}
