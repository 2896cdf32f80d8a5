//! Finds every choice of J and K at which the simulated sums come near the observed ones.

use ising_stats::chi2_tail;
use nalgebra::Vector2;

use super::misfit::{Misfit, surplus};
use super::runs::{Effort, MOST_FIELD_STEPS, Point, Runs, fit_field};
use super::world::bands;
use crate::error::Error;
use crate::fit::linear::Linear;
use crate::fit::statistics::{J, K, MATCHED};
use crate::options::Field;
use crate::watch::Watch;

/// The largest |K| or |J|·h that is tried. Beyond it no simulation sees a difference.
pub(super) const REACH: f64 = 6.0;
/// A root whose χ² is this much above the best one's is the true one about once in 1000 times.
pub(super) const RULED_OUT: f64 = 13.8;
/// The grid of J·h and K from which descents may start, with its mirror images.
const GRID: [[f64; 4]; 2] = [[0.0, 0.4, 0.9, 1.8], [0.0, 0.6, 1.3, 2.4]];
/// The descents from the grid, and how many there are if none of those fits the data.
const DESCENTS: [usize; 2] = [5, 14];
const FIRST_STEP: f64 = 0.5;
const MOST_STEPS: usize = 25;

#[derive(Clone)]
pub(super) struct Trial {
    pub point: Point,
    pub misfit: Misfit,
}

impl Trial {
    pub fn chi2(&self) -> f64 {
        self.misfit.chi2
    }
}

pub(super) struct Search<'a> {
    pub runs: Runs<'a>,
    /// All χ² that are compared come from this effort, and so share their random numbers.
    pub effort: Effort,
    /// Whether K is kept from falling below 0, since (−J, −K) is the same model.
    pub is_folded: bool,
}

impl Search<'_> {
    /// The misfit at these `couplings`, with the fields fitted, starting from those of `near`.
    pub fn at(
        &self,
        couplings: Vector2<f64>,
        near: &Point,
        watch: &mut Watch,
    ) -> Result<Trial, Error> {
        self.with_effort(couplings, near, self.effort, watch)
    }

    fn with_effort(
        &self,
        mut couplings: Vector2<f64>,
        near: &Point,
        effort: Effort,
        watch: &mut Watch,
    ) -> Result<Trial, Error> {
        let options = self.runs.observed.options;
        couplings.apply(|coupling| *coupling = coupling.clamp(-REACH, REACH));
        if self.is_folded {
            couplings[K] = couplings[K].max(0.0);
        }
        watch.memory.claim(near.fields.len(), size_of::<f64>())?;
        let mut point = Point {
            couplings,
            fields: near.fields.clone(),
        };
        let mut sums = Linear::<MATCHED>::default();
        for _ in 0..MOST_FIELD_STEPS {
            sums = Linear::default();
            self.runs
                .compare(&mut point, effort, watch, |step| match options.field {
                    Field::EachFrame => sums += &step.given_field().unwrap_or_default(),
                    _ => sums += &step.sums,
                })?;
            if options.field != Field::Constant || fit_field(&mut point.fields[0], &sums) {
                break;
            }
        }
        let misfit = Misfit::new(sums, self.samples(effort), options);
        Ok(Trial { point, misfit })
    }

    /// The independent runs behind a covariance.
    pub fn samples(&self, effort: Effort) -> usize {
        (effort.replicas - 1) * self.runs.observed.tally.steps * bands(self.runs.observed)
    }

    /// Goes downhill from `best` with the coupling `held` as it is, unless it `is_done` before.
    pub fn descend(
        &self,
        mut best: Trial,
        held: Option<usize>,
        is_done: impl Fn(&Trial) -> bool,
        watch: &mut Watch,
    ) -> Result<Trial, Error> {
        let (mut length, mut failures) = (FIRST_STEP, 0);
        for _ in 0..MOST_STEPS {
            let (mut step, mut gain) = best.misfit.step(length, held);
            if self.is_folded && held.is_none() && best.point.couplings[K] == 0.0 && step[K] < 0.0 {
                // Across K = 0 the valley goes on at the mirror image.
                best = self.at(-best.point.couplings, &best.point, watch)?;
                (step, gain) = best
                    .misfit
                    .step(length, (step[K] < 0.0 && failures > 0).then_some(K));
                failures += 1;
            }
            if failures >= 3 || gain < 0.15 + 0.01 * best.chi2() || is_done(&best) {
                break;
            }
            let mut trial = self.at(best.point.couplings + step, &best.point, watch)?;
            if trial.chi2() > best.chi2() && held.is_none() {
                // A step along a curved valley climbs its wall, and a short one comes down again.
                let (back, gain) = trial.misfit.step(step.norm() / 3.0, None);
                if trial.chi2() - gain < best.chi2() {
                    trial = self.at(trial.point.couplings + back, &trial.point, watch)?;
                }
            }
            if best.chi2() - trial.chi2() > gain / 4.0 {
                length = (1.5 * length).min(2.0 * FIRST_STEP);
            } else {
                (length, failures) = (step.norm() / 2.5, failures + 1);
            }
            if trial.chi2() < best.chi2() {
                best = trial;
            }
        }
        Ok(best)
    }

    /// The end of the descent from `guess`.
    pub fn nearest_root(&self, guess: &Point, watch: &mut Watch) -> Result<Trial, Error> {
        let start = self.at(guess.couplings, guess, watch)?;
        self.descend(start, None, |_| false, watch)
    }

    /// Adds to `roots` the ends of the descents from the most promising points of a grid, and puts
    /// the best first.
    pub fn add_roots(
        &self,
        roots: &mut Vec<Trial>,
        guess: &Point,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        let parts = self.runs.observed.tally.steps * bands(self.runs.observed);
        let replicas = match self.runs.observed.options.field {
            Field::EachFrame => self.effort.replicas,
            _ => (self.effort.replicas / 3).max(32_usize.div_ceil(parts) + 1),
        };
        let quick = Effort {
            replicas: replicas.next_multiple_of(2),
            ..self.effort
        };
        let both_signs =
            |axis: [f64; 4]| axis.into_iter().chain(axis.into_iter().skip(1).map(|x| -x));
        let mut starts = Vec::new();
        for j in both_signs(GRID[J]) {
            for k in both_signs(GRID[K]).filter(|&k| k >= 0.0 || !self.is_folded) {
                let mut trial = self.with_effort(Vector2::new(j, k), guess, quick, watch)?;
                let (step, gain) = trial.misfit.step(FIRST_STEP * 0.8, None);
                trial.point.couplings += step;
                starts.push((trial.chi2() - gain, trial.point));
            }
        }
        starts.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut tried = Vec::from_iter(roots.iter().map(|root| root.point.couplings));
        let mut descents = 0;
        for (_, start) in &starts {
            let fits = roots.iter().any(|root| !self.rejects(root.chi2()));
            if descents >= DESCENTS[usize::from(!fits)] {
                break;
            }
            if tried
                .iter()
                .any(|tried| (tried - start.couplings).norm() < FIRST_STEP / 2.0)
            {
                continue;
            }
            let is_known = |trial: &Trial| {
                roots.iter().any(|root| {
                    let apart = trial.point.couplings - root.point.couplings;
                    let is_near =
                        apart.dot(&(root.misfit.information() * apart)) < 9.0 && apart.norm() < 0.2;
                    (is_near || apart.norm() < 0.05) && trial.chi2() > root.chi2()
                })
            };
            let end = self.descend(
                self.at(start.couplings, start, watch)?,
                None,
                is_known,
                watch,
            )?;
            tried.extend([start.couplings, end.point.couplings]);
            if !is_known(&end) {
                roots.push(end);
            }
            descents += 1;
        }
        roots.sort_by(|a, b| a.chi2().total_cmp(&b.chi2()));
        Ok(())
    }

    /// Whether a root with this χ² fails to reproduce the data.
    pub fn rejects(&self, chi2: f64) -> bool {
        chi2_tail(chi2, (surplus(self.runs.observed.options) + 1) as f64) < 1e-3
    }
}
