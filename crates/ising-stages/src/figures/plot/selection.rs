//! Picks rows of a table by their values, and splits them into series.

use std::collections::BTreeMap;

use ising_figures::Label;
use ising_pipeline::{Column, Error, Result, Table};
use serde::{Deserialize, Serialize};

use crate::figures::number;

/// More series than this cannot be told apart.
const MAX_SERIES: usize = 40;

/// The rows to keep: by column, the value or the values that it may have.
pub(super) type Selection = BTreeMap<String, Wanted>;

#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a number, a text, true or false, or a list of them"
)]
pub(super) enum Wanted {
    One(Cell),
    AnyOf(Vec<Cell>),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Cell {
    Bool(bool),
    Number(f64),
    Text(String),
}

impl Cell {
    pub fn label(&self) -> Label {
        match self {
            Self::Bool(value) => value.to_string().into(),
            Self::Number(value) => Label::markup(&format!("${}$", number::short(*value))),
            Self::Text(text) => text.as_str().into(),
        }
    }
}

pub(super) fn select(table: &Table, selection: &Selection) -> Result<Table> {
    let mut rows: Vec<_> = (0..table.len()).collect();
    for (name, wanted) in selection {
        let wanted = match wanted {
            Wanted::One(cell) => std::slice::from_ref(cell),
            Wanted::AnyOf(cells) => cells,
        };
        let cells = cells(table, name)?;
        rows.retain(|&row| {
            cells[row]
                .as_ref()
                .is_some_and(|cell| wanted.contains(cell))
        });
    }
    Ok(table.take(&rows))
}

/// The rows for each value of a column, in the order in which the values first come.
pub(super) fn split(table: Table, by: Option<&str>) -> Result<Vec<(Option<Cell>, Table)>> {
    let Some(by) = by else {
        return Ok(vec![(None, table)]);
    };
    let mut groups: Vec<(Cell, Vec<usize>)> = Vec::new();
    for (row, cell) in cells(&table, by)?.into_iter().enumerate() {
        let Some(cell) = cell else { continue };
        match groups.iter_mut().find(|(value, _)| *value == cell) {
            Some((_, rows)) => rows.push(row),
            None => groups.push((cell, vec![row])),
        }
        if groups.len() > MAX_SERIES {
            return Err(Error::bad_input(format!(
                "`by` would make more than {MAX_SERIES} series of column `{by}`; `select` fewer rows"
            )));
        }
    }
    Ok(groups
        .into_iter()
        .map(|(cell, rows)| (Some(cell), table.take(&rows)))
        .collect())
}

fn cells(table: &Table, name: &str) -> Result<Vec<Option<Cell>>> {
    Ok(match table.column(name)? {
        Column::Text(texts) => texts
            .iter()
            .map(|text| text.clone().map(Cell::Text))
            .collect(),
        Column::Bool(flags) => flags.iter().map(|flag| flag.map(Cell::Bool)).collect(),
        _ => table
            .floats(name)?
            .into_iter()
            .map(|value| value.map(Cell::Number))
            .collect(),
    })
}
