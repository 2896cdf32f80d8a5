//! The stage kinds that simulate, estimate, fit and draw kinetic Ising models.

mod concat;
mod external;
mod figures;
mod fit;
mod import;
mod selection;
pub mod tables;
pub mod theory;

use ising_pipeline::Registry;

/// Every kind of stage, work unit and table of this crate.
pub fn registry() -> Registry {
    theory::register(figures::register(Registry::default()))
        .stage::<concat::Concat>()
        .stage::<fit::Fit>()
        .stage::<external::External>()
        .stage::<import::Import>()
        .table::<tables::Claim>()
        .table::<tables::Coupling>()
        .table::<tables::CriticalPoint>()
        .table::<tables::FitParameter>()
        .table::<tables::InteractionSpin>()
        .table::<tables::Moments>()
        .table::<tables::Shift>()
        .table::<tables::SnapshotSpin>()
        .table::<tables::TheoryPoint>()
        .table::<tables::Time>()
}
