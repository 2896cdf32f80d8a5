//! The model on a graph as it is defined, one spin at a time: the oracle for the fast samplers.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::{Dynamics, Error, GraphModel, Stream, System};

/// One replica of a [`GraphModel`], written to be checked by eye. [`GraphSampler`](crate::GraphSampler) is
/// the sampler to use.
#[derive(Clone, Debug)]
pub struct PlainGraph {
    system: System,
    /// For each site, those that act on it and their weights.
    sources: Vec<Vec<(usize, f64)>>,
    spins: Vec<i8>,
    rng: ChaCha8Rng,
}

impl PlainGraph {
    /// Starts from `spins`, which must be ±1 for each site.
    pub fn new(model: GraphModel, spins: &[i8], stream: Stream) -> Result<Self, Error> {
        Self::of_system(model.into(), spins, stream)
    }

    /// The same, for sites that may differ.
    pub fn of_system(system: System, spins: &[i8], stream: Stream) -> Result<Self, Error> {
        let model = system.model();
        model.graph.check_spins(spins)?;
        let mut sources = vec![Vec::new(); spins.len()];
        for edge in model.graph.edges() {
            sources[edge.to].push((edge.from, edge.weight));
            if !model.graph.is_directed() {
                sources[edge.from].push((edge.to, edge.weight));
            }
        }
        Ok(Self {
            system,
            sources,
            spins: spins.to_vec(),
            rng: stream.rng(),
        })
    }

    /// Advances by `sweeps` times N updates.
    pub fn sweep(&mut self, sweeps: u64) {
        let sites = self.spins.len();
        for _ in 0..sweeps {
            match self.system.dynamics() {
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

    /// The spins, ±1.
    pub fn spins(&self) -> &[i8] {
        &self.spins
    }

    fn updated(&mut self, site: usize) -> i8 {
        let h: f64 = self.sources[site]
            .iter()
            .map(|&(other, weight)| weight * f64::from(self.spins[other]))
            .sum();
        let (j, k, field) = self.system.parameters_at(site).into();
        let pull = j * h + k * f64::from(self.spins[site]) + field;
        if self.rng.random::<f64>() < 0.5 * (1.0 + libm::tanh(pull)) {
            1
        } else {
            -1
        }
    }
}
