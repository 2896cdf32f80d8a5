//! The samplers and their error bars, against what is known exactly.
//!
//! Unless a test says otherwise, each comparison allows 5 standard deviations. Errors come from 32
//! or more blocks, so a comparison fails by chance once in 50,000 times, and these tests, with
//! about 400 of them, once in 100 choices of the seeds.

mod calibration;
mod critical;
mod doubts;
mod exact;
mod susceptibilities;

use ising_core::{Backend, Dynamics, Model};
use ising_pipeline::{Meter, Work};
use ising_stages::sampling::{Averages, Point, Sampler};
use ising_stats::Estimate;

fn work(threads: usize) -> Work {
    Work::in_memory(threads, &Meter::default()).unwrap()
}

fn point(dynamics: Dynamics, side: usize, j: f64, k: f64) -> Point {
    with(Point::new(Model::new(dynamics, side, j, k).unwrap()), |p| {
        p.replicas = Some(512);
        p.seed = 1;
    })
}

fn with(mut point: Point, change: impl FnOnce(&mut Point)) -> Point {
    change(&mut point);
    point
}

fn measure(point: Point) -> Averages {
    point.measure(&work(1)).unwrap()
}

fn estimate(averages: &Averages, name: &str) -> Option<Estimate> {
    averages
        .moments
        .estimates()
        .into_iter()
        .find(|(known, _)| *known == name)
        .unwrap()
        .1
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
