//! Critical points that the search finds by itself.

use ising_core::Dynamics::{Parallel, Sequential};
use ising_core::ONSAGER_COUPLING;
use ising_sampling::exact::TransferMatrix;
use ising_sampling::{CriticalPoint, Cumulant, Method, Search};

use super::*;

fn search(
    dynamics: Dynamics,
    k: f64,
    method: Method,
    sampler: Option<Sampler>,
    error: f64,
) -> Search {
    with(Search::new(dynamics, k), |s| {
        (s.method, s.sampler, s.error) = (method, sampler, error);
        (s.sizes, s.seed) = (vec![12, 24], 0);
    })
}

fn at_infinite_size(point: &CriticalPoint) -> Estimate {
    point.j_c_infinite.unwrap()
}

fn by_transfer_matrix(k: f64) -> Estimate {
    let strips = TransferMatrix::new(Parallel, k, 1e-5).unwrap();
    at_infinite_size(&strips.run(&local(1)).unwrap())
}

#[test]
fn the_exact_ends_of_both_lines_are_found() {
    for dynamics in [Sequential, Parallel] {
        for (k, exact) in [(0.0, ONSAGER_COUPLING), (30.0, ONSAGER_COUPLING / 2.0)] {
            let point = search(dynamics, k, Method::Crossing, None, 4e-4)
                .run(&local(2))
                .unwrap();
            assert!(point.j_c.unwrap().error <= 4e-4);
            assert_agree(at_infinite_size(&point), Estimate::exact(exact), &point);
        }
    }
}

#[test]
fn each_sampler_and_method_finds_the_transfer_matrix_point_and_its_mirror() {
    let exact = by_transfer_matrix(0.5);
    for (k, method, sampler) in [
        (0.5, Method::Crossing, Sampler::Cluster),
        (-0.5, Method::Crossing, Sampler::Dynamics),
        (-0.5, Method::UniversalBinder, Sampler::Cluster),
    ] {
        let point = search(Parallel, k, method, Some(sampler), 3e-4)
            .run(&local(2))
            .unwrap();
        assert_eq!(
            point.cumulant,
            Some(if k < 0.0 {
                Cumulant::Staggered
            } else {
                Cumulant::Full
            })
        );
        assert_agree(at_infinite_size(&point), exact, &point);
    }
}

#[test]
fn a_shift_that_exceeds_the_error_is_reported() {
    let point = search(Parallel, 0.2, Method::Crossing, None, 2e-4)
        .run(&local(2))
        .unwrap();
    assert!(
        point
            .warning()
            .unwrap()
            .contains("exceeds the statistical error"),
        "{point:?}"
    );
    assert!(point.finite_size_shift.unwrap().value < -5e-4);
}

#[test]
fn before_the_crossover_no_shift_is_claimed() {
    let point = search(Parallel, 0.002, Method::Crossing, None, 1e-3)
        .run(&local(2))
        .unwrap();
    assert!(
        point.j_c.is_some() && point.finite_size_shift.is_none() && point.j_c_infinite.is_none()
    );
    assert!(point.warning().unwrap().contains("too small for this K"));
}

#[test]
fn threads_change_nothing_and_a_finer_error_costs_more() {
    let run = |error, threads| {
        search(Sequential, -0.5, Method::Crossing, None, error)
            .run(&local(threads))
            .unwrap()
    };
    let (rough, fine) = (run(1e-2, 1), run(2.5e-4, 2));
    assert_eq!(rough, run(1e-2, 3));
    assert!(rough.spin_updates < fine.spin_updates && fine.j_c.unwrap().error <= 2.5e-4);
}

#[test]
fn a_search_that_cannot_end_is_refused() {
    let slow = search(
        Parallel,
        30.0,
        Method::Crossing,
        Some(Sampler::Dynamics),
        1e-3,
    );
    assert!(
        slow.run(&local(1))
            .unwrap_err()
            .to_string()
            .contains("use the cluster sampler")
    );
}

/// With this seed, the coarse search's steps at L = 60 lead from each of two couplings to the other.
#[test]
fn a_cumulant_twice_as_steep_as_expected_is_still_solved() {
    let search = search(Parallel, 0.1, Method::UniversalBinder, None, 1e-2);
    let point = with(search, |s| (s.sizes, s.seed) = (vec![60], 1))
        .run(&local(2))
        .unwrap();
    assert_agree(
        at_infinite_size(&point),
        Estimate::new(0.368_954, 4e-6),
        &point,
    );
}

#[test]
fn the_universal_cumulant_is_extrapolated_from_three_sizes() {
    let exact = by_transfer_matrix(0.5);
    let search = |sides: &[usize]| {
        let search = search(Parallel, 0.5, Method::UniversalBinder, None, 1e-4);
        with(search, |s| s.sizes = sides.to_vec())
    };
    let point = search(&[8, 12, 24]).run(&local(2)).unwrap();
    assert_agree(at_infinite_size(&point), exact, &point);
    assert!(search(&[6, 8, 12, 24]).validate().is_err());
}
