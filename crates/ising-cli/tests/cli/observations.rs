//! The files in `tests/observed`: made-up observations in the forms that people publish, most of
//! them with a clean twin.

use std::fs;
use std::io::Write;
use std::process::Command;

use serde_json::Value;

use crate::site::{ISING, Site};

fn site(spec: &str) -> Site {
    Site::new(ISING, spec).with_files_of("observed")
}

#[track_caller]
fn infer(site: &Site, arguments: &str, status: i32) -> (Value, String) {
    let words = ["infer", "--json"].into_iter().chain(arguments.split(' '));
    let (printed, said) = site.call(&Vec::from_iter(words), status);
    (serde_json::from_str(&printed).unwrap_or_default(), said)
}

#[track_caller]
fn assert_same_fit(found: &Value, expected: &Value) {
    assert_eq!(found["updates"], expected["updates"]);
    for name in ["j", "k"] {
        let [found, expected] = [found, expected].map(|fit| fit[name]["value"].as_f64().unwrap());
        assert!(
            (found - expected).abs() < 1e-9,
            "{name}: {found} for {expected}"
        );
    }
}

const MONTHS: [&str; 6] = [
    "01-2017", "02-2017", "03-2017", "10-2016", "11-2016", "12-2016",
];

/// As a shell sorts them.
fn monthly_files() -> [String; 6] {
    MONTHS.map(|month| format!("date-in-file-name-a_{month}.txt"))
}

#[test]
fn each_file_gives_the_fit_of_its_twin() {
    let site = site("");
    for (name, options, own_options, understood) in [
        (
            "date-with-dots",
            "--edges open",
            "",
            "12 dates from 21.09.2018 to 24.10.2018, every 3 days",
        ),
        ("date-refused", "--edges open", "", "daily"),
        ("date-compact", "--edges open", "", "weekly"),
        (
            "quarter-as-exponent",
            "--edges open",
            "",
            "from 2007Q1 to 2009Q4, quarterly",
        ),
        (
            "value-nodata",
            "--edges open --spins two-cycle",
            " --missing -9999",
            "% unseen",
        ),
        (
            "two-valued-codes",
            "--edges open",
            " --up y",
            "\"y\" is up and \"n\" down",
        ),
        (
            "wide-table",
            "--graph wide-table-a.edges",
            "",
            "a column for each site, by name",
        ),
        (
            "spike-events",
            "--graph spike-events-a.edges",
            " --events",
            "events with",
        ),
    ] {
        let (found, said) = infer(&site, &format!("{name}-a.csv {options}{own_options}"), 0);
        assert_same_fit(
            &found,
            &infer(&site, &format!("{name}-a.clean.csv {options}"), 0).0,
        );
        let inputs = found["inputs"].as_array().unwrap();
        let line = inputs.last().unwrap()["text"].as_str().unwrap();
        assert!(line.contains(understood) && said.contains(line), "{said}");
    }
    let clean = MONTHS.map(|month| {
        format!(
            "date-in-file-name-a.clean_{}-{}-01.txt",
            &month[3..],
            &month[..2]
        )
    });
    let [found, expected] = [monthly_files(), clean]
        .map(|files| infer(&site, &(files.join(" ") + " --edges open"), 0).0);
    assert_same_fit(&found, &expected);
    let [found, expected] = ["island-a.edges --keep-isolated", "island-a.clean.edges"]
        .map(|graph| infer(&site, &format!("island-a.csv --graph {graph}"), 0).0);
    assert_same_fit(&found, &expected);
}

#[test]
fn the_option_that_a_file_needs_is_named() {
    let site = site("");
    for (arguments, status, option) in [
        ("value-nodata-a.csv --spins two-cycle", 0, "--missing -9999"),
        ("value-nodata-a.csv", 2, "--missing=-9999"),
        ("value-nodata-a.csv", 2, "--up"),
        ("island-a.csv --graph island-a.edges", 2, "--keep-isolated"),
        (
            "spike-events-a.csv --graph spike-events-a.edges",
            2,
            "--events",
        ),
    ] {
        let (found, said) = infer(&site, arguments, status);
        assert!(said.contains(option), "{arguments}: {said}");
        assert_eq!(found["warnings"].to_string().contains(option), status == 0);
    }
}

/// The values are those of statsmodels.
#[test]
fn a_site_that_is_seen_but_never_twice_running_is_no_hole() {
    let (found, _) = infer(
        &site(""),
        "seen-site-as-hole-a.csv --spins two-cycle --edges open",
        0,
    );
    assert_eq!(found["updates"], 72);
    for (name, value) in [("j", -0.06218), ("k", 0.08878)] {
        assert!((found[name]["value"].as_f64().unwrap() - value).abs() < 1e-5);
    }
}

#[test]
fn a_spec_reads_as_the_verb_does() {
    let files = monthly_files();
    let site = site(&format!(
        r#"(stages: {{
            "named": Infer(files: {files:?}, edges: open, times_from_names: true),
            "listed": Infer(files: {files:?}, edges: open),
            "codes": Infer(files: ["two-valued-codes-a.csv"], edges: open, up: "y"),
            "nodata": Infer(files: ["value-nodata-a.csv"], spins: "two-cycle", missing: [-9999]),
            "dates": Infer(files: ["date-refused-a.csv"], dates: "day-first"),
            "events": Infer(files: ["spike-events-a.csv"], graph: "spike-events-a.edges", events: true, bin: 2),
        }})"#
    ));
    site.run(&[]);
    let published = site.files("figures/test");
    let of_stage =
        |name: &str| serde_json::from_slice::<Value>(&published[&format!("{name}.json")]).unwrap();
    for (stage, arguments) in [
        ("named", &*(files.join(" ") + " --edges open")),
        ("codes", "two-valued-codes-a.csv --edges open --up y"),
        (
            "nodata",
            "value-nodata-a.csv --spins two-cycle --missing -9999",
        ),
        ("dates", "date-refused-a.csv"),
        (
            "events",
            "spike-events-a.csv --graph spike-events-a.edges --events --bin 2",
        ),
    ] {
        let (found, (expected, _)) = (of_stage(stage), infer(&site, arguments, 0));
        assert_same_fit(&found, &expected);
        assert_eq!(found["inputs"], expected["inputs"]);
    }
    assert!(
        of_stage("listed")["warnings"]
            .to_string()
            .contains("times_from_names")
    );
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "the limit is read on Linux only")]
fn frames_too_large_for_memory_are_refused() {
    let site = site("");
    let header = "{'descr': '|i1', 'fortran_order': False, 'shape': (2, 20000, 20000), }";
    let mut array = fs::File::create(site.path("large.npy")).unwrap();
    array.write_all(b"\x93NUMPY\x01\x00\x76\x00").unwrap();
    writeln!(array, "{header:117}").unwrap();
    // A file with a hole takes no room on the disk.
    array.set_len(128 + 2 * 20_000 * 20_000).unwrap();
    let script = r#"ulimit -v 1000000; exec "$0" infer large.npy"#;
    let mut shell = Command::new("sh");
    let output = shell
        .args(["-c", script, ISING])
        .current_dir(site.path(""))
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && said.contains("memory"),
        "{said}"
    );
}
