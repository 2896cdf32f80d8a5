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
//! 1/(1 + exp(2(J·hS + K))). That is a [`Model`]. A [`GraphModel`] has any [`Graph`] and a field,
//! and a [`System`] a K and a field for each site too.
//!
//! | sampler | what it is for |
//! |---|---|
//! | [`Plain`] | One replica, written to be checked against the definition by eye |
//! | [`Sliced`] | 512 replicas of either dynamics at once, one to a bit |
//! | [`Cluster`] | The stationary state of parallel dynamics, without its slowing down |
//! | [`GraphSampler`] | 1 to 512 replicas on any graph, which one can step, read and set |
//! | [`PlainGraph`] | One replica on any graph, written to be checked by eye |
//!
//! A [`Stream`] fixes a run to the last bit, on every [`Backend`] and machine.

mod backend;
mod cluster;
mod counter;
mod error;
mod generator;
mod graph;
mod graph_model;
mod means;
#[doc(hidden)]
pub mod memory;
mod model;
mod moments;
mod pages;
mod plain;
mod plain_graph;
mod replicas;
mod sliced;
mod stop;
mod stream;
mod system;

pub use backend::Backend;
pub use cluster::Cluster;
pub use error::{EdgeFault, Error};
pub use graph::{Boundary, Edge, Geometry, Graph, Lattice};
pub use graph_model::{GraphModel, Parameters};
pub use means::Means;
pub use model::{CRITICAL_BINDER, Couplings, Dynamics, Model, ONSAGER_COUPLING, Rates, Size};
pub use moments::{Moment, MomentSums, Moments};
pub use plain::Plain;
pub use plain_graph::PlainGraph;
pub use replicas::{GraphSampler, Orders};
/// The name that [`GraphSampler`] was released under.
pub type Replicas = GraphSampler;
pub use sliced::{Magnetizations, Sliced};
pub use stop::{Stop, stop_flag};
pub use stream::Stream;
pub use system::System;

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
