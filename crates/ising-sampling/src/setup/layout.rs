//! The options that choose a geometry, and which of them go together.

use ising_core::{Boundary, Geometry, Graph, Lattice};

use super::edges::EdgeList;
use super::matrix::{Matrix, written};
use crate::Invalid;

/// The options that choose the sites. Exactly one of `size`, `shape`, `mask` and `graph` is given.
///
/// ```
/// let mut layout = ising_sampling::Layout::default();
/// layout.shape = Some(vec![20, 30]);
/// layout.edges = Some(ising_sampling::Boundary::Open);
/// assert_eq!(layout.build()?.edge_count(), 19 * 30 + 20 * 29);
/// # Ok::<(), ising_sampling::Invalid>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Layout {
    /// The side L of a lattice.
    pub size: Option<usize>,
    /// The number of sites along each axis: rows and columns.
    pub shape: Option<Vec<usize>>,
    /// A matrix in which 0 or NaN is a hole.
    pub mask: Option<Matrix>,
    /// Any graph.
    pub graph: Option<EdgeList>,
    /// The lattice: square by default, but a chain for one axis and cubic for three.
    pub lattice: Option<Lattice>,
    /// Whether the lattice wraps around, as it does by default.
    pub edges: Option<Boundary>,
    /// Whether each edge of `graph` acts one way only.
    pub directed: bool,
}

impl Layout {
    /// The graph that the options describe.
    pub fn build(&self) -> Result<Graph, Invalid> {
        let field = self.chosen()?;
        if let Some(list) = &self.graph {
            let message =
                "it is for a lattice, and an edge list already says who is whose neighbour";
            Invalid::unless(self.lattice.is_none(), "lattice", message)?;
            Invalid::unless(self.edges.is_none(), "edges", message)?;
            return Ok(list.network(self.directed)?.graph);
        }
        Invalid::unless(
            !self.directed,
            "directed",
            "only an edge list can be directed",
        )?;
        let given = self
            .shape
            .as_deref()
            .or(self.mask.as_ref().map(Matrix::shape));
        let lattice = self.lattice.unwrap_or(match given {
            Some([_]) => Lattice::Chain,
            Some([_, _, _]) => Lattice::Cubic,
            _ => Lattice::Square,
        });
        let shape = match given {
            // Text has no matrix of one axis.
            Some(&([1, sites] | [sites, 1])) if lattice == Lattice::Chain => vec![sites],
            Some(shape) => shape.to_vec(),
            None => lattice.shape(self.size.unwrap_or(0)),
        };
        let geometry = Geometry::Lattice {
            lattice,
            shape,
            boundary: self.edges.unwrap_or_default(),
            mask: self.mask.as_ref().map(Matrix::mask).transpose()?,
        };
        Graph::new(geometry).map_err(|error| match &self.mask {
            Some(mask) => mask.origin.fault(field, error),
            None => Invalid::new(field, error),
        })
    }

    /// The one option that gives the sites.
    fn chosen(&self) -> Result<&'static str, Invalid> {
        const CHOICES: &str = "a side L, a shape, a mask or a graph";
        let options = [
            self.size.map(|_| "size"),
            self.shape.as_ref().map(|_| "shape"),
            self.mask.as_ref().map(|_| "mask"),
            self.graph.as_ref().map(|_| "graph"),
        ];
        match Vec::from_iter(options.into_iter().flatten())[..] {
            [only] => Ok(only),
            [] => Err(Invalid::new(
                "size",
                format!("give the sites, by {CHOICES}"),
            )),
            [_, second, ..] => Err(Invalid::new(second, format!("give only one of {CHOICES}"))),
        }
    }
}

/// L, if the graph is a whole lattice that has one.
pub(crate) fn side_of(graph: &Graph) -> Option<usize> {
    match graph.geometry() {
        Geometry::Lattice {
            lattice,
            shape,
            mask: None,
            ..
        } => Some(shape[0]).filter(|&side| lattice.shape(side) == *shape),
        _ => None,
    }
}

/// The geometry in a few words, such as `open triangular 20×30`.
pub(crate) fn describe(graph: &Graph) -> String {
    let (sites, edges) = (graph.sites(), graph.edge_count());
    match graph.geometry() {
        Geometry::Lattice {
            lattice,
            shape,
            boundary,
            mask,
        } => {
            let holes = mask.as_ref().map(|_| format!(" masked to {sites} sites"));
            format!(
                "{boundary} {lattice} {}{}",
                written(shape),
                holes.unwrap_or_default()
            )
        }
        _ if graph.is_directed() => format!("directed graph of {sites} sites and {edges} edges"),
        _ => format!("graph of {sites} sites and {edges} edges"),
    }
}
