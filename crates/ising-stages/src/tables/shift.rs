//! The table `small-k-shifts`.

ising_pipeline::row! {
    /// The shift of the parallel critical coupling at one small K.
    pub struct Shift in "small-k-shifts" {
        /// The self-interaction K.
        pub k: f64,
        /// J_c(0) − J_c, from the mean of both cumulants.
        pub shift: f64,
        /// The paper's error bar on `shift`.
        pub shift_error: f64,
        /// The shift from the full cumulant.
        pub full: f64,
        /// One standard deviation of `full`.
        pub full_error: f64,
        /// The shift from the sublattice cumulant.
        pub sublattice: f64,
        /// One standard deviation of `sublattice`.
        pub sublattice_error: f64,
        /// The sizes used, such as `30,60`.
        pub sizes: String,
        /// Why the row should not be trusted; null when all is well.
        pub warning: Option<String>,
    }
}
