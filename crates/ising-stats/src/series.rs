//! Everything about one series that is held in memory.

use crate::drift::series_drift;
use crate::sums::dot;
use crate::{
    Autocorrelation, Blocks, Correlator, Estimate, Mean, Undefined, Warning, autocorrelation_time,
    binder_cumulant,
};

/// The shortest series that has a τ.
const MIN_LENGTH: usize = 24;

/// The number of time blocks whose scatter gives the errors of τ and Γ.
const TIME_BLOCKS: usize = 100;

/// What [`analyze`] finds. Each part is undefined, with a reason, when the series cannot give it.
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
    /// Drift, at a false-alarm rate of at most 10⁻³ for Gaussian noise, and the warnings about τ.
    pub warnings: Vec<Warning>,
}

/// The mean, τ, effective sample size and Binder cumulant of a series, with errors and warnings.
///
/// It takes time proportional to the length, and no memory to speak of. The [crate's example](crate)
/// calls it.
///
/// # Errors
/// If the series is empty, or a value is not finite.
pub fn analyze(series: &[f64]) -> Result<SeriesAnalysis, Undefined> {
    check(series)?;
    let length = series.len() as f64;
    let autocorrelation = series_time(series, |x| x);
    let time = autocorrelation.as_ref().map_err(Clone::clone);
    let binder = binder(series);

    let mut warnings = Vec::from_iter(series_drift(series));
    // x² may be slower than x, so that the cumulant alone is in doubt.
    let of_tau = time.iter().flat_map(|time| &time.warnings);
    let of_binder = binder.iter().flat_map(|(_, warnings)| warnings);
    for warning in of_tau.chain(of_binder) {
        let kind = std::mem::discriminant;
        if warnings.iter().all(|known| kind(known) != kind(warning)) {
            warnings.push(warning.clone());
        }
    }
    Ok(SeriesAnalysis {
        mean: time
            .clone()
            .and_then(|time| Estimate::measured(mean(series), error_of_mean(time, length))),
        effective_samples: time.map(|time| {
            let samples = length / (2.0 * time.tau.value);
            Estimate::new(samples, samples / time.tau.significance())
        }),
        binder: binder.map(|(binder, _)| binder),
        autocorrelation,
        warnings,
    })
}

/// Γ(t) = ⟨δx(0)·δx(t)⟩/⟨δx²⟩ at each of `lags`, in one pass over the series for each.
///
/// Γ(0) is exactly 1. The errors hold if the longest lag spans the correlations, as that of
/// [`Autocorrelation::plot_lags`] does.
///
/// # Errors
/// If the series is constant or very short, a value is not finite, or a lag exceeds half the length.
pub fn autocorrelation_function(
    series: &[f64],
    lags: &[usize],
) -> Result<Vec<Estimate>, Undefined> {
    check(series)?;
    let longest = lags.iter().copied().max().unwrap_or(0);
    require_length(series, longest.saturating_mul(2).max(MIN_LENGTH))?;
    let (centre, unit) = centre_and_unit(series, |x| x)?;
    let centred: Vec<f64> = series.iter().map(|x| (x - centre) / unit).collect();

    // Blocks must outlast the correlations, which the lags are taken to span.
    let count = (series.len() / (2 * longest).max(1)).clamp(8, TIME_BLOCKS);
    let bounds = || (0..count).map(|block| block_bounds(block, count, series.len()));
    let squares: Vec<f64> = bounds()
        .map(|(start, end)| dot(&centred[start..end], &centred[start..]))
        .collect();
    let gamma = |&lag: &usize| {
        if lag == 0 {
            return Ok(Estimate::exact(1.0));
        }
        let mut blocks = Blocks::new();
        for ((start, end), &squares) in bounds().zip(&squares) {
            let first = start.max(lag).min(end);
            let products = dot(&centred[first..end], &centred[first.saturating_sub(lag)..]);
            let pairs = (end - first) as f64;
            blocks.push((end - start) as f64, &[products, pairs, squares])?;
        }
        blocks.jackknife(|mean| mean[0] / mean[1] / mean[2])
    };
    lags.iter().map(gamma).collect()
}

/// U, whose error is that of the mean of U's linearization in x² and x⁴.
fn binder(series: &[f64]) -> Result<(Estimate, Vec<Warning>), Undefined> {
    require_length(series, MIN_LENGTH)?;
    let unit = series.iter().fold(0.0, |unit, x| x.abs().max(unit));
    if series.iter().all(|x| x.abs() == unit) {
        return Err(Undefined::Constant);
    }
    let square = |x: f64| (x / unit) * (x / unit);
    let m2 = mean_of(series, square);
    // In d = x²/⟨x²⟩ − 1, U = (2 − ⟨d²⟩)/3, which loses no digits when x² is nearly constant.
    let deviation = |x: f64| square(x) / m2 - 1.0;
    let d2 = mean_of(series, |x| deviation(x) * deviation(x));
    let mut time = series_time(series, |x| deviation(x) * (2.0 * d2 - deviation(x)) / 3.0)?;
    // The variance of a fourth power rests on few values in any series of ordinary length.
    time.warnings
        .retain(|warning| !matches!(warning, Warning::FewEvents { .. }));
    let error = error_of_mean(&time, series.len() as f64);
    let binder = Estimate::measured(binder_cumulant(1.0, 1.0 + d2), error)?;
    Ok((binder, time.warnings))
}

/// τ of `observable` along the series, from the same sums and window as for running replicas.
pub(crate) fn series_time(
    series: &[f64],
    observable: impl Fn(f64) -> f64 + Copy,
) -> Result<Autocorrelation, Undefined> {
    require_length(series, MIN_LENGTH)?;
    let (centre, unit) = centre_and_unit(series, observable)?;
    let mut correlator = Correlator::new(1, 1, series.len().ilog2() as usize - 2)?;
    let mut blocks = Blocks::new();
    let count = TIME_BLOCKS.min(series.len() / 2);
    for block in 0..count {
        let (start, end) = block_bounds(block, count, series.len());
        for &x in &series[start..end] {
            correlator.push(&[(observable(x) - centre) / unit])?;
        }
        for sums in correlator.take_sums() {
            blocks.push(sums[0], &sums)?;
        }
    }
    let mut time = autocorrelation_time(&blocks, Mean::Pooled)?;
    time.deviation *= unit;
    Ok(time)
}

fn error_of_mean(time: &Autocorrelation, length: f64) -> f64 {
    time.deviation * (2.0 * time.tau.value / length).sqrt()
}

/// The mean and the largest deviation from it, which bring a series of any offset and size to order 1.
fn centre_and_unit(
    series: &[f64],
    observable: impl Fn(f64) -> f64 + Copy,
) -> Result<(f64, f64), Undefined> {
    let centre = mean_of(series, observable);
    let deviations = series.iter().map(|&x| (observable(x) - centre).abs());
    match deviations.fold(0.0, f64::max) {
        0.0 => Err(Undefined::Constant),
        unit if unit.is_finite() && centre.is_finite() => Ok((centre, unit)),
        _ => Err(Undefined::NotFinite),
    }
}

pub(crate) fn mean(series: &[f64]) -> f64 {
    mean_of(series, |x| x)
}

/// Sums deviations from the first value, so that a large offset costs no digits.
fn mean_of(series: &[f64], observable: impl Fn(f64) -> f64) -> f64 {
    let origin = series.first().map_or(0.0, |&x| observable(x));
    let sum: f64 = series.iter().map(|&x| observable(x) - origin).sum();
    origin + sum / series.len() as f64
}

fn block_bounds(block: usize, blocks: usize, length: usize) -> (usize, usize) {
    (block * length / blocks, (block + 1) * length / blocks)
}

fn check(series: &[f64]) -> Result<(), Undefined> {
    require_length(series, 1)?;
    match series.iter().position(|x| !x.is_finite()) {
        None => Ok(()),
        Some(index) => Err(Undefined::Invalid(format!(
            "value number {} is {}",
            index + 1,
            series[index]
        ))),
    }
}

fn require_length(series: &[f64], needed: usize) -> Result<(), Undefined> {
    let (what, found) = ("values", series.len());
    if found < needed {
        return Err(Undefined::TooFew {
            what,
            found,
            needed,
        });
    }
    Ok(())
}
