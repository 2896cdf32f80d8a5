//! The options that choose a geometry, and which of them go together.

use ising_core::{Boundary, Graph, Lattice};
use ising_data::Account;
use ising_data::sites::SiteOptions;

use super::edge_list::EdgeList;
use super::matrix::Matrix;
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
        let mut options = SiteOptions::default();
        (options.size, options.shape) = (self.size, self.shape.clone());
        (options.lattice, options.edges) = (self.lattice, self.edges);
        options.mask = self.mask.as_ref().map(Matrix::input);
        options.graph_options.directed = Some(self.directed);
        options.check(self.graph.is_some())?;
        match (&self.graph, &self.mask) {
            (Some(list), _) => Ok(list.network(self.directed)?.graph),
            (None, mask) => {
                let sites = options.read(&mut Account::default());
                let origin = mask.as_ref().map(|mask| mask.origin.clone());
                Ok(sites
                    .map_err(|invalid| origin.unwrap_or_default().within(&invalid))?
                    .graph)
            }
        }
    }
}
