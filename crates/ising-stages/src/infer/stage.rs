//! The stage that fits J and K to a user's frames.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::ops::ControlFlow;
use std::path::Path;

use ising_core::Dynamics;
use ising_data::frames::{Selection, Shape};
use ising_data::reader::{Decimal, Delimiter, ReadOptions, Reader};
use ising_diagnostics::{Diagnosed, Diagnostics};
use ising_figures::Format;
use ising_infer::{Edges, Field, Options, Spins};
use ising_pipeline::{
    BadInput, Context, Error, File, Gives, Invalid, Result, Source, Stage, Table, spelling,
};
use serde::{Deserialize, Serialize};

use super::figure::figure;
use super::files::Files;
use super::table::InferredCouplings;
use crate::inputs;
use crate::sampling::work::stage_error;

/// Fits J and K to observed frames, as the verb `infer` does. It also publishes the verb's figure
/// and its JSON.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Infer {
    /// A .npy array or a long table, or one file for each frame. Those are successive frames in the
    /// order of this list, whatever their names.
    files: Vec<File>,
    /// The update rule; `parallel` by default.
    dynamics: Option<Dynamics>,
    /// The sweeps from one frame to the next; 1 by default.
    gap: Option<NonZeroU32>,
    /// How values become spins: `given` (the default), `sign` or `two-cycle`.
    #[serde(default)]
    spins: Spins,
    /// What lies beyond the grid: `cropped` (the default), `open` or `periodic`.
    edges: Option<Edges>,
    /// An edge list, in place of the square lattice.
    graph: Option<File>,
    /// Whether the first site of an edge acts on the second and not back.
    #[serde(default)]
    directed: bool,
    /// The rows and columns of a frame whose values come in one run, such as `"20x30"`.
    shape: Option<String>,
    /// Whether a field is fitted too: `none` (the default), `constant` or `each-frame`.
    #[serde(default)]
    field: Field,
    /// Whether a spin that is up stays up, as in a disease without recovery. There is then no K, and
    /// each step has a field of its own unless `field` is `constant`.
    #[serde(default)]
    one_way: bool,
    /// A long table's column of times, if it has no usual name.
    time: Option<String>,
    /// Its column of x, or of the graph's sites.
    x: Option<String>,
    /// Its column of y.
    y: Option<String>,
    /// Its column of values.
    value: Option<String>,
    /// The rows of a long table to use, such as `{"block": "north"}`.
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
        let mut notes = Vec::new();
        let network = self.graph.as_ref().map(|graph| {
            let edges = inputs::edge_list(graph.path(), &ising_tables::read_options(), &mut notes)?;
            edges
                .network(self.directed)
                .map_err(|invalid| stage_error(invalid.into()))
        });
        let selection = self.selection()?;
        let reading = selection.reading;
        let files = Files {
            paths: &Vec::from_iter(self.files.iter().map(|file| file.path().to_owned())),
            selection,
            network: network.transpose()?,
            open: &|path: &Path| self.open(path, &reading),
        };
        let stop = cx.work().stop_handle();
        let watcher = |_| {
            if stop.is_requested() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let fitted = files.fit(&self.options(cx.seed()), &mut notes, watcher);
        let mut inference = fitted.map_err(|error| {
            Error::new(
                error.kind(),
                in_spec_terms(&error.text().spelled(spelling::field)),
            )
        })?;
        inference.spell(&Diagnostics::new(), spelling::field);
        // Warnings are cached, and must stay true when the folder moves.
        let folder = format!(
            "{}{}",
            cx.spec_folder().display(),
            std::path::MAIN_SEPARATOR
        );
        let notes = notes
            .iter()
            .map(|note| in_spec_terms(note.strip_prefix(&folder).unwrap_or(note)));
        notes
            .chain(inference.warnings.clone())
            .for_each(|warning| cx.warn(warning));

        let drawing = figure(&inference).draw()?;
        for format in [Format::Svg, Format::Pdf, Format::Png] {
            cx.write(format.extension(), drawing.bytes(format)?)?;
        }
        cx.write("json", serde_json::to_string_pretty(&inference)? + "\n")?;
        Ok(Table::from_rows(&[InferredCouplings::of(&inference)]))
    }
}

impl Infer {
    fn shape(&self) -> Result<Option<Shape>, &'static str> {
        self.shape.as_deref().map(str::parse).transpose()
    }

    fn open(&self, path: &Path, reading: &ReadOptions) -> Result<Reader> {
        let mut reader = Reader::open(path, reading)?;
        for (wanted, value) in &self.conditions {
            let column = reader.column(wanted)?;
            reader.keep(&column, value);
        }
        Ok(reader)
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
        // A stage's key holds its files' contents and not their names, so names must not count.
        selection.as_listed = true;
        selection.is_filtered = !self.conditions.is_empty();
        selection.reading = ising_tables::read_options();
        let reading = &mut selection.reading;
        (reading.delimiter, reading.decimal) = (self.delimiter, self.decimal);
        (reading.header, reading.skip_lines) = (self.header, self.skip_lines);
        Ok(selection)
    }
}

/// The messages of the reading name the command's options; a spec has them as fields.
fn in_spec_terms(message: &str) -> String {
    let message = message.replace("--no-header", "`header: false`");
    let word = |word: &str| match word.strip_prefix("--") {
        Some(option) => {
            let name = option.trim_end_matches([',', ';', ':']);
            format!("`{}`{}", name.replace('-', "_"), &option[name.len()..])
        }
        None => word.to_owned(),
    };
    Vec::from_iter(message.split(' ').map(word)).join(" ")
}
