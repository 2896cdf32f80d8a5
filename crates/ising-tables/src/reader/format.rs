//! Tells a file's format by its first bytes, and opens it as that.
//!
//! A new binary format implements [`Typed`](super::typed::Typed) and gets an arm in [`open`].

use std::fs::File;
use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use super::error::Fault;
use super::limits::MAX_FILE_BYTES;
use super::options::ReadOptions;
use super::source::Source;
use super::text::TextFile;
use super::typed::TypedFile;
use super::{array, decode, parquet};
use crate::npy;

/// Enough of a file to tell its format and encoding.
const HEAD_BYTES: u64 = 512;

const GZIP: &[u8] = b"\x1f\x8b";

/// The first bytes of formats that people mistake for tables, and what to do about each.
const FOREIGN_FORMATS: [(&[u8], &str); 9] = [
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
        "a spreadsheet, an .npz or another zip archive; save the table as CSV or .npy",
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

/// What a file holds, unpacked if it was compressed.
pub(super) struct Content {
    /// The first bytes of `stream`.
    pub head: Vec<u8>,
    pub stream: Box<dyn Read>,
    was_packed: bool,
}

/// Unpacks a stream if need be, and refuses the formats that are not read.
pub(super) fn content(stream: Box<dyn Read>) -> Result<Content, Fault> {
    let (mut head, mut stream) = decode::peek(stream, HEAD_BYTES)?;
    let was_packed = head.starts_with(GZIP);
    if was_packed {
        let unpacked = Unpacked::new(stream, MAX_FILE_BYTES);
        (head, stream) = decode::peek(Box::new(unpacked), HEAD_BYTES)?;
    }
    match FOREIGN_FORMATS
        .iter()
        .find(|(magic, _)| head.starts_with(magic))
    {
        Some((_, what)) => Err(Fault::new(format!("this is {what}"))),
        None => Ok(Content {
            head,
            stream,
            was_packed,
        }),
    }
}

/// Opens `stream`, which is also `on_disk` if it is an ordinary file.
pub(super) fn open(
    stream: Box<dyn Read>,
    on_disk: Option<File>,
    options: &ReadOptions,
) -> Result<Box<dyn Source>, Fault> {
    let Content {
        head,
        stream,
        was_packed,
    } = content(stream)?;
    let on_disk = on_disk.filter(|_| !was_packed);
    Ok(if parquet::begins(&head) {
        Box::new(TypedFile::new(parquet::open(stream, on_disk, options)?)?)
    } else if npy::begins(&head) {
        Box::new(TypedFile::new(array::open(stream, on_disk, options)?)?)
    } else {
        Box::new(TextFile::open(decode::stream(&head, stream), options)?)
    })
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
