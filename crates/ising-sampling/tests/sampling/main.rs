//! The samplers and their error bars, against what is known exactly.
//!
//! Unless a test says otherwise, each comparison allows 5 standard deviations. Errors come from 32
//! or more blocks, so a comparison fails by chance once in 50,000 times, and these tests, with
//! about 400 of them, once in 100 choices of the seeds.

mod calibration;
mod checkpoints;
mod critical;
mod doubts;
mod ending;
mod evolve;
mod exact;
mod graphs;
mod observables;
mod runner;
mod site_values;
mod small_graphs;
mod times;

use ising_core::{Backend, Boundary, Dynamics, Graph, GraphModel, Lattice, Model};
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

/// A periodic lattice at J, K and H.
fn lattice(
    dynamics: Dynamics,
    lattice: Lattice,
    side: usize,
    [j, k, field]: [f64; 3],
) -> GraphModel {
    let graph = Graph::lattice(lattice, side, Boundary::Periodic).unwrap();
    GraphModel::new(dynamics, graph, j, k, field).unwrap()
}

/// The root mean square of the departures from `truth`, over that of the errors.
fn scatter_over_error(estimates: impl Iterator<Item = Estimate>, truth: f64) -> f64 {
    let add = |(scatter, error), e: Estimate| {
        (
            scatter + (e.value - truth).powi(2),
            error + e.error * e.error,
        )
    };
    let (scatter, error): (f64, f64) = estimates.fold((0.0, 0.0), add);
    (scatter / error).sqrt()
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
