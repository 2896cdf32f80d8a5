//! Finds the delimiter and the decimal mark of a text file.

use ising_diagnostics::{Setting, text};

use super::cells;
use super::sample::{Grid, Row, Sample};
use crate::reader::error::{Fault, quote};
use crate::reader::number::{Notation, is_number, is_one_group};
use crate::reader::options::{Decimal, Delimiter, ReadOptions};

/// The sample, cut at the delimiter that the user, the file or the evidence names.
pub(super) fn grid<'a>(sample: &'a Sample, options: &ReadOptions) -> Result<Grid<'a>, Fault> {
    let no_numbers = || sample.without_numbers(options.skip_lines);
    let declared = sample
        .lines
        .first()
        .and_then(|line| declared_delimiter(&line.bytes));
    if let Some(delimiter) = options.delimiter.or(declared) {
        return sample.cut(delimiter).ok_or_else(|| {
            let mut fault = no_numbers();
            if options.delimiter.is_some() {
                fault
                    .cause
                    .push(text!["; is ", Setting::named("delimiter"), " right?"]);
            }
            fault
        });
    }
    let spaces = sample.cut(Delimiter::Space);
    // In order of how seldom they stand inside a cell.
    let marked = [
        Delimiter::Semicolon,
        Delimiter::Tab,
        Delimiter::Pipe,
        Delimiter::Comma,
    ];
    let marked: Vec<Grid> = marked
        .into_iter()
        .filter_map(|delimiter| sample.cut(delimiter))
        .filter(|grid| grid.width > 1)
        .collect();
    let most = marked
        .iter()
        .chain(&spaces)
        .map(support)
        .fold(0.0, f64::max);
    let mut plausible = marked
        .into_iter()
        .filter(|grid| !grid.most_rows(|row| is_undercut(row, grid.delimiter)))
        .collect::<Vec<_>>();
    plausible.retain(|grid| 2.0 * support(grid) >= most);
    match (plausible.into_iter().next(), spaces) {
        (Some(tabs), Some(spaces))
            if tabs.delimiter == Delimiter::Tab && tabs_only_align(sample, &tabs, &spaces) =>
        {
            Ok(spaces)
        }
        (Some(commas), Some(spaces))
            if commas.delimiter == Delimiter::Comma && has_only_decimal_commas(&spaces) =>
        {
            Ok(match meaning_of_commas(sample, &spaces, options)? {
                Decimal::Comma => spaces,
                Decimal::Point => commas,
            })
        }
        (Some(grid), _) => Ok(grid),
        (None, Some(spaces)) => {
            // A few rows like 3,5 among integers may as well be ragged.
            let is_bare = spaces.width == 1 && !spaces.body().any(|row| row.cells[0].quoted);
            if is_bare && has_only_decimal_commas(&spaces) {
                meaning_of_commas(sample, &spaces, options)?;
            }
            Ok(spaces)
        }
        (None, None) => Err(no_numbers()),
    }
}

/// The decimal mark of most numbers that can be read in one way only.
pub(super) fn notation(grid: &Grid, options: &ReadOptions) -> Notation {
    if let Some(decimal) = options.decimal {
        return Notation {
            decimal,
            stated: true,
        };
    }
    let votes = |mark: Decimal| {
        let reads_with = |mark, cell| Notation::guessed(mark).parse(cell).is_some();
        let cells = grid.body().flat_map(Row::values);
        cells
            .filter(|cell| {
                reads_with(mark, cell)
                    && !reads_with(mark.other(), cell)
                    && !is_one_group(cell, mark)
            })
            .count()
    };
    Notation::guessed(if votes(Decimal::Comma) > votes(Decimal::Point) {
        Decimal::Comma
    } else {
        Decimal::Point
    })
}

/// The delimiter that a first line such as `sep=;` declares to Excel.
pub(crate) fn declared_delimiter(line: &[u8]) -> Option<Delimiter> {
    let line = str::from_utf8(line).ok()?.trim_matches('"');
    line.strip_prefix("sep=")?.get(..1)?.parse().ok()
}

/// The number of rows that a reading explains. A line of prose with a number in it counts little.
fn support(grid: &Grid) -> f64 {
    let weight = |row: &Row| match grid.delimiter {
        Delimiter::Space => row.numbers() as f64 / row.cells.len() as f64,
        _ => 1.0,
    };
    grid.body().map(weight).sum()
}

/// Whether a cell of `row` is still a list of numbers, which shows that `delimiter` is not the one.
fn is_undercut(row: &Row, delimiter: Delimiter) -> bool {
    let unread = row
        .cells
        .iter()
        .zip(&row.numeric)
        .filter(|(cell, numeric)| !cell.quoted && !**numeric);
    unread.map(|(cell, _)| cell.of(row.bytes)).any(|cell| {
        let pieces = || {
            cell.split(|byte| b" \t".contains(byte))
                .filter(|piece| !piece.is_empty())
        };
        let spaced = pieces().count() > 1 && pieces().all(is_number);
        // Spaces may group thousands between semicolons, where nobody would use them as delimiters.
        (spaced && delimiter != Delimiter::Semicolon)
            || cell.strip_suffix(b",").is_some_and(is_number)
    })
}

/// Whether the tabs line columns up, as spaces would, so that two in a row enclose no cell.
fn tabs_only_align(sample: &Sample, tabs: &Grid, spaces: &Grid) -> bool {
    let first_row = tabs.body().next().map_or(0, |row| row.number);
    let above = sample.lines.iter().rfind(|line| line.number < first_row);
    let regular_lines = |grid: &Grid| {
        let header = above
            .and_then(|line| cells::comment(&line.bytes))
            .map(|text| Row::new(0, text.trim_ascii(), grid.delimiter));
        grid.rows
            .iter()
            .chain(&header)
            .filter(|row| row.cells.len() == grid.width)
            .count()
    };
    let filled = tabs.body().map(Row::filled_width).max().unwrap_or(0);
    let has_empty_column =
        (0..filled).any(|column| tabs.body().all(|row| row.cells[column].is_empty()));
    let (by_tabs, by_spaces) = (regular_lines(tabs), regular_lines(spaces));
    // Where some rows have an empty cell, runs of blanks would shift the cells after it.
    let keeps_every_row = spaces.body().count() >= tabs.body().count();
    keeps_every_row
        && spaces.width <= filled
        && (by_spaces > by_tabs || (by_spaces == by_tabs && has_empty_column))
}

/// Whether the rows, cut at blanks, have commas, all as decimal marks, and no decimal points.
fn has_only_decimal_commas(spaces: &Grid) -> bool {
    let reads = |cell: &[u8]| Notation::guessed(Decimal::Comma).parse(cell).is_some();
    let first_row = spaces.body().next().map_or(0, |row| row.number);
    let rows = || spaces.rows.iter().filter(|row| row.number >= first_row);
    let marked = || {
        rows()
            .flat_map(Row::values)
            .filter(|cell| cell.contains(&b',') || (cell.contains(&b'.') && is_number(cell)))
    };
    // One damaged cell must not tip the balance, but a few lucky ones must not either.
    let readable = marked()
        .filter(|cell| reads(cell) && !cell.contains(&b'.'))
        .count();
    let unread_above = spaces
        .rows
        .iter()
        .filter(|row| row.number < first_row && row.values().any(is_list_of_numbers))
        .count();
    let unread_lists = marked()
        .filter(|cell| !reads(cell) && is_list_of_numbers(cell))
        .count();
    unread_above + unread_lists == 0 && 2 * readable > marked().count()
}

fn is_list_of_numbers(cell: &[u8]) -> bool {
    cell.contains(&b',') && cell.split(|&byte| byte == b',').all(is_number)
}

/// Settles whether `1,5` is one number ([`Decimal::Comma`]) or two ([`Decimal::Point`]).
fn meaning_of_commas(
    sample: &Sample,
    spaces: &Grid,
    options: &ReadOptions,
) -> Result<Decimal, Fault> {
    if let Some(decimal) = options.decimal {
        return Ok(decimal);
    }
    let with_comma = |row: &&Row| row.bytes.contains(&b',');
    let Some(example) = spaces.body().find(with_comma) else {
        return Ok(Decimal::Point);
    };
    let first_row = spaces.body().next().map_or(0, |row| row.number);
    let two_ways = Row::new(0, example.bytes, Delimiter::Comma).cells.len();
    if let Some(above) = sample.lines.iter().rfind(|line| line.number < first_row) {
        let comment = cells::comment(&above.bytes);
        let names = comment.unwrap_or(&above.bytes);
        let by_commas = Row::new(0, names, Delimiter::Comma).filled_width();
        let by_spaces = Row::new(0, names, Delimiter::Space).cells.len();
        // "Ising model, hot start" is a title, and says nothing of the columns.
        if by_commas == two_ways
            && (by_spaces <= by_commas || !names.windows(2).any(|pair| pair == b", "))
        {
            return Ok(Decimal::Point);
        }
        if by_commas == 1 && by_spaces == spaces.width && above.number + 1 == first_row {
            return Ok(Decimal::Comma);
        }
    }
    // No program writes the integer −0.
    if spaces
        .body()
        .flat_map(Row::values)
        .any(|cell| cell.starts_with(b"-0,"))
    {
        return Ok(Decimal::Comma);
    }
    let cause = text![
        format!(
            "in {} the comma may be a decimal mark or stand between columns; pass ",
            quote(example.bytes)
        ),
        Setting::choice("decimal", "comma"),
        " or ",
        Setting::choice("delimiter", "comma")
    ];
    Err(Fault::on_line(example.number, cause))
}
