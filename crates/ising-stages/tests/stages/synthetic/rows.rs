//! The columns that the made-up tables fill.

use ising_core::Dynamics;
use ising_pipeline::row;

row! {
    pub struct CriticalPoint in "critical-points" {
        pub dynamics: Dynamics as Text, pub k: f64, pub j_c: Option<f64>,
        pub j_c_error: Option<f64>, pub j_c_infinite: Option<f64>,
        pub j_c_infinite_error: Option<f64>, pub method: String, pub sampler: String,
        pub sizes: String, pub warning: Option<String>,
    }
}

row! {
    pub struct TheoryPoint in "theory-lines" {
        pub line: String, pub k: f64, pub j_c: f64,
    }
}

row! {
    pub struct Time in "times" {
        pub dynamics: Dynamics as Text, pub k: f64, pub j: f64, pub size: i64,
        pub observable: String, pub tau: Option<f64>, pub tau_error: Option<f64>,
    }
}

row! {
    pub struct FitParameter in "fits" {
        pub group: Option<f64>, pub model: String, pub parameter: String, pub value: Option<f64>,
        pub error: Option<f64>, pub range_spread: Option<f64>, pub fixed: bool,
        pub chi2: Option<f64>, pub dof: i64, pub x_min: f64, pub x_max: f64,
        pub warning: Option<String>,
    }
}

row! {
    pub struct Shift in "small-k-shifts" {
        pub k: f64, pub shift: f64, pub shift_error: f64, pub full: f64, pub full_error: f64,
        pub sublattice: f64, pub sublattice_error: f64, pub sizes: String,
    }
}

row! {
    pub struct Coupling in "couplings" {
        pub dynamics: Dynamics as Text, pub j: f64, pub k: f64, pub coupling: String,
        pub value: f64,
    }
}

row! {
    pub struct InteractionSpin in "interactions" {
        pub diagram: String, pub name: String, pub x: i64, pub y: i64, pub multiplicity: i64,
        pub dynamical: bool,
    }
}

row! {
    pub struct SnapshotSpin in "snapshot" {
        pub dynamics: Dynamics as Text, pub j: f64, pub k: f64, pub x: i64, pub y: i64,
        pub spin: i64,
    }
}

row! {
    pub struct Claim in "claims" {
        pub claim: String, pub figure: Option<String>, pub statement: String,
        pub paper: Option<f64>, pub value: Option<f64>, pub error: Option<f64>, pub verdict: String,
        pub note: String,
    }
}

row! {
    pub struct Finding in "findings" {
        pub claim: String, pub value: f64, pub error: f64, pub note: String,
    }
}
