//! The stages that draw: one kind for each figure of the paper, a general plot, and the report.

/// The [`Stage::SOURCE`](ising_pipeline::Stage::SOURCE) of a kind of figure: its own files, what
/// all figures share, and the libraries named after a semicolon.
macro_rules! sources {
    ($($file:literal),+ $(; $($library:ident),+)?) => {
        &[
            $(ising_pipeline::Source::Text(include_str!($file)),)+
            $crate::figures::SHARED_SOURCE,
            ising_pipeline::Source::Dir(&ising_figures::SOURCE),
            $($(ising_pipeline::Source::Dir(&$library::SOURCE),)+)?
        ]
    };
}

mod amplitude;
mod autocorrelation;
mod checkerboard;
mod couplings;
mod critical_lines;
mod diagrams;
mod difference;
mod dynamic_exponent;
mod fitted;
mod interactions;
mod mean_field;
mod number;
mod page;
mod parallel_couplings;
mod phase_diagram;
mod plot;
mod report;
mod small_k;

use ising_pipeline::{Registry, Source};

const SHARED_SOURCE: Source = Source::Text(concat!(
    include_str!("fitted.rs"),
    include_str!("number.rs"),
    include_str!("page.rs"),
    include_str!("../tables/fit.rs"),
));

/// Adds the kinds of this module.
pub(crate) fn register(registry: Registry) -> Registry {
    registry
        .stage::<phase_diagram::PhaseDiagramFigure>()
        .stage::<autocorrelation::AutocorrelationFigure>()
        .stage::<dynamic_exponent::DynamicExponentFigure>()
        .stage::<amplitude::AmplitudeFigure>()
        .stage::<couplings::CouplingsFigure>()
        .stage::<parallel_couplings::ParallelCouplingsFigure>()
        .stage::<checkerboard::CheckerboardFigure>()
        .stage::<small_k::SmallKFigure>()
        .stage::<interactions::InteractionsFigure>()
        .stage::<difference::DifferenceFigure>()
        .stage::<mean_field::MeanFieldFigure>()
        .stage::<plot::Plot>()
        .stage::<report::Report>()
        .table::<crate::tables::Drawn>()
}
