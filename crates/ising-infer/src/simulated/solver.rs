//! Solves for the parameters at which the simulated moments are the observed ones.

use nalgebra::{Matrix2, Vector2};

use super::runs::{Effort, Runs};
use crate::error::Error;
use crate::fit::bounds::{Bounds, Free, Search};
use crate::fit::covariance::Covariances;
use crate::fit::linear::{Linear, Point, newton_step, pooled};
use crate::fit::outcome::Evidence;
use crate::fit::statistics::{H, J, K, MOMENTS};
use crate::options::Field;
use crate::watch::Watch;

/// The largest |K|, |H| or |J|·h that is tried. Beyond it no simulation sees a difference.
pub(super) const REACH: f64 = 8.0;
const LONGEST_STEP: f64 = 0.5;
const MOST_ITERATIONS: usize = 20;
/// A last correction is made along straight lines, and only if its χ² is below this.
const NEAR_ENOUGH: f64 = 6.0;
const MOST_CORRECTIONS: u64 = 3;
/// An error of K or of J·h above this reaches far beyond where those lines hold.
const LARGEST_ERROR: f64 = 1.5;

pub(super) struct Solver<'a> {
    pub runs: Runs<'a>,
    pub field: Field,
    pub rough: Effort,
}

impl Solver<'_> {
    fn have_fields(&self) -> bool {
        self.field != Field::None
    }

    /// Newton's method on the rough runs. It leaves the best `point`, and gives its misfit.
    pub fn solve(
        &self,
        point: &mut Point,
        held: Option<usize>,
        watch: &mut Watch,
    ) -> Result<f64, Error> {
        let (mut trial, mut best, mut idle) = (point.clone(), f64::INFINITY, 0);
        for _ in 0..MOST_ITERATIONS {
            let groups = self.rough_groups(&trial, watch)?;
            let misfit = self.misfit(&groups);
            idle = if misfit < 0.95 * best { 0 } else { idle + 1 };
            if misfit < best {
                (*point, best) = (trial.clone(), misfit);
            }
            let is_solved = misfit < 0.05_f64.max(0.5 / self.rough.replicas as f64);
            match newton_step(&groups, self.have_fields(), held) {
                Some(step) if !is_solved && idle < 3 => trial = self.moved(&trial, &step),
                _ => break,
            }
        }
        Ok(best)
    }

    /// The point that `fine` runs make of `point`, and those runs, unless they leave it in doubt.
    pub fn correct(
        &self,
        point: &Point,
        fine: Effort,
        watch: &mut Watch,
    ) -> Result<Option<(Evidence, Point)>, Error> {
        let mut point = point.clone();
        for round in 1..=MOST_CORRECTIONS {
            let evidence = self
                .runs
                .evidence(&point, Effort { round, ..fine }, watch)?;
            let groups = self.groups(&evidence.steps);
            let step = newton_step(&groups, self.have_fields(), None);
            let Some(step) = step.filter(|_| self.is_sharp(&evidence)) else {
                break;
            };
            point = self.moved(&point, &step);
            if self.misfit(&groups) < NEAR_ENOUGH
                && step.couplings_size(self.runs.typical_h) < LONGEST_STEP
            {
                return Ok(Some((evidence, point)));
            }
        }
        Ok(None)
    }

    fn rough_groups(
        &self,
        point: &Point,
        watch: &mut Watch,
    ) -> Result<Vec<Linear<MOMENTS>>, Error> {
        let mut steps = Vec::new();
        self.runs.compare(point, self.rough, watch, |step, _| {
            steps.push(step.moments())
        })?;
        Ok(self.groups(&steps))
    }

    fn groups(&self, steps: &[Linear<MOMENTS>]) -> Vec<Linear<MOMENTS>> {
        match self.field {
            Field::EachFrame => steps.to_vec(),
            _ => vec![pooled(steps, false)],
        }
    }

    /// The χ² of the residuals for J and K, plus the mean of those for the fields.
    fn misfit(&self, groups: &[Linear<MOMENTS>]) -> f64 {
        // What half a flip would add, so that the variance is never 0.
        let least = Vector2::new(self.runs.typical_h * self.runs.typical_h, 1.0);
        let sum = pooled(groups, self.have_fields());
        let covariance = sum.covariance.fixed_view::<2, 2>(0, 0) + Matrix2::from_diagonal(&least);
        let residual = sum.residual.xy();
        let chi2 = covariance
            .lu()
            .solve(&residual)
            .map_or(f64::MAX, |x| x.dot(&residual));
        let fielded = || groups.iter().filter(|_| self.have_fields());
        let squares: f64 = fielded()
            .map(|group| group.residual[H] * group.residual[H])
            .sum();
        let variance: f64 = fielded().map(|group| group.covariance[(H, H)]).sum();
        chi2 + squares / (variance + 1.0)
    }

    /// `point` after as much of `step` as can be trusted.
    fn moved(&self, point: &Point, step: &Point) -> Point {
        let typical_h = self.runs.typical_h;
        let size = step.couplings_size(typical_h);
        let length = (LONGEST_STEP / size).min(1.0);
        let mut moved = point.moved(step, length);
        moved.couplings[J] = moved.couplings[J].clamp(-REACH / typical_h, REACH / typical_h);
        moved.couplings[K] = moved.couplings[K].clamp(-REACH, REACH);
        for (field, old) in moved.fields.iter_mut().zip(&point.fields) {
            *field = field.clamp(old - LONGEST_STEP, old + LONGEST_STEP);
        }
        moved
    }

    /// Whether the errors are small enough to mean anything.
    fn is_sharp(&self, evidence: &Evidence) -> bool {
        let covariances =
            Covariances::new(&evidence.total.moments(), self.field == Field::Constant);
        covariances.is_some_and(|Covariances { model, .. }| {
            let errors = [
                model[(J, J)].sqrt() * self.runs.typical_h,
                model[(K, K)].sqrt(),
            ];
            errors.iter().all(|&error| error < LARGEST_ERROR)
        })
    }

    pub fn bounds(&self, best: &Point, watch: &mut Watch) -> Result<Bounds, Error> {
        let search = Search {
            typical_h: self.runs.typical_h,
            reach: REACH,
            halvings: 6,
        };
        search.bounds(best, [false; 2], |point, free| match free {
            Free::AllBut(held) => self.solve(point, Some(held), watch),
            Free::None => Ok(self.misfit(&self.rough_groups(point, watch)?)),
        })
    }
}
