//! Where Binder curves cross each other or a given level.

mod curve;
mod gap;
mod locate;
mod polynomial;
mod report;
mod scatter;
mod smoothing;

pub use curve::{BinderCurve, BinderPoint};
pub use polynomial::LocalPolynomial;
pub use report::{BinderTable, CrossingOptions, CrossingReport, SizePair, cross_sizes};
pub use smoothing::Smoothing;

use crate::{Estimate, Undefined, Warning};
use gap::Gap;

/// A slope is told from 0 at this many standard deviations.
const DEFINITE_SLOPE: f64 = 3.0;

/// A crossing of Binder curves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// The coupling or temperature.
    pub x: Estimate,
    /// U there. For a [`level_crossing`] it is the level, with no error.
    pub binder: Estimate,
    /// The second curve's dU/dx less the first's, or the one curve's for a [`level_crossing`].
    pub slope: Estimate,
    /// Why the crossing is doubtful, if it is.
    pub warnings: Vec<Warning>,
}

/// The crossing of the curves of two sizes, which need not share their values of x.
///
/// It is the root of the difference of two weighted polynomials. Its error is that of the
/// difference there, divided by the difference of the slopes.
///
/// ```
/// use ising_stats::{BinderCurve, BinderPoint, Estimate, Smoothing, crossing};
///
/// let curve = |binders: [f64; 3]| {
///     let points = [0.43, 0.44, 0.45].into_iter().zip(binders);
///     BinderCurve::new(points.map(|(j, u)| BinderPoint::new(j, Estimate::new(u, 0.001))))
/// };
/// let (small, large) = (curve([0.58, 0.61, 0.64])?, curve([0.56, 0.61, 0.66])?);
/// let j_c = crossing(&small, &large, Smoothing::Degree(1))?.x;
/// assert_eq!(j_c.to_string(), "0.44000 ± 0.00041");
/// # Ok::<(), ising_stats::Undefined>(())
/// ```
///
/// # Errors
/// If there is no crossing where both curves were measured, or more than one, or too few points.
pub fn crossing(
    first: &BinderCurve,
    second: &BinderCurve,
    smoothing: Smoothing,
) -> Result<Crossing, Undefined> {
    let (x, gap) = Gap::solve(&[(-1.0, first), (1.0, second)], 0.0, smoothing)?;
    let [a, b] = [0, 1].map(|i| gap.terms[i].1.combination(x, 1.0, 0.0));
    let [slope_a, slope_b] = [0, 1].map(|i| gap.terms[i].1.polynomial.slope(x).value);
    // Raising one curve slides the crossing along the other.
    let error = libm::hypot(slope_b * a.error, slope_a * b.error) / (slope_b - slope_a).abs();
    gap.crossing(x, Estimate::measured(a.value, error)?)
}

/// Where one curve has the value `binder`, such as the universal U*.
///
/// # Errors
/// As for [`crossing`], or if `binder` is not finite.
pub fn level_crossing(
    curve: &BinderCurve,
    binder: f64,
    smoothing: Smoothing,
) -> Result<Crossing, Undefined> {
    if !binder.is_finite() {
        return Err(Undefined::Invalid(format!(
            "the level of a crossing must be finite, not {binder}"
        )));
    }
    let (x, gap) = Gap::solve(&[(1.0, curve)], binder, smoothing)?;
    gap.crossing(x, Estimate::exact(binder))
}
