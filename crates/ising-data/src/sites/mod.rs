//! The sites of a model, as a lattice, a mask or a graph, and what is given for each of them.
//!
//! ```
//! use ising_data::sites::SiteOptions;
//! use ising_data::{Account, Input};
//!
//! let (mut options, mut account) = (SiteOptions::default(), Account::default());
//! options.mask = Some(Input::array("mask", "|u1", vec![2, 2], [1, 1, 0, 1]));
//! let sites = options.read(&mut account)?;
//! let start = Input::array("start", "|u1", vec![4], [0, 1, 9, 1]);
//! assert_eq!(sites.spins("start", &start, 1, &mut account)?, [-1, 1, 1]);
//! # Ok::<(), ising_diagnostics::Invalid>(())
//! ```

mod by_label;
mod by_position;
mod form;
mod map;
mod mask;
mod values;

use std::sync::Arc;

use ising_core::{Boundary, Geometry, Graph, Lattice};
use ising_diagnostics::Invalid;

use crate::graph::{self, GraphInput, GraphOptions, LabelledGraph};
use crate::{Account, Input, Labels};

/// The options that choose the sites. Exactly one of `size`, `shape`, `mask` and `graph` is given.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SiteOptions {
    /// The side L of a lattice.
    pub size: Option<usize>,
    /// The number of sites along each axis: rows and columns.
    pub shape: Option<Vec<usize>>,
    /// A matrix in which 0 or a missing value is a hole.
    pub mask: Option<Input>,
    /// Any graph.
    pub graph: Option<GraphInput>,
    /// The lattice: square by default, but a chain for one axis and cubic for three.
    pub lattice: Option<Lattice>,
    /// Whether the lattice wraps around, as it does by default.
    pub edges: Option<Boundary>,
    /// A number for each site, which is added to K.
    pub site_k: Option<Input>,
    /// A number for each site, which is added to the field.
    pub site_field: Option<Input>,
    /// How to read `graph`.
    pub graph_options: GraphOptions,
}

/// The sites of a model, with their labels if they have any.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SiteSet {
    /// Who acts on whom.
    pub graph: Graph,
    /// The label of each site of a graph. Those of a lattice are known by their numbers from 0.
    pub labels: Option<Labels>,
    /// What is added to K at each site.
    pub site_k: Option<Arc<[f64]>>,
    /// What is added to the field at each site.
    pub site_field: Option<Arc<[f64]>>,
    /// Whether the labels are more than the numbers of a matrix's rows.
    is_named: bool,
}

impl From<Graph> for SiteSet {
    fn from(graph: Graph) -> Self {
        Self {
            graph,
            labels: None,
            site_k: None,
            site_field: None,
            is_named: false,
        }
    }
}

impl From<LabelledGraph> for SiteSet {
    fn from(
        LabelledGraph {
            graph,
            labels,
            is_named,
        }: LabelledGraph,
    ) -> Self {
        Self {
            labels: Some(labels),
            is_named,
            ..graph.into()
        }
    }
}

impl SiteSet {
    /// The labels as text, if there are any.
    pub fn label_texts(&self) -> Option<Arc<[String]>> {
        Some(self.labels.as_ref()?.iter().map(str::to_owned).collect())
    }
}

impl SiteOptions {
    /// Reads the inputs, and tells `account` what was understood of them.
    pub fn read(&self, account: &mut Account) -> Result<SiteSet, Invalid> {
        let mut sites = self.sites(account)?;
        let mut numbers = |role, input: &Option<Input>| {
            let read = input
                .as_ref()
                .map(|input| sites.numbers(role, input, account));
            Ok::<_, Invalid>(read.transpose()?.map(Arc::from))
        };
        (sites.site_k, sites.site_field) = (
            numbers("site_k", &self.site_k)?,
            numbers("site_field", &self.site_field)?,
        );
        Ok(sites)
    }

    fn sites(&self, account: &mut Account) -> Result<SiteSet, Invalid> {
        let field = self.check(self.graph.is_some())?;
        if let Some(given) = &self.graph {
            return Ok(graph::read(given, &self.graph_options, account)?.into());
        }
        let Some(input) = &self.mask else {
            let graph = Graph::new(self.geometry(self.shape.as_deref(), None));
            return Ok(graph.map_err(|error| Invalid::new(field, error))?.into());
        };
        let graph = mask::read(input, account, |shape, mask| {
            self.geometry(Some(shape), Some(mask))
        });
        Ok(graph.map_err(|fault| input.refusal(field, fault))?.into())
    }

    /// Checks that the options go together, and gives the one that chooses the sites.
    #[doc(hidden)]
    pub fn check(&self, has_graph: bool) -> Result<&'static str, Invalid> {
        const CHOICES: &str = "a side L, a shape, a mask or a graph";
        let options = [
            self.size.map(|_| "size"),
            self.shape.as_ref().map(|_| "shape"),
            self.mask.as_ref().map(|_| "mask"),
            has_graph.then_some("graph"),
        ];
        let chosen = match Vec::from_iter(options.into_iter().flatten())[..] {
            [only] => only,
            [] => {
                return Err(Invalid::new(
                    "size",
                    format!("give the sites, by {CHOICES}"),
                ));
            }
            [_, second, ..] => {
                return Err(Invalid::new(second, format!("give only one of {CHOICES}")));
            }
        };
        if has_graph {
            let message =
                "it is for a lattice, and an edge list already says who is whose neighbour";
            Invalid::unless(self.lattice.is_none(), "lattice", message)?;
            Invalid::unless(self.edges.is_none(), "edges", message)?;
        } else {
            self.graph_options.check_unused()?;
        }
        Ok(chosen)
    }

    fn geometry(&self, shape: Option<&[usize]>, mask: Option<Vec<bool>>) -> Geometry {
        let lattice = self.lattice.unwrap_or(match shape {
            Some([_]) => Lattice::Chain,
            Some([_, _, _]) => Lattice::Cubic,
            _ => Lattice::Square,
        });
        let shape = match shape {
            // Text has no matrix of one axis.
            Some(&([1, sites] | [sites, 1])) if lattice == Lattice::Chain => vec![sites],
            Some(shape) => shape.to_vec(),
            None => lattice.shape(self.size.unwrap_or(0)),
        };
        let boundary = self.edges.unwrap_or_default();
        Geometry::Lattice {
            lattice,
            shape,
            boundary,
            mask,
        }
    }
}

/// A shape as `20×30`.
#[doc(hidden)]
pub fn written(shape: &[usize]) -> String {
    Vec::from_iter(shape.iter().map(usize::to_string)).join("×")
}
