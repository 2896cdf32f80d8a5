//! Tells when a first row of numbers looks like a header, which only the user can settle.

use ising_diagnostics::{Diagnostic, Setting, text};

use super::header::counts_from_zero;
use super::sample::{Grid, Row};
use crate::reader::number::Notation;
use crate::reader::options::Delimiter;

/// Fewer rows than this do not show what a column's values are like.
const FEWEST_ROWS: usize = 8;

/// The note for a first row that may name the columns.
pub(super) fn doubt(grid: &Grid, first_row: usize, notation: Notation) -> Option<Diagnostic> {
    let first = grid.body().find(|row| row.number == first_row)?;
    let later: Vec<&Row> = grid.body().filter(|row| row.number > first_row).collect();
    let columns = 0..first.filled_width();
    let reason = if numbers_the_columns(grid, first) {
        "if it numbers the columns, as pandas does"
    } else if columns
        .into_iter()
        .all(|column| stands_out(first, &later, column, notation))
    {
        "it is unlike the others, so if it names the columns"
    } else {
        return None;
    };
    Some(crate::codes::FIRST_LINE_IN_DOUBT.says(text![
        format!("line {first_row} is read as a row; {reason}, pass "),
        Setting::switch("header", true)
    ]))
}

/// Whether a row reads `0,1,2` above rows of fractions.
fn numbers_the_columns(grid: &Grid, first: &Row) -> bool {
    (grid.delimiter == Delimiter::Comma || grid.width == 1)
        && counts_from_zero(&first.texts())
        && grid.most_rows(|row| row.values().all(|cell| cell.contains(&b'.')))
}

/// Whether the first cell of a column lies far outside the range of the others, or has fewer digits than they do.
fn stands_out(first: &Row, later: &[&Row], column: usize, notation: Notation) -> bool {
    let cell = |row: &Row| {
        let text = row.cells[column].of(row.bytes);
        let digits = text.iter().filter(|byte| byte.is_ascii_digit()).count();
        Some((notation.parse(text)?, digits))
    };
    let others: Vec<(f64, usize)> = later.iter().filter_map(|row| cell(row)).collect();
    let Some((value, digits)) = cell(first).filter(|_| others.len() >= FEWEST_ROWS) else {
        return false;
    };
    let values = || others.iter().map(|&(value, _)| value);
    // A column that only rises or falls is bound to begin outside the range of the rest. It can
    // stand out only by breaking even steps, as the corner of a header does above a counter.
    if values().is_sorted() || values().rev().is_sorted() {
        let [first, second, third] = [0, 1, 2].map(|row| others[row].0);
        let is_even = |step: f64| (step - (second - first)).abs() <= 0.05 * (second - first).abs();
        return column == 0
            && first != second
            && is_even(third - second)
            && !is_even(first - value);
    }
    let low = values().fold(f64::INFINITY, f64::min);
    let high = values().fold(f64::NEG_INFINITY, f64::max);
    let is_outside = (low - value).max(value - high) > 0.25 * (high - low);
    let as_short = others.iter().filter(|&&(_, other)| other <= digits).count();
    is_outside || 50 * as_short < others.len()
}
