//! The cells that were read, where each row stands in its file, and what is wrong with any.

use ising_diagnostics::{Diagnostics, Text};

use super::coded::Coded;
use super::columns::{Content, Request};
use super::error::{Fault, Place, ReadError};
use super::number::Notation;
use super::options::Decimal;
use crate::Labels;
use crate::memory::{self, OutOfMemory};

/// A column may have this many different flaws before it is refused, whichever rows are used.
const MAX_FLAWS: usize = 100_000;

/// The bits of a NaN that stands for a word. The lowest 32 are the word's index.
const WORD: u64 = 0x7ffc << 48;

/// The columns that were asked for, all of one length.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Data {
    /// The columns asked for as numbers, in the order of asking.
    pub numbers: Vec<Vec<f64>>,
    /// The columns asked for as text, in the order of asking.
    pub texts: Vec<Vec<String>>,
    /// The number of rows.
    pub rows: usize,
    /// What the user must be told: lines that were skipped, a last line that may be cut off.
    pub diagnostics: Diagnostics,
    /// The texts of those.
    pub notes: Vec<String>,
    pub(crate) file: String,
    /// The columns asked for as labels, in the order of asking.
    pub(crate) coded: Vec<Coded>,
    /// The cells that are no numbers in the columns asked for as values.
    pub(crate) words: Labels,
    /// That of a text.
    pub(crate) notation: Option<Notation>,
    /// The row and place at which each run of consecutive places begins.
    runs: Vec<(usize, Place)>,
    /// For each of `numbers`, why it holds NaN from some row on.
    flaws: Vec<Vec<(usize, Text)>>,
}

impl Data {
    pub(crate) fn new(requests: &[Request]) -> Self {
        let [texts, labels] = [Content::Text, Content::Labels].map(|content| {
            requests
                .iter()
                .filter(|asked| asked.content == content)
                .count()
        });
        let numbers = requests.len() - texts - labels;
        Self {
            numbers: vec![Vec::new(); numbers],
            coded: vec![Coded::default(); labels],
            texts: vec![Vec::new(); texts],
            flaws: vec![Vec::new(); numbers],
            ..Self::default()
        }
    }

    /// Where in the file the row with this index, from 0, stands.
    pub fn place(&self, row: usize) -> Place {
        let runs_begun = self.runs.partition_point(|&(first, _)| first <= row);
        let (first, place) = *self.runs[..runs_begun]
            .last()
            .unwrap_or(&(0, Place::Row(1)));
        place.after(row - first)
    }

    /// Checks a row that is to be used, in `numbers[column]`, which was asked for with
    /// [`Column::numbers_where_used`](super::Column::numbers_where_used).
    ///
    /// # Errors
    /// If the cell holds no finite number, with its place and the cause.
    pub fn check(&self, column: usize, row: usize) -> Result<(), ReadError> {
        if !self.numbers[column][row].is_nan() {
            return Ok(());
        }
        let flaws = self.flaws.get(column).map_or(&[][..], Vec::as_slice);
        let begun = flaws.partition_point(|&(first, _)| first <= row);
        let cause = flaws[..begun]
            .last()
            .map_or("a cell is empty".into(), |(_, cause)| cause.clone());
        Err(Fault::at(self.place(row), cause).of(&self.file))
    }

    /// What stands for a cell that is no number in a column of values. An empty one is NaN.
    pub(crate) fn value_of_word(&mut self, word: &str) -> Result<f64, OutOfMemory> {
        match word {
            "" | "NaN" => Ok(f64::NAN),
            _ => Ok(f64::from_bits(WORD | self.words.add(word)? as u64)),
        }
    }

    /// The index among `words` that a value stands for, if it is no number.
    pub(crate) fn word(&self, value: f64) -> Option<usize> {
        (value.to_bits() >> 32 == WORD >> 32).then_some(value.to_bits() as u32 as usize)
    }

    /// Why that word is no number, to follow the name of its column.
    pub(crate) fn objection(&self, word: usize) -> Text {
        let notation = self.notation.unwrap_or(Notation::guessed(Decimal::Point));
        notation.objection(self.words.text(word).as_bytes())
    }

    /// Counts one more row, which stands at `place`.
    pub(crate) fn add_row(&mut self, place: Place) {
        let follows = |&(first, start): &(usize, Place)| start.after(self.rows - first) == place;
        if !self.runs.last().is_some_and(follows) {
            self.runs.push((self.rows, place));
        }
        self.rows += 1;
    }

    /// Counts so many `rows` more, which follow each other from `place` on.
    pub(crate) fn add_rows(&mut self, place: Place, rows: usize) {
        self.runs.push((self.rows, place));
        self.rows += rows;
    }

    /// Makes room for one more row, whose cells of text take up to so many `bytes`.
    pub(crate) fn make_room(&mut self, bytes: usize) -> Result<(), OutOfMemory> {
        (self.numbers.iter_mut()).try_for_each(|cells| memory::reserve(cells, 1))?;
        (self.texts.iter_mut()).try_for_each(|cells| memory::reserve(cells, 1))?;
        if !self.texts.is_empty() {
            memory::claim(1, bytes + 32 * self.texts.len())?;
        }
        memory::reserve(&mut self.runs, 1)
    }

    /// Adds to `numbers[column]` a cell that is no number, or gives the cause back if `content` needs one.
    pub(crate) fn add_flaw(
        &mut self,
        column: usize,
        content: Content,
        cause: Text,
    ) -> Result<(), Text> {
        let flaws = &mut self.flaws[column];
        if content != Content::NumbersWhereUsed || flaws.len() == MAX_FLAWS {
            return Err(cause);
        }
        if flaws.last().is_none_or(|(_, last)| *last != cause) {
            flaws.push((self.numbers[column].len(), cause));
        }
        self.numbers[column].push(f64::NAN);
        Ok(())
    }
}
