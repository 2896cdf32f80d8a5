//! Random numbers of 64 bits, made in bulk on a vector back end, and what they decide.

use std::sync::LazyLock;

use crate::backend::{Kernel, LANES, Processor, Word};
use crate::generator::Generator;

/// The numbers in one word.
const AT_ONCE: usize = LANES / 2;

/// Fills `draws`. What is left of the last word is dropped.
pub(super) fn fill(processor: Processor, generator: &mut Generator, draws: &mut [u64]) {
    processor.run(Fill { generator, draws });
}

struct Fill<'a> {
    generator: &'a mut Generator,
    draws: &'a mut [u64],
}

impl Kernel for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let mut running = self.generator.load::<W>();
        let (words, rest) = self.draws.as_chunks_mut();
        for word in words {
            *word = paired(running.next());
        }
        if !rest.is_empty() {
            rest.copy_from_slice(&paired(running.next())[..rest.len()]);
        }
        self.generator.store(running);
    }
}

#[inline(always)]
fn paired<W: Word>(word: W) -> [u64; AT_ONCE] {
    let lanes = word.lanes().0;
    let mut pairs = [0; AT_ONCE];
    for (pair, &[low, high]) in pairs.iter_mut().zip(lanes.as_chunks().0) {
        *pair = u64::from(low) | u64::from(high) << 32;
    }
    pairs
}

/// A number below `count`, each with the probability 1/`count` to within 2⁻⁶⁴.
#[inline(always)]
pub(super) fn below(draw: u64, count: usize) -> usize {
    ((u128::from(draw) * count as u128) >> 64) as usize
}

/// What a draw must lie below, for an event of this probability.
pub(super) fn threshold(probability: f64) -> u64 {
    (probability * (1u128 << 64) as f64) as u64
}

const STRATUM_BITS: u32 = 10;
const STRATA: usize = 1 << STRATUM_BITS;

/// Updates a spin at any J·h + K·S + H, and takes an exponential only once in 1024 times.
#[derive(Debug)]
pub(super) struct HeatBath {
    /// The pulls at which the spin is down with the probabilities 0, 1/1024, … 1.
    pulls: [f64; STRATA + 1],
}

impl HeatBath {
    pub(super) fn get() -> &'static Self {
        static TABLE: LazyLock<HeatBath> = LazyLock::new(|| HeatBath {
            pulls: std::array::from_fn(|i| 0.5 * libm::log((STRATA - i) as f64 / i as f64)),
        });
        &TABLE
    }

    #[inline(always)]
    pub(super) fn is_down(&self, pull: f64, draw: u64) -> bool {
        let stratum = (draw >> (64 - STRATUM_BITS)) as usize;
        let (may_be, must_be) = (pull < self.pulls[stratum], pull < self.pulls[stratum + 1]);
        if may_be == must_be {
            return must_be;
        }
        draw < threshold(1.0 / (1.0 + libm::exp(2.0 * pull)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_heat_bath_turns_at_the_exact_probability() {
        for step in -2500..=2500 {
            let pull = f64::from(step) / 100.0;
            let turn = threshold(0.5 * (1.0 - pull.tanh()));
            // 2⁻⁵⁰ in probability.
            let margin = 1 << 14;
            let is_down = |draw| HeatBath::get().is_down(pull, draw);
            assert!(turn.checked_sub(margin).is_none_or(is_down), "{pull}");
            assert!(!turn.checked_add(margin).is_some_and(is_down), "{pull}");
        }
    }
}
