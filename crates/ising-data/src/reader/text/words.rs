//! Tables of labels, in which a row need hold no number, and the header may hold nothing else.

use std::collections::BTreeMap;

use super::cells::comment;
use super::dialect::declared_delimiter;
use super::sample::{Grid, Row, Sample, is_row};
use crate::reader::options::{Delimiter, ReadOptions};
use crate::reader::source::Header;

/// The sample, cut at the first delimiter that gives most rows one width, if most of those hold no
/// number, as `2001-09-20,north,y` does.
pub(super) fn grid<'a>(sample: &'a Sample, options: &ReadOptions) -> Option<Grid<'a>> {
    use Delimiter::{Comma, Pipe, Semicolon, Space, Tab};
    let declared = declared_delimiter(&sample.lines.first()?.bytes);
    let stated = options.delimiter.or(declared);
    let cut = |delimiter| {
        let lines = sample.lines.iter().skip(usize::from(declared.is_some()));
        let lines = lines.filter(|line| is_row(&line.bytes));
        let rows = Vec::from_iter(lines.map(|line| Row::new(line.number, &line.bytes, delimiter)));
        let mut widths = BTreeMap::<usize, usize>::new();
        (rows.iter()).for_each(|row| *widths.entry(row.cells.len()).or_default() += 1);
        let (width, count) = widths.into_iter().max_by_key(|&(_, count)| count)?;
        (width > 1 && 2 * count > rows.len()).then_some((
            Grid {
                delimiter,
                rows,
                width,
            },
            count,
        ))
    };
    let delimiters = [Semicolon, Tab, Pipe, Comma, Space].into_iter();
    let mut delimiters = delimiters.filter(|&each| stated.is_none_or(|stated| stated == each));
    let (grid, full_rows) = delimiters.find_map(cut)?;
    (2 * grid.body().count() < full_rows).then_some(grid)
}

/// The first line that has a cell for each column, and is no title.
pub(super) fn top(grid: &Grid) -> Option<usize> {
    let is_full = |row: &&Row| {
        let filled = row.values().filter(|cell| !cell.is_empty()).count();
        row.cells.len() == grid.width && filled > 1 && !row.bytes.contains(&b'=')
    };
    grid.rows.iter().find(is_full).map(|row| row.number)
}

/// The first row of a grid of words, and the comment above it that may be its header.
pub(super) fn start(sample: &Sample, grid: &Grid) -> (usize, Vec<Header>) {
    let first_row = top(grid).unwrap_or(grid.rows[0].number);
    let above = sample.split_at(first_row).0.last();
    let above = above.filter(|line| comment(&line.bytes).is_some());
    let header = above.and_then(|line| Header::detect(line.number, &line.bytes, grid));
    (first_row, Vec::from_iter(header))
}
