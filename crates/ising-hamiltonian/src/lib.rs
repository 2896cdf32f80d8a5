//! Kinetic Ising models without sampling: couplings, series, exact tori and transfer matrices.

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");

mod couplings;
mod cross;
mod lines;

pub use couplings::CrossCoupling;
pub use ising_core::{Couplings, Dynamics, Model};
pub use lines::CriticalLine;
