//! Why a result that exists is doubtful.

use std::fmt;

use ising_diagnostics::{Code, Diagnostic};

use crate::{Estimate, codes};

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
        /// The difference in standard deviations, which is infinite if the second half is constant.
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

    /// The code under which it is reported.
    pub fn code(&self) -> Code {
        match self {
            Self::TooShort { .. } | Self::Extrapolated { .. } => codes::TOO_SHORT,
            Self::FewEvents { .. } => codes::FEW_EVENTS,
            Self::Drift { .. } => codes::NOT_EQUILIBRATED,
            Self::PoorFit { .. } => codes::POOR_FIT,
            Self::CoarseGrid => codes::COARSE_GRID,
            Self::ShallowCrossing { .. } => codes::SHALLOW_CROSSING,
            Self::RunsDisagree { .. } => codes::RUNS_DISAGREE,
            Self::UnknownTau { .. } => codes::UNKNOWN_TAU,
        }
    }
}

impl From<&Warning> for Diagnostic {
    fn from(warning: &Warning) -> Self {
        warning.code().says(warning.to_string())
    }
}

impl From<Warning> for Diagnostic {
    fn from(warning: Warning) -> Self {
        Self::from(&warning)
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
                f.write_str("not equilibrated: the start ")?;
                let by = |size| format!("drifts by {size} standard deviations from the second half");
                f.write_str(&match *significance {
                    f64::INFINITY => "differs from the second half, which is constant".to_owned(),
                    1e15.. => by(format!("{significance:.0e}")),
                    _ => by(format!("{significance:.1}")),
                })?;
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
