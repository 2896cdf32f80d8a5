//! A temporary folder in which a toy pipeline is run.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use include_dir::Dir;
use ising_pipeline::{
    Action, Event, Pipeline, Plan, Registry, Result, RunOptions, RunOutcome, Status,
};

use crate::toy;

pub const SPEC: &str = r#"(
    seed: 7,
    stages: {
        "means": Sample(sizes: [30, 60], batches: 4, tuning: (scale: 0.5)),
        "total": Count(of: "means"),
        "figure": Draw(total: "total"),
    },
)"#;

pub type Files = BTreeMap<PathBuf, Vec<u8>>;

pub struct Folder {
    root: tempfile::TempDir,
    pub registry: Registry,
    pub options: RunOptions,
    events: Arc<Mutex<Vec<Event>>>,
}

impl Folder {
    /// A folder with this spec in it as `toy.ron`.
    pub fn new(spec: &str) -> Self {
        let root = tempfile::tempdir().unwrap();
        let events = Arc::<Mutex<Vec<Event>>>::default();
        let mut options = RunOptions::new(root.path());
        let heard = Arc::clone(&events);
        options.listener = Arc::new(move |event| heard.lock().unwrap().push(event));
        options.threads = 2;
        let folder = Self {
            root,
            registry: toy::registry::<0, 0>(),
            options,
            events,
        };
        folder.write("toy.ron", spec);
        folder
    }

    /// A folder in which [`SPEC`] has been run.
    pub fn after_run() -> Self {
        let folder = Self::new(SPEC);
        folder.run(&[]);
        folder.said();
        folder
    }

    pub fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.root.path().join(relative)
    }

    pub fn write(&self, relative: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn text(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    pub fn load(&self, spec: &str, sets: &[&str]) -> Result<Pipeline> {
        let sets: Vec<String> = sets.iter().map(|&set| set.to_owned()).collect();
        Pipeline::load(&self.path(spec), &sets, &Dir::new("", &[]), &self.registry)
    }

    pub fn try_run(&self, sets: &[&str]) -> Result<RunOutcome> {
        self.load("toy.ron", sets)?.run(&self.options)
    }

    /// The stages that ran, and the batches that were simulated.
    pub fn run(&self, sets: &[&str]) -> (Vec<String>, u64) {
        let outcome = self.try_run(sets).unwrap();
        let ran = outcome
            .stages
            .into_iter()
            .filter(|stage| stage.status == Status::Ran);
        (
            ran.map(|stage| stage.name).collect(),
            outcome.spin_updates.div_ceil(toy::UPDATES_PER_BATCH),
        )
    }

    #[track_caller]
    pub fn assert_runs(&self, sets: &[&str], stages: &[&str], batches: u64) {
        let (ran, simulated) = self.run(sets);
        assert_eq!(ran, stages);
        assert_eq!(simulated, batches);
    }

    pub fn plan(&self, sets: &[&str]) -> Plan {
        self.load("toy.ron", sets)
            .unwrap()
            .plan(&self.options)
            .unwrap()
    }

    pub fn actions(&self, sets: &[&str]) -> Vec<Action> {
        self.plan(sets)
            .stages
            .iter()
            .map(|stage| stage.action)
            .collect()
    }

    /// All that has been said since the last call.
    pub fn said(&self) -> String {
        format!("{:?}", std::mem::take(&mut *self.events.lock().unwrap()))
    }

    /// Every file below a folder, by its path from the root.
    pub fn files(&self, relative: impl AsRef<Path>) -> Files {
        let mut files = Files::new();
        for entry in fs::read_dir(self.path(&relative))
            .into_iter()
            .flatten()
            .flatten()
        {
            let path = relative.as_ref().join(entry.file_name());
            match fs::read(entry.path()) {
                Ok(bytes) => _ = files.insert(path, bytes),
                Err(_) => files.extend(self.files(path)),
            }
        }
        files
    }

    pub fn published(&self) -> Files {
        self.files("data/toy")
            .into_iter()
            .chain(self.files("figures/toy"))
            .collect()
    }

    pub fn remove(&self, relative: &str) {
        let path = self.path(relative);
        fs::remove_file(&path)
            .or_else(|_| fs::remove_dir_all(&path))
            .unwrap();
    }
}
