//! An estimate as the two columns that every table gives it.

use ising_stats::Estimate;

/// The cells of a value and of its error.
pub(crate) fn cells(estimate: Option<Estimate>) -> (Option<f64>, Option<f64>) {
    estimate.map(|e| (e.value, e.error)).unzip()
}
