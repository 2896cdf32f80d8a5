//! Several runs, few values, distant starts and restarts.

use ising_stats::codes::NOT_EQUILIBRATED;
use ising_stats::{AnalyzeOptions, Restarts, Run, SeriesReport, analyze_runs};

use crate::synthetic::{Noise, SEEDS, assert_agrees, assert_calibrated, series};

fn report(runs: impl IntoIterator<Item = Vec<f64>>) -> SeriesReport {
    let runs = runs.into_iter().map(Run::new).collect();
    analyze_runs(runs, &AnalyzeOptions::default()).unwrap()
}

fn says(report: &SeriesReport, text: &str) -> bool {
    report.warnings.concat().contains(text)
}

/// Runs of a mean of 0 with Γ(t) = 0.8^t, so that τ = 4.5.
fn runs(lengths: &[usize], seed: u64) -> Vec<Vec<f64>> {
    let mut noise = Noise::new(seed);
    let run = |&length: &usize| series(&[(1.0, 0.8)], length, &mut noise);
    lengths.iter().map(run).collect()
}

/// Returns how many of the reports say that the runs disagree.
fn calibrate(lengths: &[usize]) -> usize {
    let reports: Vec<_> = (0..SEEDS).map(|seed| report(runs(lengths, seed))).collect();
    let means: Vec<_> = reports.iter().map(|report| report.mean.unwrap()).collect();
    let name = format!("{} runs, the first of {}", lengths.len(), lengths[0]);
    assert_calibrated(&name, &means, 0.0);
    let count = |text| reports.iter().filter(|report| says(report, text)).count();
    assert!(count("not equilibrated:") <= 8, "{name}");
    count("disagree")
}

#[test]
fn the_pooled_mean_is_calibrated() {
    assert!(calibrate(&[1000, 300, 700]) <= 4);
}

#[test]
#[ignore = "long"]
fn the_pooled_mean_is_calibrated_for_runs_of_any_length() {
    assert!(calibrate(&[2000; 2]) <= 4);
    assert!(calibrate(&[500; 16]) <= 4);
    // Runs of a few τ are rightly said to disagree; their scatter must then give the error.
    calibrate(&[40; 64]);
    calibrate(&[10; 32]);
}

#[test]
fn a_run_at_another_level_is_named_and_widens_the_error() {
    for count in [2, 4, 16] {
        let mut runs = runs(&vec![2000; count], 1);
        let agreeing = report(runs.clone());
        assert_eq!(agreeing.warnings, [""; 0]);
        assert_agrees(agreeing.tau.unwrap(), 4.5);
        runs[1].iter_mut().for_each(|x| *x += 1.0);
        let found = report(runs);
        assert!(
            says(&found, "disagree") && says(&found, "highest that of run 2"),
            "{:?}",
            found.warnings
        );
        assert!(found.mean.unwrap().error > 0.8 / count as f64);
    }
}

#[test]
fn a_copy_of_a_run_is_not_counted() {
    let run = runs(&[1000], 1).remove(0);
    let twice = report([run.clone(), run.clone()]);
    assert!(says(&twice, "run 2 has the same values as run 1"));
    assert_eq!(twice.mean, report([run]).mean);
}

#[test]
fn a_few_bin_means_get_the_plain_standard_error() {
    for length in [10, 20, 32, 50] {
        let bins = |seed| report([series(&[(1.0, 0.0)], length, &mut Noise::new(seed))]);
        let reports: Vec<_> = (0..SEEDS).map(bins).collect();
        let plain = reports.iter().filter(|report| says(report, "τ is unknown"));
        let means: Vec<_> = plain.map(|report| report.mean.unwrap()).collect();
        assert!(means.len() >= 380);
        assert_calibrated(&format!("{length} bins"), &means, 0.0);
    }
}

#[test]
fn a_brief_transient_from_far_away_is_found_and_skipped() {
    for (height, decay, length) in [(-23.0_f64, 20.0, 1500), (12.0, 5.0, 1500), (50.0, 0.5, 300)] {
        for seed in 0..20 {
            let mut values = series(&[(1.0, 0.9)], length, &mut Noise::new(seed));
            for (t, x) in values.iter_mut().enumerate() {
                *x += height * (-(t as f64) / decay).exp();
            }
            let skip = report([values]).suggested_skip;
            let left = skip.map(|skip| height.abs() * (-(skip as f64) / decay).exp());
            assert!(
                left.is_some_and(|left| left < 1.0),
                "{height}, seed {seed}: {skip:?}"
            );
        }
    }
}

#[test]
fn a_restart_replaces_the_rows_that_it_repeats_and_a_new_run_does_not() {
    let find = |counts: [std::ops::Range<u32>; 2], is_copy: bool| {
        let counter: Vec<f64> = counts.into_iter().flatten().map(f64::from).collect();
        let rows: Vec<f64> = (0..counter.len()).map(|row| row as f64).collect();
        let found = Restarts::find(&counter, if is_copy { &counter } else { &rows })?;
        Some((found.kept.len(), found.resumed, found.begun))
    };
    assert_eq!(find([0..10, 6..20], false), Some((20, vec![10], vec![])));
    assert_eq!(find([0..10, 9..20], false), Some((20, vec![10], vec![])));
    assert_eq!(find([0..10, 0..20], true), Some((20, vec![10], vec![])));
    assert_eq!(find([0..10, 0..20], false), Some((30, vec![], vec![10])));
    assert_eq!(find([0..10, 10..20], false), None);
    let noise = series(&[(1.0, 0.9)], 100, &mut Noise::new(1));
    assert_eq!(Restarts::find(&noise, &noise), None);
}

/// m(t) on 1024 spins as it relaxes to 1, where it then stays exactly.
fn quench(time: f64, length: u32) -> Vec<f64> {
    let m = |t| 1.0 - (512.0 * (-f64::from(t) / time).exp()).round() / 512.0;
    (0..length).map(m).collect()
}

#[test]
fn a_quench_that_ends_exactly_constant_is_not_equilibrated() {
    for (time, length) in [(1.0, 30), (0.5, 200), (20.0, 1000), (300.0, 100_000)] {
        for copies in [1, 3] {
            let run = |copy| quench(time * (1.0 + 0.1 * f64::from(copy)), length);
            let found = report((0..copies).map(run));
            assert!(found.diagnostics.has(NOT_EQUILIBRATED), "{time} {copies}");
            let settled = run(copies - 1).iter().position(|&m| m == 1.0);
            assert_eq!(found.suggested_skip, settled, "{time} {copies}");
        }
    }
    // These freeze only in their second half.
    for time in [80.0, 100.0, 130.0] {
        assert!(
            report([quench(time, 1000)])
                .diagnostics
                .has(NOT_EQUILIBRATED),
            "{time}"
        );
    }
}

#[test]
fn rare_departures_from_a_frozen_level_are_no_drift() {
    let alarms = (0..2000).filter(|&seed| {
        let mut noise = Noise::new(seed);
        let run = (0..200).map(|_| f64::from(noise.draw() < 2.3)).collect();
        says(&report([run]), "which is constant")
    });
    assert!(alarms.count() <= 2);
}
