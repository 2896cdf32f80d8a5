//! How far the J and K that the data allow reach, whatever the derivatives at the best point say.

use nalgebra::{Matrix2, Vector2};

use super::misfit::surplus;
use super::search::{REACH, RULED_OUT, Search, Trial};
use crate::error::Error;
use crate::fit::bounds::{Bound, Bounds, Walk};
use crate::fit::outcome::Cause;
use crate::fit::statistics::{J, K};
use crate::input::counts::flips_in;
use crate::watch::Watch;

/// Within so many errors of the estimate, χ² must have risen by so much: over one sweep, and across
/// a gap, where there is more noise to gain from. A parabola gives 14.4.
const ERRORS_OUT: f64 = 3.8;
const RISES: [f64; 2] = [9.0, 10.8];
/// Errors of J·h and K below this leave no room for χ² to differ from a parabola.
const SMALL_ERROR: f64 = 0.025;

/// Above this |K| or |J|·h, most spins are near to certain.
const LARGE: f64 = 0.75;

/// The roots of a search, of which the first is the best.
pub(super) struct Region<'a> {
    pub search: &'a Search<'a>,
    pub roots: &'a [Trial],
    /// Whether (−J, −K) counts as the same root as (J, K).
    pub has_mirror: bool,
}

impl Region<'_> {
    /// The rise of χ² above the best root's.
    fn rise(&self, trial: &Trial) -> f64 {
        trial.chi2() - self.roots[0].chi2()
    }

    /// The same as evidence against another root. Where even the best fits badly, the sums scatter
    /// by more than the model says, and the evidence is less by as much.
    fn lead(&self, rival: &Trial) -> f64 {
        self.rise(rival) / (self.roots[0].chi2() / RULED_OUT).max(1.0)
    }

    /// The errors that reach all that the data allow, from an `estimate` with this `covariance`;
    /// or else why it is none.
    pub fn errors(
        &self,
        estimate: Vector2<f64>,
        covariance: Matrix2<f64>,
        watch: &mut Watch,
    ) -> Result<Result<Vector2<f64>, Cause>, Error> {
        let is_one_sweep = surplus(self.search.runs.observed.options) == 0;
        let wanted = RISES[usize::from(!is_one_sweep)];
        let linear = covariance.diagonal().map(f64::sqrt);
        let (mut errors, most) = (linear, linear * if is_one_sweep { 3.0 } else { 2.0 });
        let rivals = self.roots[1..]
            .iter()
            .filter(|root| self.lead(root) < RULED_OUT);
        let mut is_split = None;
        for rival in rivals {
            let other = rival.point.couplings;
            let is_mirrored = self.has_mirror && other.dot(&estimate) < 0.0;
            let apart = (estimate - if is_mirrored { -other } else { other }).abs();
            errors =
                errors.sup(&(apart / (1.15 * (self.lead(rival) + 2.0).sqrt()).min(ERRORS_OUT)));
            if errors[J] > most[J] || errors[K] > most[K] {
                is_split = is_split.or(Some(other));
            }
        }
        if let Some(other) = is_split {
            let between = self
                .search
                .at((estimate + other) / 2.0, &self.roots[0].point, watch)?;
            let held = (estimate - other).iamax();
            let between = self.search.descend(between, Some(held), |_| false, watch)?;
            let given = |root: Vector2<f64>| self.search.runs.in_given_units(root.push(0.0)).xy();
            return Ok(Err(match self.rise(&between) > RULED_OUT {
                true => Cause::TwoRoots([estimate, other].map(given)),
                false => Cause::WideRegion,
            }));
        }
        for coupling in [J, K].into_iter().filter(|_| linear.max() > SMALL_ERROR) {
            let along = covariance.column(coupling) / covariance[(coupling, coupling)];
            for side in [-ERRORS_OUT, ERRORS_OUT] {
                let mut from = self.roots[0].point.clone();
                from.couplings = estimate;
                loop {
                    let value = estimate[coupling] + side * errors[coupling];
                    if errors[coupling] > most[coupling] || value.abs() > REACH {
                        return Ok(Err(Cause::WideRegion));
                    }
                    let guess = from.couplings + along * (value - from.couplings[coupling]);
                    let there = self.search.at(guess, &from, watch)?;
                    let there = self
                        .search
                        .descend(there, Some(coupling), |_| false, watch)?;
                    let rise = self.rise(&there);
                    let is_mirrored = self.has_mirror && there.point.couplings.dot(&estimate) < 0.0;
                    if rise > wanted || (is_mirrored && self.is_at_mirror(&there, estimate, errors))
                    {
                        break;
                    }
                    errors[coupling] *= (1.1 * wanted / rise.max(1.0)).sqrt().min(1.45);
                    from = there.point;
                }
            }
        }
        Ok(Ok(errors))
    }

    fn is_at_mirror(&self, trial: &Trial, estimate: Vector2<f64>, errors: Vector2<f64>) -> bool {
        (trial.point.couplings + estimate)
            .component_div(&errors)
            .amax()
            < ERRORS_OUT
    }

    /// Bounds on all that the data allow.
    pub fn bounds(&self, watch: &mut Watch) -> Result<Bounds, Error> {
        let observed = self.search.runs.observed;
        // Without a flip, χ² is about the logarithm of that outcome's chance. Otherwise the best
        // point may have gained from the noise of as many sums as are matched.
        let allowed_rise = match surplus(observed.options) {
            _ if flips_in(&observed.total) == 0.0 => 3.5,
            0 => 6.0,
            _ => 9.0,
        };
        let allows = |trial: &Trial| self.rise(trial) < allowed_rise;
        let mut allowed = Vec::from_iter(self.roots.iter().filter(|root| allows(root)).cloned());
        let mut found = [Bound::default(); 2];
        for coupling in [J, K] {
            found[coupling] = self.bound(&mut allowed, coupling, true, &allows, watch)?;
        }
        // The walks of K may have found more of J.
        let walked = allowed.iter().map(|trial| trial.point.couplings[J]);
        let Bound { lower, upper } = found[J];
        if walked
            .clone()
            .any(|j| lower.is_some_and(|x| j < x) || upper.is_some_and(|x| j > x))
        {
            found[J] = self.bound(&mut allowed, J, true, &allows, watch)?;
        }
        let given = |j: Option<f64>| j.map(|j| j / self.search.runs.world.typical_h);
        let mut bounds = Bounds {
            j: Bound {
                lower: given(found[J].lower),
                upper: given(found[J].upper),
            },
            k: found[K],
            ..Bounds::default()
        };
        if bounds == Bounds::default() {
            let mut uncoupled = Vec::new();
            for k in [-REACH, -2.0, -1.0, 0.0, 1.0, 2.0, REACH] {
                let start = self
                    .search
                    .at(Vector2::new(0.0, k), &self.roots[0].point, watch)?;
                uncoupled.push(self.search.descend(start, Some(J), allows, watch)?);
            }
            uncoupled.retain(allows);
            bounds.k_at_zero_j = self.bound(&mut uncoupled, K, false, &allows, watch)?;
        }
        Ok(bounds)
    }

    /// Walks outward from the `allowed` points that lie furthest along a coupling, and adds to them.
    fn bound(
        &self,
        allowed: &mut Vec<Trial>,
        coupling: usize,
        frees_other: bool,
        allows: &dyn Fn(&Trial) -> bool,
        watch: &mut Watch,
    ) -> Result<Bound, Error> {
        let mut side = |direction: f64| {
            let out = |trial: &Trial| direction * trial.point.couplings[coupling];
            let Some(furthest) = allowed
                .iter()
                .max_by(|a, b| out(a).total_cmp(&out(b)))
                .cloned()
            else {
                return Ok(None);
            };
            let is_at_fold = self.search.is_folded && coupling == K && direction < 0.0;
            let end = match (is_at_fold, frees_other) {
                (true, _) => 0.0,
                // Further out, the other coupling could not make up for this one within the reach.
                (_, true) => REACH / 2.0,
                (_, false) => REACH,
            };
            let walk = Walk {
                stride: 0.2 * direction,
                growth: 1.5,
                end,
                halvings: 3,
            };
            let value = furthest.point.couplings[coupling];
            let mut other = furthest.point.couplings[1 - coupling];
            let bound = walk.bound((furthest, value), |inside, value| {
                let mut couplings = inside.point.couplings;
                couplings[coupling] = value;
                let mut there = self.search.at(couplings, &inside.point, watch)?;
                if frees_other {
                    there = self.search.descend(there, Some(coupling), allows, watch)?;
                }
                // Where the other coupling is large, χ² is too flat to lead back to a smaller one.
                if frees_other && !allows(&there) && couplings[1 - coupling].abs() > LARGE {
                    couplings[1 - coupling] *= 0.2;
                    there = self.search.at(couplings, &inside.point, watch)?;
                    there = self.search.descend(there, Some(coupling), allows, watch)?;
                }
                let there = Some(there).filter(allows);
                allowed.extend(there.clone());
                other = there
                    .as_ref()
                    .map_or(other, |there| there.point.couplings[1 - coupling]);
                Ok::<_, Error>(there)
            })?;
            // If the other coupling has run out of reach, it was that which ended the walk.
            Ok::<_, Error>(bound.filter(|_| other.abs() < REACH - 0.75))
        };
        Ok(Bound {
            lower: side(-1.0)?,
            upper: side(1.0)?,
        })
    }
}
