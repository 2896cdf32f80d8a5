//! Crossings of synthetic Binder curves that meet at a known point.

use ising_stats::{
    BinderCurve, BinderPoint, Estimate, Smoothing, Undefined, Warning, crossing, level_crossing,
};

use crate::synthetic::{Noise, SEEDS, assert_agrees, assert_calibrated};

const J_C: f64 = 0.44;
const QUADRATIC: Smoothing = Smoothing::Degree(2);

/// Rises from 0 to 2/3 with the width, slope and curvature of a real Binder curve.
fn binder(size: f64, j: f64) -> f64 {
    (2.0 / 3.0) / (1.0 + (-2.4 - 3.3 * size * (j - J_C)).exp())
}

fn table(
    u: impl Fn(f64) -> f64,
    range: (f64, f64),
    count: u32,
    error: f64,
    noise: &mut Noise,
) -> BinderCurve {
    let xs =
        (0..count).map(|i| range.0 + (range.1 - range.0) * f64::from(i) / f64::from(count - 1));
    BinderCurve::new(xs.map(|x| BinderPoint::new(x, noise.around(u(x), error)))).unwrap()
}

/// Precise values and slopes near the crossing and two cheap wings.
fn focused(size: f64, noise: &mut Noise) -> BinderCurve {
    let u = |j| binder(size, j);
    let mut points = Vec::new();
    for (offset, error) in [(-2e-3, 2e-3), (1e-4, 2e-4), (1.2e-4, 3e-4), (2e-3, 2e-3)] {
        let j = J_C + offset;
        let slope = noise.around((u(j + 1e-7) - u(j - 1e-7)) / 2e-7, 1e3 * error);
        points.push(BinderPoint::new(j, noise.around(u(j), error)).with_slope(slope));
    }
    BinderCurve::new(points).unwrap()
}

fn over_seeds<const N: usize>(
    name: &str,
    exact: [f64; N],
    run: impl Fn(&mut Noise) -> [Estimate; N],
) {
    let runs: Vec<_> = (0..SEEDS).map(|seed| run(&mut Noise::new(seed))).collect();
    for (index, exact) in exact.into_iter().enumerate() {
        assert_calibrated(
            name,
            &runs.iter().map(|run| run[index]).collect::<Vec<_>>(),
            exact,
        );
    }
}

#[test]
fn focused_crossings_are_calibrated() {
    let u_star = binder(1.0, J_C);
    over_seeds("focused", [J_C, u_star, J_C], |noise| {
        let [small, large] = [30.0, 60.0].map(|size| focused(size, noise));
        let found = crossing(&small, &large, QUADRATIC).unwrap();
        [
            found.x,
            found.binder,
            level_crossing(&large, u_star, QUADRATIC).unwrap().x,
        ]
    });
}

fn calibrate_table(range: (f64, f64), count: u32, error: f64) {
    over_seeds(
        &format!("{count} points in {range:?} ± {error}"),
        [J_C],
        |noise| {
            let small = table(|j| binder(16.0, j), range, count, error, noise);
            let large = table(
                |j| binder(32.0, j),
                (range.0 + 1e-3, range.1),
                count + 3,
                error,
                noise,
            );
            [crossing(&small, &large, Smoothing::Automatic).unwrap().x]
        },
    );
}

#[test]
fn wide_tables_on_different_grids_are_calibrated() {
    calibrate_table((0.25, 0.65), 41, 1e-3);
}

#[test]
#[ignore = "long"]
fn tables_of_any_width_and_precision_are_calibrated() {
    calibrate_table((0.25, 0.65), 201, 3e-3);
    calibrate_table((0.25, 0.65), 201, 1e-5);
    calibrate_table((0.40, 0.48), 17, 1e-3);
    calibrate_table((0.43, 0.45), 9, 1e-3);
    calibrate_table((0.43, 0.45), 41, 5e-3);
    calibrate_table((0.433, 0.446), 3, 1e-3);
}

#[test]
fn a_coarse_grid_of_temperatures_widens_the_error() {
    let mut noise = Noise::new(1);
    let [small, large] =
        [16.0, 32.0].map(|size| table(|t| binder(size, 1.0 / t), (1.5, 3.5), 21, 1e-5, &mut noise));
    let found = crossing(&small, &large, Smoothing::Automatic).unwrap();
    assert_agrees(found.x, 1.0 / J_C);
    assert_eq!(found.warnings, [Warning::CoarseGrid]);
}

/// Noise where both curves saturate passes for a crossing in under 1% of such tables, so more than 5
/// in 100 have a chance below 10⁻³.
#[test]
fn saturated_curves_do_not_cross() {
    let finds_none = |&seed: &u64| {
        let mut noise = Noise::new(seed);
        let [small, large] =
            [16.0, 32.0].map(|size| table(|j| binder(size, j), (0.45, 0.8), 30, 1e-3, &mut noise));
        matches!(
            crossing(&small, &large, Smoothing::Automatic),
            Err(Undefined::NoCrossing { .. })
        )
    };
    assert!((0..100).filter(finds_none).count() >= 95);
}

#[test]
fn two_crossings_and_none_are_reported() {
    let curve = table(|x| x * x, (-1.0, 1.0), 21, 1e-3, &mut Noise::new(1));
    for smoothing in [Smoothing::Automatic, QUADRATIC] {
        let twice = level_crossing(&curve, 0.2, smoothing);
        assert!(matches!(twice, Err(Undefined::SeveralCrossings { near }) if near.len() == 2));
        let never = level_crossing(&curve, 2.0, smoothing);
        assert_eq!(
            never,
            Err(Undefined::NoCrossing {
                low: -1.0,
                high: 1.0
            })
        );
    }
    assert!(curve.polynomial(1).unwrap().warning().is_some());
    assert!(curve.polynomial(21).is_err());
}

#[test]
fn points_are_checked_and_merged() {
    let point = |x, value, error| BinderPoint::new(x, Estimate::new(value, error));
    assert!(BinderCurve::new([point(0.4, 0.6, 0.0)]).is_err());
    assert!(BinderCurve::new([point(f64::NAN, 0.6, 0.1)]).is_err());
    let merged = BinderCurve::new([point(0.4, 0.0, 3.0), point(0.4, 25.0, 4.0)]).unwrap();
    assert_eq!(merged.points()[0].binder.to_string(), "9.0 ± 2.4");
}
