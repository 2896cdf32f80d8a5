//! Running replicas on a graph as a job: progress, checkpoints and what they cost.

use std::io::{self, Read, Write};

use ising_core::{Boundary, Dynamics, Edge, Graph, GraphModel, Lattice, Replicas};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Checkpoint, Result};

/// The layout of a checkpoint: this byte, the length of the head in 8 bytes, the head (the sweeps
/// done and the sums, by postcard), and the replicas. `tests/formats/` keeps files of each.
const CHECKPOINT_VERSION: u8 = 1;

/// Work between two looks at the clock or the checkpoint, in seconds as [`sweep_seconds`] has them.
const BETWEEN_LOOKS: f64 = 0.01;

/// A job that advances [`Replicas`] and takes sums of them.
pub(crate) trait Resumable {
    /// All that it has recorded so far.
    type Sums: Serialize + DeserializeOwned;

    /// The sweeps of the whole job.
    fn sweeps(&self) -> u64;

    /// The replicas and the sums before the first sweep.
    fn start(&self) -> Result<(Replicas, Self::Sums)>;

    /// Goes on from `done` sweeps by 1 to `most`, and says by how many. No result depends on `most`.
    fn advance(
        &self,
        replicas: &mut Replicas,
        sums: &mut Self::Sums,
        done: u64,
        most: u64,
    ) -> Result<u64>;
}

/// Runs a job to its end, from its checkpoint if it has one.
pub(crate) fn run<J: Resumable>(job: &J, checkpoint: &mut dyn Checkpoint) -> Result<J::Sums> {
    // A checkpoint that cannot be read is no loss: the job starts again.
    let resumed = checkpoint
        .saved()
        .and_then(|mut file| resume(job, &mut file));
    let (mut done, (mut replicas, mut sums)) = match resumed {
        Some(resumed) => resumed,
        None => (0, job.start()?),
    };
    let between_looks = sweeps_between_looks(sweep_seconds(replicas.model(), replicas.count()));
    let total = job.sweeps();
    while done < total {
        let next_look = total.min(done + between_looks);
        while done < next_look {
            done += job.advance(&mut replicas, &mut sums, done, next_look - done)?;
        }
        if done < total {
            let fraction = done as f64 / total as f64;
            checkpoint.reach(fraction, &|file| save(file, done, &sums, &replicas))?;
        }
    }
    Ok(sums)
}

fn save(
    file: &mut dyn Write,
    done: u64,
    sums: &impl Serialize,
    replicas: &Replicas,
) -> io::Result<()> {
    let head = postcard::to_stdvec(&(done, sums)).map_err(io::Error::other)?;
    file.write_all(&[CHECKPOINT_VERSION])?;
    file.write_all(&(head.len() as u64).to_le_bytes())?;
    file.write_all(&head)?;
    replicas.save(file)
}

fn resume<J: Resumable>(job: &J, file: &mut dyn Read) -> Option<(u64, (Replicas, J::Sums))> {
    let (mut front, mut head) = ([0; 9], Vec::new());
    file.read_exact(&mut front).ok()?;
    let [CHECKPOINT_VERSION, length @ ..] = front else {
        return None;
    };
    file.take(u64::from_le_bytes(length))
        .read_to_end(&mut head)
        .ok()?;
    let (done, sums) = postcard::from_bytes(&head).ok()?;
    let replicas = job.start().ok()?.0.restore(file).ok()?;
    (done <= job.sweeps()).then_some((done, (replicas, sums)))
}

/// A rough time of one sweep and one measurement of `count` replicas. It reaches no result.
pub(crate) fn sweep_seconds(model: &GraphModel, count: usize) -> f64 {
    let (sites, edges) = (model.graph.sites() as f64, model.graph.edge_count() as f64);
    let nanoseconds = match (count, model.dynamics) {
        (..=Replicas::FEW, _) => count as f64 * (sites + edges + 200.0),
        (_, Dynamics::Sequential) => 10.0 * (sites + edges) + 10_000.0,
        (_, Dynamics::Parallel) => 4.0 * (sites + edges) + 10_000.0,
    };
    1e-9 * nanoseconds
}

/// The bytes that `count` replicas take.
pub(crate) fn memory(model: &GraphModel, count: usize) -> u64 {
    /// The exact answer visits every site, so beyond this many a refusal would be slow to come.
    const MANY_SITES: u64 = 1 << 26;
    let sites = model.graph.sites() as u64;
    match count {
        _ if sites <= MANY_SITES => Replicas::memory(&model.graph, model.dynamics, count),
        ..=Replicas::FEW => (2 * count as u64 + 1) * sites,
        _ => 240 * sites + 16 * model.graph.edge_count() as u64,
    }
}

/// The sweeps that take a few milliseconds, if one takes `seconds`.
pub(crate) fn sweeps_between_looks(seconds: f64) -> u64 {
    (BETWEEN_LOOKS / seconds) as u64 + 1
}

/// The spin updates of so many sweeps of `count` replicas.
pub(crate) fn spin_updates(model: &GraphModel, count: usize, sweeps: u64) -> u64 {
    sweeps.saturating_mul(count as u64 * model.graph.sites() as u64)
}

/// Small models and numbers of replicas that cover the kernels, for a job's
/// [`behaviour`](crate::Job::behaviour).
pub(crate) fn probes() -> Vec<(GraphModel, usize)> {
    let star = |weight: fn(usize) -> f64, directed| {
        let edges = (1..24).map(|site| Edge::weighted(site, site / 12, weight(site)));
        Graph::from_edges(24, edges.collect(), directed)
    };
    let graphs = [
        Graph::lattice(Lattice::Square, 16, Boundary::Periodic),
        Graph::lattice(Lattice::Triangular, 3, Boundary::Open),
        star(|_| 1.0, false),
        star(|site| 0.1 * site as f64 - 1.25, true),
    ];
    let mut probes = Vec::new();
    for (graph, field) in graphs.into_iter().flatten().zip([0.1, 0.0, 0.0, -0.2]) {
        for dynamics in [Dynamics::Sequential, Dynamics::Parallel] {
            let model = GraphModel::new(dynamics, graph.clone(), 0.2, 0.1, field);
            probes.extend(
                model
                    .iter()
                    .flat_map(|model| [1, 32].map(|count| (model.clone(), count))),
            );
        }
    }
    probes
}
