//! Finds where the rows of a text file begin, and which lines above them may be its header.
//!
//! A line is passed over only if it cannot be a damaged row.

use ising_diagnostics::{Setting, text};

use super::dialect;
use super::header::is_row_of_sizes;
use super::sample::{Grid, Row, Sample};
use crate::reader::error::{Fault, count, quote};
use crate::reader::number::{is_missing, is_value};
use crate::reader::options::{Delimiter, ReadOptions};
use crate::reader::source::Header;

/// Headers are looked for in this many lines above the first row.
const HEADER_REACH: usize = 100;

/// The number of the first row's line, and the lines that could be its header, the likeliest first.
pub(super) fn find(
    sample: &Sample,
    grid: &Grid,
    numeric: &[bool],
    options: &ReadOptions,
) -> Result<(usize, Vec<Header>), Fault> {
    let has_sizes = options.sizes_as_names && grid.rows.first().is_some_and(is_row_of_sizes);
    let (first_row, mut headers) = match options.header.or(has_sizes.then_some(true)) {
        None => find_start(sample, grid, numeric, options.labels)?,
        Some(stated) => stated_start(grid, stated)?,
    };
    // Names go before units, and otherwise the nearest line wins.
    headers.sort_by_key(Header::is_units);
    if options.header.is_none() {
        headers.splice(
            ..0,
            Header::of_grace(sample.split_at(first_row).0, grid.width),
        );
    }
    Ok((first_row, headers))
}

/// The first row and the header, when the user has said whether there is a header.
fn stated_start(grid: &Grid, has_header: bool) -> Result<(usize, Vec<Header>), Fault> {
    let mut rows = grid
        .rows
        .iter()
        .skip_while(|row| dialect::declared_delimiter(row.bytes).is_some());
    let mut headers = Vec::new();
    if has_header && let Some(row) = rows.next() {
        headers.push(
            Header::stated(row.number, row.bytes, grid)
                .ok_or_else(|| mismatched_header(row, grid))?,
        );
    }
    let first = rows
        .next()
        .ok_or_else(|| Fault::new("the file has a header but no rows"))?;
    Ok((first.number, headers))
}

/// The first row, and the lines above it that could be its header, nearest first.
fn find_start(
    sample: &Sample,
    grid: &Grid,
    numeric: &[bool],
    has_labels: bool,
) -> Result<(usize, Vec<Header>), Fault> {
    let as_header = |row: &Row| Header::detect(row.number, row.bytes, grid);
    let is_sound = |row: &Row| {
        let mut cells = row.values().zip(&row.numeric).zip(numeric);
        row.numbers() > 0
            && (row.cells.len() == grid.width || row.filled_width() == numeric.len())
            && cells
                .all(|((cell, &is_number), &should_be)| is_number || !should_be || is_missing(cell))
            && !(row.cells[0].is_empty() && as_header(row).is_some())
    };
    let sound = grid
        .rows
        .iter()
        .position(is_sound)
        .unwrap_or(grid.rows.len() - 1);
    let above = &grid.rows[sound.saturating_sub(HEADER_REACH)..sound];
    let mut first_row = grid.rows[sound].number;

    // Under a header, `Y1,north,about 5` is no second header.
    let mut under_header = above
        .iter()
        .skip_while(|row| as_header(row).is_none())
        .skip(1);
    if let Some(row) = under_header.find(|row| has_labels_of_rows(row, grid, numeric)) {
        first_row = row.number;
    }

    let headers_above = |end: usize| -> Vec<Header> {
        let lines = sample
            .lines
            .iter()
            .rev()
            .filter(|line| line.number < end)
            .take(HEADER_REACH);
        lines
            .filter_map(|line| Header::detect(line.number, &line.bytes, grid))
            .collect()
    };
    // Whatever stands above a header is preamble, unless it is plainly a row. Below it, rows begin.
    let header_line = headers_above(first_row)
        .first()
        .map_or(0, |header| header.line);
    let is_plain_row = |row: &Row| {
        let full = row.cells.len() == grid.width
            && row.values().any(|cell| cell.iter().any(u8::is_ascii_digit));
        full && row
            .values()
            .zip(numeric)
            .all(|(cell, &numeric)| !numeric || cell.is_empty() || is_value(cell))
            && as_header(row).is_none()
    };
    let before = grid.rows.iter().take_while(|row| row.number < first_row);
    let damaged = { before }.find(|row| {
        is_plain_row(row) || (row.number > header_line && may_be_row(row, grid, numeric))
    });
    if let Some(row) = damaged {
        let has_words = row
            .values()
            .zip(numeric)
            .any(|(cell, &numeric)| numeric && !cell.is_empty() && !is_value(cell));
        let under_header = above.iter().any(|line| line.number == header_line);
        // Neither a title nor a header begins with a number and has mostly numbers.
        let is_numbers = row.numeric[0] && 2 * row.numbers() > row.cells.len();
        if has_words && !(is_numbers || under_header || has_labels) && row.cells.len() == grid.width
        {
            let cause = text![
                quote(row.bytes),
                " may be a header, a title or a damaged row; pass ",
                Setting::switch("header", true),
                ", ",
                Setting::number("skip_lines", row.number),
                " or ",
                Setting::switch("header", false)
            ];
            return Err(Fault::on_line(row.number, cause));
        }
        first_row = row.number;
    }

    let headers = headers_above(first_row);
    if headers.is_empty()
        && let Some(row) = above.iter().find(|row| row.number + 1 == first_row)
        && grid.delimiter != Delimiter::Space
        && row.filled_width() > 1
        && row.values().all(|cell| {
            !cell.contains(&b' ')
                && !cell.contains(&b'=')
                && cell.iter().any(u8::is_ascii_alphabetic)
        })
    {
        return Err(mismatched_header(row, grid));
    }
    Ok((first_row, headers))
}

/// Whether a line has a label that a row has in the same column, but for its digits.
fn has_labels_of_rows(line: &Row, grid: &Grid, numeric: &[bool]) -> bool {
    let form = |cell: &[u8]| {
        let mut form = Vec::from_iter(
            cell.iter()
                .map(|&byte| if byte.is_ascii_digit() { b'0' } else { byte }),
        );
        form.dedup_by(|a, b| (*a, *b) == (b'0', b'0'));
        form
    };
    let cells = line.values().zip(numeric).enumerate();
    let mut labels = cells.filter(|(_, (cell, numeric))| !**numeric && !cell.is_empty());
    labels.any(|(column, (cell, _))| {
        let (label, mut rows) = (form(cell), grid.body());
        rows.any(|row| form(row.cells[column].of(row.bytes)) == label)
    })
}

/// Whether a line that is no sound row may be a damaged one, rather than a title.
fn may_be_row(row: &Row, grid: &Grid, numeric: &[bool]) -> bool {
    let filled = row.values().filter(|cell| !cell.is_empty()).count();
    let values = row.values().filter(|cell| is_value(cell)).count();
    let is_setting = row.bytes.contains(&b'=') || row.values().any(|cell| cell.ends_with(b":"));
    let is_banner = grid.width > 1
        && row.cells.len() == 1
        && row.bytes.trim_ascii().iter().all(|&byte| byte == b'*');
    let text_columns = numeric.iter().filter(|&&numeric| !numeric).count();
    let words = filled - values;
    let ends_in_number = grid.width == 1 && row.cells.len() == 2 && row.bytes.contains(&b'.');
    let is_empty_cell = filled == 0;
    is_empty_cell
        || (values > 0
            && !is_setting
            && !is_banner
            && (row.cells.len() == grid.width
                || ends_in_number
                || words <= text_columns
                || values > words))
}

fn mismatched_header(row: &Row, grid: &Grid) -> Fault {
    let cause = format!(
        "the header {} has {}, but the rows have {}; mend it, or pass ",
        quote(row.bytes),
        count(row.filled_width(), "name"),
        count(grid.width, "cell"),
    );
    let cause = text![
        cause,
        Setting::number("skip_lines", row.number),
        " and give columns by number"
    ];
    Fault::on_line(row.number, cause)
}
