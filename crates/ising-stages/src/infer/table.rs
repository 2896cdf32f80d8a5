//! The table `inferred-couplings`.

use ising_core::Dynamics;
use ising_infer::{Estimate, Inference};

ising_pipeline::row! {
    /// The couplings that were fitted to observed frames.
    pub struct InferredCouplings in "inferred-couplings" {
        /// The update rule that was assumed.
        pub dynamics: Dynamics as Text,
        /// The sweeps from one frame to the next.
        pub gap: i64,
        /// The coupling J; null if the data give no finite estimate.
        pub j: Option<f64>,
        /// One standard deviation of `j`.
        pub j_error: Option<f64>,
        /// The self-interaction K; null if the data give no finite estimate, and in a one-way fit.
        pub k: Option<f64>,
        /// One standard deviation of `k`.
        pub k_error: Option<f64>,
        /// The covariance of `j` and `k`.
        pub covariance: Option<f64>,
        /// The constant field, if one was fitted.
        pub h: Option<f64>,
        /// One standard deviation of `h`.
        pub h_error: Option<f64>,
        /// The critical coupling at `k`; null where no line is known.
        pub j_c: Option<f64>,
        /// One standard deviation of `j_c`.
        pub j_c_error: Option<f64>,
        /// The size of J minus `j_c`. It describes the fitted model, and not the system itself.
        pub distance: Option<f64>,
        /// One standard deviation of `distance`.
        pub distance_error: Option<f64>,
        /// The number of observed updates that were used.
        pub updates: i64,
        /// The checks that failed, and any bounds in place of estimates; null when all is well.
        pub warning: Option<String>,
    }
}

impl InferredCouplings {
    pub(super) fn of(inference: &Inference) -> Self {
        let split =
            |estimate: Option<Estimate>| estimate.map(|found| (found.value, found.error)).unzip();
        let ((j, j_error), (k, k_error), (h, h_error)) =
            (split(inference.j), split(inference.k), split(inference.h));
        let ((j_c, j_c_error), (distance, distance_error)) =
            (split(inference.j_c), split(inference.distance));
        Self {
            dynamics: inference.options.dynamics,
            gap: inference.options.gap.get().into(),
            j,
            j_error,
            k,
            k_error,
            covariance: inference.covariance.map(|matrix| matrix[0][1]),
            h,
            h_error,
            j_c,
            j_c_error,
            distance,
            distance_error,
            updates: inference.updates as i64,
            warning: Some(inference.warnings.join("; ")).filter(|text| !text.is_empty()),
        }
    }
}
