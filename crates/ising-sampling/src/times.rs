//! The autocorrelation time at a critical point, to a given error.

use ising_core::{Dynamics, Model, Rates};
use ising_stats::{Autocorrelation, Blocks, Correlator, Estimate, Undefined, autocorrelation_time};
use serde::{Deserialize, Serialize};

use crate::batch::{Batch, Record, Schedule};
use crate::headway::Headway;
use crate::relaxation::{check_relaxes, critical_relaxation_time};
use crate::sampler::Algorithm;
use crate::{DEFAULT_SEED, Error, Invalid, Job, Result, Runner, Sampler, Signal, ladder};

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
        let algorithm = Algorithm::new(Sampler::Dynamics, model, self.rates);
        check_relaxes(model, algorithm).map_err(Error::BadInput)
    }

    /// Measures τ.
    pub fn measure(&self, runner: &impl Runner, model: Model) -> Result<Time> {
        self.validate()?;
        self.check(model)?;
        runner.expect(self.seconds(model));
        let (tau, warnings) = self.add_batches(runner, model)?;
        Ok(Time { tau, warnings })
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

    fn batch(&self, model: Model, index: u64, stretch: f64) -> Batch {
        let algorithm = Algorithm::new(Sampler::Dynamics, model, self.rates);
        let relaxation = stretch * critical_relaxation_time(model, algorithm);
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
        let schedule = Schedule {
            burn_in: ladder::count(BURN_IN * relaxation),
            stride,
            measurements: ladder::count(self.estimator.length() / 1.25 * tau / stride as f64),
        };
        // The longest window is then 12 expected times or more.
        let span = schedule.measurements as f64 * 24.0 / self.estimator.length();
        let levels = Correlator::levels_for(span as u64);
        Batch {
            record: Record::Times {
                signal: self.observable,
                levels,
            },
            ..Batch::new(model, algorithm, self.seed, index, schedule)
        }
    }

    fn add_batches(
        &self,
        runner: &impl Runner,
        model: Model,
    ) -> Result<(Option<Estimate>, Vec<String>)> {
        let mut outcome = (None, Vec::new());
        for stretch in STRETCHES {
            let batch = |index| self.batch(model, index, stretch);
            let Schedule {
                burn_in, stride, ..
            } = batch(0).schedule;
            let in_sweeps = stride as f64 * model.time_scale(self.rates);
            let (mut blocks, mut batches) = (Blocks::new(), 0);
            let mut headway = Headway::default();
            loop {
                let wave: Vec<_> = (batches..batches + (batches / 4).max(1))
                    .map(batch)
                    .collect();
                for (batch, sums) in wave.iter().zip(runner.run(&wave)?) {
                    batch
                        .rows(&sums)
                        .try_for_each(|(.., row)| blocks.push(row[0], row))?;
                    batches += 1;
                }
                let (tau, found) = match self.estimate(&blocks) {
                    Ok(estimated) => estimated,
                    Err(reason) => {
                        outcome = (None, vec![reason.to_string()]);
                        break;
                    }
                };
                let mut warnings: Vec<_> = found.warnings.iter().map(ToString::to_string).collect();
                // The signed m needs no burn-in of its own: the start is symmetric.
                if self.observable == Signal::AbsM
                    && (burn_in as f64) < 4.0 * found.tau.value * stride as f64
                {
                    warnings.push("not equilibrated: the burn-in is under 4 τ".to_owned());
                }
                let tau = tau.scaled(in_sweeps);
                if !tau.value.is_finite() {
                    return Ok((None, vec![Undefined::NotFinite.to_string()]));
                }
                if !warnings.is_empty() {
                    outcome = (Some(tau), warnings);
                    break;
                }
                if tau.error <= self.error * tau.value {
                    return Ok((Some(tau), warnings));
                }
                let reached = tau.error / tau.value;
                if headway.has_stalled(batches as f64, reached) {
                    return Ok((Some(tau), vec![Headway::warning(reached, self.error)]));
                }
            }
        }
        Ok(outcome)
    }

    fn estimate(&self, blocks: &Blocks) -> Result<(Estimate, Autocorrelation), Undefined> {
        let found = autocorrelation_time(blocks, self.observable.mean())?;
        let tau = match self.estimator {
            Estimator::Windowed => found.tau,
            Estimator::Tail => found.tail.unwrap_or(found.tau),
            Estimator::Binned => found.binned.ok_or(Undefined::TooShort)?,
        };
        Ok((tau, found))
    }
}
