//! Sites with a K and a field of their own, and the observables that see single sites and edges.

use ising_core::Dynamics::{Parallel, Sequential};
use ising_core::{Edge, PlainGraph, Stream, System};
use ising_sampling::codes::DEPENDS_ON_START;
use ising_sampling::{Evolve, Mean, Start};
use ising_stats::Blocks;

use super::*;

fn point_of(model: GraphModel, site_k: &[f64], site_field: &[f64]) -> Point<GraphModel> {
    with(Point::new(model), |point| {
        (point.site_k, point.site_field) = (Some(site_k.into()), Some(site_field.into()));
        point.also = vec!["site_m".into(), "weighted_bond".into()];
        (point.times, point.replicas) = (false, Some(512));
    })
}

fn ladder(dynamics: Dynamics) -> Point<GraphModel> {
    let edges = [
        [0, 1],
        [1, 2],
        [2, 3],
        [4, 5],
        [5, 6],
        [6, 7],
        [0, 4],
        [1, 5],
        [2, 6],
        [3, 7],
    ]
    .map(|[a, b]| Edge::new(a, b));
    let graph = Graph::from_edges(8, edges.into(), false).unwrap();
    // The sites' values are added to the common ones.
    let model = GraphModel::new(dynamics, graph, 0.4, 0.2, 0.1).unwrap();
    point_of(
        model,
        &[0.0, 0.5, 1.0, -0.3, 0.2, 0.2, 0.9, 0.0].map(|k| k - 0.2),
        &[0.0, -0.2].repeat(4),
    )
}

fn loops(dynamics: Dynamics) -> Point<GraphModel> {
    let edges = [
        (0, 1, 1.0),
        (1, 2, -0.5),
        (2, 0, 2.0),
        (2, 3, 0.7),
        (3, 4, 1.0),
        (4, 1, -1.2),
    ]
    .map(|(a, b, weight)| Edge::weighted(a, b, weight));
    let graph = Graph::from_edges(5, edges.into(), true).unwrap();
    let model = GraphModel::new(dynamics, graph, 0.6, 0.0, 0.0).unwrap();
    point_of(
        model,
        &[0.3, -0.2, 0.8, 0.0, 0.4],
        &[0.0, 0.3, -0.4, 0.1, 0.2],
    )
}

/// A point, and its m, m², weighted bond and ⟨S⟩ from an independent solution of the master equation.
fn cases() -> [(Point<GraphModel>, Vec<f64>); 4] {
    let case = |dynamics, point: fn(_) -> _, means: [f64; 3], site_m: &[f64]| {
        (point(dynamics), [&means, site_m].concat())
    };
    [
        case(
            Sequential,
            ladder,
            [0.0178012979, 0.4446673689, 0.5179870820],
            &[
                0.0978021571,
                -0.0157407881,
                0.0589042544,
                -0.0671728413,
                0.1028660259,
                -0.0156748007,
                0.0560797274,
                -0.0746533517,
            ],
        ),
        case(
            Parallel,
            ladder,
            [0.0366763599, 0.3905897261, 0.3673422385],
            &[
                0.1104557572,
                0.0047107454,
                0.0877032454,
                -0.0551004712,
                0.1185912633,
                0.0040873797,
                0.084731876,
                -0.0617689165,
            ],
        ),
        case(
            Sequential,
            loops,
            [-0.2173876211, 0.3134184426, 0.3826009831],
            &[
                -0.4792817732,
                -0.0335093865,
                -0.5353560547,
                -0.1266214536,
                0.0878305624,
            ],
        ),
        case(
            Parallel,
            loops,
            [-0.2209754115, 0.3058971238, 0.2677556014],
            &[
                -0.488694098,
                -0.0435674476,
                -0.5458695883,
                -0.1307596169,
                0.1040136931,
            ],
        ),
    ]
}

fn estimates(averages: &Averages) -> Vec<Estimate> {
    let numbers = ["m", "m2", "weighted_bond"].map(|name| averages.get(name).unwrap());
    let site_m = averages.list("site_m").unwrap().means.iter();
    numbers
        .into_iter()
        .chain(site_m.map(|mean| mean.estimate().unwrap()))
        .collect()
}

#[test]
fn small_graphs_have_their_exact_averages_with_few_replicas_and_with_many() {
    for (point, exact) in cases() {
        for (replicas, sweeps) in [(16, 20_000), (100, 4000), (600, 2000)] {
            let point = with(point.clone(), |p| {
                (p.replicas, p.sweeps, p.burn_in) = (Some(replicas), Some(sweeps), Some(400))
            });
            let found = estimates(&point.measure(&local(1)).unwrap());
            assert_eq!(found.len(), exact.len());
            for (index, (found, &exact)) in found.into_iter().zip(&exact).enumerate() {
                assert!(found.error < 0.015);
                assert_agree(found, Estimate::exact(exact), (&point, index));
            }
        }
    }
}

#[test]
#[ignore = "long: 800 runs"]
fn the_errors_of_each_sites_mean_are_calibrated() {
    for (point, exact) in cases() {
        let run = |seed| {
            let point = with(point.clone(), |p| {
                (p.seed, p.sweeps, p.burn_in) = (seed, Some(1000), Some(300))
            });
            estimates(&point.measure(&local(1)).unwrap())
        };
        let runs = Vec::from_iter((0..200).map(run));
        for (index, &exact) in exact.iter().enumerate() {
            // With 200 runs the ratio is itself uncertain by 5%.
            let ratio = scatter_over_error(runs.iter().map(|run| run[index]), exact);
            println!("{:?} {index}: {ratio:.2}", point.model.dynamics);
            assert!((0.75..1.2).contains(&ratio), "{point:?} {index}: {ratio}");
        }
    }
}

/// The plain sampler's mean spin of each site, and its mean bond, after some sweeps from all up.
fn plain_after(system: &System, sweeps: u64) -> Vec<Estimate> {
    let (graph, mut blocks) = (system.graph(), Blocks::new());
    for block in 0..40 {
        let mut sums = vec![0.0; graph.sites() + 1];
        for replica in 0..100 {
            let stream = Stream::new(block).branch("replica", replica);
            let mut plain =
                PlainGraph::of_system(system.clone(), &vec![1; graph.sites()], stream).unwrap();
            plain.sweep(sweeps);
            let spins = plain.spins();
            let bonds = graph
                .edges()
                .map(|e| e.weight * f64::from(spins[e.from] * spins[e.to]));
            sums[0] += bonds.sum::<f64>() / graph.edge_count() as f64;
            (sums[1..].iter_mut().zip(spins)).for_each(|(sum, &spin)| *sum += f64::from(spin));
        }
        blocks.push(100.0, &sums).unwrap();
    }
    Vec::from_iter((0..=graph.sites()).map(|i| blocks.jackknife(|mean| mean[i]).unwrap()))
}

#[test]
fn a_lattice_of_few_kinds_of_site_and_one_of_many_evolve_as_the_plain_sampler_does() {
    for (dynamics, kinds, replicas) in [
        (Sequential, 3, 2048),
        (Parallel, 3, 2048),
        (Sequential, 36, 2048),
        (Parallel, 36, 2048),
        (Parallel, 36, 16),
    ] {
        let share = |site: usize| (site * 7 % 36 % kinds) as f64 / kinds as f64;
        let site_k = Vec::from_iter((0..36).map(|site| share(site) - 0.5));
        let site_field = Vec::from_iter((0..36).map(|site| -share(site)));
        let model = lattice(dynamics, Lattice::Square, 6, [0.15, 0.2, 0.2]);
        let expected = plain_after(
            &System::new(model.clone(), Some(&site_k), Some(&site_field)).unwrap(),
            3,
        );
        let mut evolve = Evolve::new(model, 3);
        evolve.also = vec!["site_m".into(), "weighted_bond".into()];
        evolve.ensemble.replicas = replicas;
        (evolve.ensemble.site_k, evolve.ensemble.site_field) =
            (Some(site_k.into()), Some(site_field.into()));
        let evolution = evolve.run(&local(1)).unwrap();
        let at = |row: usize| {
            Vec::from_iter(
                evolution.also[row]
                    .iter()
                    .flat_map(|each| each.means.clone()),
            )
        };
        assert_eq!(at(0), [Mean::from(Estimate::exact(1.0)); 37]);
        for (index, (found, expected)) in at(3).into_iter().zip(expected).enumerate() {
            // 16 replicas may all agree at a site, and then give no error.
            let error = found.error.unwrap_or(1.0 / (replicas as f64).sqrt());
            assert_agree(
                Estimate::new(found.value, error),
                expected,
                (dynamics, kinds, index),
            );
        }
    }
}

/// All other sites are stationary at once. Replicas that then shared an order of sites would visit
/// the slow one equally often, and its error would be several times too small.
#[test]
fn the_error_of_one_slow_site_among_many_is_its_scatter() {
    let mut evolve = Evolve::new(lattice(Sequential, Lattice::Square, 32, [0.0; 3]), 40);
    evolve.ensemble.site_k = Some([&[2.0][..], &[0.0; 1023]].concat().into());
    (evolve.every, evolve.also) = (40, vec!["site_m".into()]);
    let slow_site = |seed| {
        let evolution = with(evolve.clone(), |e| e.ensemble.seed = seed).run(&local(1));
        evolution.unwrap().also[1][0].means[0].estimate().unwrap()
    };
    let exact = (1.0 - (1.0 - 2.0_f64.tanh()) / 1024.0).powi(1024 * 40);
    // With 60 runs the ratio is itself uncertain by 9%.
    let ratio = scatter_over_error((0..60).map(slow_site), exact);
    assert!((0.65..1.35).contains(&ratio), "{ratio}");
}

#[test]
fn values_of_0_change_nothing_and_the_sites_of_a_symmetric_system_have_a_mean_of_0() {
    let point = point_of(
        lattice(Sequential, Lattice::Square, 4, [0.3, 0.5, 0.0]),
        &[0.0; 16],
        &[-0.0; 16],
    );
    let plain = with(point.clone(), |p| {
        (p.site_k, p.site_field, p.also) = (None, None, Vec::new())
    });
    let [found, plain] = [point, plain].map(|point| point.measure(&local(1)).unwrap());
    assert_eq!(found.estimates[..plain.estimates.len()], plain.estimates);
    assert_eq!(
        found.list("site_m").unwrap().means,
        [Mean::from(Estimate::exact(0.0)); 16]
    );
    let [weighted, bond] = ["weighted_bond", "bond"].map(|name| found.get(name).unwrap());
    assert!((weighted.value - bond.value).abs() < 1e-12);
}

#[test]
fn a_field_at_one_site_breaks_the_symmetry_of_the_torus() {
    let site_field = [&[0.7][..], &[0.0; 15]].concat();
    let point = point_of(
        lattice(Parallel, Lattice::Square, 4, [0.0, 0.0, 0.0]),
        &[0.0; 16],
        &site_field,
    );
    assert!(point.torus().is_none() && point.solve().is_err());
    let found = with(point.clone(), |p| (p.sweeps, p.times) = (Some(2000), true))
        .measure(&local(1))
        .unwrap();
    assert_agree(
        found.get("m").unwrap(),
        Estimate::exact(0.7_f64.tanh() / 16.0),
        "m",
    );
    assert_agree(
        found.get("tau_m").unwrap(),
        Estimate::exact(0.5),
        "τ about the true mean",
    );
    let clusters = with(point, |p| p.sampler = Sampler::Cluster);
    assert_eq!(clusters.validate().unwrap_err().field, "sampler");
}

/// In the ordered phase the sublattices never turn over by themselves, so the burn-in's moves alone
/// set their relative sign, and must weigh it with each site's own K.
#[test]
fn the_relative_sign_of_ordered_sublattices_feels_each_sites_k() {
    let site_k = [&[0.5][..], &[0.0; 15]].concat();
    let point = point_of(
        lattice(Parallel, Lattice::Square, 4, [1.0, 0.0, 0.0]),
        &site_k,
        &[0.0; 16],
    );
    let point = with(point, |p| {
        (p.sweeps, p.burn_in, p.replicas) = (Some(64), Some(64), Some(4096))
    });
    let bond = point.measure(&local(1)).unwrap().get("bond").unwrap();
    // Each spin is out of line in less than one state of 1,000.
    assert_agree(bond, Estimate::new(0.5_f64.tanh(), 1e-3), "bond");
}

#[test]
fn random_fields_that_outlast_the_run_are_reported() {
    let site_field = Vec::from_iter((0..64).map(|site| if site % 3 == 0 { 0.1 } else { -0.03 }));
    let point = point_of(
        lattice(Sequential, Lattice::Square, 8, [0.8, 0.0, 0.0]),
        &[0.0; 64],
        &site_field,
    );
    let point = with(point, |p| (p.sweeps, p.burn_in) = (Some(200), Some(200)));
    assert!(
        point
            .measure(&local(1))
            .unwrap()
            .diagnostics
            .has(DEPENDS_ON_START)
    );
}

#[test]
fn what_cannot_be_used_is_refused_by_its_name() {
    let refused = |site_k: &[f64], site_field: &[f64]| {
        let point = point_of(
            lattice(Parallel, Lattice::Chain, 2, [0.1; 3]),
            site_k,
            site_field,
        );
        point.validate().unwrap_err().to_string()
    };
    assert_eq!(
        refused(&[0.0], &[0.0; 2]),
        "site_k: there must be one number for each of the 2 sites, not 1"
    );
    assert!(refused(&[0.0; 2], &[0.0, f64::NAN]).starts_with("site_field: a site's field must be"));
    let mut evolve = Evolve::new(lattice(Parallel, Lattice::Chain, 2, [0.1; 3]), 1);
    (evolve.also, evolve.ensemble.start) = (vec!["bond_variance".into()], Start::Random);
    assert!(
        evolve
            .validate()
            .unwrap_err()
            .message
            .contains("`weighted_bond`")
    );
}
