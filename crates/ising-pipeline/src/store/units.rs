//! Where finished units are looked for: the cache's packs, the published tables, and the program's own.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use super::pack::{self, Appender, Packed};
use super::{Cache, UNITS_SUFFIX, discard, list, name_of};
use crate::hash::Key;
use crate::table::ParquetFile;
use crate::work::{Archive, Finished, lock};
use crate::{Column, Error, Result};

/// With more packs than this, they are merged into one.
const MAX_PACKS: usize = 16;

/// The finished units of one folder. Nothing is read until one is asked for.
pub(crate) struct UnitStore {
    cache: Arc<Cache>,
    fresh: bool,
    built_in: Vec<BuiltIn>,
    known: OnceLock<Result<BTreeMap<Key, Packed>>>,
    appender: Mutex<Option<Appender>>,
}

impl UnitStore {
    /// A `fresh` store finds nothing, but keeps what it is given.
    pub fn new(
        cache: &Arc<Cache>,
        fresh: bool,
        built_in: &[(&'static str, &'static [u8])],
    ) -> Self {
        let unread = |&(name, bytes)| BuiltIn {
            name,
            bytes,
            keys: OnceLock::new(),
            units: OnceLock::new(),
        };
        Self {
            cache: Arc::clone(cache),
            fresh,
            built_in: built_in.iter().map(unread).collect(),
            known: OnceLock::new(),
            appender: Mutex::new(None),
        }
    }

    /// Every unit in the folder. Those that were not in the cache are copied into it, so that
    /// they outlive the published table that they came from.
    pub fn known(&self) -> Result<&BTreeMap<Key, Packed>> {
        self.known
            .get_or_init(|| self.load())
            .as_ref()
            .map_err(Error::clone)
    }

    /// Reports and repairs damaged packs, at the cost of hashing them.
    pub fn verify(&self) -> Result<()> {
        for path in list(&self.cache.folder("units")) {
            if pack::read(&path)?.damaged {
                return self.known().map(drop);
            }
        }
        Ok(())
    }

    fn load(&self) -> Result<BTreeMap<Key, Packed>> {
        let cache = &self.cache;
        let packs = list(&cache.folder("units"));
        let mut known = BTreeMap::new();
        let mut damaged = false;
        for path in &packs {
            let contents = pack::read(path)?;
            if contents.damaged {
                cache.report_damage(path);
                damaged = true;
            }
            known.extend(contents.units.into_iter().map(|unit| (unit.key, unit)));
        }
        let cached = known.len();
        let below = |folders: Vec<PathBuf>| {
            folders
                .iter()
                .flat_map(|folder| list(folder))
                .collect::<Vec<_>>()
        };
        for path in below(list(&cache.root.join("data")))
            .iter()
            .filter(|path| name_of(path).ends_with(UNITS_SUFFIX))
        {
            self.add_published(path, &mut known)?;
        }
        // Jobs on a cluster go on after the process that submitted them has died.
        for path in below(below(list(&cache.folder("slurm"))))
            .iter()
            .filter(|path| name_of(path).ends_with(".pack"))
        {
            known.extend(
                pack::read(path)?
                    .units
                    .into_iter()
                    .map(|unit| (unit.key, unit)),
            );
        }
        if cache.writable && (damaged || known.len() > cached || packs.len() > MAX_PACKS) {
            pack::write(&new_pack(cache), known.values())?;
            packs.iter().for_each(|path| discard(path));
        }
        Ok(known)
    }

    /// Adds the units of a published table, unless all are `known`. A damaged table has none.
    fn add_published(&self, path: &Path, known: &mut BTreeMap<Key, Packed>) -> Result<()> {
        let file = (std::fs::read(path).map_err(Error::from))
            .and_then(|bytes| ParquetFile::of_any_format(bytes, &path.display().to_string()));
        if let Ok(file) = &file {
            file.check_format()?;
        }
        let units =
            file.and_then(
                |file| match keys_of(&file)?.iter().all(|key| known.contains_key(key)) {
                    true => Ok(BTreeMap::new()),
                    false => units_of(&file),
                },
            );
        match units {
            Ok(units) => known.extend(units),
            Err(_) => self.cache.report_damage(path),
        }
        Ok(())
    }
}

/// The keys in a table of units, which are much quicker to read than its sums.
fn keys_of(file: &ParquetFile) -> Result<BTreeSet<Key>> {
    let keys = match file.column("key")? {
        Column::Text(keys) => keys.iter().map(|key| Key::parse(key.as_ref()?)).collect(),
        _ => None,
    };
    keys.ok_or_else(|| Error::failed("a unit has no key"))
}

fn units_of(file: &ParquetFile) -> Result<BTreeMap<Key, Packed>> {
    let table = file.table()?;
    if file.metadata().get("ising.content") != Some(&Key::of_bytes(&table.encode()?).to_string()) {
        return Err(Error::failed("its checksum is wrong"));
    }
    let keyed = |unit| Packed::new(unit).map(|unit| (unit.key, unit));
    table.rows::<Finished>()?.iter().map(keyed).collect()
}

/// One of the program's own tables. Most runs need none of them, so each is read when it is needed.
struct BuiltIn {
    name: &'static str,
    bytes: &'static [u8],
    keys: OnceLock<BTreeSet<Key>>,
    units: OnceLock<BTreeMap<Key, Packed>>,
}

impl BuiltIn {
    fn find(&self, key: Key, cache: &Cache) -> Option<&Packed> {
        let keys = self.keys.get_or_init(|| self.read(keys_of, cache));
        keys.get(&key)?;
        let units = self.units.get_or_init(|| self.read(units_of, cache));
        units.get(&key)
    }

    fn read<T: Default>(&self, part: fn(&ParquetFile) -> Result<T>, cache: &Cache) -> T {
        let file = ParquetFile::from_bytes(self.bytes.to_vec(), self.name);
        file.and_then(|file| part(&file)).unwrap_or_else(|_| {
            cache.report_damage(Path::new(self.name));
            T::default()
        })
    }
}

impl Archive for UnitStore {
    fn find(&self, key: Key) -> Result<Option<Arc<Finished>>> {
        if self.fresh {
            return Ok(None);
        }
        let built_in = || (self.built_in.iter()).find_map(|table| table.find(key, &self.cache));
        (self.known()?.get(&key))
            .or_else(built_in)
            .map(|unit| unit.unpack().map(Arc::new))
            .transpose()
    }

    fn keep(&self, unit: &Finished) -> Result<()> {
        let unit = Packed::new(unit)?;
        let mut appender = lock(&self.appender);
        if appender
            .as_mut()
            .is_none_or(|open| open.append(&unit).is_err())
        {
            *appender = None;
            let path = new_pack(&self.cache);
            pack::write(&path, [&unit])?;
            *appender = Appender::open(path).ok();
        }
        self.cache.discard_checkpoint(unit.key);
        Ok(())
    }
}

pub(super) fn new_pack(cache: &Cache) -> PathBuf {
    cache
        .folder("units")
        .join(pack::unique_name())
        .with_extension("pack")
}
