//! The kernels that count spins and bonds for each replica.

use super::Sliced;
use crate::backend::{Kernel, LANES, Lanes, Word};

/// A number for each replica.
pub(super) type Counts = [u32; Sliced::REPLICAS];

/// The down spins of the even and of the odd sublattice.
pub(super) struct DownSpins<'a> {
    pub(super) spins: &'a [Lanes],
    pub(super) side: usize,
}

impl Kernel for DownSpins<'_> {
    type Output = [Counts; 2];

    #[inline(always)]
    fn run<W: Word>(self) -> [Counts; 2] {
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

impl Kernel for BrokenBonds<'_> {
    type Output = Counts;

    #[inline(always)]
    fn run<W: Word>(self) -> Counts {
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

impl Kernel for Changes<'_> {
    type Output = Counts;

    #[inline(always)]
    fn run<W: Word>(self) -> Counts {
        let mut changes = Counter::<W>::new(self.0.len());
        for ([a, b], [c, d]) in self.0.as_chunks().0.iter().zip(self.1.as_chunks().0) {
            changes.add(W::load(a).xor(W::load(c)), W::load(b).xor(W::load(d)));
        }
        changes.finish()
    }
}

/// Carries that wait to be added together.
const PENDING: usize = 64;

/// 512 binary counters, with digit d of all of them in one word.
struct Counter<W> {
    ones: W,
    /// The digits from the twos up.
    digits: [W; 31],
    digit_count: usize,
    carries: [W; PENDING],
    carry_count: usize,
}

impl<W: Word> Counter<W> {
    #[inline(always)]
    fn new(largest: usize) -> Self {
        let zero = W::splat(0);
        Self {
            ones: zero,
            digits: [zero; 31],
            digit_count: largest.ilog2() as usize,
            carries: [zero; PENDING],
            carry_count: 0,
        }
    }

    #[inline(always)]
    fn add(&mut self, a: W, b: W) {
        self.carries[self.carry_count] = self.ones.majority(a, b);
        self.ones = self.ones.xor3(a, b);
        self.carry_count += 1;
        if self.carry_count == PENDING {
            self.add_carries();
        }
    }

    /// Each digit takes the carries two at a time, and passes half as many on.
    #[inline(always)]
    fn add_carries(&mut self) {
        let mut count = std::mem::take(&mut self.carry_count);
        for stored in &mut self.digits[..self.digit_count] {
            let mut digit = *stored;
            for pair in 0..count / 2 {
                let (a, b) = (self.carries[2 * pair], self.carries[2 * pair + 1]);
                self.carries[pair] = digit.majority(a, b);
                digit = digit.xor3(a, b);
            }
            if count % 2 == 1 {
                let last = self.carries[count - 1];
                self.carries[count / 2] = digit.and(last);
                digit = digit.xor(last);
            }
            *stored = digit;
            count = count.div_ceil(2);
        }
    }

    #[inline(always)]
    fn finish(&mut self) -> Counts {
        self.add_carries();
        let mut counts = [0; Sliced::REPLICAS];
        let one = W::splat(1);
        for (bit, counts) in (0..).zip(counts.as_chunks_mut::<LANES>().0) {
            let mut count = W::splat(0);
            for digit in self.digits[..self.digit_count]
                .iter()
                .rev()
                .chain([&self.ones])
            {
                count = count.add(count).add(digit.shift_right(bit).and(one));
            }
            *counts = count.lanes().0;
        }
        counts
    }
}
