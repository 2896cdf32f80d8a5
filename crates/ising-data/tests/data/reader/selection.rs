//! Rows that are chosen by a value, and damage in those that are not used.

use ising_data::reader::{Data, Place, ReadError, ReadOptions, Reader};

fn open(text: &'static str) -> Reader {
    Reader::from_stream("f", text.as_bytes(), &ReadOptions::default()).unwrap()
}

/// The column `m` in the rows that meet the conditions.
fn kept(text: &'static str, conditions: &[(&str, &str)]) -> Result<Data, ReadError> {
    let mut reader = open(text);
    for (name, value) in conditions {
        let column = reader.column(name)?;
        reader.keep(&column, value);
    }
    let m = reader.column("m")?;
    reader.read(&[m.numbers()])
}

const TABLE: &str = "# seed = 1\nK start m\n0.30000000000000004 hot 1\n0.5 hot nan\n# seed = 2\n0.3 cold 3\n1 cold 4\n";

#[test]
fn rows_are_kept_by_number_by_text_or_by_a_setting_above_them() {
    for (conditions, expected) in [
        (&[("K", "0.3")][..], &[1.0, 3.0][..]),
        (&[("K", "3e-1"), ("start", "cold")], &[3.0]),
        (&[("K", "0.3"), ("K", "1.0")], &[1.0, 3.0, 4.0]),
        (&[("seed", "2")], &[3.0, 4.0]),
    ] {
        assert_eq!(kept(TABLE, conditions).unwrap().numbers, [expected]);
    }
    assert_eq!(
        kept(TABLE, &[("K", "0.3")]).unwrap().place(1),
        Place::Line(6)
    );
}

#[test]
fn a_condition_that_keeps_nothing_is_refused() {
    let message = |conditions| kept(TABLE, conditions).unwrap_err().to_string();
    assert!(message(&[("start", "warm")]).contains("holds \"hot\", \"cold\""));
    assert!(message(&[("start", "hot"), ("K", "1")]).contains("no row meets all"));
}

#[test]
fn a_bad_cell_is_an_error_only_when_its_row_is_checked() {
    let mut reader = open("t m\n0 inf\n1 *****\n2\n3 0.5\n4 0.6\n5 0.7\n");
    let m = reader.column("m").unwrap();
    let data = reader.read(&[m.numbers_where_used()]).unwrap();
    for (row, cause) in ["line 2: column 2 \"m\" holds \"inf\"", "Fortran", "1 cell"]
        .iter()
        .enumerate()
    {
        assert!(data.check(0, row).unwrap_err().to_string().contains(cause));
    }
    assert!(data.check(0, 3).is_ok());
}
