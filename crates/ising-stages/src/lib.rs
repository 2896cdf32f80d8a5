//! The stage kinds that simulate, estimate, fit and draw kinetic Ising models.

mod beyond;
mod concat;
pub mod critical;
mod external;
mod figures;
mod fit;
mod import;
pub mod sampling;
mod scorecard;
mod selection;
pub mod tables;
pub mod theory;

use ising_pipeline::Registry;

/// Every kind of stage, work unit and table of this crate.
pub fn registry() -> Registry {
    beyond::register(theory::register(figures::register(Registry::default())))
        .stage::<critical::stage::Binder>()
        .stage::<critical::shifts::Shifts>()
        .stage::<sampling::simulate::Simulate>()
        .stage::<sampling::snapshot::Snapshot>()
        .stage::<sampling::times::Times>()
        .stage::<sampling::growth::Growth>()
        .unit::<sampling::Batch>()
        .stage::<scorecard::Claims>()
        .stage::<scorecard::line_checks::LineChecks>()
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
        .table::<tables::Response>()
        .table::<tables::Shift>()
        .table::<tables::SnapshotSpin>()
        .table::<tables::TheoryPoint>()
        .table::<tables::Time>()
}
