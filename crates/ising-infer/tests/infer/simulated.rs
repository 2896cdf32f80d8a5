//! The fit by simulated moments.

use std::ops::ControlFlow;

use ising_infer::{Arrangement, Edges, Error, Field, Observations};

use crate::systems::*;

#[test]
fn both_dynamics_are_found_across_gaps() {
    let cases = [
        Torus {
            side: 32,
            frames: 40,
            ..SEQUENTIAL
        },
        Torus {
            gap: 3,
            truth: [-0.2, 0.9],
            ..SEQUENTIAL
        },
        Torus {
            gap: 2,
            frames: 60,
            ..PARALLEL
        },
        Torus {
            gap: 3,
            truth: [0.15, -1.0],
            ..PARALLEL
        },
    ];
    for torus in cases {
        let found = fit(&torus.frames(1), &torus.options());
        assert_finds(&found, torus.truth);
        assert!(
            found.j.unwrap().error < 0.025 && found.warnings.is_empty(),
            "{torus:?}: {found:?}"
        );
    }
}

#[test]
fn a_window_with_unseen_sites_and_fields_is_fitted() {
    let frames = window(
        &Torus {
            side: 40,
            ..SEQUENTIAL
        }
        .frames(1),
        30,
    );
    let mut options = SEQUENTIAL.options();
    (options.edges, options.field) = (Edges::Cropped, Field::EachFrame);
    assert_finds(
        &fit(&spoiled(frames, 0.05, 1, |_| f64::NAN), &options),
        SEQUENTIAL.truth,
    );
}

#[test]
fn one_step_of_a_large_grid_has_the_errors_of_many_small_ones() {
    let error = |side, frames| {
        let torus = Torus {
            side,
            frames,
            truth: [0.15, 0.5],
            ..SEQUENTIAL
        };
        let found = fit(&torus.frames(1), &torus.options());
        assert_finds(&found, torus.truth);
        found.model_covariance.unwrap()[1][1].sqrt()
    };
    assert!((error(192, 2) / error(32, 37) - 1.0).abs() < 0.15);
}

#[test]
fn the_seed_fixes_the_result_and_hardly_moves_it() {
    let (frames, mut options) = (SEQUENTIAL.frames(1), SEQUENTIAL.options());
    let first = fit(&frames, &options);
    assert_eq!(fit(&frames, &options), first);
    options.seed = 2;
    let (j, other) = (first.j.unwrap(), fit(&frames, &options).j.unwrap());
    assert!(j.value != other.value && (j.value - other.value).abs() < 0.3 * j.error);
}

#[test]
fn too_few_flips_give_a_bound_and_too_many_no_fit() {
    let frozen = vec![
        Torus {
            side: 8,
            truth: [0.0, 0.0],
            ..PARALLEL
        }
        .frames(1)
        .remove(0);
        2
    ];
    let found = fit(&frozen, &SEQUENTIAL.options());
    assert_eq!(found.bounds.unwrap().j, Default::default());
    let lower = found.bounds.unwrap().k.lower.unwrap();
    assert!(
        found.k.is_none() && (0.5..2.0).contains(&lower),
        "{found:?}"
    );

    // Spins that are all up fix only 4J + K.
    let bounds = fit(&vec![vec![1.0; 64]; 2], &SEQUENTIAL.options())
        .bounds
        .unwrap();
    assert_eq!((bounds.j.lower, bounds.k.lower), (None, None));
    assert!(bounds.k_at_zero_j.lower.unwrap() > 1.0);

    // A sequential sweep flips at most (1 − e⁻²)/2 of the spins.
    let restless = Torus {
        truth: [0.0, -0.5],
        frames: 5,
        ..PARALLEL
    };
    let found = fit(&restless.frames(1), &SEQUENTIAL.options());
    assert!(
        found.k.is_none() && warns(&found, "other `dynamics`"),
        "{found:?}"
    );
}

#[test]
fn a_fit_reports_progress_and_can_be_stopped() {
    let mut observations =
        Observations::new(Arrangement::grid(16, 16).unwrap(), &SEQUENTIAL.options());
    SEQUENTIAL
        .frames(1)
        .iter()
        .for_each(|frame| observations.push(frame).unwrap());
    let stopped = observations.fit_watched(|progress| match progress.done {
        0 => ControlFlow::Continue(()),
        done => {
            assert!(done < progress.expected);
            ControlFlow::Break(())
        }
    });
    assert!(matches!(stopped, Err(Error::Stopped)));
}
