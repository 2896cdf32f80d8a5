//! What `plan` and the meter expect a run to cost.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use ising_pipeline::Event;

use crate::folder::{Folder, SPEC};
use crate::toy::LATER_SECONDS;

#[test]
fn plan_says_why_and_counts_only_the_missing_work() {
    let folder = Folder::after_run();
    let plan = folder.plan(&["means.sizes=[30, 90]"]);
    assert_eq!(plan.stages[0].reasons, ["sizes: [30, 60] → [30, 90]"]);
    assert_eq!(plan.stages[0].seconds, 4.0 * 90.0 / 2.0);
    assert_eq!(plan.stages[1].reasons, ["if means changes"]);
    assert_eq!(
        folder.plan(&["means.batches=10"]).stages[0].seconds,
        6.0 * 90.0 / 2.0
    );
}

#[test]
fn a_stage_that_starts_on_the_units_of_another_is_charged_for_what_follows() {
    let plan = Folder::new(SPEC).plan(&[
        "longer=Sample(sizes: [30], batches: 12)",
        "twin=Sample(sizes: [30, 60], batches: 4)",
    ]);
    // On two threads. The first wave of two batches is shared, and half of the twin's second.
    let seconds = [0, 3, 4].map(|index| 2.0 * plan.stages[index].seconds);
    assert_eq!(seconds, [4.0 * 90.0, 10.0 * 30.0, 90.0]);
}

#[test]
fn the_work_of_a_stage_is_expected_while_it_waits_for_its_inputs() {
    let mut folder = Folder::new(SPEC);
    let was_expected = Arc::new(AtomicBool::new(false));
    let (meter, seen) = (folder.options.meter.clone(), Arc::clone(&was_expected));
    // A stage is not over until the listener has returned.
    folder.options.listener = Arc::new(move |event| {
        if matches!(event, Event::Note(text) if text.starts_with("ran means")) {
            let start = Instant::now();
            while meter.read().expected < LATER_SECONDS && start.elapsed().as_secs() < 20 {
                std::thread::sleep(Duration::from_millis(1));
            }
            seen.store(meter.read().expected >= LATER_SECONDS, Ordering::Relaxed);
        }
    });
    folder.run(&[r#"later=Later(after: "means")"#]);
    assert!(was_expected.load(Ordering::Relaxed));
    let reading = folder.options.meter.read();
    assert_eq!((reading.expected, reading.done), (360.0, 360.0));
}

const THREE_SIZES: [&str; 2] = ["means.sizes=[30, 60, 90]", r#"later=Later(after: "total")"#];

#[test]
fn plan_charges_a_later_stage_for_the_share_of_the_points_that_are_new() {
    let seconds = |sizes| {
        let plan = Folder::after_run().plan(&[sizes, THREE_SIZES[1]]);
        let later = plan.stages.iter().find(|stage| stage.name == "later");
        (2.0 * later.unwrap().seconds / LATER_SECONDS * 3.0).round()
    };
    assert_eq!(seconds(THREE_SIZES[0]), 1.0);
    assert_eq!(seconds("means.sizes=[30, 70, 90]"), 3.0);
}

#[test]
fn a_rerun_does_not_expect_the_work_that_may_be_cached() {
    let mut folder = Folder::after_run();
    let (meter, heard) = (folder.options.meter.clone(), mpsc::channel());
    let before = meter.read().expected;
    folder.options.listener = Arc::new(move |event| {
        if matches!(event, Event::Note(text) if text.starts_with("ran means")) {
            heard.0.send(meter.read()).unwrap();
        }
    });
    folder.run(&THREE_SIZES);
    let reading = heard.1.recv().unwrap();
    assert!(reading.is_partial);
    assert_eq!(reading.expected - before, 4.0 * 90.0);
    assert!(!folder.options.meter.read().is_partial);
}
