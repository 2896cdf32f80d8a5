//! The transfer matrix against exact limits, independent values and wider strips.

use std::f64::consts::{FRAC_PI_4, PI};

use ising_core::ONSAGER_COUPLING;
use ising_hamiltonian::{Error, Strips};

use crate::{assert_close, on_threads};

/// w/ξ of a single Ising layer, from Kaufman's spectrum.
fn scaled_gap(j: f64, width: usize) -> f64 {
    let dual = (-2.0 * j).exp().atanh();
    let energy = |n: usize| {
        let cosine = (PI * n as f64 / width as f64).cos();
        if n == 0 {
            2.0 * (j - dual)
        } else {
            ((2.0 * j).cosh() * (2.0 * dual).cosh() - cosine).acosh()
        }
    };
    width as f64
        * (0..width)
            .map(|n| energy(2 * n + 1) - energy(2 * n))
            .sum::<f64>()
        / 2.0
}

#[test]
fn free_and_locked_layers_have_the_roots_of_a_single_layer() {
    for (k, layers) in [(0.0, 1.0), (30.0, 2.0), (-1e6, 2.0)] {
        let strips = Strips::new(k).unwrap();
        for width in 3..=9 {
            assert_close(
                scaled_gap(layers * strips.root(width).unwrap(), width),
                FRAC_PI_4,
                1e-11,
            );
        }
        let found = strips.critical_coupling(2e-6).unwrap();
        assert!(
            (found.j_c - ONSAGER_COUPLING / layers).abs() <= found.error,
            "{found:?}"
        );
    }
}

#[test]
fn it_matches_independent_values() {
    // Each of these is good to 2×10⁻⁶.
    for (k, expected) in [
        (0.2, 0.337061),
        (0.31, 0.312100),
        (0.5, 0.282239),
        (-0.75, 0.257744),
        (1.0, 0.243041),
        (1.5, 0.228714),
        (2.0, 0.223427),
    ] {
        let found = Strips::new(k).unwrap().critical_coupling(5e-6).unwrap();
        assert!(
            found.error <= 5e-6 && (found.j_c - expected).abs() < 2e-6,
            "K = {k}: {found:?}"
        );
    }
}

#[test]
fn an_unreachable_target_ends_at_the_widest_strip_with_the_error_reached() {
    let root = |width: usize| Ok::<_, Error>(0.3 + 0.1 / (width as f64).powi(3));
    let found = Strips::new(Strips::MIN_K)
        .unwrap()
        .critical_coupling_from(1e-15, root)
        .unwrap();
    assert_eq!(*found.widths.end(), Strips::MAX_WIDTH);
    assert!(found.error > 1e-15 && (found.j_c - 0.3).abs() < 1e-12);
}

#[test]
fn the_thread_count_changes_no_bit() {
    let root = || Strips::new(0.4).unwrap().root(9);
    assert_eq!(on_threads(1, root), on_threads(3, root));
}

#[test]
fn what_strips_cannot_do_is_refused() {
    assert!(
        Strips::new(-0.01)
            .unwrap_err()
            .to_string()
            .contains("cluster sampler")
    );
    assert!(matches!(Strips::new(f64::NAN), Err(Error::Model(_))));
    let strips = Strips::new(1.0).unwrap();
    // The largest of several changes would pass over one that is NaN.
    let damaged = |width| Ok(if width == 4 { f64::NAN } else { 0.24 });
    assert_eq!(
        strips.critical_coupling_from(1e-5, damaged),
        Err(Error::NoConvergence { k: 1.0, width: 4 })
    );
    assert_eq!(strips.root(16), Err(Error::Width(16)));
    assert_eq!(strips.critical_coupling(0.0), Err(Error::TargetError(0.0)));
}
