//! The short runs by which a cache notices a change in what runs compute.

use ising_core::Dynamics::{Parallel, Sequential};
use ising_core::{Boundary, Edge, Graph, GraphModel, Lattice, Model, Rates, System};

use super::{Beginning, Clock, Kernel, Lags, Probe, Run};
use crate::runner::Unwatched;
use crate::{Job, Start};

/// The sums of some runs, as a [`Job::behaviour`].
pub(crate) fn sums_as_bytes(runs: impl IntoIterator<Item = impl Job>) -> Vec<u8> {
    let sums = (runs.into_iter()).flat_map(|run| run.run(&mut Unwatched).unwrap_or_default());
    sums.flat_map(f64::to_le_bytes).collect()
}

/// Models and numbers of replicas that cover the paths of the graph kernel.
pub(crate) fn small_models() -> impl Iterator<Item = (GraphModel, usize)> {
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
    let graphs = graphs.into_iter().flatten().zip([0.1, 0.0, 0.0, -0.2]);
    let models = graphs.flat_map(|(graph, field)| {
        [Sequential, Parallel]
            .map(|dynamics| GraphModel::new(dynamics, graph.clone(), 0.2, 0.1, field))
    });
    (models.flatten()).flat_map(|model| [1, 32].map(|count| (model.clone(), count)))
}

/// Runs that cover each kernel, start and kind of clock, with sites alike and of few or many kinds.
pub(super) fn trial_runs() -> impl Iterator<Item = Run> {
    let clock = || Clock::new(16, 3, 8);
    let torus = [
        (Sequential, Kernel::Torus(Rates::Rescaled)),
        (Parallel, Kernel::Torus(Rates::Literal)),
        (Parallel, Kernel::Cluster),
    ];
    let torus = torus.into_iter().filter_map(move |(dynamics, kernel)| {
        let model = Model::new(dynamics, 6, 0.3, 0.5).ok()?;
        Some(Run::new(model, kernel, 1, 0, clock()))
    });
    let graphs = (small_models().zip(0..)).filter_map(move |((model, replicas), index)| {
        let kinds = [2, 99, 1][index as usize % 3];
        let site_k = (0..model.graph.sites()).map(|site| 0.01 * (site % kinds) as f64);
        let system = System::new(model, Some(&Vec::from_iter(site_k)), None).ok()?;
        let mut run = Run::new(system, Kernel::Graph, 1, index, clock());
        match index % 5 {
            0 => run.start = Beginning::Rivals,
            1 => run = Run::evolution(run.system, Start::Random, 0, Clock::new(0, 8, 3)),
            _ => run.lags = Some(Lags::both(2, 2)),
        }
        Some(Run { replicas, ..run })
    });
    torus.chain(graphs)
}

/// A hash of what a probe gives on a lattice, and on a graph with weights.
pub(super) fn of_probe(probe: Probe) -> String {
    let runs = small_models().step_by(12).map(|(model, replicas)| Run {
        replicas,
        probes: vec![probe],
        ..Run::new(model, Kernel::Graph, 1, 0, Clock::new(0, 2, 2))
    });
    blake3::hash(&sums_as_bytes(runs)).to_hex()[..16].to_owned()
}

#[cfg(test)]
mod tests {
    use ising_core::Backend;

    use super::*;

    /// A change makes users simulate their cached runs again.
    #[test]
    fn runs_have_the_released_behaviour_on_every_back_end() {
        for backend in Backend::available() {
            let bytes = sums_as_bytes(trial_runs().map(|run| Run { backend, ..run }));
            assert_eq!(&blake3::hash(&bytes).to_hex()[..16], "d61d1896747e6ed6");
        }
    }
}
