//! What the verbs on a user's own file share: its options, reading it, and writing beside it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use ising_figures::{Figure, Format};
use ising_pipeline::reader::{Column, Data, Decimal, Delimiter, Place, ReadOptions, Reader};
use ising_pipeline::{BadInput, Error, Result, write_atomically};

use crate::{args, output};

const READING: &str = "Reading text (all found from the file unless it is ambiguous)";

/// A user's table and how to read it: `#[command(flatten)]`.
#[derive(clap::Args)]
pub(super) struct UserFile {
    /// A table as text or Parquet, or - for standard input
    file: PathBuf,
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
}

impl UserFile {
    pub fn open(&self) -> Result<Reader> {
        let mut options = ReadOptions::default();
        options.delimiter = self.delimiter;
        options.decimal = self.decimal;
        options.header = (self.header || self.no_header).then_some(self.header);
        options.skip_lines = self.skip_lines.unwrap_or(0);
        if self.is_stdin() {
            Reader::from_stream("standard input", std::io::stdin(), &options).bad_input()
        } else {
            Reader::open(&self.file, &options).bad_input()
        }
    }

    /// Refuses an output that is the input under any name, or that has no folder to go in.
    pub fn check_output(&self, option: &str, output: &Path) -> Result<()> {
        let input = if self.is_stdin() {
            Path::new("/dev/stdin")
        } else {
            &self.file
        };
        match (input.canonicalize(), output.canonicalize()) {
            (Ok(input), Ok(same)) if input == same => Err(Error::bad_input(format!(
                "{option} {}: this would overwrite the input",
                output.display()
            ))),
            _ => output::check_destination(option, output),
        }
    }

    /// Checks the argument of `--plot` before any work is done.
    pub fn plot_file<'a>(&self, path: Option<&'a Path>) -> Result<Option<PlotFile<'a>>> {
        let Some(path) = path else { return Ok(None) };
        self.check_output("--plot", path)?;
        Ok(Some(PlotFile {
            path,
            format: Format::of(path).bad_input()?,
        }))
    }

    /// An error in the file's content.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::bad_input(format!("{}: {cause}", self.name()))
    }

    /// An error at one place in the file.
    pub fn error_at(&self, place: Place, cause: impl Display) -> Error {
        Error::bad_input(format!("{}, {place}: {cause}", self.name()))
    }

    /// Checks that `errors`, each with its row in `column`, can serve as error bars.
    pub fn check_errors(
        &self,
        data: &Data,
        column: &Column,
        mut errors: impl Iterator<Item = (usize, f64)>,
    ) -> Result<()> {
        errors
            .find(|&(_, error)| error <= 0.0)
            .map_or(Ok(()), |(row, error)| {
                Err(self.error_at(
                    data.place(row),
                    format!("{column} holds {error}, but an error must be above 0"),
                ))
            })
    }

    fn name(&self) -> String {
        if self.is_stdin() {
            "standard input".to_owned()
        } else {
            self.file.display().to_string()
        }
    }

    fn is_stdin(&self) -> bool {
        self.file.as_os_str() == "-"
    }
}

/// Where a figure goes.
pub(super) struct PlotFile<'a> {
    path: &'a Path,
    format: Format,
}

impl PlotFile<'_> {
    pub fn save(&self, figure: &Figure) -> Result<()> {
        write_atomically(self.path, &figure.draw()?.bytes(self.format)?)?;
        output::note(format!("wrote {}", self.path.display()));
        Ok(())
    }
}

/// The column that each option names, if it is given.
pub(super) fn chosen(
    reader: &mut Reader,
    options: &[&Option<String>],
) -> Result<Vec<Option<Column>>> {
    let find = |option: &&Option<String>| {
        let column = option.as_ref().map(|wanted| reader.column(wanted));
        column.transpose().bad_input()
    };
    options.iter().map(find).collect()
}

/// Those of `columns` that no option has taken.
pub(super) fn spare(mut columns: Vec<Column>, chosen: &[Option<Column>]) -> Vec<Column> {
    columns.retain(|column| {
        chosen
            .iter()
            .flatten()
            .all(|taken| taken.index != column.index)
    });
    columns
}

/// Gives the `spare` columns, in order, to the options that have none.
pub(super) fn fill_in(chosen: &mut [Option<Column>], spare: Vec<Column>) {
    let open = chosen.iter_mut().filter(|column| column.is_none());
    open.zip(spare)
        .for_each(|(open, column)| *open = Some(column));
}

/// Reads the columns as numbers, and tells the user of whatever was passed over.
pub(super) fn read(reader: Reader, columns: &[Column]) -> Result<Data> {
    let requests: Vec<_> = columns.iter().map(Column::numbers).collect();
    let data = reader.read(&requests).bad_input()?;
    tell(&data.notes);
    Ok(data)
}

/// Prints the reader's notes.
pub(super) fn tell(notes: &[String]) {
    for note in notes {
        output::note(format!("note: {note}"));
    }
}

/// A column's name, or else its number, for an axis.
pub(super) fn axis_name(column: &Column) -> String {
    column.name.clone().unwrap_or_else(|| column.to_string())
}

/// Checks that no column serves two options, which is always a slip.
pub(super) fn check_distinct<'a>(
    uses: impl IntoIterator<Item = (&'a str, &'a Column)>,
) -> Result<()> {
    let mut seen = BTreeMap::new();
    for (option, column) in uses {
        if let Some(other) = seen.insert(column.index, option) {
            return Err(Error::bad_input(format!(
                "{other} and {option} are both {column}"
            )));
        }
    }
    Ok(())
}
