//! Monte Carlo runs as work units, and the stages that estimate from them at given points.

mod averages;
mod batch;
mod chain;
mod cost;
pub(crate) mod growth;
pub(crate) mod ladder;
mod line;
mod point;
mod probes;
mod progress;
mod recorder;
mod relaxation;
mod sampler;
mod signal;
pub(crate) mod simulate;
pub(crate) mod snapshot;
mod tally;
pub(crate) mod times;

pub use averages::{Averages, Frame};
pub(crate) use batch::{Batch, Schedule};
pub use point::Point;
pub(crate) use relaxation::{check_relaxes, critical_relaxation_time, relaxation_time};
pub use sampler::Sampler;
pub(crate) use sampler::{Algorithm, rescaled};
pub(crate) use signal::Signal;
pub(crate) use tally::{Cumulant, Tally};
