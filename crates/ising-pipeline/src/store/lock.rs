//! One lock between processes, which may be on different machines.
//!
//! It is the system's own lock, so a dead process leaves none behind. That is exclusive and taken
//! on a file open for writing, as NFS demands. Where the file system has no locks, whoever creates
//! a marker holds the lock, and rewrites the marker as a sign of life.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind::{AlreadyExists, NotFound, PermissionDenied, ReadOnlyFilesystem};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::{discard, pack};

/// How long a marker may stay unchanged before its holder is taken for dead.
pub(super) const SILENCE: Duration = Duration::from_secs(20);

/// A lock that may be tried again and again.
pub(super) struct Lock {
    path: PathBuf,
    /// What the file system said, if it turned out to have no locks.
    pub unsupported: Option<io::Error>,
    /// The text of another's marker, and since when it has been that. Clocks are never compared,
    /// since those of two machines differ.
    sighting: Option<(Vec<u8>, Instant)>,
    silence: Duration,
}

/// A lock that is held until this is dropped.
pub(super) enum Held {
    System {
        path: PathBuf,
        file: File,
    },
    /// The signs of life end when `_pulse` is dropped.
    Marker {
        path: PathBuf,
        _pulse: Sender<()>,
    },
    /// The folder cannot be written, so this process can disturb no other.
    Needless,
}

impl Lock {
    /// The lock whose files are `name.lock` and `name.held`.
    pub fn new(folder: &Path, name: &str) -> Self {
        Self {
            path: folder.join(format!("{name}.lock")),
            unsupported: None,
            sighting: None,
            silence: SILENCE,
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// `None` if another has the lock.
    pub fn try_take(&mut self) -> io::Result<Option<Held>> {
        if self.unsupported.is_some() {
            return self.try_marker();
        }
        let is_read_only =
            |e: &io::Error| matches!(e.kind(), PermissionDenied | ReadOnlyFilesystem);
        let file = match self.open() {
            Ok(file) => file,
            // Another user's file can still be locked on a local disk.
            Err(e) if is_read_only(&e) => match File::open(&self.path) {
                Ok(file) => file,
                Err(_) => return Ok(Some(Held::Needless)),
            },
            Err(e) => return Err(e),
        };
        let locked = file.try_lock();
        // Its holder removes the file, and may have done so since it was opened.
        if !is_at(&file, &self.path) {
            return Ok(None);
        }
        match locked {
            Ok(()) => Ok(Some(Held::System {
                path: self.path.clone(),
                file,
            })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(cause)) => {
                self.unsupported = Some(cause);
                discard(&self.path);
                self.try_marker()
            }
        }
    }

    fn open(&self) -> io::Result<File> {
        self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
        // Windows cannot lock a file that is open for appending alone.
        let mut options = File::options();
        options.create(true).write(true).truncate(false);
        options.open(&self.path)
    }

    fn try_marker(&mut self) -> io::Result<Option<Held>> {
        let path = self.path.with_extension("held");
        match File::create_new(&path) {
            Ok(file) => {
                let _pulse = beat(file, self.silence / 10)?;
                return Ok(Some(Held::Marker { path, _pulse }));
            }
            Err(e) if e.kind() == AlreadyExists => {}
            Err(e) => return Err(e),
        }
        let text = match fs::read(&path) {
            Err(e) if e.kind() == NotFound => return Ok(None),
            text => text.unwrap_or_default(),
        };
        match &self.sighting {
            Some((seen, since)) if *seen == text => {
                if since.elapsed() >= self.silence {
                    self.sighting = None;
                    discard(&path);
                }
            }
            _ => self.sighting = Some((text, Instant::now())),
        }
        Ok(None)
    }
}

/// Writes something new into a marker at every `interval`, until the sender is dropped.
fn beat(mut marker: File, interval: Duration) -> io::Result<Sender<()>> {
    let (pulse, ended) = mpsc::channel();
    let mut sign = move || {
        marker.rewind()?;
        marker.write_all(pack::unique_name().as_bytes())?;
        marker.sync_data()
    };
    std::thread::Builder::new().spawn(move || {
        loop {
            // A disk that cannot take this fails the run's own writes too, which are reported.
            let _ = sign();
            if ended.recv_timeout(interval) != Err(RecvTimeoutError::Timeout) {
                break;
            }
        }
    })?;
    Ok(pulse)
}

/// Whether `path` still names this file. Where that cannot be told, lock files are never removed.
#[cfg_attr(not(unix), expect(unused_variables))]
fn is_at(file: &File, path: &Path) -> bool {
    #[cfg(unix)]
    {
        let inode = |found: io::Result<fs::Metadata>| {
            found.ok().map(|m| std::os::unix::fs::MetadataExt::ino(&m))
        };
        inode(file.metadata()).is_some_and(|own| inode(path.metadata()) == Some(own))
    }
    #[cfg(not(unix))]
    true
}

impl Drop for Held {
    fn drop(&mut self) {
        match self {
            Self::System { path, file } => {
                if cfg!(unix) {
                    discard(path);
                }
                // Closing would do, unless a child that is being started shares the file.
                let _ = file.unlock();
            }
            Self::Marker { path, .. } => discard(path),
            Self::Needless => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn without_system_locks(folder: &Path, silence: Duration) -> Lock {
        Lock {
            unsupported: Some(io::ErrorKind::Unsupported.into()),
            silence,
            ..Lock::new(folder, "a.b")
        }
    }

    #[test]
    fn either_kind_of_lock_has_one_holder_and_leaves_no_file() {
        let folder = tempfile::tempdir().unwrap();
        let system = || Lock::new(folder.path(), "a.b");
        let marker = || without_system_locks(folder.path(), SILENCE);
        for [mut first, mut second] in [[system(), system()], [marker(), marker()]] {
            let held = first.try_take().unwrap().unwrap();
            assert!(second.try_take().unwrap().is_none());
            drop(held);
            assert!(second.try_take().unwrap().is_some());
            assert!(cfg!(not(unix)) || fs::read_dir(folder.path()).unwrap().count() == 0);
        }
    }

    #[test]
    fn a_marker_is_taken_over_only_once_it_has_stopped_changing() {
        let folder = tempfile::tempdir().unwrap();
        let mut lock = without_system_locks(folder.path(), Duration::ZERO);
        for sign in ["1", "2", "3", "3"] {
            fs::write(folder.path().join("a.b.held"), sign).unwrap();
            assert!(lock.try_take().unwrap().is_none());
        }
        assert!(lock.try_take().unwrap().is_some());
    }

    #[test]
    fn the_holder_of_a_marker_keeps_changing_it() {
        let folder = tempfile::tempdir().unwrap();
        let mut lock = without_system_locks(folder.path(), Duration::from_millis(50));
        let _held = lock.try_take().unwrap().unwrap();
        let (start, mut signs) = (Instant::now(), std::collections::BTreeSet::new());
        while signs.len() < 4 {
            assert!(start.elapsed().as_secs() < 60);
            signs.insert(fs::read(folder.path().join("a.b.held")).unwrap());
        }
    }
}
