//! Names for random streams, derived by hashing so that no two runs share one.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::{Dynamics, Model};

/// The 256-bit key of one run's random numbers.
///
/// Derive it from everything that tells the run from others. Different derivations give
/// unrelated keys, and ChaCha turns a key into the state of the samplers' generators.
///
/// ```
/// use ising_core::Stream;
///
/// let seed = Stream::new(7);
/// assert_eq!(seed.branch("batch", 0), seed.branch("batch", 0));
/// assert_ne!(seed.branch("batch", 0), seed.branch("batch", 1));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stream([u8; 32]);

impl Stream {
    /// The root of all the streams of one seed.
    pub fn new(seed: u64) -> Self {
        Self([0; 32]).branch("seed", seed)
    }

    /// The stream for one `value` of whatever `name` stands for.
    #[must_use]
    pub fn branch(self, name: &str, value: u64) -> Self {
        let mut hasher = blake3::Hasher::new_keyed(&self.0);
        hasher.update(&value.to_le_bytes()).update(name.as_bytes());
        Self(hasher.finalize().into())
    }

    /// The stream for one dynamics, size, J and K.
    #[must_use]
    pub fn of_model(self, model: Model) -> Self {
        self.branch("parallel", (model.dynamics == Dynamics::Parallel).into())
            .branch("size", model.size.into())
            .branch("j", model.couplings.j().to_bits())
            .branch("k", model.couplings.k().to_bits())
    }

    pub(crate) fn rng(self) -> ChaCha8Rng {
        ChaCha8Rng::from_seed(self.0)
    }
}
