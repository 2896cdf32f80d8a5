//! Files as programs and people save them give the numbers of a clean one.

use ising_data::reader::{Decimal, Delimiter, Place, Reader};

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
    "T M\n1.5(1) 2.5(12)e-1\n2 -5*^-1\n",
    "T,M\n15*10^-1,0.25 ± 0.01\n2.`,-0.5+/-0.1\n",
    "T=1.5 M=0.25\nM=-0.5 T=2\n",
    "start\nT=1,5; M=0,25\nsaved\nT=2; M=-0,5\ndone\n",
    "T = 1.5  M = 0.25\nT = 2  M = -0.5\n",
    "INFO: T: 1.5, M: 0.25\nINFO: T: 2, M: -0.5\n",
    "{\"T\":1.5,\"M\":0.25}\n{\"T\":2,\"M\":-0.5}\n",
    "T,M,note\n1.5,0.25,seed=7\n2,-0.5,seed=8\n",
    "@ xaxis label \"T (K)\"\n@ view 0.1\n@ s0 legend \"M\"\n1.5 0.25\n2 -0.5\n&\n",
    "T,M,E\n1.5,0.25,oops\n2,-0.5,7\n",
    "#! FIELDS T M\n1.5 0.25\n2 -0.5\n",
    "T M\n1.5 0.25\n2 -0.5\nLoop time of 2.5 on 2 procs\n\n500 atoms\nTotal: 3\n",
    "T,M\n1.5,0.25\n2,-0.5\n-------\nAverage,-0.125\n",
    "T M\n1.5 0.25\nLoop time of 2.5\nT M\nWARNING: slow (step 7)\n2 -0.5\n",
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
fn brackets_hold_the_error_in_the_last_digits() {
    let text = "x\n1.234(5)\n6.31(12)\n-12.3(1.5)\n120(30)\n1.2(3)e-4\n1.2e3(4)\n";
    let reader = Reader::from_stream("f", text.as_bytes(), &options(|_| {})).unwrap();
    let columns = reader.all_columns(&mut Default::default()).unwrap();
    let column = |wanted| match columns.iter().find(|(name, _)| name == wanted) {
        Some((_, ising_data::Cells::Float(cells))) => {
            Vec::from_iter(cells.iter().flatten().copied())
        }
        _ => Vec::new(),
    };
    assert_eq!(column("x"), [1.234, 6.31, -12.3, 120.0, 1.2e-4, 1200.0]);
    assert_eq!(column("x_error"), [0.005, 0.12, 1.5, 30.0, 3e-5, 400.0]);
}

#[test]
fn a_series_along_a_row_is_read_as_a_column_where_one_is_expected() {
    let series = options(|o| o.series = true);
    let expected = [0.5, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
    for text in [
        "0.5,1.5,2,3,4,5,6,7",
        "# my run\n0.5 1.5 2 3 4 5 6 7 \n",
        "Results\nm;0,5;1,5;2;3;4;5;6;7\r\n",
        "[0.5, 1.5, 2, 3, 4, 5, 6, 7]\n",
        ",0,1,2,3,4,5,6,7\n0,0.5,1.5,2,3,4,5,6,7\n",
    ] {
        assert_eq!(
            read_with(text, &[], &series).unwrap().numbers,
            [expected],
            "{text:?}"
        );
    }
    // Longer than any line that is not turned.
    assert_eq!(
        read_with("0.123456789012345678,".repeat(60_000), &[], &series)
            .unwrap()
            .rows,
        60_000
    );
    let damaged = read_with("0.5 1.5 2 3 4 nan 5 6 7\n", &[], &series).unwrap_err();
    assert_eq!(damaged.place(), Some(Place::Column(6)));
    let turned = read_with(
        "T 1.5 2\nM 0.25 -0.5\n",
        &["M"],
        &options(|o| o.transpose = true),
    );
    assert_eq!(turned.unwrap().numbers, [[0.25, -0.5]]);
}

#[test]
fn a_first_row_that_is_unlike_the_others_is_doubted() {
    let row = |i: u32| {
        format!(
            "0.{:04} 0.{:04}\n",
            1000 + i * 3571 % 8000,
            1000 + i * 4241 % 8000
        )
    };
    let rows: String = (1..60).map(row).collect();
    for (first, is_doubted) in [("16 32", true), ("0.4 0.5", true), ("0.4123 0.5321", false)] {
        let notes = read(format!("{first}\n{rows}"), &["2"]).unwrap().notes;
        assert_eq!(
            notes.concat().contains("header = true"),
            is_doubted,
            "{first}"
        );
    }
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
    let footer = read("T M\n1 2\n3 4\nmean 3\nDone.\n", &["M"]).unwrap();
    assert_eq!(
        footer.notes,
        ["f: skipped 2 lines below the table, from line 4 \"mean 3\" on"]
    );
    assert_eq!(read("# T M\n1 2\n3 4\n\n", &["M"]).unwrap().notes, [""; 0]);
}
