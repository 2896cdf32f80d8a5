//! From a file's bytes to bytes in which ASCII stands for itself, and from those to text.
//!
//! Only UTF-16 is converted as it streams. UTF-8 and Windows-1252 agree on digits and
//! delimiters, so the choice between them is left to the few cells that are read as text.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// At most `limit` bytes at the start of a stream, and the whole stream again.
pub(crate) fn peek(mut stream: Box<dyn Read>, limit: u64) -> io::Result<(Vec<u8>, Box<dyn Read>)> {
    let mut head = Vec::new();
    stream.by_ref().take(limit).read_to_end(&mut head)?;
    if (head.len() as u64) < limit {
        // A terminal would wait for more input if it were asked again.
        stream = Box::new(io::empty());
    }
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

/// A stream that begins with `head`, converted to UTF-8 if it is UTF-16.
pub(crate) fn stream(head: &[u8], whole: Box<dyn Read>) -> Box<dyn Read> {
    match utf16(head) {
        // The outer buffer leaves room for a character, however little is asked for.
        Some(encoding) => Box::new(BufReader::new(Utf16 {
            source: BufReader::with_capacity(1 << 16, whole),
            decoder: Some(encoding.new_decoder_with_bom_removal()),
        })),
        None => whole,
    }
}

/// A whole file as text, from UTF-8, UTF-16 or Windows-1252, with every line ended by LF alone.
pub fn plain_text(bytes: &[u8]) -> String {
    let text = match utf16(bytes) {
        Some(encoding) => encoding.decode_with_bom_removal(bytes).0,
        None => text(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)),
    };
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let lines = text.split_terminator(['\r', '\n']);
    lines.flat_map(|line| [line, "\n"]).collect()
}

/// `bytes` as UTF-8 or, failing that, as Windows-1252.
pub(crate) fn text(bytes: &[u8]) -> Cow<'_, str> {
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
