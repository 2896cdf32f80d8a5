//! How long a batch takes on this machine, from a few milliseconds of timing.

use std::sync::LazyLock;
use std::time::Instant;

use ising_core::{Backend, Dynamics, Model, Rates, Stream};

use super::chain::Chain;
use super::layout::{Batch, Record};
use crate::sampler::Algorithm;

/// Seconds for each site of a sweep: sequential, parallel, and by clusters.
static SECONDS_PER_SITE: LazyLock<[f64; 3]> = LazyLock::new(|| {
    let dynamics = Algorithm::Dynamics(Rates::Literal);
    [
        (Dynamics::Sequential, dynamics),
        (Dynamics::Parallel, dynamics),
        (Dynamics::Parallel, Algorithm::Cluster),
    ]
    .map(|(dynamics, algorithm)| time(dynamics, algorithm).unwrap_or(1e-8))
});

pub(super) fn seconds(batch: &Batch) -> f64 {
    let [sequential, parallel, cluster] = *SECONDS_PER_SITE;
    let sites = batch.model.size.sites() as f64;
    // Random visits slow down as the lattice outgrows each cache.
    let cache_misses = match batch.model.size.side() {
        ..=128 => 1.0,
        129..=600 => 1.6,
        _ => 4.0,
    };
    // A cluster grows by neighbours, in bits, so it keeps to the cache for longer.
    let cluster = if batch.model.size.side() > 600 {
        1.7 * cluster
    } else {
        cluster
    };
    let (sweep, measurement) = match (batch.algorithm, batch.model.dynamics) {
        (Algorithm::Cluster, _) => (cluster * (sites + 64.0), 0.1 * cluster * sites),
        (_, Dynamics::Sequential) => (sequential * sites * cache_misses, parallel * sites),
        (_, Dynamics::Parallel) => (parallel * sites, parallel * sites),
    };
    // The arithmetic on 512 replicas, in units of one site's update.
    let bookkeeping = match (batch.algorithm, batch.record) {
        (Algorithm::Cluster, _) | (_, Record::Spins) => 0.0,
        (_, Record::Moments | Record::Times { .. }) => 600.0 * sequential,
        (_, Record::MomentsAndTimes { .. }) => 1200.0 * sequential,
    };
    batch.schedule.sweeps() as f64 * sweep
        + batch.schedule.measurements as f64 * (measurement + bookkeeping)
}

/// The best of three short runs near the critical line, since noise only ever adds time.
fn time(dynamics: Dynamics, algorithm: Algorithm) -> Option<f64> {
    const SWEEPS: u64 = 24;
    let model = Model::new(dynamics, 48, 0.2822, 0.5).ok()?;
    let mut chain = Chain::new(model, algorithm, Stream::new(0), Backend::best()).ok()?;
    for done in 0..SWEEPS {
        chain.burn_in(done, SWEEPS, 1);
    }
    let timed = (0..3).map(|_| {
        let start = Instant::now();
        chain.sweep(SWEEPS);
        start.elapsed().as_secs_f64()
    });
    Some(timed.reduce(f64::min)? / (SWEEPS as f64 * model.size.sites() as f64))
}
