//! The table `claims`.

ising_pipeline::row! {
    /// One claim of the paper, and what became of it.
    pub struct Claim in "claims" {
        /// A short id.
        pub claim: String,
        /// The name of the stage that draws its figure.
        pub figure: Option<String>,
        /// What the paper says.
        pub statement: String,
        /// The paper's value.
        pub paper: Option<f64>,
        /// Our value.
        pub value: Option<f64>,
        /// One standard deviation of `value`.
        pub error: Option<f64>,
        /// `reproduced`, `differs` or `inconclusive`.
        pub verdict: String,
        /// One line on why.
        pub note: String,
    }
}
