//! The table `fits`.

use ising_stats::Estimate;

ising_pipeline::row! {
    /// One parameter of a fit to one group of rows.
    pub struct FitParameter in "fits" {
        /// The value of the column that the rows were grouped by, if any.
        pub group: Option<f64>,
        /// The form, such as `power-law`.
        pub model: String,
        /// The parameter's name.
        pub parameter: String,
        /// Its value.
        pub value: Option<f64>,
        /// One standard deviation of `value`.
        pub error: Option<f64>,
        /// The largest change of `value` when the least x, the greatest or both are left out.
        pub range_spread: Option<f64>,
        /// Whether it was held fixed.
        pub fixed: bool,
        /// The fit's χ².
        pub chi2: Option<f64>,
        /// The fit's degrees of freedom.
        pub dof: i64,
        /// The least x that was fitted.
        pub x_min: f64,
        /// The greatest x that was fitted.
        pub x_max: f64,
        /// Why the row should not be trusted; null when all is well.
        pub warning: Option<String>,
        /// √(χ²/dof), where the points have errors and that exceeds 1. A quoted error has this factor on `error`.
        pub scale_factor: Option<f64>,
        /// Whether χ² is too large for the form to describe the points.
        pub poor_fit: Option<bool>,
    }
}

impl FitParameter {
    /// The value and its error. Where a form does not fit, its covariance alone would promise too
    /// much, so the error then includes the spread over fit ranges.
    pub fn estimate(&self) -> Option<Estimate> {
        let spread = self.range_spread.filter(|_| self.warning.is_some());
        Some(Estimate::new(
            self.value?,
            libm::hypot(self.error?, spread.unwrap_or(0.0)),
        ))
    }
}
