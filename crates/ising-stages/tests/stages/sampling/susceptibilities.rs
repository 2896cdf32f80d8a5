//! The susceptibilities around the decoupling point, against the exact 4×4 torus.

use ising_stages::tables::{CriticalPoint, Moments, Response, Susceptibility};

use super::*;
use crate::run::{Run, refusal};

/// J = J_c(0) − 0.4/4 and K = ±1.6/4².
const SPEC: &str = r#"(stages: {
    "sampled": Susceptibilities(sizes: [4], sweeps: 65536, at: Grid(xs: [-0.4], ys: [-1.6, 1.6], b: 2)),
    "exact": ExactTorus(dynamics: parallel, sizes: [4], js: [0.3406867935097715], ks: [-0.1, 0.1]),
})"#;

#[test]
fn both_signs_of_k_give_the_exact_susceptibilities() {
    let run = Run::of(SPEC, &[], &[]);
    let (sampled, exact): (Vec<Susceptibility>, Vec<Moments>) =
        (run.rows("sampled"), run.rows("exact"));
    assert_eq!((sampled.len(), exact.len()), (2, 2));
    for (row, exact) in sampled.iter().zip(exact) {
        let [chi, staggered] = [exact.m2, exact.staggered_m2].map(|m2| 16.0 * m2.unwrap());
        for (value, error, expected) in [
            (row.chi, row.chi_error, chi),
            (row.staggered_chi, row.staggered_chi_error, staggered),
            (row.mean_chi, row.mean_chi_error, (chi * staggered).sqrt()),
        ] {
            assert_agree(Estimate::new(value, error), Estimate::exact(expected), row);
        }
    }
}

#[test]
fn the_error_of_j_c_is_carried_into_what_is_measured_there() {
    let spec = r#"(stages: {
        "line": TransferMatrix(ks: [0.5], error: 1e-4),
        "sampled": Susceptibilities(sizes: [4], sweeps: 262144, at: Line(points: "line", ks: [0.5])),
        "growth": Growth(line: "line", sizes: [4], batches: 2),
        "exact": ExactTorus(dynamics: parallel, sizes: [4], js: [0.2812, 0.2832], ks: [0.5]),
    })"#;
    let run = Run::of(spec, &[], &[]);
    let point: CriticalPoint = run.rows("line").remove(0);
    let [below, above]: [Moments; 2] = run.rows("exact").try_into().unwrap();
    let slope = |of: fn(&Moments) -> f64| 16.0 * (of(&above) - of(&below)) / 0.002;
    let j_error = point.j_c_infinite_error.unwrap();

    let sampled: Susceptibility = run.rows("sampled").remove(0);
    let expected = j_error * slope(|row| (row.m2.unwrap() * row.staggered_m2.unwrap()).sqrt());
    let ratio = sampled.mean_chi_shared_error.unwrap() / expected;
    assert!((ratio - 1.0).abs() < 0.05, "{ratio}");

    let growth: Response = run.rows("growth").remove(0);
    let j_error = j_error.hypot(growth.j - point.j_c_infinite.unwrap());
    let expected = j_error * slope(|row| row.m2.unwrap());
    let ratio = growth.susceptibility_shared_error.unwrap() / expected;
    assert!((ratio - 1.0).abs() < 0.05, "{ratio}");
}

/// At J = 1.44 a few spins flip in the whole run, and at J = 20 none does.
#[test]
fn deep_in_the_ordered_phase_a_point_is_doubted_or_left_out_and_the_others_stay() {
    let sets = [
        "sampled.at=Grid(xs: [0, 4, 80], ys: [8], b: 2)",
        "sampled.sweeps=24000",
    ];
    let run = Run::of(SPEC, &["sampled"], &sets);
    let [critical, ordered]: [Susceptibility; 2] = run.rows("sampled").try_into().unwrap();
    assert_eq!(critical.warning, None);
    assert!(ordered.warning.unwrap().contains("too few events"));
    assert!(run.events.contains("left out"), "{}", run.events);
}

/// The same run twice would pass for independent data in a collapse.
#[test]
fn a_point_cannot_be_listed_twice() {
    for set in [
        "sampled.sizes=[4, 4]",
        "sampled.at=Grid(xs: [1, 1], ys: [0], b: 2)",
        "sampled.at=Grid(xs: [1], ys: [0, 0], b: 2)",
        r#"sampled.at=Line(points: "exact", ks: [1, 1])"#,
    ] {
        assert!(refusal(SPEC, set).contains("listed twice"), "{set}");
    }
}
