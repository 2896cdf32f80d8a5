//! Tells a line of text among or below the rows from a row that is damaged.

use super::cells::{self, Cell};
use crate::reader::number::{is_missing, is_number, is_value};

/// What people write before the last line of a table, in lower case.
const SUMMARIES: [&str; 14] = [
    "mean", "average", "averages", "avg", "median", "sum", "total", "std", "stdev", "sd", "error",
    "min", "max", "variance",
];

/// How a program begins a message among its rows, in lower case.
const MESSAGES: [&str; 6] = ["warning", "info", "note", "restart", "resum", "checkpoint"];

/// What a line is, by its cells.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A row, or what is left of one.
    Row,
    /// A row but for a word in its first cell, such as `oops 0.5`.
    Labelled,
    /// No row: a remark, a rule, a line of a log.
    Text,
}

/// What `line` is, in a table of so many `columns`, of which the `numeric` ones hold numbers.
pub(super) fn kind(line: &[u8], cells: &[Cell], columns: usize, numeric: &[usize]) -> Kind {
    let filled = || {
        cells
            .iter()
            .map(|cell| cell.of(line))
            .filter(|cell| !cell.is_empty())
    };
    let values = filled().filter(|cell| is_value(cell)).count();
    let words = filled().filter(|cell| is_word(cell)).count();
    let width = cells::filled_width(cells);
    let first = cells.first().map_or(&[][..], |cell| cell.of(line));
    let is_rule = line.len() > 2 && line.iter().all(|byte| b"-=*_~+| \t".contains(byte));
    if is_rule && (width != columns || values == 0) {
        Kind::Text
    } else if numeric.first() == Some(&0) && is_word(first) {
        let is_summary = |word: &&str| first.eq_ignore_ascii_case(word.as_bytes());
        let is_label = first.ends_with(b":") || SUMMARIES.iter().any(is_summary);
        match width == columns && values + 1 == numeric.len() && values > 0 && !is_label {
            true => Kind::Labelled,
            false => Kind::Text,
        }
    } else if width != columns
        && words > values
        && (words > columns - numeric.len() || first.contains(&b' '))
    {
        Kind::Text
    } else {
        Kind::Row
    }
}

/// Whether a line of text is a program's message, after which the same table goes on.
pub(super) fn is_message(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    let begins = |word: &&str| {
        line.get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
    };
    MESSAGES.iter().any(begins)
}

/// Whether every column of numbers holds one, or says that it has none.
pub(super) fn is_sound(line: &[u8], cells: &[Cell], numeric: &[usize]) -> bool {
    let cell = |&index: &usize| cells.get(index).map(|cell| cell.of(line));
    let holds = |cell: &[u8]| is_missing(cell) || is_value(cell);
    numeric.iter().all(|index| cell(index).is_some_and(holds))
        && numeric.iter().filter_map(cell).any(is_number)
}

/// Whether a cell has letters, and is not a mistyped number such as `O.5`.
fn is_word(cell: &[u8]) -> bool {
    let count = |test: fn(&u8) -> bool| cell.iter().filter(|byte| test(byte)).count();
    let letters = count(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
    let is_setting = cell.contains(&b'=') || cell.contains(&b' ');
    letters > 0 && (letters > count(u8::is_ascii_digit) || is_setting) && !is_value(cell)
}
