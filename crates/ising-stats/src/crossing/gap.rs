//! The root of a weighted sum of Binder curves, of which every kind of crossing is a case.

use super::locate::{Bracket, locate};
use super::smoothing::Smoothed;
use super::{BinderCurve, Crossing, DEFINITE_SLOPE, Smoothing};
use crate::{Estimate, Undefined, Warning};

/// A range is searched for roots in this many steps.
const SEARCH_STEPS: usize = 64;

/// A weighted sum of independent curves, less a level. A crossing is a root of it.
pub(super) struct Gap {
    pub terms: Vec<(f64, Smoothed)>,
    level: f64,
}

impl Gap {
    /// The one root, and the smoothed curves around it.
    pub fn solve(
        curves: &[(f64, &BinderCurve)],
        level: f64,
        smoothing: Smoothing,
    ) -> Result<(f64, Self), Undefined> {
        let ranges = || curves.iter().map(|(_, curve)| curve.range());
        let low = ranges().fold(f64::NEG_INFINITY, |low, range| low.max(range.0));
        let high = ranges().fold(f64::INFINITY, |high, range| high.min(range.1));
        if low > high {
            return Err(Undefined::Invalid(
                "the Binder curves have no range of x in common".into(),
            ));
        }
        let around = |x| Self::new(curves, level, |curve| Smoothed::new(curve, x, smoothing));
        let no_crossing = Undefined::NoCrossing { low, high };
        if smoothing != Smoothing::Automatic {
            let gap = around(low)?;
            let mut near = gap.roots(low, high);
            if near.len() > 1 {
                // Noise in the curvature can bend a polynomial back; such a root has no definite slope.
                let is_definite = |&x: &f64| gap.slope(x).significance() > DEFINITE_SLOPE;
                if near.iter().any(is_definite) {
                    near.retain(is_definite);
                }
            }
            return match near[..] {
                [] => Err(no_crossing),
                [x] => Ok((x, gap)),
                _ => Err(Undefined::SeveralCrossings { near }),
            };
        }
        let Bracket { low, guess, high } = locate(&Self::sample(curves, level, low, high)?)?;
        let refine = |guess: f64| {
            let gap = around(guess)?;
            let distance = |x: &f64| (x - guess).abs();
            let roots = gap.roots(low, high).into_iter();
            let x = roots.min_by(|a, b| distance(a).total_cmp(&distance(b)));
            Ok((x.ok_or(no_crossing.clone())?, gap))
        };
        // The second pass centres the windows on the crossing.
        refine(refine(guess)?.0)
    }

    /// The gap on the coarsest curve's grid, so that only finer curves have to be interpolated.
    fn sample(
        curves: &[(f64, &BinderCurve)],
        level: f64,
        low: f64,
        high: f64,
    ) -> Result<Vec<(f64, Estimate)>, Undefined> {
        let grids = curves.iter().map(|(_, curve)| {
            let all = curve.points().iter().map(|point| point.x);
            all.filter(|&x| low < x && x < high).collect::<Vec<_>>()
        });
        let inner = grids.min_by_key(Vec::len).unwrap_or_default();
        let at = |x| {
            let gap = Self::new(curves, level, |curve| Smoothed::interpolated(curve, x, 4))?;
            Ok((x, gap.value(x)))
        };
        [low]
            .into_iter()
            .chain(inner)
            .chain([high])
            .map(at)
            .collect()
    }

    fn new(
        curves: &[(f64, &BinderCurve)],
        level: f64,
        smooth: impl Fn(&BinderCurve) -> Result<Smoothed, Undefined>,
    ) -> Result<Self, Undefined> {
        let terms = curves
            .iter()
            .map(|&(weight, curve)| Ok((weight, smooth(curve)?)));
        let terms = terms.collect::<Result<_, Undefined>>()?;
        Ok(Self { terms, level })
    }

    pub fn crossing(&self, x: f64, binder: Estimate) -> Result<Crossing, Undefined> {
        let (error, slope) = (self.value(x).error, self.slope(x));
        let curves = || self.terms.iter().map(|(_, curve)| curve);
        let mut warnings: Vec<_> = curves().filter_map(|c| c.polynomial.warning()).collect();
        let interpolation = curves()
            .map(|c| c.interpolation_error)
            .fold(0.0, libm::hypot);
        if 2.0 * interpolation * interpolation > error * error {
            warnings.push(Warning::CoarseGrid);
        }
        if slope.significance() < DEFINITE_SLOPE {
            warnings.push(Warning::ShallowCrossing { slope });
        }
        Ok(Crossing {
            x: Estimate::measured(x, error / slope.value.abs())?,
            binder,
            slope,
            warnings,
        })
    }

    fn roots(&self, low: f64, high: f64) -> Vec<f64> {
        let is_positive = |x| self.value(x).value > 0.0;
        let node = |step| low + (high - low) * step as f64 / SEARCH_STEPS as f64;
        let bisect = |(mut left, mut right): (f64, f64)| {
            let starts_positive = is_positive(left);
            for _ in 0..f64::MANTISSA_DIGITS {
                let middle = 0.5 * (left + right);
                if is_positive(middle) == starts_positive {
                    left = middle;
                } else {
                    right = middle;
                }
            }
            left
        };
        (0..SEARCH_STEPS)
            .map(|step| (node(step), node(step + 1)))
            .filter(|&(left, right)| is_positive(left) != is_positive(right))
            .map(bisect)
            .collect()
    }

    fn value(&self, x: f64) -> Estimate {
        let sum = self.sum(x, 1.0, 0.0);
        Estimate::new(sum.value - self.level, sum.error)
    }

    fn slope(&self, x: f64) -> Estimate {
        self.sum(x, 0.0, 1.0)
    }

    fn sum(&self, x: f64, of_value: f64, of_slope: f64) -> Estimate {
        self.terms
            .iter()
            .fold(Estimate::exact(0.0), |sum, (weight, curve)| {
                let term = curve.combination(x, weight * of_value, weight * of_slope);
                Estimate::new(sum.value + term.value, libm::hypot(sum.error, term.error))
            })
    }
}
