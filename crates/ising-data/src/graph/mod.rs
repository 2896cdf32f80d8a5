//! Graphs: edge lists, square matrices of couplings, and Matrix Market.
//!
//! ```
//! use ising_data::graph::{self, GraphOptions};
//! use ising_data::{Account, Cells, DataFrame, Input};
//!
//! let column = |name: &str, labels: [i64; 2]| (Some(name.to_owned()), Cells::Int(labels.map(Some).into()));
//! let edges = DataFrame::new(Vec::new(), vec![column("from", [10, 9]), column("to", [9, 2])])?;
//! let (edges, mut account) = (Input::data_frame("graph", edges), Account::default());
//! let read = graph::read(&edges.into(), &GraphOptions::default(), &mut account)?;
//! assert!(read.labels.iter().eq(["2", "9", "10"]));
//! assert_eq!(account.inputs[0].text, "3 sites, 2 edges, undirected, unweighted");
//! # Ok::<(), ising_data::Error>(())
//! ```

mod columns;
mod couplings;
mod doubts;
mod edge_rows;
mod edges;
mod foreign;
mod header;
mod list;
mod market;
mod options;
mod square;

pub use edge_rows::{EdgeRow, edge_rows};
#[doc(hidden)]
pub use edges::Edges;
use ising_core::Graph;
use ising_diagnostics::{Diagnostic, Invalid};
pub use options::{GraphFormat, GraphOptions, Merge};

use crate::reader::error::{Fault, count};
use crate::reader::format::Opened;
use crate::reader::sheet::{Rows, Sheet};
use crate::{Account, Input, Labels, memory};
use foreign::Declared;

/// Something that holds a graph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum GraphInput {
    /// An edge list or a matrix, as its content tells.
    Table(Input),
    /// What a graph library holds: the labels of its sites, and rows of two labels and attributes.
    Attributed(Vec<String>, Input),
    /// A sparse matrix of so many rows and columns, as the row, column and value of each entry.
    Sparse([usize; 2], Input),
}

impl From<Input> for GraphInput {
    fn from(input: Input) -> Self {
        Self::Table(input)
    }
}

/// A graph, and the label of each of its sites.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LabelledGraph {
    /// The graph.
    pub graph: Graph,
    /// The labels, in the order of the sites.
    pub labels: Labels,
    /// Whether the input gave the labels. Those of a bare matrix only number its rows.
    pub is_named: bool,
}

impl LabelledGraph {
    /// Adds sites without neighbours after the others, for those of `labels` that are new.
    pub fn add_sites<S: AsRef<str>>(
        &mut self,
        labels: impl IntoIterator<Item = S>,
    ) -> crate::Result<()> {
        for label in labels {
            self.labels.add(label.as_ref())?;
        }
        edges::claim_graph(self.labels.len(), self.graph.edge_count())?;
        memory::claim(self.graph.edge_count(), size_of::<ising_core::Edge>())?;
        let (edges, directed) = (self.graph.edges().collect(), self.graph.is_directed());
        self.graph = Graph::from_edges(self.labels.len(), edges, directed)?;
        Ok(())
    }
}

/// A graph as its input has it, before its loops and repeats are dealt with.
struct Found {
    edges: Edges,
    directed: bool,
    is_named: bool,
    /// The end of the line that says what was understood.
    source: String,
}

/// Reads a graph, and tells `account` what was understood.
pub fn read(
    given: &GraphInput,
    options: &GraphOptions,
    account: &mut Account,
) -> Result<LabelledGraph, Invalid> {
    let (GraphInput::Table(input)
    | GraphInput::Attributed(_, input)
    | GraphInput::Sparse(_, input)) = given;
    let mut input = input.clone();
    input.options.skip_lines = options.skip_lines.unwrap_or(input.options.skip_lines);
    let mut notes = Vec::new();
    let read = find(given, &input, options, &mut notes).and_then(|found| {
        let (graph, labels) = found.edges.build(found.directed, options, &mut notes)?;
        // Callers hand the labels on as text.
        memory::claim(labels.len(), 128)?;
        let direction = if found.directed {
            "directed"
        } else {
            "undirected"
        };
        let (sites, edges) = (
            count(graph.sites(), "site"),
            count(graph.edge_count(), "edge"),
        );
        let line = format!(
            "{sites}{}, {edges}, {direction}, {}",
            isolated(&graph)?,
            found.source
        );
        account.understood("graph", &input, line);
        let is_named = found.is_named;
        Ok(LabelledGraph {
            graph,
            labels,
            is_named,
        })
    });
    match read {
        Ok(graph) => {
            account.add(&input, notes);
            Ok(graph)
        }
        Err(mut fault) => {
            // What was in doubt may be why the rest makes no sense.
            for doubt in notes.iter().filter(|note| doubts::explains_faults(note)) {
                fault
                    .cause
                    .push(ising_diagnostics::text!["; ", doubt.text.clone()]);
            }
            Err(input.refusal("graph", fault))
        }
    }
}

fn find(
    given: &GraphInput,
    input: &Input,
    options: &GraphOptions,
    notes: &mut Vec<Diagnostic>,
) -> Result<Found, Fault> {
    let (top, opened) = Opened::input(input)?.with_top(input.options.skip_lines)?;
    let opened = match opened {
        Opened::Text(stream) if market::begins(&top) => {
            return market::read(stream, input, options, notes);
        }
        other => other,
    };
    if options.format.is_none() && input.options.header.is_none() {
        foreign::refuse(&top)?;
    }
    let mut rows = Sheet::of(opened, input)?.into_rows(input)?;
    prepare(&mut rows, options, notes);
    let mut declared = Declared::in_comments(&top);
    let sites = match given {
        GraphInput::Sparse(shape, _) => return couplings::of_entries(*shape, rows, options, notes),
        GraphInput::Attributed(sites, _) => {
            declared.has_attributes = true;
            &sites[..]
        }
        GraphInput::Table(_) => match square::find(&rows, options, &declared, notes)? {
            Some(square) => return square.read(rows, input, options, notes),
            None => {
                header::take_from_comment(&top, &mut rows);
                &[]
            }
        },
    };
    list::read(rows, sites, input, options, &declared, notes)
}

/// Leaves only the rows that may be edges or their header.
fn prepare(rows: &mut Rows, options: &GraphOptions, notes: &mut Vec<Diagnostic>) {
    rows.admit_labels();
    if !options.keep_isolated {
        notes.extend(rows.skip_titles());
    }
    rows.ahead.retain(|row| !row.filled().is_empty());
}

/// A clause on the sites without neighbours, if there are any.
fn isolated(graph: &Graph) -> Result<String, Fault> {
    let mut is_joined = memory::filled(false, graph.sites())?;
    for edge in graph.edges() {
        (is_joined[edge.from], is_joined[edge.to]) = (true, true);
    }
    Ok(match is_joined.iter().filter(|&&joined| !joined).count() {
        0 => String::new(),
        alone => format!(" ({alone} without neighbours)"),
    })
}
