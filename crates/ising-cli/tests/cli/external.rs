//! The kinds `External` and `Concat`, with common Unix tools as the programs.

use ising_pipeline::table::Metadata;
use ising_pipeline::{Column, Table};

use crate::site::{ISING, Site};

const SPEC: &str = r#"(stages: {
    "own": External(command: ["cp", "my $table; 1.parquet", "{output}"], files: ["my $table; 1.parquet"], gives: {"k": float}),
    "copy": External(command: ["cp", "{from}", "{output}"], inputs: {"from": "own"}, gives: {"k": float}),
    "both": Concat(tables: ["own", "copy"]),
})"#;

fn write_table(site: &Site, k: i64) {
    let table = Table::new([("k", Column::Int(vec![Some(k)]))]).unwrap();
    table
        .write(&site.path("my $table; 1.parquet"), &Metadata::new())
        .unwrap();
}

#[test]
fn a_program_is_cached_on_the_files_that_it_declares() {
    let site = Site::new(ISING, SPEC);
    for (k, status) in [(1, "ran"), (1, "cached"), (2, "ran")] {
        write_table(&site, k);
        assert_eq!(site.run(&[])["stages"][1]["status"], status);
        let both = Table::read(&site.path("data/test/both.parquet")).unwrap();
        assert_eq!(
            both.column("k").unwrap(),
            &Column::Float(vec![Some(k as f64); 2])
        );
    }
    let (_, stderr) = site.call(&["run", "test.ron", "--set", "own.files=[]"], 0);
    assert!(stderr.contains("is not in `files`"));
}

#[test]
fn plan_runs_no_program() {
    let site = Site::new(
        ISING,
        r#"(stages: {"x": External(command: ["touch", "ran", "{output}"])})"#,
    );
    site.call(&["plan", "test.ron"], 0);
    assert!(!site.path("ran").exists());
}

#[test]
fn failures_and_wrong_outputs_are_explained() {
    let site = Site::new(ISING, SPEC);
    write_table(&site, 1);
    for (set, status, message) in [
        (
            r#"copy.command=["sh", "-c", "echo oops $1 >&2; exit 3", "{output}", "{seed}"]"#,
            1,
            "| oops 0",
        ),
        (
            r#"copy.command=["no-such-program", "{output}"]"#,
            1,
            "cannot run `no-such-program`",
        ),
        (r#"copy.command=["true", "{output}"]"#, 1, "did not write"),
        (
            r#"copy.command=["touch", "{output}"]"#,
            1,
            "not a readable Parquet file",
        ),
        (
            r#"more=External(command: ["cp", "{a}", "{output}"], inputs: {"a": "own"}, gives: "fits")"#,
            1,
            "no column `model`",
        ),
        (
            r#"copy.command=["cp", "{form}", "{output}"]"#,
            2,
            "did you mean `from`?",
        ),
        ("copy.command=[]", 2, "give a program"),
        (
            "copy.gives=critical-point",
            2,
            "did you mean `critical-points`?",
        ),
        ("copy.gives=fits", 2, "`copy` gives a `fits` table, unlike"),
    ] {
        let (_, stderr) = site.call(&["run", "test.ron", "--set", set], status);
        assert!(stderr.contains(message), "{set}: {stderr}");
    }
}
