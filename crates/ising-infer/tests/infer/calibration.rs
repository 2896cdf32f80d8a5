//! Over many seeds: the scatter of the estimates beside their errors, and the false alarms.
//!
//! With `--ignored --nocapture` the long tests print the tables of docs/inference-methods.md.

use ising_infer::{Dynamics, Edges, Field, Inference};

use crate::systems::*;

struct Calibration {
    /// For J and K.
    means: [f64; 2],
    scatters: [f64; 2],
    errors: [f64; 2],
    /// The share of the runs with any warning.
    alarms: f64,
}

impl Calibration {
    fn of(name: &str, runs: impl Iterator<Item = Inference>) -> Self {
        let runs: Vec<_> = runs.collect();
        let mean = |of: &dyn Fn(&Inference) -> f64| {
            let finite = || runs.iter().filter(|run| run.covariance.is_some());
            finite().map(of).sum::<f64>() / finite().count() as f64
        };
        let estimate = |run: &Inference, i: usize| [run.j, run.k][i].unwrap();
        let means = [0, 1].map(|i| mean(&|run| estimate(run, i).value));
        let warned = runs.iter().filter(|run| !run.warnings.is_empty());
        let found = Self {
            means,
            scatters: [0, 1]
                .map(|i| mean(&|run| (estimate(run, i).value - means[i]).powi(2)).sqrt()),
            errors: [0, 1].map(|i| mean(&|run| estimate(run, i).error.powi(2)).sqrt()),
            alarms: warned.count() as f64 / runs.len() as f64,
        };
        let ([j, k], [j_ratio, k_ratio]) = (found.means, found.ratios());
        let [j_fisher, k_fisher] = [0, 1]
            .map(|i| found.scatters[i] / mean(&|run| run.model_covariance.unwrap()[i][i]).sqrt());
        println!(
            "| {name} | {} | {j:.4} | {k:.4} | {:.4} | {j_ratio:.2}, {k_ratio:.2} | {j_fisher:.2}, {k_fisher:.2} | {:.1}% |",
            runs.len(),
            found.errors[0],
            100.0 * found.alarms
        );
        found
    }

    fn ratios(&self) -> [f64; 2] {
        [0, 1].map(|i| self.scatters[i] / self.errors[i])
    }
}

impl Calibration {
    /// The runs are unbiased, their errors are honest, and at most 1 in 20 has a warning.
    fn assert_sound(&self, truth: [f64; 2]) {
        for (i, ratio) in self.ratios().into_iter().enumerate() {
            assert!((0.8..1.25).contains(&ratio), "scatter / error = {ratio}");
            assert!((self.means[i] - truth[i]).abs() < 0.4 * self.errors[i]);
        }
        assert!(self.alarms <= 0.05);
    }
}

fn on_torus(name: &str, torus: Torus, field: Field, seeds: u64) -> Calibration {
    let mut options = torus.options();
    options.field = field;
    Calibration::of(
        name,
        (0..seeds).map(|seed| fit(&torus.frames(seed), &options)),
    )
}

#[test]
fn exact_fits_are_calibrated() {
    on_torus("parallel", PARALLEL, Field::None, 200).assert_sound(PARALLEL.truth);
}

#[test]
#[ignore = "long"]
fn exact_fits_are_calibrated_with_fields_and_few_flips() {
    let slow = Torus {
        truth: [0.2, 1.5],
        ..PARALLEL
    };
    let cases = [
        ("parallel", PARALLEL, Field::None),
        (
            "J = 0.025, which is barely a finding",
            Torus {
                truth: [0.025, 0.5],
                ..PARALLEL
            },
            Field::None,
        ),
        ("constant field", PARALLEL, Field::Constant),
        ("a field for each frame", PARALLEL, Field::EachFrame),
        (
            "one step of 20×20",
            Torus {
                side: 20,
                frames: 2,
                ..PARALLEL
            },
            Field::None,
        ),
        ("K = 1.5", slow, Field::None),
        (
            "K = 1.5, 200 frames of 8×8",
            Torus {
                side: 8,
                frames: 200,
                ..slow
            },
            Field::None,
        ),
    ];
    for (name, torus, field) in cases {
        on_torus(name, torus, field, 1000).assert_sound(torus.truth);
    }
}

#[test]
#[ignore = "long"]
fn a_field_for_each_of_many_frames_is_calibrated() {
    for (dynamics, frames, runs) in [
        (Dynamics::Parallel, 2000, 200),
        (Dynamics::Sequential, 500, 30),
    ] {
        let torus = Torus {
            dynamics,
            side: 8,
            truth: [0.2, 0.5],
            frames,
            gap: 1,
        };
        let name = format!("{dynamics}, J = 0.2, a field for each of {frames} frames of 8×8");
        let found = on_torus(&name, torus, Field::EachFrame, runs);
        for (i, ratio) in found.ratios().into_iter().enumerate() {
            let noise = 2.0 * found.scatters[i] / (runs as f64).sqrt();
            assert!(
                ratio < 1.25
                    && (found.means[i] - torus.truth[i]).abs() < found.errors[i] / 3.0 + noise
            );
        }
    }
}

#[test]
#[ignore = "long"]
fn sequential_fits_are_calibrated() {
    let found = on_torus("sequential", SEQUENTIAL, Field::None, 300);
    found.assert_sound(SEQUENTIAL.truth);
    assert!(found.errors[0] < 0.04);
}

#[test]
#[ignore = "long"]
fn simulated_fits_are_calibrated_across_gaps_and_unseen_sites() {
    let apart = Torus { gap: 2, ..PARALLEL };
    on_torus("parallel, gap 2", apart, Field::None, 100).assert_sound(apart.truth);
    for torus in [SEQUENTIAL, apart] {
        let mut options = torus.options();
        options.edges = Edges::Cropped;
        let seen = |seed| {
            let frames = window(&Torus { side: 24, ..torus }.frames(seed), 16);
            fit(&spoiled(frames, 0.1, seed, |_| f64::NAN), &options)
        };
        let name = format!(
            "{}, gap {}, a window with 10% unseen",
            torus.dynamics, torus.gap
        );
        Calibration::of(&name, (0..100).map(seen)).assert_sound(torus.truth);
    }
}

#[test]
#[ignore = "long"]
fn errors_hold_on_the_ricker_lattice() {
    const STEPS: [usize; 3] = [3, 100, 1000];
    // One lattice is cut into runs, since it takes thousands of steps to settle.
    let mut lattice = ricker(60, 1).skip(3000);
    let fits = |_| {
        let frames: Frames = lattice.by_ref().take(1002).collect();
        STEPS.map(|steps| fit(&frames[..steps + 2], &two_cycle()))
    };
    let runs: Vec<_> = (0..100).map(fits).collect();
    let found = [0, 1, 2].map(|i| {
        Calibration::of(
            &format!("Ricker, {} steps", STEPS[i]),
            runs.iter().map(|run| run[i].clone()),
        )
    });
    for ratio in found.iter().flat_map(Calibration::ratios) {
        assert!((0.75..1.3).contains(&ratio), "scatter / error = {ratio}");
    }
    assert_eq!([found[1].alarms, found[2].alarms], [1.0; 2]);
}
