//! The stage kinds that simulate, estimate, fit and draw kinetic Ising models.
//!
//! The kinds are used from specs, by way of [`registry`]. Each takes tables in, calls a library,
//! and gives one of the [`tables`]. A program that wants no pipeline calls [`ising_sampling`] itself.

mod concat;
pub mod critical;
mod external;
mod figures;
mod fit;
mod import;
#[doc(hidden)]
pub mod infer;
mod inputs;
pub mod sampling;
mod scaling;
mod scorecard;
mod selection;
mod series;
mod sources;
pub mod tables;
pub mod theory;
mod validation;

// For the tables that `xtask` writes into the manual.
#[doc(hidden)]
pub use figures::number::{to_digits, written_value};
use ising_pipeline::Registry;
use sampling::work::AsUnit;
// For the verbs, which call the same methods.
#[doc(hidden)]
pub use sampling::work::stage_error;

/// Every kind of stage, work unit and table of this crate.
pub fn registry() -> Registry {
    Registry::default()
        // Monte Carlo
        .stage::<critical::stage::Binder>()
        .stage::<sampling::evolve::Evolve>()
        .stage::<sampling::growth::Growth>()
        .stage::<sampling::simulate::Simulate>()
        .stage::<sampling::snapshot::Snapshot>()
        .stage::<sampling::times::Times>()
        .stage::<scaling::susceptibilities::Susceptibilities>()
        // Theory
        .stage::<theory::checks::TheoryChecks>()
        .stage::<theory::couplings::Couplings>()
        .stage::<theory::exact_torus::ExactTorus>()
        .stage::<theory::interactions::Interactions>()
        .stage::<theory::lines::TheoryLines>()
        .stage::<theory::series::Series>()
        .stage::<theory::transfer_matrix::TransferMatrix>()
        .stage::<series::balanced::BalancedShifts>()
        .stage::<series::decay::CouplingDecay>()
        .stage::<series::first_order::FirstOrderShifts>()
        .stage::<series::radius::SeriesRadius>()
        // From tables to tables
        .stage::<concat::Concat>()
        .stage::<critical::line_shifts::LineShifts>()
        .stage::<critical::shift_exponent::ShiftExponent>()
        .stage::<critical::shifts::Shifts>()
        .stage::<external::External>()
        .stage::<fit::Fit>()
        .stage::<import::Import>()
        .stage::<infer::stage::Infer>()
        .stage::<sampling::crossings::Crossings>()
        .stage::<scaling::collapse::Collapse>()
        .stage::<scaling::rescale::Rescale>()
        .stage::<scaling::ridges::Ridges>()
        .stage::<scorecard::Claims>()
        .stage::<scorecard::line_checks::LineChecks>()
        // Figures
        .stage::<figures::amplitude::AmplitudeFigure>()
        .stage::<figures::autocorrelation::AutocorrelationFigure>()
        .stage::<figures::checkerboard::CheckerboardFigure>()
        .stage::<figures::couplings::CouplingsFigure>()
        .stage::<figures::difference::DifferenceFigure>()
        .stage::<figures::dynamic_exponent::DynamicExponentFigure>()
        .stage::<figures::interactions::InteractionsFigure>()
        .stage::<figures::mean_field::MeanFieldFigure>()
        .stage::<figures::parallel_couplings::ParallelCouplingsFigure>()
        .stage::<figures::phase_diagram::PhaseDiagramFigure>()
        .stage::<figures::plot::Plot>()
        .stage::<figures::report::Report>()
        .stage::<figures::small_k::SmallKFigure>()
        // Work units
        .unit::<series::balanced::ThermalExcess>()
        .unit::<series::decay::Classes>()
        .unit::<series::first_order::ThermalSums>()
        .unit::<series::radius::OrderSizes>()
        .unit::<AsUnit<ising_sampling::Run>>()
        .unit::<AsUnit<ising_sampling::Batch>>()
        .unit::<AsUnit<ising_sampling::GraphBatch>>()
        .unit::<AsUnit<ising_sampling::Trajectories>>()
        .unit::<AsUnit<ising_sampling::exact::StripRoot>>()
        // Tables
        .table::<critical::line_shifts::LineShift>()
        .table::<sampling::crossings::Crossed>()
        .table::<infer::table::InferredCouplings>()
        .table::<scaling::rescale::ScaledPoint>()
        .table::<scaling::ridges::Ridge>()
        .table::<tables::Claim>()
        .table::<tables::Coupling>()
        .table::<tables::CouplingSize>()
        .table::<tables::CriticalPoint>()
        .table::<tables::Drawn>()
        .table::<tables::Finding>()
        .table::<tables::FirstOrderShift>()
        .table::<tables::FitParameter>()
        .table::<tables::FitVariant>()
        .table::<tables::Instant>()
        .table::<tables::InteractionSpin>()
        .table::<tables::Moments>()
        .table::<tables::Radius>()
        .table::<tables::Response>()
        .table::<tables::SeriesTerm>()
        .table::<tables::Shift>()
        .table::<tables::SnapshotSpin>()
        .table::<tables::Susceptibility>()
        .table::<tables::TheoryPoint>()
        .table::<tables::Time>()
}
