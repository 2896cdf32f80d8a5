//! The couplings on the cross, the interactions and the approximate lines.

use ising_core::ONSAGER_COUPLING;
use ising_hamiltonian::CrossCoupling::{self, F4, J1, J2, J3, T4};
use ising_hamiltonian::{CriticalLine, Dynamics, Interaction, Series};
use proptest::prelude::*;

use crate::{assert_close, at};

/// The paper's closed forms of the parallel J₁, J₂, J₃, T₄ and F₄.
fn closed_forms(j: f64, k: f64) -> [f64; 5] {
    let c = |n: f64| (n * j + k).cosh().ln();
    let (odd, even) = (|n| c(n) - c(-n), |n| c(n) + c(-n));
    [
        odd(2.0) / 4.0 + odd(4.0) / 8.0,
        even(4.0) / 8.0 - c(0.0) / 4.0,
        even(4.0) / 16.0 - c(0.0) / 8.0,
        odd(4.0) / 16.0 - odd(2.0) / 8.0,
        3.0 * c(0.0) / 8.0 - even(2.0) / 4.0 + even(4.0) / 16.0,
    ]
}

proptest! {
    #[test]
    fn the_expansion_gives_the_closed_forms(j in prop_oneof![-0.2..0.2, -3.0..3.0], k in -4.0..4.0) {
        let expected = closed_forms(j, k);
        for (coupling, expected) in CrossCoupling::ALL.into_iter().zip(expected) {
            prop_assert!((coupling.parallel(at(j, k)) - expected).abs() < 1e-14);
        }
        prop_assert!((J1.dynamical(at(j, k)) - j - expected[0] / 2.0).abs() < 1e-14);
    }

    #[test]
    fn j1_and_t4_are_odd_in_k_and_the_others_even(j in -3.0..3.0, k in -600.0..600.0_f64) {
        for (coupling, sign) in [(J1, -1.0), (J2, 1.0), (J3, 1.0), (T4, -1.0), (F4, 1.0)] {
            prop_assert_eq!(coupling.parallel(at(j, -k)), sign * coupling.parallel(at(j, k)));
        }
    }
}

#[test]
fn only_the_doubled_bond_survives_at_large_k() {
    for (j, k) in [(1.0, 500.0), (1.0, -500.0), (1e-8, 500.0), (-0.3, 1e6)] {
        assert_eq!(
            CrossCoupling::ALL.map(|c| c.parallel(at(j, k))),
            [2.0 * j * k.signum(), 0.0, 0.0, 0.0, 0.0]
        );
    }
    // What is left of the others is the first term of an expansion in e^(−2K).
    let (j, k) = (0.5_f64, 100.0_f64);
    assert_close(
        F4.parallel(at(j, k)),
        (-2.0 * k).exp() * (2.0 * j).sinh().powi(4),
        1e-12,
    );
    assert_close(
        J1.dynamical(at(j, -k)),
        (-2.0 * k).exp() * (2.0 * j).sinh() * (2.0 * j).cosh().powi(3),
        1e-12,
    );
}

#[test]
fn small_j_keeps_its_relative_accuracy() {
    for dynamics in [Dynamics::Sequential, Dynamics::Parallel] {
        let series = Series::of_cross_couplings(dynamics, 13).unwrap();
        for (j, k) in [(1e-8, 0.5), (1e-8, -30.0), (-1e-8, 1e-9), (0.01, 2.0)] {
            let couplings = series.couplings(at(j, k));
            assert_eq!(couplings.len(), 5);
            for (shape, expected) in couplings {
                let coupling = shape.name().unwrap();
                let value = match dynamics {
                    Dynamics::Sequential => coupling.dynamical(at(j, k)),
                    Dynamics::Parallel => coupling.parallel(at(j, k)),
                };
                assert_close(value, expected, 1e-12);
            }
        }
    }
}

#[test]
fn at_k_zero_they_are_one_decimation_step() {
    // Summing out a spin between four others gives each of their six pairs one coupling.
    for j in [0.1_f64, ONSAGER_COUPLING, 2.0] {
        let pair = (4.0 * j).cosh().ln() / 8.0;
        let expected = [
            0.0,
            2.0 * pair,
            pair,
            0.0,
            pair - (2.0 * j).cosh().ln() / 2.0,
        ];
        for (coupling, expected) in CrossCoupling::ALL.into_iter().zip(expected) {
            assert_close(coupling.parallel(at(j, 0.0)), expected, 1e-11);
        }
    }
}

#[test]
fn the_dynamical_couplings_have_the_papers_series() {
    let series = Series::of_cross_couplings(Dynamics::Sequential, 4).unwrap();
    let terms = series
        .terms()
        .iter()
        .map(|term| format!("{} {term}", term.shape.name().unwrap()));
    assert_eq!(
        terms.collect::<Vec<_>>(),
        [
            "J1 (1 + t) J",
            "J3 (1 - t²) J²",
            "J2 2 (1 - t²) J²",
            "J1 -10/3 t (1 - t²) J³",
            "T4 -2 t (1 - t²) J³",
            "J3 -8/3 (1 - t²) (1 - 3t²) J⁴",
            "J2 -16/3 (1 - t²) (1 - 3t²) J⁴",
            "F4 -2 (1 - t²) (1 - 3t²) J⁴",
        ]
    );
}

#[test]
fn the_interactions_have_the_papers_counts() {
    let all = Interaction::all();
    let counts: Vec<_> = all.iter().map(|i| (i.letter, i.multiplicity)).collect();
    assert_eq!(
        counts,
        "ABCDEFGHI"
            .chars()
            .zip([4, 4, 8, 4, 4, 2, 1, 4, 4])
            .collect::<Vec<_>>()
    );
    let dynamical: String = all
        .iter()
        .filter(|i| i.dynamical)
        .map(|i| i.letter)
        .collect();
    assert_eq!(dynamical, "ABEFG");
    let cube: Vec<_> = all
        .iter()
        .map(|i| i.coefficient_in_power_of_a(3).unwrap())
        .collect();
    assert_eq!(cube, [10, 6, 0, 0, 0, 0, 0, 0, 0]);
    assert_eq!(
        all[4].coefficient_in_log_cosh(at(0.3, 0.5)),
        J2.dynamical(at(0.3, 0.5)) / 2.0
    );
}

#[test]
fn the_lines_have_their_limits() {
    for line in CriticalLine::ALL {
        assert_close(line.j_c(0.0).unwrap(), ONSAGER_COUPLING, 1e-15);
        assert_eq!(line.j_c(f64::NAN), None);
    }
    for line in [CriticalLine::SequentialApproximation, CriticalLine::Mft1] {
        assert_close(line.j_c(500.0).unwrap(), ONSAGER_COUPLING / 2.0, 1e-15);
    }
    assert!((CriticalLine::Mft2.j_c(500.0).unwrap() - 0.171).abs() < 5e-4);
    assert_eq!(CriticalLine::Mft2.j_c(-0.7), CriticalLine::Mft2.j_c(0.7));
    assert_eq!(CriticalLine::Mft1.j_c(-500.0), None);
}

#[test]
fn the_sequential_approximation_solves_its_equation_at_either_sign_of_k() {
    for k in [-20.0, -1.0, -0.01, 0.25, 3.0] {
        let j = CriticalLine::SequentialApproximation.j_c(k).unwrap();
        assert_close(j + closed_forms(j, k)[0] / 2.0, ONSAGER_COUPLING, 1e-13);
    }
}
