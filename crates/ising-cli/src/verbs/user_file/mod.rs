//! What the verbs on a user's own file share: its options, reading it, and writing beside it.

mod reading;

use std::path::{Path, PathBuf};

use ising_data::Input;
use ising_data::reader::Reader;
use ising_figures::{Figure, Format};
use ising_pipeline::{BadInput, Error, Result, write_atomically};

use crate::output;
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
    pub fn inputs(&self) -> Vec<Input> {
        self.files
            .iter()
            .map(|path| self.reading.input(path))
            .collect()
    }

    /// Checks the argument of `--plot` against every file.
    pub fn plot_file<'a>(&self, path: Option<&'a Path>) -> Result<Option<PlotFile<'a>>> {
        plot_file(
            &Vec::from_iter(self.files.iter().map(PathBuf::as_path)),
            path,
        )
    }
}

impl UserFile {
    /// Opens the file. The reader gives only the rows that `--where` keeps.
    pub fn open(&self) -> Result<Reader> {
        self.reading.open(&self.file)
    }

    pub fn input(&self) -> Input {
        self.reading.input(&self.file)
    }

    /// Refuses an output that is the input under any name, or that has no folder to go in.
    pub fn check_output(&self, option: &str, output: &Path) -> Result<()> {
        check_output(&[&self.file], option, output)
    }

    /// Checks the argument of `--plot` before any work is done.
    pub fn plot_file<'a>(&self, path: Option<&'a Path>) -> Result<Option<PlotFile<'a>>> {
        plot_file(&[&self.file], path)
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

/// Prints notes.
pub(super) fn tell(notes: &[String]) {
    for note in notes {
        output::note(format!("note: {note}"));
    }
}
