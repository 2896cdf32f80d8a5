//! What the verbs on a user's own file share: its options, reading it, and writing beside it.

mod groups;
pub(super) mod names;
mod reading;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use ising_data::reader::{Column, Data, Place, ReadOptions, Reader, Request};
use ising_figures::{Figure, Format};
use ising_pipeline::{BadInput, Error, Result, write_atomically};

use crate::output;
pub(super) use groups::Labels;
pub(super) use reading::Reading;
use reading::is_stdin;

/// A user's table and how to read it: `#[command(flatten)]`.
#[derive(clap::Args)]
pub(super) struct UserFile {
    /// A table as text, Parquet or .npy, gzipped or not, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

/// One or more tables that are read alike: `#[command(flatten)]`.
#[derive(clap::Args)]
pub(super) struct UserFiles {
    /// Tables as text, Parquet or .npy, gzipped or not, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl UserFiles {
    pub fn each(&self) -> Vec<UserFile> {
        let file = |path: &PathBuf| UserFile {
            file: path.clone(),
            reading: self.reading.clone(),
        };
        self.files.iter().map(file).collect()
    }

    pub fn is_one_file(&self) -> bool {
        self.files.len() == 1
    }

    /// Checks the argument of `--plot` against every file.
    pub fn plot_file<'a>(&self, path: Option<&'a Path>) -> Result<Option<PlotFile<'a>>> {
        plot_file(
            &Vec::from_iter(self.files.iter().map(PathBuf::as_path)),
            path,
        )
    }

    /// An error in the content of the files together.
    pub fn error(&self, cause: impl Display) -> Error {
        match &self.each()[..] {
            [only] => only.error(cause),
            _ => Error::bad_input(cause),
        }
    }
}

impl UserFile {
    /// Opens the file. The reader gives only the rows that `--where` keeps.
    pub fn open(&self) -> Result<Reader> {
        self.reading.open(&self.file)
    }

    /// The same, with what the verb `expects` of its table added to the user's options.
    pub fn open_with(&self, expects: impl FnOnce(&mut ReadOptions)) -> Result<Reader> {
        let mut options = self.reading.options();
        expects(&mut options);
        self.reading.open_with(&self.file, &options)
    }

    /// Refuses an output that is the input under any name, or that has no folder to go in.
    pub fn check_output(&self, option: &str, output: &Path) -> Result<()> {
        check_output(&[&self.file], option, output)
    }

    /// Checks the argument of `--plot` before any work is done.
    pub fn plot_file<'a>(&self, path: Option<&'a Path>) -> Result<Option<PlotFile<'a>>> {
        plot_file(&[&self.file], path)
    }

    /// An error in the file's content.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::bad_input(format!("{}: {cause}", self.name()))
    }

    /// An error at one place in the file.
    pub fn error_at(&self, place: Place, cause: impl Display) -> Error {
        Error::bad_input(format!("{}, {place}: {cause}", self.name()))
    }

    /// What messages call the file.
    pub fn name(&self) -> String {
        if is_stdin(&self.file) {
            "standard input".to_owned()
        } else {
            self.file.display().to_string()
        }
    }
}

/// Refuses an output that is one of the inputs under any name, or that has no folder to go in.
fn check_output(inputs: &[&Path], option: &str, output: &Path) -> Result<()> {
    let real = |input: &&Path| match is_stdin(input) {
        true => Path::new("/dev/stdin").canonicalize().ok(),
        false => input.canonicalize().ok(),
    };
    match output.canonicalize() {
        Ok(same) if inputs.iter().filter_map(real).any(|input| input == same) => {
            Err(Error::bad_input(format!(
                "{option} {}: this would overwrite the input",
                output.display()
            )))
        }
        _ => output::check_destination(option, output),
    }
}

/// Checks the argument of `--plot` before any work is done on `inputs`.
pub(super) fn plot_file<'a>(
    inputs: &[&Path],
    path: Option<&'a Path>,
) -> Result<Option<PlotFile<'a>>> {
    let Some(path) = path else { return Ok(None) };
    check_output(inputs, "--plot", path)?;
    let format = Format::of(path).bad_input()?;
    Ok(Some(PlotFile { path, format }))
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
        Ok(column.transpose()?)
    };
    options.iter().map(find).collect()
}

/// The columns of numbers, but for those that `--where` holds at a value.
pub(super) fn open_columns(reader: &Reader) -> Vec<Column> {
    let mut columns = reader.numeric_columns();
    columns.retain(|column| !reader.is_filtered_by(column));
    columns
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

/// Says which columns were taken for want of a name, as the options that would choose them.
pub(super) fn tell_choice<'a>(uses: impl Iterator<Item = (&'a str, &'a Column)>) {
    let uses = uses.map(|(option, column)| format!("{option} {}", column.index + 1));
    let uses = uses.collect::<Vec<_>>().join(" ");
    output::note(format!("note: columns are taken by their order, as {uses}"));
}

/// Reads the columns, and tells the user of whatever was passed over.
pub(super) fn read(reader: Reader, requests: impl Iterator<Item = Request>) -> Result<Data> {
    let requests: Vec<_> = requests.collect();
    let data = reader.read(&requests)?;
    output::diagnose(&data.diagnostics);
    Ok(data)
}

/// Prints notes.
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
