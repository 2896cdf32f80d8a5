//! Why a result does not exist.

use ising_diagnostics::Code;

use crate::codes;

/// The reason why a result does not exist.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Undefined {
    /// Nothing fluctuates, so there is no scatter to take an error from.
    #[error("the values are constant, so no error can be estimated")]
    Constant,
    /// There are too few blocks, measurements or points.
    #[error("too few {what}: {found}, where at least {needed} are needed")]
    TooFew {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        found: usize,
        /// How many there must be.
        needed: usize,
    },
    /// The correlations outlast the longest lag that the data can measure.
    #[error("the run is too short for its τ, or drifts: its correlations do not die out")]
    TooShort,
    /// The sum of Γ cancels to zero or less, as it does for a strictly alternating series.
    #[error("the series alternates so regularly that τ cannot be told from 0")]
    Alternating,
    /// The quantity is infinite or 0/0 for these data.
    #[error("the quantity is infinite or 0/0 for these data")]
    NotFinite,
    /// The curves do not change order, beyond their noise, where they were measured.
    #[error("no crossing in the range from {low} to {high}")]
    NoCrossing {
        /// The lower end of the range.
        low: f64,
        /// The upper end of the range.
        high: f64,
    },
    /// The curves change order more than once, beyond their noise.
    #[error("more than one crossing, near {}", list(near))]
    SeveralCrossings {
        /// Roughly where.
        near: Vec<f64>,
    },
    /// The input breaks a stated requirement.
    #[error("{0}")]
    Invalid(String),
}

impl Undefined {
    /// The code under which it is reported, where the rest of a result stands.
    pub fn code(&self) -> Code {
        match self {
            Self::NoCrossing { .. } => codes::NO_CROSSING,
            Self::SeveralCrossings { .. } => codes::SEVERAL_CROSSINGS,
            _ => codes::NO_ESTIMATE,
        }
    }
}

fn list(values: &[f64]) -> String {
    let values: Vec<_> = values.iter().map(|x| format!("{x:.5}")).collect();
    values.join(", ")
}
