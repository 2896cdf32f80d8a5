//! Sorts the lines from the first row on into rows and what stands between or below them.

use ising_diagnostics::{Setting, Text, text};

use super::cells;
use super::layout::Layout;
use super::lines::Line;
use super::passed::Passed;
use super::prose::{self, Kind};
use super::record::Record;
use super::sample::Sample;
use crate::reader::columns::{Column, Content, Origin, Request};
use crate::reader::data::Data;
use crate::reader::error::{Fault, Place, count, quote};
use crate::reader::filter::Filters;
use crate::reader::number::{is_failed_number, is_number};

/// At most this many lines above the table are known again when they are repeated.
const MOST_HEADINGS: usize = 100;

/// At most this many lines of text are kept, in case that rows follow them.
const MOST_HELD: usize = 100;

/// The rows read so far, and what was met between them.
pub(super) struct Rows<'a> {
    layout: &'a Layout,
    requests: &'a [Request],
    filters: &'a mut Filters,
    place: fn(usize) -> Place,
    /// The header and titles, which come again where runs were concatenated.
    headings: Vec<&'a [u8]>,
    /// Columns of numbers in which a word would not stop the reading.
    unused: Vec<usize>,
    record: Record<'a>,
    data: Data,
    /// The number of rows, those that the filters leave out included.
    pub rows_met: usize,
    last_line: usize,
    /// Text since the last row. It is a footer if no row follows, and the log between two runs if
    /// their header does. Otherwise each line must be a message, or pass as a row.
    held: Vec<Line<Vec<u8>>>,
    held_lines: usize,
    passed: Passed,
}

impl<'a> Rows<'a> {
    /// Reads the rows of the sample.
    pub fn start(
        layout: &'a Layout,
        sample: &'a Sample,
        requests: &'a [Request],
        filters: &'a mut Filters,
        place: fn(usize) -> Place,
    ) -> Result<Self, Fault> {
        let (above, top) = sample.split_at(layout.first_row);
        let is_heading = |line: &&[u8]| {
            cells::comment(line).is_none() && !line.first().is_some_and(u8::is_ascii_digit)
        };
        let headings = above.iter().rev().map(|line| line.bytes.trim_ascii());
        let insists = |request: &&Request| request.content != Content::NumbersWhereUsed;
        let mut used = Vec::from_iter(
            requests
                .iter()
                .filter(insists)
                .map(|asked| asked.column.index),
        );
        used.sort_unstable();
        let numeric = layout.outline.numeric.iter().copied();
        let mut rows = Self {
            layout,
            requests,
            filters,
            place,
            headings: headings.filter(is_heading).take(MOST_HEADINGS).collect(),
            unused: numeric
                .filter(|index| used.binary_search(index).is_err())
                .collect(),
            record: Record::new(layout),
            data: Data::new(requests),
            rows_met: 0,
            last_line: layout.first_row - 1,
            held: Vec::new(),
            held_lines: 0,
            passed: Passed::default(),
        };
        for line in above {
            rows.record.set(&line.bytes);
        }
        top.iter().try_for_each(|line| rows.take(line.borrowed()))?;
        Ok(rows)
    }

    pub fn take(&mut self, line: Line<&[u8]>) -> Result<(), Fault> {
        let trimmed = line.bytes.trim_ascii();
        let starts_as_number = matches!(trimmed, [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..]);
        if !starts_as_number && cells::is_empty_line(trimmed) {
            return Ok(());
        }
        let blanks = line.number - self.last_line - 1;
        self.last_line = line.number;
        if !starts_as_number && let Some(comment) = cells::comment(trimmed) {
            self.check_order(comment, line)?;
            self.record.set(comment);
            self.passed.comments.add(line.number, 1);
        } else if !starts_as_number && self.headings.contains(&trimmed) {
            self.record.set(trimmed);
            self.passed.headings.add(line.number, 1);
            if let Some(first) = std::mem::take(&mut self.held).first() {
                let lines = std::mem::take(&mut self.held_lines);
                self.passed.text.add(first.number, lines);
            }
        } else {
            self.record.cut(line.bytes);
            let is_plain = starts_as_number && self.held.is_empty() && self.record.is_regular();
            if !is_plain && self.passes_over(line, blanks > 0)? {
                return Ok(());
            }
            self.push(line)?;
        }
        // Counted only now, so that blank lines at the end of the table are not.
        self.passed.blanks.add(line.number - blanks, blanks);
        Ok(())
    }

    /// Deals with a line that is not plainly a row. Returns false if it is one after all.
    fn passes_over(&mut self, line: Line<&[u8]>, is_set_apart: bool) -> Result<bool, Fault> {
        let (outline, record) = (&self.layout.outline, &mut self.record);
        if self.layout.keys.is_some() {
            if !record.is_whole {
                record.set(line.bytes);
                self.passed.text.add(line.number, 1);
            }
            return Ok(!record.is_whole);
        }
        // Among labels, words do not make a row a remark.
        let may_follow = self.held.is_empty() || outline.numeric.is_empty();
        if self.layout.has_labels
            && may_follow
            && outline.numeric.first() != Some(&0)
            && record.is_regular()
            && cells::filled_width(&record.cells) > 1
        {
            self.release()?;
            self.record.cut(line.bytes);
            return Ok(false);
        }
        let has_number = |&index: &usize| is_number(record.cells[index].of(line.bytes));
        let is_regular = record.is_regular();
        if is_regular && self.held.is_empty() && outline.numeric.first().is_some_and(has_number) {
            return Ok(false);
        }
        if is_regular && prose::is_sound(line.bytes, &record.cells, &outline.numeric) {
            self.release()?;
            self.record.cut(line.bytes);
            return Ok(false);
        }
        let kind = prose::kind(
            line.bytes,
            &record.cells,
            outline.columns.len(),
            &outline.numeric,
        );
        let is_setting = kind != Kind::Row && record.cells.len() <= 3 * outline.settings.len();
        if is_setting && self.held.is_empty() && record.set(line.bytes) {
            self.passed.comments.add(line.number, 1);
            return Ok(true);
        }
        let is_text = match kind {
            Kind::Text => true,
            Kind::Labelled => is_set_apart || self.unused.first() == Some(&0),
            Kind::Row => false,
        };
        if self.rows_met == 0 || (self.held.is_empty() && !is_text) {
            return Ok(false);
        }
        self.held_lines += 1;
        if self.held.len() < MOST_HELD {
            self.held.push(line.owned());
        }
        Ok(true)
    }

    /// Takes the text that was held for rows, since more rows follow it.
    fn release(&mut self) -> Result<(), Fault> {
        let held = std::mem::take(&mut self.held);
        if std::mem::take(&mut self.held_lines) > held.len() {
            let cause = format!(
                "the table stops at {}, and rows follow further down; put # before the text, or pass ",
                quote(&held[0].bytes)
            );
            let cause = text![
                cause,
                Setting::named("skip_lines"),
                " to read the later rows"
            ];
            return Err(Fault::on_line(held[0].number, cause));
        }
        held.iter().try_for_each(|line| {
            if prose::is_message(&line.bytes) {
                self.passed.text.add(line.number, 1);
                return Ok(());
            }
            self.record.cut(&line.bytes);
            self.push(line.borrowed())
        })
    }

    /// Adds the line that `record` has cut.
    fn push(&mut self, line: Line<&[u8]>) -> Result<(), Fault> {
        self.data.make_room(line.bytes.len())?;
        let fault = |cause: Text| Fault::on_line(line.number, cause);
        let (record, rows_met) = (&self.record, self.rows_met);
        let advice = || advice(record, self.layout, line, rows_met);
        self.rows_met += 1;
        if !record.is_regular() {
            let cause = text![record.irregularity(line.bytes), advice()];
            let can_wait = |request: &Request| request.content == Content::NumbersWhereUsed;
            if !(self.filters.0.is_empty() && self.requests.iter().all(can_wait))
                || self.requests.is_empty()
            {
                return Err(fault(cause));
            }
            for column in 0..self.requests.len() {
                let flaw = (self.data).add_flaw(column, Content::NumbersWhereUsed, cause.clone());
                flaw.map_err(fault)?;
            }
        } else if record.passes(line.bytes, self.filters).map_err(fault)? {
            (record.add_to(&mut self.data, line.bytes, self.requests, &advice)).map_err(fault)?;
            // A line such as "mean 0.53" has a number just where one is expected.
            let has_word = |&index: &usize| {
                let cell = record.cells[index].of(line.bytes);
                matches!(cell, [b'A'..=b'Z' | b'a'..=b'z' | b'<', ..]) && !is_failed_number(cell)
            };
            if self.unused.iter().any(has_word) {
                self.passed.rows_with_words.add(line.number, 1);
            }
        } else {
            return Ok(());
        }
        self.data.add_row((self.place)(line.number));
        self.passed.cut_off = (!line.ended).then_some(line.number);
        Ok(())
    }

    /// Refuses a comment that is the header of an appended run that wrote its columns in another order.
    fn check_order(&self, comment: &[u8], line: Line<&[u8]>) -> Result<(), Fault> {
        let columns = &self.layout.outline.columns;
        let words = comment.split(|byte| b" \t,;".contains(byte));
        let words = words.filter(|word| !word.is_empty());
        if words.clone().count() != columns.len() {
            return Ok(());
        }
        let names = columns.iter().filter_map(|column| column.name.as_deref());
        let (mut names, mut words): (Vec<_>, Vec<_>) =
            (names.map(str::as_bytes).collect(), words.collect());
        let in_order = names == words;
        names.sort_unstable();
        words.sort_unstable();
        if in_order || names != words {
            return Ok(());
        }
        let cause = format!(
            "{} names the columns in another order than the header",
            quote(line.bytes)
        );
        Err(Fault::on_line(line.number, cause))
    }

    pub fn finish(mut self) -> Data {
        let is_setting = |column: &Column| matches!(column.origin, Origin::Setting(_));
        let has_blocks = self
            .requests
            .iter()
            .any(|request| is_setting(&request.column))
            || self
                .filters
                .0
                .iter()
                .any(|filter| is_setting(&filter.column));
        self.data.notation = Some(self.layout.notation);
        let notes = &mut self.data.diagnostics;
        notes.extend(self.layout.outline.notes.iter().cloned());
        notes.extend(self.passed.notes(has_blocks));
        notes.extend(self.held.first().map(|first| {
            let (lines, text) = (count(self.held_lines, "line"), quote(&first.bytes));
            crate::codes::LINES_SKIPPED.says(format!(
                "skipped {lines} below the table, from line {} {text} on",
                first.number
            ))
        }));
        self.data
    }
}

/// What may lie behind a refused row that has so many rows `before` it, to follow the cause.
fn advice(record: &Record, layout: &Layout, line: Line<&[u8]>, before: usize) -> Text {
    const NEAR_THE_TOP: usize = 20;
    let mut cells = record.cells.iter().map(|cell| cell.of(line.bytes));
    let has_numbers = cells.any(|cell| is_number(cell) || is_failed_number(cell));
    let is_ragged = record.cells.len() != layout.width;
    if !line.ended {
        "; this last line has no line end, so it may have been cut off".into()
    } else if before == 0 && (is_ragged || !has_numbers) {
        text![
            "; if this line is not part of the table, pass ",
            Setting::number("skip_lines", line.number)
        ]
    } else if (1..NEAR_THE_TOP).contains(&before) && !has_numbers && record.cells.len() > 1 {
        text![
            "; if this line is the header, pass ",
            Setting::number("skip_lines", line.number - 1)
        ]
    } else {
        Text::default()
    }
}
