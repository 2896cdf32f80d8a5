//! The options that say what is simulated, which `simulate` and `evolve` share.

use std::path::{Path, PathBuf};

use ising_core::{Boundary, Dynamics, GraphModel, Lattice};
use ising_pipeline::{BadInput, Error, Result};
use ising_sampling::Layout;
use ising_stages::inputs;

use super::user_file::{Reading, tell};
use crate::{args, output};

const SITES: &str = "The sites (give one of -L, --shape, --mask and --graph)";

/// The dynamics, the couplings and the sites: `#[command(flatten)]`.
#[derive(clap::Args)]
pub(super) struct ModelOptions {
    /// The update rule: sequential or parallel
    #[arg(long, value_name = "D")]
    dynamics: Dynamics,
    /// The neighbour coupling
    #[arg(short = 'J', value_name = "X", value_parser = args::number)]
    j: f64,
    /// The self-interaction
    #[arg(short = 'K', value_name = "X", value_parser = args::number)]
    k: f64,
    /// The field H
    #[arg(long, value_name = "X", default_value_t = 0.0, value_parser = args::number)]
    field: f64,
    /// The side of a lattice
    #[arg(short = 'L', value_name = "N", value_parser = args::count::<usize>, help_heading = SITES)]
    size: Option<usize>,
    /// The rows and columns of a lattice, such as 20x30
    #[arg(long, value_name = "RxC", value_parser = shape, help_heading = SITES)]
    shape: Option<Shape>,
    /// A matrix in which 0 or an empty cell is a hole, as text or .npy
    #[arg(long, value_name = "FILE", help_heading = SITES)]
    mask: Option<PathBuf>,
    /// An edge list, with two labels and perhaps a weight on each line
    #[arg(long, value_name = "FILE", help_heading = SITES)]
    graph: Option<PathBuf>,
    /// square, triangular, honeycomb, cubic or chain [default: square]
    #[arg(long, value_name = "NAME", help_heading = SITES)]
    lattice: Option<Lattice>,
    /// Whether a lattice wraps around: periodic or open [default: periodic]
    #[arg(long, value_name = "E", help_heading = SITES)]
    edges: Option<Boundary>,
    /// The first site of each edge of --graph acts on the second, and not the second on the first
    #[arg(long, help_heading = SITES)]
    directed: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone)]
struct Shape(Vec<usize>);

fn shape(text: &str) -> Result<Shape, String> {
    let axes = text.split(['x', 'X', '×', ',']).map(args::count);
    let axes = axes.collect::<Result<_, _>>().map(Shape);
    axes.map_err(|_| "expected whole numbers of rows and columns, such as 20x30".to_owned())
}

impl ModelOptions {
    /// Reads the files, and makes the model. `--where` is for the edge list, unless the verb
    /// `has_other_table`.
    pub fn model(&self, has_other_table: bool) -> Result<GraphModel> {
        let options = &self.reading.options();
        let conditions = if has_other_table {
            &[]
        } else {
            self.reading.conditions()
        };
        if !conditions.is_empty() && self.graph.is_none() {
            return Err(Error::bad_input(
                "--where: there is no edge list or schedule to choose rows from",
            ));
        }
        let (mut layout, mut notes) = (Layout::default(), Vec::new());
        layout.size = self.size;
        layout.shape = self.shape.clone().map(|shape| shape.0);
        layout.lattice = self.lattice;
        layout.edges = self.edges;
        layout.directed = self.directed;
        if let Some(path) = &self.mask {
            layout.mask = Some(inputs::matrix(path, options, &mut notes)?);
        }
        if let Some(path) = &self.graph {
            layout.graph = Some(inputs::edges_where(path, options, conditions, &mut notes)?);
        }
        tell(&notes);
        let graph = layout.build().map_err(args::blame_option)?;
        GraphModel::new(self.dynamics, graph, self.j, self.k, self.field).bad_input()
    }

    /// The files that the options name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.mask.iter().chain(&self.graph).map(PathBuf::as_path)
    }
}

/// The first line of a verb's result.
pub(super) fn heading(model: &GraphModel, geometry: &str) -> String {
    let (j, k, field) = model.parameters.into();
    let field = (field != 0.0).then(|| format!(", H = {field}"));
    format!(
        "{} dynamics, {geometry}, J = {j}, K = {k}{}",
        model.dynamics,
        field.unwrap_or_default()
    )
}

/// A file that an option names for writing, and the extensions that it may have; any if none is listed.
pub(super) type Output<'a> = (&'a str, Option<&'a Path>, &'a [&'a str]);

/// Refuses, before the run, outputs that cannot be written, or that are an input or each other.
pub(super) fn check_outputs<'a>(
    inputs: impl Iterator<Item = &'a Path>,
    outputs: &[Output],
) -> Result<()> {
    let mut taken = Vec::from_iter(inputs.map(|path| (whole_name(path), "an input".to_owned())));
    for &(option, path, extensions) in outputs {
        let Some(path) = path else { continue };
        output::check_destination(option, path)?;
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let name = whole_name(path);
        let objection = match taken.iter().find(|(other, _)| *other == name) {
            Some((_, other)) => format!("this would overwrite {other}"),
            None if extensions.is_empty() && extension == "parquet" => {
                "this writes CSV; give it a name such as series.csv".to_owned()
            }
            None if !extensions.is_empty() && !extensions.iter().any(|&e| extension == e) => {
                format!("give it a name that ends in .{}", extensions.join(" or ."))
            }
            None => {
                taken.push((name, format!("the file of {option}")));
                continue;
            }
        };
        return Err(Error::bad_input(format!(
            "{option} {}: {objection}",
            path.display()
        )));
    }
    Ok(())
}

/// One name for all the spellings of a path, whether or not its file exists yet.
fn whole_name(path: &Path) -> PathBuf {
    let by_folder = || {
        let folder = std::path::absolute(path)
            .ok()?
            .parent()?
            .canonicalize()
            .ok()?;
        Some(folder.join(path.file_name()?))
    };
    (path.canonicalize().ok().or_else(by_folder)).unwrap_or_else(|| path.to_owned())
}

/// A number as a cell of CSV, which is empty if there is none.
pub(super) fn cell(number: Option<f64>) -> String {
    number
        .filter(|number| !number.is_nan())
        .map_or(String::new(), |number| number.to_string())
}
