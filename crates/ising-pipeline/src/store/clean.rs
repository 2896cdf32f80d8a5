//! Dropping from the cache what no current result needs.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use super::checkpoints::read_label;
use super::publish::{Manifest, NOTICE};
use super::units::new_pack;
use super::{Cache, FolderLock, list, list_all, name_of, pack};
use crate::work::Finished;
use crate::{Error, Result, RunOptions, Table};

/// What [`clean`] dropped, or would drop.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cleaned {
    /// Whole files.
    pub files: usize,
    /// Work units, out of the packs.
    pub units: usize,
    /// The bytes that both took.
    pub bytes: u64,
}

/// What the last runs of all pipelines in a folder rest on.
#[derive(Default)]
struct Needed {
    files: BTreeSet<PathBuf>,
    units: BTreeSet<String>,
    /// Whether some pipeline's units are not all known, so that none may go.
    all_units: bool,
}

/// Drops the cache entries in `options.folder` that no pipeline there needs for its published files.
pub fn clean(options: &RunOptions, dry_run: bool) -> Result<Cleaned> {
    // Not writable: a damaged manifest must stay, to stop the next `clean` too.
    let cache = options.cache(false);
    let mut cleaned = Cleaned::default();
    if !cache.folder("").is_dir() {
        return Ok(cleaned);
    }
    let _guard = FolderLock::for_clean(&cache, &options.stop)?;
    let needed = Needed::find(&cache)?;
    let mut folders = vec!["results", "objects", "pipelines"];
    if !needed.all_units {
        folders.extend(["checkpoints", "logs"]);
    }
    let mut unneeded: Vec<_> = folders
        .iter()
        .flat_map(|name| list_all(&cache.folder(name)))
        .collect();
    unneeded.extend(
        list_all(&cache.folder("units"))
            .into_iter()
            .filter(|path| super::is_unfinished(path)),
    );
    unneeded.retain(|path| !needed.files.contains(path) && path.is_file());
    for path in &unneeded {
        let file = File::open(path).map_err(|e| Error::io("read", path, e))?;
        cleaned.files += 1;
        cleaned.bytes += file.metadata()?.len();
        // This refuses a newer format before anything has been removed.
        read_label(path, BufReader::new(file))?;
    }
    if !needed.all_units {
        repack(&cache, &needed, dry_run, &mut cleaned)?;
    }
    if !dry_run {
        unneeded.iter().try_for_each(|path| remove(path))?;
    }
    Ok(cleaned)
}

impl Needed {
    fn find(cache: &Cache) -> Result<Self> {
        let mut needed = Self::default();
        let data = cache.root.join("data");
        for folder in list(&data)
            .iter()
            .filter(|folder| folder.join(NOTICE).exists())
        {
            let name = name_of(folder);
            cache.voice.note(format!(
                "keeping all work units, since the last run of `{name}` is unfinished"
            ));
            needed.all_units = true;
        }
        for path in list(&cache.folder("pipelines")) {
            let name = name_of(&path);
            if !data.join(name).is_dir() && !cache.root.join("figures").join(name).is_dir() {
                continue;
            }
            let unknown = || {
                Error::failed(format!(
                    "cannot tell what `{name}` needs; run it first, then clean"
                ))
            };
            for stage in cache
                .read_json::<Manifest>(&path)?
                .ok_or_else(unknown)?
                .values()
            {
                needed.files.insert(
                    cache
                        .folder("results")
                        .join(stage.record.file_name(stage.key)),
                );
                needed
                    .files
                    .extend(stage.record.objects().map(|key| cache.object_path(key)));
                if let Some(key) = stage.record.units {
                    let units = Table::decode(&cache.object(key)?.ok_or_else(unknown)?)?;
                    needed
                        .units
                        .extend(units.rows::<Finished>()?.into_iter().map(|unit| unit.key));
                }
            }
            needed.files.insert(path);
        }
        Ok(needed)
    }
}

/// Replaces the packs by one that holds each needed unit once.
fn repack(cache: &Cache, needed: &Needed, dry_run: bool, cleaned: &mut Cleaned) -> Result<()> {
    let packs = list(&cache.folder("units"));
    let mut kept = BTreeMap::new();
    for path in &packs {
        for unit in pack::read(path)?.units {
            let size = unit.size();
            if !needed.units.contains(&unit.key.to_string())
                || kept.insert(unit.key, unit).is_some()
            {
                cleaned.units += 1;
                cleaned.bytes += size;
            }
        }
    }
    if dry_run || cleaned.units == 0 {
        return Ok(());
    }
    pack::write(&new_pack(cache), kept.values())?;
    packs.iter().try_for_each(|path| remove(path))
}

fn remove(path: &Path) -> Result<()> {
    std::fs::remove_file(path).map_err(|e| Error::io("remove", path, e))
}
