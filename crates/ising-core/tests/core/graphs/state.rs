//! Setting, reading, measuring, saving and restoring replicas.

use ising_core::{
    Backend, Boundary, Dynamics, Error, Graph, GraphModel, GraphSampler, Lattice, Orders,
    Parameters, PlainGraph, Stream,
};

use super::exact::observe;
use super::{DYNAMICS, boxed, joined, model, replicas, small_graphs, uneven};

/// The small graphs, and some that are longer than what a sampler plans at once.
fn graphs() -> Vec<Graph> {
    let mut graphs = small_graphs();
    for (lattice, side) in Lattice::ALL.into_iter().zip([18, 17, 13, 7, 300]) {
        graphs.push(Graph::lattice(lattice, side, Boundary::Periodic).unwrap());
        graphs.push(Graph::lattice(lattice, side, Boundary::Open).unwrap());
    }
    graphs.push(boxed(Lattice::Square, &[5, 131], Boundary::Periodic, &[]));
    // Every number of neighbours up to 69.
    graphs.push(joined(70, true, |_, _| Some(1.0)));
    graphs
}

fn cases() -> impl Iterator<Item = (GraphModel, usize)> {
    graphs().into_iter().flat_map(|graph| {
        let models = DYNAMICS.map(|dynamics| model(dynamics, &graph, (0.2, 0.3, -0.1)));
        (models.into_iter()).flat_map(|model| [2, 37].map(|count| (model.clone(), count)))
    })
}

fn saved(replicas: &GraphSampler) -> Vec<u8> {
    let mut bytes = Vec::new();
    replicas.save(&mut bytes).unwrap();
    bytes
}

#[test]
fn measurements_are_those_of_the_spins() {
    for (model, count) in cases() {
        let (graph, last) = (&model.graph, count - 1);
        let mut sampler = replicas(&model, count, 1);
        sampler.randomize();
        let (start, other) = (uneven(graph.sites()), sampler.spins(0).unwrap());
        sampler.set_spins(last, &start).unwrap();
        assert_eq!(sampler.spins(last).unwrap(), start);
        assert_eq!(sampler.spins(0).unwrap(), other);
        sampler.remember();
        sampler.sweep(2);
        let spins = sampler.spins(last).unwrap();
        let [m, _, _, bond, overlap, neighbour_overlap] = observe(graph, &start, &spins);
        assert_eq!(sampler.magnetizations()[last], m);
        let bond = (graph.edge_count() > 0).then_some(bond);
        assert_eq!(sampler.bonds().map(|bonds| bonds[last]), bond);
        assert_eq!(sampler.overlaps()[last], overlap);
        assert!((sampler.neighbour_overlaps()[last] - neighbour_overlap).abs() < 1e-12);
        let expected = graph.checkerboard().map(|colours| {
            [1, -1].map(|colour| {
                let own = spins.iter().zip(&colours).filter(|pair| *pair.1 == colour);
                super::mean(&own.map(|pair| f64::from(*pair.0)).collect::<Vec<_>>())
            })
        });
        let found = sampler.sublattice_magnetizations();
        assert_eq!(found.map(|both| both.map(|m| m[last])), expected);
    }
}

/// Without noise, a parallel sweep shows which neighbours the kernel read.
#[test]
fn each_spin_of_a_frozen_model_follows_its_neighbours() {
    for graph in graphs() {
        let model = model(Dynamics::Parallel, &graph, (-1e6, 1e2, 1e3));
        for count in [2, 37] {
            let mut sampler = replicas(&model, count, 1);
            sampler.randomize();
            let start = sampler.spins(count - 1).unwrap();
            let mut plain = PlainGraph::new(model.clone(), &start, Stream::new(1));
            let plain = plain.as_mut().unwrap();
            plain.sweep(2);
            sampler.sweep(2);
            assert_eq!(sampler.spins(count - 1).unwrap(), plain.spins());
        }
    }
}

/// Under sequential dynamics a frozen model must end with every spin along its neighbours' sum.
#[test]
fn a_frozen_sequential_run_ends_in_a_fixed_point() {
    for graph in graphs() {
        let frozen = |dynamics| model(dynamics, &graph, (1e6, 1e3, 1e2));
        for (count, orders) in [
            (2, Orders::Separate),
            (37, Orders::Separate),
            (37, Orders::Shared),
        ] {
            let mut sampler = replicas(&frozen(Dynamics::Sequential), count, 1);
            sampler.set_orders(orders);
            sampler.randomize();
            sampler.sweep(100);
            let spins = sampler.spins(count - 1).unwrap();
            let mut plain =
                PlainGraph::new(frozen(Dynamics::Parallel), &spins, Stream::new(1)).unwrap();
            plain.sweep(1);
            assert_eq!(plain.spins(), spins);
        }
    }
}

#[test]
fn a_restored_run_goes_on_as_the_whole_one_on_every_back_end() {
    for (model, count) in cases() {
        let new =
            |backend| GraphSampler::new(model.clone(), count, Stream::new(1), backend).unwrap();
        let mut whole = new(Backend::best());
        whole.randomize();
        whole.remember();
        whole.set_parameters(Parameters::new(-0.3, 0.1, 0.2).unwrap());
        let mut first = whole.clone();
        whole.sweep(45);
        first.sweep(14);
        for backend in Backend::available() {
            let mut rest = new(backend).restore(&mut &saved(&first)[..]).unwrap();
            rest.sweep(2);
            rest.sweep(29);
            assert!(saved(&rest) == saved(&whole), "{backend}");
        }
    }
}

/// Work units and checkpoints rest on these streams and on the layout of a saved state.
#[test]
fn every_back_end_and_machine_gives_the_same_bits() {
    for backend in Backend::available() {
        let mut hasher = blake3::Hasher::new();
        for (model, count) in cases() {
            let stream = Stream::new(1).of_graph_model(&model);
            let mut sampler = GraphSampler::new(model, count, stream, backend).unwrap();
            sampler.randomize();
            sampler.sweep(2);
            sampler.set_orders(Orders::Shared);
            sampler.sweep(2);
            sampler.save(&mut hasher).unwrap();
        }
        // Long enough for the replicas to come to share an order.
        let torus = Graph::lattice(Lattice::Square, 16, Boundary::Periodic).unwrap();
        let model = model(Dynamics::Sequential, &torus, (0.3, 0.5, 0.1));
        let mut sampler = GraphSampler::new(model, 512, Stream::new(1), backend).unwrap();
        sampler.randomize();
        sampler.sweep(300);
        sampler.save(&mut hasher).unwrap();
        assert_eq!(
            &hasher.finalize().to_hex()[..16],
            "e7b54acf0f27f654",
            "{backend}"
        );
    }
}

#[test]
fn states_of_version_1_open() {
    let model = model(Dynamics::Sequential, &small_graphs()[1], (0.2, 0.3, -0.1));
    let mut stored = &include_bytes!("replicas-1.bin")[..];
    for count in [1, 17] {
        let mut fresh = replicas(&model, count, 1);
        let opened = fresh.clone().restore(&mut stored);
        fresh.sweep(70);
        assert!(saved(&opened.unwrap()) == saved(&fresh));
    }
    assert!(stored.is_empty());
}

/// From this size on the spins are kept in a map of their own, and prefetched.
#[test]
fn a_large_lattice_is_cloned_and_restored_whole() {
    let torus = Graph::lattice(Lattice::Square, 256, Boundary::Periodic).unwrap();
    let fresh = replicas(
        &model(Dynamics::Sequential, &torus, (0.2, 0.3, 0.0)),
        512,
        1,
    );
    let mut first = fresh.clone();
    first.set_orders(Orders::Shared);
    first.sweep(1);
    let mut second = fresh.restore(&mut &saved(&first)[..]).unwrap();
    first.sweep(1);
    second.sweep(1);
    assert_eq!(first.bonds(), second.bonds());
    assert!(first.magnetizations().iter().all(|&m| m < 0.9));
}

#[test]
fn a_damaged_or_foreign_state_is_refused() {
    let graphs = small_graphs();
    let [own, other] = [2, 5].map(|i| model(Dynamics::Parallel, &graphs[i], (0.2, 0.3, 0.0)));
    for count in [2, 37] {
        let sampler = replicas(&own, count, 1);
        let refuses = |bytes: &[u8]| sampler.clone().restore(&mut &*bytes).err();
        let bytes = saved(&sampler);
        for place in (0..bytes.len()).step_by(7) {
            let mut damaged = bytes.clone();
            damaged[place] ^= 4;
            assert_eq!(refuses(&damaged), Some(Error::SavedState));
            assert_eq!(refuses(&bytes[..place]), Some(Error::SavedState));
        }
        for (model, count, seed) in [(&other, count, 1), (&own, count + 1, 1), (&own, count, 2)] {
            let foreign = saved(&replicas(model, count, seed));
            assert_eq!(refuses(&foreign), Some(Error::SavedState));
        }
    }
}

#[test]
fn bad_counts_and_spins_are_refused() {
    let model = model(Dynamics::Parallel, &small_graphs()[1], (0.2, 0.3, 0.0));
    for count in [0, 513] {
        let refused = GraphSampler::new(model.clone(), count, Stream::new(1), Backend::best());
        assert_eq!(refused.err(), Some(Error::Replicas(count)));
    }
    for count in [2, 37] {
        let (mut sampler, replica) = (replicas(&model, count, 1), count);
        let missing = Some(Error::NoSuchReplica { replica, count });
        assert_eq!(sampler.spins(replica).err(), missing);
        assert_eq!(sampler.set_spins(replica, &[1; 4]).err(), missing);
        for spins in [&[-1; 5][..], &[], &[-1, 0, -1, -1]] {
            assert!(sampler.fill(spins).is_err() && sampler.set_spins(0, spins).is_err());
        }
        assert_eq!(sampler.magnetizations(), vec![1.0; count]);
    }
    assert!(Parameters::new(0.0, 0.0, f64::NAN).is_err());
}
