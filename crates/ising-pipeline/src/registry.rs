//! The kinds of stage, table and work unit that a program knows.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use include_dir::{Dir, DirEntry};

use crate::hash::Key;
use crate::spec::{self, Node};
use crate::work::{self, UnitOrder, UnitTask};
use crate::{
    Context, Error, Foresight, Gives, Invalid, Need, Result, Row, Schema, Source, Stage, Table,
    Unit, did_you_mean,
};

/// The kinds of stage, table and work unit that a program knows.
#[derive(Clone, Default)]
pub struct Registry {
    stages: BTreeMap<&'static str, StageKind>,
    tables: BTreeMap<String, Schema>,
    units: BTreeMap<&'static str, UnitKind>,
}

/// A kind of stage.
#[derive(Clone)]
pub(crate) struct StageKind {
    pub name: &'static str,
    pub read: fn(&Node) -> Result<Box<dyn AnyKind>>,
    sources: &'static [Source],
    source_key: OnceLock<Key>,
}

/// A kind of work unit.
#[derive(Clone, Copy)]
pub(crate) struct UnitKind {
    pub behaviour: fn() -> Key,
    pub task: fn(&UnitOrder) -> Result<UnitTask>,
}

impl Registry {
    /// Adds a kind of stage, in place of any other of its name.
    pub fn stage<S: Stage>(mut self) -> Self {
        let kind = StageKind {
            name: S::KIND,
            read: |node| Ok(Box::new(spec::read::<S>(node)?)),
            sources: S::SOURCE,
            source_key: OnceLock::new(),
        };
        self.stages.insert(S::KIND, kind);
        self
    }

    /// Adds a table that specs can declare by its name.
    pub fn table<R: Row>(mut self) -> Self {
        let schema = R::schema();
        self.tables.insert(schema.name().to_owned(), schema);
        self
    }

    /// Adds a kind of work unit, so that its behaviour can be checked and a cluster can run it.
    pub fn unit<U: Unit>(mut self) -> Self {
        self.units.insert(
            U::KIND,
            UnitKind {
                behaviour: work::behaviour::<U>,
                task: UnitTask::from_order::<U>,
            },
        );
        self
    }

    /// The tables that specs can declare, in the order of their names.
    pub fn tables(&self) -> impl Iterator<Item = &Schema> {
        self.tables.values()
    }

    pub(crate) fn kind(&self, name: &str) -> Result<&StageKind> {
        let hint = || did_you_mean(name, self.stages.keys());
        self.stages
            .get(name)
            .ok_or_else(|| Error::bad_input(format!("unknown kind of stage `{name}`{}", hint())))
    }

    pub(crate) fn unit_kind(&self, name: &str) -> Result<UnitKind> {
        let unlisted = || {
            Error::failed(format!(
                "the kind of work unit `{name}` is not listed with `Registry::unit`"
            ))
        };
        self.units.get(name).copied().ok_or_else(unlisted)
    }
}

impl StageKind {
    /// The hash of the kind's source text.
    pub fn source(&self) -> Key {
        *self.source_key.get_or_init(|| {
            let mut hasher = blake3::Hasher::new();
            for source in self.sources {
                match source {
                    Source::Text(text) => _ = hasher.update(text.as_bytes()),
                    Source::Dir(dir) => hash_dir(dir, &mut hasher),
                }
            }
            hasher.finalize().into()
        })
    }
}

fn hash_dir(dir: &Dir<'_>, hasher: &mut blake3::Hasher) {
    for entry in dir.entries() {
        match entry {
            DirEntry::Dir(inner) => hash_dir(inner, hasher),
            DirEntry::File(file) => _ = hasher.update(file.contents()),
        }
    }
}

/// A [`Stage`] whose type is forgotten.
pub(crate) trait AnyKind: Send + Sync {
    /// The parameters, with inputs and files marked.
    fn marked(&self) -> Result<serde_json::Value>;
    fn gives(&self) -> Gives;
    fn validate(&self) -> Result<(), Invalid>;
    fn needs(&self) -> Vec<Need>;
    fn foresee(&self, inputs: &Foresight) -> Result<Option<Table>, Invalid>;
    fn seconds(&self) -> f64;
    fn memory(&self) -> u64;
    fn uses_units(&self) -> bool;
    fn has_side_effects(&self) -> bool;
    fn run(&self, cx: &Context) -> Result<Table>;
}

impl<S: Stage> AnyKind for S {
    fn marked(&self) -> Result<serde_json::Value> {
        Ok(serde_json::to_value(self)?)
    }

    fn gives(&self) -> Gives {
        Stage::gives(self)
    }

    fn validate(&self) -> Result<(), Invalid> {
        Stage::validate(self)
    }

    fn needs(&self) -> Vec<Need> {
        Stage::needs(self)
    }

    fn foresee(&self, inputs: &Foresight) -> Result<Option<Table>, Invalid> {
        Stage::foresee(self, inputs)
    }

    fn seconds(&self) -> f64 {
        work::usable_seconds(Stage::seconds(self))
    }

    fn memory(&self) -> u64 {
        Stage::memory(self)
    }

    fn uses_units(&self) -> bool {
        Stage::uses_units(self)
    }

    fn has_side_effects(&self) -> bool {
        Stage::has_side_effects(self)
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let result = ising_tables::internal::contain(|| Stage::run(self, cx));
        result.map_err(|error| error.spelled(crate::spelling::field))
    }
}
