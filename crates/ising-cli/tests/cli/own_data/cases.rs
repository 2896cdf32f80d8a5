//! The files in `tests/inputs`, each of which stands for a kind of file that people publish.

use std::fs;

use serde_json::{Value, json};

use super::{call, result};
use crate::site::{ISING, Site};

fn inputs() -> Site {
    Site::new(ISING, "").with_files_of("inputs")
}

#[test]
fn each_case_gives_its_right_result() {
    let site = inputs();
    let cases: Vec<Value> =
        serde_json::from_slice(&fs::read(site.path("cases.json")).unwrap()).unwrap();
    assert_eq!(cases.len(), 23);
    for case in cases {
        let arguments = case["args"].as_array().unwrap().iter();
        let arguments = Vec::from_iter(
            arguments
                .map(|word| word.as_str().unwrap())
                .chain(["--json"]),
        );
        let (printed, said) = site.call(&arguments, 0);
        let found: Value = serde_json::from_str(&printed).unwrap();
        for expected in case["gives"].as_array().into_iter().flatten() {
            let path = expected["path"].as_str().unwrap();
            let number = path
                .split('.')
                .fold(&found, |value, key| &value[key])
                .as_f64();
            let [value, within] = ["value", "within"].map(|key| expected[key].as_f64().unwrap());
            let is_near = number.is_some_and(|number| (number - value).abs() <= within);
            assert!(
                is_near,
                "{arguments:?}: {path} is {number:?}. {}",
                case["right"]
            );
        }
        if let Some(texts) = case["says"].as_str() {
            assert!(
                texts.split('|').any(|text| said.contains(text)),
                "{arguments:?}: {said}"
            );
        }
    }
}

#[test]
fn the_rows_that_a_restart_repeats_are_counted_once() {
    let found = result(&inputs(), "analyze repeated-steps-a.dat -c m");
    assert_eq!(found["rows"], 900);
    assert!((found["mean"]["value"].as_f64().unwrap() - 0.6193).abs() < 1e-4);
}

#[test]
fn parquet_columns_of_every_type_are_shown_or_left_out() {
    let site = inputs();
    let row = &result(&site, "show duckdb.parquet")["rows"][0];
    let expected = json!({
        "small": 0.05, "medium": 1.000_000_001, "large": -0.25, "tiny": 1, "list": [0.5, 1.5],
        "stamp": "2024-01-05 11:00:00", "day": "2024-01-06", "clock": "10:30:00",
        "span": "60 s", "never": "infinity", "pairs": "[{key: k, value: 1}]",
        "record": "{a: 1, b: 0.05, c: x}", "words": "[a, b]", "seed": "18446744073709551615",
    });
    for (name, cell) in expected.as_object().unwrap() {
        assert_eq!(&row[name], cell, "{name}");
    }
    let slope =
        &result(&site, "fit duckdb.parquet -m line -x small -y large")["parameters"]["slope"];
    assert!((slope["value"].as_f64().unwrap() + 5.0).abs() < 1e-9);

    let rows = &result(&site, "show pandas.parquet --where kind=a --where size=8")["rows"];
    assert_eq!(
        [&rows[0]["half"], &rows[1]["half"], &rows[1]["exact"]],
        [0.5, 2.25, -1.1]
    );
    assert_eq!(rows[0]["span"], "1.5 s");
    assert!(
        rows[0]["stamp"]
            .as_str()
            .unwrap()
            .starts_with("2024-01-05 00:00:00")
    );
}

#[test]
fn in_csv_text_is_no_formula_and_numbers_keep_their_sign() {
    let csv = call(&inputs(), "show pandas.parquet --csv --no-provenance", 0).0;
    for expected in [",note,'=name\n", ",'=1+1,-1.5\n", ",'-x,2\n", ",'@y,3\n"] {
        assert!(csv.contains(expected), "{expected} is not in {csv}");
    }
}
