//! Keeps a row whose first cell is a site such as `@ann` or `#7` from passing for a comment.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use crate::reader::format::Opened;
use crate::reader::limits::MAX_LINE_BYTES;
use crate::reader::text::cells::comment;

/// A text in which the cells at the starts of lines are quoted if they begin as some `labels` do.
pub(super) fn protect(opened: Opened, labels: &[String]) -> Opened {
    let marked = labels
        .iter()
        .filter(|label| comment(label.as_bytes()).is_some());
    let mut marks = Vec::from_iter(marked.map(|label| label.as_bytes()[0]));
    marks.sort_unstable();
    marks.dedup();
    match opened {
        Opened::Text(text) if !marks.is_empty() => Opened::Text(Box::new(Quoted {
            text: BufReader::new(text),
            marks,
            line: Cursor::default(),
        })),
        other => other,
    }
}

struct Quoted {
    text: BufReader<Box<dyn Read>>,
    marks: Vec<u8>,
    line: Cursor<Vec<u8>>,
}

impl Read for Quoted {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        if self.line.fill_buf()?.is_empty() {
            let mut line = Vec::new();
            let longest = MAX_LINE_BYTES as u64 + 2;
            (self.text.by_ref().take(longest)).read_until(b'\n', &mut line)?;
            let first = |ends: &[u8]| line.iter().position(|byte| ends.contains(byte));
            if matches!(line[..], [mark, next, ..] if self.marks.contains(&mark) && next != b' ')
                && let Some(end) = first(b",;\t|").or_else(|| first(b" "))
            {
                line = [b"\"", &line[..end], b"\"", &line[end..]].concat();
            }
            self.line = Cursor::new(line);
        }
        self.line.read(output)
    }
}
