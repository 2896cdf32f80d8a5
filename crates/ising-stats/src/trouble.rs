//! Why a result does not exist, and why one that exists is doubtful.

use std::fmt;

use crate::Estimate;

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

fn list(values: &[f64]) -> String {
    let values: Vec<_> = values.iter().map(|x| format!("{x:.5}")).collect();
    values.join(", ")
}

/// The reason why a result is doubtful.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// The run holds so few decay times that τ, and errors that rest on it, may be too small.
    TooShort {
        /// All measurements together, in units of the slowest decay time.
        decay_times: f64,
    },
    /// The longest lag was too short, so the rest of τ's sum was extrapolated.
    Extrapolated {
        /// The extrapolated share of τ, which is also counted in its error.
        share: f64,
    },
    /// Nearly all values are alike, and the few that are not cannot show their own scatter or decay.
    FewEvents {
        /// About how many independent departures there were.
        events: f64,
    },
    /// The start of the run differs from its second half.
    Drift {
        /// The difference in standard deviations.
        significance: f64,
        /// How many measurements to drop from the start, if that is known to cure it.
        skip: Option<usize>,
    },
    /// A polynomial does not describe a Binder curve. Its errors were scaled by √(χ²/dof).
    PoorFit {
        /// χ².
        chi2: f64,
        /// The degrees of freedom.
        dof: usize,
    },
    /// Interpolating between the points adds more error than their noise does.
    CoarseGrid,
    /// The slopes at the crossing differ by so little that its error is itself uncertain.
    ShallowCrossing {
        /// The difference of the slopes.
        slope: Estimate,
    },
    /// The means of independent runs differ by more than their errors allow.
    RunsDisagree {
        /// χ² of the runs' means about the pooled one.
        chi2: f64,
        /// The number of runs, less one.
        dof: usize,
    },
    /// There are too few values to measure τ, so the error of the mean takes them to be independent.
    UnknownTau {
        /// How many there are.
        values: usize,
    },
}

impl Warning {
    /// Warns if a sum of positive `departures` is so uncertain that under 16 events can make it up.
    pub fn few_events(departures: Estimate) -> Option<Self> {
        let events = departures.significance() * departures.significance();
        (events < 16.0).then_some(Self::FewEvents { events })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooShort { decay_times } => write!(
                f,
                "too short for its τ: only {decay_times:.0} decay times, so τ and the errors may be too small"
            ),
            Self::Extrapolated { share } => write!(
                f,
                "too short for its τ: {:.1}% of τ is extrapolated beyond the longest lag",
                100.0 * share
            ),
            Self::FewEvents { events } => write!(
                f,
                "too few events: the fluctuations rest on about {:.0} of them, so τ and the errors may be too small",
                events.max(1.0)
            ),
            Self::Drift { significance, skip } => {
                write!(
                    f,
                    "not equilibrated: the start drifts by {significance:.1} standard deviations from the second half"
                )?;
                skip.map_or(Ok(()), |skip| write!(f, "; skip the first {skip} values"))
            }
            Self::PoorFit { chi2, dof } => write!(
                f,
                "a Binder curve fits poorly (χ² = {chi2:.1} for {dof} degrees of freedom), so its errors were scaled up"
            ),
            Self::CoarseGrid => f.write_str(
                "the grid is coarse: interpolation dominates the error, so add points near the crossing",
            ),
            Self::ShallowCrossing { slope } => write!(
                f,
                "the crossing is shallow (the slopes differ by {slope}), so its error is uncertain"
            ),
            Self::RunsDisagree { chi2, dof } => write!(
                f,
                "the runs disagree (χ² = {chi2:.1} for {dof} degrees of freedom): they are too short or not equilibrated, or sample different things; the error follows from their scatter"
            ),
            Self::UnknownTau { values } => write!(
                f,
                "τ is unknown: {values} values are too few to measure it; the mean has the plain standard error, which holds only if they are independent, as the means of long bins are"
            ),
        }
    }
}
