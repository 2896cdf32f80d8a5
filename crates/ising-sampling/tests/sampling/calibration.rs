//! Error bars mean what they say: the scatter over 400 seeds, over the reported error.
//!
//! That ratio is known to 3.5%, so one that is truly within 5% of 1 leaves 0.8 to 1.2 by chance
//! once in 50,000 times. `ISING_SEEDS` asks for more seeds.

use ising_core::Dynamics::{Parallel, Sequential};
use ising_sampling::{Estimator, Search, Times};

use super::*;

fn seeds() -> u64 {
    std::env::var("ISING_SEEDS").map_or(400, |text| text.parse().expect("ISING_SEEDS is a count"))
}

/// Prints the ratio, and says whether it is in range.
fn is_calibrated(what: &str, estimates: &[Estimate]) -> bool {
    let count = estimates.len() as f64;
    let mean = estimates.iter().map(|e| e.value).sum::<f64>() / count;
    let scatter = estimates
        .iter()
        .map(|e| (e.value - mean).powi(2))
        .sum::<f64>()
        / (count - 1.0);
    let reported = estimates.iter().map(|e| e.error.powi(2)).sum::<f64>() / count;
    let ratio = (scatter / reported).sqrt();
    println!(
        "{what}: {ratio:.3} ({count} runs, mean {mean:.6}, error {:.1e})",
        reported.sqrt()
    );
    // A run may give no τ and say that it is too short, but hardly any should.
    count >= 0.99 * seeds() as f64 && (0.8..=1.2).contains(&ratio)
}

fn all_are_calibrated(point: Point, names: &[&str]) -> bool {
    let runner = local(1);
    let runs: Vec<_> = (0..seeds())
        .map(|seed| {
            with(point.clone(), |p| p.seed = seed)
                .measure(&runner)
                .unwrap()
        })
        .collect();
    let Model {
        dynamics,
        size,
        couplings,
    } = point.model;
    let each = names.iter().map(|name| {
        let estimates: Vec<_> = runs.iter().filter_map(|run| run.get(name)).collect();
        let (j, k) = (couplings.j(), couplings.k());
        is_calibrated(
            &format!(
                "{dynamics} by {}, L = {size}, J = {j}, K = {k}, {name}",
                point.sampler
            ),
            &estimates,
        )
    });
    !each.collect::<Vec<_>>().contains(&false)
}

fn scheduled(dynamics: Dynamics, side: usize, j: f64, k: f64, sweeps: u64) -> Point {
    with(point(dynamics, side, j, k), |p| {
        p.sweeps = Some(sweeps);
        p.burn_in = Some(sweeps / 2);
        p.times = true;
    })
}

/// Flips are rarer than 2⁻⁸ here, which is where replicas that share random bits go wrong.
#[test]
fn moments_deep_in_the_ordered_phase() {
    let point = with(scheduled(Parallel, 8, 0.8, 0.5, 64), |p| p.times = false);
    assert!(all_are_calibrated(point, &["m2", "binder"]));
}

#[test]
#[ignore = "long"]
fn moments_and_times_everywhere() {
    let points = [
        scheduled(Sequential, 8, 0.32, 0.5, 800),
        scheduled(Parallel, 8, 0.28, 0.5, 800),
        scheduled(Sequential, 4, 0.22, 2.0, 2000),
        scheduled(Parallel, 4, 0.22, 2.0, 2000),
        scheduled(Sequential, 8, 0.8, 0.5, 400),
        scheduled(Parallel, 8, 0.8, 0.5, 400),
        scheduled(Sequential, 8, 1.1, 0.5, 400),
        // Nearly every visit flips, so the shared sequence of sites matters most.
        scheduled(Sequential, 4, 0.3, -1.5, 400),
    ];
    let dynamics = points.map(|point| all_are_calibrated(point, &["m2", "binder", "tau_abs_m"]));
    let clusters = with(scheduled(Parallel, 8, 0.42, 0.01, 2000), |p| {
        p.sampler = Sampler::Cluster;
        p.replicas = Some(2);
    });
    assert!(all_are_calibrated(clusters, &["m2", "binder"]) && !dynamics.contains(&false));
}

fn assert_j_c_is_calibrated(dynamics: Dynamics, k: f64, sampler: Sampler, error: f64) {
    let runner = local(2);
    let search = |seed| {
        with(Search::new(dynamics, k), |s| {
            (s.sizes, s.sampler) = (vec![6, 12], Some(sampler));
            (s.error, s.seed) = (error, seed);
        })
    };
    let j_c = |seed| search(seed).run(&runner).unwrap().j_c.unwrap();
    let estimates = Vec::from_iter((0..seeds()).map(j_c));
    assert!(is_calibrated(
        &format!("{dynamics} by {sampler}, K = {k}, J_c"),
        &estimates
    ));
}

#[test]
#[ignore = "long"]
fn j_c_of_sequential_dynamics() {
    assert_j_c_is_calibrated(Sequential, 0.5, Sampler::Dynamics, 3e-4);
}

#[test]
#[ignore = "long"]
fn j_c_of_slow_sequential_dynamics() {
    assert_j_c_is_calibrated(Sequential, 2.0, Sampler::Dynamics, 3e-4);
}

#[test]
#[ignore = "long"]
fn j_c_of_parallel_dynamics() {
    assert_j_c_is_calibrated(Parallel, 0.5, Sampler::Dynamics, 3e-4);
}

#[test]
#[ignore = "long"]
fn j_c_of_clusters() {
    assert_j_c_is_calibrated(Parallel, 1.5, Sampler::Cluster, 4e-4);
}

#[test]
#[ignore = "long"]
fn times_from_the_tail() {
    let runner = local(1);
    let cases = [
        (Sequential, 4, 0.32, 0.01),
        (Sequential, 12, 0.3209, 0.03),
        (Parallel, 10, 0.2822, 0.015),
    ];
    let calibrated = cases.map(|(dynamics, side, j, error)| {
        let model = Model::new(dynamics, side, j, 0.5).unwrap();
        let tau = |seed| {
            let times = with(Times::new(error), |t| {
                (t.estimator, t.seed) = (Estimator::Tail, seed)
            });
            times.measure(&runner, model).unwrap().tau
        };
        let estimates = Vec::from_iter((0..seeds()).filter_map(tau));
        is_calibrated(
            &format!("{dynamics}, L = {side}, τ from the tail"),
            &estimates,
        )
    });
    assert!(!calibrated.contains(&false));
}
