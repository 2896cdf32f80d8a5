//! Keeping two processes out of each other's way.
//!
//! A run holds the lock of its pipeline. `clean` holds the gate, at a time when no pipeline's lock
//! is held. A run passes through the gate after taking its lock, so the two never overlap.

use std::collections::BTreeMap;
use std::time::Duration;

use super::lock::{Held, Lock, SILENCE};
use super::{Cache, discard, is_unfinished, list, list_all};
use crate::codes::NO_LOCKS;
use crate::work::check_stop;
use crate::{Error, Result, Stop};

/// The name of the gate's lock, which no pipeline can have.
const GATE: &str = "cache";

/// A lock that is held until this is dropped.
pub(crate) struct FolderLock {
    _held: Held,
}

impl FolderLock {
    /// Waits until no other process is running this pipeline here, or cleaning.
    pub fn for_run(cache: &Cache, pipeline: &str, stop: &Stop) -> Result<Self> {
        let data = cache.root.join("data").join(pipeline);
        std::fs::create_dir_all(&data).map_err(|e| Error::io("create", &data, e))?;
        let mut locks = Locks::new(cache, stop);
        let other = format!("another run of `{pipeline}`");
        let own = locks.wait_for(&other, |locks| locks.try_take(pipeline))?;
        locks.wait_for("`clean`", |locks| locks.try_take(GATE))?;
        for folder in [data, cache.root.join("figures").join(pipeline)] {
            list_all(&folder)
                .iter()
                .filter(|path| is_unfinished(path))
                .for_each(|path| discard(path));
        }
        Ok(Self { _held: own })
    }

    /// Waits until no pipeline is running here.
    pub fn for_clean(cache: &Cache, stop: &Stop) -> Result<Self> {
        let gate = Locks::new(cache, stop).wait_for("a run", |locks| {
            let Some(gate) = locks.try_take(GATE)? else {
                return Ok(None);
            };
            let mut is_alone = true;
            for path in list(&cache.folder("locks")) {
                let name = path.file_stem().unwrap_or_default().to_string_lossy();
                is_alone &= name == GATE || locks.try_take(&name)?.is_some();
            }
            Ok(is_alone.then_some(gate))
        })?;
        Ok(Self { _held: gate })
    }
}

/// The locks of one folder, by name.
struct Locks<'a> {
    cache: &'a Cache,
    stop: &'a Stop,
    locks: BTreeMap<String, Lock>,
    has_warned: bool,
}

impl<'a> Locks<'a> {
    fn new(cache: &'a Cache, stop: &'a Stop) -> Self {
        Self {
            cache,
            stop,
            locks: BTreeMap::new(),
            has_warned: false,
        }
    }

    fn try_take(&mut self, name: &str) -> Result<Option<Held>> {
        let folder = self.cache.folder("locks");
        let lock = self.locks.entry(name.to_owned());
        let lock = lock.or_insert_with(|| Lock::new(&folder, name));
        let held = lock.try_take();
        if let Some(cause) = &lock.unsupported
            && !std::mem::replace(&mut self.has_warned, true)
        {
            self.cache.voice.warn(NO_LOCKS, format!(
                "this file system has no locks ({cause}), so marker files in {} keep runs apart; \
                 a run that was killed holds up the next for {} s",
                folder.display(),
                SILENCE.as_secs()
            ));
        }
        held.map_err(|e| Error::io("write", lock.path(), e))
    }

    /// Repeats `attempt` until it gives a lock, and meanwhile says that it waits for `other`.
    fn wait_for(
        &mut self,
        other: &str,
        mut attempt: impl FnMut(&mut Self) -> Result<Option<Held>>,
    ) -> Result<Held> {
        let mut attempts = 0;
        loop {
            check_stop(self.stop)?;
            if let Some(held) = attempt(self)? {
                return Ok(held);
            }
            attempts += 1;
            // One who only passes through the gate has left it by then.
            if attempts == 3 {
                let note = format!("waiting for {other} in this folder to finish");
                self.cache.voice.note(note);
            }
            std::thread::sleep(Duration::from_millis((20 * attempts).min(500)));
        }
    }
}
