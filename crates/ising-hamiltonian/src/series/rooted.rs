//! Spin clusters placed relative to the flipped spin, as sets of bits.

use std::ops::BitXor;
use std::sync::LazyLock;

use super::Series;
use super::shape::{Shape, images};
use super::shard::Sharded;

/// A term of order n is a product along n connected bonds, so it reaches n steps at most.
const REACH: i32 = Series::MAX_ORDER as i32;
const SIDE: usize = 2 * REACH as usize + 1;
const WORDS: usize = (SIDE * SIDE / 2 + 1).div_ceil(64);

/// The numbering of the sites within reach, nearest first.
struct Neighbourhood {
    sites: Vec<[i32; 2]>,
    bits: [[Option<u16>; SIDE]; SIDE],
}

static WINDOW: LazyLock<Neighbourhood> = LazyLock::new(|| {
    let steps = |[x, y]: [i32; 2]| x.abs() + y.abs();
    let square = (-REACH..=REACH).flat_map(|x| (-REACH..=REACH).map(move |y| [x, y]));
    let mut sites: Vec<_> = square.filter(|&site| steps(site) <= REACH).collect();
    sites.sort_by_key(|&site| steps(site));
    let mut bits = [[None; SIDE]; SIDE];
    for (bit, [x, y]) in (0..).zip(&sites) {
        bits[(x + REACH) as usize][(y + REACH) as usize] = Some(bit);
    }
    Neighbourhood { sites, bits }
});

/// A product of spins around the flipped spin. Since S² = 1, multiplying two is XOR.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Rooted([u64; WORDS]);

/// The eight rotations and reflections of a cluster about the flipped spin.
#[derive(Clone, Copy)]
pub(super) struct Images([Rooted; 8]);

impl Rooted {
    pub(super) fn sites(self) -> impl Iterator<Item = [i32; 2]> + Clone {
        let (mut words, mut word, sites) = (self.0, 0, &WINDOW.sites);
        std::iter::from_fn(move || {
            while *words.get(word)? == 0 {
                word += 1;
            }
            let bit = words[word].trailing_zeros() as usize;
            words[word] &= words[word] - 1;
            Some(sites[64 * word + bit])
        })
    }

    pub(super) fn images(self) -> Images {
        Images::of(self.sites()).expect("the window has the symmetry of the square")
    }

    /// The distinct clusters among its images.
    pub(super) fn orbit(self) -> Vec<Self> {
        let mut orbit = self.images().0.to_vec();
        orbit.sort_unstable();
        orbit.dedup();
        orbit
    }
}

impl Sharded for Rooted {
    fn words(&self) -> impl Iterator<Item = u64> {
        self.0.into_iter()
    }
}

impl BitXor for Rooted {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] ^ other.0[i]))
    }
}

impl Images {
    /// `None` if a site is out of reach.
    pub(super) fn of(sites: impl Iterator<Item = [i32; 2]>) -> Option<Self> {
        let mut all = [Rooted::default(); 8];
        for site in sites {
            for (cluster, [x, y]) in all.iter_mut().zip(images(site)) {
                let bit = (*WINDOW
                    .bits
                    .get((x + REACH) as usize)?
                    .get((y + REACH) as usize)?)?;
                cluster.0[usize::from(bit / 64)] |= 1 << (bit % 64);
            }
        }
        Some(Self(all))
    }

    /// The image that stands for them all.
    pub(super) fn class(&self) -> Rooted {
        self.0.into_iter().fold(self.0[0], Rooted::min)
    }

    /// The class of the product of two clusters.
    pub(super) fn class_of_product(&self, other: &Self) -> Rooted {
        Self(std::array::from_fn(|i| self.0[i] ^ other.0[i])).class()
    }

    /// The shape of the product of two clusters.
    pub(super) fn shape_of_product(&self, other: &Self) -> Option<Shape> {
        Shape::of((self.0[0] ^ other.0[0]).sites())
    }
}
