//! What releases stored, kept out of the main path: the keys of their three jobs, and their checkpoints.
//! With them are the types that gave a geometry, which now hand it to [`ising_data`].
//!
//! Nothing here needs to learn of a new feature. A run gets an old key only if that describes it whole.

mod checkpoints;
mod edge_list;
mod graph;
mod layout;
mod matrix;
mod origin;
mod torus;

pub(crate) use checkpoints::head_of_version_1;
pub use edge_list::{EdgeList, Network};
pub use graph::{GraphBatch, Trajectories};
pub use layout::Layout;
pub use matrix::Matrix;
pub use origin::Origin;
pub use torus::Batch;

use serde::{Deserialize, Serialize};

use crate::run::{Clock, Probe, Run};
use crate::{Checkpoint, Job, Result, Runner};

/// The sums of some runs, if a release could have asked for them. They then keep its keys, so that
/// its caches and the published tables still serve.
pub(crate) fn under_old_keys(runner: &impl Runner, runs: &[Run]) -> Option<Result<Vec<Vec<f64>>>> {
    ask::<Batch>(runner, runs)
        .or_else(|| ask::<GraphBatch>(runner, runs))
        .or_else(|| ask::<Trajectories>(runner, runs))
}

fn ask<K: OldKey + Job>(runner: &impl Runner, runs: &[Run]) -> Option<Result<Vec<Vec<f64>>>> {
    let key = |run: &Run| K::near(run).filter(|key| key.to_run() == *run);
    Some(runner.run(&runs.iter().map(key).collect::<Option<Vec<_>>>()?))
}

/// The fields by which a release named some runs.
trait OldKey: Sized {
    /// The key of a run, but perhaps without something that it asks for.
    fn near(run: &Run) -> Option<Self>;
    fn to_run(&self) -> Run;
    fn behaviour() -> Vec<u8>;
}

macro_rules! job {
    ($key:ty, $kind:literal) => {
        impl Job for $key {
            const KIND: &'static str = $kind;

            fn behaviour() -> Vec<u8> {
                <Self as OldKey>::behaviour()
            }

            fn spin_updates(&self) -> u64 {
                self.to_run().spin_updates()
            }

            fn seconds(&self) -> f64 {
                self.to_run().seconds()
            }

            fn memory(&self) -> u64 {
                self.to_run().memory()
            }

            fn run(&self, checkpoint: &mut dyn Checkpoint) -> Result<Vec<f64>> {
                self.to_run().run(checkpoint)
            }
        }
    };
}

job!(Batch, "batch");
job!(GraphBatch, "graph-batch");
job!(Trajectories, "trajectories");

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Lengths {
    burn_in: u64,
    stride: u64,
    measurements: u64,
}

impl Lengths {
    fn of(clock: &Clock) -> Self {
        Self {
            burn_in: clock.burn_in,
            stride: clock.stride,
            measurements: clock.measurements(),
        }
    }

    fn clock(self, blocks: u64) -> Clock {
        Clock::new(self.burn_in, self.stride, self.measurements).in_blocks(blocks)
    }
}

/// An observable's name, and its term in two fixed states.
type OwnSum = (String, [f64; 2]);

fn own_sums(run: &Run) -> Vec<OwnSum> {
    let known = [
        ("bond_variance", [0.7 * 0.7, 0.4 * 0.4]),
        ("abs_staggered_m", [0.2, 0.1]),
    ];
    let is_asked = |(name, _): &(&str, _)| run.probes.iter().any(|probe| probe.name == *name);
    let asked = known.into_iter().filter(is_asked);
    Vec::from_iter(asked.map(|(name, terms)| (name.to_owned(), terms)))
}

fn moments_and(also: &[OwnSum]) -> Vec<Probe> {
    let also = also.iter().filter_map(|(name, _)| Probe::named(name));
    [Probe::MOMENTS].into_iter().chain(also).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Users' caches and the tables under data/ hold units of these behaviours.
    #[test]
    fn the_old_keys_have_their_published_behaviours() {
        let hash = |bytes: Vec<u8>| blake3::hash(&bytes).to_hex()[..16].to_owned();
        assert_eq!(hash(<Batch as Job>::behaviour()), "ebb6180157da76f7");
        assert_eq!(hash(<GraphBatch as Job>::behaviour()), "fe52080e71fde883");
        assert_eq!(hash(<Trajectories as Job>::behaviour()), "a3693668dc5d8aa7");
    }
}
