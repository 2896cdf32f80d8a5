//! Random numbers of 64 bits, made in bulk on a vector back end, and what they decide.

use std::sync::LazyLock;

use crate::backend::{LANES, Processor, Routine, Word};
use crate::generator::Generator;

/// The numbers in one word.
const AT_ONCE: usize = LANES / 2;

/// The numbers that [`DrawSource::in_blocks`] draws together.
pub(super) const BLOCK: usize = 128;

/// A generator, and the back end that runs it.
pub(super) struct DrawSource<'a> {
    pub(super) processor: Processor,
    pub(super) generator: &'a mut Generator,
}

impl DrawSource<'_> {
    /// Fills `draws`. What is left of the last word is dropped.
    pub(super) fn fill(&mut self, draws: &mut [u64]) {
        let generator = &mut *self.generator;
        self.processor.run(Fill { generator, draws });
    }

    /// Draws `count` numbers, and hands each block of them over with the number of those before it.
    #[inline(always)]
    pub(super) fn in_blocks(&mut self, count: usize, mut take: impl FnMut(usize, &[u64])) {
        let mut block = [0; BLOCK];
        for first in (0..count).step_by(BLOCK) {
            let draws = &mut block[..BLOCK.min(count - first)];
            self.fill(draws);
            take(first, draws);
        }
    }

    /// Fills `sites` with random ones of so many, or else with those from `first` on.
    pub(super) fn sites(&mut self, sites: &mut [u64], first: usize, random_of: Option<usize>) {
        if let Some(count) = random_of {
            self.fill(sites);
            (sites.iter_mut()).for_each(|site| *site = below(*site, count).0 as u64);
        } else {
            (sites.iter_mut().zip(first..)).for_each(|(site, i)| *site = i as u64);
        }
    }
}

struct Fill<'a> {
    generator: &'a mut Generator,
    draws: &'a mut [u64],
}

impl Routine for Fill<'_> {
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

/// A number below `count`, and what is left of the draw, which is uniform again. Any event of the
/// two has its probability to within 2⁻⁶⁴ for each number.
#[inline(always)]
pub(super) fn below(draw: u64, count: usize) -> (usize, u64) {
    let product = u128::from(draw) * count as u128;
    ((product >> 64) as usize, product as u64)
}

/// What a draw must lie below, for an event of this probability.
pub(super) fn threshold(probability: f64) -> u64 {
    (probability * (1u128 << 64) as f64) as u64
}

/// The leading bits of a draw, its stratum, nearly always decide an update.
pub(super) const STRATUM_BITS: u32 = 11;
pub(super) const STRATA: usize = 1 << STRATUM_BITS;

/// Updates a spin at any J·h + K·S + H, and takes an exponential only once in 2048 times.
#[derive(Debug)]
pub(super) struct HeatBath {
    /// The pulls at which the spin is down with the probabilities 0, 1/2048, … 1.
    pulls: [f64; STRATA + 1],
}

impl HeatBath {
    pub(super) fn get() -> &'static Self {
        static TABLE: LazyLock<HeatBath> = LazyLock::new(|| HeatBath {
            pulls: std::array::from_fn(|i| 0.5 * libm::log((STRATA - i) as f64 / i as f64)),
        });
        &TABLE
    }

    /// The pulls below which a spin must be down in this stratum, and from which it must be up.
    #[inline(always)]
    pub(super) fn bounds(&self, stratum: usize) -> [f64; 2] {
        [self.pulls[stratum + 1], self.pulls[stratum]]
    }

    #[inline(always)]
    pub(super) fn is_down(&self, pull: f64, draw: u64) -> bool {
        let [low, high] = self.bounds((draw >> (64 - STRATUM_BITS)) as usize);
        let (may_be, must_be) = (pull < high, pull < low);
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
