//! τ from running replicas, on sums of AR(1) processes.

use ising_stats::{
    Autocorrelation, Blocks, Correlator, Mean, Undefined, Warning, autocorrelation_time,
};

use crate::synthetic::{Modes, Noise, SEEDS, assert_agrees, assert_calibrated, exact_tau, series};

const WEAK_SLOW_MODE: Modes = &[(0.98, 0.5), (0.02, 0.98)];

/// τ = 0.003, while |Γ| decays in 83 steps.
const ALTERNATING: Modes = &[(1.0, -0.988)];

/// Feeds the replicas' series to a correlator, in 32 groups and `times` time blocks.
fn blocks(replicas: &[Vec<f64>], times: usize) -> Blocks {
    let length = replicas[0].len();
    let levels = Correlator::levels_for(length as u64);
    let mut correlator =
        Correlator::new(replicas.len(), replicas.len().div_ceil(32), levels).unwrap();
    let (mut blocks, mut values) = (Blocks::new(), vec![0.0; replicas.len()]);
    for time in 0..times {
        for step in time * length / times..(time + 1) * length / times {
            for (value, replica) in values.iter_mut().zip(replicas) {
                *value = replica[step];
            }
            correlator.push(&values).unwrap();
        }
        for (group, sums) in correlator.take_sums().iter().enumerate() {
            blocks.push_cell(group, time, sums[0], sums).unwrap();
        }
    }
    blocks
}

fn replicas(modes: Modes, count: usize, length: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut noise = Noise::new(seed);
    (0..count)
        .map(|_| series(modes, length, &mut noise))
        .collect()
}

fn measure(
    modes: Modes,
    count: usize,
    length: usize,
    seed: u64,
) -> Result<Autocorrelation, Undefined> {
    autocorrelation_time(
        &blocks(&replicas(modes, count, length, seed), 1),
        Mean::Pooled,
    )
}

fn calibrate(modes: Modes, count: usize, length: usize) {
    let tau = |seed| measure(modes, count, length, seed).unwrap().tau;
    let name = format!("{modes:?}, {count} × {length}");
    assert_calibrated(
        &name,
        &(0..SEEDS).map(tau).collect::<Vec<_>>(),
        exact_tau(modes),
    );
}

#[test]
fn known_times_are_found() {
    let cases: [(Modes, f64); 7] = [
        (&[(1.0, 0.0)], 0.01),
        (&[(1.0, 0.9)], 0.04),
        (&[(1.0, -0.6)], 0.02),
        (&[(1.0, 0.99)], 0.12),
        (&[(0.9, -0.9), (0.1, 0.9)], 0.04),
        (WEAK_SLOW_MODE, 0.08),
        (ALTERNATING, 0.12),
    ];
    for (seed, (modes, precision)) in (0..).zip(cases) {
        let time = measure(modes, 64, 16_384, seed).unwrap();
        println!("{modes:?}: {time:?}");
        assert_agrees(time.tau, exact_tau(modes));
        assert_agrees(time.binned.unwrap(), exact_tau(modes));
        assert!(time.tau.error < precision * time.tau.value && time.warnings.is_empty());
    }
}

#[test]
fn the_slowest_decay_is_that_of_the_slowest_mode() {
    for (modes, decay) in [(WEAK_SLOW_MODE, 49.5), (ALTERNATING, 82.8)] {
        let found = measure(modes, 64, 16_384, 10).unwrap().slowest_decay;
        assert!((0.5..2.0).contains(&(found / decay)), "{found}");
    }
}

#[test]
fn errors_are_calibrated_for_replicas_of_20_tau() {
    calibrate(&[(1.0, 0.6)], 512, 40);
}

#[test]
#[ignore = "long"]
fn errors_are_calibrated_for_hard_cases() {
    calibrate(&[(1.0, 0.0)], 32, 256);
    calibrate(&[(1.0, -0.6)], 32, 1024);
    calibrate(&[(1.0, 0.9)], 512, 190);
    calibrate(&[(1.0, 0.9)], 32, 400);
    calibrate(ALTERNATING, 32, 4096);
    calibrate(WEAK_SLOW_MODE, 64, 4096);
}

/// The error is near 0.1%, and the slow mode holds 3% of τ.
#[test]
#[ignore = "long"]
fn the_bias_stays_below_a_very_small_error() {
    const MODES: Modes = &[(0.995, 0.3), (0.005, 0.85)];
    let mut pooled = Blocks::new();
    for unit in 0..400 {
        let mut correlator = Correlator::new(512, 512, 8).unwrap();
        let replicas = replicas(MODES, 512, 512, unit);
        for step in 0..512 {
            correlator
                .push(&replicas.iter().map(|x| x[step]).collect::<Vec<_>>())
                .unwrap();
        }
        let sums = &correlator.take_sums()[0];
        pooled.push(sums[0], sums).unwrap();
    }
    let time = autocorrelation_time(&pooled, Mean::Pooled).unwrap();
    println!("{time:?} against {}", exact_tau(MODES));
    assert_agrees(time.tau, exact_tau(MODES));
    assert!(time.tau.error < 0.002 * time.tau.value);
}

#[test]
fn short_runs_are_reported() {
    let mut defined = 0;
    for seed in 0..20 {
        // Replicas of one τ.
        assert_eq!(
            measure(&[(1.0, 0.98)], 128, 50, seed),
            Err(Undefined::TooShort)
        );
        // Replicas of 6 τ.
        if let Ok(time) = measure(&[(1.0, 0.9)], 512, 60, seed) {
            defined += 1;
            assert_agrees(time.tau, 9.5);
            let is_flagged = matches!(time.warnings[..], [Warning::Extrapolated { .. }]);
            assert!(is_flagged || time.window >= 24, "{time:?}");
        }
    }
    assert!(defined > 0, "no run of 6 τ gave a τ to check");
}

#[test]
fn frozen_replicas_have_no_time() {
    let time = |value: fn(usize, usize) -> f64, mean| {
        let replica = |r| (0..256).map(|t| value(r, t)).collect();
        autocorrelation_time(&blocks(&(0..32).map(replica).collect::<Vec<_>>(), 4), mean)
    };
    fn sign(n: usize) -> f64 {
        [1.0, -1.0][n % 2]
    }
    assert_eq!(time(|_, _| 0.7, Mean::Pooled), Err(Undefined::Constant));
    assert_eq!(time(|_, _| 1.0, Mean::Known(0.0)), Err(Undefined::TooShort));
    assert_eq!(time(|r, _| sign(r), Mean::Pooled), Err(Undefined::TooShort));
    assert!(time(|_, t| sign(t), Mean::Known(0.0)).is_err());
}

#[test]
fn neither_an_offset_nor_time_blocks_change_the_time() {
    let plain = replicas(&[(1.0, 0.8)], 37, 4000, 1);
    let shift = |replica: &Vec<f64>| replica.iter().map(|x| 0.999 + 1e-4 * x).collect();
    let shifted: Vec<_> = plain.iter().map(shift).collect();
    let [a, b] = [blocks(&plain, 1), blocks(&shifted, 7)].map(|blocks| {
        autocorrelation_time(&blocks, Mean::Pooled)
            .unwrap()
            .tau
            .value
    });
    assert!((a / b - 1.0).abs() < 1e-5, "{a} and {b}");
}

/// The fixture holds the state after the values 1, 2 and 4, and must stay readable.
#[test]
fn a_stored_state_resumes_with_the_documented_layout() {
    let mut fresh = Correlator::new(1, 1, 2).unwrap();
    for x in [1.0, 2.0, 4.0] {
        fresh.push(&[x]).unwrap();
    }
    let mut stored: Correlator = serde_json::from_str(include_str!("correlator-v1.json")).unwrap();
    assert_eq!((Correlator::FORMAT_VERSION, &stored), (1, &fresh));
    stored.push(&[8.0]).unwrap();
    let values = [
        4.0, 85.0, 30.0, 3.0, 42.0, 21.0, 2.0, 20.0, 15.0, 1.0, 8.0, 9.0,
    ];
    let means_of_two = [
        2.0, 38.25, 15.0, 1.0, 9.0, 7.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
    ];
    assert_eq!(stored.take_sums(), [[values, means_of_two].concat()]);
}

#[test]
fn a_correlator_of_the_wrong_shape_is_refused() {
    for (replicas, group_size, levels) in [(0, 1, 2), (usize::MAX, 1, 2), (1, 0, 2), (1, 1, 49)] {
        assert!(Correlator::new(replicas, group_size, levels).is_err());
    }
    let mut correlator = Correlator::new(2, 1, 2).unwrap();
    let untouched = correlator.clone();
    assert!(correlator.push(&[]).is_err() && correlator.push(&[1.0; 3]).is_err());
    assert_eq!(correlator, untouched);

    for (field, value) in [("replicas", 3), ("group_size", 0), ("group_size", 2)] {
        let mut stored = serde_json::to_value(&correlator).unwrap();
        stored[field] = value.into();
        assert!(
            serde_json::from_value::<Correlator>(stored).is_err(),
            "{field}"
        );
    }
}
