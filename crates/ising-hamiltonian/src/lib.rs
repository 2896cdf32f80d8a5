//! Kinetic Ising models without sampling: couplings, series, exact tori and transfer matrices.
//!
//! ```
//! use ising_hamiltonian::{Couplings, Dynamics, ExactTorus, Model, Series, Strips};
//!
//! // The stationary Hamiltonian of sequential dynamics to order J⁵, largest coupling first.
//! let series = Series::sequential(5)?;
//! for (shape, value) in series.couplings(Couplings::new(0.2, 0.5)?).iter().take(3) {
//!     println!("{:?}: {value:.6}", shape.sites());
//! }
//!
//! // Sequential dynamics with self-interaction breaks detailed balance.
//! let torus = ExactTorus::solve(Model::new(Dynamics::Sequential, 4, 0.3, 0.5)?)?;
//! assert!(torus.entropy_production() > 1e-4);
//!
//! // The critical coupling of parallel dynamics at K = 1.
//! let critical = Strips::new(1.0)?.critical_coupling(1e-5)?;
//! assert!((critical.j_c - 0.24304).abs() < 2e-5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | question | answer |
//! |---|---|
//! | The Hamiltonian of parallel dynamics, or the flip rate's couplings | [`CrossCoupling`], [`Interaction`] |
//! | The Hamiltonian of sequential dynamics | [`Series`] |
//! | How far a coupling moves the Ising critical point | [`Shape::thermal_weight`] |
//! | How far all the sequential couplings move it | [`FirstOrder`], [`LinearBalance`] |
//! | Where the series converges | [`radius_of_convergence`] |
//! | Any of these couplings as a list, or as JSON | [`ListingRequest`] |
//! | Moments, times and entropy production on 2×2 and 4×4 | [`ExactTorus`] |
//! | The critical line of parallel dynamics | [`Strips`] |
//! | Approximate critical lines | [`CriticalLine`] |
//!
//! Long computations use rayon's current thread pool. No result depends on its size. A [`Watch`]
//! can follow, stop and resume the longest: [`Series::sequential_watched`], a [`Summary`] of the
//! series, and [`Strips::root_watched`].

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");

mod bisect;
pub mod codes;
mod couplings;
mod cross;
mod error;
mod interactions;
mod limits;
mod lines;
mod listing;
mod released;
mod series;
mod strip;
mod summary;
mod thermal;
mod torus;
mod watch;

pub use couplings::CrossCoupling;
pub use error::Error;
pub use interactions::Interaction;
pub use ising_core::{Couplings, Dynamics, Model, Size};
pub use limits::{Limit, radius_of_convergence};
pub use lines::CriticalLine;
pub use listing::{Listing, ListingEntry, ListingRequest, ListingRow, Subject};
#[doc(hidden)]
pub use released::*;
pub use series::{ClusterClass, OrderSize, Polynomial, Series, SeriesProgress, Shape, Term};
pub use strip::{Extrapolation, Strips};
pub use summary::Summary;
pub use thermal::{FirstOrder, LinearBalance, OrderShift};
pub use torus::{ExactTorus, NoValue, Observables};
pub use watch::Watch;
