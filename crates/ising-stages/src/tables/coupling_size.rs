//! The table `coupling-sizes`.

ising_pipeline::row! {
    /// The sequential couplings of one group of clusters at one point.
    pub struct CouplingSize in "coupling-sizes" {
        /// The self-interaction K.
        pub k: f64,
        /// The coupling J.
        pub j: f64,
        /// What the clusters share: `span`, `spins` or `both`.
        pub by: String,
        /// The most lattice steps between two spins of a cluster.
        pub span: Option<i64>,
        /// The number of spins.
        pub spins: Option<i64>,
        /// The number of shapes in the group.
        pub shapes: i64,
        /// The lowest power of J in any of their couplings.
        pub leading_order: i64,
        /// The largest coupling, without its sign.
        pub largest: f64,
        /// What the last two orders added to it.
        pub largest_error: f64,
        /// The natural logarithm of `largest`.
        pub log_largest: Option<f64>,
        /// The sum of |coupling| over the group's clusters that hold a given spin.
        pub per_spin: f64,
    }
}
