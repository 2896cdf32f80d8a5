//! What a name, or the run of a column's cells, says of the column.

use crate::reader::number::{is_failed_number, is_missing, is_number};

/// What programs and people call a column that only numbers the rows, once it is [`folded`].
const COUNTERS: [&str; 19] = [
    "", "id", "index", "idx", "row", "rowid", "rowname", "rownames", "no", "nr", "key", "edge",
    "edgeid", "eid", "link", "linkid", "fid", "objectid", "unnamed0",
];
const TIMES: [&str; 9] = [
    "t",
    "ts",
    "time",
    "timestamp",
    "unixtime",
    "epoch",
    "date",
    "datetime",
    "year",
];

/// A name without case and punctuation.
pub(crate) fn folded(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

/// Whether a column of this name numbers the rows.
pub(crate) fn is_counter(name: &str) -> bool {
    COUNTERS.contains(&folded(name).as_str()) || name.starts_with("__index_level_")
}

/// Whether a column of this name holds times.
pub(crate) fn is_time(name: &str) -> bool {
    TIMES.contains(&folded(name).as_str())
}

/// Whether a cell could be a name, and is no number, whole or failed.
pub(crate) fn is_word(cell: &str) -> bool {
    let bytes = cell.as_bytes();
    cell.chars().any(char::is_alphabetic) && !is_number(bytes) && !is_failed_number(bytes)
}

/// Whether a cell is a word that stands for no value of a matrix.
pub(crate) fn is_name(cell: &str) -> bool {
    is_word(cell) && truth(cell).is_none() && !is_missing(cell.as_bytes())
}

/// 1 for `true` and 0 for `false`, in any case.
pub(crate) fn truth(cell: &str) -> Option<f64> {
    let words = [("false", 0.0), ("true", 1.0)];
    let (_, value) = words
        .iter()
        .find(|(word, _)| cell.eq_ignore_ascii_case(word))?;
    Some(*value)
}

/// The first of the cells, if they read 0, 1, 2 as pandas numbers them, or 1, 2, 3 as R does.
pub(crate) fn count_from<S: AsRef<str>>(cells: impl IntoIterator<Item = S>) -> Option<usize> {
    let mut numbers = cells.into_iter().map(|cell| {
        let cell = cell.as_ref();
        cell.parse().ok().filter(|n: &usize| n.to_string() == cell)
    });
    let first = numbers.next()?.filter(|&first| first <= 1)?;
    (numbers
        .zip(first + 1..)
        .all(|(found, due)| found == Some(due)))
    .then_some(first)
}

/// Whether these are the names that pandas, R or MATLAB give to columns that have none.
pub(crate) fn are_default<S: AsRef<str>>(names: &[S]) -> bool {
    let count_after = |prefix: &str| {
        count_from((names.iter()).map(|name| name.as_ref().strip_prefix(prefix).unwrap_or("")))
    };
    count_after("") == Some(0)
        || (["V", "X", "Var", "column_"].into_iter()).any(|prefix| count_after(prefix).is_some())
}

/// Whether no two of the cells are alike.
pub(crate) fn are_distinct<'a>(cells: impl IntoIterator<Item = &'a str>) -> bool {
    let mut seen = std::collections::HashSet::new();
    cells.into_iter().all(|cell| seen.insert(cell))
}
