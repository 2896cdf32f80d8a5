//! The cells of one column.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::memory::{self, OutOfMemory};
use crate::{Error, Result};

/// The cells of a column; `None` is null.
// The order of the variants is part of the cache's format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cells {
    /// 64-bit floats.
    Float(Vec<Option<f64>>),
    /// 64-bit integers.
    Int(Vec<Option<i64>>),
    /// UTF-8 text.
    Text(Vec<Option<String>>),
    /// True or false.
    Bool(Vec<Option<bool>>),
    /// A list of 64-bit floats in each cell.
    Floats(Vec<Option<Vec<f64>>>),
}

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ColumnType {
    /// 64-bit floats.
    Float,
    /// 64-bit integers.
    Int,
    /// UTF-8 text.
    Text,
    /// True or false.
    Bool,
    /// Lists of 64-bit floats.
    Floats,
}

/// Evaluates one expression on the cells, whatever their type; `same` names their variant.
macro_rules! on_cells {
    ($column:expr, |$cells:ident, $same:pat_param| $body:expr) => {
        on_cells!($column, $cells, $same, $body, Float Int Text Bool Floats)
    };
    ($column:expr, $cells:ident, $same:pat, $body:expr, $($variant:ident)*) => {
        match $column {
            $(Cells::$variant($cells) => {
                let $same = Cells::$variant;
                $body
            })*
        }
    };
}

impl Cells {
    /// A column of `rows` nulls.
    #[doc(hidden)]
    pub fn nulls(column_type: ColumnType, rows: usize) -> Self {
        match column_type {
            ColumnType::Float => Self::Float(vec![None; rows]),
            ColumnType::Int => Self::Int(vec![None; rows]),
            ColumnType::Text => Self::Text(vec![None; rows]),
            ColumnType::Bool => Self::Bool(vec![None; rows]),
            ColumnType::Floats => Self::Floats(vec![None; rows]),
        }
    }

    /// What the column holds.
    pub fn column_type(&self) -> ColumnType {
        match self {
            Self::Float(_) => ColumnType::Float,
            Self::Int(_) => ColumnType::Int,
            Self::Text(_) => ColumnType::Text,
            Self::Bool(_) => ColumnType::Bool,
            Self::Floats(_) => ColumnType::Floats,
        }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        on_cells!(self, |cells, _| cells.len())
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A copy of at most so many `rows` at the top.
    pub(crate) fn first(&self, rows: usize) -> Result<Self, OutOfMemory> {
        let rows = rows.min(self.len());
        let bytes = if matches!(self, Self::Text(_)) {
            64
        } else {
            16
        };
        memory::claim(rows, bytes)?;
        Ok(on_cells!(self, |cells, same| same(cells[..rows].to_vec())))
    }

    /// A cell as text, which is empty for a null. A list has none.
    pub(crate) fn text(&self, row: usize) -> Option<String> {
        let cell = match self {
            Self::Text(cells) => cells[row].clone(),
            Self::Float(cells) => cells[row].map(|value| value.to_string()),
            Self::Int(cells) => cells[row].map(|value| value.to_string()),
            Self::Bool(cells) => cells[row].map(|value| value.to_string()),
            Self::Floats(_) => return None,
        };
        Some(cell.unwrap_or_default())
    }

    #[doc(hidden)]
    pub fn first_null(&self) -> Option<usize> {
        on_cells!(self, |cells, _| cells.iter().position(Option::is_none))
    }

    #[doc(hidden)]
    pub fn take(&self, rows: &[usize]) -> Self {
        on_cells!(self, |cells, same| same(
            rows.iter().map(|&row| cells[row].to_owned()).collect()
        ))
    }

    #[doc(hidden)]
    pub fn pad(&mut self, rows: usize) {
        on_cells!(self, |cells, _| cells.resize(rows, None));
    }

    #[doc(hidden)]
    pub fn append(&mut self, other: Self) -> Result<()> {
        if let (Self::Int(_), Self::Float(_)) = (&*self, &other) {
            *self = self.clone().cast(ColumnType::Float)?;
        }
        let other = other.cast(self.column_type())?;
        match (self, other) {
            (Self::Float(upper), Self::Float(lower)) => upper.extend(lower),
            (Self::Int(upper), Self::Int(lower)) => upper.extend(lower),
            (Self::Text(upper), Self::Text(lower)) => upper.extend(lower),
            (Self::Bool(upper), Self::Bool(lower)) => upper.extend(lower),
            (Self::Floats(upper), Self::Floats(lower)) => upper.extend(lower),
            _ => unreachable!("the lower column was cast to the upper one's type"),
        }
        Ok(())
    }

    /// The same values as another type: integers as floats, whole floats as integers, nulls as any.
    #[doc(hidden)]
    pub fn cast(self, to: ColumnType) -> Result<Self> {
        match (self, to) {
            (column, _) if column.column_type() == to => Ok(column),
            (Self::Int(cells), ColumnType::Float) => Ok(Self::Float(
                cells
                    .into_iter()
                    .map(|cell| cell.map(|n| n as f64))
                    .collect(),
            )),
            (Self::Float(cells), ColumnType::Int) => {
                let whole = |(row, cell): (usize, Option<f64>)| match cell {
                    Some(x) if x.fract() != 0.0 || x.abs() >= i64::MAX as f64 => Err(
                        Error::bad_input(format!("{x} in row {} is not an integer", row + 1)),
                    ),
                    _ => Ok(cell.map(|x| x as i64)),
                };
                cells
                    .into_iter()
                    .enumerate()
                    .map(whole)
                    .collect::<Result<_>>()
                    .map(Self::Int)
            }
            (column, _) if on_cells!(&column, |cells, _| cells.iter().all(Option::is_none)) => {
                Ok(Self::nulls(to, column.len()))
            }
            (column, _) => Err(Error::bad_input(format!(
                "its type is {}, not {to}",
                column.column_type()
            ))),
        }
    }
}

impl fmt::Display for ColumnType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Float => "float",
            Self::Int => "int",
            Self::Text => "text",
            Self::Bool => "bool",
            Self::Floats => "floats",
        })
    }
}
