//! The rows of the samplers for any graph.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use ising_core::{
    Backend, Boundary, Dynamics, Edge, Graph, GraphModel, Lattice, Orders, Parameters, Replicas,
    Stream,
};
use ising_pipeline::Result;

use super::row::{BenchRow, RATE, nanoseconds};
use super::torus::{self, K};

pub const FIELD: f64 = 0.01;

/// Sweeps before the timing, after which the replicas of these rows share their order of sites.
const WARM_UP: u64 = 128;

const SITES: usize = 3600;

/// The graphs that graph-tool is timed on too.
#[derive(Clone, Copy)]
pub enum BenchGraph {
    Torus,
    Random,
    Weighted,
}

impl BenchGraph {
    pub const ALL: [Self; 3] = [Self::Torus, Self::Random, Self::Weighted];

    /// Its name in a row, and that which scripts/time_graph_tool.py takes.
    pub fn names(self) -> [&'static str; 2] {
        match self {
            Self::Torus => ["torus with a field", "torus"],
            Self::Random => ["random graph with a field", "random"],
            Self::Weighted => ["weighted graph with a field", "weighted"],
        }
    }

    fn graph(self) -> Result<Graph> {
        match self {
            Self::Torus => square(60),
            Self::Random => random(|_| 1.0),
            Self::Weighted => random(|uniform| 0.5 + uniform),
        }
    }
}

pub fn rows(dynamics: Dynamics) -> Vec<BenchRow> {
    let mut rows = Vec::new();
    for kind in BenchGraph::ALL {
        let name = format!("{dynamics}, {}", kind.names()[0]);
        rows.push(BenchRow::new(&name, RATE, move || {
            many(dynamics, kind, Orders::Automatic)
        }));
        if dynamics == Dynamics::Sequential && !matches!(kind, BenchGraph::Weighted) {
            rows.push(BenchRow::new(name + ", separate orders", RATE, move || {
                many(dynamics, kind, Orders::Separate)
            }));
        }
    }
    let base = torus::name(dynamics, 60, Backend::best());
    let mut rows = Vec::from_iter(rows.into_iter().map(|row| row.against(base.clone())));
    rows.extend([
        BenchRow::new(
            format!("{dynamics}, one replica, L = 1024"),
            RATE,
            move || rate(replicas(dynamics, square(1024)?, 0.0, 1)?, 16),
        ),
        BenchRow::new(
            format!("{dynamics}, one replica, L = 8, a new J and a sweep"),
            "µs",
            move || scheduled(replicas(dynamics, square(8)?, 0.0, 1)?),
        ),
    ]);
    rows
}

fn square(side: usize) -> Result<Graph> {
    Ok(Graph::lattice(Lattice::Square, side, Boundary::Periodic)?)
}

/// Twice as many edges as sites, each with the `weight` of a uniform number.
fn random(weight: fn(f64) -> f64) -> Result<Graph> {
    let mut hasher = DefaultHasher::new();
    let mut site = || {
        0u8.hash(&mut hasher);
        (hasher.finish() % SITES as u64) as usize
    };
    let (mut joined, mut edges) = (BTreeSet::new(), Vec::new());
    while edges.len() < 2 * SITES {
        let (a, b) = (site(), site());
        if a < b && joined.insert((a, b)) {
            edges.push(Edge::weighted(a, b, weight(site() as f64 / SITES as f64)));
        }
    }
    Ok(Graph::from_edges(SITES, edges, false)?)
}

fn replicas(dynamics: Dynamics, graph: Graph, field: f64, count: usize) -> Result<Replicas> {
    let model = GraphModel::new(dynamics, graph, torus::critical_j(dynamics), K, field)?;
    Ok(Replicas::new(
        model,
        count,
        Stream::new(1),
        Backend::best(),
    )?)
}

fn many(dynamics: Dynamics, kind: BenchGraph, orders: Orders) -> Result<f64> {
    let mut sampler = replicas(dynamics, kind.graph()?, FIELD, Replicas::MAX)?;
    sampler.set_orders(orders);
    rate(sampler, WARM_UP)
}

fn rate(mut sampler: Replicas, warm_up: u64) -> Result<f64> {
    sampler.sweep(warm_up);
    let updates = sampler.count() * sampler.model().graph.sites();
    Ok(updates as f64 / nanoseconds(|| sampler.sweep(1)))
}

/// What a program pays that steps the sampler itself.
fn scheduled(mut sampler: Replicas) -> Result<f64> {
    let steps = [
        Parameters::new(0.3, K, 0.0)?,
        Parameters::new(0.31, K, 0.0)?,
    ];
    let both = nanoseconds(|| {
        for parameters in steps {
            sampler.set_parameters(parameters);
            sampler.sweep(1);
        }
    });
    Ok(both / 2000.0)
}
