//! From values to spins, gaps in time, and frames that are refused.

use ising_infer::{Arrangement, Error, Observations, Spins};

use crate::systems::*;

#[test]
fn every_way_to_give_the_spins_gives_one_fit() {
    // Long enough that the later frames no longer wait.
    let frames = Torus {
        frames: 1100,
        ..PARALLEL
    }
    .frames(1);
    let couplings = |frames: &Frames, spins| {
        let found = fit(frames, &options(|options| options.spins = spins));
        (found.j, found.k, found.updates)
    };
    let expected = couplings(&frames, Spins::Given);
    let bits = spoiled(frames.clone(), 1.0, 1, |spin| spin.max(0.0));
    assert_eq!(couplings(&bits, Spins::Given), expected);
    assert_eq!(
        couplings(&spoiled(bits, 1.0, 1, |bit| 7.5 * bit), Spins::Sign),
        expected
    );
    let mut populations = vec![vec![10.0; 256]];
    for (t, spins) in frames.iter().enumerate() {
        let phase = if t % 2 == 0 { 1.0 } else { -1.0 };
        // A tie stands for −1.
        populations.push(
            populations[t]
                .iter()
                .zip(spins)
                .map(|(x, spin)| x + phase * spin.max(0.0))
                .collect(),
        );
    }
    assert_eq!(couplings(&populations, Spins::TwoCycle), expected);
}

#[test]
fn a_skipped_frame_is_a_frame_that_was_not_seen() {
    let mut frames = noise(10, 9, 0.0, 1);
    let mut observations = Observations::new(Arrangement::grid(10, 10).unwrap(), &two_cycle());
    for (time, frame) in frames.iter().enumerate() {
        match time {
            3 => observations.skip(1),
            _ => observations.push(frame).unwrap(),
        }
    }
    let skipped = observations.fit().unwrap();
    frames[3].fill(f64::NAN);
    assert_eq!((skipped.steps, skipped.updates), (4, 400));
    assert_eq!(skipped.flips, fit(&frames, &two_cycle()).flips);
}

#[test]
fn a_site_that_is_never_seen_twice_running_is_no_hole() {
    let mut options = two_cycle();
    options.edges = ising_infer::Edges::Open;
    let updates = |is_seen: fn(usize) -> bool| {
        let mut frames = noise(10, 9, 0.0, 1);
        for (_, frame) in (frames.iter_mut().enumerate()).filter(|&(time, _)| !is_seen(time)) {
            frame[55] = f64::NAN;
        }
        fit(&frames, &options).updates
    };
    // A hole costs its own updates, and an unseen site those of its four neighbours too.
    assert_eq!(updates(|_| false), 7 * 99);
    assert_eq!(updates(|time| time % 2 == 0), 7 * 95);
}

#[test]
fn errors_name_the_place_and_the_option() {
    let frames = PARALLEL.frames(1);
    let message = |frames: &[Vec<f64>]| {
        try_fit(frames, &PARALLEL.options())
            .unwrap_err()
            .to_string()
    };
    for (value, remedy) in [
        (3.5, "spins = two-cycle"),
        (0.0, "NaN"),
        (f64::INFINITY, "infinite"),
    ] {
        let mut frames = frames.clone();
        frames[4][35] = value;
        let message = message(&frames);
        assert!(
            message.contains("frame 4, [y, x] = [2, 3]") && message.contains(remedy),
            "{message}"
        );
    }
    assert!(message(&frames[..1]).contains("a single frame"));
    assert!(message(&[frames[0].clone(), vec![1.0; 4]]).contains("4 values"));
    let tiny = try_fit(&window(&frames, 2), &ising_infer::Options::default());
    assert!(matches!(tiny, Err(Error::NoUpdates { cropped: true })));
}
