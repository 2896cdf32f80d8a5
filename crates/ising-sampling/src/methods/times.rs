//! The autocorrelation time at a critical point, to a given error.

use ising_core::{Dynamics, Model, Rates};
use ising_diagnostics::Diagnostics;
use ising_stats::codes::{NO_ESTIMATE, NOT_EQUILIBRATED};
use ising_stats::{Autocorrelation, Blocks, Correlator, Estimate, Undefined, autocorrelation_time};
use serde::{Deserialize, Serialize};

use crate::methods::ladder;
use crate::methods::relaxation::{check_relaxes, critical_relaxation_time};
use crate::methods::stalling::StallWatch;
use crate::run::{Clock, Kernel, Lags, Run};
use crate::{DEFAULT_SEED, Error, Invalid, Job, Result, Runner, Sampler, Signal};

/// Measurements in an expected τ. The trapezoid rule then errs by under 0.1% of τ.
const MEASUREMENTS_PER_TAU: f64 = 32.0;

/// A smaller relative error would claim more than that rule gives.
const LEAST_ERROR: f64 = 1e-3;

/// The burn-in of a batch, in expected times.
const BURN_IN: f64 = 8.0;

/// At the critical point the signed m is about this much slower than |m|.
const SIGNED_SLOWNESS: f64 = 32.0;

/// Where τ is longer than expected, the run starts again with each of these factors in turn.
const STRETCHES: [f64; 3] = [1.0, 4.0, 16.0];

/// Measures τ of a model that lies on its critical line. Off the line, use a [`Point`](crate::Point).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Times {
    /// Whose τ is measured; by default that of |m|.
    pub observable: Signal,
    /// How it is estimated; by default from a window.
    pub estimator: Estimator,
    /// By default the rescaled rates. Times are in sweeps of the real dynamics either way.
    pub rates: Rates,
    /// Batches are added until the relative error of τ is this small.
    pub error: f64,
    /// The root of all random streams.
    pub seed: u64,
}

/// What [`Times`] measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Time {
    /// The integrated autocorrelation time, in sweeps. If there is none, a warning says why.
    pub tau: Option<Estimate>,
    /// The reasons to doubt it.
    pub warnings: Vec<String>,
    /// The same with their codes, and any notes.
    pub diagnostics: Diagnostics,
}

/// How τ is estimated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Estimator {
    /// From the sum of Γ.
    #[default]
    Windowed,
    /// From the scatter of long bins.
    Binned,
    /// From the early lags of Γ, with the rest summed as one exponential. On a critical line it
    /// needs 40% of the work. Where Γ has no such tail, the sum is used.
    Tail,
}

impl Estimator {
    /// The length of a batch, in expected times.
    fn length(self) -> f64 {
        match self {
            Self::Windowed | Self::Binned => 96.0,
            Self::Tail => 48.0,
        }
    }

    /// The relative error of τ from one batch, for estimates of cost.
    fn error_of_a_batch(self) -> f64 {
        match self {
            Self::Windowed | Self::Binned => 0.027,
            Self::Tail => 0.022,
        }
    }
}

impl Times {
    /// A measurement to this relative `error`, with every other default.
    pub fn new(error: f64) -> Self {
        Self {
            observable: Signal::default(),
            estimator: Estimator::default(),
            rates: Rates::Rescaled,
            error,
            seed: DEFAULT_SEED,
        }
    }

    /// Checks what the types do not.
    pub fn validate(&self) -> Result<(), Invalid> {
        Invalid::unless(
            (LEAST_ERROR..=1.0).contains(&self.error),
            "error",
            format!(
                "is relative, and must be from {LEAST_ERROR}, the most by which sampling Γ biases τ, to 1"
            ),
        )
    }

    /// Refuses a model that relaxes too slowly for any run.
    pub fn check(&self, model: Model) -> Result<()> {
        let kernel = Kernel::on_torus(model, Sampler::Dynamics, self.rates);
        check_relaxes(model, kernel).map_err(Error::BadInput)
    }

    /// Measures τ.
    pub fn measure(&self, runner: &impl Runner, model: Model) -> Result<Time> {
        self.validate()?;
        self.check(model)?;
        runner.expect(self.seconds(model));
        let (tau, diagnostics) = self.add_batches(runner, model)?;
        Ok(Time {
            tau,
            warnings: diagnostics.warnings(),
            diagnostics,
        })
    }

    /// About how many bytes of memory that needs.
    pub fn memory(&self, model: Model) -> u64 {
        self.batch(model, 0, 1.0).memory()
    }

    /// About how long it takes on one core.
    pub fn seconds(&self, model: Model) -> f64 {
        let batches =
            (libm::pow(self.estimator.error_of_a_batch() / self.error, 2.0) + 0.5).max(1.0);
        batches * self.batch(model, 0, 1.0).seconds()
    }

    fn batch(&self, model: Model, index: u64, stretch: f64) -> Run {
        let kernel = Kernel::on_torus(model, Sampler::Dynamics, self.rates);
        let relaxation = stretch * critical_relaxation_time(model, kernel);
        let tau = relaxation
            * if self.observable == Signal::M {
                SIGNED_SLOWNESS
            } else {
                1.0
            };
        // Where m alternates, or is not the order parameter, no sweep may be skipped.
        let (j, k) = (model.couplings.j(), model.couplings.k());
        let is_smooth = j > 0.0 && (k >= 0.0 || model.dynamics == Dynamics::Sequential);
        let stride = if is_smooth {
            ladder::count(tau / MEASUREMENTS_PER_TAU / 1.5)
        } else {
            1
        };
        let clock = Clock::new(
            ladder::count(BURN_IN * relaxation),
            stride,
            ladder::count(self.estimator.length() / 1.25 * tau / stride as f64),
        );
        // The longest window is then 12 expected times or more.
        let span = clock.measurements() as f64 * 24.0 / self.estimator.length();
        let levels = Correlator::levels_for(span as u64);
        Run {
            probes: Vec::new(),
            lags: Some(Lags::of(self.observable, levels)),
            ..Run::new(model, kernel, self.seed, index, clock)
        }
    }

    fn add_batches(
        &self,
        runner: &impl Runner,
        model: Model,
    ) -> Result<(Option<Estimate>, Diagnostics)> {
        let none = |reason: Undefined| {
            (
                None,
                Diagnostics::from_iter([NO_ESTIMATE.says(reason.to_string())]),
            )
        };
        let mut outcome = (None, Diagnostics::new());
        for stretch in STRETCHES {
            let batch = |index| self.batch(model, index, stretch);
            let Clock {
                burn_in, stride, ..
            } = batch(0).clock;
            let in_sweeps = stride as f64 * model.time_scale(self.rates);
            let (mut blocks, mut batches) = (Blocks::new(), 0);
            let mut stalling = StallWatch::default();
            loop {
                let wave: Vec<_> = (batches..batches + (batches / 4).max(1))
                    .map(batch)
                    .collect();
                for (batch, sums) in wave.iter().zip(Run::all(runner, &wave)?) {
                    batch
                        .rows(&sums)
                        .try_for_each(|(.., row)| blocks.push(row[0], row))?;
                    batches += 1;
                }
                let (tau, found) = match self.estimate(&blocks) {
                    Ok(estimated) => estimated,
                    Err(reason) => {
                        outcome = none(reason);
                        break;
                    }
                };
                let mut warnings = Diagnostics::from_iter(&found.warnings);
                // The signed m needs no burn-in of its own: the start is symmetric.
                if self.observable == Signal::AbsM
                    && (burn_in as f64) < 4.0 * found.tau.value * stride as f64
                {
                    warnings
                        .push(NOT_EQUILIBRATED.says("not equilibrated: the burn-in is under 4 τ"));
                }
                let tau = tau.scaled(in_sweeps);
                if !tau.value.is_finite() {
                    return Ok(none(Undefined::NotFinite));
                }
                if !warnings.is_empty() {
                    outcome = (Some(tau), warnings);
                    break;
                }
                if tau.error <= self.error * tau.value {
                    return Ok((Some(tau), warnings));
                }
                let reached = tau.error / tau.value;
                if stalling.has_stalled(batches as f64, reached) {
                    warnings.push(StallWatch::warning(reached, self.error));
                    return Ok((Some(tau), warnings));
                }
            }
        }
        Ok(outcome)
    }

    fn estimate(&self, blocks: &Blocks) -> Result<(Estimate, Autocorrelation), Undefined> {
        let found = autocorrelation_time(blocks, self.observable.mean(true))?;
        let tau = match self.estimator {
            Estimator::Windowed => found.tau,
            Estimator::Tail => found.tail.unwrap_or(found.tau),
            Estimator::Binned => found.binned.ok_or(Undefined::TooShort)?,
        };
        Ok((tau, found))
    }
}
