//! One observed step, ready to be simulated: its first state, and the sums of any last one.

use nalgebra::{SVector, Vector3};

use super::sweeps::{LANES, Lanes, Thresholds, sum_over};
use super::unseen::Law;
use super::world::World;
use crate::fit::covariance::Cell;
use crate::fit::likelihood::flip_and_stay;
use crate::fit::statistics::{AGAIN, FAR_PAIRS, FARTHER, H, J, K, MATCHED, NEAR_PAIRS};
use crate::input::counts::{Step, is_spin};
use crate::input::neighbours::Sums;
use crate::input::spins::UNSEEN;
use crate::observed::Observed;

/// So many single-precision terms are added before their sum goes into a double.
const RUN: usize = 1024;

#[derive(Clone)]
pub(super) struct Start {
    /// Of the world, with a first guess at the `unseen` sites.
    pub state: Vec<i8>,
    pub unseen: Vec<u32>,
    pub updates: Vec<Update>,
}

/// An update that counts, at a site of the world.
#[derive(Clone)]
pub(super) struct Update {
    place: u32,
    tile: u8,
    /// The sum that counts the flips of its neighbourhood.
    bin: u8,
    has_just_flipped: bool,
    end: i8,
    spin: f32,
    h: f32,
    farther: f32,
    /// The mean of the last spin in a rough model. Any function of the first state would do.
    mean: f32,
    /// The sum of its squared weights, by which a site is two links from itself.
    echo: f32,
}

/// The matched sums of one update in the first lane, added up over replicas.
pub(super) type Shares = [f32; 3];

impl Start {
    /// `rough` is the (J, K, H) of one parallel sweep that fits the data best.
    pub fn new(
        observed: &Observed,
        (world, law): (&World, &Law),
        rough: Vector3<f64>,
        number: usize,
        step: Step,
    ) -> Self {
        let Observed {
            arrangement,
            options,
            tally,
            bins,
            ..
        } = observed;
        let mut state = world.state(step.start);
        let spread = |values: Vec<f32>| -> Vec<f32> {
            let term = |&(other, weight): &(u32, f32)| weight * values[other as usize];
            (world.links.iter())
                .map(|links| links.iter().map(term).sum())
                .collect()
        };
        // Any function of the seen spins serves as a weight, so the unseen may be left out of it.
        let seen = state
            .iter()
            .map(|&spin| f32::from(spin * i8::from(is_spin(spin))));
        let farther = spread(spread(seen.collect()));
        let sums = Sums::of(arrangement, options.edges, step.start);
        let mut updates = Vec::with_capacity(step.updates(&sums).count());
        updates.extend(step.updates(&sums).map(|(site, situation, _)| {
            let (place, [flip, stay]) = (world.place(site), flip_and_stay(situation, rough));
            let links = world.links.to(place).iter();
            Update {
                place: place as u32,
                tile: tally.tile_of[site],
                bin: bins.index(situation) as u8,
                has_just_flipped: situation.has_just_flipped(),
                end: step.end[site],
                spin: situation.spin.into(),
                h: (situation.h / world.typical_h) as f32,
                farther: farther[place],
                mean: f32::from(situation.spin) * (stay - flip) as f32,
                echo: links.map(|(_, weight)| weight * weight).sum(),
            }
        }));
        let unseen =
            Vec::from_iter((0..state.len() as u32).filter(|&site| state[site as usize] == UNSEEN));
        let mut thresholds = Thresholds::new([options.seed, 0, number as u64, 1]);
        law.settle(world, &unseen, &mut state, &mut thresholds);
        Self {
            state,
            unseen,
            updates,
        }
    }

    /// Puts the observed last spins into `spins`.
    pub fn fill_end(&self, spins: &mut [Lanes]) {
        for update in &self.updates {
            spins[update.place as usize] = Lanes::splat(update.end.into());
        }
    }

    /// The first `N` sums in each lane of each of the `bands`, if the step ends in `end`. Each update
    /// adds its part in the first lane to `shares`, unless that is empty. `spare` is overwritten.
    pub fn sums<const N: usize>(
        &self,
        world: &World,
        (end, spare): (&[Lanes], &mut [Lanes]),
        shares: &mut [Shares],
        bands: &mut [[SVector<f64, N>; LANES]],
    ) {
        bands.fill([SVector::zeros(); LANES]);
        let runs = self.updates.len().div_ceil(RUN);
        let mut add = |number: usize, run: [Lanes; N]| {
            for (lane, sums) in bands[number * bands.len() / runs].iter_mut().enumerate() {
                *sums += SVector::from(run.map(|sum| f64::from(sum.to_array()[lane])));
            }
        };
        let residual = |update: &Update| end[update.place as usize] - Lanes::splat(update.mean);
        let mut centre = Lanes::ZERO;
        for (number, updates) in self.updates.chunks(RUN).enumerate() {
            let (mut run, mut residuals) = ([Lanes::ZERO; N], Lanes::ZERO);
            let mut matched = [Lanes::ZERO; FARTHER + 1];
            for update in updates {
                let change = end[update.place as usize] - Lanes::splat(update.spin);
                matched[J] += change * Lanes::splat(update.h);
                matched[K] += change * Lanes::splat(update.spin);
                matched[H] += change;
                matched[FARTHER] += change * Lanes::splat(update.farther);
                residuals += residual(update);
                if N > MATCHED {
                    let flip = change * Lanes::splat(-0.5 * update.spin);
                    run[usize::from(update.bin)] += flip;
                    run[AGAIN % N] += flip * Lanes::splat(f32::from(update.has_just_flipped));
                }
            }
            run[..=FARTHER].copy_from_slice(&matched);
            centre += residuals * Lanes::splat(1.0 / self.updates.len() as f32);
            add(number, run);
        }
        // What all sites share in a step is no sign of what neighbours share.
        spare.fill(Lanes::ZERO);
        for update in &self.updates {
            spare[update.place as usize] = residual(update) - centre;
        }
        let mut shares = shares.iter_mut();
        for (number, updates) in self.updates.chunks(RUN).enumerate() {
            let (mut near, mut far) = (Lanes::ZERO, Lanes::ZERO);
            for update in updates {
                let place = update.place as usize;
                let (own, around) = (spare[place], sum_over(world.links.to(place), spare));
                let pairs = [
                    own * around,
                    around * around - own * own * Lanes::splat(update.echo),
                ];
                near += pairs[0];
                far += pairs[1];
                if let Some([change, near, far]) = shares.next() {
                    *change += end[place].to_array()[0] - update.spin;
                    *near += pairs[0].to_array()[0];
                    *far += pairs[1].to_array()[0];
                }
            }
            let mut run = [Lanes::ZERO; N];
            (run[NEAR_PAIRS], run[FAR_PAIRS]) = (near * Lanes::splat(0.5), far * Lanes::splat(0.5));
            add(number, run);
        }
    }

    /// Adds the `shares`, times `weight`, to the residuals of their tiles.
    pub fn add_to_tiles(&self, shares: &[Shares], weight: f64, tiles: &mut [Cell<MATCHED>]) {
        for (update, &[change, near, far]) in self.updates.iter().zip(shares) {
            let [j, k, field, farther] =
                [update.h, update.spin, 1.0, update.farther].map(|x| x * change);
            let sums = [j, k, field, farther, 0.5 * near, 0.5 * far].map(f64::from);
            tiles[usize::from(update.tile)].add(&Cell {
                residual: weight * SVector::from(sums),
                updates: f64::from(weight > 0.0),
            });
        }
    }
}
