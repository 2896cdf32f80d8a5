//! The kernels for edges of one weight: count the down neighbours, and compare with a level.

use super::rings::{Draw, Plane, Rings};
use super::share::{Share, Whole};
use super::sites::{Site, Sites};
use crate::backend::{Kernel, LANES, Lanes, Word};
use crate::graph::List;

/// What an update needs besides the spins.
#[derive(Clone, Copy)]
pub(super) struct Rule<'a> {
    pub(super) sites: &'a Sites,
    pub(super) rings: &'a [Rings],
    /// The neighbours of the large sites. A lattice has none of those.
    pub(super) list: Option<&'a List>,
    /// All ones if a hit makes the spin up, and otherwise 0.
    pub(super) inversion: u32,
}

/// The new spins at a site: what the rings say, and what the exception has in place of that.
struct Outcome<S> {
    site: usize,
    spins: S,
    exception: usize,
    /// All ones for a down spin.
    exceptional_spin: u32,
}

impl<S: Share> Outcome<S> {
    #[inline(always)]
    fn write(self, spins: &mut [Lanes], lane: usize) {
        let word = &mut spins[self.site];
        self.spins.write(word, lane);
        if S::lanes(lane).contains(&(self.exception % LANES)) {
            let bits = &mut word.0[self.exception % LANES];
            *bits ^= (*bits ^ self.exceptional_spin) & 1 << (self.exception / LANES);
        }
    }
}

impl Rule<'_> {
    #[inline(always)]
    fn small<S: Share>(self, at: &Site<4>, spins: &[Lanes], lane: usize, draw: Draw) -> Outcome<S> {
        let [a, b, c, d] = read(&at.neighbours, spins, lane);
        let count = [S::xor3(a, b, c), a.majority(b, c)];
        self.outcome(at, &at.neighbours, (&count, d), spins, lane, draw)
    }

    #[inline(always)]
    fn medium<S: Share>(
        self,
        at: &Site<8>,
        spins: &[Lanes],
        lane: usize,
        draw: Draw,
    ) -> Outcome<S> {
        let [a, b, c, d, e, f, g, h] = read(&at.neighbours, spins, lane);
        let (left, right) = (S::xor3(a, b, c), d.xor3(e, f));
        let [x, y, z] = [a.majority(b, c), d.majority(e, f), left.majority(right, g)];
        let count = [left.xor3(right, g), x.xor3(y, z), x.majority(y, z)];
        self.outcome(at, &at.neighbours, (&count, h), spins, lane, draw)
    }

    #[inline(always)]
    fn large<S: Share>(self, at: &Site<0>, spins: &[Lanes], lane: usize, draw: Draw) -> Outcome<S> {
        let near = self.list.map_or(&[][..], |l| l.sources(at.site as usize));
        let (last, others) = near.split_last().expect("a large site has neighbours");
        let mut count = [S::splat(0); 32];
        let count = &mut count[..others.len().ilog2() as usize + 1];
        // Four neighbours at a time go into the two lowest digits, and send one carry up.
        let (fours, rest) = others.as_chunks();
        let (mut ones, mut twos) = (S::splat(0), S::splat(0));
        for four in fours {
            let [a, b, c, d] = read::<S, 4>(four, spins, lane);
            let (first, half) = (ones.majority(a, b), ones.xor3(a, b));
            let second = half.majority(c, d);
            increment(&mut count[2..], twos.majority(first, second));
            (ones, twos) = (half.xor3(c, d), twos.xor3(first, second));
        }
        (count[0], count[1]) = (ones, twos);
        for &other in rest {
            increment(count, S::read(&spins[other as usize], lane));
        }
        let last = S::read(&spins[*last as usize], lane);
        self.outcome(at, near, (count, last), spins, lane, draw)
    }

    /// The spin is hit if adding the level's code to the count overflows. The count has the binary
    /// digits of all neighbours but the last, which is the first carry.
    #[inline(always)]
    fn outcome<S: Share, const WIDTH: usize>(
        self,
        at: &Site<WIDTH>,
        neighbours: &[u32],
        (count, mut carry): (&[S], S),
        spins: &[Lanes],
        lane: usize,
        draw: Draw,
    ) -> Outcome<S> {
        let (site, rings) = (at.site as usize, &self.rings[at.class as usize]);
        let planes = &rings.planes[..=count.len()];
        let (spin, place) = (S::read(&spins[site], lane), draw.place());
        let lowest = digit(&planes[0], spin, place);
        carry = count[0].majority(carry, lowest);
        for i in 1..count.len() {
            carry = count[i].majority(carry, digit(&planes[i], spin, place));
        }
        let hits = digit(&planes[count.len()], spin, place).select(lowest, carry);

        let exception = draw.exception();
        let (its_lane, bit) = (exception % LANES, exception / LANES);
        let mut is_hit = false;
        if S::lanes(lane).contains(&its_lane) {
            let mut down = 0;
            for &other in neighbours {
                down += u64::from(spins[other as usize].0[its_lane] & 1 << bit);
            }
            let side = spins[site].0[its_lane] >> bit & 1;
            is_hit = draw.is_below(rings.thresholds[(down >> bit) as usize][side as usize]);
        }
        Outcome {
            site,
            spins: hits.xor(S::splat(self.inversion)),
            exception,
            exceptional_spin: u32::from(is_hit).wrapping_neg() ^ self.inversion,
        }
    }
}

#[inline(always)]
fn read<S: Share, const N: usize>(sites: &[u32; N], spins: &[Lanes], lane: usize) -> [S; N] {
    let mut shares = [S::splat(0); N];
    for i in 0..N {
        shares[i] = S::read(&spins[sites[i] as usize], lane);
    }
    shares
}

#[inline(always)]
fn increment<S: Share>(digits: &mut [S], mut carry: S) {
    for digit in digits {
        (*digit, carry) = (digit.xor(carry), digit.and(carry));
    }
}

/// One digit of each replica's level, from the rings of its own spin.
#[inline(always)]
fn digit<S: Share>([up, change]: &[Plane; 2], spin: S, place: usize) -> S {
    S::window(up, place).xor(S::window(change, place).and(spin))
}

/// Sequential updates, of the sites that have these places in [`Sites`].
pub(super) struct Visits<'a> {
    pub(super) rule: Rule<'a>,
    pub(super) spins: &'a mut [Lanes],
    pub(super) places: &'a [u64],
    pub(super) draws: &'a [u64],
}

impl Visits<'_> {
    #[inline(always)]
    pub(super) fn update<S: Share>(self, lane: usize) {
        let Self { rule, spins, .. } = self;
        let Sites {
            small,
            medium,
            large,
        } = rule.sites;
        for (&place, &draw) in self.places.iter().zip(self.draws) {
            let (place, draw) = (place as usize, Draw(draw));
            if let Some(at) = small.get(place) {
                rule.small::<S>(at, spins, lane, draw).write(spins, lane);
            } else if let Some(at) = medium.get(place - small.len()) {
                rule.medium::<S>(at, spins, lane, draw).write(spins, lane);
            } else {
                let at = &large[place - small.len() - medium.len()];
                rule.large::<S>(at, spins, lane, draw).write(spins, lane);
            }
        }
    }
}

impl Kernel for Visits<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        self.update::<Whole<W>>(0);
    }
}

/// Parallel updates, of the sites from place `first` on in [`Sites`].
pub(super) struct Stretch<'a> {
    pub(super) rule: Rule<'a>,
    pub(super) spins: &'a [Lanes],
    pub(super) next: &'a mut [Lanes],
    pub(super) first: usize,
    pub(super) draws: &'a [u64],
}

impl Kernel for Stretch<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self {
            rule, spins, next, ..
        } = self;
        let (mut skip, mut rest) = (self.first, self.draws);
        for (at, &draw) in part(&rule.sites.small, &mut skip, &mut rest) {
            (rule.small::<Whole<W>>(at, spins, 0, Draw(draw))).write(next, 0);
        }
        for (at, &draw) in part(&rule.sites.medium, &mut skip, &mut rest) {
            (rule.medium::<Whole<W>>(at, spins, 0, Draw(draw))).write(next, 0);
        }
        for (at, &draw) in part(&rule.sites.large, &mut skip, &mut rest) {
            (rule.large::<Whole<W>>(at, spins, 0, Draw(draw))).write(next, 0);
        }
    }
}

/// Pairs the sites past the first `skip` with draws, and takes what it used from both.
#[inline(always)]
fn part<'a, T>(
    sites: &'a [T],
    skip: &mut usize,
    draws: &mut &'a [u64],
) -> impl Iterator<Item = (&'a T, &'a u64)> + use<'a, T> {
    let (skipped, sites) = sites.split_at(sites.len().min(*skip));
    let (used, rest) = draws.split_at(sites.len().min(draws.len()));
    (*skip, *draws) = (*skip - skipped.len(), rest);
    sites.iter().zip(used)
}
