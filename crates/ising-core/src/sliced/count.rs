//! The kernels that count spins and bonds for each replica.

use crate::backend::{Lanes, Routine, Word};
use crate::counter::Counter;
pub(super) use crate::counter::ReplicaCounts;

/// The down spins of the even and of the odd sublattice.
pub(super) struct DownSpins<'a> {
    pub(super) spins: &'a [Lanes],
    pub(super) side: usize,
}

impl Routine for DownSpins<'_> {
    type Output = [ReplicaCounts; 2];

    #[inline(always)]
    fn run<W: Word>(self) -> [ReplicaCounts; 2] {
        let total = self.spins.len() / 2;
        let (mut even, mut odd) = (Counter::<W>::new(total), Counter::<W>::new(total));
        for rows in self.spins.chunks_exact(2 * self.side) {
            let (upper, lower) = rows.split_at(self.side);
            for ([a, b], [c, d]) in upper.as_chunks().0.iter().zip(lower.as_chunks().0) {
                even.add(W::load(a), W::load(d));
                odd.add(W::load(b), W::load(c));
            }
        }
        [even.finish(), odd.finish()]
    }
}

/// The bonds whose two spins differ.
pub(super) struct BrokenBonds<'a> {
    pub(super) spins: &'a [Lanes],
    pub(super) side: usize,
}

impl Routine for BrokenBonds<'_> {
    type Output = ReplicaCounts;

    #[inline(always)]
    fn run<W: Word>(self) -> ReplicaCounts {
        let mut broken = Counter::<W>::new(2 * self.spins.len());
        let mut above = &self.spins[self.spins.len() - self.side..];
        for row in self.spins.chunks_exact(self.side) {
            let mut west = W::load(&row[self.side - 1]);
            for (spin, north) in row.iter().zip(above) {
                let spin = W::load(spin);
                broken.add(spin.xor(west), spin.xor(W::load(north)));
                west = spin;
            }
            above = row;
        }
        broken.finish()
    }
}

/// The sites at which two states differ.
pub(super) struct Changes<'a>(pub(super) &'a [Lanes], pub(super) &'a [Lanes]);

impl Routine for Changes<'_> {
    type Output = ReplicaCounts;

    #[inline(always)]
    fn run<W: Word>(self) -> ReplicaCounts {
        let mut changes = Counter::<W>::new(self.0.len());
        for ([a, b], [c, d]) in self.0.as_chunks().0.iter().zip(self.1.as_chunks().0) {
            changes.add(W::load(a).xor(W::load(c)), W::load(b).xor(W::load(d)));
        }
        changes.finish()
    }
}
