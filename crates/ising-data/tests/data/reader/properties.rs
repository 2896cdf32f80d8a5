//! Seeded properties: any table survives any way of saving it, and damage never passes.

use ising_data::reader::Place;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{read, utf16};

/// One way to save a table.
#[derive(Clone, Debug)]
struct Style {
    delimiter: &'static str,
    decimal_comma: bool,
    exponent: &'static str,
    title: &'static str,
    header: Option<&'static str>,
    quoted: bool,
    indent: &'static str,
    trailing_separator: bool,
    line_end: &'static str,
    encoding: usize,
}

impl Style {
    fn cell(&self, value: f64) -> String {
        let text = format!("{value:.16e}").replace('e', self.exponent);
        let text = if self.decimal_comma {
            text.replace('.', ",")
        } else {
            text
        };
        if self.quoted {
            format!("\"{text}\"")
        } else {
            text
        }
    }

    fn cells(&self, table: &[Vec<f64>]) -> Vec<Vec<String>> {
        table
            .iter()
            .map(|row| row.iter().map(|&value| self.cell(value)).collect())
            .collect()
    }

    fn lines_above(&self) -> usize {
        self.title.lines().count() + usize::from(self.header.is_some())
    }

    fn save(&self, rows: &[Vec<String>], width: usize) -> Vec<u8> {
        let end = if self.trailing_separator {
            self.delimiter
        } else {
            ""
        };
        let line =
            |start: &str, cells: &[String]| format!("{start}{}{end}\n", cells.join(self.delimiter));
        let names: Vec<String> = (0..width).map(|column| format!("x{column}")).collect();
        let mut text = self.title.to_owned();
        text.extend(self.header.map(|mark| line(mark, &names)));
        text.extend(rows.iter().map(|row| line(self.indent, row)));
        let text = text.replace('\n', self.line_end);
        match self.encoding {
            0 => text.into_bytes(),
            1 => format!("\u{feff}{text}").into_bytes(),
            _ => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        }
    }
}

prop_compose! {
    fn styles()(
        delimiter in select(&[",", ", ", ";", "\t", " ", "   "][..]),
        (decimal_comma, quoted, trailing_separator) in any::<(bool, bool, bool)>(),
        exponent in select(&["e", "E", "D"][..]),
        title in select(&["", "# made on 5 May, seed 7\n", "The Ising model at L = 64, a hot start\n\n"][..]),
        header in select(&[None, Some(""), Some("#"), Some("# ")][..]),
        indent in select(&["", "  "][..]),
        line_end in select(&["\n", "\r\n", "\r"][..]),
        encoding in 0..3_usize,
    ) -> Style {
        let decimal_comma = decimal_comma && (quoted || !delimiter.contains(','));
        Style { delimiter, decimal_comma, exponent, title, header, quoted, indent, trailing_separator, line_end, encoding }
    }
}

/// At least two columns, since one column of `1,5` is rightly refused as ambiguous.
fn tables() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let value = || prop_oneof![-2.0..2.0, prop::num::f64::NORMAL, Just(0.0)];
    (2..5_usize).prop_flat_map(move |width| {
        prop::collection::vec(prop::collection::vec(value(), width), 4..12)
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(1911), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_saved_table_reads_back_exactly(style in styles(), table in tables(), column: Index) {
        let column = column.index(table[0].len());
        let name = if style.header.is_some() { format!("X{column}") } else { (column + 1).to_string() };
        let data = read(style.save(&style.cells(&table), table[0].len()), &[&name]).unwrap();
        prop_assert_eq!(&data.numbers[0], &table.iter().map(|row| row[column]).collect::<Vec<_>>());
    }

    #[test]
    fn a_damaged_cell_is_reported_at_its_line(
        style in styles(), table in tables(), row: Index, column: Index,
        damage in select(&["NaN", "-nan", "*****", "Infinity", "1.2.3", "0.5x", "oops", "#N/A", "\"\""][..]),
    ) {
        let (row, column) = (row.index(table.len()), column.index(table[0].len()));
        let mut cells = style.cells(&table);
        cells[row][column] = damage.to_owned();
        let error = read(style.save(&cells, table[0].len()), &[&(column + 1).to_string()]).unwrap_err();
        prop_assert_eq!(error.place(), Some(Place::Line(style.lines_above() + row + 1)), "{}", error);
    }

    #[test]
    fn a_lost_cell_is_reported_at_its_line(style in styles(), table in tables(), row: Index, column: Index) {
        let row = row.index(table.len());
        let mut cells = style.cells(&table);
        cells[row].remove(column.index(table[0].len()));
        let error = read(style.save(&cells, table[0].len()), &["1"]).unwrap_err();
        prop_assert_eq!(error.place(), Some(Place::Line(style.lines_above() + row + 1)), "{}", error);
    }
}
