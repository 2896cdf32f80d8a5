//! The rows of a file as cells of text, with no guess at what they mean.

use std::collections::VecDeque;

use ising_diagnostics::Text;

use crate::Input;
use crate::npy::Array;
use crate::reader::error::{Fault, Place, count};
use crate::reader::format::Opened;
use crate::reader::number::{Notation, is_failed_number, is_missing, is_number};
use crate::reader::text::lines::{Line, Lines};
use crate::reader::text::{cells, dialect};
use crate::reader::{Decimal, Delimiter, ReadOptions, Typed};

/// The delimiter and the decimal mark are judged from so many lines.
const SAMPLE_LINES: usize = 200;

/// What a file turns out to be.
pub(super) enum Source {
    Array(Array),
    Rows(Box<Rows>),
}

/// One row. A row of separators alone has only empty cells.
#[derive(Clone)]
pub(super) struct Row {
    pub place: Place,
    pub cells: Vec<String>,
}

/// The rows of a text or Parquet file, but for comments and blank lines.
pub(super) struct Rows {
    /// The rows that are read and not yet handed out.
    pub ahead: VecDeque<Row>,
    /// Whether the first row names the columns, if the user or the format says.
    pub header: Option<bool>,
    rest: Option<Lines>,
    delimiter: Delimiter,
    notation: Notation,
}

impl Source {
    pub fn open(input: &Input) -> Result<Self, Fault> {
        let options = &input.options;
        let rows = match Opened::input(input)? {
            Opened::Array(array) if !options.transpose => return Ok(Self::Array(array)),
            Opened::Array(array) => Rows::of_array(array)?,
            Opened::Typed(typed) => Rows::of_table(&*typed, input.first_place())?,
            Opened::Text(stream) => Rows::of_text(Lines::new(stream), options)?,
        };
        let rows = if options.transpose {
            rows.transposed()?
        } else {
            rows
        };
        Ok(Self::Rows(Box::new(rows)))
    }
}

impl Rows {
    /// Rows that are all in memory.
    fn of(rows: impl Iterator<Item = Row>, header: bool) -> Self {
        Self {
            ahead: rows.collect(),
            header: Some(header),
            rest: None,
            delimiter: Delimiter::Comma,
            notation: Notation::guessed(Decimal::Point),
        }
    }

    pub fn of_array(array: Array) -> Result<Self, Fault> {
        let &[_, width @ 1..=usize::MAX] = array.shape() else {
            return Err(Fault::new(format!(
                "an array of the shape {:?} has no rows and columns",
                array.shape()
            )));
        };
        let values = array.values()?;
        let rows = (1..).zip(values.chunks(width)).map(|(row, values)| Row {
            place: Place::Row(row),
            cells: values.iter().map(f64::to_string).collect(),
        });
        Ok(Self::of(rows, false))
    }

    /// The columns as rows.
    fn transposed(mut self) -> Result<Self, Fault> {
        let mut columns = Vec::<Row>::new();
        while let Some(row) = self.next_row()? {
            if columns.is_empty() {
                let column = |number| Row {
                    place: Place::Column(number),
                    cells: Vec::new(),
                };
                columns = (1..=row.cells.len()).map(column).collect();
            }
            row.check_width(row.cells.len(), columns.len())?;
            columns
                .iter_mut()
                .zip(row.cells)
                .for_each(|(column, cell)| column.cells.push(cell));
        }
        self.ahead = columns.into();
        Ok(self)
    }

    fn of_table(table: &dyn Typed, first: Place) -> Result<Self, Fault> {
        let names = Vec::from_iter(table.names().into_iter().map(Option::unwrap_or_default));
        let columns = (0..names.len()).map(|column| table.cells(column, usize::MAX));
        let columns: Vec<_> = columns.collect::<Result<_, _>>()?;
        let names = Row {
            place: Place::Row(0),
            cells: names,
        };
        let rows = (0..table.rows()).map(|row| Row {
            place: first.after(row),
            cells: Vec::from_iter(
                columns
                    .iter()
                    .map(|cells| cells.text(row).unwrap_or_default()),
            ),
        });
        Ok(Self::of([names].into_iter().chain(rows), true))
    }

    fn of_text(mut lines: Lines, options: &ReadOptions) -> Result<Self, Fault> {
        let (mut sample, mut declared) = (Vec::new(), None);
        while sample.len() < SAMPLE_LINES {
            let Some(line) = lines.advance()? else { break };
            match dialect::declared_delimiter(line.bytes) {
                Some(delimiter) if sample.is_empty() => declared = Some(delimiter),
                _ if line.number <= options.skip_lines || is_passed_over(line.bytes) => {}
                _ => sample.push(line.owned()),
            }
        }
        let stated = options.delimiter.or(declared);
        let delimiter = stated.unwrap_or_else(|| likeliest_delimiter(&sample));
        let rows = sample.iter().map(|line| cut(line.borrowed(), delimiter));
        let ahead: VecDeque<Row> = rows.collect::<Result<_, _>>()?;
        let has_commas = |row: &Row| row.cells.iter().any(|cell| has_decimal_comma(cell));
        let notation = match options.decimal {
            Some(decimal) => Notation {
                decimal,
                stated: true,
            },
            None if ahead.iter().any(has_commas) => Notation::guessed(Decimal::Comma),
            None => Notation::guessed(Decimal::Point),
        };
        Ok(Self {
            ahead,
            header: options.header,
            rest: Some(lines),
            delimiter,
            notation,
        })
    }

    pub fn next_row(&mut self) -> Result<Option<Row>, Fault> {
        if let Some(row) = self.ahead.pop_front() {
            return Ok(Some(row));
        }
        while let Some(lines) = &mut self.rest {
            match lines.advance()? {
                Some(line) if is_passed_over(line.bytes) => {}
                Some(line) => return cut(line, self.delimiter).map(Some),
                None => self.rest = None,
            }
        }
        Ok(None)
    }

    /// Drops the lines above the table that hold one cell of words, and gives a note if any do.
    pub fn skip_titles(&mut self) -> Option<String> {
        let is_title = |row: &&Row| {
            let is_prose = self.delimiter != Delimiter::Space && row.filled().len() == 1;
            is_prose && is_word(&row.cells[0]) && truth(&row.cells[0]).is_none()
        };
        let above = self.ahead.iter();
        let above = above.take_while(|row| is_title(row) || row.filled().is_empty());
        let titles = above.clone().count();
        let has_title = above.into_iter().any(|row| is_title(&row));
        if !has_title || titles == self.ahead.len() || self.header.is_some() {
            return None;
        }
        self.ahead.drain(..titles);
        Some(format!("skipped {} above the table", count(titles, "line")))
    }

    /// The number in a cell, none if it is missing, or else the objection to it.
    pub fn number(&self, cell: &str) -> Result<Option<f64>, Text> {
        match self.notation.parse(cell.as_bytes()) {
            None if !is_missing(cell.as_bytes()) => Err(self.notation.objection(cell.as_bytes())),
            number => Ok(number),
        }
    }
}

impl Row {
    /// The cells up to the last that is not empty.
    pub fn filled(&self) -> &[String] {
        let last = self.cells.iter().rposition(|cell| !cell.is_empty());
        &self.cells[..last.map_or(0, |last| last + 1)]
    }

    pub fn check_width(&self, cells: usize, width: usize) -> Result<(), Fault> {
        if cells == width {
            return Ok(());
        }
        Err(self.fault(format!(
            "the row has {}, but the first row has {width}",
            count(cells, "cell")
        )))
    }

    pub fn fault(&self, cause: impl Into<Text>) -> Fault {
        Fault::at(self.place, cause)
    }
}

/// Whether a cell could be a name, and is no number, whole or failed.
pub(super) fn is_word(cell: &str) -> bool {
    let bytes = cell.as_bytes();
    cell.chars().any(char::is_alphabetic) && !is_number(bytes) && !is_failed_number(bytes)
}

/// 1 for `true` and 0 for `false`, in any case.
pub(super) fn truth(cell: &str) -> Option<f64> {
    let words = [("false", 0.0), ("true", 1.0)];
    let (_, value) = words
        .iter()
        .find(|(word, _)| cell.eq_ignore_ascii_case(word))?;
    Some(*value)
}

fn is_passed_over(line: &[u8]) -> bool {
    line.iter().all(|&byte| byte == b' ') || cells::comment(line).is_some()
}

fn has_decimal_comma(cell: &str) -> bool {
    cell.contains(',') && !cell.ends_with(',') && is_number(cell.as_bytes())
}

/// The mark that cuts most lines, unless it leaves lists of numbers in the cells.
fn likeliest_delimiter(sample: &[Line<Vec<u8>>]) -> Delimiter {
    let rows = |delimiter| {
        let rows = sample.iter();
        rows.filter_map(move |line| cut(line.borrowed(), delimiter).ok())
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
fn cut(line: Line<&[u8]>, delimiter: Delimiter) -> Result<Row, Fault> {
    let mut pieces = Vec::new();
    if !cells::split(line.bytes, delimiter, &mut pieces) {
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
