//! The trait that a kind of stage implements.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{ColumnType, Context, Foresight, Input, Invalid, Result, Row, Schema, Table};

/// The most points that one stage may have.
pub const MAX_POINTS: usize = 100_000;

/// A kind of stage: its parameters, as a spec gives them, and what it does with them.
///
/// Derive `Serialize` and `Deserialize`, with `deny_unknown_fields`. Fields of the types
/// [`Input`] and [`File`](crate::File) are the stage's inputs, at any depth.
pub trait Stage: Serialize + DeserializeOwned + Send + Sync + 'static {
    /// The kind's name in a spec.
    const KIND: &'static str;

    /// The code that decides the result, the kind's own file first. An edit to it reruns the stage.
    const SOURCE: &'static [Source];

    /// The table that the stage gives.
    fn gives(&self) -> Gives;

    /// Checks what the parameters' types do not, before anything runs.
    fn validate(&self) -> Result<(), Invalid> {
        Ok(())
    }

    /// The columns that parameters name, which are looked for before anything runs.
    fn needs(&self) -> Vec<Need> {
        Vec::new()
    }

    /// Checks the parameters against what is known of the `inputs` before anything runs, and gives
    /// what is then known of the stage's own table: some of its columns, with all its rows.
    ///
    /// A search knows its values of K, so a stage that asks it for another is refused at once.
    fn foresee(&self, _inputs: &Foresight) -> Result<Option<Table>, Invalid> {
        Ok(None)
    }

    /// About how many seconds of one core the stage takes with nothing cached, its units included.
    fn seconds(&self) -> f64 {
        0.02
    }

    /// About how many bytes of memory the stage needs at once, its largest unit included. A run
    /// that would exceed the machine's is refused before it begins.
    fn memory(&self) -> u64 {
        0
    }

    /// Whether the stage's cost lies in [`Unit`](crate::Unit)s. `plan` then rehearses it, with
    /// nothing run or written, to see which of them are cached.
    fn uses_units(&self) -> bool {
        false
    }

    /// Whether the stage does anything but compute, such as run a program. `plan` never runs it then.
    fn has_side_effects(&self) -> bool {
        false
    }

    /// Computes the table; `Table::default()` if the stage gives none.
    fn run(&self, cx: &Context) -> Result<Table>;
}

/// Source text on which a stage's result depends.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Source {
    /// One file, from `include_str!`.
    Text(&'static str),
    /// A folder, such as a library's `SOURCE`.
    Dir(&'static include_dir::Dir<'static>),
}

/// The table that a stage gives. What it returns is checked against this.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Gives {
    /// No table, only files.
    Nothing,
    /// These columns.
    Table(Schema),
    /// What the spec declares in the stage's `gives` field, and perhaps more columns.
    Declared(Declared),
    /// The rows of its inputs, which must all be of one kind.
    LikeInputs,
}

impl Gives {
    /// A table of rows `R`.
    pub fn rows<R: Row>() -> Self {
        Self::Table(R::schema())
    }
}

/// A table as a spec declares it. The default promises no column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = r#"expected a table's name, such as "critical-points", or its columns, such as {"k": float, "size": int, "label": text}"#
)]
#[non_exhaustive]
pub enum Declared {
    /// A known table, such as `"critical-points"`.
    Named(String),
    /// Columns, such as `{"k": float, "size": int}`, which may hold nulls.
    Columns(BTreeMap<String, ColumnType>),
}

impl Default for Declared {
    fn default() -> Self {
        Self::Columns(BTreeMap::new())
    }
}

/// A column that a parameter names in an input.
#[derive(Clone, Debug)]
pub struct Need {
    pub(crate) stage: String,
    pub(crate) field: String,
    pub(crate) column: String,
    pub(crate) column_type: Option<ColumnType>,
}

impl Need {
    /// The parameter `field` names `column` of `input`, of any type.
    pub fn column<R>(input: &Input<R>, field: &str, column: &str) -> Self {
        Self {
            stage: input.stage.clone(),
            field: field.to_owned(),
            column: column.to_owned(),
            column_type: None,
        }
    }

    /// The parameter `field` names `column` of `input`, which must hold numbers.
    pub fn numbers<R>(input: &Input<R>, field: &str, column: &str) -> Self {
        Self {
            column_type: Some(ColumnType::Float),
            ..Self::column(input, field, column)
        }
    }
}
