//! Gaussian elimination of 1 − P that never subtracts to find a pivot.
//!
//! When a state is left once in e¹⁰⁰ sweeps, 1 − Pᵢᵢ is lost to rounding. So each diagonal
//! element is kept as the sum of the sizes of its row's other elements plus a *slack*, and every
//! update adds to the slack. With P ≥ 0 this is the algorithm of Grassmann, Taksar and Heyman;
//! signs are needed for functions that are odd under flipping every spin.

use super::wide::Wide;

/// One row of 1 − P.
#[derive(Clone, Debug)]
pub(super) struct MatrixRow {
    /// The elements of P, with 0 on the diagonal.
    links: Vec<Wide>,
    slack: Wide,
}

impl MatrixRow {
    pub(super) fn new(columns: usize) -> Self {
        Self {
            links: vec![Wide::ZERO; columns],
            slack: Wide::ZERO,
        }
    }

    /// Adds a move to a state where the solution is 0.
    pub(super) fn absorb(&mut self, probability: Wide) {
        self.slack += probability;
    }

    /// Adds `weight` to the element of P in `column` of this row, whose own index is `row`.
    pub(super) fn link(&mut self, row: usize, column: usize, weight: Wide) {
        let link = &mut self.links[column];
        if link.is_negative() != weight.is_negative() {
            // What cancels off the diagonal is still part of the diagonal.
            let cancelled = if column == row || weight.is_smaller_in_size(*link) {
                weight
            } else {
                *link
            };
            self.slack += cancelled.abs() + cancelled.abs();
        }
        if column != row {
            *link += weight;
        }
    }
}

/// The triangular factors of 1 − P.
#[derive(Debug)]
pub(super) struct TriangularFactors {
    /// Multipliers below the diagonal, the eliminated rows above it.
    rows: Vec<MatrixRow>,
    pivots: Vec<Wide>,
}

impl TriangularFactors {
    /// Needs every state to lead to some slack.
    pub(super) fn new(mut rows: Vec<MatrixRow>) -> Self {
        let mut pivots = Vec::new();
        for k in 0..rows.len() {
            let (done, rest) = rows.split_at_mut(k + 1);
            let source = &done[k];
            let pivot = source.slack + source.links[k + 1..].iter().map(|link| link.abs()).sum();
            for (i, row) in (k + 1..).zip(rest) {
                let multiplier = row.links[k] / pivot;
                row.links[k] = multiplier;
                row.absorb(multiplier.abs() * source.slack);
                for (j, &link) in source.links.iter().enumerate().skip(k + 1) {
                    row.link(i, j, multiplier * link);
                }
            }
            pivots.push(pivot);
        }
        Self { rows, pivots }
    }

    /// The x with (1 − P)·x = `b`.
    pub(super) fn solve(&self, b: Vec<Wide>) -> Vec<Wide> {
        self.substitute(b, |element| element)
    }

    /// What [`Self::solve`] would give if no terms cancelled, which bounds its rounding error.
    pub(super) fn bound(&self, b: Vec<Wide>) -> Vec<Wide> {
        self.substitute(b, Wide::abs)
    }

    fn substitute(&self, mut x: Vec<Wide>, view: impl Fn(Wide) -> Wide) -> Vec<Wide> {
        let n = x.len();
        for (i, row) in self.rows.iter().enumerate() {
            x[i] = x[i] + (0..i).map(|j| view(row.links[j]) * x[j]).sum();
        }
        for (i, row) in self.rows.iter().enumerate().rev() {
            x[i] = (x[i] + (i + 1..n).map(|j| view(row.links[j]) * x[j]).sum()) / self.pivots[i];
        }
        x
    }

    /// The x with x·(1 − P) = `b`.
    pub(super) fn solve_left(&self, b: Vec<Wide>) -> Vec<Wide> {
        let (n, mut x) = (b.len(), b);
        for j in 0..n {
            x[j] = (x[j] + (0..j).map(|i| x[i] * self.rows[i].links[j]).sum()) / self.pivots[j];
        }
        for j in (0..n).rev() {
            x[j] = x[j] + (j + 1..n).map(|i| x[i] * self.rows[i].links[j]).sum();
        }
        x
    }
}
