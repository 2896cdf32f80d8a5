//! Finds the delimiter of a sheet, and cuts its lines into cells.

use super::rows::Row;
use crate::memory;
use crate::reader::Delimiter;
use crate::reader::error::{Fault, Place};
use crate::reader::number::is_number;
use crate::reader::text::cells;
use crate::reader::text::lines::Line;

/// The mark of a comment that could as well begin a label, as in `@ann` or `#tag`.
pub(super) fn mark_of(line: &[u8]) -> Option<u8> {
    match *line.trim_ascii_start() {
        [mark @ (b'#' | b'%' | b'!' | b'@' | b'&'), next, ..]
            if next.is_ascii_alphanumeric() || next == b'_' || !next.is_ascii() =>
        {
            cells::comment(line).map(|_| mark)
        }
        _ => None,
    }
}

pub(super) fn has_decimal_comma(cell: &str) -> bool {
    cell.contains(',') && !cell.ends_with(',') && is_number(cell.as_bytes())
}

/// The mark that cuts most lines, unless it leaves lists of numbers in the cells.
pub(super) fn likeliest_delimiter(sample: &[Line<Vec<u8>>]) -> Delimiter {
    let rows = |delimiter| {
        let rows = sample.iter();
        let labels = |line: &[u8]| 2 * usize::from(mark_of(line).is_some());
        rows.filter_map(move |line| cut(line.borrowed(), delimiter, labels(&line.bytes)).ok())
    };
    let is_list = |cell: &String| {
        let pieces = || cell.split_whitespace();
        pieces().count() > 1 && pieces().all(|piece| is_number(piece.as_bytes()))
    };
    // As in `a b 0,5`.
    let commas_are_decimal = rows(Delimiter::Space).all(|row| {
        let mut with_comma = row.cells.iter().filter(|cell| cell.contains(','));
        with_comma.all(|cell| row.cells.len() > 2 && has_decimal_comma(cell))
    });
    let marked = [
        Delimiter::Semicolon,
        Delimiter::Tab,
        Delimiter::Pipe,
        Delimiter::Comma,
    ];
    let suits = |&delimiter: &Delimiter| {
        2 * rows(delimiter).filter(|row| row.cells.len() > 1).count() >= sample.len()
            && !rows(delimiter).any(|row| row.cells.iter().any(is_list))
            && !(delimiter == Delimiter::Comma && commas_are_decimal)
    };
    marked.into_iter().find(suits).unwrap_or(Delimiter::Space)
}

/// Cuts a line into cells. What stands in brackets stays whole, as Python's `(0, 1)` must.
/// In the first so many cells, which hold `labels`, `#tag` begins no comment.
pub(super) fn cut(line: Line<&[u8]>, delimiter: Delimiter, labels: usize) -> Result<Row, Fault> {
    // A cell takes two bytes of the line at the least, and a place, a string and its text.
    memory::claim(line.bytes.len(), 48)?;
    let (mut pieces, unmarked) = (Vec::new(), without_marks(line.bytes, labels));
    if !cells::split(
        unmarked.as_deref().unwrap_or(line.bytes),
        delimiter,
        &mut pieces,
    ) {
        let cause = "a quote is opened and not closed on the same line";
        return Err(Fault::on_line(line.number, cause));
    }
    let (mut cells, mut depth) = (Vec::<String>::with_capacity(pieces.len()), 0);
    for piece in pieces {
        let text = piece.text(line.bytes);
        let bare = if piece.quoted { "" } else { &text };
        let [opened, closed] = [['(', '{'], [')', '}']].map(|marks| bare.matches(marks).count());
        match cells.last_mut() {
            Some(cell) if depth > 0 => {
                cell.push(char::from(delimiter.byte().unwrap_or(b' ')));
                cell.push_str(&text);
            }
            _ => cells.push(text),
        }
        depth = (depth + opened).saturating_sub(closed);
    }
    let place = Place::Line(line.number);
    Ok(Row { place, cells })
}

/// The line with a letter for each `#` that begins one of its first so many `words`, if any does.
fn without_marks(line: &[u8], words: usize) -> Option<Vec<u8>> {
    memchr::memchr(b'#', line).filter(|_| words > 0)?;
    let mut line = line.to_vec();
    let all = line.split_mut(u8::is_ascii_whitespace);
    for word in all.filter(|word| !word.is_empty()).take(words) {
        if mark_of(word) == Some(b'#') {
            word[0] = b'x';
        }
    }
    Some(line)
}
