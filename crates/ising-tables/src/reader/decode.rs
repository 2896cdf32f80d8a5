//! From a file's bytes to bytes in which ASCII stands for itself, and from those to text.
//!
//! Only UTF-16 is converted as it streams. UTF-8 and Windows-1252 agree on digits and
//! delimiters, so the choice between them is left to the few cells that are read as text.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Fault;

/// The first bytes of formats that people mistake for tables, and what to do about each.
const FOREIGN_FORMATS: [(&[u8], &str); 10] = [
    (
        b"\x1f\x8b",
        "compressed with gzip; unpack it, or pipe it in through zcat",
    ),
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
        "a spreadsheet or a zip archive; save the table as CSV",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "an Excel workbook; save the table as CSV",
    ),
    (b"\x93NUMPY", "a NumPy array; write it with numpy.savetxt"),
    (
        b"\x89HDF",
        "an HDF5 file; write the table as text or Parquet",
    ),
    (b"\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"),
];

/// The stream `head` + `rest`, converted to UTF-8 if it is UTF-16.
pub(super) fn stream(head: Vec<u8>, rest: Box<dyn Read>) -> Result<Box<dyn Read>, Fault> {
    if let Some((_, what)) = FOREIGN_FORMATS
        .iter()
        .find(|(magic, _)| head.starts_with(magic))
    {
        return Err(Fault::new(format!("this is {what}")));
    }
    let encoding = utf16(&head);
    let whole = Cursor::new(head).chain(rest);
    Ok(match encoding {
        Some(encoding) => Box::new(Utf16 {
            source: BufReader::with_capacity(1 << 16, whole),
            decoder: Some(encoding.new_decoder_with_bom_removal()),
        }),
        None => Box::new(whole),
    })
}

/// `bytes` as UTF-8 or, failing that, as Windows-1252.
pub(super) fn text(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Recognizes UTF-16 by its byte-order mark, or by the zero in every other byte.
fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset| {
        head.iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let mostly = |these: usize, those: usize| 4 * these > head.len() && 10 * those < these;
    match head {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if mostly(zeros(1), zeros(0)) => Some(UTF_16LE),
        _ if mostly(zeros(0), zeros(1)) => Some(UTF_16BE),
        _ => None,
    }
}

/// UTF-16 read as UTF-8. A broken code unit becomes U+FFFD, which no number can hold.
struct Utf16<R> {
    source: R,
    /// None after the end: a decoder must not be used again.
    decoder: Option<Decoder>,
}

impl<R: BufRead> Read for Utf16<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        debug_assert!(
            output.len() >= 4,
            "a character must fit, or no progress is made"
        );
        while let Some(decoder) = &mut self.decoder {
            let input = self.source.fill_buf()?;
            let last = input.is_empty();
            let (_, read, written, _) = decoder.decode_to_utf8(input, output, last);
            self.source.consume(read);
            if last {
                self.decoder = None;
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
