//! The table `critical-points`.

use std::collections::BTreeSet;

use ising_core::Dynamics;
use ising_pipeline::{Error, Result};
use ising_stats::Estimate;

use super::estimate::cells;

ising_pipeline::row! {
    /// The critical coupling at one K.
    pub struct CriticalPoint in "critical-points" {
        /// The update rule: `sequential` or `parallel`.
        pub dynamics: Dynamics as Text,
        /// The self-interaction K.
        pub k: f64,
        /// The critical coupling J_c.
        pub j_c: Option<f64>,
        /// One standard deviation of `j_c`, statistical only.
        pub j_c_error: Option<f64>,
        /// `j_c` minus its value at infinite size; 0 for the transfer matrix.
        pub finite_size_shift: Option<f64>,
        /// One standard deviation of `finite_size_shift`.
        pub finite_size_shift_error: Option<f64>,
        /// J_c at infinite size: `j_c` less its shift.
        pub j_c_infinite: Option<f64>,
        /// Its error. The two come from the same runs, so this is not their errors in quadrature.
        pub j_c_infinite_error: Option<f64>,
        /// How it was found: `crossing`, `universal-binder` or `transfer-matrix`.
        pub method: String,
        /// What sampled the model: `dynamics`, `cluster` or `exact`.
        pub sampler: String,
        /// The Binder cumulant used: `full`, `sublattice` or `staggered`.
        pub cumulant: Option<String>,
        /// The sizes used, such as `30,60`.
        pub sizes: String,
        /// The Binder cumulant U at `j_c`.
        pub binder: Option<f64>,
        /// One standard deviation of `binder`.
        pub binder_error: Option<f64>,
        /// Why the row should not be trusted; null when all is well.
        pub warning: Option<String>,
    }
}

impl CriticalPoint {
    /// The row of a search's result.
    pub(crate) fn of(point: ising_sampling::CriticalPoint) -> Self {
        let (j_c, j_c_error) = cells(point.j_c);
        let (finite_size_shift, finite_size_shift_error) = cells(point.finite_size_shift);
        let (j_c_infinite, j_c_infinite_error) = cells(point.j_c_infinite);
        let (binder, binder_error) = cells(point.binder);
        Self {
            warning: point.warning(),
            dynamics: point.dynamics,
            k: point.k,
            j_c,
            j_c_error,
            finite_size_shift,
            finite_size_shift_error,
            j_c_infinite,
            j_c_infinite_error,
            method: point.method,
            sampler: point.sampler,
            cumulant: point.cumulant.map(|cumulant| cumulant.to_string()),
            sizes: point.sizes,
            binder,
            binder_error,
        }
    }

    /// Refuses a table with two points at one K of one dynamics, where a stage needs one line.
    pub(crate) fn check_distinct(points: &[Self]) -> Result<()> {
        Self::check_places(points.iter().map(|point| (point.dynamics, point.k)))
    }

    /// The same as [`Self::check_distinct`], from the dynamics and K of each point.
    pub(crate) fn check_places(mut places: impl Iterator<Item = (Dynamics, f64)>) -> Result<()> {
        let mut seen = BTreeSet::new();
        match places.find(|&(dynamics, k)| !seen.insert((dynamics, (k + 0.0).to_bits()))) {
            Some((dynamics, k)) => Err(Error::bad_input(format!(
                "its input has two {dynamics} critical points at K = {k}; give it one line"
            ))),
            None => Ok(()),
        }
    }

    /// The parallel J_c at infinite size for `k`, among `points`. That line is even in K.
    pub(crate) fn parallel_limit(points: &[Self], k: f64) -> Option<Estimate> {
        let is_there = |p: &&Self| p.dynamics == Dynamics::Parallel && p.k.abs() == k.abs();
        let limit = |p: &Self| Some(Estimate::new(p.j_c_infinite?, p.j_c_infinite_error?));
        points.iter().filter(is_there).find_map(limit)
    }
}
