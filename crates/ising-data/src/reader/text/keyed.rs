//! Tables whose rows name their own values, as `L=32 T=2.23 U=0.632` does.

use std::collections::BTreeMap;

use super::cells::Cell;
use super::pairs::{Pair, pairs};
use super::sample::{Sample, is_row};
use crate::reader::number::is_number;

/// A row of more pairs than this is not looked at, which keeps the search for each name short.
const MAX_KEYS: usize = 200;

/// The names of the columns, in the order of the first row.
pub(super) struct Keys(pub Vec<Vec<u8>>);

impl Keys {
    /// The names that most rows of numbers have.
    pub fn detect(sample: &Sample) -> Option<Self> {
        let mut votes = BTreeMap::<Vec<&[u8]>, (usize, Vec<&[u8]>)>::new();
        let mut plain_rows = 0;
        for line in sample.lines.iter().filter(|line| is_row(&line.bytes)) {
            let line = without_comment(&line.bytes);
            let found: Vec<Pair> = pairs(line).collect();
            let named = found
                .iter()
                .filter(|pair| is_number(&line[pair.value.clone()]));
            let (named, bare) = (named.count(), bare_numbers(line, &found));
            let keys: Vec<&[u8]> = found.iter().map(|pair| &line[pair.key.clone()]).collect();
            let mut set = keys.clone();
            set.sort_unstable();
            set.dedup();
            // One bare number may be a counter at the start of the line.
            if named > bare && bare <= 1 && set.len() == keys.len() && keys.len() <= MAX_KEYS {
                votes.entry(set).or_insert((0, keys)).0 += 1;
            } else {
                plain_rows += usize::from(bare > 0);
            }
        }
        let most = votes
            .into_values()
            .max_by_key(|(rows, keys)| (*rows, keys.len()));
        let (_, keys) = most.filter(|&(rows, _)| rows > plain_rows.max(1))?;
        Some(Self(keys.into_iter().map(<[u8]>::to_vec).collect()))
    }

    /// Replaces `cells` by the value of each name, which is empty if the line lacks it.
    /// Returns whether the line is a row: whether it has more than half of the names.
    pub fn split(&self, line: &[u8], cells: &mut Vec<Cell>) -> bool {
        cells.clear();
        cells.resize(self.0.len(), Cell::at(0..0));
        for Pair { key, value } in pairs(without_comment(line)) {
            if let Some(index) = self.0.iter().position(|name| *name == line[key.clone()]) {
                cells[index] = Cell::at(value);
            }
        }
        2 * cells.iter().filter(|cell| !cell.is_empty()).count() > cells.len()
    }

    /// Whether a line has just these names, in this order.
    pub fn are_those_of(&self, line: &[u8]) -> bool {
        let keys = pairs(without_comment(line)).map(|pair| &line[pair.key]);
        keys.eq(self.0.iter().map(Vec::as_slice))
    }
}

fn without_comment(line: &[u8]) -> &[u8] {
    &line[..memchr::memmem::find(line, b" #").unwrap_or(line.len())]
}

/// How many numbers stand outside the pairs.
fn bare_numbers(line: &[u8], pairs: &[Pair]) -> usize {
    let starts = [0]
        .into_iter()
        .chain(pairs.iter().map(|pair| pair.value.end));
    let ends = pairs.iter().map(|pair| pair.key.start).chain([line.len()]);
    let gaps = starts.zip(ends).map(|(start, end)| &line[start..end]);
    let words = gaps.flat_map(|gap| gap.split(|byte| b" \t,;|\"".contains(byte)));
    words.filter(|word| is_number(word)).count()
}
