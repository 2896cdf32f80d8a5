//! The stages that need no sampling, run from `theory.ron`.

use std::collections::BTreeMap;

use ising_core::{Dynamics, ONSAGER_COUPLING};
use ising_pipeline::{ErrorKind, Meter, Row, Work};
use ising_stages::tables::{
    Coupling, CriticalPoint, Finding, InteractionSpin, Moments, SeriesTerm, TheoryPoint,
};
use ising_stages::theory::transfer_matrix_point;

use crate::run::{Run, refusal};

const SPEC: &str = include_str!("theory.ron");

fn rows<R: Row>(stage: &str, sets: &[&str]) -> Vec<R> {
    Run::of(SPEC, &[stage], sets).rows(stage)
}

#[test]
fn the_transfer_matrix_gives_critical_points_and_says_where_it_cannot() {
    let [free, weak, negative, positive] = rows::<CriticalPoint>("critical_points", &[])
        .try_into()
        .unwrap();
    assert!((free.j_c.unwrap() - ONSAGER_COUPLING).abs() < free.j_c_error.unwrap());
    assert_eq!(weak.j_c, None);
    assert!(weak.warning.unwrap().contains("cluster sampler"));
    assert_eq!((negative.k, negative.j_c), (-1.0, positive.j_c));
    assert!(positive.j_c_error.unwrap() <= 1e-5 && positive.warning.is_none());

    let work = Work::in_memory(1, &Meter::default()).unwrap();
    assert_eq!(
        transfer_matrix_point(&work, Dynamics::Parallel, 1.0, 1e-5).unwrap(),
        positive
    );
    for (dynamics, k, error) in [
        (Dynamics::Sequential, 1.0, 1e-5),
        (Dynamics::Parallel, 0.01, 1e-5),
        (Dynamics::Parallel, 1.0, 0.0),
    ] {
        assert_eq!(
            transfer_matrix_point(&work, dynamics, k, error)
                .unwrap_err()
                .kind(),
            ErrorKind::BadInput
        );
    }
}

#[test]
fn the_series_table_keeps_exact_coefficients() {
    let terms = rows::<SeriesTerm>("series", &[]);
    assert_eq!(terms.len(), 35);
    let t4 = &terms[2];
    assert_eq!(
        (t4.order, t4.spins, t4.range, t4.multiplicity),
        (3, 4, 2.0, 4)
    );
    assert_eq!(t4.sites, "[[0,0],[0,1],[0,2],[1,1]]");
    assert_eq!(t4.tanh_k_coefficients, r#"["0","-1/2","0","1/2"]"#);
    assert_eq!(t4.name.as_deref(), Some("T4"));
}

#[test]
fn curves_cover_their_grid_where_they_exist() {
    let couplings = rows::<Coupling>("couplings", &[]);
    assert_eq!(couplings.len(), 5 * 33);
    assert_eq!(
        (couplings[0].k, couplings[0].value),
        (-8.0, -couplings[32].value)
    );
    assert!((couplings[32].value - 2.0).abs() < 1e-3);
    let lines = rows::<TheoryPoint>("lines", &[]);
    let count = |line: &str| lines.iter().filter(|point| point.line == line).count();
    assert_eq!(
        ["sequential-approximation", "mft1", "mft2"].map(count),
        [7, 5, 7]
    );
}

#[test]
fn the_flipped_spin_is_in_every_interaction_but_three() {
    let spins = rows::<InteractionSpin>("interactions", &[]);
    let flipped = spins
        .iter()
        .filter(|spin| spin.diagram == "interactions" && (spin.x, spin.y) == (0, 0));
    assert_eq!(
        flipped.map(|spin| spin.name.as_str()).collect::<String>(),
        "ABCDHI"
    );
    assert_eq!(
        spins
            .iter()
            .filter(|spin| spin.diagram == "couplings")
            .count(),
        3 * 2 + 2 * 4
    );
}

#[test]
fn exact_moments_have_no_error_and_a_reason_for_each_null() {
    let [.., warm, frozen]: [Moments; 4] = rows("torus", &[]).try_into().unwrap();
    assert!((warm.tau_m.unwrap() - 227.737_480_07).abs() < 1e-8);
    assert_eq!((warm.tau_m_error, warm.warning), (Some(0.0), None));
    assert_eq!((frozen.tau_m, frozen.tau_m_error), (None, None));
    assert!(frozen.m2.is_some() && frozen.warning.unwrap().contains("tau_m is undefined"));
}

#[test]
fn the_checks_find_what_is_right_and_what_is_wrong() {
    let wrong = r#"checks.hamiltonian=[(coupling: "J1", order: 3, coefficients: ["0", "-10/3", "0", "10/3"])]"#;
    let findings = rows::<Finding>("checks", &[wrong]);
    let values: BTreeMap<_, _> = findings
        .iter()
        .map(|f| (f.claim.as_str(), f.value.unwrap()))
        .collect();
    assert_eq!(values.len(), findings.len());
    let j = ONSAGER_COUPLING;
    for (claim, expected) in [
        ("count_c", 8.0),
        ("a_cubed_a", 10.0),
        ("a_cubed_b", 6.0),
        ("e_over_j2", 0.5),
        ("decimation", 0.0),
        ("dynamical_j2", 0.0),
        ("dynamical_f4", 0.0),
        ("hamiltonian_j1", 1.0),
        ("hamiltonian_others", 0.5),
        ("large_k_j1", 2.0),
        ("large_k_others", 0.0),
        (
            "small_k_j1",
            ((2.0 * j).tanh() / 2.0 + (4.0 * j).tanh() / 4.0) / (2.0 * j),
        ),
        ("approximation_end", j / 2.0),
        ("ground_states", 4.0),
        ("binder_ratio", 0.5),
        ("even_in_k", 0.0),
        ("entropy_parallel", 0.0),
        ("entropy_sequential_large_k", 0.0),
        ("entropy_sequential_large_negative_k", 0.0),
    ] {
        assert!(
            (values[claim] - expected).abs() < 1e-12,
            "{claim} is {}",
            values[claim]
        );
    }
    assert!(values["entropy_sequential"] > 1e-4);
    assert!((values["mft2_crossing"] - 0.33).abs() < 0.01);
}

#[test]
fn bad_parameters_are_refused_before_anything_runs() {
    for (set, cause) in [
        (
            "critical_points.dynamics=sequential",
            "needs parallel dynamics",
        ),
        ("critical_points.error=0", "positive"),
        ("critical_points.ks=[1, 1]", "twice"),
        ("series.order=99", "from 1 to"),
        ("torus.sizes=[6]", "L = 2 and 4"),
        ("lines.ks.points=1", "from 2 to"),
        (
            r#"checks.dynamical=[(coupling: "J1", order: 1, coefficients: ["1/0"])]"#,
            "fraction",
        ),
    ] {
        let error = refusal(SPEC, set);
        assert!(error.contains(cause), "{set}: {error}");
    }
}
