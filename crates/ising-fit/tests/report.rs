//! Relative errors, centred polynomials and the warnings of `fit_points`.

use ising_fit::{Curve, Error, FitOptions, FitReport, fit_points};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A power law with the exponent 2 on `count` octaves, with nearly Gaussian noise of size `sigma(y)`.
fn power_law(count: i32, seed: u64, sigma: fn(f64) -> f64, relative: bool) -> FitReport {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut noise = || (0..3).map(|_| rng.random_range(-1.0..1.0)).sum::<f64>();
    let x: Vec<f64> = (0..count)
        .map(|octave| 8.0 * 2.0_f64.powi(octave))
        .collect();
    let y: Vec<f64> = x.iter().map(|x| x * x + sigma(x * x) * noise()).collect();
    let mut options = FitOptions::new("power-law", None).unwrap();
    options.relative = relative;
    fit_points(&x, &y, None, &options).unwrap()
}

#[test]
fn the_errors_of_a_relative_fit_match_the_scatter() {
    let exponent = |seed| power_law(7, seed, |y| 0.05 * y, true).parameters["exponent"].unwrap();
    let (mut misses, mut errors) = (0.0, 0.0);
    for found in (0..200).map(exponent) {
        misses += (found.value - 2.0).powi(2);
        errors += found.error.powi(2);
    }
    // The ratio is uncertain by 0.055.
    assert!(
        (0.8..1.2).contains(&f64::sqrt(misses / errors)),
        "{misses} {errors}"
    );
}

#[test]
fn equal_weights_are_doubted_when_the_scatter_grows_and_seldom_otherwise() {
    for count in [5, 7] {
        let warned = |sigma| {
            let warnings = |seed| power_law(count, seed, sigma, false).warnings.concat();
            (0..40)
                .filter(|&seed| warnings(seed).contains("relative = true"))
                .count()
        };
        let (growing, equal) = (warned(|y| 0.05 * y), warned(|_| 3.0));
        println!("{count} points: {growing} and {equal} of 40");
        assert!(
            growing >= 28 && equal <= 4,
            "{count} points: {growing} and {equal}"
        );
    }
}

#[test]
fn a_polynomial_on_a_narrow_range_is_fitted_and_can_be_drawn() {
    let x: Vec<f64> = (0..41).map(|i| 1000.0 + 0.01 * f64::from(i)).collect();
    let exact = |x: f64| (5.0 * (x - 1000.1)).powi(9);
    let y: Vec<f64> = x.iter().copied().map(exact).collect();
    let options = FitOptions::new("polynomial", Some(9)).unwrap();
    let report = fit_points(&x, &y, None, &options).unwrap();
    assert!((report.parameters["c9"].unwrap().value / 5.0_f64.powi(9) - 1.0).abs() < 1e-8);
    let curve = Curve::from_fit(options.form, &report.fit).unwrap();
    assert!((curve.at(1000.333) - exact(1000.333)).abs() < 1e-9);
    assert!(report.notes[0].contains("cancel"));
}

#[test]
fn a_centred_polynomial_has_the_covariance_of_the_powers_of_x() {
    // Through three points, c2 = (y0 − 2·y1 + y2)/2 and c0 = 3·y0 − 3·y1 + y2.
    let options = FitOptions::new("polynomial", None).unwrap();
    let report = fit_points(
        &[1.0, 2.0, 3.0],
        &[1.0, 4.0, 10.0],
        Some(&[1.0; 3]),
        &options,
    )
    .unwrap();
    let c = |name: &str| report.parameters[name].unwrap();
    let found = [
        c("c0").value,
        c("c2").value,
        c("c0").error.powi(2),
        report.covariance[0][2],
    ];
    for (found, exact) in found.into_iter().zip([1.0, 1.5, 19.0, 5.0]) {
        assert!((found - exact).abs() < 1e-12, "{found} for {exact}");
    }
    let twice = fit_points(&[1.0, 1.0, 2.0, 2.0], &[1.0, 2.0, 3.0, 4.0], None, &options);
    assert!(matches!(twice, Err(Error::Singular { .. })));
}

#[test]
fn only_the_points_in_the_range_are_checked_and_copies_are_reported() {
    let (x, y) = ([1.0, 2.0, 3.0, 2.0, 3.0], [f64::NAN, 2.1, 2.9, 2.1, 2.9]);
    let mut options = FitOptions::new("line", None).unwrap();
    let error = fit_points(&x, &y, None, &options).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the y of point 1 is NaN, but it must be a finite number"
    );
    options.x_min = Some(2.0);
    let report = fit_points(&x, &y, None, &options).unwrap();
    assert!(report.warnings[0].starts_with("2 of the points repeat"));
}
