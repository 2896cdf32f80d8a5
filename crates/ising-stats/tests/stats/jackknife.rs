//! The jackknife against known variances, and the test for drift across time blocks.

use ising_stats::{Blocks, Estimate, Undefined, binder_cumulant};

use crate::synthetic::{Noise, SEEDS, assert_calibrated};

fn singles(values: &[f64]) -> Blocks {
    let mut blocks = Blocks::new();
    for &x in values {
        blocks.push(1.0, &[x, x * x]).unwrap();
    }
    blocks
}

/// One value in each cell: its own noise, that of its group and that of its time block, and a `trend`.
fn grid(shape: (usize, usize), noises: [f64; 2], trend: fn(usize) -> f64, seed: u64) -> Blocks {
    let mut noise = Noise::new(seed);
    let of_group: Vec<f64> = (0..shape.0).map(|_| noises[0] * noise.draw()).collect();
    let mut blocks = Blocks::new();
    for time in 0..shape.1 {
        let shared = noises[1] * noise.draw() + trend(time);
        for (group, own) in of_group.iter().enumerate() {
            blocks
                .push_cell(group, time, 1.0, &[shared + own + noise.draw()])
                .unwrap();
        }
    }
    blocks
}

#[test]
fn it_gives_the_textbook_error_and_the_unbiased_variance() {
    let blocks = singles(&[1.0, 2.0, 4.0, 5.0, 8.0]);
    let mean = blocks.jackknife(|m| m[0]).unwrap();
    assert!((mean.value - 4.0).abs() < 1e-12 && (mean.error - 1.5_f64.sqrt()).abs() < 1e-12);
    let variance = blocks.jackknife(|m| m[1] - m[0] * m[0]).unwrap();
    assert!((variance.value - 7.5).abs() < 1e-12);
}

#[test]
fn the_binder_cumulant_of_unequal_blocks_is_calibrated() {
    let estimate = |seed| {
        let (mut noise, mut blocks) = (Noise::new(seed), Blocks::new());
        for count in (1..=20).map(|block| 5 * block) {
            let squares: Vec<f64> = (0..count).map(|_| noise.draw().powi(2)).collect();
            let sums = [squares.iter().sum(), squares.iter().map(|x| x * x).sum()];
            blocks.push(count.into(), &sums).unwrap();
        }
        blocks.jackknife(|m| binder_cumulant(m[0], m[1])).unwrap()
    };
    assert_calibrated("U", &(0..SEEDS).map(estimate).collect::<Vec<_>>(), 0.0);
}

#[test]
fn a_grid_sees_noise_along_either_direction() {
    for (shape, noises) in [
        ((16, 16), [0.0, 0.0]),
        ((16, 16), [0.5, 0.0]),
        ((16, 16), [0.0, 0.5]),
        ((16, 16), [0.3, 0.3]),
        ((1, 32), [0.0, 0.5]),
        ((3, 32), [0.0, 0.5]),
    ] {
        let estimate = |seed| {
            grid(shape, noises, |_| 0.0, seed)
                .jackknife(|m| m[0])
                .unwrap()
        };
        let estimates: Vec<Estimate> = (0..SEEDS).map(estimate).collect();
        assert_calibrated(&format!("{shape:?} with {noises:?}"), &estimates, 0.0);
    }
}

#[test]
fn undefined_results_say_why() {
    assert_eq!(
        singles(&[0.1; 50]).jackknife(|m| m[0]),
        Err(Undefined::Constant)
    );
    let zero_over_zero = singles(&[0.0; 8]).jackknife(|m| binder_cumulant(m[0], m[1]));
    assert_eq!(zero_over_zero, Err(Undefined::NotFinite));
    let mut few = singles(&[1.0, 2.0, 3.0]);
    assert!(matches!(
        few.jackknife(|m| m[0]),
        Err(Undefined::TooFew { found: 3, .. })
    ));
    assert!(few.push(1.0, &[1.0]).is_err() && few.push(1.0, &[1.0, f64::NAN]).is_err());
}

/// At the promised rate of 10⁻³, more than 4 alarms in 400 runs have a chance of 10⁻⁴.
#[test]
fn drift_is_found_and_rarely_imagined() {
    for (shape, noises) in [
        ((16, 8), [1.0, 0.0]),
        ((16, 8), [0.0, 0.1]),
        ((1, 32), [0.0, 0.0]),
    ] {
        let alarms = (0..SEEDS).filter_map(|seed| grid(shape, noises, |_| 0.0, seed).drift(0));
        assert!(alarms.count() <= 4, "{shape:?} with {noises:?}");
        let relaxing = grid(shape, noises, |time| 10.0 / (1 << time.min(20)) as f64, 0);
        assert!(relaxing.drift(0).is_some());
    }
}
