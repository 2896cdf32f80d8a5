//! Words of independent biased bits, made in bulk.

use serde::{Deserialize, Serialize};

use crate::backend::{Processor, Routine, Word};
use crate::generator::Generator;

/// Vector words that one refill makes.
const REFILL: usize = 16;

/// A supply of 64-bit words in which every bit is 1 with one probability.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Coins {
    /// The probability, in units of 2⁻⁶⁴.
    threshold: u64,
    ready: Vec<u64>,
}

impl Coins {
    pub(super) fn new(probability: f64) -> Self {
        Self {
            threshold: (probability * (1u128 << 64) as f64) as u64,
            ready: Vec::new(),
        }
    }

    pub(super) fn has_odds_of(&self, other: &Self) -> bool {
        self.threshold == other.threshold
    }

    #[inline]
    pub(super) fn toss(&mut self, generator: &mut Generator, processor: Processor) -> u64 {
        loop {
            match self.ready.pop() {
                Some(word) => return word,
                None => processor.run(Refill {
                    coins: self,
                    generator,
                }),
            }
        }
    }
}

struct Refill<'a> {
    coins: &'a mut Coins,
    generator: &'a mut Generator,
}

impl Routine for Refill<'_> {
    type Output = ();

    /// Compares a uniform number for each bit with the threshold, from the top digit down, and
    /// stops when every comparison is settled.
    #[inline(always)]
    fn run<W: Word>(self) {
        let mut generator = self.generator.load::<W>();
        for _ in 0..REFILL {
            let (mut heads, mut open) = (W::splat(0), W::splat(!0));
            let mut digits = self.coins.threshold;
            // Twelve digits settle a whole word seven times in eight.
            let mut unchecked = 12;
            while digits != 0 {
                for _ in 0..unchecked {
                    let settled = open.and(generator.next());
                    let digit = W::splat((digits.cast_signed() >> 63) as u32);
                    (heads, open) = (heads.xor(settled.and(digit)), open.xor(settled));
                    digits <<= 1;
                }
                if open.lanes().0.iter().fold(0, |any, lane| any | lane) == 0 {
                    break;
                }
                unchecked = 4;
            }
            let heads = heads.lanes().0;
            let pairs = heads.as_chunks().0.iter();
            self.coins
                .ready
                .extend(pairs.map(|&[low, high]| u64::from(low) | u64::from(high) << 32));
        }
        self.generator.store(generator);
    }
}
