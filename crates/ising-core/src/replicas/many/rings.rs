//! The randomness of one update of 512 replicas, for the sites of one degree.
//!
//! An update *hits* with a probability p(S, n) that rises with the number n of down neighbours.
//! A hit makes the spin down, or up if J·w < 0. So each replica needs a random *level*, with
//! P(level ≤ n) = p(S, n), and hits if n reaches it.
//!
//! As on the torus, levels are read from shuffled rings, one for each bit of a byte, at a uniformly
//! random place. There is a set of rings for each value of S. A ring of T entries holds only a
//! multiple p̂ of 1/T. To make up the rest, each replica is with the probability 1/T the *exception*
//! of an update, and then hits with the probability T·p − (T − 1)·p̂. Each replica so has p,
//! independently of all its past. An update has at most one exception.
//!
//! The shuffle is the same for all parameters. A change of them rewrites only the entries whose
//! level changes, and runs that share a stream keep their random numbers in common.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::error::filled;
use crate::{Error, Parameters};

/// T. Longer rings would crowd the spins out of the first-level cache.
const LENGTH: usize = 2048;

/// One binary digit of the entries of eight rings, and their first word again at the end.
pub(super) type Plane = [u8; LENGTH + 64];

/// The 64 random bits of one update: the place, the exception, and 42 bits for its outcome.
#[derive(Clone, Copy)]
pub(super) struct RingDraw(pub(super) u64);

impl RingDraw {
    const SPENT: u64 = (LENGTH * LENGTH) as u64;

    #[inline(always)]
    pub(super) fn place(self) -> usize {
        self.0 as usize / LENGTH % LENGTH
    }

    /// The replica that is the exception, if there is one of that number.
    #[inline(always)]
    pub(super) fn exception(self) -> usize {
        self.0 as usize % LENGTH
    }

    #[inline(always)]
    pub(super) fn is_below(self, threshold: u64) -> bool {
        self.0 < threshold
    }
}

/// Where each of the eight rings has its lowest entry, its second lowest, and so on.
#[derive(Clone, Debug)]
pub(super) struct Shuffle(Vec<[u16; 8]>);

impl Shuffle {
    pub(super) const BYTES: usize = 16 * LENGTH;

    pub(super) fn new(rng: &mut impl Rng) -> Self {
        let mut places = vec![[0; 8]; LENGTH];
        let mut ring: Vec<u16> = (0..LENGTH as u16).collect();
        for bit in 0..8 {
            ring.shuffle(rng);
            for (places, &place) in places.iter_mut().zip(&ring) {
                places[bit] = place;
            }
        }
        Self(places)
    }
}

/// The rings of the sites with `degree` neighbours.
///
/// A level from 1 to the `width`, the next power of two, is coded as `width` − level, which n must bring
/// to `width`. One more digit marks the levels that no n reaches or misses, and the lowest digit
/// then tells whether they hit.
#[derive(Clone, Debug)]
pub(super) struct Rings {
    width: usize,
    /// For each digit, its plane for an up spin and the difference to that for a down spin.
    pub(super) planes: Vec<[Plane; 2]>,
    /// What the exception's draw must lie below, by n and S.
    pub(super) thresholds: Vec<[u64; 2]>,
    /// The entries of a ring that are of level n or less, by n and S.
    ends: Vec<[u16; 2]>,
}

impl Rings {
    pub(super) fn bytes(degree: usize) -> u64 {
        let width = degree.next_power_of_two();
        (size_of::<Self>() + digits(width) * size_of::<[Plane; 2]>()) as u64
            + 20 * (degree as u64 + 1)
    }

    /// Rings in which no entry hits.
    pub(super) fn new(degree: usize) -> Result<Self, Error> {
        let width = degree.next_power_of_two();
        let mut planes = filled(digits(width), [[0; LENGTH + 64]; 2])?;
        planes[digits(width) - 1][0].fill(!0);
        Ok(Self {
            width,
            planes,
            thresholds: filled(degree + 1, [0; 2])?,
            ends: filled(degree + 1, [0; 2])?,
        })
    }

    /// The padded degree of its sites.
    #[inline(always)]
    pub(super) fn degree(&self) -> usize {
        self.ends.len() - 1
    }

    /// Takes up new parameters, for edges of this weight.
    pub(super) fn tune(&mut self, parameters: Parameters, weight: f64, shuffle: &Shuffle) {
        let degree = self.degree();
        for (side, spin) in [1.0, -1.0].into_iter().enumerate() {
            // Moving an end changes the codes between its two places by one and the same difference.
            let mut changes = [0u32; LENGTH + 1];
            let (mut first, mut last) = (LENGTH, 0);
            for n in 0..=degree {
                let h = weight * (degree as f64 - 2.0 * n as f64);
                let down = parameters.down_probability(h, spin);
                let hit = if hits_up(parameters, weight) {
                    1.0 - down
                } else {
                    down
                };
                let (end, threshold) = split(hit);
                self.thresholds[n][side] = threshold;
                let old = usize::from(std::mem::replace(&mut self.ends[n][side], end as u16));
                if old != end {
                    changes[old] ^= self.code(n) ^ self.code(n + 1);
                    changes[end] ^= self.code(n) ^ self.code(n + 1);
                    (first, last) = (first.min(old.min(end)), last.max(old.max(end)));
                }
            }
            let mut change = 0;
            for (step, places) in changes.iter().zip(&shuffle.0).take(last).skip(first) {
                change ^= step;
                self.toggle(side, change, places);
            }
        }
        for plane in self.planes.as_flattened_mut() {
            plane.copy_within(..64, LENGTH);
        }
    }

    fn code(&self, level: usize) -> u32 {
        (match level {
            0 => self.width + 1,
            _ if level == self.ends.len() => self.width,
            _ => self.width - level,
        }) as u32
    }

    fn toggle(&mut self, side: usize, mut digits: u32, places: &[u16; 8]) {
        while digits != 0 {
            for plane in &mut self.planes[digits.trailing_zeros() as usize][side..] {
                for (bit, &place) in places.iter().enumerate() {
                    plane[usize::from(place) % LENGTH] ^= 1 << bit;
                }
            }
            digits &= digits - 1;
        }
    }
}

/// Whether a hit makes the spin up: down neighbours then push it up.
pub(super) fn hits_up(parameters: Parameters, weight: f64) -> bool {
    parameters.j() * weight < 0.0
}

fn digits(width: usize) -> usize {
    width.ilog2() as usize + 1
}

/// Shares a probability between the entries of a ring and the exception's threshold.
fn split(probability: f64) -> (usize, u64) {
    // The one count that leaves the exception a probability from 0 to 1.
    let length = LENGTH as f64;
    let end = (probability * length * length / (length - 1.0))
        .floor()
        .min(length);
    let rest = length * probability - (length - 1.0) * end / length;
    // The bits that chose the place and the exception must have no say.
    let steps = (rest * ((1u128 << 64) as f64 / RingDraw::SPENT as f64)).round() as u64;
    (end as usize, steps.saturating_mul(RingDraw::SPENT))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Stream;

    /// The probability of a hit for the replicas of one bit, by summing over every place.
    fn exact_probability(rings: &Rings, bit: usize, side: usize, n: usize) -> f64 {
        let hits = (37..37 + LENGTH).filter(|&place| {
            let code = rings.planes.iter().rev().fold(0, |code, [up, change]| {
                let byte = up[place] ^ (change[place] * side as u8);
                2 * code + usize::from(byte >> bit & 1)
            });
            if code >= rings.width {
                code % 2 == 1
            } else {
                n + code >= rings.width
            }
        });
        let rest = rings.thresholds[n][side] as f64 / 2f64.powi(64);
        let length = LENGTH as f64;
        ((length - 1.0) * hits.count() as f64 / length + rest) / length
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 64, ..Default::default() })]

        #[test]
        fn each_replica_has_every_probability_whatever_came_before(
            degree in prop::sample::select(&[3usize, 4, 7, 8, 15, 64][..]),
            j in prop_oneof![Just(0.0), Just(1e6), -0.1..0.1, -1.0..1.0, -6.0..6.0],
            k in prop_oneof![Just(0.0), Just(500.0), Just(-500.0), -2.0..2.0, -15.0..15.0],
            field in prop_oneof![Just(0.0), -1.0..1.0, -15.0..15.0],
            before in -1.0..1.0,
            bit in 0..8usize,
        ) {
            let shuffle = Shuffle::new(&mut Stream::new(1).rng());
            let mut rings = Rings::new(degree).unwrap();
            rings.tune(Parameters::new(before, 0.3, -before).unwrap(), 1.0, &shuffle);
            rings.tune(Parameters::new(j, k, field).unwrap(), 1.0, &shuffle);
            for (side, spin) in [1.0, -1.0].into_iter().enumerate() {
                for n in 0..=degree {
                    let pull = j * (degree as f64 - 2.0 * n as f64) + k * spin + field;
                    let p = 0.5 * (1.0 + if j < 0.0 { pull } else { -pull }.tanh());
                    let found = exact_probability(&rings, bit, side, n);
                    prop_assert!((found - p).abs() <= 1e-15, "{found} for {p}");
                }
            }
        }
    }
}
