//! The options that say which rows of a table to read, and how.

use std::path::Path;

use ising_data::reader::{Decimal, Delimiter, ReadOptions, Reader};
use ising_data::{Input, Result};

use crate::args;

const READING: &str = "Reading text (all found from the file unless it is ambiguous)";

/// Which rows of a table to read, and how: `#[command(flatten)]`.
#[derive(clap::Args, Clone)]
pub struct Reading {
    /// Use only the rows with this value; may be repeated, for other columns or further values
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = condition)]
    conditions: Vec<(String, String)>,
    /// What separates cells: comma, semicolon, tab, pipe or space
    #[arg(long, value_name = "NAME", help_heading = READING)]
    delimiter: Option<Delimiter>,
    /// The decimal mark: point or comma. The other may then group thousands
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal: Option<Decimal>,
    /// The first line that is not a comment names the columns
    #[arg(long, conflicts_with = "no_header", help_heading = READING)]
    header: bool,
    /// The first line that is not a comment is a row
    #[arg(long, help_heading = READING)]
    no_header: bool,
    /// Pass over the first N lines, whatever they hold
    #[arg(long, value_name = "N", value_parser = args::count::<usize>, help_heading = READING)]
    skip_lines: Option<usize>,
    /// Read each row as a column
    #[arg(long, help_heading = READING)]
    transpose: bool,
}

fn condition(text: &str) -> Result<(String, String), &'static str> {
    let parts = text
        .split_once('=')
        .filter(|(column, _)| !column.trim().is_empty());
    let (column, value) = parts.ok_or("expected COLUMN=VALUE, such as K=0.5")?;
    Ok((column.to_owned(), value.trim_start_matches('=').to_owned()))
}

impl Reading {
    /// Opens a table, or standard input for `-`. The reader gives only the rows that `--where` keeps.
    pub fn open(&self, path: &Path) -> Result<Reader> {
        Ok(self.input(path).reader()?)
    }

    /// Whether `--where` is given.
    pub fn filters(&self) -> bool {
        !self.conditions.is_empty()
    }

    /// What the user says of the text, without `--where`.
    pub fn options(&self) -> ReadOptions {
        let mut options = ising_tables::read_options();
        options.delimiter = self.delimiter;
        options.decimal = self.decimal;
        options.header = (self.header || self.no_header).then_some(self.header);
        options.skip_lines = self.skip_lines.unwrap_or(0);
        options.transpose = self.transpose;
        options
    }

    /// A table that is to be read in this way.
    pub fn input(&self, path: &Path) -> Input {
        let mut input = Input::file(path, &self.options());
        input.conditions.clone_from(&self.conditions);
        input
    }
}

pub(super) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}
