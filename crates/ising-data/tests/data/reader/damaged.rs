//! Damaged and ambiguous files are refused, with the line, the cause and the remedy.

use std::io::{self, Read};

use ising_data::reader::{ReadOptions, Reader};

use super::read;

/// A file, the column asked for (none if empty), and what the message must hold.
pub const REFUSED: &[(&str, &str, &[&str])] = &[
    ("", "", &["empty"]),
    ("T,M\n", "M", &["line 1", "no row of numbers"]),
    ("1 2\n3\n4 5\n", "1", &["line 2", "1 cell", "2 columns"]),
    ("1 2\n3 4 5\n4 5\n", "1", &["line 2", "3 cells"]),
    ("1 2\n3 4\n5", "1", &["line 3", "cut off"]),
    ("1,2,3,\n1,3,\n1,2,3,\n", "2", &["line 2", "2 cells"]),
    ("1\nNaN\n3\n", "", &["line 2", "NaN"]),
    ("1\n-inf\n3\n", "", &["line 2", "finite"]),
    ("1\n1e999\n3\n", "", &["line 2", "finite"]),
    ("1\n*****\n3\n", "", &["line 2", "Fortran"]),
    ("1\n#DIV/0!\n3\n", "", &["line 2", "#DIV/0!"]),
    ("1\n\"\"\n3\n", "", &["line 2", "empty"]),
    ("1\n1.0-2.0\n3\n", "", &["line 2", "not a number"]),
    ("1\n2\0\0\n3\n4\n5\n6\n", "", &["line 2", "zero byte"]),
    (
        "T,M\n1,0.5\n2,\n3,0.5\n",
        "M",
        &["line 3", "\"M\" is empty"],
    ),
    ("1\t0.5\t7\n2\t\t7\n3\t0.5\t7\n", "2", &["line 2", "empty"]),
    ("T,M\n1,0.5\n2,\"0.5\n", "M", &["line 3", "quote"]),
    ("0.5\n0.6\n0,7\n0.8\n", "", &["line 3", "decimal comma"]),
    (
        "T;M\n1;2.268\n2;2,269\n3;0.5\n",
        "M",
        &["line 3", "decimal = comma"],
    ),
    ("1\n2\nO.5\n", "", &["line 3", "O.5"]),
    ("1\n2\n0.5(x)\n", "", &["line 3", "not a number"]),
    (
        "T=1 M=2 E=0\nT=2 E=0\nT=3 M=4 E=0\n",
        "M",
        &["line 2", "empty"],
    ),
    // Text is a footer only if no other table follows it.
    (
        "T M\n1 2\n3 4\nT E\n1 5\n",
        "M",
        &["line 4", "skip_lines = 3"],
    ),
    // A damaged first row is neither a header nor a title.
    ("NaN\n1\n2\n", "", &["line 1", "NaN"]),
    ("-nan\n1\n2\n", "", &["line 1", "nan"]),
    ("*****\n1\n2\n", "", &["line 1", "Fortran"]),
    ("(0.5)\n1\n2\n", "", &["line 1", "(0.5)"]),
    ("0.5x\n1\n2\n", "", &["line 1", "0.5x"]),
    ("M\nNaN\n1\n2\n", "", &["line 2", "NaN"]),
    ("M\nabc\n1\n2\n", "M", &["line 2", "abc"]),
    ("nan nan\n1 2\n3 4\n", "2", &["line 1", "nan"]),
    ("1 *****\n1 2\n3 4\n", "2", &["line 1", "Fortran"]),
    ("1\n1 2\n3 4\n", "2", &["line 1", "skip_lines = 1"]),
    ("1,\n2,0.5\n3,0.5\n", "2", &["line 1", "empty"]),
    ("T,M\n1,oops\n2,0.5\n3,0.5\n", "M", &["line 2", "oops"]),
    ("T,M\n0.5\n2,0.5\n3,0.5\n", "M", &["line 2", "1 cell"]),
    (
        "T,M\n1,about 0.5\n2,0.5\n3,0.5\n",
        "M",
        &["line 2", "about"],
    ),
    // Two readings make sense.
    (
        "1,5\n2,5\n",
        "",
        &["line 1", "decimal = comma", "delimiter = comma"],
    ),
    ("1\n2\n3,5\n4\n", "", &["line 3", "decimal = comma"]),
    (
        "8;1,234\n",
        "2",
        &["line 1", "decimal = comma", "decimal = point"],
    ),
    ("T M\n1 2\n", "", &["--column", "1 \"T\", 2 \"M\""]),
    (
        "T,8,16\n2.2,0.5,0.6\n2.3,0.4,0.3\n",
        "2",
        &["line 1", "header = true"],
    ),
    ("Run 5\n1 0.5\n2 0.6\n", "2", &["line 1", "skip_lines = 1"]),
    (
        "T,M\n1,5,0,25\n2,5,0,75\n",
        "2",
        &["line 1", "2 names", "4 cells"],
    ),
    (
        "# T M\n1 2\n# M T\n2 1\n",
        "M",
        &["line 3", "another order"],
    ),
    ("t total E\n1 2\n", "t", &["no header", "line 1"]),
    ("M,M\n1,2\n", "M", &["both called", "number"]),
    ("T,magnet\n1,2\n", "magent", &["did you mean \"magnet\""]),
    ("1 2\n", "3", &["2 columns"]),
    ("1 2\n", "0", &["numbered from 1"]),
    ("PK\x03\x04", "", &["save the table as CSV"]),
];

#[test]
fn each_refusal_names_its_place_and_cause() {
    let unclear = REFUSED.iter().filter_map(|(text, column, expected)| {
        let columns = if column.is_empty() {
            &[][..]
        } else {
            &[*column]
        };
        match read(text, columns) {
            Err(error) if expected.iter().all(|part| error.to_string().contains(part)) => None,
            other => Some(format!("{text:?}: {other:?}")),
        }
    });
    assert_eq!(unclear.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn damage_far_below_the_top_is_found() {
    let text = "1 0.5\n".repeat(30_000) + "2 O.5\n3 0.5\n";
    let message = read(text, &["2"]).unwrap_err().to_string();
    assert_eq!(
        message,
        "f, line 30001: column 2 holds \"O.5\", which is not a number"
    );
}

#[test]
fn an_endless_line_is_refused() {
    let endless = b"1\n".chain(io::repeat(b'7'));
    let error = Reader::from_stream("f", endless, &ReadOptions::default())
        .err()
        .unwrap();
    assert!(
        error
            .to_string()
            .contains("line 2: the line is longer than the limit of 1 MiB")
    );
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len((4 << 30) + 1).unwrap();
    let error = Reader::open(sparse.path(), &ReadOptions::default())
        .err()
        .unwrap();
    assert!(error.to_string().contains("limit of 4 GiB"));
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let message = read("1\n2\n\x1b[2J\n", &[]).unwrap_err().to_string();
    assert!(message.contains("\\u{1b}[2J"), "{message}");
}
