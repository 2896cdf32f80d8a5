//! The stages that summarize the sequential series, run from `series.ron`.

mod stopping;

use std::f64::consts::FRAC_PI_8;

use ising_core::ONSAGER_COUPLING;
use ising_hamiltonian::CrossCoupling;
use ising_pipeline::Row;
use ising_stages::tables::{CouplingSize, FirstOrderShift, Radius};

use crate::run::Run;

fn rows<R: Row>(stage: &str) -> Vec<R> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("points.csv"), include_str!("points.csv")).unwrap();
    Run::within(folder, include_str!("series.ron"), &[stage], &[]).rows(stage)
}

#[test]
fn first_order_tends_to_the_transfer_matrix_as_the_higher_couplings_vanish() {
    // K = 0 has no row, since J₁ vanishes there.
    let [stronger, weaker] = rows::<FirstOrderShift>("parallel").try_into().unwrap();
    let missed = |row: &FirstOrderShift| (row.unexplained.unwrap() / row.measured.unwrap()).abs();
    // What is missed is of second order, so its share falls as the couplings do, by e² = 7.4.
    assert!(missed(&weaker) < 0.02, "{weaker:?}");
    assert!(missed(&weaker) < missed(&stronger) / 5.0, "{stronger:?}");
}

#[test]
fn the_sequential_shift_vanishes_at_zero_k_and_starts_with_t4() {
    let rows = rows::<FirstOrderShift>("sequential");
    let (control, shifted) = rows.split_at(6);
    for row in control {
        assert_eq!((row.partial_sum, row.predicted), (Some(0.0), Some(0.0)));
        assert!((row.measured.unwrap() - (0.4407 - ONSAGER_COUPLING)).abs() < 1e-12);
    }
    let (j, t) = (shifted[0].approximation, 1.0_f64.tanh());
    let t4 = -0.5 * t * (1.0 - t * t) * j.powi(3);
    let odd = |h: f64| (1.0 + h * j).tanh() + (1.0 - h * j).tanh();
    let slope = 1.0 + (odd(4.0) + odd(2.0)) / 4.0;
    let expected = -CrossCoupling::T4.shape().thermal_weight() * t4 / slope;
    assert!((shifted[0].partial_sum.unwrap() / expected - 1.0).abs() < 1e-8);
    let is_resummed = Vec::from_iter(shifted.iter().map(|row| row.predicted.is_some()));
    assert_eq!(is_resummed, [false, false, false, false, false, true]);
}

#[test]
fn the_balanced_shift_vanishes_at_zero_k_and_falls_with_each_order() {
    let rows = rows::<FirstOrderShift>("balanced");
    let shifts = Vec::from_iter(rows.iter().map(|row| row.partial_sum.unwrap()));
    let (control, shifted) = shifts.split_at(3);
    assert_eq!(control, [0.0; 3]);
    assert!(shifted.is_sorted_by(|a, b| a / 2.0 > *b), "{shifted:?}");
    // With J₁ and T₄ alone, the series' first term is the same shift at small J.
    let series = self::rows::<FirstOrderShift>("sequential")[6].partial_sum;
    assert!((shifted[0] / series.unwrap() - 1.0).abs() < 0.3);
    assert!(rows.iter().all(|row| row.predicted.is_none()));
}

#[test]
fn a_longer_span_or_two_more_spins_cost_an_order() {
    let rows = rows::<CouplingSize>("decay");
    let by = |by: &'static str| rows.iter().filter(move |row| row.by == by);
    for row in by("both") {
        let expected = match (row.spins.unwrap(), row.span.unwrap()) {
            (2, 1) => 1,
            (2, span) => span + 2,
            (spins, span) if 2 * span >= spins => span + spins / 2 - 1,
            (spins, _) => row.leading_order.max(spins - 1),
        };
        assert_eq!(row.leading_order, expected, "{row:?}");
    }
    let orders = Vec::from_iter(by("spins").map(|row| row.leading_order));
    assert_eq!(orders, [1, 3, 5, 7]);
    let shapes = |name| by(name).map(|row| row.shapes).sum::<i64>();
    assert_eq!([shapes("span"), shapes("spins")], [shapes("both"); 2]);
}

#[test]
fn at_small_k_single_couplings_converge_about_as_far_as_the_flip_rate() {
    let [ends, small] = rows::<Radius>("radius").try_into().unwrap();
    assert_eq!((ends.single, ends.flip_rate), (None, FRAC_PI_8));
    assert!((small.single.unwrap() - FRAC_PI_8).abs() < 2.0 * small.single_error.unwrap());
    assert!(small.summed.unwrap() < small.single.unwrap());
}
