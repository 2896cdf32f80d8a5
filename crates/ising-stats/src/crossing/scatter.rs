//! Holds the errors of a user's Binder curves against the scatter of their points.
//!
//! [`crossing`] trusts its errors. Given ones that are too small, it takes noise for structure,
//! smooths too little, and finds a slope and an error that are both wrong.

use std::iter::successors;

use super::{BinderCurve, BinderPoint, Crossing, LocalPolynomial, Smoothing, crossing};
use crate::Undefined;
use crate::probability::{chance_of_misfit, gain_of_terms};

/// Stated errors are replaced when chance gives such a scatter less often than this. It is high,
/// since a short table has little power to show errors that are half of what they should be.
const DOUBTED: f64 = 0.1;

/// A polynomial follows a curve unless chance makes more terms gain so much less often than this.
const FOLLOWS: f64 = 0.05;

/// The scatter of each curve is drawn towards that of both, with the weight of so many degrees of freedom.
const SHARED_DOF: f64 = 3.0;

/// A run of this many points gives one difference, which a cubic leaves at 0.
const STENCIL: usize = 5;

/// Two estimates of the noise that differ by this factor do not measure the same thing.
const UNLIKE: f64 = 3.0;

/// A curve is strongly bent if a straight line leaves this share of its standard deviation.
const BENT: f64 = 0.3;

/// Whether the errors of a curve are the user's, or mere weights.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ErrorSource {
    Stated,
    Missing,
}

/// The residuals about a polynomial that follows a curve, in units of the curve's errors.
#[derive(Clone, Copy, Default)]
pub(super) struct Residuals {
    pub chi2: f64,
    pub dof: usize,
}

/// A crossing whose errors agree with the scatter.
pub(super) struct CheckedCrossing {
    pub crossing: Result<Crossing, Undefined>,
    pub scatter: [Residuals; 2],
    /// What each curve's errors were multiplied by near the crossing.
    pub factors: [f64; 2],
}

pub(super) fn checked_crossing(
    curves: [&BinderCurve; 2],
    errors: ErrorSource,
) -> Result<CheckedCrossing, Undefined> {
    let roughness = curves.map(|curve| roughness(curve.points()));
    let smoothed = |factor: &dyn Fn(usize, f64) -> f64, smoothing| {
        let [small, large] =
            [0, 1].map(|i| curves[i].rescaled(roughness[i].iter().map(|&rough| factor(i, rough))));
        crossing(&small?, &large?, smoothing)
    };
    let solve = |factor: &dyn Fn(usize, f64) -> f64| smoothed(factor, Smoothing::Automatic);
    // Exact values still have the noise of their rounding.
    let least = curves.map(|curve| match errors {
        ErrorSource::Stated => 1.0,
        ErrorSource::Missing => {
            let sizes = curve.points().iter().map(|point| point.binder.value.abs());
            1e-12 * sizes.fold(1e-100, f64::max)
        }
    });
    // The noise changes along a curve, so it is measured where the crossing roughly is.
    let rough = solve(&|i, rough| rough.max(least[i])).or_else(|_| solve(&|i, _| least[i]));
    let x = match rough {
        Ok(found) => found.x.value,
        Err(Undefined::SeveralCrossings { near }) => near[near.len() / 2],
        Err(_) => curves[1].points()[curves[1].points().len() / 2].x,
    };
    let scatter = curves.map(|curve| Residuals::near(curve, x, errors));
    let both = Residuals::sum(scatter);
    let is_doubted =
        both.chance() < DOUBTED || scatter.iter().any(|one| one.chance() < 0.25 * DOUBTED);
    if errors == ErrorSource::Stated && !is_doubted {
        // Far from the crossing the errors may still be wrong, and make noise look like more crossings.
        let crossing = solve(&|_, _| 1.0).or_else(|why| match why {
            Undefined::SeveralCrossings { .. } => solve(&|_, rough| rough.max(1.0)).or(Err(why)),
            _ => Err(why),
        });
        let factors = [1.0; 2];
        return Ok(CheckedCrossing {
            crossing,
            scatter,
            factors,
        });
    }
    if both.dof == 0 {
        return Err(Undefined::TooFew {
            what: "points on a Binder curve without errors",
            found: curves[0].points().len().max(curves[1].points().len()),
            needed: 3,
        });
    }
    let factors = [0, 1].map(|i| scatter[i].factor(both).max(least[i]));
    // Points that are far noisier than those near the crossing keep their own noise.
    let factor = |i: usize, rough: f64| match rough > UNLIKE * factors[i] {
        true => rough,
        false => factors[i],
    };
    // Where one cubic follows a whole curve, it makes better use of the points than a window does.
    let is_cubic = |curve: &&BinderCurve| {
        let all = curve.points();
        all.len() > STENCIL + 2
            && Residuals::about(all, 3).is_some_and(|cubic| cubic.follows(all, 3))
    };
    let crossing = solve(&factor).map(|found| {
        let cubic =
            (curves.iter().all(is_cubic)).then(|| smoothed(&factor, Smoothing::Degree(3)).ok());
        let is_better =
            |cubic: &Crossing| cubic.x.error < found.x.error && cubic.warnings.is_empty();
        cubic.flatten().filter(is_better).unwrap_or(found)
    });
    Ok(CheckedCrossing {
        crossing,
        scatter,
        factors,
    })
}

impl Residuals {
    /// The scatter in the widest window around `x` in which a polynomial leaves nothing but noise.
    /// On a grid too coarse for that, stated errors cannot be tested.
    fn near(curve: &BinderCurve, x: f64, errors: ErrorSource) -> Self {
        let all = curve.points();
        let fit = Self::about;
        let counts = successors(Some(all.len()), |count| Some(count - count.div_ceil(6)));
        let windows = counts.take_while(|&count| count >= all.len().min(STENCIL + 2));
        let windows = windows.take(100).map(|count| curve.nearest(x, count));
        let overall = typical_difference(all);
        let mut smallest: Option<Self> = None;
        for window in windows {
            // A small window takes even a sharp bend for noise, which the rest of the curve then lacks.
            let noise = match errors {
                ErrorSource::Stated if window.len() < 3 * STENCIL => overall,
                _ => typical_difference(window),
            };
            // Nor can a few precise points on a strongly bent curve tell a large misfit from noise.
            let [level, line] = [0, 1].map(|degree| fit(window, degree).map(Self::deviation));
            let is_bent = line > level.map(|level| BENT * level) && window.len() < 3 * STENCIL;
            let bend = (errors == ErrorSource::Stated && is_bent).then_some(UNLIKE);
            let noise = noise.into_iter().chain(bend).reduce(f64::min);
            for degree in 2..=4 {
                let Some(plain) = fit(window, degree) else {
                    break;
                };
                let follows = plain.follows(window, degree);
                if follows && noise.is_none_or(|noise| plain.deviation() <= UNLIKE * noise) {
                    // A term that just escaped the test would pass for scatter.
                    let mut richer = [2, 1]
                        .into_iter()
                        .filter_map(|more| fit(window, degree + more));
                    return richer.find(|richer| richer.dof >= STENCIL).unwrap_or(plain);
                }
                if smallest.is_none_or(|least| plain.deviation() < least.deviation()) {
                    smallest = Some(plain);
                }
            }
        }
        match errors {
            ErrorSource::Stated => Self::default(),
            ErrorSource::Missing => smallest.or_else(|| fit(all, 1)).unwrap_or_default(),
        }
    }

    /// The scatter about the polynomial of this degree, if that leaves any freedom.
    fn about(points: &[BinderPoint], degree: usize) -> Option<Self> {
        let fit = LocalPolynomial::fit(points, degree).ok()?;
        let (chi2, dof) = (fit.chi2(), fit.dof());
        (dof > 0 && chi2.is_finite()).then_some(Self { chi2, dof })
    }

    /// Whether the polynomial that left this scatter follows `points`, as far as they can tell.
    fn follows(self, points: &[BinderPoint], degree: usize) -> bool {
        match [2, 4].map(|more| Self::about(points, degree + more)) {
            [None, _] => Self::about(points, degree + 1).is_none(),
            richer => richer.iter().flatten().all(|&richer| self.is_like(richer)),
        }
    }

    pub fn sum([a, b]: [Self; 2]) -> Self {
        Self {
            chi2: a.chi2 + b.chi2,
            dof: a.dof + b.dof,
        }
    }

    /// The chance of so much scatter if the errors are right.
    pub fn chance(self) -> f64 {
        chance_of_misfit(self.chi2, self.dof)
    }

    /// Whether a fit with more terms leaves about the same noise. With few degrees of freedom no
    /// gain is significant, so a large one counts by itself.
    fn is_like(self, richer: Self) -> bool {
        let pairs = (self.dof - richer.dof) / 2;
        gain_of_terms(richer.chi2 / self.chi2, pairs, richer.dof) > FOLLOWS
            && self.deviation() <= UNLIKE * richer.deviation()
    }

    fn deviation(self) -> f64 {
        (self.chi2 / self.dof as f64).sqrt()
    }

    /// The noise of one curve, of which `both` includes the other too. It is itself uncertain, so
    /// it is widened to the standard deviation of Student's t.
    fn factor(self, both: Self) -> f64 {
        let dof = both.dof as f64;
        let variance = (self.chi2 + SHARED_DOF * both.chi2 / dof) / (self.dof as f64 + SHARED_DOF);
        (variance * dof / (dof - 2.0).max(0.25 * dof)).sqrt()
    }
}

/// The fourth divided difference of each run of five points, in units of its error.
fn differences(points: &[BinderPoint]) -> Vec<f64> {
    let difference = |run: &[BinderPoint; STENCIL]| {
        let span = run[STENCIL - 1].x - run[0].x;
        let (mut sum, mut error) = (0.0, 0.0);
        for point in run {
            let others = run.iter().filter(|other| other.x != point.x);
            let weight: f64 = others.map(|other| span / (point.x - other.x)).product();
            sum += weight * point.binder.value;
            error = libm::hypot(error, weight * point.binder.error);
        }
        (sum / error).abs()
    };
    points.array_windows().map(difference).collect()
}

/// The noise that the median of the differences implies, which one sharp bend does not move.
fn typical_difference(points: &[BinderPoint]) -> Option<f64> {
    const MEDIAN_OF_GAUSSIAN: f64 = 0.6745;
    let mut differences = differences(points);
    differences.sort_by(f64::total_cmp);
    (differences.len() >= STENCIL).then(|| differences[differences.len() / 2] / MEDIAN_OF_GAUSSIAN)
}

/// For each point, the root mean square of the differences that it takes part in; 0 if there are none.
fn roughness(points: &[BinderPoint]) -> Vec<f64> {
    let differences = differences(points);
    let around = |point: usize| {
        let end = (point + 1).max(STENCIL).min(differences.len());
        let near = &differences[end.saturating_sub(STENCIL)..end];
        near.iter().copied().fold(0.0, libm::hypot) / (near.len().max(1) as f64).sqrt()
    };
    (0..points.len()).map(around).collect()
}
