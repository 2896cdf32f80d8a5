//! The local runner's progress, its stop handle, and its independence of other runners.

use std::sync::mpsc;

use ising_core::Dynamics::Sequential;
use ising_sampling::{Error, Progress};

use super::*;

#[test]
fn progress_rises_to_all_that_was_done() {
    let (sender, readings) = mpsc::channel();
    let runner = local(2).on_progress(move |now| sender.send(now).unwrap());
    let point = with(point(Sequential, 16, 0.3, 0.5), |p| p.replicas = Some(2048));
    let averages = point.measure(&runner).unwrap();
    let readings: Vec<Progress> = readings.try_iter().collect();
    let last = readings[readings.len() - 1];
    assert!(readings.len() > 20 && readings.is_sorted_by_key(|now| now.done));
    assert_eq!(last.spin_updates, averages.spin_updates);
    assert!((last.done / last.expected - 1.0).abs() < 1e-9);
}

#[test]
fn stopping_one_runner_in_the_middle_of_a_batch_leaves_another_running() {
    let scheduled = |sweeps| {
        with(point(Sequential, 16, 0.3, 0.5), |p| {
            (p.burn_in, p.sweeps) = (Some(1000), Some(sweeps))
        })
    };
    let (stopped, other) = (local(1), local(1));
    let stop = stopped.stop_handle();
    let stopped = stopped.on_progress(move |now| {
        if now.spin_updates > 0 {
            stop.stop();
        }
    });
    // This one would run for days.
    assert_eq!(
        scheduled(400_000_000_000).measure(&stopped).err(),
        Some(Error::Stopped)
    );
    assert!(scheduled(1000).measure(&other).unwrap().get("m2").is_some());
}
