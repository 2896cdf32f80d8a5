//! The stages that ask the sequential series about its couplings and its critical line.

pub(crate) mod balanced;
pub(crate) mod decay;
pub(crate) mod first_order;
pub(crate) mod radius;

use ising_hamiltonian::Series;
use ising_pipeline::Invalid;

/// Raise this when a summary changes in a way that a series of [`PROBE_ORDER`] does not show.
const VERSION: u32 = 1;
const PROBE_ORDER: usize = 5;

/// The [`Unit::behaviour`](ising_pipeline::Unit::behaviour) of a summary, from a short series.
fn behaviour(probe: ising_pipeline::Result<Vec<f64>>) -> Vec<u8> {
    format!("{VERSION} {:?}", probe.ok()).into_bytes()
}

fn check_order(order: usize, least: usize) -> Result<(), Invalid> {
    Series::check_order(order).map_err(|error| Invalid::new("order", error))?;
    Invalid::unless(order >= least, "order", format!("must be at least {least}"))
}

/// About how long it takes to derive the series and to go through its terms `passes` times.
fn seconds(order: usize, passes: usize) -> f64 {
    Series::seconds(order) * (1.0 + 0.04 * passes as f64)
}
