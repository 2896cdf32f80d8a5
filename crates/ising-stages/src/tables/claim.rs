//! The table `claims`.

ising_pipeline::row! {
    /// One statement, who makes it, and what became of it.
    pub struct Claim in "claims" {
        /// A short id.
        pub claim: String,
        /// The name of the stage that draws its figure.
        pub figure: Option<String>,
        /// The statement in words.
        pub statement: String,
        /// The stated value, whatever its `source`.
        pub paper: Option<f64>,
        /// Our value.
        pub value: Option<f64>,
        /// One standard deviation of `value`.
        pub error: Option<f64>,
        /// `reproduced`, `differs` or `inconclusive`.
        pub verdict: String,
        /// One line on why.
        pub note: String,
        /// Who states it: `paper`, `literature`, or `ours` for a check or a guess of our own.
        pub source: Option<String>,
        /// Where it is stated, such as `Sec. III B, Eq. (10)`. Every row of the paper has one.
        pub place: Option<String>,
        /// What is said of `value` and `paper`: `equal`, `at least`, `less than` or `about`.
        pub relation: Option<String>,
        /// The stated value as it is printed, such as `0.555(1)`; null for a plain exact number.
        pub printed: Option<String>,
        /// The name that the terms of one formula share. Such rows count as one claim.
        pub part_of: Option<String>,
    }
}
