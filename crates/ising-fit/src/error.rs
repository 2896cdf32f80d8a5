//! Why a fit fails, and why one that succeeds is doubtful.

use std::fmt;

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

/// Why a fit is doubtful.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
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

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PoorFit { chi2, dof } => write!(
                f,
                "poor fit: χ² = {chi2:.1} for {dof} degrees of freedom, so the parameters' errors are too small"
            ),
            Self::ScatterGrows => f.write_str(
                "the scatter grows with y, so with equal weights the largest points decide the fit and its errors; give errors, or pass --relative",
            ),
            Self::Repeated { points } => write!(
                f,
                "{points} of the points repeat another exactly and are counted twice, which makes the errors too small; remove the copies"
            ),
        }
    }
}
