//! Bounds on J and K where the data give no finite estimate.

use serde::Serialize;

use super::linear::Point;
use super::statistics::{J, K};
use crate::error::Error;

/// The χ² of one degree of freedom that leaves 5% on one side.
pub(crate) const THRESHOLD: f64 = 2.706;

/// What the data say of a coupling that they do not fix. Each side holds with 95% confidence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bound {
    /// The coupling is above this, if the data rule out any low value.
    pub lower: Option<f64>,
    /// The coupling is below this, if the data rule out any high value.
    pub upper: Option<f64>,
}

/// The bounds on the couplings that have no estimate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// On J, whatever K is.
    pub j: Bound,
    /// On K, whatever J is.
    pub k: Bound,
    /// On K if J is 0. It is given where neither coupling has a bound of its own.
    pub k_at_zero_j: Bound,
}

/// Which parameters are left free while one coupling is held.
#[derive(Clone, Copy)]
pub(crate) enum Free {
    AllBut(usize),
    None,
}

/// How hard to look for a bound.
pub(crate) struct Search {
    pub typical_h: f64,
    /// The largest |K|, or |J|·h, that is tried.
    pub reach: f64,
    pub halvings: usize,
}

impl Search {
    /// Bounds the couplings that are not `fixed`, around the `best` point.
    ///
    /// `misfit` moves the free parameters of a point to their best values, and gives the χ² there.
    pub fn bounds(
        &self,
        best: &Point,
        fixed: [bool; 2],
        mut misfit: impl FnMut(&mut Point, Free) -> Result<f64, Error>,
    ) -> Result<Bounds, Error> {
        let mut found = [Bound::default(); 2];
        for coupling in [J, K].into_iter().filter(|&coupling| !fixed[coupling]) {
            let mut profile = |point: &mut Point| misfit(point, Free::AllBut(coupling));
            found[coupling] = self.bound(best, coupling, &mut profile)?;
        }
        let mut bounds = Bounds {
            j: found[J],
            k: found[K],
            ..Bounds::default()
        };
        if found == [Bound::default(); 2] && !fixed[K] {
            let mut uncoupled = Point::zero(best.fields.len());
            for k in [self.reach, -self.reach] {
                uncoupled.couplings[K] = k;
                let mut slice = |point: &mut Point| misfit(point, Free::None);
                if slice(&mut uncoupled)? < THRESHOLD {
                    bounds.k_at_zero_j = self.bound(&uncoupled, K, &mut slice)?;
                    break;
                }
            }
        }
        Ok(bounds)
    }

    fn bound(
        &self,
        best: &Point,
        coupling: usize,
        misfit: &mut dyn FnMut(&mut Point) -> Result<f64, Error>,
    ) -> Result<Bound, Error> {
        let unit = if coupling == J {
            1.0 / self.typical_h
        } else {
            1.0
        };
        let mut side = |direction: f64| -> Result<Option<f64>, Error> {
            let mut inside = best.clone();
            // Each trial starts from the last point that was allowed.
            let mut allows = |inside: &mut Point, value: f64| -> Result<bool, Error> {
                let mut trial = inside.clone();
                trial.couplings[coupling] = value;
                let allowed = misfit(&mut trial)? < THRESHOLD;
                if allowed {
                    *inside = trial;
                }
                Ok(allowed)
            };
            let mut outside = best.couplings[coupling];
            loop {
                outside += direction * unit;
                // Further out, the other coupling could not make up for this one within the reach.
                if direction * outside > self.reach * unit / 2.0 {
                    return Ok(None);
                }
                if !allows(&mut inside, outside)? {
                    break;
                }
            }
            for _ in 0..self.halvings {
                let middle = f64::midpoint(inside.couplings[coupling], outside);
                if !allows(&mut inside, middle)? {
                    outside = middle;
                }
            }
            Ok(Some(outside))
        };
        Ok(Bound {
            lower: side(-1.0)?,
            upper: side(1.0)?,
        })
    }
}

impl Bounds {
    /// Such as "K > 1.52 and J < 0.31", or nothing.
    pub(crate) fn in_words(&self) -> String {
        let named = [
            ("J", self.j, ""),
            ("K", self.k, ""),
            ("K", self.k_at_zero_j, " if J is 0"),
        ];
        let sides = named.iter().flat_map(|&(name, bound, condition)| {
            let side =
                |sign, value: Option<f64>| Some(format!("{name} {sign} {:.3}{condition}", value?));
            [side('>', bound.lower), side('<', bound.upper)]
        });
        Vec::from_iter(sides.flatten()).join(" and ")
    }
}
