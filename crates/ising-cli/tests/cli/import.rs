//! The Import stage: a user's table in place of a computed one.

use std::fs;

use ising_pipeline::Table;
use ising_stages::tables::CriticalPoint;

use crate::site::{ISING, Site};

const AS_POINTS: &str = r#"gives: "critical-points", constants: {"dynamics": "parallel"}"#;

fn site(fields: &str, text: &str) -> Site {
    let site = Site::new(
        ISING,
        &format!(r#"(stages: {{"mine": Import(file: "mine.txt", {fields})}})"#),
    );
    fs::write(site.path("mine.txt"), text).unwrap();
    site
}

fn imported(site: &Site) -> Table {
    site.run(&[]);
    Table::read(&site.path("data/test/mine.parquet")).unwrap()
}

#[test]
fn three_columns_stand_for_critical_points() {
    let table = imported(&site(AS_POINTS, "k,j_c,j_c_error\n0.5,0.28,1e-4\n"));
    let [point] = &table.rows::<CriticalPoint>().unwrap()[..] else {
        panic!("{table:?}")
    };
    assert_eq!(
        (point.k, point.j_c, point.j_c_error, point.binder),
        (0.5, Some(0.28), Some(1e-4), None)
    );
    assert_eq!(
        (point.dynamics.to_string(), point.method.as_str()),
        ("parallel".to_owned(), "imported")
    );

    let renamed =
        format!(r#"{AS_POINTS}, columns: {{"j_c": "Jc", "j_c_error": 1}}, decimal: comma"#);
    assert_eq!(
        imported(&site(&renamed, "dJ;K;JC\r\n0,0001;0,5;0,28\r\n")),
        table
    );
    assert_eq!(imported(&site(AS_POINTS, "k j_c\n0.5 0.2800(1)\n")), table);
}

#[test]
fn without_gives_every_column_is_taken() {
    let table = imported(&site("", "run T\nhot 2.5\ncold 1.5\n"));
    assert_eq!(
        table.columns().map(|(name, _)| name).collect::<Vec<_>>(),
        ["run", "T"]
    );
    assert_eq!(table.floats("T").unwrap(), [Some(2.5), Some(1.5)]);
}

#[test]
fn it_reruns_when_the_content_changes_and_only_then() {
    let site = site(AS_POINTS, "");
    for (text, status) in [
        ("k j_c\n0 0.44\n", "ran"),
        ("k j_c\n0 0.44\n", "cached"),
        ("k j_c\n0 0.45\n", "ran"),
    ] {
        fs::write(site.path("mine.txt"), text).unwrap();
        assert_eq!(site.run(&[])["stages"][0]["status"], status);
    }
}

#[test]
fn a_table_that_does_not_suit_is_refused_with_the_cause() {
    let bare = r#"gives: "critical-points""#;
    for (fields, text, expected) in [
        (bare, "k j_c\n0 0.44\n", r#"constants: {"dynamics""#),
        (
            bare,
            "dynamics k j_c\nparallel 0 0.44\nparalel 1 0.3\n",
            "line 3: column 1 \"dynamics\" holds \"paralel\"",
        ),
        (AS_POINTS, "k Jc\n0 0.44\n", "no column is called `j_c`"),
        (
            AS_POINTS,
            "k Jc j_c_error\n0 0.44 0.1\n",
            "no column is called `j_c`",
        ),
        (AS_POINTS, "k j_c j_c_error\n0 0.44 -0.1\n", "line 2"),
        (AS_POINTS, "k j_c\n0 0.44\nNaN 0.3\n", "line 3"),
        (
            AS_POINTS,
            "dynamics k j_c\nsequential 0 0.44\n",
            "has it too",
        ),
        (r#"gives: {"size": int}"#, "size\n8\n8.5\n", "line 3"),
        (
            r#"gives: {"size": int}"#,
            "L\n8\n",
            "no column is called `size`",
        ),
        (
            "",
            "1,5\n2,5\n",
            r#"`decimal: "comma"` or `delimiter: "comma"`"#,
        ),
    ] {
        let (_, said) = site(fields, text).call(&["run", "test.ron"], 2);
        assert!(said.contains(expected), "{text:?}: {said}");
    }
}

#[test]
fn a_column_that_may_be_misspelt_is_warned_of() {
    let (_, said) = site(AS_POINTS, "k j_c dj\n0 0.44 0.01\n").call(&["run", "test.ron"], 0);
    assert!(
        said.contains("not used: column 3 \"dj\"; left null: j_c_error"),
        "{said}"
    );
}
