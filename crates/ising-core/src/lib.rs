//! Kinetic Ising models with self-interaction: the model and its Monte Carlo samplers.
//!
//! ```
//! use ising_core::{Backend, Dynamics, Model, Moment, MomentSums, Rates, Sliced, Stream};
//!
//! let model = Model::new(Dynamics::Sequential, 16, 0.3209, 0.5)?;
//! let stream = Stream::new(1).of_model(model);
//! let mut replicas = Sliced::new(model, Rates::Rescaled, stream, Backend::best())?;
//! replicas.sweep(1000);
//!
//! let mut sums = MomentSums::new();
//! for _ in 0..100 {
//!     replicas.sweep(20);
//!     sums.add(&replicas.magnetizations(), &replicas.bonds());
//! }
//! let mean = sums.of_replicas(0..Sliced::REPLICAS).mean();
//! let binder = 1.0 - mean[Moment::M4] / (3.0 * mean[Moment::M2].powi(2));
//! assert!((binder - ising_core::CRITICAL_BINDER).abs() < 0.02);
//! # Ok::<(), ising_core::Error>(())
//! ```
//!
//! Spins ±1 sit on an L×L torus. An updated spin S with neighbour sum h flips with probability
//! 1/(1 + exp(2(J·hS + K))).
//!
//! | sampler | what it is for |
//! |---|---|
//! | [`Plain`] | One replica, written to be checked against the definition by eye |
//! | [`Sliced`] | 512 replicas of either dynamics at once, one to a bit |
//! | [`Cluster`] | The stationary state of parallel dynamics, without its slowing down |
//!
//! A [`Stream`] fixes a run to the last bit, on every [`Backend`] and machine.

mod backend;
mod cluster;
mod error;
mod generator;
mod means;
mod model;
mod moments;
mod plain;
mod sliced;
mod stream;

pub use backend::Backend;
pub use cluster::Cluster;
pub use error::Error;
pub use means::Means;
pub use model::{CRITICAL_BINDER, Couplings, Dynamics, Model, ONSAGER_COUPLING, Rates, Size};
pub use moments::{Moment, MomentSums, Moments};
pub use plain::Plain;
pub use sliced::{Magnetizations, Sliced};
pub use stream::Stream;

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
