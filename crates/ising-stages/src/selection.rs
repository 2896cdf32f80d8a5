//! The `select` parameter, which picks rows of a table by their values.

use std::collections::BTreeMap;
use std::mem::discriminant;

use ising_pipeline::{Column, Error, Input, Need, Result, Table};
use serde::{Deserialize, Serialize};

/// By column, the value or the list of values that a row may have, such as
/// `{"dynamics": "parallel", "size": [16, 32]}`. The default keeps every row.
#[derive(Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Selection(BTreeMap<String, WantedCells>);

#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a number, a text, true or false, or a list of them"
)]
enum WantedCells {
    One(Cell),
    AnyOf(Vec<Cell>),
}

/// A value that a spec and a table can both hold.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Cell {
    Bool(bool),
    Number(f64),
    Text(String),
}

impl Selection {
    /// The indices of the rows that are kept.
    pub fn rows(&self, table: &Table) -> Result<Vec<usize>> {
        let mut rows: Vec<_> = (0..table.len()).collect();
        for (name, wanted) in &self.0 {
            let wanted = match wanted {
                WantedCells::One(cell) => std::slice::from_ref(cell),
                WantedCells::AnyOf(cells) => cells,
            };
            let cells = Cell::column(table, name)?;
            let differs = |cell: &Cell| {
                wanted
                    .iter()
                    .any(|value| discriminant(value) != discriminant(cell))
            };
            if cells.iter().flatten().next().is_some_and(differs) {
                return Err(Error::bad_input(format!(
                    "select: the value for `{name}` must be of that column's type, {}",
                    table.column(name)?.column_type()
                )));
            }
            rows.retain(|&row| {
                cells[row]
                    .as_ref()
                    .is_some_and(|cell| wanted.contains(cell))
            });
        }
        Ok(rows)
    }

    /// The columns that `input` must have, for a selection given as the parameter `field`.
    pub fn needs<R>(&self, input: &Input<R>, field: &str) -> Vec<Need> {
        self.0
            .keys()
            .map(|column| Need::column(input, field, column))
            .collect()
    }
}

impl Cell {
    /// The cells of a column, with integers as numbers.
    pub fn column(table: &Table, name: &str) -> Result<Vec<Option<Self>>> {
        Ok(match table.column(name)? {
            Column::Text(texts) => texts
                .iter()
                .map(|text| text.clone().map(Self::Text))
                .collect(),
            Column::Bool(flags) => flags.iter().map(|flag| flag.map(Self::Bool)).collect(),
            _ => table
                .floats(name)?
                .into_iter()
                .map(|value| value.map(Self::Number))
                .collect(),
        })
    }
}
