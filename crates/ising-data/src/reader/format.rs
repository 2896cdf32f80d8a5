//! Tells a file's format by its first bytes, and opens it as that.
//!
//! A new binary format implements [`Typed`] and gets an arm in [`Opened::stream`].

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::error::{Fault, Place};
use super::limits::MAX_FILE_BYTES;
use super::options::ReadOptions;
use super::source::Source;
use super::text::TextFile;
use super::typed::{Typed, TypedFile};
use super::{array, decode, parquet};
use crate::input::{Holder, Input};
use crate::npy::{self, Array};

/// Enough of a file to tell its format and encoding.
const HEAD_BYTES: u64 = 512;

const GZIP: &[u8] = b"\x1f\x8b";

/// So much of a text is looked at for what its top says of it.
const TOP_BYTES: u64 = 32 << 10;

/// What to say of a picture.
pub(crate) const IMAGE: &str = "an image, which is not read; convert it, with 1 for a dark pixel, by: \
    python -c \"import numpy as np, PIL.Image as image; np.save('map.npy', np.array(image.open('FILE').convert('L')) < 128)\"";

/// The first bytes of formats that people mistake for tables, and what to do about each.
const FOREIGN_FORMATS: [(&[u8], &str); 15] = [
    (b"\x89PNG", IMAGE),
    (b"\xff\xd8\xff", IMAGE),
    (b"GIF8", IMAGE),
    (b"II*\0", IMAGE),
    (b"MM\0*", IMAGE),
    (
        b"MATLAB 5.0",
        "a MATLAB file; write the matrix with writematrix",
    ),
    (GZIP, "compressed with gzip twice; unpack it"),
    (
        b"\xfd7zXZ",
        "compressed with xz; unpack it, or pipe it in through xzcat",
    ),
    (
        b"\x28\xb5\x2f\xfd",
        "compressed with zstd; unpack it, or pipe it in through zstdcat",
    ),
    (
        b"BZh91AY",
        "compressed with bzip2; unpack it, or pipe it in through bzcat",
    ),
    (
        b"PK\x03\x04",
        "a spreadsheet, an .npz or another zip archive; save the table as CSV or .npy, or a sparse matrix with scipy.io.mmwrite",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "an Excel workbook; save the table as CSV",
    ),
    (
        b"\x89HDF",
        "an HDF5 file; write the table as text or Parquet",
    ),
    (b"\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"),
];

/// What an input holds, unpacked if it was compressed.
pub(crate) enum Opened {
    /// In which ASCII stands for itself.
    Text(Box<dyn Read>),
    Array(Array),
    Typed(Box<dyn Typed>),
}

impl Opened {
    pub fn input(input: &Input) -> Result<Self, Fault> {
        match &input.holder {
            Holder::File(path) => Self::file(path, &input.options),
            Holder::StandardInput => Self::stream(Box::new(io::stdin()), None, &input.options),
            Holder::Array(buffer) => Ok(Self::Array(buffer.open()?)),
            Holder::DataFrame(columns) => Ok(Self::Typed(Box::new(columns.clone()))),
        }
    }

    pub fn file(path: &Path, options: &ReadOptions) -> Result<Self, Fault> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(Fault::new("this is a folder, not a file"));
        }
        let on_disk = metadata.is_file().then(|| file.try_clone()).transpose()?;
        match Self::stream(Box::new(file), on_disk, options) {
            // An array is read a piece at a time.
            Ok(array @ Self::Array(_)) => Ok(array),
            _ if metadata.len() > MAX_FILE_BYTES => Err(Fault::too_large()),
            other => other,
        }
    }

    /// Opens `stream`, which is also `on_disk` if it is an ordinary file.
    pub fn stream(
        stream: Box<dyn Read>,
        mut on_disk: Option<File>,
        options: &ReadOptions,
    ) -> Result<Self, Fault> {
        let (mut head, mut stream) = decode::peek(stream, HEAD_BYTES)?;
        if head.starts_with(GZIP) {
            let unpacked = Unpacked::new(stream, MAX_FILE_BYTES);
            (head, stream) = decode::peek(Box::new(unpacked), HEAD_BYTES)?;
            on_disk = None;
        }
        let mut foreign = FOREIGN_FORMATS.iter();
        if let Some((_, what)) = foreign.find(|(magic, _)| head.starts_with(magic)) {
            return Err(Fault::new(format!("this is {what}")));
        }
        let is_bitmap = matches!(head[..], [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..]);
        if is_bitmap || (head.starts_with(b"RIFF") && head.get(8..12) == Some(b"WEBP")) {
            return Err(Fault::new(format!("this is {IMAGE}")));
        }
        Ok(if parquet::begins(&head) {
            Self::Typed(parquet::open(stream, on_disk, options)?)
        } else if npy::begins(&head) {
            Self::Array(on_disk.map_or_else(|| Array::from_stream(stream), Array::from_file)?)
        } else {
            Self::Text(decode::stream(&head, stream))
        })
    }

    /// The first lines of a text that are not blank, after so many `skipped`, and all of it again.
    pub fn with_top(self, skipped: usize) -> Result<(Vec<String>, Self), Fault> {
        let Self::Text(stream) = self else {
            return Ok((Vec::new(), self));
        };
        let (head, stream) = decode::peek(stream, TOP_BYTES)?;
        let last_end = head.iter().rposition(|byte| b"\r\n".contains(byte));
        let end = last_end.filter(|_| head.len() as u64 == TOP_BYTES);
        let text = decode::plain_text(&head[..end.unwrap_or(head.len())]);
        let lines = text
            .lines()
            .skip(skipped)
            .map(str::trim)
            .filter(|line| !line.is_empty());
        Ok((lines.map(str::to_owned).collect(), Self::Text(stream)))
    }

    /// As a table, whose first row stands at `first_place` unless it is text.
    pub fn table(
        self,
        options: &ReadOptions,
        first_place: Place,
    ) -> Result<Box<dyn Source>, Fault> {
        let typed = match self {
            Self::Text(stream) => return Ok(Box::new(TextFile::open(stream, options)?)),
            Self::Array(array) => Box::new(array::open(array, options)?),
            Self::Typed(typed) => typed,
        };
        Ok(Box::new(TypedFile::new(typed, first_place)?))
    }
}

/// The content of a gzip stream, which fails as soon as it passes a limit.
struct Unpacked<R> {
    decoder: MultiGzDecoder<R>,
    room: u64,
}

impl<R: Read> Unpacked<R> {
    fn new(stream: R, room: u64) -> Self {
        let decoder = MultiGzDecoder::new(stream);
        Self { decoder, room }
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let read = self.decoder.read(output).map_err(|why| match why.kind() {
            io::ErrorKind::Interrupted => why,
            _ => io::Error::other(format!("the gzip file is damaged or cut off ({why})")),
        })?;
        let too_large = || io::Error::other(format!("unpacked, {}", Fault::too_large().cause));
        self.room = self.room.checked_sub(read as u64).ok_or_else(too_large)?;
        Ok(read)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unpacking_stops_at_the_limit() {
        let zeros = io::repeat(0).take(1 << 20);
        let packed = flate2::read::GzEncoder::new(zeros, flate2::Compression::fast());
        let mut content = Vec::new();
        let outcome = Unpacked::new(packed, 1000).read_to_end(&mut content);
        assert!(outcome.unwrap_err().to_string().contains("limit"));
        assert!(content.len() <= 1000);
    }
}
