//! The stages that draw: one kind for each figure of the paper, a general plot, and the report.

pub(crate) mod amplitude;
pub(crate) mod autocorrelation;
mod caption;
pub(crate) mod checkerboard;
pub(crate) mod couplings;
mod critical_lines;
mod datum;
mod diagrams;
pub(crate) mod difference;
pub(crate) mod dynamic_exponent;
mod fitted;
pub(crate) mod interactions;
mod markup;
pub(crate) mod mean_field;
pub(crate) mod number;
mod page;
pub(crate) mod parallel_couplings;
pub(crate) mod phase_diagram;
pub(crate) mod plot;
pub(crate) mod report;
pub(crate) mod small_k;
