//! Running a spec in a folder of its own.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use include_dir::Dir;
use ising_pipeline::{Pipeline, Result, Row, RunOptions, RunOutcome, Table};
use tempfile::TempDir;

use crate::synthetic::Synthetic;

/// A finished run of a pipeline named `test`.
pub struct Run {
    pub folder: TempDir,
    pub outcome: RunOutcome,
    /// All that the run reported, as text.
    pub events: String,
}

impl Run {
    /// Runs the stages `only`, or all if there are none, with the overrides `sets`.
    pub fn of(spec: &str, only: &[&str], sets: &[&str]) -> Self {
        Self::within(TempDir::new().unwrap(), spec, only, sets)
    }

    pub fn within(folder: TempDir, spec: &str, only: &[&str], sets: &[&str]) -> Self {
        let (outcome, events) = attempt(folder.path(), spec, only, sets);
        Self {
            outcome: outcome.unwrap_or_else(|error| panic!("{error}: {events}")),
            folder,
            events,
        }
    }

    pub fn table(&self, stage: &str) -> Table {
        let path = self
            .folder
            .path()
            .join(format!("data/test/{stage}.parquet"));
        Table::read(&path).unwrap()
    }

    pub fn rows<R: Row>(&self, stage: &str) -> Vec<R> {
        self.table(stage).rows().unwrap()
    }

    /// A file among the figures.
    pub fn path(&self, file: &str) -> PathBuf {
        self.folder.path().join("figures/test").join(file)
    }

    pub fn text(&self, file: &str) -> String {
        std::fs::read_to_string(self.path(file)).unwrap()
    }
}

/// All that a run reports, which must fail.
pub fn failure(spec: &str, only: &[&str], sets: &[&str]) -> String {
    let (outcome, events) = attempt(TempDir::new().unwrap().path(), spec, only, sets);
    format!("{}: {events}", outcome.expect_err("the run should fail"))
}

/// Why a spec is refused before anything runs.
pub fn refusal(spec: &str, set: &str) -> String {
    let error = load(TempDir::new().unwrap().path(), spec, &[set])
        .err()
        .expect(set);
    assert_eq!(error.kind(), ising_pipeline::ErrorKind::BadInput, "{error}");
    error.to_string()
}

fn attempt(
    folder: &Path,
    spec: &str,
    only: &[&str],
    sets: &[&str],
) -> (Result<RunOutcome>, String) {
    let (sender, events) = mpsc::channel();
    let mut options = RunOptions::new(folder);
    options.only = only.iter().map(ToString::to_string).collect();
    options.listener = Arc::new(move |event| sender.send(format!("{event:?}")).unwrap());
    let outcome = load(folder, spec, sets).unwrap().run(&options);
    (outcome, events.try_iter().collect())
}

fn load(folder: &Path, spec: &str, sets: &[&str]) -> Result<Pipeline> {
    let path = folder.join("test.ron");
    std::fs::write(&path, spec).unwrap();
    let sets: Vec<_> = sets.iter().map(ToString::to_string).collect();
    let registry = ising_stages::registry().stage::<Synthetic>();
    Pipeline::load(&path, &sets, &Dir::new("", &[]), &registry)
}
