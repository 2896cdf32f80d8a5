//! Judges from the top of a text file how its rows are cut, and what its columns are.

use std::collections::BTreeSet;

use super::keyed::Keys;
use super::sample::{Grid, Row, Sample, is_row};
use super::{dialect, first_row, pairs, passed, start, words};
use crate::codes;
use crate::reader::columns::Column;
use crate::reader::decode;
use crate::reader::error::Fault;
use crate::reader::number::{Notation, is_failed_number};
use crate::reader::options::{Decimal, Delimiter, ReadOptions};
use crate::reader::source::Outline;

/// Of the names that are set above a table, only the nearest so many can serve as columns.
const MAX_SETTINGS: usize = 100;

/// How the rows of a text file are laid out.
pub(super) struct Layout {
    pub delimiter: Delimiter,
    /// The names of the values, if each row is cut by those and not at a delimiter.
    pub keys: Option<Keys>,
    pub notation: Notation,
    /// The number of cells in a row, with the empty ones that a trailing separator adds.
    pub width: usize,
    /// The number of the line that holds the first row.
    pub first_row: usize,
    /// The number of the line that holds the header.
    header: Option<usize>,
    /// Whether any cell may be a label.
    pub has_labels: bool,
    pub outline: Outline,
}

impl Layout {
    pub fn detect(sample: &Sample, options: &ReadOptions) -> Result<Self, Fault> {
        let is_open = options.delimiter.is_none() && options.header.is_none();
        let mut layout = match is_open.then(|| Keys::detect(sample)).flatten() {
            None => Self::delimited(sample, options)?,
            Some(keys) => match Self::delimited(sample, options) {
                Ok(layout) if layout.has_columns_for(&keys, sample) => layout.named_by(&keys),
                _ => Self::keyed(keys, sample, options),
            },
        };
        let outline = &mut layout.outline;
        let above = passed::above(sample, options.skip_lines, layout.first_row, layout.header);
        outline
            .notes
            .splice(..0, above.map(|note| codes::LINES_SKIPPED.says(note)));
        if layout.notation.decimal == Decimal::Comma && !layout.notation.stated {
            outline
                .notes
                .push(codes::READ_AS.says("commas are read as decimal marks"));
        }
        let above = sample.split_at(layout.first_row).0.iter().rev();
        let remarks = above.filter(|line| Some(line.number) != layout.header);
        let mut seen = BTreeSet::new();
        let names = remarks
            .flat_map(|line| pairs::settings(&line.bytes))
            .map(|(name, _)| name);
        let names = names.filter(|name| seen.insert(name.clone()));
        outline.settings = names.take(MAX_SETTINGS).collect();
        Ok(layout)
    }

    fn delimited(sample: &Sample, options: &ReadOptions) -> Result<Self, Fault> {
        let of_words = options
            .labels
            .then(|| words::grid(sample, options))
            .flatten();
        let is_words = of_words.is_some();
        let grid = of_words.map_or_else(|| dialect::grid(sample, options), Ok)?;
        let notation = dialect::notation(&grid, options);
        let numeric = if is_words {
            vec![false; grid.width]
        } else {
            numeric_columns(&grid)
        };
        let (mut first_row, mut headers) = match options.header {
            None if is_words => words::start(sample, &grid),
            _ => start::find(sample, &grid, &numeric, options)?,
        };
        if options.labels && options.header.is_none() && headers.is_empty() {
            first_row = first_row.min(words::top(&grid).unwrap_or(first_row));
        }
        let header = (!headers.is_empty()).then(|| headers.remove(0));

        let rows = || grid.body().filter(|row| row.number >= first_row);
        let filled = match is_words {
            true => (grid.rows.iter().filter(|row| row.cells.len() == grid.width))
                .map(Row::filled_width)
                .max(),
            false => rows().map(Row::filled_width).max(),
        };
        let filled = filled.unwrap_or(grid.width);
        let names = header.as_ref().map_or(&[][..], |header| &header.names);
        let name = |index: usize| names.get(index).filter(|name| !name.is_empty()).cloned();
        let indices = 0..filled.max(names.len());
        let has_row_labels = matches!(names, [first, _, ..] if first.is_empty());
        let numeric =
            (indices.clone().skip(usize::from(has_row_labels))).filter(|&index| numeric[index]);
        let numeric: Vec<usize> = numeric.collect();

        let header = header.as_ref().map(|header| header.line);
        let is_bare = |line: &usize| grid.rows.iter().any(|row| row.number == *line);
        let is_in_doubt = header.is_none() && options.header.is_none();
        let doubt = is_in_doubt.then(|| first_row::doubt(&grid, first_row, notation));
        Ok(Self {
            delimiter: grid.delimiter,
            keys: None,
            notation,
            width: grid.width,
            first_row,
            header,
            has_labels: options.labels,
            outline: Outline {
                columns: indices
                    .map(|index| Column::new(index, name(index)))
                    .collect(),
                with_errors: with_errors(&grid, &numeric, notation),
                numeric,
                index: Vec::from_iter(has_row_labels.then_some(0)),
                settings: Vec::new(),
                other_headers: headers,
                lone_word: header.filter(|line| grid.width == 1 && is_bare(line)),
                notes: Vec::from_iter(doubt.flatten()),
            },
        })
    }

    /// Takes the first row, whose cells are `names`, as the header.
    pub fn take_header(&mut self, names: &[String]) {
        let outline = &mut self.outline;
        let named = names.iter().rposition(|name| !name.is_empty());
        let name = |index: usize| names.get(index).filter(|name| !name.is_empty()).cloned();
        let indices = 0..outline.columns.len().max(named.map_or(0, |last| last + 1));
        outline.columns = indices
            .map(|index| Column::new(index, name(index)))
            .collect();
        outline.index = Vec::from_iter(name(0).is_none().then_some(0));
        outline
            .numeric
            .retain(|column| !outline.index.contains(column));
        outline.other_headers.clear();
        (outline.notes).retain(|note| note.code != codes::FIRST_LINE_IN_DOUBT.name);
        (self.header, self.first_row) = (Some(self.first_row), self.first_row + 1);
    }

    /// Whether each value of `T = 2.2  M = 0.5` is a column of its own, which then keeps its number.
    fn has_columns_for(&self, keys: &Keys, sample: &Sample) -> bool {
        let mut lines = sample.split_at(self.first_row).1.iter();
        self.outline.numeric.len() == keys.0.len()
            && self.width >= 2 * keys.0.len()
            && lines.all(|line| !is_row(&line.bytes) || keys.are_those_of(&line.bytes))
    }

    fn named_by(mut self, keys: &Keys) -> Self {
        for (&index, key) in self.outline.numeric.iter().zip(&keys.0) {
            self.outline.columns[index].name = Some(decode::text(key).into_owned());
        }
        self
    }

    fn keyed(keys: Keys, sample: &Sample, options: &ReadOptions) -> Self {
        let lines = sample.lines.iter().filter(|line| is_row(&line.bytes));
        let rows = lines.filter_map(|line| {
            let mut cells = Vec::new();
            let is_row = keys.split(&line.bytes, &mut cells);
            is_row.then(|| Row::of_cells(line.number, &line.bytes, cells))
        });
        let grid = Grid {
            delimiter: Delimiter::Space,
            rows: rows.collect(),
            width: keys.0.len(),
        };
        let (notation, numeric) = (dialect::notation(&grid, options), numeric_columns(&grid));
        let numeric: Vec<usize> = (0..grid.width).filter(|&index| numeric[index]).collect();
        let names = keys
            .0
            .iter()
            .map(|key| Some(decode::text(key).into_owned()));
        // A line that only lists the settings of the run has some of the names too.
        let first = grid
            .rows
            .iter()
            .find(|row| row.cells.iter().all(|cell| !cell.is_empty()));
        Self {
            delimiter: grid.delimiter,
            notation,
            width: grid.width,
            first_row: first.map_or(1, |row| row.number),
            header: None,
            has_labels: false,
            outline: Outline {
                columns: names
                    .enumerate()
                    .map(|(index, name)| Column::new(index, name))
                    .collect(),
                with_errors: with_errors(&grid, &numeric, notation),
                numeric,
                ..Outline::default()
            },
            keys: Some(keys),
        }
    }
}

/// Whether each column holds numbers, judged by the later rows, which are the least likely to be preamble.
fn numeric_columns(grid: &Grid) -> Vec<bool> {
    let later: Vec<&Row> = grid
        .body()
        .rev()
        .take(grid.body().count() / 2 + 1)
        .collect();
    let is_numeric = |column: usize| {
        let numbers = later.iter().filter(|row| row.numeric[column]).count();
        let cells = later.iter().map(|row| row.cells[column].of(row.bytes));
        let failed = cells.clone().filter(|cell| is_failed_number(cell)).count();
        let filled = cells.filter(|cell| !cell.is_empty()).count();
        filled > 0 && 2 * (numbers + failed) >= filled
    };
    (0..grid.width).map(is_numeric).collect()
}

/// Those of the `numeric` columns in which a number has its error with it.
fn with_errors(grid: &Grid, numeric: &[usize], notation: Notation) -> Vec<usize> {
    let has_error = |cell: &[u8]| notation.parse_with_error(cell).is_some();
    let has_any = |&column: &usize| {
        grid.body()
            .any(|row| has_error(row.cells[column].of(row.bytes)))
    };
    numeric.iter().copied().filter(has_any).collect()
}
