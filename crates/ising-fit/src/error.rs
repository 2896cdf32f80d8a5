//! Why a fit fails, and why one that succeeds is doubtful.

use std::fmt;

use ising_diagnostics::{Diagnostic, Setting, Text, text};
use ising_stats::codes::{COPIES, POOR_FIT};

use crate::codes::SCATTER_GROWS;

/// Why there is no fit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data, the form or the parameters break a stated requirement.
    #[error("{0}")]
    Invalid(String),
    /// There are too few points for the free parameters.
    #[error("too few points: {found}, where this fit needs at least {needed}")]
    TooFewPoints {
        /// How many there are.
        found: usize,
        /// One for each free parameter, and one more if the data have no errors.
        needed: usize,
    },
    /// The search ended away from a minimum.
    #[error("the fit did not converge in {iterations} iterations (χ² = {chi2:.4e})")]
    NotConverged {
        /// The number of steps taken.
        iterations: u64,
        /// χ² where it ended.
        chi2: f64,
    },
    /// Some parameters have no effect, or only in combination.
    #[error("the fit has a singular covariance: the data do not determine {}", parameters.join(", "))]
    Singular {
        /// Their names.
        parameters: Vec<String>,
    },
    /// One point cannot be fitted.
    #[error("the {} of point {} is {value}, but {requirement}", ["x", "y", "error"][*column], index + 1)]
    Point {
        /// Its position among the points that were given, from 0.
        index: usize,
        /// 0 for its x, 1 for its y, and 2 for its error.
        column: usize,
        /// What stands there.
        value: f64,
        /// What that value breaks.
        requirement: &'static str,
    },
}

impl Error {
    /// Whether the points or the options are at fault, and not the search.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::NotConverged { .. } | Self::Singular { .. })
    }

    /// What to put after the message: the option of [`fit_points`](crate::fit_points) that would
    /// help, if there is one.
    pub fn advice(&self) -> Text {
        match self {
            Self::Point { value, .. } if !value.is_finite() => Text::default(),
            Self::Point { column: 0, .. } => text!["; see ", Setting::named("x_min")],
            Self::Point { column: 1, .. } => text!["; leave out ", Setting::named("relative")],
            _ if self.is_bad_input() => Text::default(),
            _ => text!["; try to hold a parameter with ", Setting::named("fix")],
        }
    }
}

/// Why a fit is doubtful.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FitWarning {
    /// χ² is larger than chance makes it once in 1000 times.
    PoorFit {
        /// χ².
        chi2: f64,
        /// The degrees of freedom.
        dof: usize,
    },
    /// The data have no errors, and their scatter grows in proportion to y.
    ScatterGrows,
    /// Some points are exact copies of others.
    Repeated {
        /// How many.
        points: usize,
    },
}

impl From<&FitWarning> for Diagnostic {
    fn from(warning: &FitWarning) -> Self {
        match warning {
            FitWarning::PoorFit { chi2, dof } => POOR_FIT.says(format!(
                "poor fit: χ² = {chi2:.1} for {dof} degrees of freedom, so the parameters' errors are too small"
            )),
            FitWarning::ScatterGrows => SCATTER_GROWS.says(text![
                "the scatter grows with y, so with equal weights the largest points decide the fit and its errors; give errors, or use ",
                Setting::switch("relative", true),
            ]),
            FitWarning::Repeated { points } => COPIES.says(format!(
                "{points} of the points repeat another exactly and are counted twice, which makes the errors too small; remove the copies"
            )),
        }
    }
}

impl fmt::Display for FitWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Diagnostic::from(self).fmt(f)
    }
}
