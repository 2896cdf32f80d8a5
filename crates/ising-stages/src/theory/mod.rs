//! The stages that need no sampling, and the functions behind those that a verb shares.

/// The [`Stage::SOURCE`](ising_pipeline::Stage::SOURCE) of a kind: its files and the library.
macro_rules! sources {
    ($($file:literal),+) => {
        &[
            $(ising_pipeline::Source::Text(include_str!($file)),)+
            ising_pipeline::Source::Dir(&ising_hamiltonian::SOURCE),
        ]
    };
}

mod checks;
mod couplings;
mod exact_torus;
pub(crate) mod grid;
mod interactions;
mod lines;
mod series;
mod transfer_matrix;

use ising_pipeline::Registry;

pub use exact_torus::exact_moments;
pub use series::series_memory;
pub use transfer_matrix::transfer_matrix_point;

/// Adds the kinds of this module.
pub(crate) fn register(registry: Registry) -> Registry {
    registry
        .stage::<checks::TheoryChecks>()
        .stage::<couplings::Couplings>()
        .stage::<exact_torus::ExactTorus>()
        .stage::<interactions::Interactions>()
        .stage::<lines::TheoryLines>()
        .stage::<series::Series>()
        .stage::<transfer_matrix::TransferMatrix>()
        .unit::<transfer_matrix::StripRoot>()
        .table::<crate::tables::Finding>()
        .table::<crate::tables::SeriesTerm>()
}
