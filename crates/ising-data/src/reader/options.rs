//! The options that settle how a text file is read, where the file itself does not.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// What the user says about a text file. Whatever is left open is found from the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What stands between two cells.
    pub delimiter: Option<Delimiter>,
    /// The decimal mark. Once it is given, the other mark may group thousands, as in `1,234`.
    pub decimal: Option<Decimal>,
    /// Whether the first line that is not a comment holds the column names.
    pub header: Option<bool>,
    /// The number of lines at the top to pass over, whatever they hold.
    pub skip_lines: usize,
    /// Whether each row of a text file or an array is read as a column.
    pub transpose: bool,
    /// Whether one series is expected, so that a file of a single long row is read as a column.
    pub series: bool,
    /// Whether sizes are expected to name columns, so that `T,8,16` is a header and no damaged row.
    pub sizes_as_names: bool,
    /// Whether any cell may be a label, so that a row need hold no number. The caller then judges
    /// whether a first row that holds some is a header.
    pub(crate) labels: bool,
    /// What reads Parquet, which is refused without it.
    #[doc(hidden)]
    pub parquet: Option<super::ParquetDecoder>,
}

/// What stands between two cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Delimiter {
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// One tab, so that two in a row enclose an empty cell.
    Tab,
    /// `|`
    Pipe,
    /// Any run of spaces and tabs.
    Space,
}

impl Delimiter {
    /// The one byte that ends a cell; none for runs of blanks.
    pub(crate) fn byte(self) -> Option<u8> {
        match self {
            Self::Comma => Some(b','),
            Self::Semicolon => Some(b';'),
            Self::Tab => Some(b'\t'),
            Self::Pipe => Some(b'|'),
            Self::Space => None,
        }
    }
}

impl FromStr for Delimiter {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_lowercase().as_str() {
            "comma" | "," => Ok(Self::Comma),
            "semicolon" | ";" => Ok(Self::Semicolon),
            "tab" | "\t" | "\\t" => Ok(Self::Tab),
            "pipe" | "|" => Ok(Self::Pipe),
            "space" | "spaces" | " " => Ok(Self::Space),
            _ => Err("expected comma, semicolon, tab, pipe or space"),
        }
    }
}

/// The mark between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    /// `1.5`
    Point,
    /// `1,5`
    Comma,
}

impl Decimal {
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Point => b'.',
            Self::Comma => b',',
        }
    }

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

impl FromStr for Decimal {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_lowercase().as_str() {
            "point" | "dot" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err("expected point or comma"),
        }
    }
}
