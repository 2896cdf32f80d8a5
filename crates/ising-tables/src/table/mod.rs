//! Tables of plain Rust columns, their schemas, typed rows and Parquet files.

mod arrow;
mod parquet;
mod row;
mod schema;

pub use ising_data::{Cells as Column, ColumnType};
pub use parquet::{Metadata, ParquetFile};
pub use row::Row;
#[doc(hidden)]
pub use row::{Codec, Plain, Text};
pub use schema::{Field, Schema};

use crate::{Error, Result, did_you_mean};

/// Named columns of one length. The default has no columns and no rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    columns: Vec<(String, Column)>,
}

impl Table {
    /// Checks that the columns have one length and different names.
    pub fn new<S: Into<String>>(columns: impl IntoIterator<Item = (S, Column)>) -> Result<Self> {
        let mut table = Self::default();
        for (name, column) in columns {
            table.push(name, column)?;
        }
        Ok(table)
    }

    /// Adds a column on the right.
    pub fn push(&mut self, name: impl Into<String>, column: Column) -> Result<()> {
        let name = name.into();
        if self.get(&name).is_some() {
            return Err(Error::bad_input(format!("two columns are named `{name}`")));
        }
        if !self.columns.is_empty() && column.len() != self.len() {
            let (has, others) = (column.len(), self.len());
            return Err(Error::failed(format!(
                "column `{name}` has {has} rows, the others {others}"
            )));
        }
        self.columns.push((name, column));
        Ok(())
    }

    /// The table of some typed rows.
    pub fn from_rows<R: Row>(rows: &[R]) -> Self {
        let names = R::schema().fields.into_iter().map(|field| field.name);
        let columns = names.zip(R::to_columns(rows)).collect();
        Self { columns }
    }

    /// The rows as a type. Columns that the type does not have are left out.
    pub fn rows<R: Row>(&self) -> Result<Vec<R>> {
        R::from_conforming(&self.clone().conform(&R::schema())?)
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.columns.first().map_or(0, |(_, column)| column.len())
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The columns with their names, from the left.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&str, &Column)> {
        self.columns
            .iter()
            .map(|(name, column)| (name.as_str(), column))
    }

    /// The columns with their names, from the left.
    pub fn into_columns(self) -> Vec<(String, Column)> {
        self.columns
    }

    /// The column of this name, if there is one.
    pub fn get(&self, name: &str) -> Option<&Column> {
        self.columns()
            .find(|(n, _)| *n == name)
            .map(|(_, column)| column)
    }

    /// The column of this name, or an error that suggests another.
    pub fn column(&self, name: &str) -> Result<&Column> {
        self.get(name).ok_or_else(|| {
            let hint = did_you_mean(name, self.columns().map(|(name, _)| name));
            Error::bad_input(format!("the table has no column `{name}`{hint}"))
        })
    }

    /// A column of floats or integers, as floats.
    pub fn floats(&self, name: &str) -> Result<Vec<Option<f64>>> {
        match self.column(name)?.clone().cast(ColumnType::Float) {
            Ok(Column::Float(values)) => Ok(values),
            _ => Err(Error::bad_input(format!(
                "column `{name}` does not hold numbers"
            ))),
        }
    }

    /// The rows with these indices, in this order.
    ///
    /// # Panics
    /// If an index is past the last row.
    pub fn take(&self, rows: &[usize]) -> Self {
        let take = |(name, column): &(String, Column)| (name.clone(), column.take(rows));
        let columns = self.columns.iter().map(take).collect();
        Self { columns }
    }

    /// Adds the rows of `other`. A column that only one table has is null in the other's rows.
    pub fn append(&mut self, other: Self) -> Result<()> {
        let (upper, lower) = (self.len(), other.len());
        let mut joined = self.columns.clone();
        for (name, column) in other.columns {
            let index = joined
                .iter()
                .position(|(n, _)| *n == name)
                .unwrap_or_else(|| {
                    joined.push((name.clone(), Column::nulls(column.column_type(), upper)));
                    joined.len() - 1
                });
            let appended = joined[index].1.append(column);
            appended.map_err(|e| e.within(format!("column `{name}`")))?;
        }
        joined
            .iter_mut()
            .for_each(|(_, column)| column.pad(upper + lower));
        self.columns = joined;
        Ok(())
    }

    /// Checks the table against a schema and gives it that schema's types and order.
    ///
    /// Integers become floats and whole floats integers where the schema says so. A nullable
    /// column that is absent is filled with nulls. Other columns are kept, on the right.
    pub fn conform(mut self, schema: &Schema) -> Result<Self> {
        let rows = self.len();
        let mut columns = Vec::new();
        for field in schema.fields() {
            let name = &field.name;
            if !field.nullable {
                self.column(name)?;
            }
            let column = match self.columns.iter().position(|(n, _)| n == name) {
                Some(index) => self.columns.remove(index).1.cast(field.column_type),
                None => Ok(Column::nulls(field.column_type, rows)),
            };
            let column = column.map_err(|e| e.within(format!("column `{name}`")))?;
            if let Some(row) = column.first_null().filter(|_| !field.nullable) {
                return Err(Error::bad_input(format!(
                    "column `{name}` is empty in row {}",
                    row + 1
                )));
            }
            columns.push((name.clone(), column));
        }
        columns.append(&mut self.columns);
        Ok(Self { columns })
    }

    /// The names, types and values as bytes: what is cached, and hashed into keys.
    #[doc(hidden)]
    pub fn encode(&self) -> Result<Vec<u8>> {
        Ok(postcard::to_stdvec(&self.columns)?)
    }

    #[doc(hidden)]
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let columns = postcard::from_bytes(bytes)?;
        Ok(Self { columns })
    }
}
