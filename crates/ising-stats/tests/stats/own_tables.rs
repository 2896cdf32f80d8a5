//! Crossings of tables whose errors are right, too small or missing.

use ising_stats::codes::ZERO_ERROR;
use ising_stats::{BinderTable, CrossingOptions, CrossingReport, cross_sizes};

use crate::synthetic::{Noise, assert_agrees};

const T_C: f64 = 2.269;

/// Two Binder curves that meet at [`T_C`], with noise.
#[derive(Clone, Copy, Debug)]
struct Tables {
    sizes: [f64; 2],
    range: (f64, f64),
    points: u32,
    noise: f64,
    /// Whether the noise shrinks where U saturates and grows with the size, as in a simulation.
    is_uneven: bool,
}

const fn tables(sizes: [f64; 2], range: (f64, f64), points: u32, noise: f64) -> Tables {
    Tables {
        sizes,
        range,
        points,
        noise,
        is_uneven: false,
    }
}

impl Tables {
    const fn uneven(mut self) -> Self {
        self.is_uneven = true;
        self
    }

    fn step(self) -> f64 {
        (self.range.1 - self.range.0) / f64::from(self.points - 1)
    }

    /// The stated errors are a share `stated` of the noise.
    fn cross(self, seed: u64, stated: Option<f64>) -> CrossingReport {
        let mut noise = Noise::new(seed);
        let [mut size, mut x, mut binder, mut error] = [const { Vec::new() }; 4];
        for l in self.sizes {
            for point in 0..self.points {
                let t = self.range.0 + self.step() * f64::from(point);
                let u = (2.0 / 3.0) / (1.0 + (-2.4 + 0.33 * l * (t - T_C)).exp());
                let sigma = match self.is_uneven {
                    true => self.noise * ((0.67 - u) / 0.06 * l / self.sizes[1]).sqrt(),
                    false => self.noise,
                };
                size.push(l);
                x.push(t);
                binder.push(u + sigma * noise.draw());
                error.push(sigma * stated.unwrap_or(1.0));
            }
        }
        let table = BinderTable {
            size: &size,
            x: &x,
            binder: &binder,
            error: stated.map(|_| &error[..]),
        };
        cross_sizes(&table, &CrossingOptions::default()).unwrap()
    }

    /// At most 5 in 100 may miss by three errors. Lest that come from inflated errors or from
    /// giving up, the median miss must be a fair part of an error (for a Gaussian it is 0.67).
    fn check(self, seeds: u64, least_median: f64) -> Vec<String> {
        let mut failures = Vec::new();
        for stated in [Some(1.0), Some(0.5), Some(1.0 / 3.0), None] {
            let reports: Vec<_> = (0..seeds).map(|seed| self.cross(seed, stated)).collect();
            let found = || reports.iter().filter_map(|report| report.largest.crossing);
            let sorted = |mut values: Vec<f64>| {
                values.sort_by(f64::total_cmp);
                values
            };
            let pulls = sorted(found().map(|x| (x.value - T_C).abs() / x.error).collect());
            let errors = sorted(found().map(|x| x.error).collect());
            let share = |count: usize| 100.0 * count as f64 / seeds as f64;
            let missed = share(pulls.iter().filter(|&&pull| pull > 3.0).count());
            let is_poor = |report: &&CrossingReport| report.warnings.concat().contains("poor fit");
            let poor = share(reports.iter().filter(is_poor).count());
            let (median, defined) = (pulls[pulls.len() / 2], share(pulls.len()));
            let line = format!(
                "{self:?}, stated {stated:.2?}: {missed:.1}% miss, median pull {median:.2}, median error {:.1e}, {defined:.0}% cross, {poor:.0}% poor",
                errors[errors.len() / 2]
            );
            println!("{line}");
            let warns_rightly = match stated {
                Some(1.0) | None => poor <= 5.0,
                Some(_) => self.points < 20 || poor >= 90.0,
            };
            if missed > 5.0 || median < least_median || defined < 90.0 || !warns_rightly {
                failures.push(line);
            }
        }
        failures
    }
}

#[test]
fn errors_that_are_right_too_small_or_missing_give_an_honest_crossing() {
    let tables = tables([16.0, 32.0], (2.17, 2.37), 26, 4e-3);
    assert_eq!(tables.check(100, 0.5), [""; 0]);
}

fn check_all(shapes: &[Tables]) {
    let failures = shapes.iter().flat_map(|shape| shape.check(200, 0.45));
    assert_eq!(failures.collect::<Vec<_>>(), [""; 0]);
}

#[test]
#[ignore = "long"]
fn narrow_tables_give_an_honest_crossing() {
    check_all(&[
        tables([32.0, 64.0], (2.23, 2.31), 6, 1e-3),
        tables([32.0, 64.0], (2.23, 2.31), 9, 1e-3),
        tables([32.0, 64.0], (2.2, 2.35), 12, 1e-3),
        tables([32.0, 64.0], (2.22, 2.32), 21, 2e-3),
        tables([16.0, 32.0], (2.17, 2.37), 26, 2e-3).uneven(),
    ]);
}

#[test]
#[ignore = "long"]
fn wide_tables_give_an_honest_crossing() {
    check_all(&[
        tables([16.0, 32.0], (2.0, 2.6), 13, 4e-3),
        tables([16.0, 32.0], (2.0, 2.6), 31, 2e-3),
        tables([16.0, 32.0], (1.5, 3.5), 41, 2e-3),
        tables([16.0, 32.0], (1.5, 3.5), 101, 2e-3),
        tables([16.0, 32.0], (1.8, 3.0), 61, 2e-3).uneven(),
    ]);
}

#[test]
fn the_bend_of_a_precise_curve_on_a_coarse_grid_is_seldom_taken_for_noise() {
    for (range, points) in [
        ((1.5, 3.5), 21),
        ((2.0, 2.6), 7),
        ((2.1, 2.5), 9),
        ((2.2, 2.35), 5),
        ((2.0, 2.6), 13),
    ] {
        let tables = tables([16.0, 32.0], range, points, 2e-5);
        let is_kept = |&seed: &u64| {
            let scales = tables.cross(seed, Some(1.0)).largest.error_scales;
            scales.unwrap().iter().all(|&scale| scale < 3.0)
        };
        let kept = (0..40).filter(is_kept).count();
        assert!(kept >= 20, "{tables:?}: {kept} of 40");
        let found = tables.cross(0, Some(1.0)).largest.crossing;
        assert_agrees(found.unwrap(), T_C);
    }
}

#[test]
fn a_frozen_row_is_left_out_with_a_warning() {
    let cross = |rows: usize, errors: [f64; 7]| {
        let table = BinderTable {
            size: &[8.0, 8.0, 8.0, 16.0, 16.0, 16.0, 16.0][..rows],
            x: &[0.43, 0.44, 0.45, 0.43, 0.44, 0.45, 0.9][..rows],
            binder: &[0.58, 0.61, 0.64, 0.56, 0.61, 0.66, 2.0 / 3.0][..rows],
            error: Some(&errors[..rows]),
        };
        cross_sizes(&table, &CrossingOptions::default())
    };
    let with_last = |last| [1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3, last];
    let without = cross(6, with_last(0.0)).unwrap();
    for frozen in [0.0, 1e-17] {
        let found = cross(7, with_last(frozen)).unwrap();
        assert_eq!(found.largest, without.largest);
        assert!(found.diagnostics.has(ZERO_ERROR) && found.warnings[0].contains("x = 0.9"));
    }
    assert!(cross(7, with_last(-1e-3)).is_err() && cross(7, [0.0; 7]).is_err());
    assert!(!cross(7, [1e-15; 7]).unwrap().diagnostics.has(ZERO_ERROR));
}
