//! A point on any graph or in a field, where the torus's symmetries cannot be relied on.

mod job;
mod pilot;
mod recorder;
mod starts;
mod tally;

pub use job::GraphBatch;
pub(super) use pilot::{check_run, relaxation};
pub(super) use recorder::states;
pub(super) use tally::GraphTally;
