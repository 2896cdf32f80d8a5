//! The columns of a file: finding one by name or number, and what is read from it.

use std::fmt;

use super::error::{Fault, Place, count, quote};

/// One column of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its position, from 0.
    pub index: usize,
    /// Its name, if the file has a header that gives one.
    pub name: Option<String>,
}

impl Column {
    /// Asks for this column as finite numbers, one in every row.
    pub fn numbers(&self) -> Request {
        self.request(Content::Numbers)
    }

    /// Asks for this column as numbers, with NaN where a cell is empty or says `NaN` or `NA`.
    pub fn numbers_or_missing(&self) -> Request {
        self.request(Content::NumbersOrMissing)
    }

    /// Asks for this column as text, in which a missing value is the empty string.
    pub fn text(&self) -> Request {
        self.request(Content::Text)
    }

    fn request(&self, content: Content) -> Request {
        Request {
            column: self.clone(),
            content,
        }
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "column {}", self.index + 1)?;
        self.name
            .iter()
            .try_for_each(|name| write!(f, " {}", quote(name.as_bytes())))
    }
}

/// A column to read, and what it must hold.
#[derive(Clone, Debug)]
pub struct Request {
    pub(super) column: Column,
    pub(super) content: Content,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Numbers,
    NumbersOrMissing,
    Text,
}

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
    pub notes: Vec<String>,
    /// The row and line at which each run of consecutive lines begins; empty for Parquet.
    pub(super) runs: Vec<(u32, u32)>,
}

impl Data {
    /// Where in the file the row with this index, from 0, stands.
    pub fn place(&self, row: usize) -> Place {
        let runs_begun = self
            .runs
            .partition_point(|&(first, _)| first as usize <= row);
        match self.runs[..runs_begun].last() {
            Some(&(first, line)) => Place::Line(line as usize + row - first as usize),
            None => Place::Row(row + 1),
        }
    }
}

/// The index of the one name that `wanted` means: spelled alike, or else but for case and
/// spaces, or else but for a unit in brackets. So `m` and `M` may be two columns.
pub(super) fn position(names: &[&str], wanted: &str) -> Result<Option<usize>, Fault> {
    let fold = |name: &str| {
        name.split_whitespace()
            .collect::<Vec<_>>()
            .join("_")
            .to_lowercase()
    };
    let without_unit = |name: &str| {
        fold(
            name.split_once('[')
                .or_else(|| name.split_once(" ("))
                .map_or(name, |(name, _)| name),
        )
    };
    let (wanted, folded) = (wanted.trim(), fold(wanted));
    let tests: [&dyn Fn(&str) -> bool; 3] = [
        &|name| name.trim() == wanted,
        &|name| fold(name) == folded,
        &|name| without_unit(name) == folded,
    ];
    for test in tests {
        let mut found = (0..names.len()).filter(|&index| !wanted.is_empty() && test(names[index]));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                let wanted = quote(wanted.as_bytes());
                return Err(Fault::new(format!(
                    "columns {} and {} are both called {wanted}; give the column by its number",
                    first + 1,
                    second + 1
                )));
            }
            (Some(only), None) => return Ok(Some(only)),
            (None, _) => {}
        }
    }
    Ok(None)
}

/// What to say when no column answers to `wanted`.
pub(super) fn not_found(columns: &[Column], wanted: &str) -> Fault {
    let likeness = |name: &str| strsim::jaro_winkler(&name.to_lowercase(), &wanted.to_lowercase());
    let names = columns.iter().filter_map(|column| column.name.as_deref());
    let nearest = names
        .filter(|name| likeness(name) > 0.8)
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let hint = nearest.map(|name| format!(" (did you mean {}?)", quote(name.as_bytes())));
    Fault::new(format!(
        "there is no column {}{}: {}",
        quote(wanted.as_bytes()),
        hint.unwrap_or_default(),
        listing(columns)
    ))
}

/// A clause that tells the user which columns there are to choose from.
pub(super) fn listing(columns: &[Column]) -> String {
    const SHOWN: usize = 40;
    if columns.iter().all(|column| column.name.is_none()) {
        return format!(
            "the file has {}, numbered from 1, and no header that names them",
            count(columns.len(), "column")
        );
    }
    let entry = |column: &Column| {
        format!(
            "{} {}",
            column.index + 1,
            quote(column.name.as_deref().unwrap_or("").as_bytes())
        )
    };
    let entries: Vec<String> = columns.iter().take(SHOWN).map(entry).collect();
    format!(
        "the columns are {}{}",
        entries.join(", "),
        if columns.len() > SHOWN { ", …" } else { "" }
    )
}
