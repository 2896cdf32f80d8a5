//! Warns when the rows of a table fall into groups, such as two values of K, that would be pooled.

use std::collections::{BTreeMap, BTreeSet};

use ising_diagnostics::{Diagnostic, Setting, text};

use crate::reader::{Column, Data, Reader, Request};

use super::names;
use crate::{ColumnType, codes};

/// At most this many columns of numbers, and as many of text, are looked at.
const MOST_COLUMNS: usize = 8;

/// The unused columns and settings that might tell groups apart.
pub(super) struct GroupColumns {
    numbers: Vec<Column>,
    texts: Vec<Column>,
}

impl GroupColumns {
    pub fn among_unused(reader: &Reader, used: &[Column]) -> Self {
        let names: Vec<String> = used.iter().map(names::of).collect();
        let is_free = |column: &Column| {
            used.iter().all(|used| used.index != column.index)
                && !names::is_error(&names::of(column), names.iter())
        };
        let numeric = reader.numeric_columns();
        let has_few_values = |column: &Column| {
            let values = reader.preview(column);
            2 * BTreeSet::from_iter(values.iter().map(|x| x.to_bits())).len() <= values.len()
        };
        let is_text = |column: &Column| match reader.column_type(column) {
            _ if numeric
                .binary_search_by_key(&column.index, |c| c.index)
                .is_ok() =>
            {
                false
            }
            Some(held) => matches!(held, ColumnType::Text | ColumnType::Bool),
            _ => true,
        };
        let numbers = numeric
            .iter()
            .filter(|column| is_free(column))
            .take(8 * MOST_COLUMNS)
            .cloned();
        let texts = reader
            .columns()
            .iter()
            .filter(|column| is_text(column))
            .cloned();
        let texts = texts.chain(reader.settings()).filter(is_free);
        Self {
            numbers: numbers.filter(has_few_values).take(MOST_COLUMNS).collect(),
            texts: texts.take(MOST_COLUMNS).collect(),
        }
    }

    /// To be asked for after all other columns.
    pub fn requests(&self) -> impl Iterator<Item = Request> {
        let numbers = self.numbers.iter().map(Column::numbers_where_used);
        numbers.chain(self.texts.iter().map(Column::text))
    }

    /// The warning if `rows`, which are to make one curve against `x`, hold several groups.
    pub fn warning(&self, data: &Data, rows: &[usize], x: &[f64]) -> Option<Diagnostic> {
        let numbers = &data.numbers[data.numbers.len() - self.numbers.len()..];
        let of_numbers = self.numbers.iter().zip(numbers).map(|(column, cells)| {
            let is_split = is_split(rows, x, |row| (cells[row] + 0.0).to_bits());
            is_split.then(|| (column, cells[rows[0]].to_string()))
        });
        let of_texts = self.texts.iter().zip(&data.texts).map(|(column, cells)| {
            is_split(rows, x, |row| &cells[row]).then(|| (column, cells[rows[0]].clone()))
        });
        let (column, first) = of_numbers.chain(of_texts).flatten().next()?;
        let name = (column.name.clone()).unwrap_or_else(|| (column.index + 1).to_string());
        let example = format!("{name}={first}").replace(char::is_control, " ");
        Some(codes::GROUPS_POOLED.says(text![
            format!(
                "the values of x come again while {column} differs, so several groups are pooled; "
            ),
            "choose one, as with ",
            Setting::text("where", example),
        ]))
    }
}

/// Whether an x comes with two labels, or blocks of rows with different labels cover the same x.
fn is_split<L: Ord>(rows: &[usize], x: &[f64], label: impl Fn(usize) -> L) -> bool {
    let labels = BTreeSet::from_iter(rows.iter().map(|&row| label(row))).len();
    if labels < 2 || 2 * labels > rows.len() {
        return false;
    }
    let mut first_rows = BTreeMap::new();
    let mut differs =
        |row: usize| label(*first_rows.entry(x[row].to_bits()).or_insert(row)) != label(row);
    // One shared x is no more than the seam between two ranges.
    if rows.iter().filter(|&&row| differs(row)).count() >= labels {
        return true;
    }
    let blocks: Vec<&[usize]> = rows.chunk_by(|&a, &b| label(a) == label(b)).collect();
    let range = |block: &[usize]| {
        let values = || block.iter().map(|&row| x[row]);
        (
            values().fold(f64::MAX, f64::min),
            values().fold(f64::MIN, f64::max),
        )
    };
    let overlap = |[a, b]: &[&[usize]; 2]| {
        let (a, b) = (range(a), range(b));
        a.0.max(b.0) < a.1.min(b.1)
    };
    blocks.len() == labels && blocks.array_windows().any(overlap)
}
