//! The table `snapshot`.

use ising_core::Dynamics;

ising_pipeline::row! {
    /// One spin of a configuration.
    pub struct SnapshotSpin in "snapshot" {
        /// The update rule: `sequential` or `parallel`.
        pub dynamics: Dynamics as Text,
        /// The neighbour coupling J.
        pub j: f64,
        /// The self-interaction K.
        pub k: f64,
        /// The spin's column, from 0.
        pub x: i64,
        /// The spin's row, from 0.
        pub y: i64,
        /// +1 or −1.
        pub spin: i64,
    }
}
