//! The stage that measures autocorrelation times along a critical line.

use ising_core::{Dynamics, Model, Rates, Size};
use ising_pipeline::{
    BadInput, Context, Gives, Input, Invalid, Result, Source, Stage, Table, Unit, Work,
};
use ising_stats::{Autocorrelation, Blocks, Correlator, Estimate, Undefined, autocorrelation_time};
use serde::{Deserialize, Serialize};

use super::recorder::Record;
use super::{
    Algorithm, Batch, Sampler, Schedule, Signal, check_relaxes, critical_relaxation_time, ladder,
    line,
};
use crate::tables::{CriticalPoint, Time, warning_cell};

/// Measurements in an expected τ. The trapezoid rule then errs by under 0.1% of τ.
const MEASUREMENTS_PER_TAU: f64 = 32.0;

/// A smaller relative error would claim more than that rule gives.
const LEAST_ERROR: f64 = 1e-3;

/// The burn-in and the length of a batch, in expected times.
const BURN_IN: f64 = 8.0;
const LENGTH: f64 = 96.0;

/// The relative error of τ from one batch, for estimates of cost.
const ERROR_OF_A_BATCH: f64 = 0.02;

/// At the critical point the signed m is about this much slower than |m|.
const SIGNED_SLOWNESS: f64 = 32.0;

/// Where τ is longer than expected, the run starts again with each of these factors in turn.
const STRETCHES: [f64; 3] = [1.0, 4.0, 16.0];

/// Measures τ at each size, at the infinite-size coupling of each critical point.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Times {
    /// The critical points.
    line: Input<CriticalPoint>,
    /// The K to take from them; by default all.
    ks: Option<Vec<f64>>,
    /// The sides L.
    sizes: Vec<Size>,
    /// `abs_m` (the default) or `m`.
    #[serde(default)]
    observable: Signal,
    /// `windowed` (the default) or `binned`.
    #[serde(default)]
    estimator: Estimator,
    /// `rescaled` (the default) or `literal`. Times are in sweeps of the real dynamics either way.
    #[serde(default = "super::rescaled")]
    rates: Rates,
    /// The budget: batches are added until the relative error of τ is this small.
    error: f64,
}

/// How τ is estimated.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Estimator {
    /// From the sum of Γ.
    #[default]
    Windowed,
    /// From the scatter of long bins.
    Binned,
}

impl Stage for Times {
    const KIND: &'static str = "Times";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Time>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        line::validate(self.ks.as_deref(), &self.sizes)?;
        Invalid::unless(
            (LEAST_ERROR..=1.0).contains(&self.error),
            "error",
            format!(
                "is relative, and must be from {LEAST_ERROR}, the most by which sampling Γ biases τ, to 1"
            ),
        )
    }

    fn seconds(&self) -> f64 {
        let models = line::expected_models(self.ks.as_deref(), &self.sizes);
        models.into_iter().map(|model| self.seconds_at(model)).sum()
    }

    fn memory(&self) -> u64 {
        let models = line::expected_models(Some(&[0.0]), &self.sizes);
        let memory = |model| self.batch(model, 0, 0, 1.0).memory();
        models.into_iter().map(memory).max().unwrap_or(0)
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let seed = cx.seed();
        let models = line::models(cx, &self.line, self.ks.as_deref(), &self.sizes)?;
        for &model in &models {
            check_relaxes(model, Algorithm::new(Sampler::Dynamics, model, self.rates))
                .bad_input()?;
        }
        let rows = cx.work().each(
            &models,
            |&model| self.seconds_at(model),
            |work, &model| {
                let (tau, warnings) = self.measure(work, model, seed)?;
                let (size, k) = (model.size, model.couplings.k());
                Ok(Time {
                    dynamics: model.dynamics,
                    k,
                    j: model.couplings.j(),
                    size: size.side() as i64,
                    observable: self.observable.to_string(),
                    tau: tau.map(|tau| tau.value),
                    tau_error: tau.map(|tau| tau.error),
                    warning: warning_cell(cx, format!("K = {k}, L = {size}"), &warnings),
                })
            },
        )?;
        Ok(Table::from_rows(&rows))
    }
}

impl Times {
    fn seconds_at(&self, model: Model) -> f64 {
        let batches = libm::pow(ERROR_OF_A_BATCH / self.error, 2.0).ceil();
        batches * self.batch(model, 0, 0, 1.0).seconds()
    }

    fn batch(&self, model: Model, seed: u64, index: u64, stretch: f64) -> Batch {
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
            measurements: ladder::count(LENGTH / 1.25 * tau / stride as f64),
        };
        // The longest window is then an eighth of the run or more.
        let levels = Correlator::levels_for(schedule.measurements / 4);
        Batch {
            record: Record::Times {
                signal: self.observable,
                levels,
            },
            ..Batch::new(model, algorithm, seed, index, schedule)
        }
    }

    fn measure(
        &self,
        work: &Work,
        model: Model,
        seed: u64,
    ) -> Result<(Option<Estimate>, Vec<String>)> {
        let mut outcome = (None, Vec::new());
        for stretch in STRETCHES {
            let batch = |index| self.batch(model, seed, index, stretch);
            let Schedule {
                burn_in, stride, ..
            } = batch(0).schedule;
            let in_sweeps = stride as f64 * model.time_scale(self.rates);
            let (mut blocks, mut batches) = (Blocks::new(), 0);
            loop {
                let wave: Vec<_> = (batches..batches + (batches / 4).max(1))
                    .map(batch)
                    .collect();
                for (batch, sums) in wave.iter().zip(work.run_units(&wave)?) {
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
            }
        }
        Ok(outcome)
    }

    fn estimate(&self, blocks: &Blocks) -> Result<(Estimate, Autocorrelation), Undefined> {
        let found = autocorrelation_time(blocks, self.observable.mean())?;
        let tau = match self.estimator {
            Estimator::Windowed => found.tau,
            Estimator::Binned => found.binned.ok_or(Undefined::TooShort)?,
        };
        Ok((tau, found))
    }
}
