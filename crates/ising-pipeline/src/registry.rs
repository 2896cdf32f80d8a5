//! The kinds of stage, table and work unit that a program knows.

use std::collections::BTreeMap;

use crate::{Row, Schema, Stage, Unit};

/// The kinds of stage, table and work unit that a program knows.
#[derive(Clone, Default)]
pub struct Registry {
    tables: BTreeMap<String, Schema>,
}

impl Registry {
    /// Adds a kind of stage, in place of any other of its name.
    pub fn stage<S: Stage>(self) -> Self {
        self
    }

    /// Adds a table that specs can declare by its name.
    pub fn table<R: Row>(mut self) -> Self {
        let schema = R::schema();
        self.tables.insert(schema.name().to_owned(), schema);
        self
    }

    /// Adds a kind of work unit, so that a cluster's nodes can run it.
    pub fn unit<U: Unit>(self) -> Self {
        self
    }
}
