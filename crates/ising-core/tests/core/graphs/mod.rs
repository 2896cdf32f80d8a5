//! The model on graphs: its geometry, its samplers against exact answers, and their streams.
//!
//! Every statistical comparison allows 5 standard errors.

mod dynamics;
mod errors;
mod exact;
mod geometry;
mod state;

use ising_core::{
    Backend, Boundary, Dynamics, Edge, Geometry, Graph, GraphModel, GraphSampler, Lattice, Stream,
};

const DYNAMICS: [Dynamics; 2] = [Dynamics::Sequential, Dynamics::Parallel];

fn model(dynamics: Dynamics, graph: &Graph, (j, k, field): (f64, f64, f64)) -> GraphModel {
    GraphModel::new(dynamics, graph.clone(), j, k, field).unwrap()
}

fn replicas(model: &GraphModel, count: usize, seed: u64) -> GraphSampler {
    let stream = Stream::new(seed).of_graph_model(model);
    GraphSampler::new(model.clone(), count, stream, Backend::best()).unwrap()
}

fn boxed(lattice: Lattice, shape: &[usize], boundary: Boundary, holes: &[usize]) -> Graph {
    let cells = 0..shape.iter().product();
    Graph::new(Geometry::Lattice {
        lattice,
        shape: shape.to_vec(),
        boundary,
        mask: (!holes.is_empty()).then(|| cells.map(|cell| !holes.contains(&cell)).collect()),
    })
    .unwrap()
}

/// Joins a to b > a, with the weight that `weight` gives them if it gives one.
fn joined(sites: usize, directed: bool, weight: impl Fn(usize, usize) -> Option<f64>) -> Graph {
    let pairs = (0..sites).flat_map(|a| (a + 1..sites).map(move |b| (a, b)));
    let edges = pairs.filter_map(|(a, b)| Some(Edge::weighted(a, b, weight(a, b)?)));
    Graph::from_edges(sites, edges.collect(), directed).unwrap()
}

/// Graphs of up to 11 sites, which between them reach every kernel.
fn small_graphs() -> Vec<Graph> {
    use Boundary::{Open, Periodic};
    vec![
        boxed(Lattice::Square, &[1, 1], Periodic, &[]),
        boxed(Lattice::Square, &[2, 2], Periodic, &[]),
        boxed(Lattice::Square, &[3, 3], Periodic, &[]),
        boxed(Lattice::Square, &[2, 5], Periodic, &[]),
        boxed(Lattice::Square, &[3, 3], Open, &[1, 3]),
        boxed(Lattice::Triangular, &[3, 3], Open, &[]),
        boxed(Lattice::Honeycomb, &[2, 4], Periodic, &[]),
        boxed(Lattice::Cubic, &[2, 2, 2], Periodic, &[]),
        boxed(Lattice::Chain, &[7], Open, &[]),
        // Every number of neighbours from 0 to 10.
        joined(11, true, |_, _| Some(0.5)),
        joined(10, false, |a, b| (a == 0 || b == a + 1).then_some(-0.7)),
        joined(10, false, |a, b| Some([1.0, -1.0, 1.0][(a * b + b) % 3])),
        joined(6, true, |a, b| Some((a * b % 5) as f64 - 2.0)),
        joined(7, false, |a, b| {
            (b < 6).then(|| libm::sin((a + 7 * b) as f64))
        }),
    ]
}

/// A state without symmetry.
fn uneven(sites: usize) -> Vec<i8> {
    (0..sites).map(|i| [1, 1, -1, 1, -1][i % 5]).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    let squares = values.iter().map(|value| (value - centre).powi(2));
    squares.sum::<f64>() / (values.len() - 1) as f64
}

/// How many standard errors the mean of independent `values` lies from `exact`.
fn deviations(values: &[f64], exact: f64) -> f64 {
    let error = (variance(values) / values.len() as f64).sqrt();
    (mean(values) - exact).abs() / (error + 1e-12)
}
