//! The table `radii`.

ising_pipeline::row! {
    /// The radius of convergence in J of the sequential series at one K.
    pub struct Radius in "radii" {
        /// The self-interaction K.
        pub k: f64,
        /// The radius for single couplings, from the largest coefficient of each order. Null at
        /// K = 0, where the series ends.
        pub single: Option<f64>,
        /// Its drift with the order, extrapolated as 1/order. This is no standard deviation.
        pub single_error: Option<f64>,
        /// The radius for the sum of |term| over all the clusters that hold a given spin.
        pub summed: Option<f64>,
        /// The same drift of that.
        pub summed_error: Option<f64>,
        /// The exact radius of the flip rate's own series, |K + iπ/2|/4.
        pub flip_rate: f64,
        /// The root of J₁(J, K) = J_c(0).
        pub j_c: Option<f64>,
    }
}
