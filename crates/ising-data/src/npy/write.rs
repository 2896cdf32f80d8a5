//! Writes frames of spins as they come.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::header;
use crate::atomic::write_atomically;
use crate::error::{Error, Result};

/// Frames wait until there are this many bytes of them.
const WAITING_BYTES: usize = 1 << 20;

/// An int8 array that grows along its first axis.
///
/// The header is rewritten after the frames that it counts are written. So the file is a whole
/// array at every moment, even if the process is killed. Dropping the writer saves what waits.
#[derive(Debug)]
pub struct Writer {
    path: PathBuf,
    file: File,
    frame_shape: Vec<usize>,
    frames: u64,
    waiting: Vec<u8>,
    /// The length of the file, as far as its header knows.
    end: u64,
}

impl Writer {
    /// Replaces the file at `path` by an array of no frames, each of the shape `frame_shape`.
    pub fn create(path: &Path, frame_shape: &[usize]) -> Result<Self> {
        let header = header::of_int8(0, frame_shape);
        write_atomically(path, &header)?;
        let file = File::options().write(true).open(path);
        Ok(Self {
            file: file.map_err(|e| Error::io("write", path, e))?,
            path: path.to_owned(),
            frame_shape: frame_shape.to_vec(),
            frames: 0,
            waiting: Vec::new(),
            end: header.len() as u64,
        })
    }

    /// Adds a frame, whose last index runs fastest.
    pub fn push(&mut self, frame: &[i8]) -> Result<()> {
        if frame.len() != self.frame_shape.iter().product::<usize>() {
            let (length, shape) = (frame.len(), &self.frame_shape);
            let cause = format!("{length} spins are no frame of the shape {shape:?}");
            return Err(Error::io("write", &self.path, cause));
        }
        self.waiting.extend(frame.iter().map(|&spin| spin as u8));
        self.frames += 1;
        if self.waiting.len() < WAITING_BYTES {
            return Ok(());
        }
        self.flush()
    }

    /// Writes the frames that wait.
    pub fn flush(&mut self) -> Result<()> {
        self.write_waiting()
            .map_err(|e| Error::io("write", &self.path, e))
    }

    /// Writes the frames that wait, and gives the number of all frames.
    pub fn finish(mut self) -> Result<u64> {
        self.flush()?;
        Ok(self.frames)
    }

    /// After a failure the file keeps, and counts, the frames that arrived whole. The rest still wait.
    fn write_waiting(&mut self) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(self.end))?;
        let written = self.file.write_all(&self.waiting);
        let frame = self.frame_shape.iter().product::<usize>().max(1);
        let arrived = self.file.stream_position()?.saturating_sub(self.end) as usize;
        let whole = arrived - arrived % frame;
        self.end += whole as u64;
        self.waiting.drain(..whole);
        if written.is_err() {
            self.file.set_len(self.end)?;
        }
        self.file.rewind()?;
        let frames = self.frames - (self.waiting.len() / frame) as u64;
        let counted = (self.file).write_all(&header::of_int8(frames, &self.frame_shape));
        written.and(counted)
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // Only `finish` can report a failure. After one, the header still counts whole frames.
        let _ = self.write_waiting();
    }
}
