//! The rows of a sheet that is text, and which of its lines are comments.
//!
//! A label may begin with a comment's mark, as `@ann` and `#tag` do. Such lines are held back
//! until the reader of labels says which of them are rows.

use std::io::Read;
use std::ops::RangeInclusive;

use ising_diagnostics::Diagnostic;

use super::cut::{cut, has_decimal_comma, likeliest_delimiter, mark_of};
use super::rows::{Rest, Row, Rows, SAMPLE_ROWS};
use crate::reader::error::{Fault, Place, count, quote};
use crate::reader::limits::MAX_TURNED_LINE_BYTES;
use crate::reader::number::Notation;
use crate::reader::text::lines::Lines;
use crate::reader::text::{cells, dialect};
use crate::reader::{Decimal, Delimiter};
use crate::{Input, Labels, codes, memory};

/// Marks with which labels begin more often than comments do.
const LABEL_MARKS: &[u8] = b"@&";

pub(super) struct TextRows {
    lines: Lines,
    pub delimiter: Delimiter,
    /// So many cells at the start of a row may be labels.
    labels: usize,
    /// How many cells a full row has.
    widths: RangeInclusive<usize>,
    /// The marks with which a full row is no comment.
    admitted: Vec<u8>,
    /// Some of the full rows that are taken as comments.
    held: Vec<Row>,
    /// The lines of the comments below the first row: the first, and how many.
    within: Option<(usize, usize)>,
}

impl TextRows {
    pub fn open(stream: Box<dyn Read>, input: &Input) -> Result<Rows, Fault> {
        let options = &input.options;
        let mut lines = Lines::with_longest(stream, MAX_TURNED_LINE_BYTES);
        let (mut sample, mut marked) = (Vec::new(), Vec::new());
        let (mut declared, mut within, mut is_whole) = (None, None, false);
        while sample.len() < SAMPLE_ROWS && marked.len() < 50 * SAMPLE_ROWS {
            let Some(line) = lines.advance()? else {
                is_whole = true;
                break;
            };
            memory::claim(1, line.bytes.len())?;
            match dialect::declared_delimiter(line.bytes) {
                Some(delimiter) if sample.is_empty() => declared = Some(delimiter),
                _ if line.number <= options.skip_lines || is_blank(line.bytes) => {}
                _ if mark_of(line.bytes).is_some() => marked.push(line.owned()),
                _ if cells::comment(line.bytes).is_none() => sample.push(line.owned()),
                _ if sample.is_empty() => {}
                _ => within.get_or_insert((line.number, 0)).1 += 1,
            }
        }
        let judged = if sample.is_empty() { &marked } else { &sample };
        let stated = options.delimiter.or(declared);
        let delimiter = stated.unwrap_or_else(|| likeliest_delimiter(judged));
        // Only a line that is nothing without its second word has a label there.
        let labels = |line: &[u8]| 2 * usize::from(has_tag_second(line));
        let ahead =
            (sample.iter()).map(|line| cut(line.borrowed(), delimiter, labels(&line.bytes)));
        let ahead: Vec<Row> = ahead.collect::<Result<_, _>>()?;
        let held = (marked.iter()).filter_map(|line| cut(line.borrowed(), delimiter, 2).ok());
        let mut held = Vec::from_iter(held);
        let judged = if ahead.is_empty() { &held } else { &ahead };
        let widest = judged.iter().map(|row| row.filled().len()).max();
        let narrowest = judged
            .iter()
            .map(|row| row.filled().len())
            .filter(|&cells| cells > 1);
        let widths = narrowest.min().unwrap_or(2)..=widest.unwrap_or(2);
        held.retain(|row| widths.contains(&row.filled().len()));

        let has_commas = |row: &Row| row.cells.iter().any(|cell| has_decimal_comma(cell));
        let notation = match options.decimal {
            Some(decimal) => Notation {
                decimal,
                stated: true,
            },
            None if ahead.iter().chain(&held).any(has_commas) => Notation::guessed(Decimal::Comma),
            None => Notation::guessed(Decimal::Point),
        };
        let text = Self {
            lines,
            delimiter,
            labels: 0,
            widths,
            admitted: Vec::new(),
            held,
            within,
        };
        let mut rows = Rows::new(Rest::Text(text), options.header, input);
        (rows.ahead, rows.notation, rows.is_whole) = (ahead.into(), notation, is_whole);
        Ok(rows)
    }

    pub fn next_row(&mut self) -> Result<Option<Row>, Fault> {
        while let Some(line) = self.lines.advance()? {
            if is_blank(line.bytes) {
                continue;
            }
            if cells::comment(line.bytes).is_none() {
                return cut(line, self.delimiter, self.labels).map(Some);
            }
            let row = mark_of(line.bytes).and_then(|_| cut(line, self.delimiter, 2).ok());
            match row.filter(|row| self.widths.contains(&row.filled().len())) {
                Some(row) if self.admitted.contains(&mark(&row)) => return Ok(Some(row)),
                Some(row) if self.held.len() < SAMPLE_ROWS => self.held.push(row),
                _ => self.within.get_or_insert((line.number, 0)).1 += 1,
            }
        }
        Ok(None)
    }
}

impl Rows {
    /// Takes a full row as one although it begins with a mark, if labels are seen to do so.
    pub fn admit_labels(&mut self) {
        let Rest::Text(text) = &self.rest else { return };
        let seconds = self.ahead.iter().chain(&text.held).map(|row| row.cell(1));
        // A matrix has its labels above it too.
        let above = self.ahead.iter().take(1).flat_map(|row| &row.cells);
        let seen = seconds
            .chain(above.map(String::as_str))
            .filter_map(|cell| mark_of(cell.as_bytes()));
        self.admit(LABEL_MARKS.iter().copied().chain(seen).collect(), 0);
    }

    /// Takes every full row below a header as one.
    pub fn admit_all_below(&mut self, header: Place) {
        if let Place::Line(line) = header {
            self.admit(b"#%!@&".to_vec(), line);
        }
    }

    fn admit(&mut self, marks: Vec<u8>, below_line: usize) {
        let Rest::Text(text) = &mut self.rest else {
            return;
        };
        // Rows that were turned stand on no line.
        if matches!(
            self.ahead.front().map(|row| row.place),
            Some(Place::Column(_))
        ) {
            return;
        }
        let is_row = |row: &mut Row| marks.contains(&mark(row)) && row.place.number() > below_line;
        self.ahead.extend(text.held.extract_if(.., is_row));
        (self.ahead.make_contiguous()).sort_by_key(|row| row.place.number());
        (text.admitted, text.labels) = (marks, 2);
    }

    /// What there is to say of the comments, once all rows are read and have given these `labels`.
    pub fn comments(&self, labels: &Labels) -> Vec<Diagnostic> {
        let Rest::Text(text) = &self.rest else {
            return Vec::new();
        };
        let names_a_site = |row: &&Row| {
            row.cells.iter().take(2).any(|cell| {
                labels.site(cell).is_some() || labels.site(cell.get(1..).unwrap_or("")).is_some()
            })
        };
        let doubt = text.held.iter().find(names_a_site).map(|row| {
            codes::COMMENT_IN_DOUBT.says(format!(
                "{} is skipped as a comment; if {} is a label, put it in quotes, or give the table a header",
                row.place,
                quote(row.cells[0].as_bytes())
            ))
        });
        let note = text.within.map(|(first, lines)| {
            let lines = count(lines, "comment line");
            codes::LINES_SKIPPED.says(format!(
                "skipped {lines} within the table, from line {first} on"
            ))
        });
        doubt.into_iter().chain(note).collect()
    }
}

fn mark(row: &Row) -> u8 {
    row.cell(0).bytes().next().unwrap_or(0)
}

fn is_blank(line: &[u8]) -> bool {
    line.iter().all(|&byte| byte == b' ')
}

/// Whether a line is like `oak #fir`, and not like `1 #first`.
fn has_tag_second(line: &[u8]) -> bool {
    let mut words = line
        .split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty());
    words
        .next()
        .is_some_and(|first| first.iter().any(u8::is_ascii_alphabetic) && !first.contains(&b','))
        && words.next().and_then(mark_of) == Some(b'#')
}
