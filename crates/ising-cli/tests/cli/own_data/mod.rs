//! `analyze`, `fit`, `crossing` and `show` on a user's files.

mod accounts;
mod cases;
mod shapes;

use std::fs;

use ising_pipeline::table::Metadata;
use ising_pipeline::{Column, Table};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value, json};

use crate::site::{ISING, Site};

/// A folder with `text` in the file `in.txt`.
fn site(text: &str) -> Site {
    let site = Site::new(ISING, "");
    fs::write(site.path("in.txt"), text).unwrap();
    site
}

#[track_caller]
fn call(site: &Site, command: &str, status: i32) -> (String, String) {
    site.call(&command.split(' ').collect::<Vec<_>>(), status)
}

#[track_caller]
fn whole_json(site: &Site, command: &str) -> Value {
    serde_json::from_str(&call(site, &format!("{command} --json"), 0).0).unwrap()
}

#[track_caller]
fn result(site: &Site, command: &str) -> Value {
    numbers_of(whole_json(site, command))
}

/// The JSON without what tells how the file was read.
fn numbers_of(mut found: Value) -> Value {
    if let Some(fields) = found.as_object_mut() {
        fields.retain(|name, _| !["inputs", "diagnostics"].contains(&name.as_str()));
    }
    found
}

/// Four standard deviations: a false alarm once in 16,000 seeds.
#[track_caller]
fn assert_agrees(estimate: &Value, exact: f64, largest_error: f64) {
    let [value, error] = ["value", "error"].map(|key| estimate[key].as_f64().unwrap());
    assert!(
        (value - exact).abs() < 4.0 * error && error < largest_error,
        "{estimate} for {exact}"
    );
}

/// x(t + 1) = 0.8·x(t) + noise, which has τ = 4.5 and a mean of 0.
fn series(length: usize) -> Vec<f64> {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[1; 32]);
    let step = |x: &mut f64, _| {
        *x = 0.8 * *x + f64::from(rng.next_u32()) / f64::from(u32::MAX) - 0.5;
        Some(*x)
    };
    (0..length).scan(0.0, step).collect()
}

fn lines(values: impl IntoIterator<Item = f64>) -> String {
    values
        .into_iter()
        .map(|value| format!("{value}\n"))
        .collect()
}

#[test]
fn analyze_finds_a_known_tau_in_text_parquet_and_standard_input() {
    let values = series(40_000);
    let site = site(&lines(values.iter().copied()));
    let found = result(&site, "analyze in.txt --plot in.svg");
    assert_agrees(&found["tau"], 4.5, 0.5);
    assert_agrees(&found["mean"], 0.0, 0.01);
    assert_agrees(&found["effective_samples"], 40_000.0 / 9.0, 500.0);
    assert_eq!(found["warnings"], json!([]));
    assert!(
        fs::read_to_string(site.path("in.svg"))
            .unwrap()
            .contains("window")
    );

    let table = Table::new([("M", Column::Float(values.into_iter().map(Some).collect()))]);
    table
        .unwrap()
        .write(&site.path("in.parquet"), &Metadata::new())
        .unwrap();
    assert_eq!(result(&site, "analyze in.parquet --column m"), found);
    for file in ["in.txt", "in.parquet"] {
        let piped = site
            .command(&["analyze", "-", "--json"])
            .stdin(fs::File::open(site.path(file)).unwrap())
            .output();
        assert_eq!(
            numbers_of(serde_json::from_slice(&piped.unwrap().stdout).unwrap()),
            found
        );
    }
}

#[test]
fn skip_and_abs_are_the_same_as_editing_the_file() {
    let values = series(2000);
    let edited = site(&lines(values[100..].iter().map(|value| value.abs())));
    assert_eq!(
        result(&site(&lines(values)), "analyze in.txt --abs --skip 1e2"),
        result(&edited, "analyze in.txt")
    );
}

#[test]
fn the_suggested_skip_counts_from_the_top_and_cures_the_drift() {
    let relaxing = series(20_000)
        .into_iter()
        .zip(0..)
        .map(|(x, t)| x + 5.0 * (-f64::from(t) / 300.0).exp());
    let site = site(&lines(relaxing));
    let found = result(&site, "analyze in.txt --skip 50");
    let skip = &found["suggested_skip"];
    assert!(
        found["warnings"]
            .to_string()
            .contains(&format!("--skip {skip}")),
        "{found}"
    );
    let cured = result(&site, &format!("analyze in.txt --skip {skip}"));
    assert_eq!(cured["warnings"], json!([]));
    assert_agrees(&cured["mean"], 0.0, 0.02);
}

#[test]
fn a_constant_series_gives_null_and_the_reason() {
    let found = result(&site(&"1\n".repeat(100)), "analyze in.txt --plot in.svg");
    assert_eq!([&found["tau"], &found["binder"]], [&Value::Null; 2]);
    assert!(found["warnings"][0].as_str().unwrap().contains("constant"));
}

#[test]
fn fit_scales_by_the_residuals_only_without_errors() {
    // Least squares by hand: slope 0.8, intercept 1.3, Σ(x − x̄)² = 5, residuals² 1.8.
    let site = site("x y dy\n0 1 2\n1 3 2\n2 2 2\n3 4 2\n");
    for (option, variance, chi2) in [("", 0.9, 1.8), (" --error dy", 4.0, 0.45)] {
        let found = result(
            &site,
            &format!("fit in.txt --model line --x x --y 2{option}"),
        );
        let slope = &found["parameters"]["slope"];
        let expected = [0.8, f64::sqrt(variance / 5.0), chi2, 2.0];
        for (found, expected) in [
            &slope["value"],
            &slope["error"],
            &found["chi2"],
            &found["dof"],
        ]
        .into_iter()
        .zip(expected)
        {
            assert!(
                (found.as_f64().unwrap() - expected).abs() < 1e-7,
                "{found} for {expected}"
            );
        }
    }
}

#[test]
fn fit_holds_parameters_and_keeps_to_its_range() {
    let site = site("L;tau;error\n1;99;0\n2;2,0;0,1\n4;8;0,1\n8;32;0,1\n");
    let found = result(
        &site,
        "fit in.txt --model power-law --error 3 --fix exponent=2 --x-min 2 --plot in.svg",
    );
    assert_agrees(&found["parameters"]["amplitude"], 0.5, 0.002);
    assert_eq!(
        found["parameters"]["exponent"],
        json!({"value": 2.0, "error": 0.0})
    );
    assert_eq!(found["dof"], 2);
    assert!(
        call(&site, "fit in.txt --model power-law --error 3", 2)
            .1
            .contains("line 2: column 3 \"error\" holds 0")
    );
    assert!(
        call(&site, "fit in.txt --model line --relative --error 3", 2)
            .1
            .contains("cannot be used with")
    );
    assert!(
        call(&site, "fit in.txt --model line --x L --y 1", 2)
            .1
            .contains("both")
    );
}

/// Straight Binder curves that meet at T = 2.27, U = 0.61.
fn binder_table(header: &str) -> String {
    let row =
        |size: f64, t: f64| format!("{t} {size} {} 0.0001\n", 0.61 - 0.02 * size * (t - 2.27));
    let rows = [32.0, 8.0, 16.0]
        .into_iter()
        .flat_map(|size| [2.24, 2.26, 2.28, 2.3].map(|t| row(size, t)));
    std::iter::once(header.to_owned()).chain(rows).collect()
}

#[test]
fn crossing_finds_its_columns_by_name_or_by_option() {
    let named = result(
        &site(&binder_table("#T L g dg\n")),
        "crossing in.txt --plot in.svg",
    );
    assert_agrees(&named["crossing"], 2.27, 1e-3);
    assert_agrees(&named["binder"], 0.61, 1e-3);
    assert_eq!(
        [&named["sizes"], &named["pairs"][0]["sizes"]],
        [&json!([16.0, 32.0]), &json!([8.0, 16.0])]
    );
    let bare = site(&binder_table(""));
    assert_eq!(result(&bare, "crossing in.txt --size 2"), named);
    assert!(
        call(&bare, "crossing in.txt --size 2 --sizes 8,12", 2)
            .1
            .contains("12")
    );
}

#[test]
fn curves_that_do_not_cross_give_null_and_the_reason() {
    let found = result(
        &site("8 1 0.5 0.001\n8 2 0.4 0.001\n16 1 0.4 0.001\n16 2 0.2 0.001\n"),
        "crossing in.txt",
    );
    assert_eq!(found["crossing"], Value::Null);
    assert!(
        found["warnings"][0]
            .as_str()
            .unwrap()
            .contains("no crossing"),
        "{found}"
    );
}

#[test]
fn show_rounds_a_fitted_value_to_its_error() {
    let site = site("");
    let fits = "value,error,range_spread,chi2\n2.185041234,0.006782621,0.000700154,2.23577123\n";
    std::fs::write(site.path("fits.csv"), fits).unwrap();
    let shown = call(&site, "show fits.csv", 0).0;
    let row = shown.lines().last().unwrap().split_whitespace();
    assert!(
        row.eq(["2.1850", "±", "0.0068", "0.0007", "2.236"]),
        "{shown}"
    );
}

#[test]
fn show_rounds_for_the_terminal_and_keeps_every_digit_in_csv() {
    let site = site("");
    let columns = [
        ("j_c", Column::Float(vec![Some(0.440_712_345_678_9), None])),
        ("j_c_error", Column::Float(vec![Some(0.000_123), None])),
        ("size", Column::Int(vec![Some(30), Some(60)])),
        (
            "note",
            Column::Text(vec![Some("a, \"b\" #c".to_owned()), None]),
        ),
    ];
    let provenance = Metadata::from([("ising.seed".to_owned(), "7".to_owned())]);
    Table::new(columns)
        .unwrap()
        .write(&site.path("t.parquet"), &provenance)
        .unwrap();
    let shown = call(&site, "show t.parquet", 0).0;
    assert!(
        shown.contains("# ising.seed: 7\n") && shown.contains("0.44071 ± 0.00012  30"),
        "{shown}"
    );

    call(&site, "show t.parquet --csv t.csv", 0);
    assert!(
        fs::read_to_string(site.path("t.csv"))
            .unwrap()
            .contains("# ising.seed: 7\n")
    );
    let rows = &result(&site, "show t.csv")["rows"];
    assert_eq!(
        rows[0],
        json!({"j_c": 0.440_712_345_678_9, "j_c_error": 0.000_123, "size": 30.0, "note": "a, \"b\" #c"})
    );
    assert_eq!(
        rows[1],
        json!({"j_c": null, "j_c_error": null, "size": 60.0, "note": null})
    );

    assert!(
        call(&site, "analyze t.parquet --column j_c", 2)
            .1
            .contains("row 2: column 1 \"j_c\" is empty")
    );
    let bytes = fs::read(site.path("t.parquet")).unwrap();
    fs::write(site.path("t.parquet"), &bytes[..bytes.len() - 9]).unwrap();
    assert!(call(&site, "show t.parquet", 2).1.contains("cut off"));
}

#[test]
fn no_output_overwrites_the_input() {
    let site = site("1 2\n");
    fs::copy(site.path("in.txt"), site.path("in.svg")).unwrap();
    for command in [
        "show in.txt --csv ./in.txt",
        "analyze in.svg --plot in.svg",
        "fit in.svg --model line --plot in.svg",
        "crossing in.svg --plot in.svg",
    ] {
        assert!(call(&site, command, 2).1.contains("overwrite the input"));
    }
    assert_eq!(
        ["in.txt", "in.svg"].map(|file| fs::read_to_string(site.path(file)).unwrap()),
        ["1 2\n"; 2]
    );
}
