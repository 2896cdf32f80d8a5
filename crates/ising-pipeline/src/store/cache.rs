//! The cache's files, each with a format version and a checksum.

use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{discard, list, name_of};
use crate::codes::CACHE_DAMAGED;
use crate::context::Fact;
use crate::event::Voice;
use crate::hash::Key;
use crate::work::lock;
use crate::{Error, Result, write_atomically};

/// The newest format of cache files that this program reads, and the one that it writes.
const FORMAT: u32 = 1;
const MAGIC: &str = "ising-cache";

/// The cache of one folder. A damaged file is reported, and then counts as absent.
pub(crate) struct Cache {
    /// The folder that has `data/` and `figures/` in it.
    pub root: PathBuf,
    pub voice: Voice,
    /// False for `plan`, which leaves even damaged files alone.
    pub writable: bool,
    reported: Mutex<BTreeSet<PathBuf>>,
}

/// All that a stage gave. Its table and files are objects.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct StageRecord {
    /// What the stage asked its context, and the answers for which the result holds.
    pub facts: BTreeMap<Fact, String>,
    /// The behaviour of each kind of unit that it used.
    pub behaviours: BTreeMap<String, Key>,
    pub table: Option<Key>,
    pub units: Option<Key>,
    /// By name; one that starts with a dot follows the stage's name.
    pub files: BTreeMap<String, Key>,
    pub warnings: Vec<String>,
    pub closing: Vec<String>,
}

impl StageRecord {
    /// What the stages that take this one depend on.
    pub fn content(&self) -> Key {
        Key::of_json(serde_json::json!([self.table, self.files]))
    }

    pub fn objects(&self) -> impl Iterator<Item = Key> {
        self.table
            .iter()
            .chain(&self.units)
            .chain(self.files.values())
            .copied()
    }

    /// The name of its file: the stage's key, then a hash of the circumstances.
    pub fn file_name(&self, key: Key) -> String {
        format!(
            "{key}-{}",
            Key::of_json(serde_json::json!([self.facts, self.behaviours]))
        )
    }
}

impl Cache {
    pub fn new(root: &Path, voice: Voice, writable: bool) -> Self {
        Self {
            root: root.to_owned(),
            voice,
            writable,
            reported: Mutex::default(),
        }
    }

    /// One of the cache's own folders.
    pub fn folder(&self, name: &str) -> PathBuf {
        self.root.join("data/cache").join(name)
    }

    /// The content of a file, if it is there and intact.
    fn read(&self, path: &Path) -> Result<Option<Vec<u8>>> {
        Ok(self.read_with_hash(path)?.map(|(_, content)| content))
    }

    fn read_with_hash(&self, path: &Path) -> Result<Option<(Key, Vec<u8>)>> {
        let mut bytes = match std::fs::read(path) {
            Ok(bytes) => bytes,
            Err(e) if matches!(e.kind(), NotFound | NotADirectory) => return Ok(None),
            Err(e) => return Err(Error::io("read", path, e)),
        };
        if let Some((checksum, content)) = split_header(path, &bytes)?
            && let Some(hash) = Key::parse(checksum)
            && hash == Key::of_bytes(content)
        {
            bytes.drain(..bytes.len() - content.len());
            return Ok(Some((hash, bytes)));
        }
        self.reject(path);
        Ok(None)
    }

    fn write(&self, path: &Path, content: &[u8]) -> Result<()> {
        write_atomically(
            path,
            &[
                header(&Key::of_bytes(content).to_string()).as_bytes(),
                content,
            ]
            .concat(),
        )
    }

    pub fn read_json<T: DeserializeOwned>(&self, path: &Path) -> Result<Option<T>> {
        let parse = |bytes: Vec<u8>| {
            serde_json::from_slice(&bytes)
                .inspect_err(|_| self.reject(path))
                .ok()
        };
        Ok(self.read(path)?.and_then(parse))
    }

    pub fn write_json(&self, path: &Path, value: &impl Serialize) -> Result<()> {
        self.write(path, &serde_json::to_vec(value)?)
    }

    /// Tells the user, once, that a file is damaged.
    pub fn report_damage(&self, path: &Path) {
        if lock(&self.reported).insert(path.to_owned()) {
            let path = path.display();
            self.voice.warn(
                CACHE_DAMAGED,
                format!("{path} is damaged (cut short or altered); what is lost is recomputed"),
            );
        }
    }

    pub(super) fn reject(&self, path: &Path) {
        self.report_damage(path);
        if self.writable {
            discard(path);
        }
    }

    pub fn object_path(&self, key: Key) -> PathBuf {
        self.folder("objects").join(key.to_string())
    }

    pub fn object(&self, key: Key) -> Result<Option<Vec<u8>>> {
        let path = self.object_path(key);
        let found = self.read_with_hash(&path)?;
        // An intact file may yet have been copied over another.
        if found.as_ref().is_some_and(|(hash, _)| *hash != key) {
            self.reject(&path);
            return Ok(None);
        }
        Ok(found.map(|(_, bytes)| bytes))
    }

    pub fn keep_object(&self, key: Key, bytes: &[u8]) -> Result<()> {
        if self.object(key)?.is_none() {
            self.write(&self.object_path(key), bytes)?;
        }
        Ok(())
    }

    /// The results that are stored under a stage's key, for whatever circumstances.
    pub fn records(&self, key: Key) -> Result<Vec<StageRecord>> {
        let prefix = key.to_string();
        let mut records = Vec::new();
        for path in list(&self.folder("results"))
            .iter()
            .filter(|path| name_of(path).starts_with(&prefix))
        {
            match self.read_json::<(Key, StageRecord)>(path)? {
                Some((stored, record)) if stored == key => records.push(record),
                Some(_) => self.reject(path),
                None => {}
            }
        }
        Ok(records)
    }

    pub fn keep_record(&self, key: Key, record: &StageRecord) -> Result<()> {
        self.write_json(
            &self.folder("results").join(record.file_name(key)),
            &(key, record),
        )
    }
}

/// The first line of every cache file.
pub(super) fn header(label: &str) -> String {
    format!("{MAGIC} {FORMAT} {label}\n")
}

/// The label in a file's first line and the bytes after it; `None` if that line is damaged.
pub(super) fn split_header<'a>(
    path: &Path,
    bytes: &'a [u8],
) -> Result<Option<(&'a str, &'a [u8])>> {
    let parts = memchr::memchr(b'\n', bytes).and_then(|end| {
        let mut words = std::str::from_utf8(&bytes[..end])
            .ok()?
            .strip_prefix(MAGIC)?
            .strip_prefix(' ')?
            .splitn(2, ' ');
        Some((
            words.next()?.parse::<u32>().ok()?,
            words.next().unwrap_or_default(),
            &bytes[end + 1..],
        ))
    });
    match parts {
        Some((FORMAT, label, content)) => Ok(Some((label, content))),
        Some((format, ..)) if format > FORMAT => {
            Err(Error::newer_format(path.display(), format, FORMAT))
        }
        _ => Ok(None),
    }
}
