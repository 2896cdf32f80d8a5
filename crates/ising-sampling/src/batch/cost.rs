//! How long a batch takes on this machine, from a few milliseconds of timing.

use std::sync::OnceLock;
use std::time::Instant;

use ising_core::{Backend, Dynamics, Model, Rates, Stream};

use super::chain::Chain;
use super::layout::{Batch, Record};
use crate::sampler::Algorithm;

/// The sides at which the samplers are timed. A sweep slows as the lattice outgrows each cache, and
/// where that happens depends on the processor. The last side outgrows them all.
const SIDES: [usize; 9] = [48, 64, 96, 128, 192, 256, 384, 512, 768];

/// The samplers that are timed.
#[derive(Clone, Copy)]
enum Kernel {
    Sequential,
    Parallel,
    Cluster,
}

pub(super) fn seconds(batch: &Batch) -> f64 {
    let (side, sites) = (batch.model.size.side(), batch.model.size.sites() as f64);
    let per_site = |kernel| seconds_per_site(kernel, side);
    let (sweep, measurement) = match (batch.algorithm, batch.model.dynamics) {
        (Algorithm::Cluster, _) => {
            // A sweep of a large torus is a few clusters of any size, and too uneven to time.
            let cluster = seconds_per_site(Kernel::Cluster, 0) * thinness(batch.model);
            (cluster * (sites + 64.0), 0.1 * cluster * sites)
        }
        (_, dynamics) => {
            let parallel = per_site(Kernel::Parallel);
            let sweep = match dynamics {
                Dynamics::Sequential => per_site(Kernel::Sequential),
                Dynamics::Parallel => parallel,
            };
            // The arithmetic on 512 replicas, in units of one site's update.
            let bookkeeping = match batch.record {
                Record::Spins => 0.0,
                Record::Moments | Record::Times { .. } => 600.0,
                Record::MomentsAndTimes { .. } => 1200.0,
            };
            let in_cache = seconds_per_site(Kernel::Sequential, 0);
            (sweep * sites, parallel * sites + bookkeeping * in_cache)
        }
    };
    batch.schedule.sweeps() as f64 * sweep + batch.schedule.measurements as f64 * measurement
}

/// How much slower clusters grow than at the K that is timed, as measured from L = 30 to 2080.
/// Those of loosely coupled layers are thin, and fill less of each tile.
fn thinness(model: Model) -> f64 {
    0.9 + 0.85 * libm::exp(-model.couplings.k().abs() / 0.07)
}

/// The time for each site of a sweep, on the largest of [`SIDES`] that is not above `side`.
fn seconds_per_site(kernel: Kernel, side: usize) -> f64 {
    static TIMED: [[OnceLock<f64>; SIDES.len()]; 3] =
        [const { [const { OnceLock::new() }; SIDES.len()] }; 3];
    let rung = SIDES.iter().rposition(|&timed| timed <= side).unwrap_or(0);
    *TIMED[kernel as usize][rung].get_or_init(|| time(kernel, SIDES[rung]).unwrap_or(1e-8))
}

/// The best of five short runs near the critical line, since whatever disturbs one slows it.
fn time(kernel: Kernel, side: usize) -> Option<f64> {
    const SITES_OF_A_RUN: usize = 1 << 17;
    let dynamics = Algorithm::Dynamics(Rates::Literal);
    let (dynamics, algorithm, burn_in) = match kernel {
        Kernel::Sequential => (Dynamics::Sequential, dynamics, 0),
        Kernel::Parallel => (Dynamics::Parallel, dynamics, 0),
        Kernel::Cluster => (Dynamics::Parallel, Algorithm::Cluster, 12),
    };
    let model = Model::new(dynamics, side, 0.2822, 0.5).ok()?;
    let mut chain = Chain::new(model, algorithm, Stream::new(0), Backend::best()).ok()?;
    for done in 0..burn_in {
        chain.burn_in(done, burn_in, 1);
    }
    let sweeps = SITES_OF_A_RUN.div_ceil(model.size.sites());
    let timed = [0; 5].map(|_| {
        let start = Instant::now();
        chain.sweep(sweeps as u64);
        start.elapsed().as_secs_f64()
    });
    Some(timed.into_iter().reduce(f64::min)? / (sweeps * model.size.sites()) as f64)
}
