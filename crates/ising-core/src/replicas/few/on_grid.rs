//! The sweeps of one replica on a lattice.
//!
//! They work on each site's *index*, a byte that holds 2h, less 1 for a down spin. An update reads
//! nothing else. Under sequential dynamics the neighbours' indices change only when a spin flips.

use crate::backend::prefetch;
use crate::graph::LatticeGrid;
use crate::replicas::draws::{self, BLOCK, DrawSource};
use crate::{Dynamics, Lattice};

/// The values of a byte.
pub(super) const INDICES: usize = 256;

/// What an update needs besides its site.
#[derive(Clone, Copy)]
pub(super) struct GridRule<'a> {
    pub(super) grid: &'a LatticeGrid,
    /// What a draw must lie below for a down spin, by index.
    pub(super) thresholds: &'a [u64; INDICES],
}

impl GridRule<'_> {
    pub(super) fn sweep(
        self,
        dynamics: Dynamics,
        sweeps: u64,
        (spins, indices): (&mut [i8], &mut [i8]),
        source: &mut DrawSource<'_>,
    ) {
        if dynamics == Dynamics::Parallel {
            for _ in 0..sweeps {
                self.write_indices(spins, indices);
                source.in_blocks(spins.len(), |first, draws| {
                    let sites = spins[first..].iter_mut().zip(&indices[first..]);
                    for ((spin, &index), &draw) in sites.zip(draws) {
                        *spin = 1 | -i8::from(self.is_down(index, draw));
                    }
                });
            }
            return;
        }
        self.write_indices(spins, indices);
        let mut is_hot = false;
        for _ in 0..sweeps {
            source.in_blocks(spins.len(), |_, draws| {
                let flips = match self.grid.lattice {
                    Lattice::Square => self.visit(Lattice::Square, indices, draws, is_hot),
                    Lattice::Triangular => self.visit(Lattice::Triangular, indices, draws, is_hot),
                    Lattice::Honeycomb => self.visit(Lattice::Honeycomb, indices, draws, is_hot),
                    Lattice::Cubic => self.visit(Lattice::Cubic, indices, draws, is_hot),
                    Lattice::Chain => self.visit(Lattice::Chain, indices, draws, is_hot),
                };
                is_hot = 4 * flips > draws.len();
            });
        }
        (spins.iter_mut().zip(indices)).for_each(|(spin, index)| *spin = 1 | -(*index & 1));
    }

    /// In loops over whole rows, which the compiler vectorizes.
    fn write_indices(self, spins: &[i8], indices: &mut [i8]) {
        (indices.iter_mut().zip(spins)).for_each(|(index, spin)| *index = spin >> 1);
        self.grid.runs().for_each(|run| {
            for (from, to) in [(run.from, run.to), (run.to, run.from)] {
                if run.stride == 1 {
                    let pairs = indices[to..][..run.count].iter_mut().zip(&spins[from..]);
                    pairs.for_each(|(index, spin)| *index += 2 * spin);
                } else {
                    let steps = (0..run.count).map(|i| i * run.stride);
                    steps.for_each(|step| indices[to + step] += 2 * spins[from + step]);
                }
            }
        });
    }

    /// Makes a sequential update for each draw, and counts the flips. If it `is_hot` they are
    /// frequent, and adding 0 for a spin that stays costs less than a branch that is mispredicted.
    #[inline(always)]
    fn visit(self, lattice: Lattice, indices: &mut [i8], draws: &[u64], is_hot: bool) -> usize {
        let (sites, columns, mut flips) = (indices.len(), self.grid.columns(), 0);
        let mut plan = [(0, 0); BLOCK];
        for (planned, &draw) in plan.iter_mut().zip(draws) {
            *planned = draws::below(draw, sites);
            prefetch(indices, planned.0);
            if is_hot {
                prefetch(indices, planned.0.wrapping_sub(columns));
                prefetch(indices, planned.0 + columns);
            }
        }
        for &(site, rest) in &plan[..draws.len()] {
            let index = indices[site];
            let flip = i8::from(self.is_down(index, rest)) ^ index & 1;
            if is_hot || flip != 0 {
                let change = flip * (2 * (index & 1) - 1);
                indices[site] = index + change;
                self.grid.add_around(lattice, indices, site, 4 * change);
                flips += flip as usize;
            }
        }
        flips
    }

    #[inline(always)]
    fn is_down(self, index: i8, draw: u64) -> bool {
        draw < self.thresholds[usize::from(index.cast_unsigned())]
    }
}
