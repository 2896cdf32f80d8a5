//! Spins that only ever flip one way.

use ising_infer::{Arrangement, Dynamics, Error, Field, Observations, Options, codes};
use rand::RngExt;

use crate::nulls::no_recovery;
use crate::systems::*;

fn one_way() -> Options {
    options(|options| options.one_way = true)
}

/// A contagion on a torus of 40×40, with these fields in its steps.
fn epidemic(j: f64, fields: &[f64]) -> Frames {
    let mut rng = rng(1);
    let mut frames = vec![Vec::from_iter(
        (0..1600).map(|_| if rng.random_bool(0.1) { 1.0 } else { -1.0 }),
    )];
    for field in fields {
        let last = &frames[frames.len() - 1];
        let next = (0..1600).map(|site| {
            let (y, x) = (site / 40, site % 40);
            let around = [(1, 0), (39, 0), (0, 1), (0, 39)];
            let h: f64 = around
                .iter()
                .map(|(dy, dx)| last[(y + dy) % 40 * 40 + (x + dx) % 40])
                .sum();
            let falls_ill = rng.random_range(-1.0..1.0) < (j * h + field).tanh();
            if falls_ill { 1.0 } else { last[site] }
        });
        frames.push(next.collect());
    }
    frames
}

#[test]
fn a_contagion_is_found_across_uneven_dates() {
    let fields = [-0.9, -0.3, -0.8, -0.1];
    let mut observations = Observations::new(Arrangement::grid(40, 40).unwrap(), &one_way());
    for (frame, missing) in epidemic(0.2, &fields).iter().zip([0, 1, 0, 4, 0]) {
        observations.push(frame).unwrap();
        observations.skip(missing);
    }
    let mut found = observations.fit().unwrap();
    let j = found.j.unwrap();
    assert!((j.value - 0.2).abs() < 3.5 * j.error && j.error < 0.02);
    assert!(found.k.is_none() && found.distance.is_none() && found.warnings.is_empty());
    assert_eq!(found.options.field, Field::EachFrame);
    for (step, truth) in found.fields.iter().zip(fields) {
        assert!((step.h.unwrap().value - truth).abs() < 4.0 * step.h.unwrap().error);
    }
    found.label_times(|frame| (1981 + frame).to_string());
    assert_eq!(found.field_times, ["1981", "1982", "1984", "1985"]);
    assert!(found.to_string().contains("\n1984 "));
}

#[test]
fn one_way_data_get_one_piece_of_advice_and_no_distance() {
    let ill = no_recovery(20, &[0.1, 0.2, 0.35, 0.5, 0.7], 1);
    for frames in [spoiled(ill.clone(), 1.0, 1, |ill| 1.0 - ill), ill] {
        for dynamics in [Dynamics::Parallel, Dynamics::Sequential] {
            for field in [Field::None, Field::Constant] {
                let found = fit(
                    &frames,
                    &options(|options| (options.dynamics, options.field) = (dynamics, field)),
                );
                assert!(warns(&found, "only ever flip one way") && found.distance.is_none());
                assert!(
                    !warns(&found, "more sites") && !warns(&found, "try "),
                    "{:?}",
                    found.warnings
                );
            }
        }
    }
}

#[test]
fn a_one_way_fit_says_what_does_not_suit_it() {
    let frames = epidemic(0.2, &[-0.8; 3]);
    let misread = spoiled(frames.clone(), 0.005, 1, |spin| -spin);
    assert!(fit(&misread, &one_way()).diagnostics.has(codes::RECOVERIES));
    assert!(warns(
        &fit(&misread, &PARALLEL.options()),
        "nearly always flip one way"
    ));
    let mut sequential = one_way();
    sequential.dynamics = Dynamics::Sequential;
    assert!(matches!(
        try_fit(&frames, &sequential),
        Err(Error::OneWayNotExact)
    ));
    let healthy = spoiled(frames, 1.0, 1, |spin| -spin);
    assert!(matches!(
        try_fit(&healthy, &one_way()),
        Err(Error::OneWayDown)
    ));
}
