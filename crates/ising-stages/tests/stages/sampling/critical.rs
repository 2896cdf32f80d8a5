//! Critical points that the search finds by itself.

use ising_core::Dynamics::{Parallel, Sequential};
use ising_core::{ONSAGER_COUPLING, Size};
use ising_stages::critical::{Method, Search};
use ising_stages::tables::CriticalPoint;
use ising_stages::theory::transfer_matrix_point;

use super::*;

fn search(
    dynamics: Dynamics,
    k: f64,
    method: Method,
    sampler: Option<Sampler>,
    error: f64,
) -> Search {
    let sizes = [12, 24].map(|side| Size::new(side).unwrap());
    Search::new(dynamics, k, method, &sizes, sampler, error).unwrap()
}

fn at_infinite_size(point: &CriticalPoint) -> Estimate {
    Estimate::new(
        point.j_c_infinite.unwrap(),
        point.j_c_infinite_error.unwrap(),
    )
}

#[test]
fn the_exact_ends_of_both_lines_are_found() {
    for dynamics in [Sequential, Parallel] {
        for (k, exact) in [(0.0, ONSAGER_COUPLING), (30.0, ONSAGER_COUPLING / 2.0)] {
            let point = search(dynamics, k, Method::Crossing, None, 4e-4)
                .run(&work(2))
                .unwrap();
            assert!(point.j_c_error.unwrap() <= 4e-4);
            assert_agree(at_infinite_size(&point), Estimate::exact(exact), &point);
        }
    }
}

#[test]
fn each_sampler_and_method_finds_the_transfer_matrix_point_and_its_mirror() {
    let exact = at_infinite_size(&transfer_matrix_point(&work(1), Parallel, 0.5, 1e-5).unwrap());
    for (k, method, sampler) in [
        (0.5, Method::Crossing, Sampler::Cluster),
        (-0.5, Method::Crossing, Sampler::Dynamics),
        (-0.5, Method::UniversalBinder, Sampler::Cluster),
    ] {
        let point = search(Parallel, k, method, Some(sampler), 3e-4)
            .run(&work(2))
            .unwrap();
        assert_eq!(
            point.cumulant.as_deref(),
            Some(if k < 0.0 { "staggered" } else { "full" })
        );
        assert_agree(at_infinite_size(&point), exact, &point);
    }
}

#[test]
fn a_shift_that_exceeds_the_error_is_reported() {
    let point = search(Parallel, 0.2, Method::Crossing, None, 2e-4)
        .run(&work(2))
        .unwrap();
    assert!(
        point
            .warning
            .as_ref()
            .unwrap()
            .contains("exceeds the statistical error"),
        "{point:?}"
    );
    assert!(point.finite_size_shift.unwrap() < -5e-4);
}

#[test]
fn before_the_crossover_no_shift_is_claimed() {
    let point = search(Parallel, 0.002, Method::Crossing, None, 1e-3)
        .run(&work(2))
        .unwrap();
    assert!(
        point.j_c.is_some() && point.finite_size_shift.is_none() && point.j_c_infinite.is_none()
    );
    assert!(point.warning.unwrap().contains("too small for this K"));
}

#[test]
fn threads_change_nothing_and_a_finer_error_costs_more() {
    let run = |error, threads| {
        let work = work(threads);
        (
            search(Sequential, -0.5, Method::Crossing, None, error)
                .run(&work)
                .unwrap(),
            work.spin_updates(),
        )
    };
    let (rough, fine) = (run(1e-2, 1), run(2.5e-4, 2));
    assert_eq!(rough, run(1e-2, 3));
    assert!(rough.1 < fine.1 && fine.0.j_c_error.unwrap() <= 2.5e-4);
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
        slow.run(&work(1))
            .unwrap_err()
            .to_string()
            .contains("use the cluster sampler")
    );
}

/// With this seed, the coarse search's steps at L = 60 lead from each of two couplings to the other.
#[test]
fn a_cumulant_twice_as_steep_as_expected_is_still_solved() {
    let search = Search::new(
        Parallel,
        0.1,
        Method::UniversalBinder,
        &[Size::new(60).unwrap()],
        None,
        1e-2,
    );
    let point = search.unwrap().with_seed(1).run(&work(2)).unwrap();
    assert_agree(
        at_infinite_size(&point),
        Estimate::new(0.368_954, 4e-6),
        &point,
    );
}

#[test]
fn the_universal_cumulant_is_extrapolated_from_three_sizes() {
    let exact = at_infinite_size(&transfer_matrix_point(&work(1), Parallel, 0.5, 1e-5).unwrap());
    let search = |sides: &[usize]| {
        let sizes = Vec::from_iter(sides.iter().map(|&side| Size::new(side).unwrap()));
        Search::new(Parallel, 0.5, Method::UniversalBinder, &sizes, None, 1e-4)
    };
    let point = search(&[8, 12, 24]).unwrap().run(&work(2)).unwrap();
    assert_agree(at_infinite_size(&point), exact, &point);
    assert!(search(&[6, 8, 12, 24]).is_err());
}
