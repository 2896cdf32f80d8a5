//! Sums over the sites and edges of states that have a byte for each spin.

use super::{Graph, Links};

/// Terms of ±1 that a 16-bit sum holds. Narrow sums fill a vector with more terms.
const BLOCK: usize = 1 << 14;

impl Graph {
    /// ΣS.
    pub(crate) fn spin_sum(&self, spins: &[i8]) -> i64 {
        let blocks = spins[..self.sites()].chunks(BLOCK);
        let sums = blocks.map(|block| block.iter().map(|&spin| i16::from(spin)).sum::<i16>());
        sums.map(i64::from).sum()
    }

    /// ΣS on sublattice 0, less that on sublattice 1.
    pub(crate) fn staggered_sum(&self, spins: &[i8]) -> i64 {
        let sign = |site| 1 - 2 * i64::from(self.colour(site));
        let spins = &spins[..self.sites()];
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

    /// Σ a·b over the sites.
    pub(crate) fn site_sum(&self, a: &[i8], b: &[i8]) -> i64 {
        dot(&a[..self.sites()], b)
    }

    /// Σ a·b over the edges, with a at the site that acts and without weights.
    pub(crate) fn edge_sum(&self, a: &[i8], b: &[i8]) -> i64 {
        let product = |from: usize, to: usize| i64::from(a[from] * b[to]);
        match self.links() {
            Links::Grid(grid) => (grid.runs())
                .map(|run| match run.stride {
                    1 => dot(&a[run.from..][..run.count], &b[run.to..]),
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

fn dot(a: &[i8], b: &[i8]) -> i64 {
    let unlike = a.chunks(BLOCK).zip(b.chunks(BLOCK)).map(|(a, b)| {
        let count: u16 = a.iter().zip(b).map(|(a, b)| u16::from(a != b)).sum();
        i64::from(count)
    });
    a.len() as i64 - 2 * unlike.sum::<i64>()
}
