//! The Monte Carlo method for kinetic Ising models: averages with errors, τ and critical points.
//!
//! ```
//! use ising_sampling::{Dynamics, Local, Model, Point};
//!
//! let point = Point::new(Model::new(Dynamics::Sequential, 4, 0.3, 0.5)?);
//! let averages = point.measure(&Local::new()?)?;
//! let binder = averages.get("binder").expect("the run is long enough");
//! assert!(binder.error < 1e-3 && averages.warnings.is_empty());
//! # Ok::<(), ising_sampling::Error>(())
//! ```
//!
//! | question | ask |
//! |---|---|
//! | The moments, cumulants and τ at one point, on any graph | [`Point`] |
//! | The means as time goes on, from a given start | [`Evolve`], [`Evolving`] |
//! | Spins to step, read and set | [`Replicas`] |
//! | A graph from a shape, a mask or an edge list | [`SiteOptions`](ising_data::sites::SiteOptions) |
//! | The critical J at one K, and its value at infinite size | [`Search`] |
//! | τ at a critical point, to a given error | [`Times`] |
//! | The susceptibility and its slope at a critical point | [`Growth`] |
//! | Both susceptibilities of parallel dynamics | [`Susceptibilities`] |
//! | One equilibrium state | [`Snapshot`] |
//! | The same answers without sampling, where they can be had | [`exact`] |
//!
//! Each method chooses its own burn-in and lengths, and asks a [`Runner`] for [`Run`]s of replicas.
//! [`Local`] runs them on this machine's cores. A result depends on the method's fields alone:
//! not on the runner, the number of threads or the processor.

pub mod codes;
mod error;
mod methods;
mod observables;
mod released;
mod run;
mod runner;
mod setup;

pub use error::{Error, Invalid, Result};
pub use ising_core::{
    Backend, Boundary, Dynamics, Graph, GraphModel, Lattice, Model, Parameters, Rates,
};
pub use ising_stats::Estimate;
pub use methods::critical::{CriticalPoint, Method, Search};
pub use methods::evolve::{Ensemble, Evolution, Evolve, Evolving, Replicas, Row, Step, Watch};
pub use methods::exact;
pub use methods::growth::{Growth, Response};
pub use methods::ladder::snap;
pub use methods::measurement::{Mean, Measurement};
pub use methods::point::{Averages, Frame, Point};
pub use methods::snapshot::{Snapshot, Spins};
pub use methods::susceptibilities::{Susceptibilities, Susceptibility};
pub use methods::times::{Estimator, Time, Times};
pub use observables::Observable;
pub use released::{Batch, EdgeList, GraphBatch, Layout, Matrix, Network, Origin, Trajectories};
pub use run::{Cumulant, Run, Sampler, Signal};
pub use runner::{Checkpoint, Job, Local, Progress, Runner, Stop};
pub use setup::{Change, Schedule, Start};

/// The root of the random streams, unless another is given.
pub const DEFAULT_SEED: u64 = 1;

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
