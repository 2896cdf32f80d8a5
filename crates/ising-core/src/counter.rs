//! Counting the ones among many words, for each of their 512 bits.

use crate::backend::{LANES, Word};

/// A number for each replica.
pub(crate) type ReplicaCounts = [u32; 32 * LANES];

/// Carries that wait to be added together.
const PENDING: usize = 64;

/// 512 binary counters, with digit d of all of them in one word.
pub(crate) struct Counter<W> {
    ones: W,
    /// The digits from the twos up.
    digits: [W; 31],
    digit_count: usize,
    carries: [W; PENDING],
    carry_count: usize,
}

impl<W: Word> Counter<W> {
    #[inline(always)]
    pub(crate) fn new(largest: usize) -> Self {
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
    pub(crate) fn add(&mut self, a: W, b: W) {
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
    pub(crate) fn finish(&mut self) -> ReplicaCounts {
        self.add_carries();
        let mut counts = [0; 32 * LANES];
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
