//! The two samplers behind one interface.

use std::io::{self, BufRead, Write};

use ising_core::{Backend, Cluster, Error, Means, Model, Sliced, Stream};

use crate::observables::State;
use crate::sampler::Algorithm;

/// How often a burn-in of the dynamics offers to flip a sublattice.
const SETTLING_MOVES: u64 = 16;

/// A running sampler.
pub(crate) enum Chain {
    Sliced(Box<Sliced>),
    Cluster(Box<Cluster>),
}

impl Chain {
    pub fn new(
        model: Model,
        algorithm: Algorithm,
        stream: Stream,
        backend: Backend,
    ) -> Result<Self, Error> {
        Ok(match algorithm {
            Algorithm::Dynamics(rates) => {
                Self::Sliced(Box::new(Sliced::new(model, rates, stream, backend)?))
            }
            Algorithm::Cluster => Self::Cluster(Box::new(Cluster::new(model, stream, backend)?)),
        })
    }

    /// Goes on with a burn-in of `total` sweeps, of which `done` are done, by 1 to `most` sweeps,
    /// and says by how many. The states do not depend on `most`.
    pub fn burn_in(&mut self, done: u64, total: u64, most: u64) -> u64 {
        let interval = (total / SETTLING_MOVES).max(1);
        let plain = (interval - 1 - done % interval).min(total - done).min(most);
        match self {
            Self::Sliced(sampler) if plain > 0 => {
                sampler.sweep(plain);
                return plain;
            }
            Self::Sliced(sampler) => sampler.settle(),
            Self::Cluster(sampler) => sampler.settle(),
        }
        1
    }

    pub fn sweep(&mut self, sweeps: u64) {
        match self {
            Self::Sliced(sampler) => sampler.sweep(sweeps),
            Self::Cluster(sampler) => sampler.sweep(sweeps),
        }
    }

    /// The spins of the first replica.
    pub fn spins(&self) -> Vec<i8> {
        match self {
            Self::Sliced(sampler) => sampler.spins(0),
            Self::Cluster(sampler) => sampler.spins(),
        }
    }

    /// The signed observables of each replica.
    pub fn states(&self, model: Model) -> Result<Vec<State>, Error> {
        Ok(match self {
            Self::Sliced(sampler) => {
                let magnetizations = sampler.magnetizations();
                let signed = magnetizations
                    .full()
                    .into_iter()
                    .zip(magnetizations.staggered());
                let state = |((m, staggered_m), bond)| State {
                    m,
                    staggered_m,
                    bond,
                };
                signed.zip(sampler.bonds()).map(state).collect()
            }
            Self::Cluster(sampler) => {
                let Means {
                    m,
                    staggered_m,
                    bond,
                    ..
                } = Means::of(model.size, &sampler.spins())?;
                vec![State {
                    m,
                    staggered_m,
                    bond,
                }]
            }
        })
    }

    /// Writes the state. A cluster chain's is a tenth of its memory, so that one is made whole.
    pub fn write_state(&self, file: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Sliced(sampler) => sampler.write_state(file),
            Self::Cluster(sampler) => file.write_all(&sampler.save()),
        }
    }

    #[cfg(test)]
    pub fn save(&self) -> Vec<u8> {
        let mut saved = Vec::new();
        self.write_state(&mut saved).unwrap();
        saved
    }

    /// The chain in the state that the rest of `file` holds, if it holds one.
    pub fn restored(self, mut file: impl BufRead) -> Option<Self> {
        Some(match self {
            Self::Sliced(sampler) => Self::Sliced(Box::new(sampler.read_state(file).ok()?)),
            Self::Cluster(mut sampler) => {
                let mut saved = Vec::new();
                file.read_to_end(&mut saved).ok()?;
                sampler.restore(&saved).ok()?;
                Self::Cluster(sampler)
            }
        })
    }
}
