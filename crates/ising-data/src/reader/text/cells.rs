//! Tells comments from rows, and cuts a row into cells.

use crate::reader::number::{is_number, starts_with_spreadsheet_error};
use crate::reader::options::Delimiter;

/// Where a cell lies in its line, without its quotes and the blanks around it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    start: usize,
    end: usize,
    pub quoted: bool,
}

impl Cell {
    pub fn at(range: std::ops::Range<usize>) -> Self {
        Self {
            start: range.start,
            end: range.end,
            quoted: false,
        }
    }

    pub fn of(self, line: &[u8]) -> &[u8] {
        &line[self.start..self.end]
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The cell as text, in which a doubled quote stands for one.
    pub fn text(self, line: &[u8]) -> String {
        let text = crate::reader::decode::text(self.of(line));
        if self.quoted {
            text.trim().replace("\"\"", "\"")
        } else {
            text.trim().to_owned()
        }
    }
}

/// Replaces `cells` by those of `line`. Returns false if a quote is left open.
pub(crate) fn split(line: &[u8], delimiter: Delimiter, cells: &mut Vec<Cell>) -> bool {
    cells.clear();
    let separator = delimiter.byte();
    let is_padding = |byte: u8| is_blank(byte) && Some(byte) != separator;
    let mut balanced = true;
    let mut at = 0;
    loop {
        while at < line.len() && is_padding(line[at]) {
            at += 1;
        }
        if separator.is_none() && (at == line.len() || opens_comment(&line[at..])) {
            return balanced;
        }
        let mut cell = Cell {
            start: at,
            end: at,
            quoted: false,
        };
        let mut closing = None;
        if at < line.len() && line[at] == b'"' {
            closing = closing_quote(line, at + 1);
            balanced &= closing.is_some();
            at = closing.unwrap_or(at);
        }
        at = end_of_cell(line, cell.start, at, separator);
        cell.end = at;
        trim(line, &mut cell);
        if closing.is_some_and(|closing| closing + 1 == cell.end) {
            cell = Cell {
                start: cell.start + 1,
                end: cell.end - 1,
                quoted: true,
            };
            trim(line, &mut cell);
        }
        cells.push(cell);
        if at == line.len() || line[at] == b'#' {
            return balanced;
        }
        at += 1;
    }
}

/// The number of cells up to the last that is not empty.
pub(crate) fn filled_width(cells: &[Cell]) -> usize {
    let last = cells.iter().rposition(|cell| !cell.is_empty());
    last.map_or(0, |last| last + 1)
}

/// The text of a comment line after its mark, or none if `line` is no comment.
pub(crate) fn comment(line: &[u8]) -> Option<&[u8]> {
    let line = line.trim_ascii_start();
    match line {
        // `@` and `&` are Grace's, `%` is MATLAB's, `!` is Fortran's; the backticks are a code fence.
        [mark @ (b'#' | b'%' | b'!' | b'@' | b'&'), ..]
        | [mark @ b'/', b'/', ..]
        | [mark @ b'`', b'`', b'`', ..]
            if !starts_with_spreadsheet_error(line) =>
        {
            let marks = line.iter().take_while(|&byte| byte == mark).count();
            Some(if *mark == b'`' { &[] } else { &line[marks..] })
        }
        _ => None,
    }
}

/// Whether `line` holds nothing, or only the separators of an empty spreadsheet row.
pub(crate) fn is_empty_line(line: &[u8]) -> bool {
    line.iter()
        .all(|&byte| is_blank(byte) || byte == b',' || byte == b';')
}

/// Where the cell that begins at `start` ends, searching from `at`: at a separator or a comment.
fn end_of_cell(line: &[u8], start: usize, mut at: usize, separator: Option<u8>) -> usize {
    let (one, other) = separator.map_or((b' ', b'\t'), |separator| (separator, b'#'));
    while let Some(distance) = memchr::memchr2(one, other, &line[at..]) {
        at += distance;
        if line[at] != b'#' || is_comment_after_number(&line[start..at]) {
            return at;
        }
        at += 1;
    }
    line.len()
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\x0c')
}

fn opens_comment(rest: &[u8]) -> bool {
    rest[0] == b'#' && !starts_with_spreadsheet_error(rest)
}

/// A `#` inside a cell starts a comment in "0.5 # hot start", but not in "run #3" or "1.#INF".
fn is_comment_after_number(before: &[u8]) -> bool {
    before.last().is_some_and(|&byte| is_blank(byte))
        && before.len() < 128
        && is_number(before.trim_ascii())
}

fn closing_quote(line: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr(b'"', &line[at..])?;
        if line.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

fn trim(line: &[u8], cell: &mut Cell) {
    while cell.start < cell.end && is_blank(line[cell.end - 1]) {
        cell.end -= 1;
    }
    while cell.start < cell.end && is_blank(line[cell.start]) {
        cell.start += 1;
    }
}
