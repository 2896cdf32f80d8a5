//! Spin clusters up to translation, rotation and reflection.

use std::cmp::{Ordering, Reverse};
use std::fmt;

use super::shard::Sharded;
use crate::CrossCoupling;
use crate::watch::{StateDecoder, StateEncoder};

/// The side of the box that holds any shape.
const BOX: usize = 16;

/// The images of a site under the eight rotations and reflections of the square.
pub(crate) fn images([x, y]: [i32; 2]) -> [[i32; 2]; 8] {
    [
        [x, y],
        [-x, y],
        [x, -y],
        [-x, -y],
        [y, x],
        [-y, x],
        [y, -x],
        [-y, -x],
    ]
}

/// A cluster of spins, together with all its translations, rotations and reflections.
///
/// Shapes sort by their number of spins, then by their sites.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape {
    /// One word for each x, with y = 0 in its highest bit. Of all orientations this is the
    /// greatest, which is the one whose sorted list of sites comes first.
    columns: [u16; BOX],
}

impl Shape {
    /// The shape of distinct `sites`, or `None` if they do not fit the box.
    pub(crate) fn of(sites: impl Iterator<Item = [i32; 2]> + Clone) -> Option<Self> {
        orientations(sites)?
            .into_iter()
            .max()
            .map(|columns| Self { columns })
    }

    /// Its sites (x, y), sorted, in the orientation whose list comes first. The least x and the
    /// least y are 0.
    pub fn sites(&self) -> Vec<[i32; 2]> {
        let column = |(x, bits): (i32, u16)| {
            (0..BOX as i32)
                .filter(move |y| bits << y & 0x8000 != 0)
                .map(move |y| [x, y])
        };
        (0..)
            .zip(self.columns)
            .filter(|&(_, bits)| bits != 0)
            .flat_map(column)
            .collect()
    }

    /// The number of spins.
    pub fn spins(&self) -> usize {
        self.columns
            .iter()
            .map(|column| column.count_ones() as usize)
            .sum()
    }

    /// The largest Euclidean distance between two of its spins.
    pub fn range(&self) -> f64 {
        f64::from(self.farthest(|x, y| x * x + y * y)).sqrt()
    }

    /// The most lattice steps between two of its spins.
    pub fn span(&self) -> usize {
        self.farthest(|x, y| x + y) as usize
    }

    fn farthest(&self, distance: fn(u32, u32) -> u32) -> u32 {
        let sites = self.sites();
        let distances = sites.iter().flat_map(|&[x, y]| {
            sites
                .iter()
                .map(move |&[u, v]| distance(x.abs_diff(u), y.abs_diff(v)))
        });
        distances.max().unwrap_or(0)
    }

    /// How many such clusters the lattice has per site: its distinct orientations, 1, 2, 4 or 8.
    pub fn multiplicity(&self) -> usize {
        let all = orientations(self.sites().into_iter()).expect("a shape fits its own box");
        all.len()
            / all
                .iter()
                .filter(|&&columns| columns == self.columns)
                .count()
    }

    /// The paper's name for it, if it has one.
    pub fn name(&self) -> Option<CrossCoupling> {
        CrossCoupling::ALL
            .into_iter()
            .find(|coupling| self.spins() <= 4 && coupling.shape() == *self)
    }

    /// Lines of text that draw it in its box, `●` for a spin and `·` for another site.
    pub fn picture(&self) -> Vec<String> {
        let used = self.columns.iter().fold(0, |used, column| used | column);
        let line = |column: &u16| {
            let sites = (used.trailing_zeros()..u16::BITS).rev();
            let marks: Vec<_> = sites
                .map(|bit| if column >> bit & 1 == 1 { "●" } else { "·" })
                .collect();
            marks.join(" ")
        };
        let lines = self
            .columns
            .iter()
            .rposition(|&column| column != 0)
            .map_or(0, |x| x + 1);
        self.columns[..lines].iter().map(line).collect()
    }

    /// What shapes sort by.
    pub(super) fn rank(&self) -> (u16, Reverse<[u16; BOX]>) {
        (self.spins() as u16, Reverse(self.columns))
    }

    /// Eight columns at a time, of which the last are mostly empty.
    pub(super) fn write(&self, writer: &mut StateEncoder) {
        for columns in self.columns.as_chunks::<8>().0 {
            let push = |bits: i128, &column: &u16| bits << 16 | i128::from(column.reverse_bits());
            writer.integer(columns.iter().rev().fold(0, push));
        }
    }

    pub(super) fn read(reader: &mut StateDecoder<'_>) -> Option<Self> {
        let halves = [reader.integer()?, reader.integer()?];
        let column = |x: usize| ((halves[x / 8] >> (x % 8 * 16)) as u16).reverse_bits();
        Some(Self {
            columns: std::array::from_fn(column),
        })
    }
}

impl Sharded for Shape {
    fn words(&self) -> impl Iterator<Item = u64> {
        let push = |word: u64, &column: &u16| word << 16 | u64::from(column);
        let fours = self.columns.as_chunks::<4>().0.iter();
        fours.map(move |columns| columns.iter().fold(0, push))
    }
}

impl CrossCoupling {
    /// The shape of the cluster that it couples.
    pub fn shape(self) -> Shape {
        Shape::of(self.sites().into_iter()).expect("the cross fits the box")
    }
}

impl Ord for Shape {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Shape {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Shape({:?})", self.sites())
    }
}

fn orientations(sites: impl Iterator<Item = [i32; 2]> + Clone) -> Option<[[u16; BOX]; 8]> {
    let (mut low, mut high) = ([i32::MAX; 2], [i32::MIN; 2]);
    for [x, y] in sites.clone() {
        (low, high) = (
            [low[0].min(x), low[1].min(y)],
            [high[0].max(x), high[1].max(y)],
        );
    }
    let mut all = [[0; BOX]; 8];
    for [x, y] in sites {
        let [left, right, down, up] = [x - low[0], high[0] - x, y - low[1], high[1] - y];
        for (i, (a, b)) in [(left, down), (right, down), (left, up), (right, up)]
            .into_iter()
            .enumerate()
        {
            *all[i].get_mut(a as usize)? |= 0x8000_u16.checked_shr(b as u32)?;
            *all[i + 4].get_mut(b as usize)? |= 0x8000_u16.checked_shr(a as u32)?;
        }
    }
    Some(all)
}
