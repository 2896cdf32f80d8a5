//! The samplers against the master equation and closed forms, sweep by sweep.

use ising_core::{
    Boundary, Dynamics, Edge, Graph, GraphModel, GraphSampler, Lattice, Orders, PlainGraph, Stream,
};

use super::exact::{Distribution, Observables, Reference, observe};
use super::{DYNAMICS, deviations, mean, model, replicas, small_graphs, uneven};

/// Few replicas, and many in separate orders and in one.
const SAMPLERS: [(usize, Orders); 3] = [
    (16, Orders::Automatic),
    (512, Orders::Separate),
    (512, Orders::Shared),
];

fn measure(replicas: &GraphSampler) -> Observables {
    let m = replicas.magnetizations();
    let (mut absolute, mut squares) = (0.0, 0.0);
    for m in &m {
        absolute += m.abs();
        squares += m * m;
    }
    [
        mean(&m),
        absolute / m.len() as f64,
        squares / m.len() as f64,
        replicas.bonds().map_or(0.0, |bonds| mean(&bonds)),
        mean(&replicas.overlaps()),
        mean(&replicas.neighbour_overlaps()),
    ]
}

/// The means after each step of a schedule, in `runs` independent runs from `start`.
fn sample(
    (count, orders): (usize, Orders),
    schedule: &[(GraphModel, u64)],
    start: &[i8],
    runs: usize,
) -> Vec<Vec<Observables>> {
    let mut sampler = replicas(&schedule[0].0, count, 1);
    sampler.set_orders(orders);
    let mut run = || {
        sampler.fill(start).unwrap();
        sampler.remember();
        let steps = schedule.iter().map(|(model, sweeps)| {
            sampler.set_parameters(model.parameters);
            sampler.sweep(*sweeps);
            measure(&sampler)
        });
        steps.collect()
    };
    (0..runs).map(|_| run()).collect()
}

/// The largest deviation of any observable after any step, in standard errors.
fn worst(runs: &[Vec<Observables>], exact: &[impl AsRef<[f64]>]) -> f64 {
    let mut worst = 0.0;
    for (step, exact) in exact.iter().enumerate() {
        for (kind, &exact) in exact.as_ref().iter().enumerate() {
            let values: Vec<f64> = runs.iter().map(|run| run[step][kind]).collect();
            worst = deviations(&values, exact).max(worst);
        }
    }
    worst
}

fn solve(schedule: &[(GraphModel, u64)], start: &[i8]) -> Vec<Observables> {
    let mut exact = Distribution::new(&schedule[0].0.graph, start);
    let steps = schedule.iter().map(|(model, sweeps)| {
        exact.sweep(model, *sweeps as usize);
        exact.means()
    });
    steps.collect()
}

#[test]
fn the_samplers_give_the_reference_values() {
    for (case, reference) in Reference::all().into_iter().enumerate() {
        let model = reference.model();
        let up = vec![1; model.graph.sites()];
        let schedule = [1, 1, 1, 1, 200].map(|sweeps| (model.clone(), sweeps));
        let exact = [&reference.sweeps[..], &[reference.stationary]].concat();
        for sampler in SAMPLERS {
            let worst = worst(&sample(sampler, &schedule, &up, 100), &exact);
            assert!(worst < 5.0, "case {case}, {sampler:?}: {worst} σ");
        }
        let plain = (0..2000).map(|seed| {
            let mut plain = PlainGraph::new(model.clone(), &up, Stream::new(seed)).unwrap();
            let sweeps = reference.sweeps.iter().map(|_| {
                plain.sweep(1);
                observe(&model.graph, &up, plain.spins())
            });
            sweeps.collect()
        });
        let worst = worst(&plain.collect::<Vec<_>>(), &reference.sweeps);
        assert!(worst < 5.0, "case {case}, the plain sampler: {worst} σ");
    }
}

/// The last step has only the probabilities 0, ½ and 1.
#[test]
fn the_samplers_follow_the_master_equation_through_a_schedule() {
    let steps = [(0.3, 0.4, -0.2), (-0.25, -0.3, 0.1), (1e6, 0.0, 0.0)];
    for (case, graph) in small_graphs().iter().enumerate() {
        for dynamics in DYNAMICS {
            let schedule = steps.map(|step| (model(dynamics, graph, step), 1));
            let start = uneven(graph.sites());
            let exact = solve(&schedule, &start);
            for sampler in SAMPLERS {
                let worst = worst(&sample(sampler, &schedule, &start, 200), &exact);
                assert!(worst < 5.0, "{case}, {dynamics}, {sampler:?}: {worst} σ");
            }
        }
    }
}

#[test]
fn one_percent_in_j_k_or_the_field_would_be_seen() {
    let (j, k, field) = (0.4, 0.8, -1.5);
    for weight in [1.0, 0.9] {
        let edges = (0..64).map(|i| Edge::weighted(i, (i + 1) % 64, [1.0, weight][i % 2]));
        let ring = Graph::from_edges(64, edges.collect(), false).unwrap();
        let exact = |j: f64, k: f64, field: f64| [[(j * (1.0 + weight) + k + field).tanh()]];
        let schedule = [(model(Dynamics::Parallel, &ring, (j, k, field)), 1)];
        for count in [16, 512] {
            let sampler = (count, Orders::Automatic);
            let runs = sample(sampler, &schedule, &[1; 64], 40_000 / count);
            assert!(worst(&runs, &exact(j, k, field)) < 5.0);
            assert!(worst(&runs, &exact(1.01 * j, k, field)) > 5.0);
            assert!(worst(&runs, &exact(j, 1.01 * k, field)) > 5.0);
            assert!(worst(&runs, &exact(j, k, 1.01 * field)) > 5.0);
        }
    }
}

/// A sweep is N updates, and a clock that is 1% fast would be seen.
#[test]
fn a_ring_relaxes_as_glauber_found() {
    let (sites, j) = (601, 0.2f64);
    let ring = Graph::lattice(Lattice::Chain, sites, Boundary::Periodic).unwrap();
    let schedule = [(model(Dynamics::Sequential, &ring, (j, 0.0, 0.0)), 2)];
    let n = sites as f64;
    let exact = |sweeps: f64| [[(1.0 - (1.0 - (2.0 * j).tanh()) / n).powf(n * sweeps)]];
    for sampler in SAMPLERS {
        let runs = sample(sampler, &schedule, &vec![1; sites], 1000);
        assert!(worst(&runs, &exact(2.0)) < 5.0, "{sampler:?}");
        assert!(worst(&runs, &exact(2.02)) > 5.0, "{sampler:?}");
    }
}

/// The rings hold nothing this rare, so every one of these flips is an exception's.
#[test]
fn rare_flips_come_at_their_rate() {
    let torus = Graph::lattice(Lattice::Square, 64, Boundary::Periodic).unwrap();
    for k in [4.0f64, -6.0] {
        let schedule = [(model(Dynamics::Parallel, &torus, (0.0, k, 0.0)), 1)];
        let runs = sample((512, Orders::Automatic), &schedule, &[1; 4096], 300);
        assert!(worst(&runs, &[[k.tanh()]]) < 5.0);
        assert!(worst(&runs, &[[(1.01 * k).tanh()]]) > 5.0);
    }
}

#[test]
fn a_site_may_have_thousands_of_neighbours() {
    for (leaves, weight) in [(4096, 1.0), (5001, 1.0), (3000, 0.999)] {
        let edges = (1..=leaves).map(|i| Edge::weighted(i, 0, [1.0, weight][i % 2]));
        let star = Graph::from_edges(leaves + 1, edges.collect(), true).unwrap();
        let start = uneven(leaves + 1);
        let h: f64 = (star.edges().map(|e| e.weight * f64::from(start[e.from]))).sum();
        // One leaf counted wrongly would move the pull by 0.5.
        let model = model(Dynamics::Parallel, &star, (0.25, 0.0, 0.3 - 0.25 * h));
        for count in [16, 512] {
            let (mut sampler, mut hubs) = (replicas(&model, count, 1), Vec::new());
            while hubs.len() < 1000 {
                sampler.fill(&start).unwrap();
                sampler.sweep(1);
                hubs.extend((0..count).map(|r| f64::from(sampler.spins(r).unwrap()[0])));
            }
            assert!(deviations(&hubs, 0.3f64.tanh()) < 5.0, "{leaves}, {count}");
        }
    }
}
