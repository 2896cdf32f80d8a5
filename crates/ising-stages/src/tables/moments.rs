//! The table `moments`.

use ising_core::Dynamics;
use ising_sampling::Averages;
use ising_stats::Estimate;

use super::estimate::cells;

ising_pipeline::row! {
    /// The equilibrium averages at one point.
    pub struct Moments in "moments" {
        /// The update rule: `sequential` or `parallel`.
        pub dynamics: Dynamics as Text,
        /// The side L, or the number of sites if they are no whole lattice that has one.
        pub size: i64,
        /// The neighbour coupling J.
        pub j: f64,
        /// The self-interaction K.
        pub k: f64,
        /// What sampled the model: `dynamics`, `cluster` or `exact`.
        pub sampler: String,
        /// The mean absolute magnetization per site.
        pub abs_m: Option<f64>,
        /// One standard deviation of `abs_m`.
        pub abs_m_error: Option<f64>,
        /// ⟨m²⟩.
        pub m2: Option<f64>,
        /// One standard deviation of `m2`.
        pub m2_error: Option<f64>,
        /// ⟨m⁴⟩.
        pub m4: Option<f64>,
        /// One standard deviation of `m4`.
        pub m4_error: Option<f64>,
        /// The Binder cumulant U = 1 − ⟨m⁴⟩/3⟨m²⟩².
        pub binder: Option<f64>,
        /// One standard deviation of `binder`.
        pub binder_error: Option<f64>,
        /// The Binder cumulant of one sublattice.
        pub sublattice_binder: Option<f64>,
        /// One standard deviation of `sublattice_binder`.
        pub sublattice_binder_error: Option<f64>,
        /// The mean square of the staggered magnetization.
        pub staggered_m2: Option<f64>,
        /// One standard deviation of `staggered_m2`.
        pub staggered_m2_error: Option<f64>,
        /// The correlation of nearest neighbours.
        pub bond: Option<f64>,
        /// One standard deviation of `bond`.
        pub bond_error: Option<f64>,
        /// The autocorrelation time of m, in sweeps.
        pub tau_m: Option<f64>,
        /// One standard deviation of `tau_m`.
        pub tau_m_error: Option<f64>,
        /// The autocorrelation time of the absolute value of m, in sweeps.
        pub tau_abs_m: Option<f64>,
        /// One standard deviation of `tau_abs_m`.
        pub tau_abs_m_error: Option<f64>,
        /// Why the row should not be trusted; null when all is well.
        pub warning: Option<String>,
        /// The sites in a few words; null in older tables, which are all of the torus.
        pub geometry: Option<String>,
        /// The field H; null in older tables, which have none.
        pub field: Option<f64>,
        /// The mean magnetization per site, which is exactly 0 without a field.
        pub m: Option<f64>,
        /// One standard deviation of `m`.
        pub m_error: Option<f64>,
    }
}

impl Moments {
    /// The row of a point's result. An observable that has no field here gets its columns from the
    /// `Simulate` stage.
    pub(crate) fn of(averages: &Averages) -> Self {
        let (m, m_error) = cells(averages.get("m"));
        let (abs_m, abs_m_error) = cells(averages.get("abs_m"));
        let (m2, m2_error) = cells(averages.get("m2"));
        let (m4, m4_error) = cells(averages.get("m4"));
        let (binder, binder_error) = cells(averages.get("binder"));
        let (sublattice_binder, sublattice_binder_error) = cells(averages.get("sublattice_binder"));
        let (staggered_m2, staggered_m2_error) = cells(averages.get("staggered_m2"));
        let (bond, bond_error) = cells(averages.get("bond"));
        let (tau_m, tau_m_error) = cells(averages.get("tau_m"));
        let (tau_abs_m, tau_abs_m_error) = cells(averages.get("tau_abs_m"));
        Self {
            dynamics: averages.dynamics,
            size: averages.size.unwrap_or(averages.sites) as i64,
            j: averages.j,
            k: averages.k,
            sampler: averages.sampler.clone(),
            abs_m,
            abs_m_error,
            m2,
            m2_error,
            m4,
            m4_error,
            binder,
            binder_error,
            sublattice_binder,
            sublattice_binder_error,
            staggered_m2,
            staggered_m2_error,
            bond,
            bond_error,
            tau_m,
            tau_m_error,
            tau_abs_m,
            tau_abs_m_error,
            warning: averages.warning(),
            geometry: Some(averages.geometry.clone()),
            field: Some(averages.field),
            m,
            m_error,
        }
    }

    /// Each observable by the name of its column.
    pub fn estimates(&self) -> Vec<(&'static str, Option<Estimate>)> {
        [
            ("abs_m", self.abs_m, self.abs_m_error),
            ("m2", self.m2, self.m2_error),
            ("m4", self.m4, self.m4_error),
            ("binder", self.binder, self.binder_error),
            (
                "sublattice_binder",
                self.sublattice_binder,
                self.sublattice_binder_error,
            ),
            ("staggered_m2", self.staggered_m2, self.staggered_m2_error),
            ("bond", self.bond, self.bond_error),
            ("tau_m", self.tau_m, self.tau_m_error),
            ("tau_abs_m", self.tau_abs_m, self.tau_abs_m_error),
            ("m", self.m, self.m_error),
        ]
        .map(|(name, value, error)| {
            (
                name,
                value
                    .zip(error)
                    .map(|(value, error)| Estimate::new(value, error)),
            )
        })
        .into()
    }
}
