//! The table `drawn`.

ising_pipeline::row! {
    /// One point that a figure shows.
    pub struct Drawn in "drawn" {
        /// The panel, from 1.
        pub panel: i64,
        /// What the point belongs to, as the legend names it.
        pub series: String,
        /// How it is shown: `point`, `line`, `cell` or `spin`.
        pub mark: String,
        /// Its x; null for a horizontal line.
        pub x: Option<f64>,
        /// Its y; null for a vertical line.
        pub y: Option<f64>,
        /// Half the length of its error bar.
        pub error: Option<f64>,
        /// The value that the colour of a cell or a spin stands for.
        pub value: Option<f64>,
        /// The warning of the row or the fit that it comes from.
        pub warning: Option<String>,
    }
}
