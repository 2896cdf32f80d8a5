//! One observed step, ready to be simulated: its first state, and the updates that count.

use nalgebra::{Matrix2x3, SVector, Vector3};

use super::world::World;
use crate::fit::statistics::{ALL, FARTHER, J, K};
use crate::input::counts::{Step, is_spin};
use crate::input::neighbours::Sums;
use crate::observed::Observed;

pub(super) struct Start {
    pub number: u64,
    /// Of the world.
    pub state: Vec<i8>,
    pub updates: Vec<Update>,
}

/// An observed update: the site in the world, and what a flip of it adds to the statistics.
pub(super) struct Update {
    place: usize,
    pub tile: usize,
    spin: i8,
    pub flipped: bool,
    pub terms: [(usize, f64); 6],
}

impl Start {
    /// The sums that fix J and K are `mix` times ΣS′h, ΣS′S and ΣS′h₂.
    pub fn new(
        observed: &Observed,
        world: &World,
        mix: &Matrix2x3<f64>,
        number: usize,
        step: Step,
    ) -> Self {
        let Observed {
            layout,
            options,
            tally,
            bins,
            ..
        } = observed;
        let state = world.state(step.start);
        let spread = |values: Vec<f64>| -> Vec<f64> {
            let term = |&(other, weight): &(usize, f64)| weight * values[other];
            world
                .links
                .iter()
                .map(|links| links.iter().map(term).sum())
                .collect()
        };
        // Any function of the seen spins serves as a weight, so the unseen may be left out of it.
        let seen = state
            .iter()
            .map(|&spin| f64::from(spin * i8::from(is_spin(spin))));
        let farther = spread(spread(seen.collect()));
        let sums = Sums::of(layout, options.edges, step.start);
        let updates = step.updates(&sums).map(|(site, situation, flipped)| {
            let (place, spin) = (world.places[site], situation.spin);
            let [(_, with_h), (_, with_spin), field, again, bin] = bins.terms(situation);
            let with_farther = -2.0 * f64::from(spin) * farther[place];
            let mixed = mix * Vector3::new(with_h, with_spin, with_farther);
            Update {
                place,
                tile: tally.tile_of[site].into(),
                spin,
                flipped,
                terms: [
                    (J, mixed[J]),
                    (K, mixed[K]),
                    field,
                    again,
                    (FARTHER, with_farther),
                    bin,
                ],
            }
        });
        Self {
            number: number as u64,
            updates: updates.collect(),
            state,
        }
    }

    /// The statistics, if each update flips this many times.
    pub fn sums(&self, flips: impl Iterator<Item = f64>) -> SVector<f64, ALL> {
        let mut sums = SVector::<f64, ALL>::zeros();
        for (update, flips) in self
            .updates
            .iter()
            .zip(flips)
            .filter(|&(_, flips)| flips != 0.0)
        {
            for (index, term) in update.terms {
                sums[index] += flips * term;
            }
        }
        sums
    }
}

impl Update {
    pub fn flips_in(&self, end: &[i8]) -> bool {
        end[self.place] != self.spin
    }
}
