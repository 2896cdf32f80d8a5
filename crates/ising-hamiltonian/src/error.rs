//! Why an exact route gives no answer.

use crate::{LinearBalance, Series, Strips};

/// A request that lies outside what an exact route can do.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter of the model is invalid.
    #[error(transparent)]
    Model(#[from] ising_core::Error),
    /// The torus has too many states to list.
    #[error(
        "an exact solution lists all 2^(L²) states, which is possible for L = 2 and 4 but not \
         for L = {side}: sample it instead"
    )]
    TorusTooLarge {
        /// L.
        side: usize,
    },
    /// The order of the series is 0 or past the limit.
    #[error(
        "the order must be from 1 to {max}, not {0}: each order takes about five times the \
         time and four times the memory of the one before",
        max = Series::MAX_ORDER
    )]
    Order(usize),
    /// The order of the linearized balance is 0 or past the limit.
    #[error(
        "the order must be from 1 to {max}, not {0}: each order takes about twenty times the \
         time and memory of the one before",
        max = LinearBalance::MAX_ORDER
    )]
    BalanceOrder(usize),
    /// A coefficient or a cluster outgrew its storage.
    #[error("the series overflows its exact arithmetic at order {0}")]
    Overflow(usize),
    /// The width of a strip is out of range.
    #[error(
        "a strip must be from {min} to {max} sites wide, not {0}",
        min = Strips::MIN_WIDTH,
        max = Strips::MAX_WIDTH
    )]
    Width(usize),
    /// The layers are coupled too weakly for any strip that fits in memory.
    #[error(
        "at K = {k:?} the transfer matrix's strips are too narrow to extrapolate (it needs K = 0 \
         or |K| ≥ {min}): use the Binder method with the cluster sampler",
        min = Strips::MIN_K
    )]
    StripsTooNarrow {
        /// K.
        k: f64,
    },
    /// The target error is not a positive number.
    #[error("the target error must be a positive number, not {0:?}")]
    TargetError(f64),
    /// The couplings of a flip rate were asked for parallel dynamics.
    #[error("only sequential dynamics has dynamical couplings")]
    ParallelFlipRate,
    /// An iteration did not settle.
    #[error("the transfer matrix of width {width} did not converge at K = {k:?}")]
    NoConvergence {
        /// K.
        k: f64,
        /// The strip's width.
        width: usize,
    },
    /// The linearized balance has no solution.
    #[error("global balance is singular at K = {k}")]
    Singular {
        /// K.
        k: f64,
    },
    /// A [`Watch`](crate::Watch) ended the computation.
    #[error("interrupted")]
    Stopped,
}
