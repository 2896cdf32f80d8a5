//! The stages that need no sampling, and the functions behind those that a verb shares.

pub(crate) mod checks;
pub(crate) mod couplings;
pub(crate) mod exact_torus;
mod grid;
pub(crate) mod interactions;
pub(crate) mod lines;
pub(crate) mod series;
pub(crate) mod transfer_matrix;

pub use exact_torus::exact_moments;
pub use series::series_memory;
pub use transfer_matrix::transfer_matrix_point;
