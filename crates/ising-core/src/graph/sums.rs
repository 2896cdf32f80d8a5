//! Sums over the sites and edges of states that have a byte for each spin.

use super::{Graph, Links};

/// Terms of ±1 that a byte can sum. Narrow sums fill a vector with more terms.
const BLOCK: usize = 64;

impl Graph {
    /// ΣS on sublattice 0, less that on sublattice 1.
    pub(crate) fn staggered_sum(&self, spins: &[i8]) -> i64 {
        let sign = |site| 1 - 2 * i64::from(self.colour(site));
        let Links::Grid(grid) = self.links() else {
            let terms = spins.iter().enumerate();
            return terms.map(|(i, &spin)| sign(i) * i64::from(spin)).sum();
        };
        let alternating = |row: &[i8]| {
            let (pairs, last) = row.as_chunks();
            let sum: i32 = pairs.iter().map(|[a, b]| i32::from(a - b)).sum();
            i64::from(sum) + last.first().map_or(0, |&spin| i64::from(spin))
        };
        let rows = spins.chunks(grid.columns()).enumerate();
        rows.map(|(y, row)| sign(y * grid.columns()) * alternating(row))
            .sum()
    }

    /// Σ a·b over the edges, with a at the site that acts and without weights.
    pub(crate) fn edge_sum(&self, a: &[i8], b: &[i8]) -> i64 {
        let product = |from: usize, to: usize| i64::from(a[from] * b[to]);
        match self.links() {
            Links::Grid(grid) => (grid.runs())
                .map(|run| match run.stride {
                    1 => dot(&a[run.from..][..run.count], &b[run.to..][..run.count]),
                    _ => run.pairs().map(|[from, to]| product(from, to)).sum(),
                })
                .sum(),
            Links::List(list) => (list.pairs.iter())
                .map(|&[from, to]| product(from as usize, to as usize))
                .sum(),
        }
    }

    /// Σ S·h over the sites, with S from `now` and h from `start`.
    pub(crate) fn weighted_sum(&self, start: &[i8], now: &[i8]) -> f64 {
        let term = |from: usize, to: usize| f64::from(start[from] * now[to]);
        let back = if self.is_directed() { 0.0 } else { 1.0 };
        self.edges()
            .map(|e| e.weight * (term(e.from, e.to) + back * term(e.to, e.from)))
            .sum()
    }
}

/// ΣS.
pub(crate) fn spin_sum(spins: &[i8]) -> i64 {
    let sum = |block: &[i8]| i64::from(block.iter().sum::<i8>());
    let (blocks, rest) = spins.as_chunks::<BLOCK>();
    blocks.iter().map(|block| sum(block)).sum::<i64>() + sum(rest)
}

/// Σ a·b, of two equally long rows of spins.
pub(crate) fn dot(a: &[i8], b: &[i8]) -> i64 {
    let unlike = |a: &[i8], b: &[i8]| {
        let terms = a.iter().zip(b).map(|(a, b)| u8::from(a != b));
        i64::from(terms.sum::<u8>())
    };
    let ((left, left_rest), (right, right_rest)) = (a.as_chunks::<BLOCK>(), b.as_chunks::<BLOCK>());
    let blocks = left.iter().zip(right).map(|(a, b)| unlike(a, b));
    a.len() as i64 - 2 * (blocks.sum::<i64>() + unlike(left_rest, right_rest))
}
