//! The mean, τ and Binder cumulant of one run, or of several independent ones together.

use std::mem::discriminant;

use super::drift::drift;
use super::runs::{About, MIN_LENGTH, RunSet, Transform, error_of_mean, mean_of};
use crate::probability::chance_of_misfit;
use crate::{Autocorrelation, Estimate, Undefined, Warning, binder_cumulant};

/// The chance that runs of one stationary process are said to disagree.
const FALSE_ALARM_RATE: f64 = 1e-3;

/// From this many runs on, τ about their common mean can tell slow fluctuations from disagreement.
const MANY_RUNS: usize = 8;

/// What [`analyze`](crate::analyze) finds. Each part is undefined, with a reason, when the series cannot give it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SeriesAnalysis {
    /// The mean, with the error √(2τ·variance/n).
    pub mean: Result<Estimate, Undefined>,
    /// τ and its window, in rows of the series.
    pub autocorrelation: Result<Autocorrelation, Undefined>,
    /// The number n/(2τ) of independent values that would give the same error.
    pub effective_samples: Result<Estimate, Undefined>,
    /// U = 1 − ⟨x⁴⟩/(3⟨x²⟩²), with moments about 0.
    pub binder: Result<Estimate, Undefined>,
    /// Drift, at a false-alarm rate of about 10⁻³ for Gaussian noise, and the warnings about τ.
    pub warnings: Vec<Warning>,
}

/// Every value has the same weight. Weights from each run's own error would favour runs that are stuck.
pub(super) fn analyze(runs: RunSet) -> SeriesAnalysis {
    let SeriesNoise {
        time,
        error,
        mut doubts,
    } = SeriesNoise::of(runs, |x| x);
    let binder = binder(runs);
    // x² may be slower than x, so that the cumulant alone is in doubt.
    doubts.extend(binder.iter().flat_map(|(_, doubts)| doubts.clone()));
    let mut warnings = Vec::from_iter(drift(runs));
    for doubt in doubts {
        if (warnings.iter()).all(|known| discriminant(known) != discriminant(&doubt)) {
            warnings.push(doubt);
        }
    }
    SeriesAnalysis {
        mean: error.and_then(|error| Estimate::measured(runs.mean(|x| x), error)),
        effective_samples: time.as_ref().map_err(Clone::clone).map(|time| {
            let samples = runs.count() as f64 / (2.0 * time.tau.value);
            Estimate::new(samples, samples / time.tau.significance())
        }),
        binder: binder.map(|(binder, _)| binder),
        autocorrelation: time,
        warnings,
    }
}

/// The mean with the plain standard error, if the runs are too short for a τ to be worth more.
pub(super) fn of_few_values(runs: RunSet) -> Option<(Estimate, Vec<Warning>)> {
    /// Up to this length, τ is uncertain by a third or more.
    const FEW: usize = 64;
    if runs.longest() > FEW {
        return None;
    }
    let (deviation, memory) = runs.deviation_and_memory().ok()?;
    let root = (runs.count() as f64).sqrt();
    let is_correlated = memory * root > 2.0;
    if runs.longest() >= MIN_LENGTH && (is_correlated || runs.count() > 2 * FEW) {
        return None;
    }
    let mut error = deviation / root;
    let values = runs.longest();
    let mut warnings = Vec::from_iter(drift(runs));
    warnings.push(Warning::UnknownTau { values });
    let scatter = RunScatter::of(runs, |x| x);
    let disagreement = scatter.and_then(|scatter| scatter.against(scatter.within(error), 0.0));
    if let Some(scatter) = scatter.filter(|_| is_correlated || disagreement.is_some()) {
        error = error.max(scatter.error);
    }
    warnings.extend(disagreement);
    Some((Estimate::measured(runs.mean(|x| x), error).ok()?, warnings))
}

/// The τ of an observable, and the error of its mean.
struct SeriesNoise {
    time: Result<Autocorrelation, Undefined>,
    error: Result<f64, Undefined>,
    doubts: Vec<Warning>,
}

impl SeriesNoise {
    fn of(runs: RunSet, observable: impl Transform) -> Self {
        let common = Self::from_time(runs, runs.time(observable, About::CommonMean));
        let Some(scatter) = RunScatter::of(runs, observable) else {
            return common;
        };
        let is_closed = common.time.as_ref().is_ok_and(|time| {
            let is_extrapolated = |doubt| matches!(doubt, &Warning::Extrapolated { .. });
            !time.warnings.iter().any(is_extrapolated)
        });
        let own = (!is_closed || runs.each().len() < MANY_RUNS)
            .then(|| Self::from_time(runs, runs.time(observable, About::OwnMeans)));
        let disagreement = own.as_ref().unwrap_or(&common).judge(scatter);
        if is_closed && disagreement.is_none() {
            return common;
        }
        let mut noise = own.unwrap_or(common);
        // Few runs without a τ say too little of their own scatter.
        if noise.error.is_ok() || runs.each().len() >= MANY_RUNS / 2 {
            noise.error = Ok(noise.error.unwrap_or(0.0).max(scatter.error));
        }
        noise.doubts.extend(disagreement);
        noise
    }

    fn from_time(runs: RunSet, time: Result<Autocorrelation, Undefined>) -> Self {
        let known = time.as_ref().map_err(Clone::clone);
        Self {
            doubts: known
                .iter()
                .flat_map(|time| time.warnings.clone())
                .collect(),
            error: known.map(|time| error_of_mean(time, runs.count())),
            time,
        }
    }

    fn judge(&self, scatter: RunScatter) -> Option<Warning> {
        let tau = self.time.as_ref().ok()?.tau;
        scatter.against(*self.error.as_ref().ok()?, 1.0 / tau.significance())
    }
}

/// The error of the pooled mean, as the scatter of the runs' means shows it.
#[derive(Clone, Copy)]
struct RunScatter {
    error: f64,
    dof: usize,
    values: usize,
}

impl RunScatter {
    /// None for a single run.
    fn of(runs: RunSet, observable: impl Transform) -> Option<Self> {
        let dof = Some(runs.each().len() - 1).filter(|&dof| dof > 0)?;
        let (mean, values) = (runs.mean(observable), runs.count());
        let term = |run: &&[f64]| {
            let share = run.len() as f64 / (values * dof) as f64;
            share.sqrt() * (mean_of(&[run], observable) - mean)
        };
        let error = runs.each().iter().map(term).fold(0.0, libm::hypot);
        Some(Self { error, dof, values })
    }

    /// The plain standard error `total`, without the part that comes from this scatter.
    fn within(self, total: f64) -> f64 {
        let (all, between) = ((self.values - 1) as f64, self.dof as f64);
        let ratio = self.error / total;
        total
            * ((all - between * ratio * ratio) / (all - between))
                .max(0.0)
                .sqrt()
    }

    /// Warns if the scatter is too large for the error `expected`, whose square is uncertain by a share `doubt`.
    fn against(self, expected: f64, doubt: f64) -> Option<Warning> {
        let Self { error, dof, values } = self;
        let chi2 = dof as f64 * (error / expected) * (error / expected);
        let doubt = doubt.max((2.0 / (values - 1 - dof) as f64).sqrt());
        (chance_of_misfit(chi2 / (1.0 + 2.0 * doubt), dof) < FALSE_ALARM_RATE)
            .then_some(Warning::RunsDisagree { chi2, dof })
    }
}

/// U, whose error is that of the mean of U's linearization in x² and x⁴.
fn binder(runs: RunSet) -> Result<(Estimate, Vec<Warning>), Undefined> {
    runs.require(MIN_LENGTH)?;
    let unit = runs.values().fold(0.0, |unit, x| x.abs().max(unit));
    if runs.values().all(|x| x.abs() == unit) {
        return Err(Undefined::Constant);
    }
    let square = |x: f64| (x / unit) * (x / unit);
    let m2 = runs.mean(square);
    // In d = x²/⟨x²⟩ − 1, U = (2 − ⟨d²⟩)/3, which loses no digits when x² is nearly constant.
    let deviation = |x: f64| square(x) / m2 - 1.0;
    let d2 = runs.mean(|x| deviation(x) * deviation(x));
    let mut noise = SeriesNoise::of(runs, |x| deviation(x) * (2.0 * d2 - deviation(x)) / 3.0);
    // The variance of a fourth power rests on few values in any series of ordinary length.
    (noise.doubts).retain(|warning| !matches!(warning, Warning::FewEvents { .. }));
    let binder = Estimate::measured(binder_cumulant(1.0, 1.0 + d2), noise.error?)?;
    Ok((binder, noise.doubts))
}
