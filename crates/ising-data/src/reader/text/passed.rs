//! Counts the lines that are passed over, and reports them.

use ising_diagnostics::Diagnostic;

use super::cells;
use super::sample::Sample;
use crate::codes;
use crate::reader::error::{count, quote};

/// How many lines of some kind there are, and where the first is.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    lines: usize,
    first: usize,
}

impl Tally {
    pub fn add(&mut self, line: usize, lines: usize) {
        if self.lines == 0 {
            self.first = line;
        }
        self.lines += lines;
    }
}

/// What was met between the rows.
#[derive(Default)]
pub(super) struct Passed {
    pub blanks: Tally,
    pub comments: Tally,
    pub headings: Tally,
    pub text: Tally,
    pub rows_with_words: Tally,
    /// The last row, if it has no line end.
    pub cut_off: Option<usize>,
}

impl Passed {
    /// With `has_blocks`, the lines between the rows are known to set blocks apart.
    pub fn notes(&self, has_blocks: bool) -> Vec<Diagnostic> {
        let kinds = [
            (self.blanks, "blank line", has_blocks),
            (self.comments, "comment line", has_blocks),
            (self.headings, "repeated header line", has_blocks),
            (self.text, "other line", false),
        ];
        let mut notes = Vec::new();
        for (Tally { lines, first }, noun, is_expected) in kinds {
            if lines > 0 && !is_expected {
                notes.push(codes::LINES_SKIPPED.says(format!("skipped {} within the table, from line {first} on; the rows on both sides are read as one table", count(lines, noun))));
            }
        }
        if let Tally {
            lines: rows @ 1..,
            first,
        } = self.rows_with_words
        {
            notes.push(codes::READ_AS.says(format!("read {} with a word in another column of numbers, from line {first} on; put # before a line that is not data", count(rows, "row"))));
        }
        notes.extend(self.cut_off.map(|line| {
            codes::MAYBE_CUT_OFF.says(format!("line {line}, the last, has no line end and may have been cut off; it was read as it stands"))
        }));
        notes
    }
}

/// The report of the lines above the first row that are not its header.
pub(super) fn above(
    sample: &Sample,
    skip_lines: usize,
    first_row: usize,
    header: Option<usize>,
) -> Option<String> {
    const SHOWN: usize = 3;
    let above = sample
        .lines
        .iter()
        .take_while(|line| line.number < first_row);
    let mut skipped: Vec<_> = above.filter(|line| header != Some(line.number)).collect();
    // A bare line is more likely than a comment to be something that the user wanted read.
    skipped.sort_by_key(|line| cells::comment(&line.bytes).is_some());
    let total = skipped.len() + skip_lines;
    let asked = (skip_lines > 0).then(|| format!("the first {skip_lines} as asked"));
    let shown = skipped
        .iter()
        .take(SHOWN)
        .map(|line| format!("line {} {}", line.number, quote(&line.bytes)));
    let more = (skipped.len() > SHOWN).then(|| format!("and {} more", skipped.len() - SHOWN));
    let list: Vec<String> = asked.into_iter().chain(shown).chain(more).collect();
    (total > 0).then(|| {
        format!(
            "skipped {} above the table: {}",
            count(total, "line"),
            list.join(", ")
        )
    })
}
