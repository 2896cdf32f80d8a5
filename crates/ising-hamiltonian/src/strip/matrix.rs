//! The transfer matrix of a periodic bilayer strip, applied without being stored.
//!
//! A vector V(a, b) has one state of a row for each layer. The matrix is √D·(A ⊗ A)·√D, where D
//! weighs the bonds within a row and between the layers, and A those from one row to the next.
//! The leading vectors have every symmetry of the strip, so only one a of each class is kept,
//! which divides time and memory by nearly 4w. A acts on b, within a stored line. Then the
//! layers are swapped, and it acts on b again.

use rayon::prelude::*;

use super::symmetry::{RowClasses, SymmetryClass};
use crate::Error;
use crate::watch::{Tick, slices};

/// How a vector changes when every spin of both layers flips.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parity {
    Even,
    Odd,
}

/// Lines that one task fills together, so that they share what the swap reads from memory.
const BLOCK: usize = 4;

/// The entries of a vector that one core fills between two ticks.
const ENTRIES_PER_SLICE: usize = 1 << 21;

pub(super) struct StripMatrix<'a> {
    rows: &'a RowClasses,
    width: usize,
    /// The weight of a broken bond.
    broken: f64,
    /// √D's factor for the bonds within one layer, by state.
    within: Vec<f64>,
    /// √D's factor for the bonds between the layers, by a XOR b.
    between: Vec<f64>,
}

impl<'a> StripMatrix<'a> {
    /// Needs J and K ≥ 0, so that no weight is above 1.
    pub(super) fn new(rows: &'a RowClasses, width: usize, j: f64, k: f64) -> Self {
        let root_weight =
            |coupling: f64, bonds: usize| libm::exp(-coupling * f64::from(bonds.count_ones()));
        let turned = |state: usize| state >> 1 | (state & 1) << (width - 1);
        let states = 0..1_usize << width;
        Self {
            rows,
            width,
            broken: libm::exp(-2.0 * j),
            within: states
                .clone()
                .map(|state| root_weight(j, state ^ turned(state)))
                .collect(),
            between: states.map(|differing| root_weight(k, differing)).collect(),
        }
    }

    fn line(&self) -> usize {
        1 << self.width
    }

    /// A vector close to the leading one of this parity.
    pub(super) fn trial_vector(&self, parity: Parity) -> Vec<f64> {
        let mut vector = vec![0.0; self.rows.classes.len() * self.line()];
        vector
            .par_chunks_mut(self.line())
            .zip(&self.rows.classes)
            .for_each(|(line, class)| {
                let a = class.representative;
                for (b, value) in line.iter_mut().enumerate() {
                    *value = match parity {
                        Parity::Even => 1.0,
                        Parity::Odd => {
                            f64::from(a.count_ones() + b.count_ones()) - self.width as f64
                        }
                    };
                }
                self.weigh(a, line);
            });
        vector
    }

    /// Writes the product with `vector` to `product`.
    pub(super) fn apply(
        &self,
        parity: Parity,
        vector: &[f64],
        scratch: &mut [f64],
        product: &mut [f64],
        tick: Tick<'_>,
    ) -> Result<(), Error> {
        let (length, classes) = (self.line(), &self.rows.classes);
        let cut = || slices::cut(0..classes.len(), ENTRIES_PER_SLICE / length);
        let done = |line: usize| line as f64 / classes.len() as f64;
        for slice in cut() {
            let entries = slice.start * length..slice.end * length;
            let lines = scratch[entries.clone()]
                .par_chunks_mut(length)
                .zip(vector[entries].par_chunks(length));
            lines
                .zip(&classes[slice.clone()])
                .for_each(|((line, source), class)| {
                    line.copy_from_slice(source);
                    self.weigh(class.representative, line);
                    self.next_row(line);
                });
            tick(0.25 * done(slice.end))?;
        }
        for slice in cut() {
            product[slice.start * length..slice.end * length]
                .par_chunks_mut(BLOCK * length)
                .zip(classes[slice.clone()].par_chunks(BLOCK))
                .for_each(|(block, targets)| self.second_layer(parity, scratch, targets, block));
            tick(0.25 + 0.75 * done(slice.end))?;
        }
        Ok(())
    }

    /// Fills `block` with the lines of `targets`: swaps the layers of `scratch`, and acts again.
    fn second_layer(
        &self,
        parity: Parity,
        scratch: &[f64],
        targets: &[SymmetryClass],
        block: &mut [f64],
    ) {
        let length = self.line();
        for (class, source) in self.rows.classes.iter().zip(scratch.chunks(length)) {
            for member in &class.members {
                let sign = if member.flipped && parity == Parity::Odd {
                    -1.0
                } else {
                    1.0
                };
                for (line, target) in targets.iter().enumerate() {
                    block[line * length + member.state] =
                        sign * source[self.rows.moved_with(member, target.representative)];
                }
            }
        }
        for (line, target) in block.chunks_mut(length).zip(targets) {
            self.next_row(line);
            self.weigh(target.representative, line);
        }
    }

    /// The inner product of the full vectors, summed in an order that no thread count changes.
    pub(super) fn dot(&self, left: &[f64], right: &[f64]) -> f64 {
        let lines = left
            .par_chunks(self.line())
            .zip(right.par_chunks(self.line()));
        let by_line = lines.zip(&self.rows.classes).map(|((left, right), class)| {
            let mut lanes = [0.0; 8];
            for (left, right) in left.as_chunks::<8>().0.iter().zip(right.as_chunks::<8>().0) {
                lanes = std::array::from_fn(|i| lanes[i] + left[i] * right[i]);
            }
            class.members.len() as f64 * lanes.iter().sum::<f64>()
        });
        by_line.collect::<Vec<_>>().iter().sum()
    }

    /// Multiplies the line of state `a` by √D.
    fn weigh(&self, a: usize, line: &mut [f64]) {
        let own = self.within[a];
        for (b, (value, within)) in line.iter_mut().zip(&self.within).enumerate() {
            *value *= own * within * self.between[a ^ b];
        }
    }

    /// Multiplies a line by A, one butterfly for each site.
    fn next_row(&self, line: &mut [f64]) {
        let butterfly = |x: f64, y: f64| (x + self.broken * y, y + self.broken * x);
        // Strides this short vectorize only when they are known at compile time.
        for eight in line.as_chunks_mut::<8>().0 {
            for stride in [1, 2, 4] {
                *eight = std::array::from_fn(|i| butterfly(eight[i], eight[i ^ stride]).0);
            }
        }
        for site in 3..self.width {
            for block in line.chunks_exact_mut(2 << site) {
                let (down, up) = block.split_at_mut(1 << site);
                for (x, y) in down.iter_mut().zip(up) {
                    (*x, *y) = butterfly(*x, *y);
                }
            }
        }
    }
}
