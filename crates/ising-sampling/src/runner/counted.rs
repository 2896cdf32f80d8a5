//! Counting what a result cost.

use std::cell::Cell;

use super::job::{Job, Runner};
use crate::Result;

/// A runner that adds up the spin updates that are asked of it, whether or not a cache holds them.
pub(crate) struct Counted<'a, R> {
    runner: &'a R,
    spin_updates: Cell<u64>,
}

impl<'a, R: Runner> Counted<'a, R> {
    pub fn new(runner: &'a R) -> Self {
        Self {
            runner,
            spin_updates: Cell::new(0),
        }
    }

    pub fn spin_updates(&self) -> u64 {
        self.spin_updates.get()
    }
}

impl<R: Runner> Runner for Counted<'_, R> {
    fn run<J: Job>(&self, jobs: &[J]) -> Result<Vec<Vec<f64>>> {
        let each = jobs.iter().map(Job::spin_updates);
        self.spin_updates
            .update(|so_far| each.fold(so_far, u64::saturating_add));
        self.runner.run(jobs)
    }

    fn expect(&self, seconds: f64) {
        self.runner.expect(seconds);
    }
}
