//! Monte Carlo estimators with honest errors: cumulants, crossings and autocorrelation times.
//!
//! ```
//! use rand::{RngExt, SeedableRng};
//!
//! // x(t + 1) = 0.8·x(t) + noise has τ = 1/2 + Σ 0.8^t = 4.5.
//! let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
//! let mut x = 0.0;
//! let series: Vec<f64> = (0..100_000)
//!     .map(|_| {
//!         x = 0.8 * x + rng.random_range(-1.0..1.0);
//!         x
//!     })
//!     .collect();
//!
//! let tau = ising_stats::analyze(&series)?.autocorrelation?.tau;
//! assert!((tau.value - 4.5).abs() < 4.0 * tau.error);
//! # Ok::<(), ising_stats::Undefined>(())
//! ```
//!
//! | you have | use |
//! |---|---|
//! | what `ising analyze` takes: one run or several | [`analyze_runs`] |
//! | what `ising crossing` takes: a table whose errors may be wrong or missing | [`cross_sizes`] |
//! | one series in memory | [`analyze`], [`autocorrelation_function`] |
//! | sums over blocks of a run | [`Blocks::jackknife`], [`Blocks::drift`], [`binder_cumulant`] |
//! | replicas that are measured as they run | [`Correlator`], then [`autocorrelation_time`] |
//! | Binder cumulants with errors that can be trusted | [`crossing`], [`level_crossing`] |
//!
//! Errors are one standard deviation. A result that does not exist is an [`Undefined`] with the
//! reason, never NaN or an error of 0. One that exists but is doubtful comes with a [`Warning`].

mod blocks;
pub mod codes;
mod crossing;
mod drift;
mod estimate;
mod probability;
mod series;
mod sums;
mod tau;
mod undefined;
mod warning;

pub use blocks::{Blocks, binder_cumulant};
pub use crossing::{
    BinderCurve, BinderPoint, BinderTable, Crossing, CrossingOptions, CrossingReport,
    LocalPolynomial, SizePair, Smoothing, cross_sizes, crossing, level_crossing,
};
pub use estimate::Estimate;
pub use probability::chi2_tail;
pub use series::{
    AnalyzeOptions, Restarts, Run, RunSummary, SeriesAnalysis, SeriesReport, analyze, analyze_runs,
    autocorrelation_function,
};
pub use tau::{Autocorrelation, Correlator, Mean, autocorrelation_time};
pub use undefined::Undefined;
pub use warning::Warning;

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
