//! The top of a text file, from which its delimiter, decimal mark and header are judged.

use std::collections::BTreeMap;

use ising_diagnostics::{Setting, text};

use super::cells::{self, Cell};
use super::lines::{Line, Lines};
use crate::reader::error::{Fault, quote};
use crate::reader::limits::SAMPLE_ROWS;
use crate::reader::number::is_number;
use crate::reader::options::Delimiter;

/// A sample ends at this size, if it has not had its rows before.
const SAMPLE_BYTES: usize = 4 << 20;

type Kept = Line<Vec<u8>>;

/// The first lines of a file, but for those that the user said to skip.
pub(super) struct Sample {
    pub lines: Vec<Kept>,
}

impl Sample {
    pub fn take(source: &mut Lines, skip_lines: usize) -> Result<Self, Fault> {
        let (mut lines, mut rows, mut bytes) = (Vec::new(), 0, 0);
        while rows < SAMPLE_ROWS && bytes < SAMPLE_BYTES {
            let Some(line) = source.advance()? else { break };
            if line.number > skip_lines {
                rows += usize::from(is_row(line.bytes));
                bytes += line.bytes.len() + 1;
                // Blank lines show in the numbering.
                if !cells::is_empty_line(line.bytes) {
                    lines.push(line.owned());
                }
            }
        }
        Ok(Self { lines })
    }

    /// The lines above the one with this number, and the others.
    pub fn split_at(&self, number: usize) -> (&[Kept], &[Kept]) {
        (self.lines).split_at(self.lines.partition_point(|line| line.number < number))
    }

    /// The sample as it would read with `delimiter`; none if it would hold no number.
    pub fn cut(&self, delimiter: Delimiter) -> Option<Grid<'_>> {
        let rows = self.lines.iter().filter(|line| is_row(&line.bytes));
        let rows: Vec<Row> = rows
            .map(|line| Row::new(line.number, &line.bytes, delimiter))
            .collect();
        // Rows vote by how numeric they are, so that a long preamble loses to a short table.
        let mut votes = BTreeMap::<usize, f64>::new();
        for row in rows.iter().filter(|row| row.numbers() > 0) {
            let share = row.numbers() as f64 / row.filled_width() as f64;
            *votes.entry(row.cells.len()).or_default() += share * share;
        }
        let lines_of = |width: usize| rows.iter().filter(|row| row.cells.len() == width).count();
        let (&width, _) = votes.iter().max_by(|a, b| {
            a.1.total_cmp(b.1)
                .then_with(|| lines_of(*a.0).cmp(&lines_of(*b.0)))
        })?;
        Some(Grid {
            delimiter,
            rows,
            width,
        })
    }

    /// What to say of a sample that holds no number.
    pub fn without_numbers(&self, skip_lines: usize) -> Fault {
        match self.lines.iter().rfind(|line| is_row(&line.bytes)) {
            Some(line) => Fault::on_line(
                line.number,
                format!(
                    "no row of numbers up to this line, which reads {}",
                    quote(&line.bytes)
                ),
            ),
            None if skip_lines > 0 => Fault::new(text![
                "no rows are left after ",
                Setting::number("skip_lines", skip_lines)
            ]),
            None if self.lines.is_empty() => Fault::new("the file is empty"),
            None => Fault::new("the file has comments but no rows"),
        }
    }
}

/// A sample cut into cells.
pub(super) struct Grid<'a> {
    pub delimiter: Delimiter,
    /// Every line that is neither blank nor a comment.
    pub rows: Vec<Row<'a>>,
    /// The number of cells in most rows of numbers, empty ones at the end included.
    pub width: usize,
}

impl<'a> Grid<'a> {
    /// The rows of the usual width that hold a number. There is at least one.
    pub fn body(&self) -> impl DoubleEndedIterator<Item = &Row<'a>> {
        self.rows
            .iter()
            .filter(|row| row.cells.len() == self.width && row.numbers() > 0)
    }

    pub fn most_rows(&self, test: impl Fn(&Row) -> bool) -> bool {
        2 * self.body().filter(|row| test(row)).count() > self.body().count()
    }
}

/// One line cut into cells.
pub(super) struct Row<'a> {
    pub number: usize,
    pub bytes: &'a [u8],
    pub cells: Vec<Cell>,
    /// Whether each cell is a number, with either decimal mark.
    pub numeric: Vec<bool>,
}

impl<'a> Row<'a> {
    pub fn new(number: usize, bytes: &'a [u8], delimiter: Delimiter) -> Self {
        let mut cells = Vec::new();
        cells::split(bytes, delimiter, &mut cells);
        Self::of_cells(number, bytes, cells)
    }

    pub fn of_cells(number: usize, bytes: &'a [u8], cells: Vec<Cell>) -> Self {
        let numeric = cells.iter().map(|cell| is_number(cell.of(bytes))).collect();
        Self {
            number,
            bytes,
            cells,
            numeric,
        }
    }

    pub fn values(&self) -> impl Iterator<Item = &'a [u8]> {
        self.cells.iter().map(|cell| cell.of(self.bytes))
    }

    pub fn texts(&self) -> Vec<String> {
        self.cells
            .iter()
            .map(|cell| cell.text(self.bytes))
            .collect()
    }

    pub fn numbers(&self) -> usize {
        self.numeric.iter().filter(|&&numeric| numeric).count()
    }

    pub fn filled_width(&self) -> usize {
        cells::filled_width(&self.cells)
    }
}

/// Whether a line is neither blank nor a comment.
pub(super) fn is_row(line: &[u8]) -> bool {
    !cells::is_empty_line(line) && cells::comment(line).is_none()
}
