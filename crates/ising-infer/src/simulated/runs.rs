//! Simulates from each observed frame to the next, and sets the statistics beside the observed ones.
//!
//! Every replica has its own order of sites. Runs at different parameters share their random
//! numbers, so that their difference is a derivative and not noise.

use ising_core::{Backend, GraphModel, Replicas, Stream};
use nalgebra::{Matrix2x3, Matrix3, SMatrix, Vector3};

use super::start::Start;
use super::unseen::{Guess, Law};
use super::world::World;
use crate::error::Error;
use crate::fit::covariance::Cell;
use crate::fit::linear::{Linear, Point};
use crate::fit::statistics::{ALL, FARTHER, H, J, K, MOMENTS, typical_h};

use crate::fit::outcome::Evidence;
use crate::observed::Observed;
use crate::options::Field;
use crate::watch::Watch;

/// A derivative is a difference over this much of J·h, K or H to either side.
const NUDGE: f64 = 0.08;
/// A step whose ΣS′ answers less than this to its own field has none that is finite, and is left out.
const LEAST_ANSWER: f64 = 1.0;

/// How much to simulate from each frame.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The replicas for the means and their covariance, and those for each side of a derivative.
    pub replicas: usize,
    pub probes: usize,
    /// Efforts with the same round share their random numbers.
    pub round: u64,
}

pub(super) struct Runs<'a> {
    observed: &'a Observed<'a>,
    world: World,
    law: Law,
    /// See [`Start::new`].
    mix: Matrix2x3<f64>,
    pub typical_h: f64,
}

impl<'a> Runs<'a> {
    pub fn new(observed: &'a Observed, watch: &mut Watch) -> Result<Self, Error> {
        Ok(Self {
            observed,
            world: World::of(observed)?,
            law: Law::of(&observed.total, watch)?,
            mix: Matrix2x3::identity(),
            typical_h: typical_h(&observed.total),
        })
    }

    /// The spin updates that [`compare`](Self::compare) simulates.
    pub fn cost(&self, effort: Effort) -> u64 {
        let runs = effort.replicas + 2 * self.parameters() * effort.probes;
        let sites = self.observed.tally.steps * self.world.links.len();
        (runs as u64 * sites as u64).saturating_mul(self.observed.options.gap.get().into())
    }

    /// Hands `take` each step's statistics at `point`, and its residuals in each tile.
    pub fn compare(
        &self,
        point: &Point,
        effort: Effort,
        watch: &mut Watch,
        mut take: impl FnMut(&Linear<ALL>, &[Cell]),
    ) -> Result<(), Error> {
        let own_fields = self.observed.options.field == Field::EachFrame;
        for (number, (_, step)) in self.observed.tally.kept_steps().enumerate() {
            let theta = point.of(if own_fields { number } else { 0 });
            let start = Start::new(self.observed, &self.world, &self.mix, number, step);
            let (linear, tiles) = self.compare_step(&start, theta, effort, watch)?;
            if own_fields && linear.slope[(H, H)] < LEAST_ANSWER {
                take(&Linear::default(), &[]);
            } else {
                take(&linear, &tiles);
            }
        }
        Ok(())
    }

    /// All steps at `point`.
    pub fn evidence(
        &self,
        point: &Point,
        effort: Effort,
        watch: &mut Watch,
    ) -> Result<Evidence, Error> {
        let mut evidence = Evidence::new(self.observed.tally, self.observed.options.field);
        self.compare(point, effort, watch, |step, tiles| {
            evidence.add_step(step, tiles)
        })?;
        Ok(evidence)
    }

    /// Matches from now on the two mixtures of ΣS′h, ΣS′S and ΣS′h₂ that say most at `point`.
    ///
    /// Over several sweeps a spin also acts on itself through its neighbours, so that near K = 2J
    /// the first two sums cannot tell J from K. What reaches it from two links away can.
    pub fn add_farther(
        &mut self,
        point: &Point,
        effort: Effort,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        self.mix = Matrix2x3::identity();
        let mut total = self.evidence(point, effort, watch)?.total;
        if self.observed.options.field == Field::Constant {
            total = total.fitting(H);
        }
        let (sums, h) = ([J, K, FARTHER], self.typical_h);
        // In these units the three sums are of one size.
        let units = Vector3::new(h, 1.0, h * h);
        let slope = Matrix2x3::from_fn(|by, sum| total.slope[(sums[sum], by)] / units[sum]);
        let covariance =
            Matrix3::from_fn(|a, b| total.covariance[(sums[a], sums[b])] / (units[a] * units[b]));
        let best = (covariance + Matrix3::identity())
            .try_inverse()
            .map(|inverse| slope * inverse);
        let mix = best.map(|best| {
            let scale = |by: usize| units[by] / best.row(by).amax();
            Matrix2x3::from_fn(|by, sum| scale(by) * best[(by, sum)] / units[sum])
        });
        self.mix = mix
            .filter(|mix| mix.iter().all(|x| x.is_finite()))
            .unwrap_or(self.mix);
        Ok(())
    }

    fn parameters(&self) -> usize {
        if self.observed.options.field == Field::None {
            2
        } else {
            MOMENTS
        }
    }

    fn compare_step(
        &self,
        start: &Start,
        theta: Vector3<f64>,
        effort: Effort,
        watch: &mut Watch,
    ) -> Result<(Linear<ALL>, Vec<Cell>), Error> {
        let mut squares = SMatrix::<f64, ALL, ALL>::zeros();
        let chances =
            self.flip_chances(start, theta, effort.replicas, effort.round, watch, |end| {
                let sums = start.sums(
                    start
                        .updates
                        .iter()
                        .map(|update| f64::from(update.flips_in(end))),
                );
                squares += sums * sums.transpose();
            })?;
        let (replicas, mean) = (effort.replicas as f64, start.sums(chances.iter().copied()));
        let scatter = (squares - replicas * mean * mean.transpose()) / (replicas - 1.0);
        let excesses = start.updates.iter().zip(&chances);
        let excesses = excesses.map(|(update, chance)| f64::from(update.flipped) - chance);
        let mut linear = Linear {
            residual: start.sums(excesses.clone()),
            // The simulated mean has a scatter of its own.
            covariance: scatter * (1.0 + 1.0 / replicas),
            ..Linear::default()
        };
        for parameter in 0..self.parameters() {
            let nudge = if parameter == J {
                NUDGE / self.typical_h
            } else {
                NUDGE
            };
            for side in [nudge, -nudge] {
                let nudged = theta + Vector3::ith(parameter, side);
                let chances =
                    self.flip_chances(start, nudged, effort.probes, effort.round, watch, |_| ())?;
                let mut slope = linear.slope.column_mut(parameter);
                slope += start.sums(chances.into_iter()) / (2.0 * side);
            }
        }
        let mut tiles = vec![Cell::default(); self.observed.tally.tiles];
        for (update, excess) in start.updates.iter().zip(excesses) {
            let residual = excess * Vector3::from_fn(|moment, _| update.terms[moment].1);
            tiles[update.tile].add(&Cell {
                residual,
                updates: 1.0,
            });
        }
        Ok((linear, tiles))
    }

    /// The share of the replicas in which each update ends in a flip. `look` sees each one's end.
    fn flip_chances(
        &self,
        start: &Start,
        theta: Vector3<f64>,
        replicas: usize,
        round: u64,
        watch: &mut Watch,
        mut look: impl FnMut(&[i8]),
    ) -> Result<Vec<f64>, Error> {
        let (options, World { graph, links, .. }) = (self.observed.options, &self.world);
        let stream = Stream::new(options.seed)
            .branch("round", round)
            .branch("step", start.number);
        let mut guess = Guess::new(
            &self.law,
            links,
            start.state.clone(),
            options.seed,
            [round, start.number],
        );
        let model = GraphModel::new(
            options.dynamics,
            graph.clone(),
            theta[J],
            theta[K],
            theta[H],
        )?;
        let mut replica = Replicas::new(model, 1, stream, Backend::best())?;
        let mut flips = vec![0_u32; start.updates.len()];
        for _ in 0..replicas {
            replica.set_spins(0, guess.draw())?;
            for _ in 0..options.gap.get() {
                replica.sweep(1);
                watch.advance(links.len() as u64)?;
            }
            let spins = replica.spins(0)?;
            let counts = flips.iter_mut().zip(&start.updates);
            counts.for_each(|(count, update)| *count += u32::from(update.flips_in(&spins)));
            look(&spins);
        }
        Ok(flips
            .iter()
            .map(|&count| f64::from(count) / replicas as f64)
            .collect())
    }
}
