//! Why a model or a sampler cannot be built.

use crate::{Couplings, Size};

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
}
