//! The stages that need no sampling, and the functions behind those that a verb shares.

pub(crate) mod checks;
mod cost;
pub(crate) mod couplings;
pub(crate) mod exact_torus;
mod grid;
pub(crate) mod interactions;
pub(crate) mod lines;
pub(crate) mod series;
pub(crate) mod transfer_matrix;

pub use cost::series_memory;
pub(crate) use cost::series_seconds;
pub use exact_torus::exact_moments;
pub use transfer_matrix::transfer_matrix_point;
