//! Time series and stationary states in a field, against the master equation of small graphs.

use ising_core::Edge;
use ising_sampling::{Evolve, Row};

use super::*;

const NAMES: [&str; 4] = ["m", "abs_m", "m2", "bond"];

/// The means of `NAMES` after each of four sweeps from all spins up, and in the end.
#[derive(Debug)]
struct Case {
    model: GraphModel,
    sweeps: [[f64; 4]; 4],
    stationary: [f64; 4],
}

fn on_edges(
    dynamics: Dynamics,
    edges: &[(usize, usize, f64)],
    directed: bool,
    [j, k, field]: [f64; 3],
) -> GraphModel {
    let sites = edges.iter().map(|e| e.0.max(e.1) + 1).max().unwrap();
    let edges = edges.iter().map(|&(a, b, w)| Edge::weighted(a, b, w));
    let graph = Graph::from_edges(sites, edges.collect(), directed).unwrap();
    GraphModel::new(dynamics, graph, j, k, field).unwrap()
}

/// The values are those of an independent solution of the master equation.
fn cases() -> [Case; 6] {
    let grid = |dynamics| {
        on_edges(
            dynamics,
            &[
                (0, 1, 1.0),
                (1, 2, 1.0),
                (3, 4, 1.0),
                (4, 5, 1.0),
                (6, 7, 1.0),
                (7, 8, 1.0),
                (0, 3, 1.0),
                (1, 4, 1.0),
                (2, 5, 1.0),
                (3, 6, 1.0),
                (4, 7, 1.0),
                (5, 8, 1.0),
            ],
            false,
            [0.35, 0.5, -0.1],
        )
    };
    let fan = |dynamics| {
        on_edges(
            dynamics,
            &[
                (0, 1, 1.0),
                (1, 2, 1.0),
                (2, 3, 1.0),
                (3, 4, 1.0),
                (4, 5, 1.0),
                (5, 6, 1.0),
                (6, 0, 1.0),
                (0, 2, 1.0),
                (0, 3, 1.0),
                (0, 4, 1.0),
                (0, 5, 1.0),
            ],
            false,
            [-0.3, -0.4, 0.2],
        )
    };
    let loops = |dynamics| {
        on_edges(
            dynamics,
            &[
                (0, 1, 1.0),
                (1, 2, -0.5),
                (2, 0, 2.0),
                (2, 3, 0.7),
                (3, 4, 1.0),
                (4, 1, -1.2),
            ],
            true,
            [0.6, 0.3, 0.05],
        )
    };
    [
        Case {
            model: grid(Dynamics::Sequential),
            sweeps: [
                [0.87641, 0.87669, 0.80066, 0.80949],
                [0.77670, 0.78292, 0.67459, 0.70217],
                [0.68885, 0.71350, 0.58931, 0.63360],
                [0.60812, 0.66429, 0.53104, 0.58801],
            ],
            stationary: [-0.52362, 0.70154, 0.58065, 0.63454],
        },
        Case {
            model: grid(Dynamics::Parallel),
            sweeps: [
                [0.85906, 0.85910, 0.76677, 0.76068],
                [0.76101, 0.76315, 0.63599, 0.63268],
                [0.67967, 0.69166, 0.54985, 0.55156],
                [0.60635, 0.63917, 0.49019, 0.49660],
            ],
            stationary: [-0.62116, 0.71652, 0.59037, 0.59818],
        },
        Case {
            model: fan(Dynamics::Sequential),
            sweeps: [
                [0.16519, 0.27561, 0.10944, -0.12299],
                [0.09152, 0.25648, 0.09458, -0.14787],
                [0.08355, 0.25490, 0.09338, -0.14897],
                [0.08205, 0.25462, 0.09317, -0.14891],
            ],
            stationary: [0.08131, 0.25449, 0.09308, -0.14880],
        },
        Case {
            model: fan(Dynamics::Parallel),
            sweeps: [
                [-0.78487, 0.78583, 0.66961, 0.66842],
                [0.80424, 0.80722, 0.70598, 0.70325],
                [-0.64612, 0.66939, 0.52760, 0.51565],
                [0.71108, 0.73729, 0.61886, 0.60898],
            ],
            stationary: [0.05803, 0.64770, 0.50865, 0.49093],
        },
        Case {
            model: loops(Dynamics::Sequential),
            sweeps: [
                [0.57837, 0.62216, 0.48234, 0.33467],
                [0.31511, 0.50664, 0.34361, 0.18852],
                [0.17607, 0.48147, 0.31264, 0.15414],
                [0.11136, 0.47559, 0.30513, 0.14363],
            ],
            stationary: [0.05818, 0.47238, 0.30107, 0.13752],
        },
        Case {
            model: loops(Dynamics::Parallel),
            sweeps: [
                [0.51530, 0.55089, 0.39136, 0.15693],
                [0.19030, 0.43910, 0.26869, 0.07476],
                [0.04844, 0.44491, 0.27406, 0.08067],
                [0.04307, 0.44534, 0.27436, 0.07757],
            ],
            stationary: [0.06008, 0.44637, 0.27561, 0.07977],
        },
    ]
}

#[test]
fn the_series_from_all_up_is_exact() {
    for case in cases() {
        let evolve = with(Evolve::new(case.model.clone(), 4), |e| {
            e.ensemble.replicas = 40_000
        });
        let evolution = evolve.run(&local(1)).unwrap();
        assert_eq!((evolution.series.len(), evolution.warning()), (5, None));
        let exact = [[1.0; 4]].into_iter().chain(case.sweeps);
        for (row, exact) in evolution.series.iter().zip(exact) {
            for (name, mean) in Row::NAMES.into_iter().zip(row.means()) {
                // From all up, the overlap is m.
                let exact = exact[NAMES.iter().position(|&n| n == name).unwrap_or(0)];
                let found = mean.unwrap().estimate().unwrap();
                assert!(found.error < 0.006);
                assert_agree(found, Estimate::exact(exact), (name, row.sweep, &case));
            }
        }
    }
}

#[test]
fn the_stationary_state_is_exact() {
    for case in cases() {
        let point = with(Point::new(case.model.clone()), |p| {
            (p.replicas, p.sweeps) = (Some(1024), Some(2000))
        });
        let averages = point.measure(&local(1)).unwrap();
        assert_eq!(averages.warning(), None);
        for (name, exact) in NAMES.into_iter().zip(case.stationary) {
            let found = averages.get(name).unwrap();
            assert!(found.error < 0.004);
            assert_agree(found, Estimate::exact(exact), (name, &case));
        }
        let has_sublattices = point.model.graph.sublattice_sizes().is_some();
        for name in ["sublattice_binder", "staggered_m2"] {
            assert_eq!(averages.get(name).is_some(), has_sublattices);
        }
    }
}

/// With 200 seeds the ratio is known to 5%.
#[test]
#[ignore = "long"]
fn stationary_errors_are_the_scatter_between_seeds() {
    for case in cases() {
        let runs = Vec::from_iter((0..200).map(|seed| {
            let mut point = Point::new(case.model.clone());
            (point.replicas, point.sweeps, point.seed) = (Some(512), Some(512), seed);
            point.measure(&local(1)).unwrap()
        }));
        assert!(runs.iter().filter(|run| run.warning().is_some()).count() < 10);
        for (name, exact) in NAMES.into_iter().zip(case.stationary) {
            let ratio = scatter_over_error(runs.iter().map(|run| run.get(name).unwrap()), exact);
            println!("{} {name}: {ratio:.2}", case.model.dynamics);
            assert!((0.8..1.25).contains(&ratio), "{name} of {case:?}: {ratio}");
        }
    }
}
