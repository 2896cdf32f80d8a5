//! Exact tori against independent values and closed forms, at ordinary and extreme couplings.

use ising_hamiltonian::Dynamics::{self, Parallel, Sequential};
use ising_hamiltonian::{Error, ExactTorus, Model, NoValue};
use serde_json::Value;

use crate::{assert_close, on_threads};

fn torus(dynamics: Dynamics, side: usize, j: f64, k: f64) -> ExactTorus {
    ExactTorus::solve(Model::new(dynamics, side, j, k).unwrap()).unwrap()
}

#[test]
fn it_matches_the_full_transition_matrix() {
    let points: Vec<Value> = serde_json::from_str(include_str!("data/torus-4x4.json")).unwrap();
    for point in points {
        let number = |name: &str| point[name].as_f64().unwrap();
        let dynamics = point["dynamics"].as_str().unwrap().parse().unwrap();
        let found = torus(dynamics, 4, number("j"), number("k")).observables();
        for (name, value) in [
            ("abs_m", found.abs_m),
            ("m2", found.m2),
            ("m4", found.m4),
            ("binder", found.binder.unwrap()),
            ("sublattice_binder", found.sublattice_binder.unwrap()),
            ("staggered_m2", found.staggered_m2),
            ("bond", found.bond),
            ("tau_m", found.tau_m.unwrap()),
            ("tau_abs_m", found.tau_abs_m.unwrap()),
        ] {
            assert!(
                (value - number(name)).abs() < 1e-8,
                "{name} is {value} at {point}"
            );
        }
    }
}

#[test]
fn free_spins_have_their_closed_form_times_at_any_k() {
    for (side, k) in [
        (2, -300.0),
        (2, -20.0),
        (2, 0.0),
        (2, 0.7),
        (2, 300.0),
        (4, 20.0_f64),
    ] {
        assert_close(
            torus(Parallel, side, 0.0, k).observables().tau_m.unwrap(),
            (2.0 * k).exp() / 2.0,
            1e-11,
        );
        // Each of N steps multiplies the mean of m by 1 − 2p/N.
        let (sites, flip) = ((side * side) as f64, 1.0 / (1.0 + (2.0 * k).exp()));
        let loss = -(sites * (-2.0 * flip / sites).ln_1p()).exp_m1();
        assert_close(
            torus(Sequential, side, 0.0, k).observables().tau_m.unwrap(),
            1.0 / loss - 0.5,
            1e-11,
        );
    }
}

#[test]
fn a_frozen_torus_keeps_its_statics_and_gives_up_its_times() {
    let ising = torus(Sequential, 4, 0.6, 0.0).observables();
    for dynamics in [Sequential, Parallel] {
        let frozen = torus(dynamics, 4, 0.3, 500.0).observables();
        assert_close(frozen.m2, ising.m2, 1e-11);
        assert_eq!(
            [frozen.tau_m, frozen.tau_abs_m],
            [Err(NoValue::TooLarge); 2]
        );
    }
}

#[test]
fn deep_order_leaves_the_fast_time_of_a_lone_flipped_spin() {
    let survives = (15.0_f64 / 16.0).powi(16);
    let ordered = torus(Sequential, 4, 40.0, 1.0).observables();
    assert_close(
        ordered.tau_abs_m.unwrap(),
        1.0 / (1.0 - survives) - 0.5,
        1e-11,
    );
    assert_eq!(ordered.tau_m, Err(NoValue::TooLarge));
}

#[test]
fn parallel_dynamics_has_the_log_cosh_hamiltonian_however_cold() {
    // All up has h = 4 at every site, and a checkerboard h·S = −4.
    for (j, k) in [(0.3_f64, 0.5_f64), (30.0, 0.01), (-8.0, 25.0)] {
        let logs = torus(Parallel, 2, j, k).log_probabilities();
        let expected = 4.0 * ((k + 4.0 * j).cosh() / (k - 4.0 * j).cosh()).ln();
        assert_close(logs[0b1111] - logs[0b0110], expected, 1e-10);
    }
}

#[test]
fn no_coupling_gives_a_value_that_is_not_a_number() {
    let values = [-1e6, -40.0, -1.0, 0.0, 1e-300, 10.0, 1e6];
    for (j, k) in values.into_iter().flat_map(|j| values.map(|k| (j, k))) {
        for dynamics in [Sequential, Parallel] {
            let torus = torus(dynamics, 2, j, k);
            let found = torus.observables();
            assert!(
                (0.0..=1.0 + 1e-12).contains(&found.m2),
                "{dynamics} {j} {k}"
            );
            assert!(
                [found.tau_m, found.tau_abs_m]
                    .into_iter()
                    .flatten()
                    .all(|tau| tau >= 0.0)
            );
            assert!(
                torus.entropy_production() < 1e-15,
                "a ring obeys detailed balance"
            );
        }
    }
}

#[test]
fn only_sequential_dynamics_at_finite_nonzero_couplings_produces_entropy() {
    for (j, k) in [(0.3, 0.5), (-0.35, -0.4)] {
        assert!(torus(Sequential, 4, j, k).entropy_production() > 1e-5);
    }
    for (dynamics, j, k) in [
        (Parallel, 0.3, 0.5),
        (Sequential, 0.3, 0.0),
        (Sequential, 0.0, 0.5),
        (Sequential, 0.3, -40.0),
    ] {
        assert!(torus(dynamics, 4, j, k).entropy_production() < 1e-24);
    }
}

#[test]
fn entropy_production_is_the_mean_log_ratio_of_a_flips_rates() {
    let model = Model::new(Sequential, 4, 0.3, 0.5).unwrap();
    let (torus, flip) = (
        ExactTorus::solve(model).unwrap(),
        model.couplings.flip_probabilities(),
    );
    let mut expected = 0.0;
    for (state, log_probability) in torus.log_probabilities().into_iter().enumerate() {
        for site in 0..16 {
            let neighbours = [
                site + 4,
                site + 12,
                site & 12 | (site + 1) & 3,
                site & 12 | (site + 3) & 3,
            ];
            let differing: usize = neighbours
                .iter()
                .map(|n| (state >> (n % 16) ^ state >> site) & 1)
                .sum();
            expected += log_probability.exp()
                * flip[differing]
                * (flip[differing] / flip[4 - differing]).ln();
        }
    }
    assert_close(torus.entropy_production(), expected, 1e-9);
}

#[test]
fn a_bond_that_vanishes_by_symmetry_is_zero() {
    assert_eq!(torus(Parallel, 4, 0.44, 0.0).observables().bond, 0.0);
    assert_close(
        torus(Sequential, 4, 1e-8, 0.0).observables().bond,
        1e-8,
        1e-7,
    );
}

#[test]
fn the_thread_count_changes_no_bit() {
    let solve = || {
        let torus = torus(Sequential, 4, 0.3, 0.5);
        (torus.observables(), torus.entropy_production())
    };
    assert_eq!(on_threads(1, solve), on_threads(3, solve));
}

#[test]
fn a_larger_torus_is_refused() {
    let model = Model::new(Parallel, 6, 0.3, 0.5).unwrap();
    assert_eq!(
        ExactTorus::solve(model).unwrap_err(),
        Error::TorusTooLarge { side: 6 }
    );
}
