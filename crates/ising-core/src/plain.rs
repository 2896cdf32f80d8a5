//! The model as it is defined, one spin at a time: the oracle for the fast samplers.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::{Dynamics, Model, Moments, Stream};

/// One replica of either dynamics.
///
/// ```
/// use ising_core::{Dynamics, Model, Moment, Plain, Stream};
///
/// let ordered = Model::new(Dynamics::Sequential, 8, 1.0, 0.5)?;
/// let mut replica = Plain::new(ordered, Stream::new(1));
/// replica.sweep(100);
/// assert!(replica.moments()[Moment::AbsM] > 0.9);
/// # Ok::<(), ising_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plain {
    model: Model,
    flip_probabilities: [f64; 5],
    spins: Vec<i8>,
    rng: ChaCha8Rng,
}

impl Plain {
    /// Starts with all spins up.
    pub fn new(model: Model, stream: Stream) -> Self {
        Self {
            model,
            flip_probabilities: model.couplings.flip_probabilities(),
            spins: vec![1; model.size.sites()],
            rng: stream.rng(),
        }
    }

    /// Advances by `sweeps` times L² updates.
    pub fn sweep(&mut self, sweeps: u64) {
        let sites = self.spins.len();
        for _ in 0..sweeps {
            match self.model.dynamics {
                Dynamics::Sequential => {
                    for _ in 0..sites {
                        let site = self.rng.random_range(0..sites);
                        self.spins[site] = self.updated(site);
                    }
                }
                Dynamics::Parallel => {
                    self.spins = (0..sites).map(|site| self.updated(site)).collect();
                }
            }
        }
    }

    /// The spins, ±1, row by row.
    pub fn spins(&self) -> &[i8] {
        &self.spins
    }

    /// The moments of the present state.
    pub fn moments(&self) -> Moments {
        Moments::of_spins(self.model.size, &self.spins)
    }

    fn updated(&mut self, site: usize) -> i8 {
        let spin = self.spins[site];
        let neighbours = self.model.size.neighbours(site);
        let unlike = neighbours
            .iter()
            .filter(|&&other| self.spins[other] != spin)
            .count();
        if self.rng.random::<f64>() < self.flip_probabilities[unlike] {
            -spin
        } else {
            spin
        }
    }
}
