//! The Binder cumulant of one size, measured at several couplings or temperatures.

use super::LocalPolynomial;
use crate::{Estimate, Undefined};

/// One measurement of the Binder cumulant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BinderPoint {
    /// The coupling or temperature.
    pub x: f64,
    /// U.
    pub binder: Estimate,
    /// dU/dx, where it was measured. Its noise is taken to be independent of U's.
    pub slope: Option<Estimate>,
}

impl BinderPoint {
    /// U at `x`.
    pub fn new(x: f64, binder: Estimate) -> Self {
        let slope = None;
        Self { x, binder, slope }
    }

    /// Adds a measured dU/dx.
    #[must_use]
    pub fn with_slope(self, slope: Estimate) -> Self {
        let slope = Some(slope);
        Self { slope, ..self }
    }
}

/// Independent measurements of the Binder cumulant of one size.
#[derive(Clone, Debug, PartialEq)]
pub struct BinderCurve {
    /// Not empty, and strictly ascending in x.
    points: Vec<BinderPoint>,
}

impl BinderCurve {
    /// Sorts the points, and merges those at equal x into their weighted mean.
    ///
    /// # Errors
    /// If there is no point, a number is not finite, or an error is not positive.
    pub fn new(points: impl IntoIterator<Item = BinderPoint>) -> Result<Self, Undefined> {
        let mut points: Vec<_> = points.into_iter().collect();
        if points.is_empty() {
            let (what, found, needed) = ("points", 0, 1);
            return Err(Undefined::TooFew {
                what,
                found,
                needed,
            });
        }
        for point in &points {
            for Estimate { value, error } in [point.binder].into_iter().chain(point.slope) {
                if !(point.x.is_finite() && value.is_finite() && error.is_finite() && error > 0.0) {
                    return Err(Undefined::Invalid(format!(
                        "the point at {} is {value} ± {error}, but needs finite numbers and an error above 0",
                        point.x
                    )));
                }
            }
        }
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        points.dedup_by(|next, kept| {
            let same = next.x == kept.x;
            if same {
                kept.binder = weighted_mean(kept.binder, next.binder);
                kept.slope = kept
                    .slope
                    .into_iter()
                    .chain(next.slope)
                    .reduce(weighted_mean);
            }
            same
        });
        Ok(Self { points })
    }

    /// The points, in ascending x.
    pub fn points(&self) -> &[BinderPoint] {
        &self.points
    }

    /// The weighted polynomial of this degree through all values and slopes.
    ///
    /// # Errors
    /// If they are too few to determine it.
    pub fn polynomial(&self, degree: usize) -> Result<LocalPolynomial, Undefined> {
        LocalPolynomial::fit(&self.points, degree)
    }

    /// The same values, with the error of each point multiplied by its factor.
    pub(super) fn rescaled(&self, factors: impl Iterator<Item = f64>) -> Result<Self, Undefined> {
        Self::new(self.points.iter().zip(factors).map(|(point, factor)| {
            let Estimate { value, error } = point.binder;
            BinderPoint::new(point.x, Estimate::new(value, factor * error))
        }))
    }

    pub(super) fn range(&self) -> (f64, f64) {
        (self.points[0].x, self.points[self.points.len() - 1].x)
    }

    /// The `count` points nearest to `x`, or all there are. Two or more include both neighbours of x.
    pub(super) fn nearest(&self, x: f64, count: usize) -> &[BinderPoint] {
        let points = &self.points;
        let above = points.partition_point(|point| point.x < x);
        let (mut start, mut end) = (above.saturating_sub(1), (above + 1).min(points.len()));
        while end - start < count.min(points.len()) {
            if end == points.len() || start > 0 && x - points[start - 1].x <= points[end].x - x {
                start -= 1;
            } else {
                end += 1;
            }
        }
        &points[start..end]
    }
}

fn weighted_mean(a: Estimate, b: Estimate) -> Estimate {
    let both = libm::hypot(a.error, b.error);
    let share = (a.error / both) * (a.error / both);
    Estimate::new(
        a.value + share * (b.value - a.value),
        a.error * (b.error / both),
    )
}
