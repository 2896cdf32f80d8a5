//! The columns of a file: finding one by name or number, and what is read from it.

use std::fmt;

use super::error::{Fault, count, quote};

/// One column of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its position, from 0. A setting, and the errors of a column, count on from the last.
    pub index: usize,
    /// Its name, if the file has a header that gives one.
    pub name: Option<String>,
    pub(crate) origin: Origin,
}

/// Where the values of a column stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Cell,
    /// In the brackets of the cells of the column with this index.
    ErrorIn(usize),
    /// In a line above the row. This is its index among the file's settings.
    Setting(usize),
}

impl Column {
    pub(crate) fn new(index: usize, name: Option<String>) -> Self {
        let origin = Origin::Cell;
        Self {
            index,
            name,
            origin,
        }
    }

    /// Its name, or else its number in words, as for an axis.
    pub fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.to_string())
    }

    /// Its name, or else `column_3` for the third.
    pub(crate) fn table_name(&self) -> String {
        let unnamed = || format!("column_{}", self.index + 1);
        self.name.clone().unwrap_or_else(unnamed)
    }

    /// Asks for this column as finite numbers, one in every row.
    pub fn numbers(&self) -> Request {
        self.request(Content::Numbers)
    }

    /// Asks for this column as numbers, with NaN where a cell is empty or says `NaN` or `NA`.
    pub fn numbers_or_missing(&self) -> Request {
        self.request(Content::NumbersOrMissing)
    }

    /// Asks for this column as numbers, with NaN for every cell that is none. The caller must
    /// [`check`](super::Data::check) the rows that it uses.
    pub fn numbers_where_used(&self) -> Request {
        self.request(Content::NumbersWhereUsed)
    }

    /// Asks for this column as text, in which a missing value is the empty string.
    pub fn text(&self) -> Request {
        self.request(Content::Text)
    }

    /// Asks for this column as labels that repeat.
    pub(crate) fn labels(&self) -> Request {
        self.request(Content::Labels)
    }

    /// Asks for this column as numbers among which there may be [words](super::Data::word).
    pub(crate) fn values(&self) -> Request {
        self.request(Content::Values)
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
        match self.origin {
            Origin::Cell => write!(f, "column {}", self.index + 1)?,
            Origin::ErrorIn(index) => write!(f, "the error in column {}", index + 1)?,
            Origin::Setting(_) => f.write_str("the setting")?,
        }
        self.name
            .iter()
            .try_for_each(|name| write!(f, " {}", quote(name.as_bytes())))
    }
}

/// A column to read, and what it must hold.
#[derive(Clone, Debug)]
pub struct Request {
    pub(crate) column: Column,
    pub(crate) content: Content,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Numbers,
    NumbersOrMissing,
    NumbersWhereUsed,
    Text,
    Labels,
    Values,
}

/// The index of the one name that `wanted` means: spelled alike, or else but for case and
/// spaces, or else but for a unit in brackets. So `m` and `M` may be two columns.
pub(crate) fn position(names: &[&str], wanted: &str) -> Result<Option<usize>, Fault> {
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
pub(crate) fn not_found(columns: &[Column], wanted: &str) -> Fault {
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
pub(crate) fn listing(columns: &[Column]) -> String {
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
