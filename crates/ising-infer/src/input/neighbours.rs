//! The sum h of the spins that act on each site, where all of them were seen.

use super::spins::{HOLE, UNSEEN};
use crate::arrangement::{Arrangement, Sites};
use crate::options::Edges;

/// The h of every site in one frame.
pub(crate) enum Sums {
    /// On a grid: from −4 to 4, or more where a neighbour is unseen.
    Whole(Vec<i8>),
    /// On a graph: NaN where a neighbour is unseen.
    Weighted(Vec<f64>),
}

impl Sums {
    pub fn of(arrangement: &Arrangement, edges: Edges, spins: &[i8]) -> Self {
        match &arrangement.0 {
            &Sites::Grid { rows, columns } => Self::Whole(on_grid(rows, columns, edges, spins)),
            Sites::Graph(linked) => {
                let term = |&(other, weight): &(u32, f64)| match spins[other as usize] {
                    UNSEEN => f64::NAN,
                    spin => weight * f64::from(spin),
                };
                Self::Weighted(
                    linked
                        .links()
                        .iter()
                        .map(|links| links.iter().map(term).sum())
                        .collect(),
                )
            }
        }
    }

    pub fn at(&self, site: usize) -> Option<f64> {
        match self {
            Self::Whole(sums) => (sums[site] <= 4).then(|| sums[site].into()),
            Self::Weighted(sums) => Some(sums[site]).filter(|h| !h.is_nan()),
        }
    }
}

fn on_grid(rows: usize, columns: usize, edges: Edges, spins: &[i8]) -> Vec<i8> {
    let beyond = if edges == Edges::Cropped {
        UNSEEN
    } else {
        HOLE
    };
    let outside = vec![beyond; columns];
    // A single row on a torus is a ring, whose sites are not their own neighbours.
    let wraps = |length: usize| edges == Edges::Periodic && length > 1;
    let row = |y: usize| &spins[y * columns..][..columns];
    let mut line = vec![beyond; columns + 2];
    let mut sums = Vec::with_capacity(spins.len());
    for y in 0..rows {
        let beside = |other: usize, inside: bool| match inside || wraps(rows) {
            true => row(other % rows),
            false => &outside[..],
        };
        let (above, below) = (beside(y + rows - 1, y > 0), beside(y + 1, y + 1 < rows));
        line[1..=columns].copy_from_slice(row(y));
        if wraps(columns) {
            (line[0], line[columns + 1]) = (line[columns], line[1]);
        }
        let around = above.iter().zip(below).zip(line.iter().zip(&line[2..]));
        sums.extend(around.map(|((a, b), (c, d))| a + b + c + d));
    }
    sums
}
