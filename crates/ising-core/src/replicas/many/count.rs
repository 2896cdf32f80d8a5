//! The kernels behind every measurement: which pairs of spins differ, in each replica.

use crate::Graph;
use crate::backend::{LANES, Lanes, Routine, Word};
use crate::counter::{Counter, ReplicaCounts};

/// Compares a spin of `left` with one of `right`: for each of `pairs`, or else site by site.
pub(super) struct Unlike<'a> {
    pub(super) left: &'a [Lanes],
    pub(super) right: &'a [Lanes],
    pub(super) pairs: Option<&'a [[u32; 2]]>,
}

impl Routine for Unlike<'_> {
    type Output = ReplicaCounts;

    #[inline(always)]
    fn run<W: Word>(self) -> ReplicaCounts {
        let total = self.pairs.map_or(self.left.len(), <[_]>::len);
        let mut unlike = Counter::<W>::new(total.max(1));
        for i in 0..total / 2 {
            unlike.add(self.difference(2 * i), self.difference(2 * i + 1));
        }
        if total % 2 == 1 {
            unlike.add(self.difference(total - 1), W::splat(0));
        }
        unlike.finish()
    }
}

impl Unlike<'_> {
    #[inline(always)]
    fn difference<W: Word>(&self, index: usize) -> W {
        let [a, b] = match self.pairs {
            Some(pairs) => [pairs[index][0] as usize, pairs[index][1] as usize],
            None => [index; 2],
        };
        W::load(&self.left[a]).xor(W::load(&self.right[b]))
    }
}

/// Σ w·S·S over a graph's edges, in their order.
pub(super) struct WeightedEdges<'a> {
    pub(super) spins: &'a [Lanes],
    pub(super) graph: &'a Graph,
}

impl Routine for WeightedEdges<'_> {
    type Output = [f64; 32 * LANES];

    #[inline(always)]
    fn run<W: Word>(self) -> Self::Output {
        let mut sums = [0.0; 32 * LANES];
        for edge in self.graph.edges() {
            let unlike = W::load(&self.spins[edge.from]).xor(W::load(&self.spins[edge.to]));
            for (bit, sums) in (0..).zip(sums.as_chunks_mut::<LANES>().0) {
                for (sum, bits) in sums.iter_mut().zip(unlike.shift_right(bit).lanes().0) {
                    *sum += f64::from_bits(edge.weight.to_bits() ^ u64::from(bits) << 63);
                }
            }
        }
        sums
    }
}
