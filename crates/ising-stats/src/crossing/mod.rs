//! Where Binder curves cross each other or a given level, and how far finite size shifts that.

mod curve;
mod gap;
mod locate;
mod polynomial;
mod smoothing;

pub use curve::{BinderCurve, BinderPoint};
pub use polynomial::LocalPolynomial;
pub use smoothing::Smoothing;

use crate::{Estimate, Undefined, Warning};
use gap::Gap;
use smoothing::Smoothed;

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
/// As for [`crossing`].
pub fn level_crossing(
    curve: &BinderCurve,
    binder: f64,
    smoothing: Smoothing,
) -> Result<Crossing, Undefined> {
    let (x, gap) = Gap::solve(&[(1.0, curve)], binder, smoothing)?;
    gap.crossing(x, Estimate::exact(binder))
}

/// The crossing of the first two of three (size, curve) pairs, minus its value x_c at infinite size.
///
/// It solves U_L(x) = U* + s_L·(x − x_c) + b·L^(−`omega`) for U*, b and x_c, with the slopes s_L
/// measured at the crossing. The third size may be smaller or larger than the others.
///
/// # Errors
/// As for [`crossing`], or unless the sizes are positive and distinct and `omega` is positive, or if
/// the slopes are too noisy to tell x_c from b.
pub fn finite_size_shift(
    curves: [(f64, &BinderCurve); 3],
    omega: f64,
    smoothing: Smoothing,
) -> Result<Estimate, Undefined> {
    let [p, q, r] = curves.map(|(size, _)| libm::pow(size, -omega));
    // These weights cancel U* and b, so that the weighted sum of the curves vanishes at x_c.
    let weights = [q - r, r - p, p - q];
    let is_usable = |weight: &f64| weight.is_finite() && *weight != 0.0;
    if !(omega > 0.0 && curves.iter().all(|c| c.0 > 0.0) && weights.iter().all(is_usable)) {
        return Err(Undefined::Invalid(
            "a finite-size shift needs three different sizes and a positive exponent".into(),
        ));
    }
    let (x, pair) = Gap::solve(&[(-1.0, curves[0].1), (1.0, curves[1].1)], 0.0, smoothing)?;
    let pair_slope = pair.slope(x).value;
    let mut smoothed: Vec<_> = pair.terms.into_iter().map(|(_, curve)| curve).collect();
    smoothed.push(Smoothed::new(curves[2].1, x, smoothing)?);
    let all = Gap {
        terms: weights.into_iter().zip(smoothed).collect(),
        level: 0.0,
    };
    let slope = all.slope(x);
    if slope.significance() < DEFINITE_SLOPE {
        return Err(Undefined::Invalid(
            "the slopes of the three Binder curves are too noisy for a finite-size shift".into(),
        ));
    }
    let shift = all.value(x).value / slope.value;
    // The first two curves also move the crossing at which the sum is taken.
    let through_crossing = [1.0 / pair_slope, -1.0 / pair_slope, 0.0];
    let errors = all
        .terms
        .iter()
        .zip(through_crossing)
        .map(|((weight, curve), moved)| {
            let direct = weight / slope.value;
            curve.combination(x, direct + moved, -shift * direct).error
        });
    Estimate::measured(shift, errors.fold(0.0, libm::hypot))
}
