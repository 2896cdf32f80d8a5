//! The names, types and meanings of a table's columns.

use serde::{Deserialize, Serialize};

use super::ColumnType;

/// The columns that a table is sure to have. It may have others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Schema {
    name: String,
    doc: String,
    pub(super) fields: Vec<Field>,
}

/// One column of a [`Schema`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Field {
    /// The column's name.
    pub name: String,
    /// What it holds.
    pub column_type: ColumnType,
    /// Whether a cell may be null.
    pub nullable: bool,
    /// What it means.
    pub doc: String,
}

impl Schema {
    /// A schema with no columns yet, under the name by which specs know it.
    pub fn new(name: &str, doc: &str) -> Self {
        Self {
            name: name.to_owned(),
            doc: doc.trim().to_owned(),
            fields: Vec::new(),
        }
    }

    /// Adds a column.
    pub fn with(mut self, name: &str, column_type: ColumnType, nullable: bool, doc: &str) -> Self {
        let (name, doc) = (name.to_owned(), doc.trim().to_owned());
        self.fields.push(Field {
            name,
            column_type,
            nullable,
            doc,
        });
        self
    }

    /// The name by which specs know the table, such as `critical-points`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What a row is.
    pub fn doc(&self) -> &str {
        &self.doc
    }

    /// The columns, from the left.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The column of this name.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }
}
