//! What can be known of the stages' tables from the spec alone.

use std::collections::BTreeMap;

use crate::{Input, Table};

/// What [`Stage::foresee`](crate::Stage::foresee) gave for the stages before this one.
#[derive(Default)]
pub struct Foresight(pub(crate) BTreeMap<String, Table>);

impl Foresight {
    /// The columns of an input that are known before anything runs, with all its rows.
    pub fn table<R>(&self, input: &Input<R>) -> Option<&Table> {
        self.0.get(&input.stage)
    }
}
