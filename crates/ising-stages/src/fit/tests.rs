//! Selection, grouping and the handling of bad rows in the `Fit` stage.

use serde_json::json;

use super::*;
use crate::tables::Time;

/// τ = (1 + K)·L² for |M| at K = 1 and 0, among rows for M that follow no such law.
fn times() -> Vec<Time> {
    let mut rows = Vec::new();
    for k in [1.0, 0.0] {
        for size in [10, 20, 40, 80] {
            for (observable, tau) in [("abs_m", (1.0 + k) * (size * size) as f64), ("m", 7.0)] {
                rows.push(Time {
                    dynamics: ising_core::Dynamics::Sequential,
                    k,
                    j: 0.4,
                    size,
                    observable: observable.into(),
                    tau: Some(tau),
                    tau_error: Some(0.01 * tau),
                    warning: None,
                });
            }
        }
    }
    rows
}

/// A power law for each K, with some fields changed.
fn stage(changes: serde_json::Value) -> Fit {
    let mut fields = json!({
        "table": "times", "model": "power-law", "x": "size", "y": "tau", "error": "tau_error",
        "by": "k", "select": {"observable": "abs_m"},
    });
    for (field, value) in changes.as_object().unwrap() {
        fields[field] = value.clone();
    }
    serde_json::from_value(fields).unwrap()
}

fn run<R: ising_pipeline::Row>(stage: &Fit, rows: &[R]) -> (Vec<FitParameter>, Vec<String>) {
    let mut warnings = Vec::new();
    let fits = stage.fit_table(&Table::from_rows(rows), &mut |warning| {
        warnings.push(warning)
    });
    (fits.unwrap(), warnings)
}

fn assert_values(rows: &[FitParameter], expected: &[f64]) {
    assert_eq!(rows.len(), expected.len());
    for (row, expected) in rows.iter().zip(expected) {
        assert!((row.value.unwrap() - expected).abs() < 1e-8, "{row:?}");
    }
}

#[test]
fn groups_are_fitted_in_order_and_their_fits_can_be_fitted() {
    let (fits, warnings) = run(&stage(json!({"x_min": 20})), &times());
    assert_values(&fits, &[1.0, 2.0, 2.0, 2.0]);
    assert_eq!(
        (fits[0].group, fits[0].dof, fits[0].x_min),
        (Some(0.0), 1, 20.0)
    );
    assert!(warnings.is_empty());

    let amplitudes = stage(json!({
        "model": "line", "x": "group", "y": "value", "error": "error", "by": null,
        "select": {"parameter": "amplitude", "fixed": false},
    }));
    let (line, _) = run(&amplitudes, &fits);
    assert_values(&line, &[1.0, 1.0]);
    assert_eq!(line[0].range_spread, None);
}

#[test]
fn the_range_spread_is_the_largest_change_from_dropping_an_end() {
    let mut rows = times();
    rows[0].tau = Some(204.0);
    let (fits, _) = run(
        &stage(json!({"select": {"observable": "abs_m", "k": 1}})),
        &rows,
    );
    let change = (fits[1].value.unwrap() - 2.0).abs();
    assert!(change > 0.005 && (fits[1].range_spread.unwrap() - change).abs() < 1e-8);
}

#[test]
fn null_rows_are_left_out_and_a_failed_fit_is_null() {
    let mut rows = times();
    for row in [0, 8, 10, 12] {
        rows[row].tau = None;
    }
    rows[2].warning = Some("too short".into());
    let (fits, warnings) = run(&stage(json!({})), &rows);
    assert!(
        fits[..2]
            .iter()
            .all(|row| row.value.is_none() && row.warning.is_some())
    );
    assert_values(&fits[2..], &[2.0, 2.0]);
    assert!(warnings[0].starts_with("k = 0: too few points"));
    assert!(
        warnings[1].contains("left out 1 of 4") && warnings[1].contains("warning in 1 of the 3")
    );
}

#[test]
fn a_relative_fit_weighs_small_and_large_values_alike() {
    let mut rows = times();
    for (row, factor) in [(0, 1.02), (2, 0.98), (4, 1.02), (6, 0.98)] {
        rows[row].tau = rows[row].tau.map(|tau| tau * factor);
    }
    let (fits, warnings) = run(&stage(json!({"error": null, "relative": true})), &rows);
    // The line through the logarithms has the slope 2 − 0.4·ln(1.02/0.98)/(2·ln 2).
    assert!((fits[3].value.unwrap() - 1.9885).abs() < 1e-4 && warnings.is_empty());
    rows[0].tau = Some(0.0);
    let (_, warnings) = run(&stage(json!({"error": null, "relative": true})), &rows);
    assert!(
        warnings[0].ends_with("leave out `relative`"),
        "{warnings:?}"
    );
}

#[test]
fn bad_parameters_are_named() {
    for (changes, cause) in [
        (json!({"model": "powerlaw"}), "model: unknown model"),
        (json!({"model": "polynomial"}), "needs a degree"),
        (json!({"fixed": {"z": 2}}), "no parameter `z`"),
        (json!({"relative": true}), "without `error`"),
        (json!({"x_min": 2, "x_max": 1}), "x_max"),
    ] {
        assert!(
            stage(changes)
                .validate()
                .unwrap_err()
                .to_string()
                .contains(cause)
        );
    }
    let mistyped = stage(json!({"select": {"k": "one"}}));
    assert!(mistyped.groups(&Table::from_rows(&times())).is_err());
    let (fits, warnings) = run(&stage(json!({"select": {"k": 5}})), &times());
    assert!(fits.is_empty() && warnings[0].contains("no row"));
}

#[test]
fn an_error_that_all_rows_share_moves_the_amplitude_and_not_the_exponent() {
    let errors = |changes| {
        let (fits, _) = run(&stage(changes), &times());
        [0, 1].map(|row| fits[row].error.unwrap())
    };
    let [amplitude, exponent] = errors(json!({}));
    let [wider, same] = errors(json!({"shared_error": "tau_error"}));
    assert!((wider - amplitude.hypot(0.01)).abs() < 1e-9);
    assert!((same - exponent).abs() < 1e-9);
}
