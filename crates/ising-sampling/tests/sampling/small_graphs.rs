//! Time series and stationary states in a field, against the master equation of small graphs.

use std::collections::BTreeMap;

use ising_sampling::{EdgeList, Evolve, Row};
use serde::Deserialize;

use super::*;

#[derive(Debug, Deserialize)]
pub struct Case {
    dynamics: Dynamics,
    j: f64,
    k: f64,
    field: f64,
    directed: bool,
    edges: Vec<Vec<f64>>,
    /// From all spins up.
    pub series: Vec<BTreeMap<String, f64>>,
    pub stationary: BTreeMap<String, f64>,
}

impl Case {
    pub fn all() -> Vec<Self> {
        serde_json::from_str(include_str!("data/small-graphs.json")).unwrap()
    }

    pub fn model(&self) -> GraphModel {
        let mut list = EdgeList::default();
        for edge in &self.edges {
            list.push(
                &edge[0].to_string(),
                &edge[1].to_string(),
                edge.get(2).copied(),
            );
        }
        let graph = list.network(self.directed).unwrap().graph;
        GraphModel::new(self.dynamics, graph, self.j, self.k, self.field).unwrap()
    }
}

#[test]
fn the_series_from_all_up_is_exact() {
    for case in Case::all() {
        let evolve = with(Evolve::new(case.model(), 4), |e| {
            e.ensemble.replicas = 40_000
        });
        let evolution = evolve.run(&local(1)).unwrap();
        assert_eq!((evolution.series.len(), evolution.warning()), (5, None));
        for (row, exact) in evolution.series.iter().zip(&case.series) {
            for (name, mean) in Row::NAMES.into_iter().zip(row.means()) {
                let exact = exact[if name == "overlap" { "m" } else { name }];
                let found = mean.unwrap().estimate().unwrap();
                assert!(found.error < 0.006);
                assert_agree(
                    found,
                    Estimate::exact(exact),
                    (name, row.sweep, &case.edges),
                );
            }
        }
    }
}

#[test]
fn the_stationary_state_is_exact() {
    for case in Case::all() {
        let point = with(Point::new(case.model()), |p| {
            (p.replicas, p.sweeps) = (Some(1024), Some(2000))
        });
        let averages = point.measure(&local(1)).unwrap();
        assert_eq!(averages.warning(), None);
        for (name, &exact) in &case.stationary {
            let found = averages.get(name).unwrap();
            assert!(found.error < 0.004);
            assert_agree(found, Estimate::exact(exact), (name, &case.edges));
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
    for case in Case::all() {
        let runs = Vec::from_iter((0..200).map(|seed| {
            let mut point = Point::new(case.model());
            (point.replicas, point.sweeps, point.seed) = (Some(512), Some(512), seed);
            point.measure(&local(1)).unwrap()
        }));
        assert!(runs.iter().filter(|run| run.warning().is_some()).count() < 10);
        for (name, &exact) in &case.stationary {
            let ratio = scatter_over_error(runs.iter().map(|run| run.get(name).unwrap()), exact);
            println!("{} {name}: {ratio:.2}", case.dynamics);
            assert!((0.8..1.25).contains(&ratio), "{name} of {case:?}: {ratio}");
        }
    }
}
