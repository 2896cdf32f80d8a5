//! The table `theory-lines`.

ising_pipeline::row! {
    /// One point of an approximate critical line.
    pub struct TheoryPoint in "theory-lines" {
        /// The approximation: `sequential-approximation`, `mft1` or `mft2`.
        pub line: String,
        /// The self-interaction K.
        pub k: f64,
        /// The critical coupling that it gives.
        pub j_c: f64,
    }
}
