//! Rewrites a table whose series run along its rows as one in which they run down its columns.

use std::io::{Cursor, Read};

use super::cells::{self, Cell};
use super::dialect;
use super::header::counts_from_zero;
use super::lines::{Line, Lines};
use super::sample::{Row, Sample, is_row};
use crate::memory;
use crate::reader::decode;
use crate::reader::error::{Fault, count};
use crate::reader::limits::{MAX_LINE_BYTES, MAX_TURNED_LINE_BYTES};
use crate::reader::options::{Delimiter, ReadOptions};

/// A lone row with fewer numbers than this is more likely one measurement of several things.
const SHORTEST_SERIES: usize = 8;

/// A row is judged by this many bytes at its start.
const JUDGED_BYTES: usize = 4096;

/// The text to read, and whether it was turned.
pub(super) fn if_due(
    source: Box<dyn Read>,
    options: &ReadOptions,
) -> Result<(Box<dyn Read>, bool), Fault> {
    if !(options.transpose || options.series) {
        return Ok((source, false));
    }
    let (head, source) = decode::peek(source, MAX_LINE_BYTES as u64)?;
    let top = Sample::take(
        &mut Lines::new(Box::new(Cursor::new(head))),
        options.skip_lines,
    )?;
    let starts = Sample {
        lines: top
            .lines
            .iter()
            .filter(|line| is_row(&line.bytes))
            .map(start_of)
            .collect(),
    };
    // A title, pandas' numbers of the columns, and the series.
    if !options.transpose && starts.lines.len() > 3 {
        return Ok((source, false));
    }
    let delimiter = match dialect::grid(&starts, options) {
        Ok(grid) if options.transpose || is_one_series(&grid.rows) => grid.delimiter,
        Err(fault) if options.transpose => return Err(fault),
        _ => return Ok((source, false)),
    };
    let text = turned(source, delimiter, options.skip_lines)?;
    Ok((Box::new(Cursor::new(text)), true))
}

/// How to read the text that was turned.
pub(super) fn options_after(options: &ReadOptions) -> ReadOptions {
    ReadOptions {
        delimiter: Some(Delimiter::Tab),
        skip_lines: 0,
        ..*options
    }
}

/// The first whole cells of a line.
fn start_of(line: &Line<Vec<u8>>) -> Line<Vec<u8>> {
    let mut bytes = without_brackets(&line.bytes);
    if let Some(start) = bytes.get(..JUDGED_BYTES) {
        let last = |marks: &[u8]| start.iter().rposition(|byte| marks.contains(byte));
        let end = last(b";\t|").or_else(|| last(b" ")).or_else(|| last(b","));
        bytes = &start[..end.unwrap_or(JUDGED_BYTES)];
    }
    Line {
        bytes,
        ..line.borrowed()
    }
    .owned()
}

/// A list as Python or Mathematica prints it, without what encloses it.
fn without_brackets(line: &[u8]) -> &[u8] {
    match line.trim_ascii() {
        [b'[' | b'{', inner @ .., b']' | b'}'] | [b'[' | b'{', inner @ ..] => inner,
        _ => line,
    }
}

/// Whether the last row is a long one of numbers, and none above it is data or a header.
fn is_one_series(rows: &[Row]) -> bool {
    let Some((last, above)) = rows.split_last() else {
        return false;
    };
    let is_title =
        |row: &Row| 2 * row.cells.len() < last.cells.len() && row.numbers() < row.cells.len();
    let is_numbering = |row: &Row| numbering(row.bytes, &row.cells).is_some();
    last.numbers() >= SHORTEST_SERIES && above.iter().all(|row| is_title(row) || is_numbering(row))
}

/// If a row only numbers the columns, as pandas does: how many cells of its index come first.
fn numbering(line: &[u8], cells: &[Cell]) -> Option<usize> {
    let index = usize::from(cells.first()?.is_empty());
    let first = cells[index..].iter().take(SHORTEST_SERIES);
    let first: Vec<String> = first.map(|cell| cell.text(line)).collect();
    (first.len() == SHORTEST_SERIES && counts_from_zero(&first)).then_some(index)
}

/// Each column of the text as a line, with tabs between its cells.
fn turned(source: Box<dyn Read>, delimiter: Delimiter, skip: usize) -> Result<Vec<u8>, Fault> {
    let mut lines = Lines::with_longest(source, MAX_TURNED_LINE_BYTES);
    let mut rows: Vec<(usize, Vec<u8>, Vec<Cell>)> = Vec::new();
    while let Some(line) = lines.advance()? {
        let is_title = || Row::new(0, &start_of(&line.owned()).bytes, delimiter).numbers() == 0;
        if line.number > skip && is_row(line.bytes) && !(rows.is_empty() && is_title()) {
            let (bytes, mut cells) = (without_brackets(line.bytes), Vec::new());
            memory::claim(bytes.len() / 2, size_of::<Cell>())?;
            cells::split(bytes, delimiter, &mut cells);
            cells.truncate(cells::filled_width(&cells));
            memory::claim(1, bytes.len() + 256)?;
            rows.push((line.number, bytes.to_vec(), cells));
        }
    }
    let index = match &rows[..] {
        [(_, line, cells), _] => numbering(line, cells),
        _ => None,
    };
    let rows = &rows[usize::from(index.is_some())..];
    let width = rows.first().map_or(0, |(.., cells)| cells.len());
    if let Some((line, _, cells)) = rows.iter().find(|(.., cells)| cells.len() != width) {
        let found = count(cells.len(), "cell");
        let cause = format!(
            "the row has {found} and the first has {width}, so they cannot be read as columns"
        );
        return Err(Fault::on_line(*line, cause));
    }
    let mut text = Vec::new();
    for column in index.unwrap_or(0)..width {
        for (row, (_, line, cells)) in rows.iter().enumerate() {
            let cell = cells[column];
            let quote: &[u8] = if cell.quoted || cell.is_empty() {
                b"\""
            } else {
                b""
            };
            let end = if row + 1 == rows.len() { b"\n" } else { b"\t" };
            memory::reserve(&mut text, cell.of(line).len() + 3)?;
            for part in [quote, cell.of(line), quote, end] {
                text.extend_from_slice(part);
            }
        }
    }
    Ok(text)
}
