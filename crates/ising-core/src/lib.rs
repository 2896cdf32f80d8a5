//! Kinetic Ising models with self-interaction: the model and its Monte Carlo samplers.

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");

mod error;
mod model;

pub use error::Error;
pub use model::{CRITICAL_BINDER, Couplings, Dynamics, Model, ONSAGER_COUPLING, Size};
