//! Jobs on a graph that are saved and resumed.

use std::cell::RefCell;
use std::io::{self, Read, Write};

use ising_core::Dynamics::{Parallel, Sequential};
use ising_sampling::{Checkpoint, Evolve, Job, Result, Runner};

use super::*;

/// Runs each job from the checkpoint `from`, and keeps every checkpoint that is offered.
#[derive(Default)]
struct Keeper {
    from: Option<Vec<u8>>,
    kept: RefCell<Vec<Vec<u8>>>,
}

impl Runner for Keeper {
    fn run<J: Job>(&self, jobs: &[J]) -> Result<Vec<Vec<f64>>> {
        jobs.iter().map(|job| job.run(&mut &*self)).collect()
    }
}

impl Checkpoint for &Keeper {
    fn saved(&mut self) -> Option<Box<dyn Read + '_>> {
        Some(Box::new(self.from.as_deref()?))
    }

    fn reach(&mut self, _: f64, write: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut state = Vec::new();
        write(&mut state).unwrap();
        self.kept.borrow_mut().push(state);
        Ok(())
    }
}

/// Checks that a method of one job resumes from its own checkpoint and from the stored ones, and
/// starts again after one that is damaged or newer.
fn assert_resumes<T: PartialEq + std::fmt::Debug>(name: &str, method: impl Fn(&Keeper) -> T) {
    let run = |from: Option<&[u8]>| {
        let keeper = with(Keeper::default(), |keeper| {
            keeper.from = from.map(Vec::from)
        });
        (method(&keeper), keeper.kept.into_inner())
    };
    let (whole, kept) = run(None);
    let first = &kept[0];
    let newer = [&[3], &first[1..]].concat();
    for (from, skipped) in [(&first[..], 1), (&first[..first.len() - 1], 0), (&newer, 0)] {
        let (resumed, later) = run(Some(from));
        assert_eq!((&resumed, &later[..]), (&whole, &kept[skipped..]));
    }
    // The checkpoint of a new version is left here, to be stored beside the old ones.
    std::fs::write(format!("{}/{name}", env!("CARGO_TARGET_TMPDIR")), first).unwrap();
    for version in 1..=2 {
        let folder = env!("CARGO_MANIFEST_DIR");
        let stored = std::fs::read(format!("{folder}/tests/formats/{version}/{name}"));
        let (resumed, later) = run(Some(&stored.unwrap()));
        assert!(resumed == whole && later.len() < kept.len());
    }
}

#[test]
fn a_time_evolution_resumes() {
    let mut evolve = Evolve::new(
        lattice(Sequential, Lattice::Triangular, 3, [0.1, 0.2, 0.1]),
        100_000,
    );
    (evolve.every, evolve.ensemble.replicas) = (30_000, 1);
    assert_resumes("trajectories.checkpoint", |keeper| {
        evolve.run(keeper).unwrap()
    });
}

#[test]
fn a_point_on_a_graph_resumes() {
    let mut point = Point::new(lattice(Parallel, Lattice::Chain, 6, [0.3, 0.1, 0.0]));
    (point.replicas, point.burn_in, point.sweeps) = (Some(1), Some(47_000), Some(50_000));
    assert_resumes("graph-batch.checkpoint", |keeper| {
        point.measure(keeper).unwrap().estimates
    });
}
