//! The stages that sample at given points, with the methods of [`ising_sampling`].

pub(crate) mod crossings;
pub(crate) mod evolve;
mod further;
mod geometry;
pub(crate) mod growth;
pub(crate) mod line;
mod point;
pub(crate) mod simulate;
pub(crate) mod snapshot;
pub(crate) mod times;
pub(crate) mod work;

pub(crate) use ising_sampling::Signal;
pub use ising_sampling::{Frame, Sampler};
pub use point::{Averages, Point};

/// The default of every stage's `rates`.
pub(crate) fn rescaled() -> ising_core::Rates {
    ising_core::Rates::Rescaled
}
