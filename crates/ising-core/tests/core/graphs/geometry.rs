//! Lattices, masks and edge lists.

use ising_core::Boundary::{Open, Periodic};
use ising_core::{Edge, EdgeFault, Error, Geometry, Graph, Lattice};

use super::{boxed, small_graphs};

fn sorted_edges(graph: &Graph) -> Vec<[usize; 2]> {
    let pairs = graph.edges().map(|e| [e.from.min(e.to), e.from.max(e.to)]);
    let mut pairs: Vec<_> = pairs.collect();
    pairs.sort_unstable();
    pairs
}

#[test]
fn small_lattices_have_these_edges() {
    let edges = |lattice, shape: &[usize], boundary, holes: &[usize]| {
        sorted_edges(&boxed(lattice, shape, boundary, holes))
    };
    assert_eq!(
        edges(Lattice::Triangular, &[2, 2], Open, &[]),
        [[0, 1], [0, 2], [0, 3], [1, 3], [2, 3]]
    );
    assert_eq!(
        edges(Lattice::Honeycomb, &[2, 3], Open, &[]),
        [[0, 1], [1, 2], [1, 3], [3, 4], [4, 5]]
    );
    assert_eq!(
        edges(Lattice::Square, &[1, 3], Periodic, &[]),
        [[0, 1], [0, 2], [1, 2]]
    );
    assert_eq!(edges(Lattice::Chain, &[2], Periodic, &[]), [[0, 1]; 2]);
    assert_eq!(
        edges(Lattice::Square, &[2, 3], Open, &[1]),
        [[0, 2], [1, 4], [2, 3], [3, 4]]
    );
    assert!(edges(Lattice::Cubic, &[1, 1, 1], Periodic, &[]).is_empty());
}

/// The numbers of sites one, two and three steps away tell the five lattices apart.
#[test]
fn every_site_of_a_periodic_lattice_has_its_shells() {
    let shells = [[4, 8, 12], [6, 12, 18], [3, 6, 9], [6, 18, 38], [2, 2, 2]];
    for (lattice, shells) in Lattice::ALL.into_iter().zip(shells) {
        let graph = Graph::lattice(lattice, 7, Periodic).unwrap();
        assert_eq!(2 * graph.edge_count(), graph.sites() * lattice.degree());
        let edges = sorted_edges(&graph);
        for centre in 0..graph.sites() {
            let mut distances = vec![9; graph.sites()];
            distances[centre] = 0;
            for &[a, b] in edges.iter().cycle().take(3 * edges.len()) {
                distances[a] = distances[a].min(distances[b] + 1);
                distances[b] = distances[b].min(distances[a] + 1);
            }
            let found = [1, 2, 3].map(|r| distances.iter().filter(|&&d| d == r).count());
            assert_eq!(found, shells, "{lattice}");
        }
    }
}

#[test]
fn a_graph_has_sublattices_if_two_colours_suffice() {
    let mut graphs = small_graphs();
    for lattice in Lattice::ALL {
        for side in 1..=5 {
            graphs.extend([Open, Periodic].map(|b| Graph::lattice(lattice, side, b).unwrap()));
        }
    }
    // An odd torus that is cut open, and a triangular lattice with only a diagonal left.
    graphs.push(boxed(Lattice::Square, &[2, 3], Periodic, &[1, 4]));
    graphs.push(boxed(Lattice::Triangular, &[2, 2], Open, &[1, 2]));
    for graph in graphs.iter().filter(|graph| graph.edge_count() > 0) {
        // Walks from each site in turn, and notes the parities at which it reaches the others.
        let mut reached = vec![[false; 2]; graph.sites()];
        for first in 0..graph.sites() {
            reached[first][0] |= !reached[first][1];
            for Edge { from, to, .. } in graph.edges().chain(graph.edges()) {
                for parity in 0..2 {
                    reached[to][parity] |= reached[from][1 - parity];
                    reached[from][parity] |= reached[to][1 - parity];
                }
            }
        }
        let is_bipartite = !reached.contains(&[true; 2]);
        assert_eq!(graph.checkerboard().is_some(), is_bipartite, "{graph:?}");
        if let Some(spins) = graph.checkerboard() {
            assert!(graph.edges().all(|e| spins[e.from] != spins[e.to]));
            let sizes = [1, -1].map(|sign| spins.iter().filter(|&&s| s == sign).count());
            assert_eq!(graph.sublattice_sizes(), Some(sizes));
        }
    }
}

#[test]
fn frames_have_holes() {
    let graph = boxed(Lattice::Square, &[2, 3], Open, &[0, 4]);
    assert_eq!((graph.sites(), graph.shape()), (4, vec![2, 3]));
    assert_eq!(graph.frame(&[1, -1, 1, 1]).unwrap(), [0, 1, -1, 1, 0, 1]);
    assert_eq!(graph.spins_in(&[7, 1, -1, 1, 0, 1]).unwrap(), [1, -1, 1, 1]);
    let (cells, given, site, value) = (6, 4, 1, 0);
    assert_eq!(graph.spins_in(&[1; 4]), Err(Error::Cells { cells, given }));
    assert_eq!(
        graph.spins_in(&[1, 1, 0, 1, 1, 1]),
        Err(Error::Spin { site, value })
    );
}

#[test]
fn the_first_faulty_edge_is_named() {
    let fault = |last: Edge, directed| {
        let edges = vec![Edge::new(0, 1), Edge::new(1, 2), last, Edge::new(1, 2)];
        match Graph::from_edges(3, edges, directed) {
            Err(Error::Edge { index, fault }) => (index, fault),
            other => panic!("{other:?}"),
        }
    };
    let repeats = |first| EdgeFault::Repeated { first };
    assert_eq!(fault(Edge::new(2, 2), false), (2, EdgeFault::SelfLoop));
    assert_eq!(fault(Edge::new(1, 0), false), (2, repeats(0)));
    assert_eq!(fault(Edge::new(1, 0), true), (3, repeats(1)));
    let (site, sites) = (3, 3);
    let missing = EdgeFault::NoSuchSite { site, sites };
    assert_eq!(fault(Edge::new(3, 0), false), (2, missing));
    for weight in [f64::NAN, f64::INFINITY, -1e101] {
        let found = fault(Edge::weighted(0, 2, weight), false);
        assert!(matches!(found, (2, EdgeFault::Weight(_))));
    }
}

#[test]
fn impossible_lattices_are_refused() {
    for lattice in Lattice::ALL {
        for side in [0, Graph::MAX_SITES + 1, usize::MAX] {
            let refused = Graph::lattice(lattice, side, Periodic);
            assert!(matches!(refused, Err(Error::Sites(_))));
        }
    }
    let refusal = |lattice, mask| {
        let geometry = Geometry::Lattice {
            lattice,
            shape: vec![2, 3],
            boundary: Periodic,
            mask,
        };
        Graph::new(geometry).unwrap_err()
    };
    assert_eq!(refusal(Lattice::Honeycomb, None), Error::OddHoneycomb(3));
    assert!(matches!(refusal(Lattice::Cubic, None), Error::Axes { .. }));
    let masked = |cells| refusal(Lattice::Square, Some(vec![false; cells]));
    assert_eq!(masked(6), Error::EmptyMask);
    assert!(matches!(masked(5), Error::Cells { .. }));
    assert_eq!(Graph::from_edges(0, vec![], false), Err(Error::Sites(0)));
}

#[test]
fn a_graph_serializes_as_its_geometry_and_is_checked_when_read() {
    let text = r#"{"lattice":{"lattice":"chain","shape":[3],"boundary":"open","mask":null}}"#;
    let chain = Graph::lattice(Lattice::Chain, 3, Open).unwrap();
    assert_eq!(serde_json::to_string(&chain).unwrap(), text);
    assert!(serde_json::from_str::<Graph>(&text.replace('3', "0")).is_err());
    for graph in small_graphs() {
        let bytes = postcard::to_stdvec(&graph).unwrap();
        assert_eq!(postcard::from_bytes::<Graph>(&bytes).unwrap(), graph);
        assert_ne!(graph, chain);
    }
}
