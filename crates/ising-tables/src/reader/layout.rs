//! Finds where the rows of a text file begin, and what the lines above them are.
//!
//! A line is passed over only if it cannot be a damaged row, and every such line is reported.

use super::cells;
use super::columns::Column;
use super::dialect;
use super::error::{Fault, count, quote};
use super::header::{Header, counts_from_zero};
use super::number::{Notation, is_failed_number, is_missing, resembles_number};
use super::options::{Decimal, Delimiter, ReadOptions};
use super::sample::{Grid, Row, Sample};

/// Headers are looked for in this many lines above the first row.
const HEADER_REACH: usize = 100;

/// How the rows of a text file are laid out.
pub(super) struct Layout {
    pub delimiter: Delimiter,
    pub notation: Notation,
    /// The number of cells in a row, with the empty ones that a trailing separator adds.
    pub width: usize,
    pub columns: Vec<Column>,
    /// The indices of the columns that hold numbers, but for the row labels of pandas and R.
    pub numeric: Vec<usize>,
    /// Other lines above the table that might be its header, nearest first.
    pub other_headers: Vec<Header>,
    /// The line of a header that is one bare word, and so is a damaged row if another is the header.
    pub lone_word: Option<usize>,
    /// The number of the line that holds the first row.
    pub first_row: usize,
    pub notes: Vec<String>,
}

impl Layout {
    pub fn detect(sample: &Sample, options: &ReadOptions) -> Result<Self, Fault> {
        let grid = dialect::grid(sample, options)?;
        let notation = dialect::notation(&grid, options);
        let numeric = numeric_columns(&grid);
        let (first_row, mut headers) = match options.header {
            None => find_start(sample, &grid, &numeric)?,
            Some(stated) => stated_start(&grid, stated)?,
        };
        // Names go before units, and otherwise the nearest line wins.
        headers.sort_by_key(Header::is_units);
        let header = (!headers.is_empty()).then(|| headers.remove(0));

        let rows = || grid.body().filter(|row| row.number >= first_row);
        let filled = rows().map(Row::filled_width).max().unwrap_or(grid.width);
        let names = header.as_ref().map_or(&[][..], |header| &header.names);
        let columns = (0..filled.max(names.len())).map(|index| {
            let name = names.get(index).filter(|name| !name.is_empty()).cloned();
            Column { index, name }
        });
        let has_row_labels = matches!(names, [first, _, ..] if first.is_empty());
        let numeric = (usize::from(has_row_labels)..columns.len())
            .filter(|&index| numeric[index])
            .collect();

        let lone_word = header.as_ref().map(|header| header.line);
        let lone_word = lone_word
            .filter(|&line| grid.width == 1 && grid.rows.iter().any(|row| row.number == line));

        let mut notes = Vec::from_iter(skipped_lines(sample, options, first_row, header.as_ref()));
        if notation.decimal == Decimal::Comma && !notation.stated {
            notes.push("commas are read as decimal marks".to_owned());
        }
        if header.is_none()
            && options.header.is_none()
            && starts_with_column_numbers(&grid, first_row)
        {
            notes.push(format!("line {first_row} is read as a row; if it numbers the columns, as pandas does, pass --header"));
        }
        Ok(Self {
            delimiter: grid.delimiter,
            notation,
            width: grid.width,
            columns: columns.collect(),
            numeric,
            other_headers: headers,
            lone_word,
            first_row,
            notes,
        })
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
    let damaged = grid.rows[..sound].iter().find(|row| {
        is_plain_row(row) || (row.number > header_line && may_be_row(row, grid, numeric))
    });
    if let Some(row) = damaged {
        let has_words = row
            .values()
            .zip(numeric)
            .any(|(cell, &numeric)| numeric && !cell.is_empty() && !is_value(cell));
        let under_header = above.iter().any(|line| line.number == header_line);
        if has_words && !under_header && row.cells.len() == grid.width {
            let cause = format!(
                "{} may be a header, a title or a damaged row; pass --header, --skip-lines {} or --no-header",
                quote(row.bytes),
                row.number
            );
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

fn is_value(cell: &[u8]) -> bool {
    resembles_number(cell) || is_failed_number(cell)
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
        "the header {} has {}, but the rows have {}; mend it, or pass --skip-lines {} and give columns by number",
        quote(row.bytes),
        count(row.filled_width(), "name"),
        count(grid.width, "cell"),
        row.number
    );
    Fault::on_line(row.number, cause)
}

/// Whether the first row reads `0,1,2` above rows of fractions.
fn starts_with_column_numbers(grid: &Grid, first_row: usize) -> bool {
    (grid.delimiter == Delimiter::Comma || grid.width == 1)
        && grid
            .rows
            .iter()
            .any(|row| row.number == first_row && counts_from_zero(&row.texts()))
        && grid.most_rows(|row| row.values().all(|cell| cell.contains(&b'.')))
}

/// The report of the lines above the first row that are not its header.
fn skipped_lines(
    sample: &Sample,
    options: &ReadOptions,
    first_row: usize,
    header: Option<&Header>,
) -> Option<String> {
    const SHOWN: usize = 3;
    let above = sample
        .lines
        .iter()
        .take_while(|line| line.number < first_row);
    let mut skipped: Vec<_> = above
        .filter(|line| header.is_none_or(|header| header.line != line.number))
        .collect();
    // A bare line is more likely than a comment to be something that the user wanted read.
    skipped.sort_by_key(|line| cells::comment(&line.bytes).is_some());
    let total = skipped.len() + options.skip_lines;
    let asked =
        (options.skip_lines > 0).then(|| format!("the first {} as asked", options.skip_lines));
    let shown = skipped
        .iter()
        .take(SHOWN)
        .map(|line| format!("line {} {}", line.number, quote(&line.bytes)));
    let more = (skipped.len() > SHOWN).then(|| format!("and {} more", skipped.len() - SHOWN));
    let list: Vec<String> = asked.into_iter().chain(shown).chain(more).collect();
    (total > 0).then(|| {
        format!(
            "skipped {} above the table: {}",
            count(total, "line"),
            list.join(", ")
        )
    })
}
