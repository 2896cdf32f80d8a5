//! The stationary state of parallel dynamics, sampled by cluster updates.

mod coins;
mod tiles;
mod wolff;

use serde::{Deserialize, Serialize};

use crate::generator::Generator;
use crate::{Backend, Dynamics, Error, Model, Moments, Stream};
use coins::Coins;
use tiles::{EVEN, Tile};
use wolff::{Bilayer, Wolff};

/// The first byte of a saved state.
const STATE_VERSION: u8 = 1;

/// One Markov chain for the statics of parallel dynamics. Its time is not the model's.
///
/// Two successive states of the dynamics, exchanged on the odd sublattice, are an Ising bilayer
/// with coupling J in each layer and K between them. Flipping a sublattice or a layer turns
/// negative couplings positive, so the chain runs at |J| and |K|.
///
/// ```
/// use ising_core::{Backend, Cluster, Dynamics, Model, Moment, Moments, Stream};
///
/// let critical = Model::new(Dynamics::Parallel, 16, 0.2822, 0.5)?;
/// let mut chain = Cluster::new(critical, Stream::new(1), Backend::best())?;
/// for _ in 0..64 {
///     chain.settle();
/// }
/// let mut sums = Moments::default();
/// for _ in 0..20_000 {
///     chain.sweep(1);
///     sums += chain.moments();
/// }
/// let mean = sums.mean();
/// let binder = 1.0 - mean[Moment::M4] / (3.0 * mean[Moment::M2].powi(2));
/// assert!((binder - ising_core::CRITICAL_BINDER).abs() < 0.01);
/// # Ok::<(), ising_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cluster {
    model: Model,
    tiles: Vec<Tile>,
    wolff: Wolff,
    bilayer: Bilayer,
    burn_in: ClusterCount,
}

/// Clusters and the spins in them.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct ClusterCount {
    clusters: u64,
    spins: u64,
}

impl Cluster {
    /// Starts in a ground state.
    ///
    /// # Errors
    /// If the dynamics is sequential, or this processor lacks the back end.
    pub fn new(model: Model, stream: Stream, backend: Backend) -> Result<Self, Error> {
        if model.dynamics == Dynamics::Sequential {
            return Err(Error::SequentialClusters);
        }
        let tiles = tiles::tiles(model.size);
        let binding = |coupling: f64| Coins::new(-libm::expm1(-2.0 * coupling.abs()));
        Ok(Self {
            model,
            wolff: Wolff::new(tiles.len(), backend.checked()?),
            bilayer: Bilayer {
                spins: vec![[0; 2]; tiles.len()],
                generator: Generator::new(&mut stream.rng()),
                layer_coins: binding(model.couplings.j()),
                rung_coins: binding(model.couplings.k()),
            },
            tiles,
            burn_in: ClusterCount::default(),
        })
    }

    /// One sweep for a burn-in: clusters until 2L² spins have flipped. This also sets the
    /// length of [`Cluster::sweep`]. Do not measure after it, since it tends to stop on a
    /// large cluster.
    pub fn settle(&mut self) {
        let goal = self.burn_in.spins + 2 * self.model.size.sites() as u64;
        while self.burn_in.spins < goal {
            self.burn_in.spins += self.flip_cluster();
            self.burn_in.clusters += 1;
        }
    }

    /// Flips, `sweeps` times, as many clusters as held 2L² spins on average during the burn-in.
    /// Before any [`Cluster::settle`], that is only one or two.
    pub fn sweep(&mut self, sweeps: u64) {
        let ClusterCount { clusters, spins } = self.burn_in;
        let per_spin = clusters as f64 / spins.max(1) as f64;
        let length = ((2.0 * self.model.size.sites() as f64 * per_spin) as u64).max(1);
        for _ in 0..sweeps {
            // A fixed number of one-spin clusters would conserve the parity of the magnetization.
            let extra = self.bilayer.generator.next_lanes()[0] >> 31;
            for _ in 0..length + u64::from(extra) {
                self.flip_cluster();
            }
        }
    }

    /// The moments of the present state, as an average with less noise and the same mean: over
    /// both successive states of the dynamics, and over the relative sign of the two layers.
    pub fn moments(&self) -> Moments {
        let (mut down, mut unlike_rungs, mut unlike_neighbours) = ([[0; 2]; 2], 0, 0);
        for (tile, here) in self.tiles.iter().zip(&self.bilayer.spins) {
            unlike_rungs += (here[0] ^ here[1]).count_ones();
            for layer in 0..2 {
                down[layer][0] += (here[layer] & EVEN).count_ones();
                down[layer][1] += (here[layer] & !EVEN).count_ones();
                unlike_neighbours += self.unlike_neighbours(tile, here, layer, 1 - layer);
            }
        }
        let sites = self.model.size.sites() as f64;
        let bond = 1.0 - f64::from(unlike_neighbours) / (2.0 * sites);
        let [first, second] =
            down.map(|layer| layer.map(|down| 1.0 - 4.0 * f64::from(down) / sites));
        let rung_energy = self.model.couplings.k().abs() * (sites - 2.0 * f64::from(unlike_rungs));
        let gauge = if self.model.is_antiferromagnetic() {
            -1.0
        } else {
            1.0
        };
        let mut moments = Moments::default();
        for relative_sign in [1.0, -1.0] {
            let weight = 0.5 / (1.0 + libm::exp(-2.0 * relative_sign * rung_energy));
            let sign = gauge * relative_sign;
            for (even, odd) in [(first[0], second[1]), (second[0], first[1])] {
                moments += Moments::of_state(even, sign * odd, sign * bond).weighted(weight);
            }
        }
        moments
    }

    /// E, the derivative by J of the logarithm of the present state's weight. For any moment f,
    /// d⟨f⟩/dJ = ⟨f·E⟩ − ⟨f⟩⟨E⟩, which reweights a run to a nearby J.
    pub fn bond_sum(&self) -> f64 {
        let mut unlike = 0;
        for (tile, here) in self.tiles.iter().zip(&self.bilayer.spins) {
            unlike +=
                self.unlike_neighbours(tile, here, 0, 0) + self.unlike_neighbours(tile, here, 1, 1);
        }
        let sum = 4.0 * self.model.size.sites() as f64 - 2.0 * f64::from(unlike);
        sum * self.model.couplings.j().signum()
    }

    /// A state of the parallel dynamics: its spins, ±1, row by row.
    pub fn spins(&self) -> Vec<i8> {
        let size = self.model.size;
        let spin = |site: usize| {
            let (tile, bit) = tiles::locate(size, site % size.side(), site / size.side());
            let layer = size.sublattice(site);
            let is_gauged = layer == 1 && self.model.is_antiferromagnetic();
            if (self.bilayer.spins[tile][layer] & bit != 0) == is_gauged {
                1
            } else {
                -1
            }
        };
        (0..size.sites()).map(spin).collect()
    }

    /// All that has changed since [`Cluster::new`], as bytes that any machine can restore.
    pub fn save(&self) -> Vec<u8> {
        postcard::to_stdvec(&(STATE_VERSION, &self.bilayer, self.burn_in))
            .expect("plain numbers serialize")
    }

    /// Goes on from a state that a sampler of the same model saved.
    ///
    /// # Errors
    /// If the bytes are cut short, do not fit this torus, or are of another |J|, |K| or format
    /// version. Nothing changes then.
    pub fn restore(&mut self, saved: &[u8]) -> Result<(), Error> {
        match postcard::from_bytes::<(u8, Bilayer, ClusterCount)>(saved) {
            Ok((STATE_VERSION, bilayer, burn_in)) if self.can_hold(&bilayer) => {
                (self.bilayer, self.burn_in) = (bilayer, burn_in);
                Ok(())
            }
            _ => Err(Error::SavedState),
        }
    }

    /// A saved bilayer brings its bond probabilities along, and tori of several sizes have the same
    /// number of tiles.
    fn can_hold(&self, bilayer: &Bilayer) -> bool {
        let mut tiles = self.tiles.iter().zip(&bilayer.spins);
        bilayer.spins.len() == self.tiles.len()
            && tiles.all(|(tile, [first, second])| (first | second) & !tile.sites == 0)
            && bilayer.layer_coins.has_odds_of(&self.bilayer.layer_coins)
            && bilayer.rung_coins.has_odds_of(&self.bilayer.rung_coins)
    }

    fn flip_cluster(&mut self) -> u64 {
        let [x, y, layer, ..] = self.bilayer.generator.next_lanes();
        let coordinate =
            |draw: u32| ((u64::from(draw) * u64::from(self.model.size)) >> 32) as usize;
        let (tile, bit) = tiles::locate(self.model.size, coordinate(x), coordinate(y));
        let seed = if layer >> 31 == 0 { [bit, 0] } else { [0, bit] };
        self.wolff
            .flip_cluster(&self.tiles, &mut self.bilayer, tile, seed)
    }

    /// How many sites of a tile in one layer differ from their next sites in another.
    fn unlike_neighbours(&self, tile: &Tile, here: &[u64; 2], layer: usize, other: usize) -> u32 {
        let along = |axis: usize| {
            let next_tile = self.bilayer.spins[tile.axes[axis].next][other];
            (here[layer] ^ tile.next_sites(axis, here[other], next_tile)).count_ones()
        };
        along(0) + along(1)
    }
}
