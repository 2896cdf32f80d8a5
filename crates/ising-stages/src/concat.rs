//! The stage that joins tables of one kind, one below the other.

use ising_pipeline::{
    AnyTable, Context, Foresight, Gives, Input, Invalid, Result, Source, Stage, Table,
};
use serde::{Deserialize, Serialize};

/// Joins tables of one kind, one below the other.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Concat {
    /// The stages whose rows are joined, in order.
    tables: Vec<Input<AnyTable>>,
}

impl Stage for Concat {
    const KIND: &'static str = "Concat";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::LikeInputs
    }

    fn validate(&self) -> Result<(), Invalid> {
        Invalid::unless(!self.tables.is_empty(), "tables", "name at least one stage")
    }

    fn foresee(&self, inputs: &Foresight) -> Result<Option<Table>, Invalid> {
        let mut joined = Table::default();
        for input in &self.tables {
            if inputs
                .table(input)
                .is_none_or(|table| joined.append(table.clone()).is_err())
            {
                return Ok(None);
            }
        }
        Ok(Some(joined))
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut joined = Table::default();
        for input in &self.tables {
            joined.append(cx.table(input)?)?;
        }
        Ok(joined)
    }
}
