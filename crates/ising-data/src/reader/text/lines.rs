//! Cuts a stream into numbered lines at LF, CRLF or CR, within the limits on size.

use std::io::{ErrorKind, Read};

use crate::reader::error::Fault;
use crate::reader::limits::{MAX_FILE_BYTES, MAX_LINE_BYTES, MAX_LINES};

const CHUNK_BYTES: usize = 1 << 16;

/// The lines of a stream, one at a time.
pub(crate) struct Lines {
    source: Box<dyn Read>,
    buffer: Vec<u8>,
    /// `buffer[start..end]` is read from the source and not yet handed out.
    start: usize,
    end: usize,
    bytes_read: u64,
    number: usize,
    /// The length of the longest line that is read.
    longest: usize,
    /// The last line ended in CR, so an LF that follows belongs to it.
    after_return: bool,
}

/// One line without its line end.
#[derive(Clone, Copy)]
pub(crate) struct Line<B> {
    pub number: usize,
    pub bytes: B,
    /// False for a last line that stops without a line end.
    pub ended: bool,
}

impl Line<&[u8]> {
    pub fn owned(self) -> Line<Vec<u8>> {
        Line {
            number: self.number,
            bytes: self.bytes.to_vec(),
            ended: self.ended,
        }
    }
}

impl Line<Vec<u8>> {
    pub fn borrowed(&self) -> Line<&[u8]> {
        Line {
            number: self.number,
            bytes: &self.bytes,
            ended: self.ended,
        }
    }
}

impl Lines {
    pub fn new(source: Box<dyn Read>) -> Self {
        Self::with_longest(source, MAX_LINE_BYTES)
    }

    pub fn with_longest(source: Box<dyn Read>, longest: usize) -> Self {
        Self {
            source,
            longest,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            bytes_read: 0,
            number: 0,
            after_return: false,
        }
    }

    /// The next line, or none at the end of the stream.
    pub fn advance(&mut self) -> Result<Option<Line<&[u8]>>, Fault> {
        // So much of the line is known to hold no line end.
        let mut searched = 0;
        let (length, ended) = loop {
            if self.after_return && self.start < self.end {
                self.start += usize::from(self.buffer[self.start] == b'\n');
                self.after_return = false;
            }
            let pending = &self.buffer[self.start..self.end];
            if let Some(further) = memchr::memchr3(b'\n', b'\r', 0, &pending[searched..]) {
                let length = searched + further;
                if pending[length] == 0 {
                    let cause = "a zero byte: the file is binary, or a crash has damaged it";
                    return Err(Fault::on_line(self.number + 1, cause));
                }
                self.after_return = pending[length] == b'\r';
                break (length, true);
            }
            let length = pending.len();
            searched = length;
            if length > self.longest || !self.refill()? {
                if length == 0 {
                    return Ok(None);
                }
                break (length, false);
            }
        };
        self.number += 1;
        if length > self.longest {
            return Err(Fault::line_too_long(self.number, self.longest));
        }
        if self.number > MAX_LINES {
            return Err(Fault::too_many_lines());
        }
        let bytes = match &self.buffer[self.start..self.start + length] {
            // A byte-order mark: on any line, since files get concatenated.
            [0xef, 0xbb, 0xbf, rest @ ..] => rest,
            // The end-of-file mark of DOS.
            [0x1a] => &[],
            bytes => bytes,
        };
        self.start += length + usize::from(ended);
        Ok(Some(Line {
            number: self.number,
            bytes,
            ended,
        }))
    }

    /// Reads more after what is pending; false at the end of the stream.
    fn refill(&mut self) -> Result<bool, Fault> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
        }
        self.end -= self.start;
        self.start = 0;
        if self.buffer.len() < self.end + CHUNK_BYTES {
            let more = self.end + 2 * CHUNK_BYTES - self.buffer.len();
            crate::memory::reserve(&mut self.buffer, more)?;
            self.buffer.resize(self.end + 2 * CHUNK_BYTES, 0);
        }
        let read = loop {
            match self.source.read(&mut self.buffer[self.end..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        if read == 0 {
            // A terminal would wait for more input if it were asked again.
            self.source = Box::new(std::io::empty());
        }
        self.end += read;
        self.bytes_read += read as u64;
        if self.bytes_read > MAX_FILE_BYTES {
            return Err(Fault::too_large());
        }
        Ok(read > 0)
    }
}
