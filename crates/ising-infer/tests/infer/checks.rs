//! Each check fails on the kind of data that it is there for.

use ising_infer::{Dynamics, Field, Spins, codes};
use rand::RngExt;

use crate::nulls::patchy_weather;
use crate::systems::*;

#[test]
fn the_wrong_dynamics_and_misread_spins_are_warned_of() {
    let sequential = Torus {
        side: 32,
        frames: 200,
        truth: [0.321, 0.5],
        ..SEQUENTIAL
    };
    assert!(warns(
        &fit(&sequential.frames(1), &PARALLEL.options()),
        "flips disagree"
    ));
    let frames = Torus {
        side: 32,
        frames: 200,
        ..PARALLEL
    }
    .frames(1);
    let misread = fit(&spoiled(frames, 0.02, 1, |spin| -spin), &PARALLEL.options());
    assert!(warns(&misread, "remember more than one step"));
}

#[test]
fn the_ricker_lattice_remembers_and_lies_below_the_line() {
    let frames: Frames = ricker(40, 1).skip(500).take(500).collect();
    let found = fit(&frames, &two_cycle());
    assert_finds(&found, [0.1988, 1.543]);
    assert!(warns(&found, "remember more than one step"));
    assert!(
        !warns(&found, "shock") && !warns(&found, "told from noise"),
        "{:?}",
        found.warnings
    );
    assert!((found.distance.unwrap().value / found.j_c.unwrap().value + 0.13).abs() < 0.04);
}

#[test]
fn white_noise_is_warned_of_even_with_ties() {
    let frames = noise(40, 200, 0.0, 1);
    let found = fit(&frames, &two_cycle());
    assert_finds(&found, [0.0, 0.5 * 2.0_f64.ln()]);
    let counts = fit(&spoiled(frames, 1.0, 1, f64::round), &two_cycle());
    assert!(warns(&found, "told from noise") && warns(&counts, "told from noise"));
}

#[test]
fn shocks_are_warned_of_and_absorbed_by_fields() {
    // Uncoupled spins, in a field that is drawn anew for each step.
    let mut rng = rng(1);
    let (mut frames, mut fields) = (vec![vec![1.0; 900]], Vec::new());
    for step in 0..30 {
        fields.push(0.6 * f64::from(step / 5 % 2 * 2 - 1) + 0.2 * normal(&mut rng));
        let mut updated = |spin: &f64| {
            let mean = (0.5 * spin + fields[fields.len() - 1]).tanh();
            if rng.random_range(-1.0..1.0) < mean {
                1.0
            } else {
                -1.0
            }
        };
        frames.push(frames[frames.len() - 1].iter().map(&mut updated).collect());
    }
    assert!(warns(
        &fit(&frames, &PARALLEL.options()),
        "shock that is common"
    ));
    let absorbed = fit(
        &frames,
        &options(|options| options.field = Field::EachFrame),
    );
    assert_finds(&absorbed, [0.0, 0.5]);
    assert!(absorbed.warnings.is_empty() && absorbed.fields.len() == 30);
    for (step, truth) in absorbed.fields.iter().zip(fields) {
        assert!((step.h.unwrap().value - truth).abs() < 4.0 * step.h.unwrap().error);
    }
    assert!(warns(
        &fit(&noise(20, 8, 0.7, 1), &two_cycle()),
        "shock that is common"
    ));
}

#[test]
fn patchy_weather_is_warned_of_whatever_the_clock_and_is_no_noise() {
    let frames = patchy_weather(29, 5, [2.0, 0.7], 1);
    for (dynamics, gap) in [
        (Dynamics::Parallel, 1),
        (Dynamics::Sequential, 1),
        (Dynamics::Parallel, 3),
    ] {
        let mut options = Torus {
            dynamics,
            gap,
            ..PARALLEL
        }
        .options();
        options.spins = Spins::TwoCycle;
        let found = fit(&frames, &options).diagnostics;
        assert!(
            found.has(codes::SHARED_SURROUNDINGS) && !found.has(codes::NO_TWO_CYCLE),
            "{found:?}"
        );
    }
}

#[test]
fn checks_run_and_fields_are_given_without_an_estimate() {
    // Sites without neighbours say nothing of J.
    let graph = ising_core::Graph::from_edges(400, Vec::new(), false).unwrap();
    let mut options = two_cycle();
    options.field = Field::EachFrame;
    let found = fit_on(
        ising_infer::Arrangement::graph(&graph),
        &noise(20, 30, 0.3, 1),
        &options,
    )
    .unwrap();
    assert!(found.j.is_none() && found.k.is_some() && !warns(&found, "more steps"));
    assert!(
        found.diagnostics.has(codes::LONG_MEMORY) && found.diagnostics.has(codes::NO_TWO_CYCLE)
    );
    assert!(
        found
            .fields
            .iter()
            .all(|step| step.h.is_some_and(|h| h.error < 0.2))
    );
}

#[test]
fn a_field_that_is_not_fitted_is_warned_of() {
    let frames = spoiled(noise(30, 10, 0.0, 1), 1.0, 1, |value| value + 0.3);
    assert!(warns(
        &fit(&frames, &options(|options| options.spins = Spins::Sign)),
        "field = constant"
    ));
}
