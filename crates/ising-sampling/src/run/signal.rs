//! The quantities whose autocorrelation is measured.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A quantity whose autocorrelation is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Signal {
    /// The signed magnetization.
    M,
    /// Its absolute value.
    #[default]
    AbsM,
}

impl Signal {
    /// Without a field the mean of m is 0 by symmetry, also in a run too short to show it.
    pub(crate) fn mean(self, is_symmetric: bool) -> ising_stats::Mean {
        match self {
            Self::M if is_symmetric => ising_stats::Mean::Known(0.0),
            _ => ising_stats::Mean::Pooled,
        }
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::M => "m",
            Self::AbsM => "abs_m",
        })
    }
}
