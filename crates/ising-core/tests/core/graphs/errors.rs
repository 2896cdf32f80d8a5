//! The scatter between groups of replicas is the error of their mean.

use ising_core::{Boundary, Dynamics, Graph, GraphModel, GraphSampler, Lattice, Orders};

use super::{joined, mean, model, replicas, uneven, variance};

fn torus(side: usize) -> Graph {
    Graph::lattice(Lattice::Square, side, Boundary::Periodic).unwrap()
}

/// A wall that a field drives along a cold chain. The order of sites is nearly all of its noise.
fn front() -> (GraphModel, Vec<i8>) {
    let chain = Graph::lattice(Lattice::Chain, 256, Boundary::Open).unwrap();
    let start = (0..256).map(|site| if site < 8 { 1 } else { -1 }).collect();
    (model(Dynamics::Sequential, &chain, (6.0, 0.0, 1.5)), start)
}

/// The scatter over seeds divided by the error, for m, the bond and the overlap at each time. The
/// errors are those of `groups` groups, or else of the sampler's own.
fn ratios(
    (model, start): &(GraphModel, Vec<i8>),
    (count, orders, groups): (usize, Orders, Option<usize>),
    times: &[u64],
    seeds: u64,
) -> Vec<f64> {
    let mut columns = vec![(Vec::new(), Vec::new()); 3 * times.len()];
    for seed in 0..seeds {
        let (mut sampler, mut now) = (replicas(model, count, seed), 0);
        sampler.set_orders(orders);
        sampler.fill(start).unwrap();
        sampler.remember();
        let groups = groups.unwrap_or(sampler.groups());
        for (&time, columns) in times.iter().zip(columns.chunks_mut(3)) {
            sampler.sweep(time - now);
            now = time;
            let bonds = sampler.bonds().unwrap();
            let all = [sampler.magnetizations(), bonds, sampler.overlaps()];
            for (values, (means, squares)) in all.iter().zip(columns) {
                let mut parts = vec![0.0; groups];
                for (replica, value) in values.iter().enumerate() {
                    parts[replica % groups] += value * groups as f64 / count as f64;
                }
                means.push(mean(&parts));
                squares.push(variance(&parts) / groups as f64);
            }
        }
    }
    let ratio = |(means, squares): &(Vec<f64>, Vec<f64>)| (variance(means) / mean(squares)).sqrt();
    columns.iter().map(ratio).collect()
}

/// With 300 seeds a ratio is known to ±0.04.
fn assert_honest(ratios: &[f64]) {
    let is_honest = |ratio: &f64| (0.8..1.25).contains(ratio);
    assert!(ratios.iter().all(is_honest), "{ratios:.2?}");
}

#[test]
fn errors_are_right_from_the_first_sweep() {
    let weighted = joined(12, false, |a, b| Some(((a + 7 * b) as f64).sin()));
    for dynamics in super::DYNAMICS {
        for (graph, times) in [(torus(16), &[1, 3, 48][..]), (weighted.clone(), &[1, 3])] {
            let case = (
                model(dynamics, &graph, (0.2, 0.0, 0.0)),
                vec![1; graph.sites()],
            );
            for count in [8, 512] {
                assert_honest(&ratios(&case, (count, Orders::Automatic, None), times, 300));
            }
        }
    }
}

#[test]
fn a_shared_order_would_make_them_too_small() {
    let quench = model(Dynamics::Sequential, &torus(16), (0.2, 0.0, 0.0));
    for (case, time) in [((quench, vec![1; 256]), 1), (front(), 100)] {
        let ratios = ratios(&case, (512, Orders::Shared, Some(16)), &[time], 50);
        assert!(ratios[0] > 1.5, "{ratios:.2?}");
    }
}

#[test]
fn the_order_is_shared_only_while_that_does_no_harm() {
    let shares = |automatic: &mut GraphSampler, sweeps| {
        let mut separate = automatic.clone();
        separate.set_orders(Orders::Separate);
        automatic.sweep(sweeps);
        separate.sweep(sweeps);
        automatic.magnetizations() != separate.magnetizations()
    };
    let sequential = |graph: &Graph, k| model(Dynamics::Sequential, graph, (0.2, k, 0.1));
    for count in [17, 100, 512] {
        let mut calm = replicas(&sequential(&torus(16), 0.5), count, 1);
        assert!(!shares(&mut calm, 8) && shares(&mut calm, 200));
        calm.set_spins(3, &uneven(256)).unwrap();
        assert!(!shares(&mut calm, 8) && shares(&mut calm, 200));
        calm.set_parameters(sequential(&torus(16), 0.4).parameters);
        assert!(!shares(&mut calm, 8));
    }
    let directed = joined(40, true, |a, b| (b < a + 3).then_some(1.0));
    for model in [sequential(&torus(16), -1.0), sequential(&directed, 0.0)] {
        assert!(!shares(&mut replicas(&model, 512, 1), 200));
    }
    let (model, start) = front();
    let mut driven = replicas(&model, 512, 1);
    driven.fill(&start).unwrap();
    assert!(!shares(&mut driven, 200));
}

/// From a stripe, through the times at which the replicas come to share an order.
fn assert_honest_for_long(graph: &Graph, parameters: (f64, f64, f64)) {
    let stripe = (0..graph.sites()).map(|i| if i < graph.sites() / 2 { 1 } else { -1 });
    let case = (
        model(Dynamics::Sequential, graph, parameters),
        stripe.collect(),
    );
    let times = [1, 4, 24, 48, 100, 200, 400];
    let ratios = ratios(&case, (512, Orders::Automatic, None), &times, 300);
    eprintln!("{parameters:?}: {ratios:.2?}");
    assert_honest(&ratios);
}

#[test]
#[ignore = "long"]
fn errors_stay_right_on_a_ferromagnet() {
    for parameters in [(0.3209, 0.5, 0.0), (0.1, 2.0, 0.0), (0.8, 0.0, 0.05)] {
        assert_honest_for_long(&torus(16), parameters);
    }
}

#[test]
#[ignore = "long"]
fn errors_stay_right_on_an_antiferromagnet_a_small_torus_and_hubs() {
    assert_honest_for_long(&torus(16), (-0.5, -0.25, 0.3));
    assert_honest_for_long(&torus(16), (-0.6, 1.0, 0.5));
    assert_honest_for_long(&torus(4), (0.3, -0.25, 0.1));
    let hubs = joined(200, false, |a, b| (b % (3 * a + 2) == 0).then_some(1.0));
    assert_honest_for_long(&hubs, (0.3, 1.0, 0.1));
}

#[test]
#[ignore = "long"]
fn errors_stay_right_at_a_front() {
    let ratios = ratios(
        &front(),
        (512, Orders::Automatic, None),
        &[1, 24, 100, 200],
        300,
    );
    eprintln!("{ratios:.2?}");
    assert_honest(&ratios);
}
