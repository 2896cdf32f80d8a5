//! The table `interactions`.

ising_pipeline::row! {
    /// One spin of a diagram of interactions.
    pub struct InteractionSpin in "interactions" {
        /// `couplings` for Figure 5, `interactions` for Figure 9.
        pub diagram: String,
        /// The interaction: `J1` to `F4`, or `A` to `I`.
        pub name: String,
        /// The spin's column; the flipped spin, or the centre of the cross, is at 0.
        pub x: i64,
        /// The spin's row, likewise.
        pub y: i64,
        /// How many such interactions there are.
        pub multiplicity: i64,
        /// Whether it is in the left group of Figure 9.
        pub dynamical: bool,
    }
}
