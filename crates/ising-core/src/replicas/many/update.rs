//! One update where the edges have one weight: count the down neighbours, and compare with a level.

use super::rings::{Plane, RingDraw, Rings};
use super::share::Share;
use super::sites::{PADS, PaddedSite};
use crate::graph::NeighbourList;

/// What an update needs besides its site and the spins.
#[derive(Clone, Copy)]
pub(super) struct RingRule<'a> {
    pub(super) rings: &'a [Rings],
    /// The neighbours of the large sites. A lattice has none of those.
    pub(super) list: Option<&'a NeighbourList>,
    /// All ones if a hit makes the spin up, and otherwise 0.
    pub(super) inversion: u32,
}

impl<'a> RingRule<'a> {
    /// The rings of a site. A loop over sites of one degree looks them up once.
    #[inline(always)]
    pub(super) fn planes<const WIDTH: usize>(self, at: &PaddedSite<WIDTH>) -> &'a [[Plane; 2]] {
        let planes = &self.rings[at.class as usize].planes;
        match WIDTH.checked_ilog2() {
            Some(digits) => &planes[..=digits as usize],
            None => planes,
        }
    }

    /// The new spins at a site, as the rings have them.
    #[inline(always)]
    pub(super) fn updated<S: Share, const WIDTH: usize>(
        self,
        at: &PaddedSite<WIDTH>,
        planes: &[[Plane; 2]],
        spins: &[S::Cell],
        draw: RingDraw,
    ) -> S {
        let spin = S::load(&spins[at.site as usize]);
        let hits = if WIDTH == 0 {
            hits_of_many(self.neighbours(at), spins, planes, spin, draw.place())
        } else {
            hits_of_few(
                read::<S, WIDTH>(&at.neighbours, spins),
                planes,
                spin,
                draw.place(),
            )
        };
        hits.xor(S::splat(self.inversion))
    }

    /// Whether the exception at a site is down after its update.
    #[inline(always)]
    pub(super) fn is_down<S: Share, const WIDTH: usize>(
        self,
        at: &PaddedSite<WIDTH>,
        spins: &[S::Cell],
        draw: RingDraw,
    ) -> bool {
        let (near, pads) = self.neighbours(at);
        let near = near.iter().map(|&other| &spins[other as usize]);
        self.is_down_among::<S>(at.class, &spins[at.site as usize], near, pads, draw)
    }

    /// The same, from the site's class, its spins, its neighbours' and its number of down pads.
    #[inline(always)]
    pub(super) fn is_down_among<'b, S: Share<Cell: 'b>>(
        self,
        class: u32,
        own: &S::Cell,
        near: impl IntoIterator<Item = &'b S::Cell>,
        pads: usize,
        draw: RingDraw,
    ) -> bool {
        let (replica, mut down) = (draw.exception(), 0);
        let bit = replica / S::LANES;
        for other in near {
            down += u64::from(S::lane(other, replica) & 1 << bit);
        }
        let thresholds = &self.rings[class as usize].thresholds[pads + (down >> bit) as usize];
        let side = S::lane(own, replica) >> bit & 1;
        draw.is_below(thresholds[side as usize]) == (self.inversion == 0)
    }

    /// A site's neighbours, and the number of down pads that are not among them.
    #[inline(always)]
    fn neighbours<const WIDTH: usize>(self, at: &'a PaddedSite<WIDTH>) -> (&'a [u32], usize) {
        match self.list {
            Some(list) if WIDTH == 0 => {
                let near = list.sources(at.site as usize);
                (
                    near,
                    (self.rings[at.class as usize].degree() - near.len()) / 2,
                )
            }
            _ => (&at.neighbours, 0),
        }
    }
}

/// Sets one replica's spin.
#[inline(always)]
pub(super) fn set<S: Share>(cell: &mut S::Cell, replica: usize, is_down: bool) {
    let bits = S::lane_mut(cell, replica);
    *bits ^= (*bits ^ u32::from(is_down).wrapping_neg()) & 1 << (replica / S::LANES);
}

/// For a width of 4 or 8.
#[inline(always)]
pub(super) fn hits_of_few<S: Share, const WIDTH: usize>(
    near: [S; WIDTH],
    planes: &[[Plane; 2]],
    spin: S,
    place: usize,
) -> S {
    match near[..] {
        [a, b, c, d] => hits(&[a.xor3(b, c), a.majority(b, c)], d, planes, spin, place),
        [a, b, c, d, e, f, g, h] => {
            let (left, right) = (a.xor3(b, c), d.xor3(e, f));
            let [x, y, z] = [a.majority(b, c), d.majority(e, f), left.majority(right, g)];
            let count = [left.xor3(right, g), x.xor3(y, z), x.majority(y, z)];
            hits(&count, h, planes, spin, place)
        }
        _ => unreachable!("no site has this width"),
    }
}

/// For more than 8 neighbours.
#[inline(always)]
fn hits_of_many<S: Share>(
    (near, pads): (&[u32], usize),
    spins: &[S::Cell],
    planes: &[[Plane; 2]],
    spin: S,
    place: usize,
) -> S {
    let (&last, others) = near.split_last().expect("a large site has neighbours");
    let last = S::load(&spins[last as usize]);
    let digits = planes.len() - 1;
    // Most counts have few digits, which then stay in registers.
    if digits <= FEW_DIGITS {
        let count = count::<S, FEW_DIGITS>(others, pads, FEW_DIGITS, spins);
        hits(&count[..digits], last, planes, spin, place)
    } else {
        let count = count::<S, 30>(others, pads, digits, spins);
        hits(&count[..digits], last, planes, spin, place)
    }
}

const FEW_DIGITS: usize = 5;

/// `pads` plus the number of down spins among `sites`, which has `used` binary digits.
#[inline(always)]
fn count<S: Share, const DIGITS: usize>(
    sites: &[u32],
    pads: usize,
    used: usize,
    spins: &[S::Cell],
) -> [S; DIGITS] {
    let mut count = [S::splat(0); DIGITS];
    for (place, digit) in count[..used].iter_mut().enumerate() {
        *digit = S::splat(((pads >> place & 1) as u32).wrapping_neg());
    }
    // Four spins at a time go into the two lowest digits, and send one carry up.
    let (mut ones, mut twos) = (count[0], count[1]);
    let (fours, rest) = sites.as_chunks();
    let up = (spins.len() - PADS) as u32;
    let last: [u32; 4] = std::array::from_fn(|i| *rest.get(i).unwrap_or(&up));
    for i in 0..=fours.len() {
        let [a, b, c, d] = read::<S, 4>(fours.get(i).unwrap_or(&last), spins);
        let (first, half) = (ones.majority(a, b), ones.xor3(a, b));
        let second = half.majority(c, d);
        let mut carry = twos.majority(first, second);
        (ones, twos) = (half.xor3(c, d), twos.xor3(first, second));
        for digit in &mut count[2..used] {
            (*digit, carry) = (digit.xor(carry), digit.and(carry));
        }
    }
    (count[0], count[1]) = (ones, twos);
    count
}

/// A spin is hit if adding its level's code to its count overflows. `count` has the binary digits
/// for all neighbours but the last, which is the first carry.
#[inline(always)]
fn hits<S: Share>(count: &[S], last: S, planes: &[[Plane; 2]], spin: S, place: usize) -> S {
    let planes = &planes[..=count.len()];
    let lowest = digit(&planes[0], spin, place);
    let mut carry = count[0].majority(last, lowest);
    for i in 1..count.len() {
        carry = count[i].majority(carry, digit(&planes[i], spin, place));
    }
    digit(&planes[count.len()], spin, place).select(lowest, carry)
}

/// One digit of each replica's level, from the rings of its own spin.
#[inline(always)]
fn digit<S: Share>([up, change]: &[Plane; 2], spin: S, place: usize) -> S {
    S::window(up, place).xor(S::window(change, place).and(spin))
}

#[inline(always)]
fn read<S: Share, const N: usize>(sites: &[u32; N], spins: &[S::Cell]) -> [S; N] {
    let mut shares = [S::splat(0); N];
    for i in 0..N {
        shares[i] = S::load(&spins[sites[i] as usize]);
    }
    shares
}
