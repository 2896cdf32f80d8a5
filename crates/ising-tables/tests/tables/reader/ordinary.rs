//! Files as programs and people save them give the numbers of a clean one.

use ising_tables::reader::{Decimal, Delimiter, Place};

use super::{options, read, read_with, utf16};

/// One table, with T = 1.5, 2 and M = 0.25, −0.5.
pub const NAMED: &[&str] = &[
    "T,M\n1.5,0.25\n2,-0.5\n",
    "T,M\r\n1.5,0.25\r\n2,-0.5",
    "T\tM\r1.5\t0.25\r2\t-0.5\r",
    "\u{feff}t ; m \n1,5;0,25;\n2;-0,5;\n;;\n",
    "sep=;\nT;M\n1,5;2,5E-1\n2;−0,5\n",
    "T,M\n１．５,0.25\n2,－0.5\n",
    "T M\n1,5 0,25\n2 -0,5\n",
    "\"T\",\"M\"\n\"1,5\",\"0,25\"\n\"2\",\"-0,5\"\n",
    "T, M,\n1.5, .25,\n+2, -.5,\n",
    "#T M\n   1.5D+00   2.5E-001\n   2.   -5.0d-01\n",
    "# Ising model\n# T M\n# ---- ----\n1.5 0.25\n\n\n2 -0.5\n",
    "# T M\n# second run\n1.5 0.25\n2 -0.5\n",
    "# T M\n# L=64 seed=7\n1.5 0.25\n# T M\n2 -0.5\n",
    "# T,M\n1.5 0.25\n2 -0.5\n",
    "# T, M\n1.5 0.25\n2 -0.5\n",
    "# T M\n1.5,0.25\n2,-0.5\n",
    "% columns: T M\n1.5 0.25\n2 -0.5\n",
    "# T [K]  M [a.u.]\n1.5 0.25\n2 -0.5\n",
    "T M\n[K] [-]\n1.5 0.25\n2 -0.5\n",
    "T,M\nK,emu\n1.5,0.25\n2,-0.5\n",
    "Run 5\nL = 64\n1000\n**********\nT M\n--- ---\n1.5 0.25\n2 -0.5\n",
    "Exported,2024-01-05\nRows,2\n\nT,M\n1.5,0.25\n2,-0.5\n",
    "Results,,\n,,\nT,M,note\n1.5,0.25,\n2,-0.5,\"cold, \"\"slow\"\"\"\n",
    "b1 = 500 250 2.3E+02\n2 Parameters\nData:  T  M\n 1.5E0 0.25E0\n 2E0 -0.5E0\n",
    ",T,M\n0,1.5,0.25\n1,2.0,-0.5\n",
    "\tT\tM\n0\t1.5\t0.25\n1\t2.0\t-0.5\n",
    "\"T\" \"M\"\n\"1\" 1.5 0.25\n\"2\" 2 -0.5\n",
    "T M\n1.5 0.25\nT M\n2 -0.5\n",
    "T M\n1.5 0.25 # hot, 2 starts\n2 -0.5 #cold\n",
    "T,M\n1.5,0.25 # hot, 2 starts\n2,-0.5\n",
    "name,T,M\nrun #1,1.5,0.25\nrun #2,2,-0.5\n",
    "when\tT\tM\n2024-01-05 10:00\t1.5\t0.25\n2024-01-05 11:00\t2\t-0.5\n",
    "name\tT\tM\nrun 1\t1.5\t0.25\nrun 2\t2\t-0.5\n",
    "T\tE\tM\n1.5\t\t0.25\n2\t7\t-0.5\n",
    "T\tE\tM\n1.5\t\t0.25\n2\t\t-0.5\n",
    "T\t\tM\n\t1.5\t\t0.25\n\t2\t\t-0.5\n",
    "L T\tM\n8 1.5\t0.25\n8 2\t-0.5\n",
    "T,\tM\n1.5,\t0.25\n2,\t-0.5\n",
    "T E M\n1.5 NaN 0.25\n2 ***** -0.5\n",
    "dynamics T M\nparallel 1,5 0,25\nparallel 2,0 -0,5\n",
    "| T | M |\n|---|---|\n| 1.5 | 0.25 |\n| 2 | -0.5 |\n",
    "```csv\nT,M\n1.5,0.25\n2,-0.5\n```\n",
];

#[test]
fn every_spelling_gives_the_same_table() {
    let misread = NAMED
        .iter()
        .filter_map(|text| match read(text, &["T", "M"]) {
            Ok(data) if data.numbers == [[1.5, 2.0], [0.25, -0.5]] => None,
            other => Some(format!("{text:?}: {other:?}")),
        });
    assert_eq!(misread.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_encoding_gives_the_same_table() {
    let text = "Température;µ\r\n1;–0,5\r\n";
    let marked = format!("\u{feff}{text}");
    for bytes in [
        text.as_bytes().to_vec(),
        b"Temp\xe9rature;\xb5\r\n1;\x960,5\r\n".to_vec(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
    ] {
        assert_eq!(
            read(bytes, &["TEMPÉRATURE", "µ"]).unwrap().numbers,
            [[1.0], [-0.5]]
        );
    }
}

#[test]
fn numbers_are_read_as_their_writers_meant_them() {
    let data = read(
        "4.3E-003\n1.0D+02\n1.5-101\n-2.5+100\n+1\n.5\n−3\n1e−2\n1'234.5\n",
        &[],
    )
    .unwrap();
    assert_eq!(
        data.numbers,
        [[
            4.3e-3, 100.0, 1.5e-101, -2.5e100, 1.0, 0.5, -3.0, 0.01, 1234.5
        ]]
    );
    let data = read("a;b\n1.234,5;0,5\n1\u{a0}234,5;1\n", &["a"]).unwrap();
    assert_eq!(data.numbers, [[1234.5, 1234.5]]);
}

#[test]
fn the_only_column_of_numbers_needs_no_choosing() {
    for text in [
        "0.5\n-0.25\n",
        "M\n0,5\n-0,25\n",
        "0,5\n-0,25\n",
        ",M\n0,0.5\n1,-0.25\n",
        ",0\n0,0.5\n1,-0.25\n",
        "a 0.5\nb -0.25\n",
        "0.5,\n-0.25,\n",
        "My run at T = 2.27\n0.5\n-0.25\n",
    ] {
        assert_eq!(read(text, &[]).unwrap().numbers, [[0.5, -0.25]], "{text:?}");
    }
}

#[test]
fn options_settle_what_the_file_leaves_open() {
    let commas = options(|o| o.delimiter = Some(Delimiter::Comma));
    assert_eq!(
        read_with("1,5\n2,5\n", &["2"], &commas).unwrap().numbers,
        [[5.0, 5.0]]
    );
    let decimal_comma = options(|o| o.decimal = Some(Decimal::Comma));
    assert_eq!(
        read_with("1,5\n2,5\n", &[], &decimal_comma)
            .unwrap()
            .numbers,
        [[1.5, 2.5]]
    );
    assert_eq!(
        read_with("8;1,234\n", &["2"], &decimal_comma)
            .unwrap()
            .numbers,
        [[1.234]]
    );
    let decimal_point = options(|o| o.decimal = Some(Decimal::Point));
    assert_eq!(
        read_with("8;1,234\n", &["2"], &decimal_point)
            .unwrap()
            .numbers,
        [[1234.0]]
    );
    let header = options(|o| o.header = Some(true));
    assert_eq!(
        read_with("T,8,16\n2.2,0.5,0.6\n", &["16"], &header)
            .unwrap()
            .numbers,
        [[0.6]]
    );
    let skip = options(|o| o.skip_lines = 1);
    assert_eq!(
        read_with("2\n1 5\n2 6\n", &["2"], &skip).unwrap().numbers,
        [[5.0, 6.0]]
    );
}

#[test]
fn names_that_differ_only_in_case_are_two_columns() {
    assert_eq!(
        read("m,M\n1,2\n", &["M", "m"]).unwrap().numbers,
        [[2.0], [1.0]]
    );
}

#[test]
fn whatever_is_passed_over_is_reported() {
    let data = read(
        "My first run\nT M\n1 2\n\n3 4\n#5 6\nT M\nmean 3\n7 8",
        &["M"],
    )
    .unwrap();
    let notes = data.notes.join("\n");
    for expected in [
        "line 1 \"My first run\"",
        "1 blank line within the table, from line 4",
        "1 comment line",
        "1 repeated header",
        "a word in another column of numbers, from line 8",
        "line 9, the last",
    ] {
        assert!(notes.contains(expected), "{expected} is not in\n{notes}");
    }
    assert_eq!(
        [0, 1, 3].map(|row| data.place(row)),
        [3, 5, 9].map(Place::Line)
    );
    assert_eq!(read("# T M\n1 2\n3 4\n\n", &["M"]).unwrap().notes, [""; 0]);
}
