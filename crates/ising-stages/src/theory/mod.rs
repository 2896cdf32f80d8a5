//! The stages that need no sampling.

pub(crate) mod checks;
pub(crate) mod couplings;
pub(crate) mod exact_torus;
mod grid;
pub(crate) mod interactions;
pub(crate) mod lines;
pub(crate) mod series;
mod stopping;
pub(crate) mod transfer_matrix;

pub use exact_torus::exact_moments;
pub use transfer_matrix::transfer_matrix_point;

/// The same as [`Series::memory`](ising_hamiltonian::Series::memory).
pub fn series_memory(order: usize) -> u64 {
    ising_hamiltonian::Series::memory(order)
}
