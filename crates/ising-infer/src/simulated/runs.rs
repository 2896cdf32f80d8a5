//! Simulates from each observed frame to the next, and sets the sums beside the observed ones.
//!
//! Here J is in units of 1/`typical_h`, so that J, K and H of one size have like effects.

use std::borrow::Cow;
use std::cell::RefCell;

use nalgebra::{Matrix2, Matrix3, SMatrix, SVector, Vector2, Vector3};

use super::start::{Start, Update};
use super::sweeps::{LANES, Lanes, Thresholds, sweep};
use super::unseen::Law;
use super::world::{BYTES_PER_SITE, World, bands};
use crate::error::Error;
use crate::fit::covariance::Cell;
use crate::fit::linear::Linear;
use crate::fit::statistics::{H, J, K, MATCHED, MOMENTS};
use crate::observed::Observed;
use crate::options::Field;
use crate::watch::Watch;

/// Steps are kept ready, and not prepared for each pass, if they have at most so many sites in all
/// and there is room.
const MOST_READY_SITES: usize = 1 << 26;
/// Where ΣS′ answers less than this to the field, no finite field fits it.
pub(super) const LEAST_ANSWER: f64 = 1.0;
const LARGEST_FIELD: f64 = 4.0;
const LONGEST_FIELD_STEP: f64 = 0.6;
pub(super) const MOST_FIELD_STEPS: usize = 6;

/// J, K, and no field, one, or one for each step.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub couplings: Vector2<f64>,
    pub fields: Vec<f64>,
}

/// How to simulate.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// From each frame. It is even, since every other one takes its derivatives to the other side.
    pub replicas: usize,
    /// Efforts with the same round share their random numbers.
    pub round: u64,
    /// The columns are the changes of J and K over which derivatives are taken.
    pub nudges: Matrix2<f64>,
}

/// One step beside its simulations.
pub(super) struct Compared<const N: usize> {
    pub sums: Linear<N>,
    /// If the step has a field of its own: what fitting that adds to the residuals on average.
    pub bias: SVector<f64, N>,
    /// The residuals in each tile, if `N` is above [`MATCHED`].
    pub tiles: Vec<Cell<MATCHED>>,
}

impl<const N: usize> Compared<N> {
    /// What is left once the step's own field is fitted, unless no finite one fits.
    pub fn given_field(&self) -> Option<Linear<N>> {
        let Linear {
            residual,
            slope,
            covariance,
        } = &self.sums;
        if slope[(H, H)] < LEAST_ANSWER {
            // Couplings so strong that no field matters must still answer for the flips.
            let is_refuted = residual[K] * residual[K] > 25.0 * (covariance[(K, K)] + 4.0);
            return is_refuted.then_some(self.sums);
        }
        let unbiased = Linear {
            residual: self.sums.residual - self.bias,
            ..self.sums
        };
        Some(unbiased.fitting(H))
    }
}

pub(super) struct Runs<'a> {
    pub observed: &'a Observed<'a>,
    pub world: World,
    law: Law,
    rough: Vector3<f64>,
    ready: Vec<Start>,
    /// Two states of the world. Fresh memory would take longer than a sweep.
    states: RefCell<[Vec<Lanes>; 2]>,
}

impl<'a> Runs<'a> {
    /// `rough` is as for [`Start::new`].
    pub fn new(
        observed: &'a Observed,
        rough: Vector3<f64>,
        watch: &mut Watch,
    ) -> Result<Self, Error> {
        let world = World::of(observed, watch)?;
        let law = Law::of(&observed.total, &world, watch)?;
        let mut ready = Vec::new();
        let sites = observed.tally.steps * world.links.sites();
        let bytes = sites * (size_of::<Update>() + 8) + world.links.sites() * BYTES_PER_SITE;
        if sites <= MOST_READY_SITES && watch.memory.claim(bytes, 1).is_ok() {
            for (number, (_, step)) in observed.tally.kept_steps().enumerate() {
                ready.push(Start::new(observed, (&world, &law), rough, number, step));
            }
        }
        Ok(Self {
            observed,
            states: RefCell::new([(); 2].map(|()| vec![Lanes::ZERO; world.links.sites()])),
            world,
            law,
            rough,
            ready,
        })
    }

    /// The spin updates that one replica from each frame takes.
    pub fn cost(&self) -> u64 {
        let sites = self.observed.tally.steps * self.world.links.sites();
        (sites as u64).saturating_mul(self.observed.options.gap.get().into())
    }

    /// Hands `take` each step at `point`. Where each has a field of its own, that is fitted first.
    pub fn compare<const N: usize>(
        &self,
        point: &mut Point,
        effort: Effort,
        watch: &mut Watch,
        mut take: impl FnMut(&Compared<N>),
    ) -> Result<(), Error> {
        let own_fields = self.observed.options.field == Field::EachFrame;
        for (number, (_, step)) in self.observed.tally.kept_steps().enumerate() {
            let start = match self.ready.get(number) {
                Some(start) => Cow::Borrowed(start),
                None => {
                    let guess = (&self.world, &self.law);
                    Cow::Owned(Start::new(self.observed, guess, self.rough, number, step))
                }
            };
            for attempt in 1.. {
                let field = point.fields.get_mut(if own_fields { number } else { 0 });
                let theta = point
                    .couplings
                    .push(field.as_deref().copied().unwrap_or(0.0));
                let compared = self.compare_step(&start, number, theta, effort, watch)?;
                let field = field.filter(|_| own_fields);
                let was_near = field.is_none_or(|field| fit_field(field, &compared.sums));
                if was_near || attempt == MOST_FIELD_STEPS {
                    take(&compared);
                    break;
                }
            }
        }
        Ok(())
    }

    fn compare_step<const N: usize>(
        &self,
        start: &Start,
        number: usize,
        theta: Vector3<f64>,
        effort: Effort,
        watch: &mut Watch,
    ) -> Result<Compared<N>, Error> {
        let (options, world) = (self.observed.options, &self.world);
        let mut nudges = effort.nudges.fixed_resize::<MOMENTS, MOMENTS>(0.0);
        nudges[(H, H)] = match options.field {
            // About the error of the step's field.
            Field::EachFrame => (1.5 / (start.updates.len() as f64).sqrt()).clamp(0.03, 0.5),
            _ => 0.05,
        };
        let parameters = |side: f64| {
            [0, 1, 2].map(|i| {
                let nudged = |by: usize| theta[i] + side * nudges[(i, by)];
                Lanes::new([theta[i], nudged(0), nudged(1), nudged(2)].map(|x| x as f32))
            })
        };
        let [spins, spare] = &mut *self.states.borrow_mut();
        let mut shares = vec![[0.0; 3]; if N > MATCHED { start.updates.len() } else { 0 }];
        let mut tiles = vec![Cell::default(); self.observed.tally.tiles];
        start.fill_end(spins);
        let mut seen = vec![[SVector::<f64, N>::zeros(); LANES]; bands(self.observed)];
        let (mut simulated, mut totals) = (seen.clone(), vec![SVector::zeros(); seen.len()]);
        start.sums(world, (spins, spare), &mut shares, &mut seen);
        start.add_to_tiles(&shares, 1.0, &mut tiles);
        shares.fill([0.0; 3]);

        let mut thresholds = Thresholds::new([options.seed, effort.round, number as u64, 0]);
        let mut state = start.state.clone();
        let (mut bend, mut squares) = (SVector::<f64, N>::zeros(), SMatrix::<f64, N, N>::zeros());
        let mut changes = SMatrix::<f64, N, MOMENTS>::zeros();
        for side in [1.0, -1.0].into_iter().cycle().take(effort.replicas) {
            self.law
                .draw(world, &start.unseen, &mut state, &mut thresholds);
            for (lanes, &spin) in spins.iter_mut().zip(&state) {
                *lanes = Lanes::splat(spin.into());
            }
            let parameters = parameters(side);
            for _ in 0..options.gap.get() {
                sweep(
                    options.dynamics,
                    world,
                    parameters,
                    &mut thresholds,
                    spins,
                    spare,
                );
                watch.advance(spins.len() as u64)?;
            }
            start.sums(world, (spins, spare), &mut shares, &mut simulated);
            for ((&[centre, by_first, by_second, by_field], seen), total) in
                simulated.iter().zip(&seen).zip(&mut totals)
            {
                let residual = seen[0] - centre;
                *total += residual;
                squares.ger(1.0, &residual, &residual, 1.0);
                changes += side
                    * SMatrix::from_columns(
                        &[by_first, by_second, by_field].map(|sums| sums - centre),
                    );
                bend += by_field - centre;
            }
        }
        let replicas = effort.replicas as f64;
        start.add_to_tiles(&shares, -1.0 / replicas, &mut tiles);
        let residual = totals.iter().sum::<SVector<f64, N>>() / replicas;
        (totals.iter()).for_each(|total| squares.ger(-1.0 / replicas, total, total, 1.0));
        let scatter = squares / (replicas - 1.0);
        let slope = changes / replicas * nudges.try_inverse().unwrap_or_else(Matrix3::zeros);
        // A field that misses by δ moves each mean by ½·δ² times its second derivative.
        let variance = (scatter[(H, H)] / (slope[(H, H)] * slope[(H, H)])).min(0.25);
        Ok(Compared {
            // The simulated mean has a scatter of its own.
            sums: Linear {
                residual,
                slope,
                covariance: scatter * (1.0 + 1.0 / replicas),
            },
            bias: -bend / replicas * variance / (nudges[(H, H)] * nudges[(H, H)]),
            tiles,
        })
    }

    /// J, K and H in the user's units.
    pub fn in_given_units(&self, mut theta: Vector3<f64>) -> Vector3<f64> {
        theta[J] /= self.world.typical_h;
        theta
    }
}

/// Moves a `field` towards its fit, and says whether that was near enough for straight lines to
/// reach it, or cannot be reached at all.
pub(super) fn fit_field<const N: usize>(field: &mut f64, sums: &Linear<N>) -> bool {
    let (excess, before) = (sums.residual[H], *field);
    let step = excess / sums.slope[(H, H)].max(LEAST_ANSWER);
    *field += step.clamp(-LONGEST_FIELD_STEP, LONGEST_FIELD_STEP);
    *field = field.clamp(-LARGEST_FIELD, LARGEST_FIELD);
    excess * excess <= 0.25 * sums.covariance[(H, H)] || (*field - before).abs() < 0.02
}
