//! The table `small-k-shifts`.

use ising_stats::Estimate;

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

impl Shift {
    /// The paper's value and error bar, from the shifts of the full and the sublattice cumulant.
    pub(crate) fn combined(full: Estimate, sublattice: Estimate) -> Estimate {
        let gap = (full.value - sublattice.value).abs();
        Estimate::new(
            f64::midpoint(full.value, sublattice.value),
            gap.max(full.error).max(sublattice.error),
        )
    }

    /// Whether the row follows that recipe, as one from a user's own stage need not.
    pub(crate) fn is_combined_as_in_the_paper(&self) -> bool {
        let mean = Self::combined(
            Estimate::new(self.full, self.full_error),
            Estimate::new(self.sublattice, self.sublattice_error),
        );
        let misses = [mean.value - self.shift, mean.error - self.shift_error];
        misses.iter().all(|miss| miss.abs() <= 1e-3 * mean.error)
    }
}
