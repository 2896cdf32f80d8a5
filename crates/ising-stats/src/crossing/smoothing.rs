//! Chooses the points and the degree of the polynomial that stands for a curve near one x.

use std::iter::successors;

use super::{BinderCurve, BinderPoint, LocalPolynomial};
use crate::probability::chance_of_misfit;
use crate::{Estimate, Undefined};

/// On a grid too coarse for smoothing, a polynomial is passed through this many points.
const INTERPOLATED_POINTS: usize = 6;

/// How the points of a Binder curve become a smooth function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Smoothing {
    /// Chooses points near the crossing, and a degree, from the data. This suits a wide table.
    #[default]
    Automatic,
    /// One polynomial of this degree through all points. This suits points placed near the crossing.
    Degree(usize),
}

/// A curve near one x.
pub(super) struct Smoothed {
    pub polynomial: LocalPolynomial,
    /// The uncertainty in U from interpolating across a coarse grid.
    pub interpolation_error: f64,
}

impl Smoothed {
    pub fn new(curve: &BinderCurve, x: f64, smoothing: Smoothing) -> Result<Self, Undefined> {
        let polynomial = match smoothing {
            Smoothing::Degree(degree) => curve.polynomial(degree)?,
            Smoothing::Automatic => match automatic(curve, x) {
                Some(polynomial) => polynomial,
                None => return Self::interpolated(curve, x, INTERPOLATED_POINTS),
            },
        };
        Ok(Self {
            polynomial,
            interpolation_error: 0.0,
        })
    }

    /// The polynomial through the `count` nearest points. Its change from one through fewer points, as
    /// far as that exceeds the noise, is the error of interpolation.
    pub fn interpolated(curve: &BinderCurve, x: f64, count: usize) -> Result<Self, Undefined> {
        let through = |count| {
            let points = curve.nearest(x, count);
            LocalPolynomial::fit(points, (points.len() - 1).max(1))
        };
        let count = count.min(curve.points().len());
        let polynomial = through(count)?;
        let value = polynomial.value(x);
        let change = value.value - through(count - count / 3)?.value(x).value;
        let excess = change * change - value.error * value.error;
        Ok(Self {
            polynomial,
            interpolation_error: excess.max(0.0).sqrt(),
        })
    }

    /// `of_value`·U + `of_slope`·dU/dx at `x`.
    pub fn combination(&self, x: f64, of_value: f64, of_slope: f64) -> Estimate {
        let Estimate { value, error } = self.polynomial.combination(x, of_value, of_slope);
        Estimate::new(
            value,
            libm::hypot(error, of_value * self.interpolation_error),
        )
    }
}

/// Finds the widest window that a low degree describes, and fits a higher one to it. A term that
/// just escapes the test would otherwise bias the result by about its error.
fn automatic(curve: &BinderCurve, x: f64) -> Option<LocalPolynomial> {
    let all = curve.points();
    if let Some(degree) = (1..=2).find(|&degree| describes(all, degree)) {
        return LocalPolynomial::fit(all, degree + 1).ok();
    }
    let counts = successors(Some(all.len()), |count| Some(count - count.div_ceil(8)));
    let window = counts
        .take_while(|&count| count >= INTERPOLATED_POINTS)
        .map(|count| curve.nearest(x, count))
        .find(|window| describes(window, 2))?;
    LocalPolynomial::fit(window, 4).ok()
}

/// Whether χ² is acceptable at this degree, and two more terms do not lower it much.
fn describes(points: &[BinderPoint], degree: usize) -> bool {
    let fit = |degree| LocalPolynomial::fit(points, degree).ok();
    let (Some(plain), Some(richer)) = (fit(degree), fit(degree + 2).or_else(|| fit(degree + 1)))
    else {
        return false;
    };
    let gain = (plain.chi2() - richer.chi2()).max(0.0);
    chance_of_misfit(plain.chi2(), plain.dof()) > 0.01
        && chance_of_misfit(gain, plain.dof() - richer.dof()) > 0.05
}
