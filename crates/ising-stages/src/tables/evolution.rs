//! The table `evolution`.

use ising_core::Dynamics;
use ising_sampling::{Evolution, Row};

ising_pipeline::row! {
    /// The means over replicas at one time. An error is null if there is only one replica.
    pub struct Instant in "evolution" {
        /// The update rule: `sequential` or `parallel`.
        pub dynamics: Dynamics as Text,
        /// The sites in a few words.
        pub geometry: String,
        /// The side L, or the number of sites if they are no whole lattice that has one.
        pub size: i64,
        /// The neighbour coupling J in the sweep that led to this row.
        pub j: f64,
        /// The self-interaction K in that sweep.
        pub k: f64,
        /// The field H in that sweep.
        pub field: f64,
        /// The sweeps since the start.
        pub sweep: i64,
        /// The magnetization per site.
        pub m: f64,
        /// One standard deviation of `m`.
        pub m_error: Option<f64>,
        /// Its absolute value.
        pub abs_m: f64,
        /// One standard deviation of `abs_m`.
        pub abs_m_error: Option<f64>,
        /// Its square.
        pub m2: f64,
        /// One standard deviation of `m2`.
        pub m2_error: Option<f64>,
        /// The mean product of the two spins of an edge.
        pub bond: Option<f64>,
        /// One standard deviation of `bond`.
        pub bond_error: Option<f64>,
        /// The share of the edges whose spins differ, (1 − bond)/2.
        pub broken: Option<f64>,
        /// One standard deviation of `broken`.
        pub broken_error: Option<f64>,
        /// The mean product of a spin and its value at the start.
        pub overlap: f64,
        /// One standard deviation of `overlap`.
        pub overlap_error: Option<f64>,
        /// Why the errors of its run should not be trusted; null when all is well.
        pub warning: Option<String>,
    }
}

impl Instant {
    pub(crate) fn of(evolution: &Evolution, row: &Row) -> Self {
        let (bond, bond_error) = (row.bond.map(|b| b.value), row.bond.and_then(|b| b.error));
        Self {
            dynamics: evolution.dynamics,
            geometry: evolution.geometry.clone(),
            size: evolution.size.unwrap_or(evolution.sites) as i64,
            j: row.j,
            k: row.k,
            field: row.field,
            sweep: row.sweep as i64,
            m: row.m.value,
            m_error: row.m.error,
            abs_m: row.abs_m.value,
            abs_m_error: row.abs_m.error,
            m2: row.m2.value,
            m2_error: row.m2.error,
            bond,
            bond_error,
            broken: bond.map(|bond| (1.0 - bond) / 2.0),
            broken_error: bond_error.map(|error| error / 2.0),
            overlap: row.overlap.value,
            overlap_error: row.overlap.error,
            warning: evolution.warning(),
        }
    }
}
