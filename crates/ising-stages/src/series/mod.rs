//! The stages that ask the sequential series about its couplings and its critical line.

pub(crate) mod balanced;
pub(crate) mod decay;
pub(crate) mod first_order;
pub(crate) mod radius;
mod summary;

use ising_hamiltonian::Series;
use ising_pipeline::Invalid;

fn check_order(order: usize, least: usize) -> Result<(), Invalid> {
    Series::check_order(order).map_err(|error| Invalid::new("order", error))?;
    Invalid::unless(order >= least, "order", format!("must be at least {least}"))
}
