//! How much time and memory a run takes. None of it reaches a result.

use std::sync::OnceLock;
use std::time::Instant;

use ising_core::{Dynamics, GraphSampler, Model, Rates};

use super::{Clock, Kernel, Run, SCATTER};

/// The sides at which the samplers are timed. A sweep slows as the lattice outgrows each cache, and
/// where that happens depends on the processor. The last side outgrows them all.
const SIDES: [usize; 9] = [48, 64, 96, 128, 192, 256, 384, 512, 768];

/// The kernels that are timed on this machine, for a few milliseconds.
#[derive(Clone, Copy)]
enum TimedKernel {
    Sequential,
    Parallel,
    Cluster,
}

pub(super) fn seconds(run: &Run) -> f64 {
    let Some(model) = run.system.torus().filter(|_| run.kernel != Kernel::Graph) else {
        return sweep_seconds(run) * run.clock.total() as f64;
    };
    let (side, sites) = (model.size.side(), model.size.sites() as f64);
    let per_site = |timed| seconds_per_site(timed, side);
    let (sweep, measurement) = if run.kernel == Kernel::Cluster {
        // A sweep of a large torus is a few clusters of any size, and too uneven to time.
        let cluster = seconds_per_site(TimedKernel::Cluster, 0) * thinness(model);
        (cluster * (sites + 64.0), 0.1 * cluster * sites)
    } else {
        let parallel = per_site(TimedKernel::Parallel);
        let sweep = match model.dynamics {
            Dynamics::Sequential => per_site(TimedKernel::Sequential),
            Dynamics::Parallel => parallel,
        };
        // The arithmetic on 512 replicas, in units of one site's update.
        let bookkeeping = 600.0 * (run.probes.len() + run.lags.iter().len()) as f64;
        let in_cache = seconds_per_site(TimedKernel::Sequential, 0);
        (sweep * sites, parallel * sites + bookkeeping * in_cache)
    };
    run.clock.total() as f64 * sweep + run.clock.measurements() as f64 * measurement
}

/// A rough time of one sweep and one measurement, without any timing.
pub(crate) fn sweep_seconds(run: &Run) -> f64 {
    let graph = run.system.graph();
    let visits = (graph.sites() + graph.edge_count()) as f64;
    let nanoseconds = match (run.kernel, run.replicas, run.system.dynamics()) {
        (Kernel::Graph, few @ ..=GraphSampler::FEW, _) => few as f64 * (visits + 200.0),
        (Kernel::Graph, _, Dynamics::Sequential) => 10.0 * visits + 10_000.0,
        (Kernel::Graph | Kernel::Cluster, ..) => 4.0 * visits + 10_000.0,
        (Kernel::Torus(_), ..) => 4.0 * visits + 5000.0,
    };
    1e-9 * nanoseconds
}

/// The sweeps between two looks at the checkpoint, if one takes `seconds`.
pub(crate) fn sweeps_between_looks(seconds: f64) -> u64 {
    (0.01 / seconds) as u64 + 1
}

impl Run {
    /// The bytes of the chain, with the states on their way in and out.
    pub(crate) fn chain_bytes(&self) -> u64 {
        /// The longest correlators of a torus, and their copy in a checkpoint.
        const CORRELATORS: u64 = 6 << 20;
        /// The exact answer visits every site, so beyond this many a refusal would be slow to come.
        const MANY_SITES: u64 = 1 << 26;
        let (graph, sites) = (self.system.graph(), self.system.graph().sites() as u64);
        let rows = 256 * sites.isqrt() + CORRELATORS;
        let spins = match (self.kernel, self.system.dynamics(), self.replicas) {
            (Kernel::Cluster, ..) => 4 * sites + rows,
            (Kernel::Torus(_), Dynamics::Sequential, _) => 64 * sites + rows,
            // The burn-in compares each settling sweep with a copy from before it.
            (Kernel::Torus(_), ..) => 128 * sites + rows,
            _ if sites <= MANY_SITES => GraphSampler::memory_of(&self.system, self.replicas),
            (.., few @ ..=GraphSampler::FEW) => (2 * few as u64 + 1) * sites,
            _ => 240 * sites + 16 * graph.edge_count() as u64,
        };
        spins + u64::from(self.kernel == Kernel::Graph) * self.start.bytes_per_site() * sites
    }

    /// The bytes of the probes' sums in one time block.
    pub(crate) fn block_bytes(&self) -> u64 {
        8 * self.groups() as u64 * self.width() as u64
    }

    /// Those of all their sums.
    pub(crate) fn sums_bytes(&self) -> u64 {
        let rows = match self.clock.blocks {
            _ if self.measures_nothing() => 11 * self.system.graph().sites() as u64,
            Some(blocks) => self.block_bytes() * blocks,
            None => {
                let row = 8 * SCATTER as u64 * self.width() as u64;
                row.saturating_mul(self.clock.measurements().saturating_add(1))
            }
        };
        rows.saturating_add(self.block_bytes())
    }

    pub(super) fn measures_nothing(&self) -> bool {
        self.probes.is_empty() && self.lags.is_none()
    }
}

/// How much slower clusters grow than at the K that is timed, as measured from L = 30 to 2080.
/// Those of loosely coupled layers are thin, and fill less of each tile.
fn thinness(model: Model) -> f64 {
    0.9 + 0.85 * libm::exp(-model.couplings.k().abs() / 0.07)
}

/// The time for each site of a sweep, on the largest of [`SIDES`] that is not above `side`.
fn seconds_per_site(kernel: TimedKernel, side: usize) -> f64 {
    static TIMED: [[OnceLock<f64>; SIDES.len()]; 3] =
        [const { [const { OnceLock::new() }; SIDES.len()] }; 3];
    let rung = SIDES.iter().rposition(|&timed| timed <= side).unwrap_or(0);
    *TIMED[kernel as usize][rung].get_or_init(|| time(kernel, SIDES[rung]).unwrap_or(1e-8))
}

/// The best of five short runs near the critical line, since whatever disturbs one slows it.
fn time(kernel: TimedKernel, side: usize) -> Option<f64> {
    const SITES_OF_A_RUN: usize = 1 << 17;
    let (dynamics, kernel, burn_in) = match kernel {
        TimedKernel::Sequential => (Dynamics::Sequential, Kernel::Torus(Rates::Literal), 0),
        TimedKernel::Parallel => (Dynamics::Parallel, Kernel::Torus(Rates::Literal), 0),
        TimedKernel::Cluster => (Dynamics::Parallel, Kernel::Cluster, 12),
    };
    let model = Model::new(dynamics, side, 0.2822, 0.5).ok()?;
    let run = Run::new(model, kernel, 0, 0, Clock::new(burn_in, 1, 0));
    let mut chain = run.replay::<crate::Error>(|_, _| Ok(())).ok()?;
    let sweeps = SITES_OF_A_RUN.div_ceil(model.size.sites());
    let timed = [0; 5].map(|_| {
        let start = Instant::now();
        chain.sweep(run.system.model().parameters, sweeps as u64);
        start.elapsed().as_secs_f64()
    });
    Some(timed.into_iter().reduce(f64::min)? / (sweeps * model.size.sites()) as f64)
}
