//! The randomness of one update, for 512 replicas at the price of two random numbers.
//!
//! Rank the five neighbourhoods 0 to 4 by rising flip probability p₀ ≤ … ≤ p₄. An update is a
//! random *level* from 0 to 5 with P(level ≤ n) = pₙ: the spin flips if its rank reaches it.
//!
//! Levels are read from shuffled *rings* that hold each level in its exact proportion. There is
//! a ring for each bit of a byte, and an update reads 64 consecutive bytes from a uniformly
//! random place. Each replica so gets a uniformly random entry of its ring, independent of all
//! its past: it follows the model exactly. Two replicas get different entries of a shuffle, which
//! are as good as independent.
//!
//! A ring of T entries holds only multiples of 1/T. A second random number rounds each pₙ·T up or
//! down with the odds that make it right on average, which takes six *roundings* of the rings.
//! Probabilities are then exact to 2⁻³²/T.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::backend::Word;
use crate::generator::Running;

/// Bytes that one update reads.
const WINDOW: usize = 64;

/// Six roundings of the shortest ring leave room in the first-level cache for the lattice.
const RING_LENGTHS: [usize; 5] = [1024, 2048, 4096, 8192, 16384];

/// The rounding is common to all replicas. Rings are made long enough that it adds at most this
/// part to the variance of the number of flips in a word, or as little as 512/16384 can.
const COMMON_NOISE: f64 = 0.02;

/// The rings of one set of flip probabilities.
#[derive(Clone, Debug)]
pub(super) struct Levels {
    /// The three bits of [`FlipLevel`], each for all the roundings one after another.
    planes: [Vec<u8>; 3],
    ring_length: usize,
    /// The fractional parts of pₙ·T, in units of 2⁻³².
    fractions: [u32; 5],
}

/// One level for each replica. Levels 1 to 4 are coded as 4 − level, which a rank must bring to 4.
#[derive(Clone, Copy)]
pub(super) struct FlipLevel<W> {
    pub(super) ones: W,
    pub(super) twos: W,
    /// Level 0 or 5, where the neighbours have no say: `ones` then tells whether the spin flips.
    pub(super) forced: W,
}

/// `ones`, `twos` and `forced` for each level.
const CODES: [[u8; 3]; 6] = [
    [1, 0, 1],
    [1, 1, 0],
    [0, 1, 0],
    [1, 0, 0],
    [0, 0, 0],
    [0, 0, 1],
];

impl Levels {
    pub(super) fn new(mut probabilities: [f64; 5], rng: &mut impl Rng) -> Self {
        probabilities.sort_by(f64::total_cmp);
        let ring_length = ring_length(probabilities);
        let scale = ((ring_length as u64) << 32) as f64;
        let thresholds = probabilities.map(|p| (p * scale).round() as u64);
        let fractions = thresholds.map(|threshold| threshold as u32);

        // Rounding r serves the random numbers that lie below exactly r of the fractions.
        let mut smallest_draws = fractions;
        smallest_draws.sort_by(|a, b| b.cmp(a));
        let mut planes = [(); 3].map(|()| Vec::new());
        for draw in smallest_draws.into_iter().chain([0]) {
            let ends = thresholds.map(|t| (t >> 32) as usize + usize::from(draw < t as u32));
            for (plane, rings) in planes
                .iter_mut()
                .zip(shuffled_rings(ends, ring_length, rng))
            {
                plane.extend(&rings);
                plane.extend(&rings[..WINDOW]);
            }
        }
        Self {
            planes,
            ring_length,
            fractions,
        }
    }

    /// Draws the places that sixteen updates read from.
    #[inline(always)]
    pub(super) fn draw_places<W: Word>(&self, generator: &mut Running<W>) -> W {
        let mut places = generator.next().shift_right(32 - self.ring_length.ilog2());
        let rounding = generator.next();
        let stride = W::splat((self.ring_length + WINDOW) as u32);
        for fraction in self.fractions {
            places = places.add_where_less(stride, rounding, W::splat(fraction));
        }
        places
    }

    #[inline(always)]
    pub(super) fn reader(&self) -> RingReader<'_> {
        // With lengths that are visibly equal, one bounds check serves all three planes.
        let [ones, twos, forced] = &self.planes;
        RingReader([ones, &twos[..ones.len()], &forced[..ones.len()]])
    }
}

/// The planes of [`Levels`], borrowed for a loop.
#[derive(Clone, Copy)]
pub(super) struct RingReader<'a>([&'a [u8]; 3]);

impl RingReader<'_> {
    /// The levels at a place from [`Levels::draw_places`].
    #[inline(always)]
    pub(super) fn at<W: Word>(self, place: u32) -> FlipLevel<W> {
        let [ones, twos, forced] = self.0;
        FlipLevel {
            ones: window(ones, place),
            twos: window(twos, place),
            forced: window(forced, place),
        }
    }
}

#[inline(always)]
fn window<W: Word>(plane: &[u8], place: u32) -> W {
    let bytes = &plane[place as usize..place as usize + WINDOW];
    W::load_bytes(bytes.try_into().expect("a window is a word long"))
}

fn ring_length(probabilities: [f64; 5]) -> usize {
    let is_long_enough = |length: &usize| {
        let length = *length as f64;
        probabilities.iter().all(|p| {
            let fraction = (p * length).fract();
            let common_variance = fraction * (1.0 - fraction) / (length * length);
            512.0 * common_variance <= COMMON_NOISE * p * (1.0 - p)
        })
    };
    let [shorter @ .., longest] = RING_LENGTHS;
    shorter.into_iter().find(is_long_enough).unwrap_or(longest)
}

/// Eight rings, one to a bit, in each of which `ends[n]` entries are of level n or less.
fn shuffled_rings(ends: [usize; 5], length: usize, rng: &mut impl Rng) -> [Vec<u8>; 3] {
    let level = |entry| ends.iter().filter(|&&end| end <= entry).count();
    let mut ring: Vec<[u8; 3]> = (0..length).map(|entry| CODES[level(entry)]).collect();
    let mut planes = [(); 3].map(|()| vec![0; length]);
    for bit in 0..8 {
        ring.shuffle(rng);
        for (index, plane) in planes.iter_mut().enumerate() {
            for (byte, code) in plane.iter_mut().zip(&ring) {
                *byte |= code[index] << bit;
            }
        }
    }
    planes
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::backend::Lanes;
    use crate::{Couplings, Stream};

    /// P(level ≤ n) for one replica, by summing over every place with its weight.
    fn exact_probabilities(levels: &Levels, replica: usize) -> [f64; 5] {
        let mut cuts: Vec<u64> = levels
            .fractions
            .iter()
            .map(|&f| f.into())
            .chain([0, 1 << 32])
            .collect();
        cuts.sort_unstable();
        let mut weights = [0u64; 5];
        for draws in cuts.windows(2) {
            let rounding = levels
                .fractions
                .iter()
                .filter(|&&f| draws[0] < f.into())
                .count();
            for entry in 0..levels.ring_length {
                let place = rounding * (levels.ring_length + WINDOW) + entry;
                let FlipLevel::<Lanes> { ones, twos, forced } = levels.reader().at(place as u32);
                let code = [ones, twos, forced]
                    .map(|word| (word.0[replica % 16] >> (replica / 16) & 1) as u8);
                let level = CODES.iter().position(|&known| known == code).unwrap();
                for weight in &mut weights[level..] {
                    *weight += draws[1] - draws[0];
                }
            }
        }
        weights.map(|weight| weight as f64 / ((levels.ring_length as u64) << 32) as f64)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 64, ..Default::default() })]

        #[test]
        fn each_replica_has_the_five_probabilities(
            j in prop_oneof![Just(0.0), 0.0..1.0, 0.0..6.0],
            k in prop_oneof![Just(0.0), Just(500.0), Just(-500.0), -2.0..2.0, -15.0..15.0],
            replica in 0..512usize,
        ) {
            let probabilities = Couplings::new(j, k).unwrap().flip_probabilities();
            let levels = Levels::new(probabilities, &mut Stream::new(1).rng());
            for (found, p) in exact_probabilities(&levels, replica).into_iter().zip(probabilities) {
                prop_assert!((found - p).abs() <= 2f64.powi(-42), "{found} for {p}");
            }
        }
    }

    #[test]
    fn rings_grow_where_flips_are_rare() {
        let length = |j, k| ring_length(Couplings::new(j, k).unwrap().flip_probabilities());
        assert_eq!(length(0.3209, 0.5), 1024);
        assert!(length(0.8, 0.5) >= 4096);
        assert_eq!(length(2.0, 0.5), 16384);
    }
}
