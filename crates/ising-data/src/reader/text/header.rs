//! Reads a line above the table as the names of its columns.

use super::cells;
use super::lines::Line;
use super::sample::{Grid, Row};
use crate::reader::number::{is_number, is_value};
use crate::reader::options::Delimiter;
use crate::reader::source::Header;

impl Header {
    /// `bytes` as a header of `grid`, if it has the right number of cells and they are names.
    pub(super) fn detect(line: usize, bytes: &[u8], grid: &Grid) -> Option<Self> {
        if bytes.trim_ascii_start().starts_with(b"@") {
            return None;
        }
        let commented = cells::comment(bytes).is_some();
        let may_be_row = !commented && Row::new(line, bytes, grid.delimiter).numbers() > 0;
        spellings(bytes, grid).into_iter().find_map(|names| {
            // "L=16 L=32" sets nothing.
            let keys = names
                .iter()
                .filter_map(|name| Some(name.split_once('=')?.0));
            let is_per_size = keys
                .clone()
                .skip(1)
                .any(|key| Some(key) == keys.clone().next());
            let is_name = |name: &String| {
                let is_setting = name == "="
                    || (commented && !is_per_size && name.contains('='))
                    || (grid.delimiter == Delimiter::Space && name.ends_with([':', '=']));
                !is_setting && !is_value(name.as_bytes())
            };
            let has_words = names
                .iter()
                .any(|name| name.chars().any(char::is_alphabetic));
            // Behind a comment mark nothing is data, so sizes may serve as names: "# T 8 16 32".
            let numbered = commented
                && names.first().is_some_and(is_name)
                && names
                    .iter()
                    .filter(|name| is_number(name.as_bytes()))
                    .count()
                    >= 2
                && !names.iter().any(|name| name.contains(['=', ':']));
            let named = has_words && !may_be_row && (names.iter().all(is_name) || numbered);
            (named || is_default_of_pandas(&names)).then_some(Self { line, names })
        })
    }

    /// The names in the legend of Grace's .xvg files, as GROMACS writes them, after that of the x axis.
    pub(super) fn of_grace(above: &[Line<Vec<u8>>], width: usize) -> Option<Self> {
        let (mut names, mut last) = (vec![String::new(); width], None);
        for line in above {
            let text = crate::reader::decode::text(&line.bytes);
            let command = text
                .trim()
                .strip_prefix('@')
                .and_then(|text| text.split_once('"'));
            let Some((command, name)) = command else {
                continue;
            };
            let set = |number: &str| number.parse::<usize>().ok()?.checked_add(1);
            let column = match command.split_whitespace().collect::<Vec<_>>()[..] {
                ["xaxis", "label"] => Some(0),
                ["yaxis", "label"] if width == 2 && names[1].is_empty() => Some(1),
                [number, "legend"] => number.strip_prefix('s').and_then(set),
                ["legend", "string", number] => set(number),
                _ => None,
            };
            if let Some(slot) = column.and_then(|column| names.get_mut(column)) {
                *slot = name.trim_end_matches('"').to_owned();
                last = Some(line.number);
            }
        }
        // An unnamed first column would pass for row labels.
        if let Some(x) = names.first_mut().filter(|x| x.is_empty()) {
            x.push('x');
        }
        last.map(|line| Self { line, names })
    }

    /// `bytes` as a header of `grid`, whatever its cells look like, if their number is right.
    pub(super) fn stated(line: usize, bytes: &[u8], grid: &Grid) -> Option<Self> {
        spellings(bytes, grid)
            .into_iter()
            .next()
            .map(|names| Self { line, names })
    }

    /// Whether these are units, as in `[K]  [-]`, rather than names.
    pub(super) fn is_units(&self) -> bool {
        self.names
            .iter()
            .all(|name| is_unit(name) || matches!(name.as_str(), "" | "-"))
    }
}

/// The ways to cut `bytes` that give one cell for each column of `grid`.
fn spellings(bytes: &[u8], grid: &Grid) -> Vec<Vec<String>> {
    let comment = cells::comment(bytes);
    let text = comment.map_or(bytes, <[u8]>::trim_ascii);
    // PLUMED's header.
    let text = text.strip_prefix(b"! FIELDS ").unwrap_or(text);
    let cut = |delimiter| Row::new(0, text, delimiter);
    let own = cut(grid.delimiter);
    let mut ways = vec![own.texts()];
    // R names every column but the first, which holds the row names in quotes.
    if own.cells.iter().all(|cell| cell.quoted) && grid.most_rows(|row| row.cells[0].quoted) {
        ways.push([vec![String::new()], own.texts()].concat());
    }
    // A header that was typed by hand need not use the delimiter of the rows.
    if comment.is_some() || matches!(grid.delimiter, Delimiter::Space | Delimiter::Tab) {
        let marked = [
            Delimiter::Tab,
            Delimiter::Comma,
            Delimiter::Semicolon,
            Delimiter::Pipe,
        ];
        let marked = marked
            .into_iter()
            .map(|delimiter| cut(delimiter).texts())
            .filter(|names| names.len() > 1);
        let words = cut(Delimiter::Space).texts();
        let is_listed = words
            .iter()
            .rev()
            .skip(1)
            .all(|word| word.ends_with([',', ';']));
        let at = if is_listed { 0 } else { ways.len() };
        ways.splice(at..at, marked);
        let wide_gaps = crate::reader::decode::text(text);
        let wide_gaps = wide_gaps
            .split("  ")
            .map(str::trim)
            .filter(|name| !name.is_empty());
        ways.extend([words.clone(), with_units_attached(&words)]);
        ways.extend(
            Some(wide_gaps.map(str::to_owned).collect::<Vec<_>>()).filter(|names| names.len() > 1),
        );
        // "Columns: T M"
        if let [label, names @ ..] = &words[..]
            && label.ends_with(':')
        {
            ways.push(
                names
                    .iter()
                    .map(|name| name.trim_end_matches(',').to_owned())
                    .collect(),
            );
        }
    }
    let filled = grid.body().map(Row::filled_width).max().unwrap_or(0);
    for names in &mut ways {
        while names.len() > filled && names.last().is_some_and(String::is_empty) {
            names.pop();
        }
    }
    // A title that a spreadsheet padded with separators names one column only.
    let is_padded_title =
        |names: &[String]| names.len() > 2 && names[1..].iter().all(String::is_empty);
    ways.retain(|names| (filled..=grid.width).contains(&names.len()) && !is_padded_title(names));
    ways
}

/// `T [K] M` as the two names `T [K]` and `M`.
fn with_units_attached(words: &[String]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for word in words {
        match names.last_mut() {
            Some(name) if is_unit(word) => *name += &format!(" {word}"),
            _ => names.push(word.clone()),
        }
    }
    names
}

fn is_unit(word: &str) -> bool {
    word.starts_with(['[', '(']) && word.ends_with([']', ')'])
}

/// `,0,1,2`: an unnamed index, and columns that pandas numbered.
fn is_default_of_pandas(names: &[String]) -> bool {
    matches!(names, [index, columns @ ..] if index.is_empty() && !columns.is_empty() && counts_from_zero(columns))
}

/// Whether `cells` read 0, 1, 2 and so on.
pub(crate) fn counts_from_zero(cells: &[String]) -> bool {
    cells
        .iter()
        .enumerate()
        .all(|(index, cell)| *cell == index.to_string())
}

/// Whether a row is like `T,8,16`: a word or nothing, and then different whole numbers.
pub(super) fn is_row_of_sizes(row: &Row) -> bool {
    let size = |cell: &[u8]| str::from_utf8(cell).ok()?.parse::<u32>().ok();
    let cells = row.values().take(row.filled_width());
    let sizes: Option<Vec<u32>> = cells.skip(1).map(size).collect();
    let are_sizes =
        |sizes: Vec<u32>| sizes.len() > 1 && sizes[0] != sizes[1] && !sizes.contains(&0);
    row.values().next().is_some_and(|first| !is_value(first)) && sizes.is_some_and(are_sizes)
}
