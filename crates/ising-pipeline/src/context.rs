//! What a running stage can see and do.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::path::Path;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use crate::work::lock;
use crate::{Error, Input, Result, Row, Schema, Table, Work};

/// What a running stage can see and do.
///
/// Whatever a stage asks of it becomes part of the stage's key: one that prints the pipeline's
/// note is rerun when the note changes, and the others are not.
pub struct Context<'a> {
    pub(crate) environment: &'a dyn Environment,
    pub(crate) work: Work,
    pub(crate) effects: Mutex<Effects>,
}

/// Where an input was published. Paths are relative to the pipeline's folder of figures.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InputOrigin {
    /// The stage's name.
    pub name: String,
    /// The stage's kind.
    pub kind: String,
    /// Its Parquet table, such as `../../data/paper/times.parquet`, if it gives one.
    pub table: Option<String>,
    /// Its files, such as `fig01-phase-diagram.svg`.
    pub files: Vec<String>,
    /// The stages that it takes.
    pub inputs: Vec<InputOrigin>,
}

/// What produced the tables upstream of a stage, however much of it was cached.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Provenance {
    /// The pipeline's seed.
    pub seed: u64,
    /// The spin updates of all their work units, each counted once.
    pub spin_updates: u64,
    /// The program's version.
    pub version: &'static str,
}

/// Something beside its parameters and inputs that a stage may ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Fact {
    Name,
    Pipeline,
    Title,
    Note,
    Seed,
    Upstream,
}

/// A stage's place in its pipeline.
pub(crate) trait Environment: Sync {
    fn text(&self, fact: Fact) -> &str;
    fn seed(&self) -> u64;
    fn folder(&self) -> &Path;
    fn schema(&self) -> Option<&Schema>;
    fn table(&self, stage: &str) -> Result<Table>;
    fn file(&self, stage: &str, extension: &str) -> Result<Vec<u8>>;
    fn origin(&self, stage: &str) -> Result<InputOrigin>;
    fn spin_updates(&self) -> Result<u64>;
}

/// All that a stage did, but for giving its table.
#[derive(Default)]
pub(crate) struct Effects {
    pub facts: BTreeSet<Fact>,
    /// Sorted, since points that run side by side warn in no fixed order.
    pub warnings: BTreeSet<String>,
    pub closing: Vec<String>,
    /// By name; one that starts with a dot follows the stage's name.
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Context<'_> {
    /// The rows of an input.
    pub fn rows<R: Row>(&self, input: &Input<R>) -> Result<Vec<R>> {
        let rows = self.table(input)?.rows();
        rows.map_err(|e| e.within(format!("input `{}`", input.stage)))
    }

    /// The table of an input, with all its columns.
    pub fn table<R>(&self, input: &Input<R>) -> Result<Table> {
        self.environment.table(&input.stage)
    }

    /// The file that an input wrote with this extension.
    pub fn file<R>(&self, input: &Input<R>, extension: &str) -> Result<Vec<u8>> {
        self.environment.file(&input.stage, extension)
    }

    /// The name and the published files of an input.
    pub fn origin<R>(&self, input: &Input<R>) -> Result<InputOrigin> {
        self.ask(Fact::Upstream);
        self.environment.origin(&input.stage)
    }

    /// What produced the tables upstream.
    pub fn provenance(&self) -> Result<Provenance> {
        self.ask(Fact::Upstream);
        Ok(Provenance {
            seed: self.seed(),
            spin_updates: self.environment.spin_updates()?,
            version: crate::VERSION,
        })
    }

    /// The handle that runs work units.
    pub fn work(&self) -> &Work {
        &self.work
    }

    /// The pipeline's seed.
    pub fn seed(&self) -> u64 {
        self.ask(Fact::Seed);
        self.environment.seed()
    }

    /// The stage's name. A stage that asks for it is rerun when it is renamed.
    pub fn name(&self) -> &str {
        self.ask(Fact::Name)
    }

    /// The pipeline's name.
    pub fn pipeline(&self) -> &str {
        self.ask(Fact::Pipeline)
    }

    /// The pipeline's title, or else its name.
    pub fn title(&self) -> &str {
        self.ask(Fact::Title)
    }

    /// The pipeline's note for its figures, such as "reduced sizes and budgets".
    pub fn note(&self) -> Option<&str> {
        Some(self.ask(Fact::Note)).filter(|note| !note.is_empty())
    }

    /// The columns that the stage must give, with a declared name looked up.
    pub fn schema(&self) -> Option<&Schema> {
        self.environment.schema()
    }

    /// The folder of the spec that defines the stage.
    pub fn spec_folder(&self) -> &Path {
        self.environment.folder()
    }

    /// Warns the user, now and whenever the result is taken from the cache.
    pub fn warn(&self, message: impl Display) {
        lock(&self.effects).warnings.insert(message.to_string());
    }

    /// Passes on a library's warnings, with their settings as fields of a spec. Notes are left out.
    pub fn diagnose(&self, diagnostics: &ising_diagnostics::Diagnostics) {
        let warnings = diagnostics.spelled(crate::spec::spelling::field).warnings();
        lock(&self.effects).warnings.extend(warnings);
    }

    /// Adds a line to those that `run` prints last, also when the stage is cached.
    ///
    /// `{figures}` in it becomes the path of the pipeline's folder of figures.
    pub fn closing_line(&self, line: impl Display) {
        lock(&self.effects).closing.push(line.to_string());
    }

    /// Publishes `figures/<pipeline>/<stage>.<extension>` once the stage has succeeded.
    pub fn write(&self, extension: &str, bytes: impl Into<Vec<u8>>) -> Result<()> {
        self.keep(extension, format!(".{extension}"), bytes.into())
    }

    /// Publishes `figures/<pipeline>/<name>`, such as `index.html`, once the stage has succeeded.
    pub fn write_named(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<()> {
        self.keep(name, name.to_owned(), bytes.into())
    }

    fn keep(&self, given: &str, name: String, bytes: Vec<u8>) -> Result<()> {
        let plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
        if given.is_empty() || given.starts_with('.') || !given.chars().all(plain) {
            return Err(Error::failed(format!("`{given}` is not a plain file name")));
        }
        lock(&self.effects).files.insert(name, bytes);
        Ok(())
    }

    fn ask(&self, fact: Fact) -> &str {
        lock(&self.effects).facts.insert(fact);
        self.environment.text(fact)
    }
}
