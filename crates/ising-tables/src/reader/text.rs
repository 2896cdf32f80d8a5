//! Streams the rows of a text file, and keeps the columns that were asked for.

use std::io::Read;

use super::cells::{self, Cell};
use super::columns::{Content, Data, Request};
use super::error::{Fault, count, quote};
use super::layout::Layout;
use super::lines::{Line, Lines};
use super::number::{is_failed_number, is_missing, is_number};
use super::options::ReadOptions;
use super::sample::Sample;

/// A text file whose layout is known and whose rows are still to be read.
pub(super) struct TextFile {
    pub layout: Layout,
    sample: Sample,
    rest: Lines,
}

impl TextFile {
    pub fn open(source: Box<dyn Read>, options: &ReadOptions) -> Result<Self, Fault> {
        let mut rest = Lines::new(source);
        let sample = Sample::take(&mut rest, options.skip_lines)?;
        Ok(Self {
            layout: Layout::detect(&sample, options)?,
            sample,
            rest,
        })
    }

    pub fn read(mut self, requests: &[Request]) -> Result<Data, Fault> {
        let start = self
            .sample
            .lines
            .partition_point(|line| line.number < self.layout.first_row);
        let (above, top) = self.sample.lines.split_at(start);
        let mut rows = Rows::new(&self.layout, above, requests);
        for line in top {
            rows.take(line.borrowed())?;
        }
        while let Some(line) = self.rest.advance()? {
            rows.take(line)?;
        }
        Ok(rows.finish())
    }
}

/// The rows read so far, and what was met between them.
struct Rows<'a> {
    layout: &'a Layout,
    requests: &'a [Request],
    /// The header and titles, which come again where runs were concatenated.
    headings: Vec<&'a [u8]>,
    /// Columns of numbers that were not asked for.
    unused: Vec<usize>,
    cells: Vec<Cell>,
    data: Data,
    last_row_line: usize,
    last_line: usize,
    blanks: Tally,
    comments: Tally,
    repeated_headings: Tally,
    rows_with_words: Tally,
    cut_off: bool,
}

impl<'a> Rows<'a> {
    fn new(layout: &'a Layout, above: &'a [Line<Vec<u8>>], requests: &'a [Request]) -> Self {
        const MOST_HEADINGS: usize = 100;
        let texts = requests
            .iter()
            .filter(|request| request.content == Content::Text)
            .count();
        let is_heading = |line: &&[u8]| {
            cells::comment(line).is_none() && !line.first().is_some_and(u8::is_ascii_digit)
        };
        let numeric = layout.numeric.iter().copied();
        Self {
            layout,
            requests,
            headings: above
                .iter()
                .rev()
                .map(|line| line.bytes.trim_ascii())
                .filter(is_heading)
                .take(MOST_HEADINGS)
                .collect(),
            unused: numeric
                .filter(|&index| requests.iter().all(|request| request.column.index != index))
                .collect(),
            cells: Vec::new(),
            data: Data {
                numbers: vec![Vec::new(); requests.len() - texts],
                texts: vec![Vec::new(); texts],
                ..Data::default()
            },
            last_row_line: 0,
            last_line: layout.first_row - 1,
            blanks: Tally::default(),
            comments: Tally::default(),
            repeated_headings: Tally::default(),
            rows_with_words: Tally::default(),
            cut_off: false,
        }
    }

    fn take(&mut self, line: Line<&[u8]>) -> Result<(), Fault> {
        let trimmed = line.bytes.trim_ascii();
        let starts_with_digit = matches!(trimmed, [b'0'..=b'9', ..]);
        if !starts_with_digit && cells::is_empty_line(trimmed) {
            return Ok(());
        }
        // Counted only now, so that blank lines at the end of the file are not.
        self.blanks
            .add(self.last_line + 1, line.number - self.last_line - 1);
        self.last_line = line.number;
        if !starts_with_digit && let Some(comment) = cells::comment(trimmed) {
            if self.reorders_columns(comment) {
                let cause = format!(
                    "{} names the columns in another order than the header",
                    quote(trimmed)
                );
                return Err(Fault::on_line(line.number, cause));
            }
            self.comments.add(line.number, 1);
        } else if !starts_with_digit && self.headings.contains(&trimmed) {
            self.repeated_headings.add(line.number, 1);
        } else {
            self.push(line)
                .map_err(|cause| Fault::on_line(line.number, cause + &self.advice(line)))?;
        }
        Ok(())
    }

    fn push(&mut self, line: Line<&[u8]>) -> Result<(), String> {
        if !cells::split(line.bytes, self.layout.delimiter, &mut self.cells) {
            return Err("a quote is opened and not closed on the same line".to_owned());
        }
        self.check_width(line.bytes)?;
        let (mut numbers, mut texts) = (0, 0);
        for request in self.requests {
            let Some(cell) = self.cells.get(request.column.index) else {
                return Err(format!("there is no {}", request.column));
            };
            if request.content == Content::Text {
                self.data.texts[texts].push(cell.text(line.bytes));
                texts += 1;
                continue;
            }
            let cell = cell.of(line.bytes);
            self.data.numbers[numbers].push(match self.layout.notation.parse(cell) {
                Some(value) => value,
                None if request.content == Content::NumbersOrMissing && is_missing(cell) => {
                    f64::NAN
                }
                None => {
                    return Err(format!(
                        "{} {}",
                        request.column,
                        self.layout.notation.objection(cell)
                    ));
                }
            });
            numbers += 1;
        }
        // A footer such as "mean 0.53" has a number just where one is expected.
        for &index in &self.unused {
            let cell = self.cells[index].of(line.bytes);
            if matches!(cell, [b'A'..=b'Z' | b'a'..=b'z' | b'<', ..]) && !is_failed_number(cell) {
                self.rows_with_words.add(line.number, 1);
                break;
            }
        }
        if self.data.rows == 0 || line.number != self.last_row_line + 1 {
            // The limit on lines keeps both within 32 bits.
            self.data
                .runs
                .push((self.data.rows as u32, line.number as u32));
        }
        self.last_row_line = line.number;
        self.cut_off = !line.ended;
        self.data.rows += 1;
        Ok(())
    }

    /// Whether a comment is the header of an appended run that wrote its columns in another order.
    fn reorders_columns(&self, comment: &[u8]) -> bool {
        let columns = &self.layout.columns;
        let words = comment
            .split(|byte| b" \t,;".contains(byte))
            .filter(|word| !word.is_empty());
        if words.clone().count() != columns.len() {
            return false;
        }
        let names = columns.iter().filter_map(|column| column.name.as_deref());
        let (mut names, mut words): (Vec<_>, Vec<_>) =
            (names.map(str::as_bytes).collect(), words.collect());
        let in_order = names == words;
        names.sort_unstable();
        words.sort_unstable();
        !in_order && names == words
    }

    /// A row may have or lack a trailing separator, as long as no cell can have shifted.
    fn check_width(&self, line: &[u8]) -> Result<(), String> {
        let columns = self.layout.columns.len();
        if self.cells.len() == self.layout.width && columns == self.layout.width {
            return Ok(());
        }
        let filled = cells::filled_width(&self.cells);
        if filled == columns || (filled < columns && self.cells.len() == self.layout.width) {
            return Ok(());
        }
        Err(format!(
            "the row {} has {}, but the table has {}",
            quote(line),
            count(filled, "cell"),
            count(columns, "column")
        ))
    }

    /// What may lie behind a refused row, to follow the cause.
    fn advice(&self, line: Line<&[u8]>) -> String {
        const NEAR_THE_TOP: usize = 20;
        let has_numbers = self
            .cells
            .iter()
            .any(|cell| is_number(cell.of(line.bytes)) || is_failed_number(cell.of(line.bytes)));
        let is_ragged = self.cells.len() != self.layout.width;
        if !line.ended {
            "; this last line has no line end, so it may have been cut off".to_owned()
        } else if self.data.rows == 0 && (is_ragged || !has_numbers) {
            format!(
                "; if this line is not part of the table, pass --skip-lines {}",
                line.number
            )
        } else if (1..NEAR_THE_TOP).contains(&self.data.rows)
            && !has_numbers
            && self.cells.len() > 1
        {
            format!(
                "; if this line is the header, pass --skip-lines {}",
                line.number - 1
            )
        } else {
            String::new()
        }
    }

    fn finish(mut self) -> Data {
        let skipped = [
            (self.blanks, "blank line"),
            (self.comments, "comment line"),
            (self.repeated_headings, "repeated header line"),
        ];
        self.data.notes.clone_from(&self.layout.notes);
        for (tally, noun) in skipped.into_iter().filter(|(tally, _)| tally.lines > 0) {
            let (lines, first) = (count(tally.lines, noun), tally.first);
            self.data.notes.push(format!("skipped {lines} within the table, from line {first} on; the rows on both sides are read as one table"));
        }
        if self.rows_with_words.lines > 0 {
            let (rows, first) = (
                count(self.rows_with_words.lines, "row"),
                self.rows_with_words.first,
            );
            self.data.notes.push(format!("read {rows} with a word in another column of numbers, from line {first} on; put # before a line that is not data"));
        }
        if self.cut_off {
            let line = self.last_row_line;
            self.data.notes.push(format!("line {line}, the last, has no line end and may have been cut off; it was read as it stands"));
        }
        self.data
    }
}

/// How many lines of some kind there are, and where the first is.
#[derive(Clone, Copy, Default)]
struct Tally {
    lines: usize,
    first: usize,
}

impl Tally {
    fn add(&mut self, line: usize, lines: usize) {
        if self.lines == 0 {
            self.first = line;
        }
        self.lines += lines;
    }
}
