//! Runs one replica at four choices of (J, K, H) at once, with the same random numbers.
//!
//! Their differences are then derivatives and not noise, and four cost no more than one.

use std::array;
use std::hint::black_box;
use std::sync::LazyLock;

use ising_core::Dynamics;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::world::World;

pub(super) const LANES: usize = 4;

/// A number for each choice of parameters.
pub(super) type Lanes = wide::f32x4;

/// The weighted sum of `values` over some links.
#[inline(always)]
pub(super) fn sum_over(links: &[(u32, f32)], values: &[Lanes]) -> Lanes {
    let term = |&(other, weight): &(u32, f32)| values[other as usize] * weight;
    // Most sites have four links, and a loop of unknown length is much slower.
    match links {
        [a, b, c, d] => (term(a) + term(b)) + (term(c) + term(d)),
        _ => links
            .iter()
            .map(term)
            .fold(Lanes::ZERO, |sum, term| sum + term),
    }
}

/// The blocks of a large grid take so many turns in a sequential sweep. Only the order of two updates
/// in one turn, on either side of a block's edge, is then not random.
const TURNS: usize = 2;

const STRATUM_BITS: u32 = 12;
const STRATA: usize = 1 << STRATUM_BITS;

/// Random thresholds: a spin ends up if its J·h + K·S + H is above the next one.
#[derive(Clone)]
pub(super) struct Thresholds {
    rng: Xoshiro256PlusPlus,
    quantiles: &'static [f32; STRATA + 1],
}

impl Thresholds {
    /// Different `keys` give unrelated numbers.
    pub fn new(keys: [u64; 4]) -> Self {
        static QUANTILES: LazyLock<[f32; STRATA + 1]> =
            LazyLock::new(|| array::from_fn(|i| quantile(i as f64 / STRATA as f64)));
        let mut seed = [0; 32];
        seed.copy_from_slice(keys.map(u64::to_le_bytes).as_flattened());
        Self {
            rng: Xoshiro256PlusPlus::from_rng(&mut ChaCha8Rng::from_seed(seed)),
            quantiles: &QUANTILES,
        }
    }

    /// A threshold, and 32 more random bits.
    #[inline(always)]
    pub fn draw(&mut self) -> (f32, u32) {
        /// The strata at either end, in which the quantile is too curved to interpolate.
        const TAIL: usize = 8;
        const REST_BITS: u32 = 32 - STRATUM_BITS;
        let bits = self.rng.next_u64();
        let (stratum, rest) = (
            (bits as u32 >> REST_BITS) as usize,
            bits as u32 % (1 << REST_BITS),
        );
        let threshold = if (TAIL..STRATA - TAIL).contains(&stratum) {
            let (low, high) = (self.quantiles[stratum], self.quantiles[stratum + 1]);
            low + (high - low) * (rest as f32 / (1 << REST_BITS) as f32)
        } else {
            quantile((f64::from(bits as u32) + 0.5) / (1_u64 << 32) as f64)
        };
        (threshold, (bits >> 32) as u32)
    }
}

#[cold]
fn quantile(chance: f64) -> f32 {
    (0.5 * libm::log(chance / (1.0 - chance))) as f32
}

/// One sweep of `spins`. `spare` is as long, and is overwritten.
pub(super) fn sweep(
    dynamics: Dynamics,
    world: &World,
    [j, k, field]: [Lanes; 3],
    stream: &mut Thresholds,
    spins: &mut Vec<Lanes>,
    spare: &mut Vec<Lanes>,
) {
    let updated = |h: Lanes, spin: Lanes, threshold: f32| {
        let lead = j * h + k * spin + (field - Lanes::splat(threshold));
        Lanes::ONE.copysign(lead)
    };
    let links = &world.links;
    // A copy stays in registers.
    let mut thresholds = stream.clone();
    match dynamics {
        Dynamics::Parallel => {
            for ((new, &spin), links) in spare.iter_mut().zip(&*spins).zip(links.iter()) {
                *new = updated(sum_over(links, spins), spin, thresholds.draw().0);
            }
            std::mem::swap(spins, spare);
        }
        Dynamics::Sequential => {
            let spins = &mut spins[..];
            let (sites, block) = (spins.len(), world.block);
            let turns = if block < sites { TURNS } else { 1 };
            for turn in 0..turns {
                for first in (0..sites).step_by(block) {
                    let length = block.min(sites - first);
                    if turns > 1 {
                        // Reading the block in order brings it into the cache far sooner.
                        let read =
                            |site: usize| links.to(site).first().map(|link| spins[site] * link.1);
                        black_box(
                            (first..first + length)
                                .filter_map(read)
                                .fold(Lanes::ZERO, |a, b| a | b),
                        );
                    }
                    for _ in length * turn / turns..length * (turn + 1) / turns {
                        let (threshold, bits) = thresholds.draw();
                        let site = first + ((u64::from(bits) * length as u64) >> 32) as usize;
                        spins[site] =
                            updated(sum_over(links.to(site), spins), spins[site], threshold);
                    }
                }
            }
        }
    }
    *stream = thresholds;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thresholds_give_the_heat_bath_in_its_tails_too() {
        const DRAWS: f64 = 2e6;
        let mut thresholds = Thresholds::new([1, 2, 3, 4]);
        let drawn = Vec::from_iter((0..DRAWS as usize).map(|_| thresholds.draw().0));
        for pull in [-5.0, -3.1, -1.0, 0.0, 0.3, 2.5, 4.5_f64] {
            let ups = drawn.iter().filter(|&&drawn| pull > drawn.into()).count() as f64;
            let up = 0.5 * (1.0 + pull.tanh());
            assert!(
                (ups - DRAWS * up).abs() < 4.0 * (DRAWS * up * (1.0 - up)).sqrt(),
                "{pull}"
            );
        }
    }
}
