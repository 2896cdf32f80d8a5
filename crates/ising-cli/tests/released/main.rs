//! The public Rust API of each release, which later versions must keep. The compiler is the judge:
//! this program is built with the tests, and stops building when a released item changes.

#![allow(unused, clippy::all, reason = "generated uses that are never run")]

include!("0.1.0.rs");
// The second release had the same number, so it is named by its commit too.
include!("0.1.0-bdfc40d.rs");

/// Implementations of the released traits, which a new required item would break.
mod implementations {
    use ising_pipeline::{Checkpoint, Context, Gives, Result, Source, Stage, Table, Unit};

    #[derive(Clone, serde::Serialize, serde::Deserialize)]
    struct Own;

    impl Stage for Own {
        const KIND: &'static str = "Own";
        const SOURCE: &'static [Source] = &[Source::Text("")];

        fn gives(&self) -> Gives {
            Gives::rows::<Energy>()
        }

        fn run(&self, _: &Context) -> Result<Table> {
            Ok(Table::default())
        }
    }

    impl Unit for Own {
        const KIND: &'static str = "own";
        type Output = String;

        fn behaviour() -> Vec<u8> {
            Vec::new()
        }

        fn seconds(&self) -> f64 {
            0.0
        }

        fn run(&self, _: &mut Checkpoint) -> Result<String> {
            Ok(String::new())
        }
    }

    ising_pipeline::row! {
        /// A user's own row.
        pub struct Energy in "energies" {
            /// A column that is kept as text.
            pub dynamics: ising_core::Dynamics as Text,
            /// A column that may be null.
            pub energy: Option<f64>,
        }
    }
}
