//! Keeping two processes out of each other's way.
//!
//! The locks are the system's own, taken on folders, so a dead process leaves none behind. Where
//! the file system has none the processes go on together, which atomic renames make safe.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::time::Duration;

use super::{Cache, discard, is_unfinished, list_all};
use crate::{Error, Result, Stop};

/// Locks that are held until this is dropped.
pub(crate) struct Guard {
    _folders: Vec<File>,
}

impl Guard {
    /// Waits until no other process is running this pipeline here, or cleaning.
    pub fn for_run(cache: &Cache, pipeline: &str, stop: &Stop) -> Result<Self> {
        let data = cache.root.join("data").join(pipeline);
        let own = wait(
            cache,
            stop,
            &data,
            File::try_lock,
            &format!("another run of `{pipeline}`"),
        )?;
        let shared = wait(
            cache,
            stop,
            &cache.folder(""),
            File::try_lock_shared,
            "`clean`",
        )?;
        if own.is_some() {
            for folder in [data, cache.root.join("figures").join(pipeline)] {
                list_all(&folder)
                    .iter()
                    .filter(|path| is_unfinished(path))
                    .for_each(|path| discard(path));
            }
        }
        Ok(Self {
            _folders: own.into_iter().chain(shared).collect(),
        })
    }

    /// Waits until no pipeline is running here.
    pub fn for_clean(cache: &Cache, stop: &Stop) -> Result<Self> {
        let all = wait(cache, stop, &cache.folder(""), File::try_lock, "a run")?;
        Ok(Self {
            _folders: all.into_iter().collect(),
        })
    }
}

fn wait(
    cache: &Cache,
    stop: &Stop,
    folder: &Path,
    lock: fn(&File) -> Result<(), TryLockError>,
    other: &str,
) -> Result<Option<File>> {
    std::fs::create_dir_all(folder).map_err(|e| Error::io("create", folder, e))?;
    let Ok(file) = File::open(folder) else {
        return Ok(None);
    };
    let mut said = false;
    while !stop.is_requested() {
        match lock(&file) {
            Ok(()) => return Ok(Some(file)),
            Err(TryLockError::Error(_)) => return Ok(None),
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(50)),
        }
        if !std::mem::replace(&mut said, true) {
            cache
                .voice
                .note(format!("waiting for {other} in this folder to finish"));
        }
    }
    Err(Error::interrupted())
}
