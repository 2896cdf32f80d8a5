//! The table `couplings`.

use ising_core::Dynamics;

ising_pipeline::row! {
    /// One coupling of the effective Hamiltonian at one J and K.
    pub struct Coupling in "couplings" {
        /// The update rule: `sequential` or `parallel`.
        pub dynamics: Dynamics as Text,
        /// The neighbour coupling J.
        pub j: f64,
        /// The self-interaction K.
        pub k: f64,
        /// Which: `J1`, `J2`, `J3`, `T4` or `F4`.
        pub coupling: String,
        /// Its value.
        pub value: f64,
    }
}
