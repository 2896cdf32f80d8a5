//! Whatever the numbers, an estimator gives a finite value with an error above 0, or a reason.

use ising_stats::{
    BinderCurve, BinderPoint, Blocks, Correlator, Estimate, Mean, Smoothing, Undefined, analyze,
    autocorrelation_function, autocorrelation_time, crossing, level_crossing,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const CASES: u64 = 2000;

/// Numbers of one scale, among which a few may be extreme.
fn numbers(rng: &mut ChaCha8Rng, count: usize) -> Vec<f64> {
    const EXTREMES: [f64; 8] = [
        0.0,
        1.0,
        5e-324,
        1e-160,
        1e160,
        f64::MAX,
        f64::MIN,
        f64::NAN,
    ];
    let scale = [1.0, 1.0, 1.0, 1e-310, 1e-160, 1e160, 1e308][rng.random_range(0..7)];
    let share = [0.0, 0.0, 0.02, 0.3][rng.random_range(0..4)];
    let number = |_| match rng.random_bool(share) {
        true => EXTREMES[rng.random_range(0..EXTREMES.len())],
        false => scale * rng.random_range(-1.0..1.0),
    };
    (0..count).map(number).collect()
}

/// Checks what `estimates` gives for each seed, and that a fair part of it is defined.
#[track_caller]
fn assert_sound(estimates: impl Fn(&mut ChaCha8Rng) -> Result<Vec<Estimate>, Undefined>) {
    let mut defined = 0;
    for seed in 0..CASES {
        for found in estimates(&mut ChaCha8Rng::seed_from_u64(seed)).unwrap_or_default() {
            let is_sound = found.value.is_finite() && found.error.is_finite() && found.error > 0.0;
            assert!(is_sound, "seed {seed}: {found:?}");
            defined += 1;
        }
    }
    assert!(defined > CASES / 50, "only {defined} are defined");
}

#[test]
fn series() {
    assert_sound(|rng| {
        let length = rng.random_range(0..120);
        let values = numbers(rng, length);
        let analysis = analyze(&values)?;
        let gamma = autocorrelation_function(&values, &[1, length / 2 + length % 2 * 5]);
        let tau = analysis.autocorrelation.map(|time| time.tau);
        let parts = [
            analysis.mean,
            analysis.binder,
            analysis.effective_samples,
            tau,
        ];
        Ok(parts
            .into_iter()
            .chain([gamma.map(|gamma| gamma[0])])
            .flatten()
            .collect())
    });
}

#[test]
fn replicas() {
    assert_sound(|rng| {
        let mut correlator = Correlator::new(8, rng.random_range(1..4), rng.random_range(2..6))?;
        let (mut blocks, length) = (Blocks::new(), rng.random_range(0..12));
        let values = numbers(rng, 4 * length * 8);
        for time in 0..4 {
            for step in time * length..(time + 1) * length {
                correlator.push(&values[8 * step..][..8])?;
            }
            for (group, sums) in correlator.take_sums().iter().enumerate() {
                blocks.push_cell(group, time, sums[0], sums)?;
            }
        }
        let mean = [Mean::Pooled, Mean::Known(numbers(rng, 1)[0])][rng.random_range(0..2)];
        let time = autocorrelation_time(&blocks, mean)?;
        Ok([time.tau].into_iter().chain(time.binned).collect())
    });
}

#[test]
fn grids_with_holes() {
    assert_sound(|rng| {
        let (mut blocks, cells) = (Blocks::new(), rng.random_range(0..30));
        for (count, sum) in numbers(rng, cells).into_iter().zip(numbers(rng, cells)) {
            let [group, time] = [(); 2].map(|()| rng.random_range(0..9));
            blocks.push_cell(group, time, count.abs(), &[sum])?;
        }
        let drift = blocks.drift(0).map(|warning| warning.to_string());
        assert!(!drift.is_some_and(|text| text.contains("NaN")));
        Ok(vec![blocks.jackknife(|mean| mean[0])?])
    });
}

#[test]
fn crossings() {
    assert_sound(|rng| {
        let count = rng.random_range(0..9);
        let xs = numbers(rng, count);
        let mut curve = |slope: f64| {
            let noises = numbers(rng, count).into_iter().zip(numbers(rng, count));
            BinderCurve::new(xs.iter().zip(noises).map(|(&x, (noise, error))| {
                BinderPoint::new(x, Estimate::new(slope * x + noise, error.abs()))
            }))
        };
        let (first, second) = (curve(10.0)?, curve(50.0)?);
        let degree = [0, 1, 2, 7, usize::MAX][rng.random_range(0..5)];
        let smoothing = [Smoothing::Automatic, Smoothing::Degree(degree)][rng.random_range(0..2)];
        let found = [
            crossing(&first, &second, smoothing),
            level_crossing(&second, numbers(rng, 1)[0], smoothing),
        ];
        Ok(found.into_iter().flatten().map(|found| found.x).collect())
    });
}

#[test]
fn the_last_group_number_is_not_reused() {
    let mut blocks = Blocks::new();
    blocks.push_cell(usize::MAX, 0, 1.0, &[1.0]).unwrap();
    assert!(blocks.push(1.0, &[1.0]).is_err());
}
