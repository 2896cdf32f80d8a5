//! The table `first-order-shifts`.

use ising_core::Dynamics;

ising_pipeline::row! {
    /// How far a critical point lies from its approximation, as measured and as predicted.
    pub struct FirstOrderShift in "first-order-shifts" {
        /// The update rule: `sequential` or `parallel`.
        pub dynamics: Dynamics as Text,
        /// The self-interaction K.
        pub k: f64,
        /// The root of J₁(J, K) = J_c(0).
        pub approximation: f64,
        /// J_c at infinite size, less `approximation`.
        pub measured: Option<f64>,
        /// One standard deviation of `measured`.
        pub measured_error: Option<f64>,
        /// The highest order of the series used. Null for parallel dynamics, whose couplings are exact.
        pub order: Option<i64>,
        /// The first-order shift from the terms, or the shapes, up to `order`.
        pub partial_sum: Option<f64>,
        /// The first-order shift: exact; or the median of Padé approximants, from order 8 on; or for
        /// `BalancedShifts` the limit of a power law in the order, from order 6 on.
        pub predicted: Option<f64>,
        /// Its doubt, which is no standard deviation and leaves out the second order.
        pub predicted_error: Option<f64>,
        /// `measured` less `predicted`.
        pub unexplained: Option<f64>,
        /// Their errors in quadrature.
        pub unexplained_error: Option<f64>,
        /// The measured point's warning.
        pub warning: Option<String>,
    }
}
