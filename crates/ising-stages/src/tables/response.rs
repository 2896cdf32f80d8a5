//! The table `responses`.

use ising_core::Dynamics;

ising_pipeline::row! {
    /// The quantities that grow as powers of L, at one size of one critical point.
    pub struct Response in "responses" {
        /// The update rule: `sequential` or `parallel`.
        pub dynamics: Dynamics as Text,
        /// The self-interaction K.
        pub k: f64,
        /// The neighbour coupling J.
        pub j: f64,
        /// The side L of the torus.
        pub size: i64,
        /// N times the mean square of the order parameter, which grows as L^(γ/ν).
        pub susceptibility: Option<f64>,
        /// One standard deviation of `susceptibility`.
        pub susceptibility_error: Option<f64>,
        /// How far the error of J_c moves `susceptibility`. All sizes of a point share it.
        pub susceptibility_shared_error: Option<f64>,
        /// The derivative of its logarithm by J, which grows as L^(1/ν).
        pub steepness: Option<f64>,
        /// One standard deviation of `steepness`.
        pub steepness_error: Option<f64>,
        /// Why the row should not be trusted; null when all is well.
        pub warning: Option<String>,
    }
}
