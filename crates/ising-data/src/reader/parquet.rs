//! A user's Parquet file. Decoding it takes polars, so the caller brings the decoder.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use ising_diagnostics::{Setting, text};

use super::error::Fault;
use super::limits::MAX_FILE_BYTES;
use super::options::ReadOptions;
use super::typed::Typed;
use crate::memory;

/// What reads Parquet. `ising_tables::read_options` has one.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct ParquetDecoder(pub fn(ParquetContent) -> crate::Result<Box<dyn Typed>>);

impl PartialEq for ParquetDecoder {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for ParquetDecoder {}

/// A whole Parquet file.
#[doc(hidden)]
pub enum ParquetContent {
    File(File),
    Bytes(Vec<u8>),
}

/// Whether a file that starts with `head` is Parquet, and not text under a column named PAR1.
pub(crate) fn begins(head: &[u8]) -> bool {
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    head.starts_with(b"PAR1") && head.iter().any(is_binary)
}

/// Opens the file on disk if there is one. A stream is taken in whole, since Parquet is read from its end.
pub(crate) fn open(
    stream: impl Read,
    mut on_disk: Option<File>,
    options: &ReadOptions,
) -> Result<Box<dyn Typed>, Fault> {
    let Some(ParquetDecoder(decode)) = options.parquet else {
        return Err(Fault::new(
            "this is a Parquet file, which is not read here; load it as a data frame, or save it as CSV",
        ));
    };
    if options.transpose {
        return Err(Fault::new(text![
            Setting::named("transpose"),
            " is for text and .npy files, not for Parquet"
        ]));
    }
    let mut bytes = Vec::new();
    match &mut on_disk {
        Some(file) => {
            file.seek(SeekFrom::End(-4))?;
            file.read_to_end(&mut bytes)?
        }
        None => memory::read_to_end(stream.take(MAX_FILE_BYTES + 1), &mut bytes)?,
    };
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Fault::too_large());
    }
    if !bytes.ends_with(b"PAR1") {
        return Err(Fault::new(
            "this Parquet file has been cut off: its end is missing",
        ));
    }
    let content = on_disk.map_or(ParquetContent::Bytes(bytes), ParquetContent::File);
    Ok(decode(content)?)
}
