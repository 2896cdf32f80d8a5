//! Why a method gives no result, or a doubtful one.

use std::fmt::Display;

pub use ising_diagnostics::Invalid;

/// The result of a method.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a method gave no result. A result that is merely doubtful comes with warnings instead.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One field cannot be used.
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// The request as a whole cannot be met, for example since it would not fit in memory.
    #[error("{0}")]
    BadInput(String),
    /// The work could not be done, through no fault of the request.
    #[error("{0}")]
    Failed(String),
    /// The runner was told to stop.
    #[error("interrupted")]
    Stopped,
}

impl Error {
    pub(crate) fn bad_input(reason: impl Display) -> Self {
        Self::BadInput(reason.to_string())
    }

    pub(crate) fn failed(reason: impl Display) -> Self {
        Self::Failed(reason.to_string())
    }
}

impl From<ising_core::Error> for Error {
    fn from(error: ising_core::Error) -> Self {
        Self::bad_input(error)
    }
}

impl From<ising_hamiltonian::Error> for Error {
    fn from(error: ising_hamiltonian::Error) -> Self {
        match error {
            ising_hamiltonian::Error::Stopped => Self::Stopped,
            _ => Self::failed(error),
        }
    }
}

/// An estimator refuses a batch's sums only if they are damaged.
impl From<ising_stats::Undefined> for Error {
    fn from(reason: ising_stats::Undefined) -> Self {
        Self::failed(reason)
    }
}

/// Some warnings as the one text that tables and JSON have.
pub(crate) fn one_warning(warnings: &[String]) -> Option<String> {
    (!warnings.is_empty()).then(|| warnings.join("; "))
}
