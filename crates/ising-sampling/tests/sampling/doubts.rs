//! A run that cannot be trusted says so.

use ising_core::Dynamics::{Parallel, Sequential};

use super::*;

#[track_caller]
fn assert_warns(point: Point, words: &str) -> Averages {
    let averages = measure(point.clone());
    let warning = averages.warning().unwrap_or_default();
    assert!(warning.contains(words), "{warning:?} for {point:?}");
    averages
}

#[test]
fn a_short_burn_in_is_reported() {
    for replicas in [1, 512] {
        let point = with(point(Sequential, 32, 0.32, 0.5), |p| {
            p.burn_in = Some(0);
            p.sweeps = Some(2000);
            p.replicas = Some(replicas);
        });
        assert_warns(point, "not equilibrated");
    }
}

#[test]
fn a_short_run_is_reported() {
    for (replicas, sweeps) in [(1, 3000), (512, 50)] {
        let point = with(point(Sequential, 16, 0.32, 0.5), |p| {
            p.burn_in = Some(3000);
            p.sweeps = Some(sweeps);
            p.replicas = Some(replicas);
        });
        assert_warns(point, "too short for its τ");
    }
}

/// The numbers that a run without a field gives, but for m, which symmetry fixes.
fn measured(averages: Averages) -> Vec<Estimate> {
    assert_eq!(averages.get("m"), Some(Estimate::exact(0.0)));
    let others = averages
        .estimates
        .into_iter()
        .filter(|(name, _)| *name != "m");
    others.filter_map(|(_, estimate)| estimate).collect()
}

#[test]
fn a_frozen_run_gives_no_number() {
    let point = with(point(Parallel, 4, 0.3, 40.0), |p| {
        p.times = true;
        p.sweeps = Some(300);
    });
    let averages = assert_warns(point, "constant");
    assert_eq!(measured(averages), []);
}

#[test]
fn the_shortest_runs_give_nulls_and_reasons() {
    for (sampler, sweeps, replicas) in [
        (Sampler::Dynamics, 1, 1),
        (Sampler::Dynamics, 2, 9),
        (Sampler::Cluster, 1, 1),
    ] {
        let point = with(point(Parallel, 2, 0.3, 0.5), |p| {
            p.sampler = sampler;
            p.sweeps = Some(sweeps);
            p.replicas = Some(replicas);
            p.burn_in = Some(0);
            (p.times, p.also) = (true, vec!["tau_m".into()]);
        });
        let averages = assert_warns(point, "no ");
        let mut given = measured(averages).into_iter();
        assert!(given.all(|estimate| estimate.value.is_finite() && estimate.error > 0.0));
    }
}

/// Some three spins flip in all. Were each to flip back at once, τ would seem 0.500(6), not 1.058.
#[test]
fn a_run_that_rests_on_a_few_flips_is_reported() {
    let point = with(point(Sequential, 4, 1.6, 0.5), |p| {
        p.times = true;
        p.sweeps = Some(300);
    });
    assert_warns(point, "tau_abs_m: too few events");
    let clusters = with(super::point(Parallel, 4, 1.4, 0.5), |p| {
        p.sampler = Sampler::Cluster;
        p.sweeps = Some(3000);
        p.replicas = None;
    });
    assert_warns(clusters, "too few events");
}

/// τ is about 1900 sweeps here, and the replicas of so large a torus start by drifting together.
#[test]
fn the_default_burn_in_follows_the_relaxation_time_of_a_large_torus() {
    let averages = measure(with(point(Sequential, 60, 0.3209, 0.5), |p| {
        p.sweeps = Some(16)
    }));
    assert!(
        (15_000..100_000).contains(&averages.burn_in.unwrap()),
        "{}",
        averages.burn_in.unwrap()
    );
}

#[test]
fn a_tau_that_nobody_asked_for_is_missed_only_in_a_note() {
    let ordered = with(point(Sequential, 16, 0.6, 0.5), |p| {
        (p.times, p.sweeps, p.burn_in) = (true, Some(2000), Some(200))
    });
    let unasked = measure(ordered.clone());
    assert!(unasked.get("tau_m").is_none() && unasked.warnings.is_empty());
    assert!(unasked.get("tau_abs_m").is_some());
    assert!(unasked.diagnostics.notes()[0].starts_with("no tau_m: "));
    let asked = measure(with(ordered, |p| p.also = vec!["tau_m".into()]));
    assert_eq!(asked.warnings, unasked.diagnostics.notes());
}
