//! Files that appear whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::{Error, Result};

/// How the name of a file starts until it is whole.
pub const UNFINISHED: &str = ".ising-tmp-";

/// Replaces the file at `path` in one step, making its folder if need be.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    stream_atomically(path, |file| Ok(file.write_all(bytes)?))
}

/// The same as [`write_atomically`], for content that `write` makes piece by piece.
pub fn stream_atomically<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let replace = || -> Result<T> {
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        // Opened by hand, since tempfile's own files are readable by their owner alone.
        let file = tempfile::Builder::new()
            .prefix(UNFINISHED)
            .make_in(folder, |path| fs::File::create_new(path))?;
        let mut buffered = io::BufWriter::new(file.as_file());
        let written = write(&mut buffered)?;
        buffered
            .into_inner()
            .map_err(io::Error::from)?
            .sync_data()?;
        file.persist(path).map_err(io::Error::from)?;
        Ok(written)
    };
    replace().map_err(|e| Error::io("write", path, e))
}
