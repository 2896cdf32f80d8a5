//! `ising hamiltonian`.

use serde_json::{Value, json};

use crate::site::{ISING, Site};

#[track_caller]
fn call(options: &str, status: i32) -> (String, String) {
    let line = format!("hamiltonian --dynamics {options}");
    Site::new(ISING, "").call(&line.split(' ').collect::<Vec<_>>(), status)
}

#[track_caller]
fn json_of(options: &str) -> Value {
    serde_json::from_str(&call(&format!("{options} --json"), 0).0).unwrap()
}

#[test]
fn json_has_the_exact_terms_and_nothing_else() {
    let term = json!({"order": 1, "sites": [[0, 0], [0, 1]], "tanh_k_coefficients": ["1", "1"]});
    assert_eq!(json_of("sequential --order 2"), json!({ "terms": [term] }));
    assert_eq!(
        json_of("sequential --order 6")["terms"]
            .as_array()
            .unwrap()
            .len(),
        127
    );
}

#[test]
fn values_come_largest_first() {
    for options in ["sequential --order 6 -J 0.2 -K -0.5", "parallel -J 1 -K 0"] {
        let listed = json_of(options);
        let sizes = listed["couplings"]
            .as_array()
            .unwrap()
            .iter()
            .map(|c| c["value"].as_f64().unwrap().abs());
        assert!(sizes.rev().is_sorted());
    }
    let first = |options| json_of(options)["couplings"][0].clone();
    assert_eq!(first("parallel -J 1 -K 0")["name"], "J2");
    assert_eq!(first("parallel -J 1 -K -500")["value"], -2.0);
    assert_eq!(first("sequential --dynamical -J 0.3 -K 0")["value"], 0.3);
}

#[test]
fn people_get_names_pictures_and_factors_but_no_flood() {
    let (short, note) = call("sequential --order 7", 0);
    assert!(short.lines().any(|line| {
        ["T̃₄", "● ● ●", "-1/2 t (1 - t²) J³"]
            .iter()
            .all(|part| line.contains(part))
    }));
    assert_eq!(note, "20 of 421 rows; --rows N or --all prints more\n");
    let (long, note) = call("sequential --order 7 --all", 0);
    assert_eq!((long.matches("J⁷").count(), note.as_str()), (294, ""));
    assert!(
        call("parallel", 0)
            .0
            .contains("[g(4) + 2 g(2) - 2 g(-2) - g(-4)] / 8")
    );
}

#[test]
fn latex_is_a_balanced_table_in_ascii() {
    for options in ["sequential --order 5", "parallel", "parallel -J 1e-8 -K 0"] {
        let (table, _) = call(&format!("{options} --latex"), 0);
        assert!(table.is_ascii() && table.ends_with("\\end{tabular}\n"));
        assert_eq!(table.matches('{').count(), table.matches('}').count());
    }
    assert!(
        call("sequential --latex", 0)
            .0
            .contains(r"$-\frac{10}{3} t (1 - t^{2})\,J^{3}$")
    );
}

#[test]
fn a_series_that_does_not_converge_is_warned_of() {
    assert!(
        call("sequential --order 7 -J 0.44 -K 0.1 --all", 0)
            .1
            .contains("converges slowly")
    );
    assert_eq!(call("sequential --order 7 -J 0.1 -K 0.1 --all", 0).1, "");
}

#[test]
fn bad_usage_names_its_cause() {
    for (options, cause) in [
        ("sequential --order 0", "from 1 to 13"),
        ("parallel --order 1e9", "from 1 to 13"),
        ("sequential -J 0.3", "-K"),
        ("parallel -J nan -K 0", "finite"),
        ("parallel -J 1 -K 1e7", "K must be"),
        ("parallel --dynamical", "sequential"),
        ("glauber", "sequential or parallel"),
    ] {
        let (stdout, stderr) = call(options, 2);
        assert!(
            stdout.is_empty() && stderr.contains(cause),
            "{options}: {stderr}"
        );
    }
}
