//! The couplings J and K of a kinetic Ising model from observed frames, and the checks of that fit.
//!
//! ```
//! use ising_core::{Dynamics, Model, Plain, Stream};
//! use ising_infer::{Arrangement, Edges, Observations, Options};
//!
//! let mut options = Options::default();
//! options.edges = Edges::Periodic;
//! let mut observations = Observations::new(Arrangement::grid(32, 32)?, &options);
//!
//! let mut system = Plain::new(Model::new(Dynamics::Parallel, 32, 0.2, 0.5)?, Stream::new(1));
//! for _ in 0..20 {
//!     system.sweep(1);
//!     let frame: Vec<f64> = system.spins().iter().map(|&spin| spin.into()).collect();
//!     observations.push(&frame)?;
//! }
//!
//! let inference = observations.fit()?;
//! let j = inference.j.ok_or("no finite maximum")?;
//! assert!((j.value - 0.2).abs() < 4.0 * j.error);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An updated spin S becomes S′ with probability ∝ exp[(J·h + K·S + H)·S′], where h is the weighted
//! sum of the spins that act on it. Frames that are one parallel sweep apart are fitted at the exact
//! maximum of their likelihood. Any others are fitted by simulating from each frame to the next,
//! until ΣS′h, ΣS′S and a few more sums are the observed ones.
//!
//! Input that cannot be fitted is an [`Error`]. Doubts about a fit are in [`Inference::diagnostics`].

mod arrangement;
mod checks;
pub mod codes;
mod conclusion;
mod critical;
mod error;
mod exact;
mod fit;
mod inference;
mod input;
mod links;
mod memory;
mod no_estimate;
mod observations;
mod observed;
mod options;
mod released;
mod simulated;
mod watch;

pub use arrangement::Arrangement;
pub use critical::critical_coupling;
pub use error::{Error, NoSpin};
pub use fit::bounds::{Bound, Bounds};
pub use inference::{Flips, Inference, StepField};
pub use ising_core::Dynamics;
pub use ising_stats::Estimate;
pub use observations::Observations;
pub use options::{Edges, Field, Options, Spins};
pub use released::Layout;
pub use watch::Progress;

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
