//! The kernels that update every replica's spin at a site with a few bitwise operations.

use super::levels::{FlipLevel, Levels, RingReader};
use crate::backend::{LANES, Lanes, Routine, Word, prefetch};
use crate::generator::{Generator, Running};
use crate::{Dynamics, Model};

/// Some sweeps of either dynamics.
pub(super) struct Sweeps<'a> {
    pub(super) model: Model,
    pub(super) levels: &'a Levels,
    pub(super) generator: &'a mut Generator,
    pub(super) spins: &'a mut [Lanes],
    pub(super) count: u64,
}

impl Routine for Sweeps<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        match (self.model.dynamics, self.model.couplings.j() < 0.0) {
            (Dynamics::Sequential, false) => self.sequential::<W, false>(),
            (Dynamics::Sequential, true) => self.sequential::<W, true>(),
            (Dynamics::Parallel, false) => self.parallel::<W, false, false>(),
            (Dynamics::Parallel, true) => self.parallel::<W, true, false>(),
        }
    }
}

/// The same sweeps, for a lattice that is not in the cache. As a kernel of their own, they take no
/// registers from the loops for small ones.
pub(super) struct Prefetched<'a>(pub(super) Sweeps<'a>);

impl Routine for Prefetched<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        match (self.0.model.dynamics, self.0.model.couplings.j() < 0.0) {
            (Dynamics::Sequential, false) => self.0.prefetched::<W, false>(),
            (Dynamics::Sequential, true) => self.0.prefetched::<W, true>(),
            (Dynamics::Parallel, false) => self.0.parallel::<W, false, true>(),
            (Dynamics::Parallel, true) => self.0.parallel::<W, true, true>(),
        }
    }
}

/// The new spins at one site.
///
/// The rank is the number of unlike neighbours, or of like ones when J < 0. The spin flips if
/// adding the level's code to it carries into the fours. Because a majority commutes with
/// negation, the carry can be formed from the neighbours themselves and is then the new spin.
#[inline(always)]
fn updated<W: Word, const NEGATIVE_J: bool>(spin: W, neighbours: [W; 4], level: FlipLevel<W>) -> W {
    let [a, b, c, d] = neighbours;
    let sign = W::splat(if NEGATIVE_J { !0 } else { 0 });
    let (sum, carry, last) = (
        a.xor3(b, c).xor(sign),
        a.majority(b, c).xor(sign),
        d.xor(sign),
    );
    let (ones, twos) = (level.ones.xor(spin), level.twos.xor(spin));
    let free = carry.majority(sum.majority(last, ones), twos);
    level.forced.select(ones, free)
}

/// Words of sites that are drawn ahead, so that the updates' loads can start early.
const AHEAD: usize = 8;

/// How many words ahead of its reading a parallel sweep asks for the lattice.
const STREAM_AHEAD: usize = 48;

/// Sixteen sequential updates: the sites, their four neighbours, and the places of their levels.
#[derive(Clone, Copy, Default)]
struct Visits {
    sites: Lanes,
    neighbours: [Lanes; 4],
    places: Lanes,
}

impl Visits {
    /// Each coordinate comes from 32 random bits, so its probability is 1/L to within 2⁻³².
    #[inline(always)]
    fn draw<W: Word>(side: u32, levels: &Levels, generator: &mut Running<W>) -> Self {
        let x = generator.next().multiply_high(side);
        let y = generator.next().multiply_high(side);
        let sites = y.multiply_low(side).add(x);
        let [west, east] = sites.steps_around(x, 1, side);
        let [north, south] = sites.steps_around(y, side, side);
        Self {
            sites: sites.lanes(),
            neighbours: [west, east, north, south],
            places: levels.draw_places(generator).lanes(),
        }
    }

    /// Makes update `i` of the sixteen.
    #[inline(always)]
    fn make<W: Word, const NEGATIVE_J: bool>(
        &self,
        i: usize,
        reader: RingReader<'_>,
        spins: &mut [Lanes],
    ) {
        let [a, b, c, d] = &self.neighbours;
        let neighbours = [
            W::load(&spins[a.0[i] as usize]),
            W::load(&spins[b.0[i] as usize]),
            W::load(&spins[c.0[i] as usize]),
            W::load(&spins[d.0[i] as usize]),
        ];
        let level = reader.at(self.places.0[i]);
        let spin = &mut spins[self.sites.0[i] as usize];
        *spin = updated::<W, NEGATIVE_J>(W::load(spin), neighbours, level).lanes();
    }
}

impl Sweeps<'_> {
    /// All replicas visit the same sites. Draws left over at the end of a sweep are dropped, so
    /// that a run does not depend on how it is cut into calls.
    #[inline(always)]
    fn sequential<W: Word, const NEGATIVE_J: bool>(self) {
        let Self { levels, spins, .. } = self;
        let (side, reader) = (self.model.size.side() as u32, levels.reader());
        let mut generator = self.generator.load::<W>();
        let mut ahead = [Visits::default(); AHEAD];
        for _ in 0..self.count {
            let mut left = spins.len();
            while left > 0 {
                let ahead = &mut ahead[..left.div_ceil(LANES).min(AHEAD)];
                for visits in ahead.iter_mut() {
                    *visits = Visits::draw(side, levels, &mut generator);
                }
                for visits in ahead.iter() {
                    for i in 0..left.min(LANES) {
                        visits.make::<W, NEGATIVE_J>(i, reader, spins);
                    }
                    left = left.saturating_sub(LANES);
                }
            }
        }
        self.generator.store(generator);
    }

    /// The same updates, for a lattice that is not in the cache: each is drawn, and its five words
    /// asked for, while the one sixteen before it is made.
    #[inline(always)]
    fn prefetched<W: Word, const NEGATIVE_J: bool>(self) {
        let Self { levels, spins, .. } = self;
        let (side, reader) = (self.model.size.side() as u32, levels.reader());
        let mut generator = self.generator.load::<W>();
        let (words, mut ahead) = (spins.len().div_ceil(LANES), [Visits::default(); 2]);
        for _ in 0..self.count {
            for word in 0..=words {
                if word < words {
                    ahead[word % 2] = Visits::draw(side, levels, &mut generator);
                }
                let (coming, due) = (&ahead[word % 2], &ahead[1 - word % 2]);
                let left = word
                    .checked_sub(1)
                    .map_or(0, |done| spins.len() - done * LANES);
                for i in 0..left.min(LANES) {
                    prefetch(spins, coming.sites.0[i] as usize);
                    for sites in &coming.neighbours {
                        prefetch(spins, sites.0[i] as usize);
                    }
                    due.make::<W, NEGATIVE_J>(i, reader, spins);
                }
            }
        }
        self.generator.store(generator);
    }

    /// Works in place, row by row, keeping the old values that are still needed aside.
    #[inline(always)]
    fn parallel<W: Word, const NEGATIVE_J: bool, const PREFETCH: bool>(self) {
        let Self { levels, spins, .. } = self;
        let (side, reader) = (self.model.size.side(), levels.reader());
        let mut generator = self.generator.load::<W>();
        let (mut above, mut first_row) =
            (vec![Lanes::default(); side], vec![Lanes::default(); side]);
        let mut places = vec![[0; LANES]; side.div_ceil(LANES)];
        for _ in 0..self.count {
            first_row.copy_from_slice(&spins[..side]);
            above.copy_from_slice(&spins[spins.len() - side..]);
            for y in 0..side {
                for places in &mut places {
                    *places = levels.draw_places(&mut generator).lanes().0;
                }
                let (row, rest) = spins[y * side..].split_at_mut(side);
                let below = rest.get(..side).unwrap_or(&first_row[..side]);
                let (above, places) = (&mut above[..side], &places.as_flattened()[..side]);
                let first = row[0];
                let (mut west, mut spin) = (W::load(&row[side - 1]), W::load(&first));
                for x in 0..side {
                    if PREFETCH {
                        prefetch(below, x + STREAM_AHEAD);
                    }
                    let east = W::load(row.get(x + 1).unwrap_or(&first));
                    let neighbours = [west, east, W::load(&above[x]), W::load(&below[x])];
                    row[x] =
                        updated::<W, NEGATIVE_J>(spin, neighbours, reader.at(places[x])).lanes();
                    above[x] = spin.lanes();
                    (west, spin) = (spin, east);
                }
            }
        }
        self.generator.store(generator);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{Size, Stream};

    #[test]
    fn prefetching_changes_no_bit() {
        for side in [2, 4, 6, 18, 32] {
            let model = Model::new(Dynamics::Sequential, side, 0.3, 0.1).unwrap();
            let [plain, prefetched] = [false, true].map(|is_prefetched| {
                let mut rng = Stream::new(1).rng();
                let levels = &Levels::new(model.couplings.flip_probabilities(), &mut rng);
                let mut state = (
                    Generator::new(&mut rng),
                    vec![Lanes::default(); side * side],
                );
                let sweeps = Sweeps {
                    model,
                    levels,
                    generator: &mut state.0,
                    spins: &mut state.1,
                    count: 3,
                };
                if is_prefetched {
                    sweeps.prefetched::<Lanes, false>();
                } else {
                    sweeps.sequential::<Lanes, false>();
                }
                state
            });
            assert!(plain == prefetched, "L = {side}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_spin_flips_when_its_rank_reaches_the_level(words: [u32; 8]) {
            let [spin, a, b, c, d, ones, twos, forced] = words.map(Lanes::splat);
            let level = FlipLevel { ones, twos, forced };
            let positive = updated::<_, false>(spin, [a, b, c, d], level).0[0];
            let negative = updated::<_, true>(spin, [a, b, c, d], level).0[0];
            for bit in 0..32 {
                let [spin, a, b, c, d, ones, twos, forced] = words.map(|word| word >> bit & 1);
                let level = if forced == 1 { 5 - 5 * ones } else { 4 - ones - 2 * twos };
                let unlike = (a ^ spin) + (b ^ spin) + (c ^ spin) + (d ^ spin);
                prop_assert_eq!(positive >> bit & 1 != spin, unlike >= level);
                prop_assert_eq!(negative >> bit & 1 != spin, 4 - unlike >= level);
            }
        }

        #[test]
        fn visits_have_their_neighbours_on_the_torus(half_side in prop_oneof![1..6usize, 1..=4096usize], seed: u64) {
            let size = Size::new(2 * half_side).unwrap();
            let mut rng = Stream::new(seed).rng();
            let levels = Levels::new([0.5; 5], &mut rng);
            let mut generator = Generator::new(&mut rng).load::<Lanes>();
            let visits = Visits::draw(size.side() as u32, &levels, &mut generator);
            for lane in 0..LANES {
                let [west, east, north, south] = visits.neighbours.map(|sites| sites.0[lane] as usize);
                prop_assert_eq!([east, south, west, north], size.neighbours(visits.sites.0[lane] as usize));
            }
        }
    }
}
