//! The table `times`.

use ising_core::Dynamics;

ising_pipeline::row! {
    /// The autocorrelation time at one point.
    pub struct Time in "times" {
        /// The update rule: `sequential` or `parallel`.
        pub dynamics: Dynamics as Text,
        /// The self-interaction K.
        pub k: f64,
        /// The neighbour coupling J.
        pub j: f64,
        /// The side L of the torus.
        pub size: i64,
        /// Whose time it is: `abs_m` or `m`.
        pub observable: String,
        /// The integrated autocorrelation time τ, in sweeps.
        pub tau: Option<f64>,
        /// One standard deviation of `tau`.
        pub tau_error: Option<f64>,
        /// Why the row should not be trusted; null when all is well.
        pub warning: Option<String>,
    }
}
