//! The stage kinds that simulate, estimate, fit and draw kinetic Ising models.
//!
//! The kinds are used from specs, by way of [`registry`]. A program can also run one
//! [point](sampling::Point) or one [search](critical::Search), and read the [`tables`].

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
mod sources;
pub mod tables;
pub mod theory;
mod validation;

// For the tables that `xtask` writes into the manual.
#[doc(hidden)]
pub use figures::number::written_value;
use ising_pipeline::Registry;

/// Every kind of stage, work unit and table of this crate.
pub fn registry() -> Registry {
    Registry::default()
        // Monte Carlo
        .stage::<critical::stage::Binder>()
        .stage::<sampling::growth::Growth>()
        .stage::<sampling::simulate::Simulate>()
        .stage::<sampling::snapshot::Snapshot>()
        .stage::<sampling::times::Times>()
        // Theory
        .stage::<theory::checks::TheoryChecks>()
        .stage::<theory::couplings::Couplings>()
        .stage::<theory::exact_torus::ExactTorus>()
        .stage::<theory::interactions::Interactions>()
        .stage::<theory::lines::TheoryLines>()
        .stage::<theory::series::Series>()
        .stage::<theory::transfer_matrix::TransferMatrix>()
        // From tables to tables
        .stage::<concat::Concat>()
        .stage::<critical::shifts::Shifts>()
        .stage::<external::External>()
        .stage::<fit::Fit>()
        .stage::<import::Import>()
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
        // The open questions
        .stage::<beyond::collapse::Collapse>()
        .stage::<beyond::line_shifts::LineShifts>()
        .stage::<beyond::rescale::Rescale>()
        .stage::<beyond::ridges::Ridges>()
        .stage::<beyond::series::balanced::BalancedShifts>()
        .stage::<beyond::series::decay::CouplingDecay>()
        .stage::<beyond::series::first_order::FirstOrderShifts>()
        .stage::<beyond::series::radius::SeriesRadius>()
        .stage::<beyond::shift_exponent::ShiftExponent>()
        .stage::<beyond::susceptibilities::Susceptibilities>()
        // Work units
        .unit::<beyond::series::balanced::ThermalExcess>()
        .unit::<beyond::series::decay::Classes>()
        .unit::<beyond::series::first_order::ThermalSums>()
        .unit::<beyond::series::radius::OrderSizes>()
        .unit::<sampling::Batch>()
        .unit::<theory::transfer_matrix::StripRoot>()
        // Tables
        .table::<beyond::line_shifts::LineShift>()
        .table::<beyond::rescale::ScaledPoint>()
        .table::<beyond::ridges::Ridge>()
        .table::<tables::Claim>()
        .table::<tables::Coupling>()
        .table::<tables::CouplingSize>()
        .table::<tables::CriticalPoint>()
        .table::<tables::Drawn>()
        .table::<tables::Finding>()
        .table::<tables::FirstOrderShift>()
        .table::<tables::FitParameter>()
        .table::<tables::FitVariant>()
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
