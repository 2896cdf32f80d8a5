//! Everything about series that are held in memory.

mod drift;
mod pool;
mod report;
mod restarts;
mod runs;

pub use pool::SeriesAnalysis;
pub use report::{AnalyzeOptions, Run, RunSummary, SeriesReport, analyze_runs};
pub use restarts::Restarts;

use crate::sums::dot;
use crate::{Blocks, Estimate, Undefined};
use runs::{MIN_LENGTH, RunSet, TIME_BLOCKS, block_bounds};

/// The mean, τ, effective sample size and Binder cumulant of a series, with errors and warnings.
///
/// It takes time proportional to the length, and no memory to speak of. The [crate's example](crate)
/// calls it.
///
/// # Errors
/// If the series is empty, or a value is not finite.
pub fn analyze(series: &[f64]) -> Result<SeriesAnalysis, Undefined> {
    let runs = [series];
    Ok(pool::analyze(RunSet::new(&runs)?))
}

/// Γ(t) = ⟨δx(0)·δx(t)⟩/⟨δx²⟩ at each of `lags`, in one pass over the series for each.
///
/// Γ(0) is exactly 1. The errors hold if the longest lag spans the correlations, as that of
/// [`Autocorrelation::plot_lags`](crate::Autocorrelation::plot_lags) does.
///
/// # Errors
/// If the series is constant or very short, a value is not finite, or a lag exceeds half the length.
pub fn autocorrelation_function(
    series: &[f64],
    lags: &[usize],
) -> Result<Vec<Estimate>, Undefined> {
    let runs = [series];
    let runs = RunSet::new(&runs)?;
    let longest = lags.iter().copied().max().unwrap_or(0);
    runs.require(longest.saturating_mul(2).max(MIN_LENGTH))?;
    let (centre, unit) = runs.centre_and_unit(|x| x)?;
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
