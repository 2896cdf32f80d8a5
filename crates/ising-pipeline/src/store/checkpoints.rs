//! The saved states of unfinished units. One may fill most of the memory, so none is held whole.

use std::fs::File;
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::io::{self, BufRead, BufReader, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::cache::{header, split_header};
use super::{Cache, discard};
use crate::hash::Key;
use crate::work::{Saved, Shelf, WriteState};
use crate::{Error, Result, stream_atomically};

/// More than any header takes.
const LONGEST_HEADER: u64 = 256;

impl Cache {
    fn checkpoint_path(&self, unit: Key) -> PathBuf {
        self.folder("checkpoints").join(unit.to_string())
    }

    pub fn discard_checkpoint(&self, unit: Key) {
        if self.writable {
            discard(&self.checkpoint_path(unit));
        }
    }
}

impl Shelf for Cache {
    fn load(&self, unit: Key) -> Result<Option<Saved>> {
        let path = self.checkpoint_path(unit);
        let unreadable = |e: io::Error| Error::io("read", &path, e);
        let mut state = match File::open(&path) {
            Ok(file) => BufReader::new(file),
            Err(e) if matches!(e.kind(), NotFound | NotADirectory) => return Ok(None),
            Err(e) => return Err(unreadable(e)),
        };
        let checksum = read_label(&path, &mut state)?.and_then(|label| Key::parse(&label));
        let start = state.stream_position().map_err(unreadable)?;
        if checksum != Some(Key::of_stream(&mut state).map_err(unreadable)?) {
            self.reject(&path);
            return Ok(None);
        }
        state.seek(SeekFrom::Start(start)).map_err(unreadable)?;
        let head =
            postcard::from_io::<(Key, f64), _>((&mut state, &mut [0; 64])).map(|read| read.0);
        Ok(match head {
            Ok((key, fraction)) if key == unit => Some(Saved { fraction, state }),
            _ => None,
        })
    }

    fn save(&self, unit: Key, fraction: f64, state: WriteState<'_>) -> Result<()> {
        let head = postcard::to_stdvec(&(unit, fraction))?;
        let content = |sink: &mut dyn Write| sink.write_all(&head).and_then(|()| state(sink));
        // The checksum comes first in the file, so the content is made twice.
        let mut hasher = BufWriter::new(blake3::Hasher::new());
        content(&mut hasher)?;
        hasher.flush()?;
        let checksum = Key::from(hasher.get_ref().finalize());
        stream_atomically(&self.checkpoint_path(unit), |file| {
            file.write_all(header(&checksum.to_string()).as_bytes())?;
            Ok(content(file)?)
        })
    }
}

/// Reads the header of any cache file, and gives its label; `None` if it is damaged.
pub(super) fn read_label(path: &Path, file: impl BufRead) -> Result<Option<String>> {
    let mut line = Vec::new();
    let read = file.take(LONGEST_HEADER).read_until(b'\n', &mut line);
    read.map_err(|e| Error::io("read", path, e))?;
    Ok(split_header(path, &line)?.map(|(label, _)| label.to_owned()))
}
