//! The published tables and figures of one pipeline, and the manifest that says what they are.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Cache, StageRecord, UNITS_SUFFIX, discard, list, name_of};
use crate::hash::Key;
use crate::table::{Metadata, ParquetFile};
use crate::work::lock;
use crate::{Error, Result, Table, write_atomically};

/// The file that lies among a pipeline's outputs for as long as some may be out of date.
pub(super) const NOTICE: &str = "OUT-OF-DATE.txt";
const NOTICE_TEXT: &str = "The last run of this pipeline has not brought every file here up to date.\n\
    `ising plan` says which are behind, and `ising run` finishes them and removes this notice.\n";

/// Keeps one pipeline's published files in step with the cache.
pub(crate) struct Publisher {
    cache: Arc<Cache>,
    pipeline: String,
    manifest: Mutex<Manifest>,
    /// The files that were as the manifest says when the run began.
    intact: BTreeSet<String>,
}

/// What each stage of a pipeline last published, by the stage's name.
pub(super) type Manifest = BTreeMap<String, Publication>;

/// What one stage published, and how that was made.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Publication {
    pub key: Key,
    pub recipe: KeyRecipe,
    pub record: StageRecord,
    /// By path: the [`PublishedFile::stamp`] that the file was written for, and the hash of its bytes.
    files: BTreeMap<String, (Key, Key)>,
}

/// What goes into a stage's key, kept so that `plan` can say what changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct KeyRecipe {
    pub kind: String,
    pub source: Key,
    pub parameters: Value,
    /// The content of each input and file, by the field that names it.
    pub contents: BTreeMap<String, Key>,
}

/// A file to publish.
pub(crate) struct PublishedFile {
    /// From the root, such as `data/paper/times.parquet`.
    pub path: String,
    pub object: Key,
    /// A table's provenance; `None` for a file that is copied as it is.
    pub metadata: Option<Metadata>,
}

impl PublishedFile {
    /// All that the file's bytes depend on, so that a table need not be encoded to be checked.
    fn stamp(&self) -> Key {
        Key::of_json(json!([self.object, self.metadata, crate::VERSION]))
    }
}

impl Publisher {
    /// Checks the published files. A table in a newer format is refused before it can be replaced.
    pub fn open(cache: &Arc<Cache>, pipeline: &str) -> Result<Self> {
        let mut manifest: Manifest = cache
            .read_json(&cache.folder("pipelines").join(pipeline))?
            .unwrap_or_default();
        // A cache may come from anyone, and must not be able to name files elsewhere for removal.
        manifest
            .values_mut()
            .for_each(|stage| stage.files.retain(|path, _| is_output(path, pipeline)));
        let files = manifest.values().flat_map(|stage| &stage.files);
        let intact = files.filter(|(path, (_, hash))| {
            Key::of_file(&cache.root.join(path)).is_ok_and(|found| found == *hash)
        });
        let intact = intact.map(|(path, _)| path.clone()).collect();
        let publisher = Self {
            cache: Arc::clone(cache),
            pipeline: pipeline.to_owned(),
            manifest: Mutex::new(manifest),
            intact,
        };
        for path in publisher.foreign_tables() {
            let bytes = std::fs::read(&path).unwrap_or_default();
            if let Ok(file) = ParquetFile::of_any_format(bytes, &path.display().to_string()) {
                file.check_format()?;
            }
        }
        Ok(publisher)
    }

    /// The published tables that did not come from this cache, as in a fresh clone.
    fn foreign_tables(&self) -> Vec<PathBuf> {
        let mut tables = list(&self.folder("data"));
        let is_intact = |name: &str| {
            self.intact
                .contains(&format!("data/{}/{name}", self.pipeline))
        };
        tables.retain(|path| name_of(path).ends_with(".parquet") && !is_intact(name_of(path)));
        tables
    }

    /// Whether there are published units that the cache may not have.
    pub fn has_foreign_units(&self) -> bool {
        self.foreign_tables()
            .iter()
            .any(|path| name_of(path).ends_with(UNITS_SUFFIX))
    }

    /// The pipeline's folder under `data` or `figures`.
    pub fn folder(&self, parent: &str) -> PathBuf {
        self.cache.root.join(parent).join(&self.pipeline)
    }

    pub fn last(&self, stage: &str) -> Option<Publication> {
        lock(&self.manifest).get(stage).cloned()
    }

    /// The hash of an item's file, if that is already what it should be.
    pub fn current(&self, item: &PublishedFile) -> Option<Key> {
        let manifest = lock(&self.manifest);
        let (stamp, hash) = manifest
            .values()
            .find_map(|stage| stage.files.get(&item.path))?;
        (*stamp == item.stamp() && self.intact.contains(&item.path)).then_some(*hash)
    }

    /// Writes those of a stage's files that are not current, and removes those it no longer has.
    pub fn publish(
        &self,
        stage: &str,
        (key, recipe, record): (Key, KeyRecipe, StageRecord),
        items: &[PublishedFile],
        object: impl Fn(Key) -> Result<Arc<Vec<u8>>>,
    ) -> Result<()> {
        let mut files = BTreeMap::new();
        for item in items {
            let hash = self
                .current(item)
                .map_or_else(|| self.write(item, &object(item.object)?), Ok)?;
            files.insert(item.path.clone(), (item.stamp(), hash));
        }
        let publication = Publication {
            key,
            recipe,
            record,
            files,
        };
        let mut manifest = lock(&self.manifest);
        if manifest.get(stage) == Some(&publication) {
            return Ok(());
        }
        let old = manifest
            .remove(stage)
            .map(|old| old.files)
            .unwrap_or_default();
        old.keys()
            .filter(|path| !publication.files.contains_key(*path))
            .for_each(|path| self.remove(path));
        // A file such as index.html passes to a stage from the stage's former name.
        manifest.values_mut().for_each(|other| {
            other
                .files
                .retain(|path, _| !publication.files.contains_key(path))
        });
        manifest.insert(stage.to_owned(), publication);
        self.save(&manifest)
    }

    fn write(&self, item: &PublishedFile, object: &[u8]) -> Result<Key> {
        let table = item
            .metadata
            .as_ref()
            .map(|metadata| Table::decode(object)?.to_parquet(metadata))
            .transpose()?;
        let bytes = table.as_deref().unwrap_or(object);
        let (path, hash) = (self.cache.root.join(&item.path), Key::of_bytes(bytes));
        if !Key::of_file(&path).is_ok_and(|found| found == hash) {
            self.post_notice()?;
            write_atomically(&path, bytes)?;
        }
        Ok(hash)
    }

    /// Removes the table and figures of a stage that could not be brought up to date.
    ///
    /// Its units stay: being keyed, they cannot be out of date.
    pub fn withdraw(&self, stage: &str) {
        self.remove(&format!("data/{}/{stage}.parquet", self.pipeline));
        if let Some(old) = self.last(stage) {
            old.files
                .keys()
                .filter(|path| !path.ends_with(UNITS_SUFFIX))
                .for_each(|path| self.remove(path));
        }
    }

    /// Removes the files of stages that the spec no longer has.
    pub fn retire_all_but(&self, stages: &BTreeSet<&str>) -> Result<()> {
        let mut manifest = lock(&self.manifest);
        let gone: Vec<_> = manifest
            .extract_if(.., |name, _| !stages.contains(name.as_str()))
            .collect();
        // A file that someone has changed since is theirs.
        let files = gone.iter().flat_map(|(_, stage)| stage.files.keys());
        files
            .filter(|path| self.intact.contains(*path))
            .for_each(|path| self.remove(path));
        if gone.is_empty() {
            Ok(())
        } else {
            self.save(&manifest)
        }
    }

    fn remove(&self, path: &str) {
        discard(&self.cache.root.join(path));
    }

    fn save(&self, manifest: &Manifest) -> Result<()> {
        self.cache.write_json(
            &self.cache.folder("pipelines").join(&self.pipeline),
            manifest,
        )
    }

    /// Marks the outputs as not all current, before any is changed, so that even `kill -9` leaves the mark.
    pub fn post_notice(&self) -> Result<()> {
        for folder in [self.folder("data"), self.folder("figures")] {
            if folder.exists() && !folder.join(NOTICE).exists() {
                // Not by way of a temporary file: even an empty notice says enough.
                std::fs::write(folder.join(NOTICE), NOTICE_TEXT)
                    .map_err(|e| Error::io("write", &folder.join(NOTICE), e))?;
            }
        }
        Ok(())
    }

    pub fn remove_notice(&self) {
        ["figures", "data"]
            .iter()
            .for_each(|parent| discard(&self.folder(parent).join(NOTICE)));
    }
}

fn is_output(path: &str, pipeline: &str) -> bool {
    let path = Path::new(path);
    let is_in = |parent: &str| path.parent() == Some(&Path::new(parent).join(pipeline));
    path.file_name().is_some() && (is_in("data") || is_in("figures"))
}
