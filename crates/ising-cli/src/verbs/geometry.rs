//! The options that say what is simulated, which `simulate` and `evolve` share.

use std::path::{Path, PathBuf};

use ising_core::{Boundary, Dynamics, GraphModel, Lattice};
use ising_data::sites::{SiteOptions, SiteSet};
use ising_data::{Account, Input};
use ising_pipeline::{BadInput, Error, Result};

use super::graph_args::GraphArgs;
use super::user_file::Reading;
use crate::{args, output};

const SITES: &str = "The sites (give one of -L, --shape, --mask and --graph)";
const EACH_SITE: &str = "What is given for each site";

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
    /// An edge list with two labels and perhaps a weight on each line, or a square matrix of couplings
    #[arg(long, value_name = "FILE", help_heading = SITES)]
    graph: Option<PathBuf>,
    /// square, triangular, honeycomb, cubic or chain [default: square]
    #[arg(long, value_name = "NAME", help_heading = SITES)]
    lattice: Option<Lattice>,
    /// Whether a lattice wraps around: periodic or open [default: periodic]
    #[arg(long, value_name = "E", help_heading = SITES)]
    edges: Option<Boundary>,
    /// A number for each site, which is added to -K: a matrix in the sites' shape, one column, or labels with their numbers
    #[arg(long, value_name = "FILE", help_heading = EACH_SITE)]
    site_k: Option<PathBuf>,
    /// A number for each site, which is added to --field, in the same forms
    #[arg(long, value_name = "FILE", help_heading = EACH_SITE)]
    site_field: Option<PathBuf>,
    /// A cell that stands for no value, such as -9999 for a hole in --mask; may be repeated
    #[arg(long, value_name = "CODE", allow_hyphen_values = true, help_heading = EACH_SITE)]
    missing: Vec<String>,
    #[command(flatten)]
    graph_args: GraphArgs,
    #[command(flatten)]
    reading: Reading,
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
    pub fn model(
        &self,
        has_other_table: bool,
        account: &mut Account,
    ) -> Result<(GraphModel, SiteSet)> {
        if self.reading.filters() && !has_other_table && self.graph.is_none() {
            return Err(Error::bad_input(
                "--where: there is no edge list or schedule to choose rows from",
            ));
        }
        let mut options = SiteOptions::default();
        (options.size, options.shape) = (self.size, self.shape.clone().map(|shape| shape.0));
        (options.lattice, options.edges) = (self.lattice, self.edges);
        let input = |path: &Option<PathBuf>| Some(self.input(path.as_ref()?, false));
        [options.mask, options.site_k, options.site_field] =
            [&self.mask, &self.site_k, &self.site_field].map(input);
        options.graph = (self.graph.as_ref()).map(|path| self.input(path, !has_other_table).into());
        options.graph_options = self.graph_args.options();
        let sites = options.read(account).map_err(args::blame_option)?;
        let model = GraphModel::new(
            self.dynamics,
            sites.graph.clone(),
            self.j,
            self.k,
            self.field,
        );
        Ok((model.bad_input()?, sites))
    }

    /// One of the verb's files, to which `--where` applies if it `is_filtered`.
    pub fn input(&self, path: &Path, is_filtered: bool) -> Input {
        let mut input = self.reading.input(path);
        input.conditions.retain(|_| is_filtered);
        input.missing.clone_from(&self.missing);
        input
    }

    /// The files that the options name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let files = [&self.mask, &self.graph, &self.site_k, &self.site_field];
        files.into_iter().filter_map(Option::as_deref)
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
