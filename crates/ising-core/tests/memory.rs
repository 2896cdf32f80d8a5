//! The memory that replicas declare, against what they allocate.
//!
//! This is a program of its own, since it counts through the global allocator.

use ising_core::{
    Backend, Boundary, Dynamics, Edge, Error, Graph, GraphModel, GraphSampler, Lattice, Stream,
};

fn run(graph: &Graph, dynamics: Dynamics, count: usize) -> Result<(), Error> {
    let model = GraphModel::new(dynamics, graph.clone(), 0.2, 0.3, 0.1)?;
    GraphSampler::new(model, count, Stream::new(1), Backend::best())?.sweep(1);
    Ok(())
}

/// The graphs are too small for a map of their own, which would pass the allocator by.
#[test]
fn replicas_take_what_they_declare_and_not_much_less() {
    let star = |weight: f64| {
        let edges = (1..9000).map(|i| Edge::weighted(0, i, [1.0, weight][i % 2]));
        Graph::from_edges(9000, edges.collect(), false)
    };
    let graphs = [
        Graph::lattice(Lattice::Square, 100, Boundary::Periodic),
        Graph::lattice(Lattice::Cubic, 21, Boundary::Open),
        star(1.0),
        star(0.5),
    ];
    for graph in graphs.map(Result::unwrap) {
        for dynamics in [Dynamics::Sequential, Dynamics::Parallel] {
            for count in [1, 16, 17] {
                let declared = GraphSampler::memory(&graph, dynamics, count) as f64;
                let taken = allocation_counter::measure(|| run(&graph, dynamics, count).unwrap());
                let share = taken.bytes_max as f64 / declared;
                assert!((0.9..=1.0).contains(&share), "{dynamics}, {count}: {share}");
            }
        }
    }
}

#[test]
fn one_replica_of_a_lattice_takes_three_bytes_a_site() {
    for dynamics in [Dynamics::Sequential, Dynamics::Parallel] {
        let taken = allocation_counter::measure(|| {
            let torus = Graph::lattice(Lattice::Square, 1024, Boundary::Periodic).unwrap();
            run(&torus, dynamics, 1).unwrap();
        });
        assert_eq!(taken.bytes_max >> 20, 3);
    }
}

#[test]
fn the_memory_of_the_largest_lattice_is_known_without_a_visit_to_its_sites() {
    let cube = Graph::lattice(Lattice::Cubic, 1024, Boundary::Open).unwrap();
    let bytes = GraphSampler::memory(&cube, Dynamics::Parallel, 512);
    assert_eq!(bytes / cube.sites() as u64, 263);
}
