//! The sites of a stage that takes any lattice or graph, and the models on its grid of couplings.

use std::rc::Rc;

use ising_core::{Boundary, Dynamics, GraphModel, Lattice, Parameters};
use ising_data::graph::{GraphFormat, Merge};
use ising_data::reader::{Decimal, Delimiter};
use ising_data::sites::{SiteOptions, SiteSet};
use ising_data::{Account, Input};
use ising_pipeline::{File, Invalid, MAX_POINTS};
use serde::{Deserialize, Serialize};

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
    /// An edge list, or a square matrix of couplings.
    graph: Option<File>,
    /// Whether the first site of each edge acts on the second, and not the second on the first.
    #[serde(default)]
    directed: bool,
    /// The column or attribute of the graph's weights, by name or by number from 1, or `"none"`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    weight: Option<String>,
    /// Whether to leave out the edges from a site to itself.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    drop_loops: bool,
    /// `mean` or `sum`, to make one edge of those that are repeated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    merge_edges: Option<Merge>,
    /// Whether a label alone in its row is a site without neighbours.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    keep_isolated: bool,
    /// `edges`, `matrix` or `"two-mode"`, where the graph's file is ambiguous.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    graph_format: Option<GraphFormat>,
    /// The number of lines to pass over at the top of the graph's file alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    graph_skip_lines: Option<usize>,
    /// What stands for no value in the stage's files, such as `[-9999]` for the holes of a mask.
    #[serde(
        default,
        deserialize_with = "crate::inputs::codes",
        skip_serializing_if = "Vec::is_empty"
    )]
    missing: Vec<String>,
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
    pub site_k: Option<&'a File>,
    pub site_field: Option<&'a File>,
}

/// The default of a stage's `fields`.
pub(super) fn no_field() -> Vec<f64> {
    vec![0.0]
}

impl Sites {
    /// One of the stage's files.
    pub(super) fn input(&self, file: &File) -> Input {
        let mut options = ising_tables::read_options();
        (options.delimiter, options.decimal) = (self.delimiter, self.decimal);
        (options.header, options.skip_lines) = (self.header, self.skip_lines);
        // Warnings are cached, and must stay true when the folder moves.
        let name = file
            .path()
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let mut input = Input::file(file.path(), &options).called(name);
        input.missing.clone_from(&self.missing);
        input
    }

    fn options(&self) -> SiteOptions {
        let mut options = SiteOptions::default();
        (options.shape, options.lattice, options.edges) =
            (self.shape.clone(), self.lattice, self.edges);
        options.mask = self.mask.as_ref().map(|file| self.input(file));
        options.graph = self.graph.as_ref().map(|file| self.input(file).into());
        let graph = &mut options.graph_options;
        (graph.directed, graph.weight) = (self.directed.then_some(true), self.weight.clone());
        (graph.drop_loops, graph.merge_edges) = (self.drop_loops, self.merge_edges);
        (graph.format, graph.skip_lines) = (self.graph_format, self.graph_skip_lines);
        graph.keep_isolated = self.keep_isolated;
        options
    }
}

impl Grid<'_> {
    /// The sites at each of the `sizes`, or the one set of them if there are none.
    fn site_sets(&self, account: &mut Account) -> Result<Vec<SiteSet>, Invalid> {
        let mut options = self.sites.options();
        options.site_k = self.site_k.map(|file| self.sites.input(file));
        options.site_field = self.site_field.map(|file| self.sites.input(file));
        let mut read = |size: Option<usize>| {
            options.size = size;
            options.read(account).map_err(|invalid| {
                invalid.renamed(|field| match field {
                    "size" => "sizes".to_owned(),
                    "site_k" | "site_field" => field.to_owned(),
                    _ => format!("geometry.{field}"),
                })
            })
        };
        // The largest goes first, since a list that it spoils may be long.
        let largest = read(self.sizes.iter().copied().max())?;
        match self.sizes {
            [] | [_] => Ok(vec![largest]),
            sizes => sizes.iter().map(|&size| read(Some(size))).collect(),
        }
    }

    /// Every model with its sites, with J varying fastest, then K, the field and L.
    pub fn models(&self, account: &mut Account) -> Result<Vec<(GraphModel, Rc<SiteSet>)>, Invalid> {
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
        for sites in self.site_sets(account)?.into_iter().map(Rc::new) {
            for &field in self.fields {
                for &k in self.ks {
                    for &j in self.js {
                        let model =
                            GraphModel::new(self.dynamics, sites.graph.clone(), j, k, field);
                        models.push((
                            model.map_err(|error| Invalid::new("js", error))?,
                            Rc::clone(&sites),
                        ));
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
