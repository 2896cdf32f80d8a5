//! The sites of a stage that takes any lattice or graph, and the models on its grid of couplings.

use ising_core::{Boundary, Dynamics, Graph, GraphModel, Lattice, Parameters};
use ising_data::reader::{Decimal, Delimiter, ReadOptions};
use ising_pipeline::{File, Invalid, MAX_POINTS};
use ising_sampling::Layout;
use serde::{Deserialize, Serialize};

use crate::inputs;
use crate::validation::{check_j, check_k, check_list};

/// The sites. Give the stage's `sizes`, or one of `shape`, `mask` and `graph`.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sites {
    /// `square` (the default), `triangular`, `honeycomb`, `cubic` or `chain`.
    lattice: Option<Lattice>,
    /// `periodic` (the default) or `open`.
    edges: Option<Boundary>,
    /// The rows and columns, such as `[20, 30]`.
    shape: Option<Vec<usize>>,
    /// A matrix in which 0 or an empty cell is a hole.
    mask: Option<File>,
    /// An edge list.
    graph: Option<File>,
    /// Whether the first site of each edge acts on the second, and not the second on the first.
    #[serde(default)]
    directed: bool,
    /// What separates the cells of the stage's files, where they are ambiguous.
    delimiter: Option<Delimiter>,
    /// Their decimal mark, where they are ambiguous.
    decimal: Option<Decimal>,
    /// Whether their first line names the columns, where they are ambiguous.
    header: Option<bool>,
    /// The number of lines at their top to pass over.
    #[serde(default)]
    skip_lines: usize,
}

/// A stage's lists, of which every combination is one model.
pub(super) struct Grid<'a> {
    pub dynamics: Dynamics,
    pub sites: &'a Sites,
    pub sizes: &'a [usize],
    pub js: &'a [f64],
    pub ks: &'a [f64],
    pub fields: &'a [f64],
}

/// The default of a stage's `fields`.
pub(super) fn no_field() -> Vec<f64> {
    vec![0.0]
}

impl Sites {
    pub(super) fn read_options(&self) -> ReadOptions {
        let mut options = ising_tables::read_options();
        options.delimiter = self.delimiter;
        options.decimal = self.decimal;
        options.header = self.header;
        options.skip_lines = self.skip_lines;
        options
    }

    /// The graph at each of the `sizes`, or the one graph if there are none.
    fn graphs(&self, sizes: &[usize], notes: &mut Vec<String>) -> Result<Vec<Graph>, Invalid> {
        let (mut layout, options) = (Layout::default(), self.read_options());
        layout.shape = self.shape.clone();
        layout.lattice = self.lattice;
        layout.edges = self.edges;
        layout.directed = self.directed;
        if let Some(file) = &self.mask {
            let mask = inputs::matrix(file.path(), &options, notes);
            layout.mask = Some(mask.map_err(|error| Invalid::new("geometry.mask", error))?);
        }
        if let Some(file) = &self.graph {
            let list = inputs::edge_list(file.path(), &options, notes);
            layout.graph = Some(list.map_err(|error| Invalid::new("geometry.graph", error))?);
        }
        let mut build = |size: Option<usize>| {
            layout.size = size;
            layout.build().map_err(|invalid| match invalid.field {
                "size" => Invalid::new("sizes", invalid.message),
                field => Invalid::new(format!("geometry.{field}"), invalid.message),
            })
        };
        // The largest goes first, since a list that it spoils may be long.
        let largest = build(sizes.iter().copied().max())?;
        match sizes {
            [] | [_] => Ok(vec![largest]),
            _ => sizes.iter().map(|&size| build(Some(size))).collect(),
        }
    }
}

impl Grid<'_> {
    /// Every model, with J varying fastest, then K, the field and L. It adds the reader's `notes`.
    pub fn models(&self, notes: &mut Vec<String>) -> Result<Vec<GraphModel>, Invalid> {
        let Sites {
            shape, mask, graph, ..
        } = self.sites;
        if shape.is_none() && mask.is_none() && graph.is_none() {
            check_list("sizes", self.sizes, |_, _| Ok(()))?;
        }
        check_list("js", self.js, check_j)?;
        check_list("ks", self.ks, check_k)?;
        check_list("fields", self.fields, |name, field| {
            (Parameters::new(0.0, 0.0, field).map(drop)).map_err(|error| Invalid::new(name, error))
        })?;
        let lengths = [self.js, self.ks, self.fields].map(<[f64]>::len);
        let count = lengths
            .into_iter()
            .fold(self.sizes.len().max(1), usize::saturating_mul);
        let message =
            format!("sizes, js, ks and fields make {count} points, more than {MAX_POINTS}");
        Invalid::unless(count <= MAX_POINTS, "sizes", message)?;
        let mut models = Vec::new();
        for graph in self.sites.graphs(self.sizes, notes)? {
            for &field in self.fields {
                for &k in self.ks {
                    for &j in self.js {
                        let model = GraphModel::new(self.dynamics, graph.clone(), j, k, field);
                        models.push(model.map_err(|error| Invalid::new("js", error))?);
                    }
                }
            }
        }
        Ok(models)
    }
}

/// A point of the grid, as a warning names it.
pub(super) fn place(geometry: &str, j: f64, k: f64, field: f64) -> String {
    let field = (field != 0.0).then(|| format!(", H = {field}"));
    format!("{geometry}, J = {j}, K = {k}{}", field.unwrap_or_default())
}
