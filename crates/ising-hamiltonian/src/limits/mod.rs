//! What a few orders of a series say about all of it: its sum, its limit and its radius.

mod limit;
mod pade;
mod power_law;
mod radius;

pub use limit::Limit;
pub(crate) use pade::{partial_sums, resum};
pub(crate) use power_law::extrapolate;
pub use radius::radius_of_convergence;
