//! The table `susceptibilities`.

use ising_pipeline::Context;
use ising_stats::Estimate;

ising_pipeline::row! {
    /// The susceptibilities of parallel dynamics at one point.
    pub struct Susceptibility in "susceptibilities" {
        /// The side L of the torus.
        pub size: i64,
        /// The neighbour coupling J.
        pub j: f64,
        /// The self-interaction K.
        pub k: f64,
        /// (J − J_c(0))·L.
        pub distance: f64,
        /// χ = N⟨m²⟩.
        pub chi: f64,
        /// One standard deviation of `chi`.
        pub chi_error: f64,
        /// χ_s = N⟨m_s²⟩.
        pub staggered_chi: f64,
        /// One standard deviation of `staggered_chi`.
        pub staggered_chi_error: f64,
        /// √(χ·χ_s).
        pub mean_chi: f64,
        /// One standard deviation of `mean_chi`, which allows for the correlation of the two.
        pub mean_chi_error: f64,
        /// On a critical line: how far the error of J_c moves `mean_chi`. All sizes share it.
        pub mean_chi_shared_error: Option<f64>,
        /// Why the row should not be trusted; null when all is well.
        pub warning: Option<String>,
    }
}

impl Susceptibility {
    /// ln √(χ·χ_s).
    pub(crate) fn log_mean(&self) -> Estimate {
        let relative_error = self.mean_chi_error / self.mean_chi;
        Estimate::new(libm::log(self.mean_chi), relative_error)
    }

    /// Says so if a result, which has no column for it, rests on doubtful rows.
    pub(crate) fn pass_on_warnings(cx: &Context, rows: &[Self]) {
        let (doubtful, all) = (
            rows.iter().filter(|row| row.warning.is_some()).count(),
            rows.len(),
        );
        if doubtful > 0 {
            cx.warn(format!(
                "the input has a warning in {doubtful} of its {all} rows"
            ));
        }
    }

    /// A row in which all three susceptibilities are `chi`, to 0.1%.
    #[cfg(test)]
    pub(crate) fn alike(size: i64, distance: f64, k: f64, chi: f64) -> Self {
        let error = 1e-3 * chi;
        Self {
            size,
            j: ising_core::ONSAGER_COUPLING + distance / size as f64,
            k,
            distance,
            chi,
            chi_error: error,
            staggered_chi: chi,
            staggered_chi_error: error,
            mean_chi: chi,
            mean_chi_error: error,
            mean_chi_shared_error: None,
            warning: None,
        }
    }
}
