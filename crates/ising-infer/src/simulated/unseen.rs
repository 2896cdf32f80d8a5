//! Guesses the spins that a frame does not show, since a simulation must start from all of them.
//!
//! They are drawn from the law P(S | h) that the seen spins follow within a frame. No site next to
//! one of them counts, so a wrong guess acts on the fit only through a second update.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::error::Error;
use crate::fit::likelihood::Likelihood;
use crate::input::counts::{Row, Situation};
use crate::input::spins::UNSEEN;
use crate::layout::Links;
use crate::watch::Watch;

/// The sweeps over the unseen sites before the first guess is used.
const SETTLING_SWEEPS: usize = 8;

const TABULATED: i16 = 32;

/// P(S | h) ∝ exp[(coupling·h + bias)·S].
pub(super) struct Law {
    coupling: f64,
    bias: f64,
    /// The chance of +1 at each whole h from −[`TABULATED`] up.
    table: Vec<f64>,
}

impl Law {
    pub fn of(total: &[Row], watch: &mut Watch) -> Result<Self, Error> {
        // The same regression as that of a sweep, with "down" for "flipped".
        let as_flips = |row: &Row| Row {
            situation: Situation {
                spin: 1,
                ..row.situation
            },
            updates: row.updates,
            flips: if row.situation.spin < 0 {
                row.updates
            } else {
                0.0
            },
        };
        let rows = [total.iter().map(as_flips).collect()];
        let (point, _) = Likelihood::new(&rows, false, total).maximum(watch)?;
        let mut law = Self {
            coupling: point.couplings.x,
            bias: point.couplings.y,
            table: Vec::new(),
        };
        law.table = (-TABULATED..=TABULATED).map(|h| law.up(h.into())).collect();
        Ok(law)
    }

    fn up(&self, h: f64) -> f64 {
        let whole = h as i16;
        let known = self
            .table
            .get((i32::from(whole) + i32::from(TABULATED)) as usize);
        match known.filter(|_| f64::from(whole) == h) {
            Some(&chance) => chance,
            None => 1.0 / (1.0 + libm::exp(-2.0 * (self.coupling * h + self.bias))),
        }
    }
}

/// A state of the world whose unseen spins are drawn again and again.
pub(super) struct Guess<'a> {
    law: &'a Law,
    links: &'a Links,
    spins: Vec<i8>,
    unseen: Vec<usize>,
    rng: ChaCha8Rng,
}

impl<'a> Guess<'a> {
    /// `run` tells these guesses from all others of the seed.
    pub fn new(
        law: &'a Law,
        links: &'a Links,
        mut spins: Vec<i8>,
        seed: u64,
        run: [u64; 2],
    ) -> Self {
        let mut key = [0; 32];
        key[..24].copy_from_slice([seed, run[0], run[1]].map(u64::to_le_bytes).as_flattened());
        let rng = ChaCha8Rng::from_seed(key);
        let unseen: Vec<usize> = (0..spins.len())
            .filter(|&site| spins[site] == UNSEEN)
            .collect();
        // At first they act on nothing, so that the guesses grow outward from what was seen.
        unseen.iter().for_each(|&site| spins[site] = 0);
        let mut guess = Self {
            law,
            links,
            spins,
            unseen,
            rng,
        };
        for _ in 0..SETTLING_SWEEPS {
            guess.draw();
        }
        guess
    }

    /// The state with new guesses.
    pub fn draw(&mut self) -> &[i8] {
        for &site in &self.unseen {
            let terms = self.links[site].iter();
            let h: f64 = terms
                .map(|&(other, weight)| weight * f64::from(self.spins[other]))
                .sum();
            self.spins[site] = 2 * i8::from(self.rng.random::<f64>() < self.law.up(h)) - 1;
        }
        &self.spins
    }
}
