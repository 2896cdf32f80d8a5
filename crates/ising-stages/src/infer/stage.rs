//! The stage that fits J and K to a user's frames.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::ops::ControlFlow;
use std::path::Path;

use ising_core::Dynamics;
use ising_data::frames::{self, DateOrder, Selection, Shape};
use ising_data::graph::{self, GraphFormat, GraphOptions, Merge};
use ising_data::reader::{Decimal, Delimiter, ReadOptions};
use ising_data::{Account, Input};
use ising_diagnostics::Diagnosed;
use ising_figures::Format;
use ising_infer::{Edges, Field, Options, Spins};
use ising_pipeline::{
    BadInput, Context, Error, File, Gives, Invalid, Result, Source, Stage, Table, spelling,
};
use serde::{Deserialize, Serialize, Serializer};

use super::figure::figure;
use super::table::InferredCouplings;
use crate::inputs;

/// Fits J and K to observed frames, as the verb `infer` does. It also publishes the verb's figure
/// and its JSON.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Infer {
    /// A .npy array, a long or a wide table, or one file for each frame. Those are successive frames
    /// in the order of this list, unless `times_from_names` is set.
    #[serde(serialize_with = "with_names")]
    files: Vec<File>,
    /// Whether the numbers or dates in the files' names are their times, as for the verb.
    #[serde(default)]
    times_from_names: bool,
    /// The update rule; `parallel` by default.
    dynamics: Option<Dynamics>,
    /// The sweeps from one frame to the next; 1 by default.
    gap: Option<NonZeroU32>,
    /// How values become spins: `given` (the default), `sign` or `two-cycle`.
    #[serde(default)]
    spins: Spins,
    /// What lies beyond the grid: `cropped` (the default), `open` or `periodic`.
    edges: Option<Edges>,
    /// An edge list or a matrix of couplings, in place of the square lattice.
    graph: Option<File>,
    /// Whether the first site of an edge acts on the second and not back.
    #[serde(default)]
    directed: bool,
    /// The column or attribute of the graph's weights, by name or by number from 1, or `"none"`.
    weight: Option<String>,
    /// Whether to leave out the edges from a site to itself.
    #[serde(default)]
    drop_loops: bool,
    /// `mean` or `sum`, to make one edge of those that are repeated.
    merge_edges: Option<Merge>,
    /// Whether an observed site that no edge names is kept, as a site without neighbours.
    #[serde(default)]
    keep_isolated: bool,
    /// `edges`, `matrix` or `"two-mode"`, where the graph's file is ambiguous.
    graph_format: Option<GraphFormat>,
    /// The number of lines to pass over at the top of the graph's file.
    graph_skip_lines: Option<usize>,
    /// The rows and columns of a frame whose values come in one run, such as `"20x30"`.
    shape: Option<String>,
    /// Whether a field is fitted too: `none` (the default), `constant` or `each-frame`.
    #[serde(default)]
    field: Field,
    /// Whether a spin that is up stays up, as in a disease without recovery. There is then no K, and
    /// each step has a field of its own unless `field` is `constant`.
    #[serde(default)]
    one_way: bool,
    /// A table's column of times, if it has no usual name.
    time: Option<String>,
    /// Its column of x, or of the graph's sites.
    x: Option<String>,
    /// Its column of y.
    y: Option<String>,
    /// Its column of values.
    value: Option<String>,
    /// Values that mean that a site was not seen, such as `[-9999]`.
    #[serde(default, deserialize_with = "inputs::codes")]
    missing: Vec<String>,
    /// If the values are two codes, the one that is +1.
    #[serde(default, deserialize_with = "inputs::code")]
    up: Option<String>,
    /// Whether the table lists only the times and places that are +1.
    #[serde(default)]
    events: bool,
    /// The length of time that makes one frame of those events.
    bin: Option<f64>,
    /// How dates are written: `day-first`, `month-first`, `year-first`, or `none` for numbers.
    dates: Option<DateOrder>,
    /// The rows of a table to use, such as `{"block": "north"}`.
    #[serde(default, rename = "where")]
    conditions: BTreeMap<String, String>,
    /// What separates cells, where a file is ambiguous.
    delimiter: Option<Delimiter>,
    /// The decimal mark, where a file is ambiguous.
    decimal: Option<Decimal>,
    /// Whether the first line names the columns, where a file is ambiguous.
    header: Option<bool>,
    /// The number of lines at the top of each file to pass over.
    #[serde(default)]
    skip_lines: usize,
}

impl Stage for Infer {
    const KIND: &'static str = "Infer";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<InferredCouplings>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        Invalid::unless(!self.files.is_empty(), "files", "give at least one file")?;
        self.shape().map_err(|cause| Invalid::new("shape", cause))?;
        let has_graph = self.graph.is_some();
        Invalid::unless(
            has_graph || !self.directed,
            "directed",
            "only a `graph` can be directed",
        )?;
        let is_grid = self.edges.is_some() || self.shape.is_some();
        Invalid::unless(
            !(has_graph && is_grid),
            "graph",
            "a graph has no `edges` and no `shape`",
        )
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let (mut account, graph_options) = (Account::default(), self.graph_options());
        let graph = self.graph.as_ref().map(|file| {
            let input = input(cx, file, &ising_tables::read_options());
            graph::read(&input.into(), &graph_options, &mut account).map_err(Error::refused)
        });
        let (graph, mut selection) = (graph.transpose()?, self.selection()?);
        selection.keep_isolated = graph_options.keep_isolated;
        graph
            .iter()
            .try_for_each(|graph| selection.set_sites(graph))?;
        let files = Vec::from_iter(self.files.iter().map(|file| self.table(cx, file)));
        let stop = cx.work().stop_handle();
        let watcher = |_| {
            if stop.is_requested() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let (graph, options) = (graph.as_ref().map(|it| &it.graph), self.options(cx.seed()));
        let (mut inference, _) =
            frames::fit(&files, &selection, graph, &options, &mut account, watcher)?;
        inputs::tell(cx, &account);
        inference.spell(&account.diagnostics, spelling::field);
        cx.diagnose(&inference.diagnostics);

        let drawing = figure(&inference).draw()?;
        for format in [Format::Svg, Format::Pdf, Format::Png] {
            cx.write(format.extension(), drawing.bytes(format)?)?;
        }
        let json = serde_json::to_string_pretty(&account.with(&inference))?;
        cx.write("json", json + "\n")?;
        Ok(Table::from_rows(&[InferredCouplings::of(&inference)]))
    }
}

impl Infer {
    fn shape(&self) -> Result<Option<Shape>, &'static str> {
        self.shape.as_deref().map(str::parse).transpose()
    }

    fn table(&self, cx: &Context, file: &File) -> Input {
        let mut reading = ising_tables::read_options();
        (reading.delimiter, reading.decimal) = (self.delimiter, self.decimal);
        (reading.header, reading.skip_lines) = (self.header, self.skip_lines);
        let mut input = input(cx, file, &reading);
        input.conditions = Vec::from_iter(self.conditions.clone());
        input
    }

    fn graph_options(&self) -> GraphOptions {
        let mut options = GraphOptions::default();
        (options.directed, options.weight) = (self.directed.then_some(true), self.weight.clone());
        (options.drop_loops, options.merge_edges) = (self.drop_loops, self.merge_edges);
        (options.format, options.skip_lines) = (self.graph_format, self.graph_skip_lines);
        options.keep_isolated = self.keep_isolated;
        options
    }

    fn options(&self, seed: u64) -> Options {
        let mut options = Options::default();
        options.dynamics = self.dynamics.unwrap_or(options.dynamics);
        options.gap = self.gap.unwrap_or(options.gap);
        options.edges = self.edges.unwrap_or(options.edges);
        (options.spins, options.field, options.seed) = (self.spins, self.field, seed);
        options.one_way = self.one_way;
        options
    }

    fn selection(&self) -> Result<Selection> {
        let mut selection = Selection::default();
        selection.shape = self.shape().bad_input()?;
        [selection.time, selection.x, selection.y, selection.value] =
            [&self.time, &self.x, &self.y, &self.value].map(Clone::clone);
        (selection.missing, selection.up) = (self.missing.clone(), self.up.clone());
        (selection.events, selection.bin, selection.dates) = (self.events, self.bin, self.dates);
        selection.as_listed = !self.times_from_names;
        Ok(selection)
    }
}

/// A stage's key holds its files' contents alone, but the names of several may hold their times.
fn with_names<S: Serializer>(files: &[File], serializer: S) -> Result<S::Ok, S::Error> {
    let [first, _, ..] = files else {
        return files.serialize(serializer);
    };
    let holds_all = |folder: &&Path| files.iter().all(|file| file.path().starts_with(folder));
    let folder = first.path().ancestors().skip(1).find(holds_all);
    let name = |file: &File| {
        let name = folder.and_then(|folder| file.path().strip_prefix(folder).ok());
        name.unwrap_or(file.path()).display().to_string()
    };
    let names = Vec::from_iter(files.iter().map(name));
    serde_json::json!({ "files": files, "names": names }).serialize(serializer)
}

/// A file under a name that stays true in the cache when the spec's folder moves.
fn input(cx: &Context, file: &File, reading: &ReadOptions) -> Input {
    let name = file.path().strip_prefix(cx.spec_folder());
    Input::file(file.path(), reading).called(name.unwrap_or(file.path()).display().to_string())
}
