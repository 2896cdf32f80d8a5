//! Guesses the spins that a frame does not show, since a simulation must start from all of them.
//!
//! They are drawn from the law P(S | h) that the seen spins follow within a frame. No site next to
//! one of them counts, so a wrong guess acts on the fit only through a second update.

use super::sweeps::Thresholds;
use super::world::World;
use crate::error::Error;
use crate::fit::likelihood::Likelihood;
use crate::fit::statistics::{J, K};
use crate::input::counts::{Row, Situation};
use crate::watch::Watch;

/// The sweeps over the unseen sites before the first guess is used.
const SETTLING_SWEEPS: usize = 8;

/// P(S | h) ∝ exp[(coupling·h + bias)·S], with h in the world's units.
pub(super) struct Law {
    coupling: f32,
    bias: f32,
}

impl Law {
    pub fn of(total: &[Row], world: &World, watch: &mut Watch) -> Result<Self, Error> {
        // The same regression as that of a sweep, with "down" for "flipped".
        let as_flips = |row: &Row| Row {
            situation: Situation {
                spin: 1,
                ..row.situation
            },
            updates: row.updates,
            flips: if row.situation.spin < 0 {
                row.updates
            } else {
                0.0
            },
        };
        let rows = [total.iter().map(as_flips).collect()];
        let top = Likelihood::new(&rows, false, total).maximum([true, true, false], watch)?;
        Ok(Self {
            coupling: (top.theta[J] * world.typical_h) as f32,
            bias: top.theta[K] as f32,
        })
    }

    /// Makes the first guess of the `unseen` among the `spins`.
    pub fn settle(
        &self,
        world: &World,
        unseen: &[u32],
        spins: &mut [i8],
        thresholds: &mut Thresholds,
    ) {
        // At first they act on nothing, so that the guesses grow outward from what was seen.
        unseen.iter().for_each(|&site| spins[site as usize] = 0);
        (0..SETTLING_SWEEPS).for_each(|_| self.draw(world, unseen, spins, thresholds));
    }

    /// Guesses them again.
    pub fn draw(
        &self,
        world: &World,
        unseen: &[u32],
        spins: &mut [i8],
        thresholds: &mut Thresholds,
    ) {
        for &site in unseen {
            let links = world.links.to(site as usize).iter();
            let h: f32 = links
                .map(|&(other, weight)| weight * f32::from(spins[other as usize]))
                .sum();
            let is_up = self.coupling * h + self.bias > thresholds.draw().0;
            spins[site as usize] = 2 * i8::from(is_up) - 1;
        }
    }
}
