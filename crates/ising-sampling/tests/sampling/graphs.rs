//! Points on graphs and in a field: the phases that a run cannot leave, and what it says of them.

use ising_core::Dynamics::{Parallel, Sequential};
use ising_core::Edge;
use ising_sampling::exact;

use super::*;

fn run(model: GraphModel, sweeps: u64, burn_in: Option<u64>) -> Averages {
    let mut point = Point::new(model);
    (point.replicas, point.sweeps, point.burn_in) = (Some(512), Some(sweeps), burn_in);
    point.measure(&local(1)).unwrap()
}

fn as_edge_list(mut model: GraphModel) -> GraphModel {
    let edges = model.graph.edges().collect();
    model.graph = Graph::from_edges(model.graph.sites(), edges, false).unwrap();
    model
}

/// Two cliques of 8 sites, joined by one edge of this weight.
fn two_cliques(weight: f64, j: f64) -> GraphModel {
    let pairs = (0..16).flat_map(|a| (a / 8 * 8..a).map(move |b| Edge::new(a, b)));
    let graph = Graph::from_edges(
        16,
        pairs.chain([Edge::weighted(0, 8, weight)]).collect(),
        false,
    );
    GraphModel::new(Sequential, graph.unwrap(), j, 0.0, 0.0).unwrap()
}

fn mentions_other_phases(averages: &Averages) -> bool {
    averages
        .warnings
        .iter()
        .any(|warning| warning.contains("different starts"))
}

#[test]
fn the_even_torus_keeps_its_own_kernel() {
    let torus = with(
        Point::new(Model::new(Sequential, 6, 0.3, 0.5).unwrap()),
        |p| p.sweeps = Some(500),
    );
    let general = with(Point::new(GraphModel::from(torus.model)), |p| {
        p.sweeps = Some(500)
    });
    let (a, b) = (measure(torus), general.measure(&local(1)).unwrap());
    assert_eq!(
        (&a.estimates, a.get("m")),
        (&b.estimates, Some(Estimate::exact(0.0)))
    );
}

#[test]
fn the_torus_as_an_edge_list_has_its_exact_moments_and_times() {
    for (dynamics, j, k) in [(Sequential, 0.25, 0.3), (Parallel, 0.3, -0.2)] {
        let model = Model::new(dynamics, 4, j, k).unwrap();
        let found = run(as_edge_list(model.into()), 6000, None);
        for (name, exact) in exact::averages(model).unwrap().estimates {
            assert_agree(found.get(name).unwrap(), exact.unwrap(), (dynamics, name));
        }
    }
}

/// A free spin with K = 0 has m = tanh H, and forgets all in one parallel sweep.
#[test]
fn in_a_field_tau_is_taken_about_the_mean() {
    let averages = run(
        lattice(Parallel, Lattice::Square, 5, [0.0, 0.0, 0.5]),
        1000,
        None,
    );
    assert_agree(
        averages.get("m").unwrap(),
        Estimate::exact(0.5_f64.tanh()),
        "m",
    );
    assert_agree(averages.get("tau_m").unwrap(), Estimate::exact(0.5), "τ");
}

#[test]
fn a_phase_that_outlives_the_run_is_reported_unless_it_is_too_rare_to_count() {
    let ordered = |field| {
        run(
            lattice(Sequential, Lattice::Square, 12, [0.7, 0.0, field]),
            500,
            Some(100),
        )
    };
    assert!(mentions_other_phases(&ordered(0.002)));
    let strong = ordered(-0.2);
    assert!(strong.warnings.is_empty() && strong.get("m").unwrap().value < -0.99);
}

#[test]
fn parts_that_hardly_feel_each_other_are_reported_and_separate_ones_are_right() {
    assert!(mentions_other_phases(&run(
        two_cliques(0.1, 0.5),
        500,
        Some(100)
    )));
    // Each clique is ordered, with a sign of its own.
    let separate = run(two_cliques(0.0, 1.0), 100, Some(20));
    assert_agree(separate.get("m2").unwrap(), Estimate::exact(0.5), "m²");
}

/// At K = 0 the two sublattices of parallel dynamics are independent, even where neither can turn.
#[test]
fn the_burn_in_draws_the_relative_sign_of_the_sublattices() {
    let averages = run(
        lattice(Parallel, Lattice::Honeycomb, 7, [1.2, 0.0, 0.0]),
        200,
        Some(64),
    );
    assert_agree(averages.get("bond").unwrap(), Estimate::exact(0.0), "bond");
}

#[test]
fn what_needs_an_edge_or_two_sublattices_is_null_without_a_warning() {
    let free = Graph::from_edges(3, Vec::new(), false).unwrap();
    let mut point = Point::new(GraphModel::new(Sequential, free, 0.3, 0.0, 0.2).unwrap());
    point.also = vec!["bond_variance".into(), "abs_staggered_m".into()];
    (point.replicas, point.sweeps) = (Some(64), Some(1000));
    let averages = point.measure(&local(1)).unwrap();
    let nulls = averages
        .estimates
        .iter()
        .filter(|(_, estimate)| estimate.is_none());
    assert_eq!(
        Vec::from_iter(nulls.map(|(name, _)| *name)),
        [
            "sublattice_binder",
            "staggered_m2",
            "bond",
            "bond_variance",
            "abs_staggered_m"
        ]
    );
    assert_eq!(averages.warning(), None);
}
