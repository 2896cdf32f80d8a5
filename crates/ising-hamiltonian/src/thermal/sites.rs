//! Products of spins near one site, as sets that multiply by exclusive or.

use std::collections::BTreeSet;
use std::ops::Mul;

use crate::Shape;
use crate::series::images;

/// The furthest that a site may lie from the origin along an axis.
const REACH: i32 = 7;

/// A product of spins: one word for each x, with a bit for each y.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SpinProduct([u16; 2 * REACH as usize + 1]);

impl SpinProduct {
    pub fn of(sites: impl IntoIterator<Item = [i32; 2]>) -> Self {
        let mut columns = [0; _];
        for [x, y] in sites {
            columns[(x + REACH) as usize] ^= 1 << (y + REACH);
        }
        Self(columns)
    }

    /// For each cluster of `shape` that holds the origin, its other spins.
    pub fn around_origin(shape: &Shape) -> Vec<Self> {
        let sites = shape.sites();
        let from = |&[u, v]: &[i32; 2]| {
            let moved = sites.iter().map(|&[x, y]| [x - u, y - v]);
            Self::of(moved.filter(|&site| site != [0, 0])).orbit()
        };
        Vec::from_iter(BTreeSet::from_iter(sites.iter().flat_map(from)))
    }

    /// Its distinct rotations and reflections about the origin.
    pub fn orbit(self) -> BTreeSet<Self> {
        let image = |index: usize| Self::of(self.iter().map(|site| images(site)[index]));
        (0..8).map(image).collect()
    }

    pub fn shape(self) -> Shape {
        Shape::of(self.iter()).expect("a shape's box is wider than twice the reach")
    }

    fn iter(self) -> impl Iterator<Item = [i32; 2]> + Clone {
        (-REACH..).zip(self.0).flat_map(|(x, bits)| {
            std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)))
                .take_while(|&bits| bits != 0)
                .map(move |bits| [x, bits.trailing_zeros() as i32 - REACH])
        })
    }
}

impl Mul for SpinProduct {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(std::array::from_fn(|x| self.0[x] ^ other.0[x]))
    }
}
