//! The samplers and their error bars, against what is known exactly.
//!
//! Unless a test says otherwise, each comparison allows 5 standard deviations. Errors come from 32
//! or more blocks, so a comparison fails by chance once in 50,000 times, and these tests, with
//! about 400 of them, once in 100 choices of the seeds.

mod calibration;
mod critical;
mod doubts;
mod ending;
mod exact;
mod observables;
mod runner;
mod times;

use ising_core::{Backend, Dynamics, Model};
use ising_sampling::{Averages, Local, Point, Sampler};
use ising_stats::Estimate;

fn local(threads: usize) -> Local {
    Local::with_threads(threads).unwrap()
}

fn point(dynamics: Dynamics, side: usize, j: f64, k: f64) -> Point {
    with(Point::new(Model::new(dynamics, side, j, k).unwrap()), |p| {
        p.replicas = Some(512);
        p.times = false;
    })
}

fn with<T>(mut method: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut method);
    method
}

fn measure(point: Point) -> Averages {
    point.measure(&local(1)).unwrap()
}

#[track_caller]
fn assert_agree(found: Estimate, expected: Estimate, what: impl std::fmt::Debug) {
    let deviations = (found.value - expected.value) / found.error.hypot(expected.error);
    let is_equal = (found.value - expected.value).abs() < 1e-12;
    assert!(
        is_equal || deviations.abs() < 5.0,
        "{what:?}: {found} is {deviations:.1} σ from {expected}"
    );
}
