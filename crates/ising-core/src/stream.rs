//! Names for random streams, derived by hashing so that no two runs share one.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::{Dynamics, Graph, GraphModel, Model, System};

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

    /// The stream for one dynamics, graph, J, K and field.
    #[must_use]
    pub fn of_graph_model(self, model: &GraphModel) -> Self {
        self.of_graph(&model.graph)
            .branch("parallel", (model.dynamics == Dynamics::Parallel).into())
            .branch("j", model.parameters.j().to_bits())
            .branch("k", model.parameters.k().to_bits())
            .branch("field", model.parameters.field().to_bits())
    }

    /// The stream for one system, which is that of its model if its sites are alike.
    #[must_use]
    pub fn of_system(self, system: &System) -> Self {
        self.of_graph_model(system.model()).of_sites(system)
    }

    pub(crate) fn of_graph(self, graph: &Graph) -> Self {
        self.of_digest("graph", graph.digest())
    }

    pub(crate) fn of_sites(self, system: &System) -> Self {
        (system.digest()).map_or(self, |digest| self.of_digest("sites", digest))
    }

    fn of_digest(self, name: &str, digest: [u8; 32]) -> Self {
        let parts = digest.as_chunks().0.iter();
        parts.fold(self, |stream, &part| {
            stream.branch(name, u64::from_le_bytes(part))
        })
    }

    pub(crate) fn key(self) -> [u8; 32] {
        self.0
    }

    pub(crate) fn rng(self) -> ChaCha8Rng {
        ChaCha8Rng::from_seed(self.0)
    }
}
