//! The replica-sliced sampler: a word for each site, and a bit of it for each replica.

mod count;
mod levels;
mod sweep;

use std::io::{self, BufRead, Write};

use serde::de::DeserializeOwned;

use crate::backend::{LANES, Lanes, Processor, Word};
use crate::generator::Generator;
use crate::pages::{Pages, UNCACHED};
use crate::{Backend, Dynamics, Error, Model, Rates, Stream};
use count::{BrokenBonds, Changes, DownSpins};
use levels::Levels;
use sweep::{Prefetched, Sweeps};

/// The first byte of a saved state.
const STATE_VERSION: u8 = 1;

/// 512 replicas of one model, which advance together.
///
/// Each replica follows the model exactly. Under sequential dynamics they all visit the same
/// sites, which on a very small torus gives their autocorrelations a little common noise.
/// Memory is 64 bytes a site, and twice that in [`Sliced::settle`] under parallel dynamics.
/// The [crate's example](crate) runs one.
#[derive(Clone, Debug)]
pub struct Sliced {
    model: Model,
    processor: Processor,
    levels: Levels,
    generator: Generator,
    /// Replica r is bit r / 16 of lane r % 16, and 1 is a down spin.
    spins: Pages,
}

impl Sliced {
    /// The number of replicas.
    pub const REPLICAS: usize = 512;

    /// Starts each replica in a ground state of random sign. The ensemble is then symmetric
    /// from the start, and need not wait for the signed magnetization, which is slow, to relax.
    ///
    /// # Errors
    /// If this processor lacks the back end, or the lattice does not fit in memory.
    pub fn new(
        model: Model,
        rates: Rates,
        stream: Stream,
        backend: Backend,
    ) -> Result<Self, Error> {
        let processor = backend.checked()?;
        let mut rng = stream.rng();
        let mut generator = Generator::new(&mut rng);
        let spins = Pages::filled(model.size.sites(), Lanes(generator.next_lanes()))
            .map_err(|_| Error::Memory(model.size))?;
        let levels = Levels::new(model.flip_probabilities(rates), &mut rng);
        let mut sampler = Self {
            model,
            processor,
            levels,
            generator,
            spins,
        };
        if model.is_antiferromagnetic() {
            sampler.flip_odd_sublattice(Lanes::splat(!0));
        }
        Ok(sampler)
    }

    /// Advances every replica by `sweeps` times L² updates.
    pub fn sweep(&mut self, sweeps: u64) {
        let sweeps = Sweeps {
            model: self.model,
            levels: &self.levels,
            generator: &mut self.generator,
            spins: &mut self.spins,
            count: sweeps,
        };
        if sweeps.spins.len() < UNCACHED {
            self.processor.run(sweeps);
        } else {
            self.processor.run(Prefetched(sweeps));
        }
    }

    /// One sweep for a burn-in, which under parallel dynamics may also flip a whole sublattice.
    ///
    /// At small K the relative sign of the sublattices relaxes as slowly as the signed
    /// magnetization, and in the ordered phase never. Flipping it is a heat-bath move on two
    /// successive states, so it keeps the stationary state, but it is no part of the dynamics.
    /// A dozen of these, spread over the burn-in, equilibrate that sign.
    pub fn settle(&mut self) {
        if self.model.dynamics == Dynamics::Sequential {
            return self.sweep(1);
        }
        let old = self.spins.to_vec();
        self.sweep(1);
        let changes = self.processor.run(Changes(&old, &self.spins));
        let mut flips = Lanes::default();
        for (bit, changes) in changes.as_chunks::<LANES>().0.iter().enumerate() {
            let draws = self.generator.next_lanes();
            for ((flips, &changes), draw) in flips.0.iter_mut().zip(changes).zip(draws) {
                let overlap = old.len() as f64 - 2.0 * f64::from(changes);
                let odds_against = libm::exp(2.0 * self.model.couplings.k() * overlap);
                let uniform = (f64::from(draw) + 0.5) / (1u64 << 32) as f64;
                *flips |= u32::from(uniform < 1.0 / (1.0 + odds_against)) << bit;
            }
        }
        self.flip_odd_sublattice(flips);
    }

    /// The present magnetizations.
    pub fn magnetizations(&self) -> Magnetizations {
        let (spins, side) = (&self.spins, self.model.size.side());
        let [even, odd] = self.processor.run(DownSpins { spins, side });
        Magnetizations([
            mean_signs(&even, spins.len() / 2),
            mean_signs(&odd, spins.len() / 2),
        ])
    }

    /// The present mean product of two neighbours, for each replica.
    pub fn bonds(&self) -> [f64; Self::REPLICAS] {
        let (spins, side) = (&self.spins, self.model.size.side());
        mean_signs(
            &self.processor.run(BrokenBonds { spins, side }),
            2 * spins.len(),
        )
    }

    /// One replica's spins, ±1, row by row. Replicas are numbered modulo [`Sliced::REPLICAS`].
    pub fn spins(&self, replica: usize) -> Vec<i8> {
        let (lane, bit) = (replica % LANES, replica % Self::REPLICAS / LANES);
        self.spins
            .iter()
            .map(|word| 1 - 2 * (word.0[lane] >> bit & 1) as i8)
            .collect()
    }

    /// All that has changed since [`Sliced::new`], as bytes that any machine can restore.
    pub fn save(&self) -> Vec<u8> {
        let mut saved = Vec::new();
        self.write_state(&mut saved)
            .expect("a vector takes any bytes");
        saved
    }

    /// Writes the bytes of [`Sliced::save`] piece by piece, with no copy of the lattice.
    ///
    /// # Errors
    /// Those of `file`.
    pub fn write_state(&self, file: &mut dyn Write) -> io::Result<()> {
        let head = postcard::to_stdvec(&(STATE_VERSION, &self.generator, self.spins.len()));
        file.write_all(&head.map_err(io::Error::other)?)?;
        // A lane takes five bytes at most.
        let mut bytes = [0; 5 * LANES];
        self.spins.iter().try_for_each(|word| {
            file.write_all(postcard::to_slice(word, &mut bytes).map_err(io::Error::other)?)
        })
    }

    /// Takes over the spins and the generator that a sampler of this size saved. If model, rates and
    /// stream are the same too, the run goes on to the last bit. At other couplings it is a quench.
    ///
    /// # Errors
    /// If the bytes are cut short, or of another size or format version. Nothing changes then.
    pub fn restore(&mut self, saved: &[u8]) -> Result<(), Error> {
        match postcard::from_bytes::<(u8, Generator, Vec<Lanes>)>(saved) {
            Ok((STATE_VERSION, generator, spins)) if spins.len() == self.spins.len() => {
                self.generator = generator;
                self.spins.copy_from_slice(&spins);
                Ok(())
            }
            _ => Err(Error::SavedState),
        }
    }

    /// The same as [`Sliced::restore`], with no second lattice.
    ///
    /// # Errors
    /// The same. The sampler may then be half overwritten, which is why it is consumed.
    pub fn read_state(mut self, mut file: impl BufRead) -> Result<Self, Error> {
        fn next<T: DeserializeOwned>(file: impl BufRead) -> Result<T, Error> {
            let read = postcard::from_io((file, &mut [])).map(|read| read.0);
            read.map_err(|_| Error::SavedState)
        }
        let (version, generator, sites): (u8, Generator, usize) = next(&mut file)?;
        if (version, sites) != (STATE_VERSION, self.spins.len()) {
            return Err(Error::SavedState);
        }
        self.generator = generator;
        for word in self.spins.iter_mut() {
            *word = next(&mut file)?;
        }
        Ok(self)
    }

    fn flip_odd_sublattice(&mut self, replicas: Lanes) {
        for (y, row) in self
            .spins
            .chunks_exact_mut(self.model.size.side())
            .enumerate()
        {
            for spin in row.iter_mut().skip(1 - y % 2).step_by(2) {
                *spin = spin.xor(replicas);
            }
        }
    }
}

/// The mean of `total` signs, of which `negative` are −1, for each replica.
fn mean_signs(negative: &count::ReplicaCounts, total: usize) -> [f64; Sliced::REPLICAS] {
    let (total, weight) = (total as i32, 1.0 / total as f64);
    std::array::from_fn(|replica| f64::from(total - 2 * negative[replica].cast_signed()) * weight)
}

/// The magnetizations per spin of each replica of a [`Sliced`] sampler at one time.
#[derive(Clone, Debug)]
pub struct Magnetizations([[f64; Sliced::REPLICAS]; 2]);

impl Magnetizations {
    /// Those of the sites with x + y even, and with x + y odd.
    pub fn sublattices(&self) -> &[[f64; Sliced::REPLICAS]; 2] {
        &self.0
    }

    /// m, the mean of the two sublattices'.
    pub fn full(&self) -> [f64; Sliced::REPLICAS] {
        self.combined(|even, odd| 0.5 * (even + odd))
    }

    /// |m|.
    pub fn absolute(&self) -> [f64; Sliced::REPLICAS] {
        self.combined(|even, odd| 0.5 * (even + odd).abs())
    }

    /// The staggered magnetization, half the difference of the two sublattices'.
    pub fn staggered(&self) -> [f64; Sliced::REPLICAS] {
        self.combined(|even, odd| 0.5 * (even - odd))
    }

    fn combined(&self, combine: impl Fn(f64, f64) -> f64) -> [f64; Sliced::REPLICAS] {
        let [even, odd] = &self.0;
        std::array::from_fn(|replica| combine(even[replica], odd[replica]))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{MomentSums, Moments};

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 64, ..Default::default() })]

        #[test]
        fn sliced_counts_are_those_of_the_plain_spins(
            half_side in 1..40usize,
            j in -1.0..1.0,
            sweeps in 0..3u64,
            replica in 0..512usize,
        ) {
            let model = Model::new(Dynamics::Parallel, 2 * half_side, j, 0.3).unwrap();
            for backend in Backend::available() {
                let mut sampler = Sliced::new(model, Rates::Literal, Stream::new(1), backend).unwrap();
                sampler.sweep(sweeps);
                let mut sums = MomentSums::new();
                sums.add(&sampler.magnetizations(), &sampler.bonds());
                let found = sums.of_replicas(replica..replica + 1);
                let expected = Moments::of_spins(model.size, &sampler.spins(replica));
                for (found, expected) in found.sums().iter().zip(expected.sums()) {
                    prop_assert!((found - expected).abs() < 1e-14);
                }
            }
        }
    }
}
