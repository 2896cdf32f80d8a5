//! Every search ends: at the error that was asked for, or with the reason.

use std::sync::atomic::{AtomicU64, Ordering};

use ising_core::Dynamics::{Parallel, Sequential};
use ising_sampling::{CriticalPoint, Error, Job, Method, Result, Runner, Search, Times};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;

/// Fails where a test would otherwise hang, and may spoil the sums that it hands out.
struct Budget<F> {
    local: Local,
    left: AtomicU64,
    spoil: F,
}

impl<F: Fn(&mut [f64])> Runner for Budget<F> {
    fn run<J: Job>(&self, jobs: &[J]) -> Result<Vec<Vec<f64>>> {
        let cost = jobs.iter().map(Job::spin_updates).sum();
        let spend = |left: u64| left.checked_sub(cost);
        let spent = self
            .left
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend);
        spent.map_err(|_| Error::Stopped)?;
        let mut results = self.local.run(jobs)?;
        results.iter_mut().for_each(|sums| (self.spoil)(sums));
        Ok(results)
    }
}

fn budget<F: Fn(&mut [f64])>(spin_updates: f64, spoil: F) -> Budget<F> {
    let (local, left) = (local(2), AtomicU64::new(spin_updates as u64));
    Budget { local, left, spoil }
}

#[track_caller]
fn ends(search: &Search) -> CriticalPoint {
    let point = search.run(&budget(2e12, |_| ()));
    point.unwrap_or_else(|error| panic!("{error}: {search:?}"))
}

fn assert_error_is_reached(k: f64) {
    let point = ends(&with(Search::new(Sequential, k), |s| {
        (s.sizes, s.error) = (vec![12, 24], 1e-3)
    }));
    assert!(point.j_c.unwrap().error <= 1e-3, "{point:?}");
    let warning = point.warning().unwrap_or_default();
    assert!(
        !warning.contains("headway") && !warning.contains("poor"),
        "{point:?}"
    );
}

/// U is several times as steep there as theory expects.
#[test]
fn far_down_the_sequential_line_the_error_is_reached() {
    assert_error_is_reached(-3.0);
}

#[test]
#[ignore = "long"]
fn all_down_the_sequential_line_the_error_is_reached() {
    [-1.5, -2.0, -2.5, -3.25, -3.5]
        .into_iter()
        .for_each(assert_error_is_reached);
}

/// These curves are all but ordered where they meet, so their slopes hardly differ.
#[test]
#[ignore = "long"]
fn a_search_that_has_its_error_and_lacks_the_slope_ends() {
    let search = with(Search::new(Sequential, -3.119674207340048), |s| {
        (s.sizes, s.error, s.seed) = (vec![4, 6], 3e-3, 18089165698908038222)
    });
    let point = search.run(&budget(2e11, |_| ())).unwrap();
    assert!(point.warning().unwrap().contains("too far from U*"));
}

fn random_searches_end(seed: u64, count: usize) {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    for case in 0..count {
        let dynamics = [Sequential, Parallel][case % 2];
        let sign = [1.0, -1.0][case / 2 % 2];
        let mut search = Search::new(dynamics, sign * 3.5 * rng.random::<f64>().powi(2));
        search.sizes = [2, 4, 6, 8, 12].sample(&mut rng, 2).copied().collect();
        search.method = *[Method::Crossing, Method::UniversalBinder]
            .choose(&mut rng)
            .unwrap();
        search.error = rng.random_range(1e-3..5e-3);
        search.seed = rng.random();
        let point = ends(&search);
        let is_reached = point.j_c.is_some_and(|j_c| j_c.error <= search.error);
        let has_reason = point
            .warning()
            .is_some_and(|text| point.j_c.is_none() || text.contains("no headway"));
        assert!(is_reached || has_reason, "{search:?}: {point:?}");
    }
}

#[test]
fn any_search_on_small_tori_ends() {
    random_searches_end(1, 24);
}

#[test]
#[ignore = "long"]
fn hundreds_of_searches_on_small_tori_end() {
    random_searches_end(2, 400);
}

/// Scales one column of every row by a factor that strays further with every batch.
fn ever_noisier(column: usize, step: f64) -> impl Fn(&mut [f64]) {
    let batches = AtomicU64::new(0);
    move |sums| {
        let size = step * (batches.fetch_add(1, Ordering::Relaxed) as f64);
        for (row, sign) in sums
            .chunks_mut(sums.len() / 32)
            .zip([1.0, -1.0].into_iter().cycle())
        {
            row[column] *= 1.0 + sign * size;
        }
    }
}

#[test]
fn a_search_whose_error_stops_falling_ends_and_says_so() {
    let search = with(Search::new(Sequential, 0.5), |s| {
        (s.sizes, s.error) = (vec![4, 8], 1e-7)
    });
    let point = search.run(&budget(2e12, ever_noisier(3, 2e-4))).unwrap();
    assert!(point.j_c.unwrap().error > 1e-7);
    assert!(point.warning().unwrap().contains("no headway"), "{point:?}");
}

#[test]
fn a_tau_whose_error_stops_falling_ends_and_says_so() {
    let model = Model::new(Sequential, 4, 0.32, 0.5).unwrap();
    let time = Times::new(1e-3)
        .measure(&budget(2e11, ever_noisier(1, 2e-3)), model)
        .unwrap();
    assert!(
        time.tau.is_some() && time.warnings[0].contains("no headway"),
        "{time:?}"
    );
}
