//! The methods. Each chooses its runs, asks a runner for their sums, and estimates from them.

pub(crate) mod critical;
pub(crate) mod evolve;
pub mod exact;
pub(crate) mod growth;
pub(crate) mod ladder;
pub(crate) mod measurement;
mod pilot;
pub(crate) mod point;
mod relaxation;
pub(crate) mod snapshot;
mod stalling;
pub(crate) mod susceptibilities;
pub(crate) mod times;
