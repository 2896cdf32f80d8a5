//! Why a model or a sampler cannot be built.

use crate::{Backend, Couplings, Size};

/// A parameter that no simulation can take.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The side of the torus is odd, zero or too large.
    #[error("L must be even and from 2 to {max}, not {0}", max = Size::MAX)]
    Size(u64),
    /// J or K is not a usable number.
    #[error("{name} must be a finite number within ±{max:e}, not {value:?}", max = Couplings::MAX)]
    Coupling {
        /// `J` or `K`.
        name: &'static str,
        /// What was given.
        value: f64,
    },
    /// The name is that of no dynamics.
    #[error("unknown dynamics {0:?}: use sequential or parallel")]
    UnknownDynamics(String),
    /// The name is that of no back end.
    #[error("unknown back end {0:?}: use avx512, avx2 or portable")]
    UnknownBackend(String),
    /// This processor lacks the back end's instructions.
    #[error("this processor cannot run the {0} back end; every back end gives the same result")]
    UnsupportedBackend(Backend),
    /// The cluster sampler was asked for sequential dynamics.
    #[error(
        "the cluster sampler is for parallel dynamics: only its stationary state is an Ising bilayer"
    )]
    SequentialClusters,
    /// The lattice does not fit in memory.
    #[error("cannot allocate {mib} MiB for L = {0}", mib = (.0.sites() * 64) >> 20)]
    Memory(Size),
    /// The spins are not a state of this torus.
    #[error("a state of the torus of L = {0} needs {sites} spins, each +1 or -1", sites = .0.sites())]
    Spins(Size),
    /// The bytes are not a saved state of this sampler.
    #[error("the saved state is damaged, or belongs to another model or format version")]
    SavedState,
}
