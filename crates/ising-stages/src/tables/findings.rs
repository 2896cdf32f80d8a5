//! The table `findings`.

ising_pipeline::row! {
    /// One computed number that a claim can be judged by.
    pub struct Finding in "findings" {
        /// A short id.
        pub claim: String,
        /// The number; null if it could not be computed.
        pub value: Option<f64>,
        /// Its uncertainty: 0 if it is exact, and a bound on rounding if it is exact but for that.
        pub error: Option<f64>,
        /// One line on what the number is.
        pub note: String,
    }
}
