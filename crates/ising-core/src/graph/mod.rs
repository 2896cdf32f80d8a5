//! Sites and who acts on whom: lattices, masks and any graph.

mod frame;
mod geometry;
mod grid;
mod list;
mod sums;

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub use geometry::{Boundary, Edge, Geometry, Lattice};
pub(crate) use grid::{LatticeGrid, MAX_DEGREE};
pub(crate) use list::NeighbourList;
pub(crate) use sums::{dot, spin_sum};

use crate::Error;
use crate::error::{MAX_SITES, filled, reserved};

/// A checked [`Geometry`]. Clones share one copy, and a lattice without holes stores nothing for
/// its sites. It serializes as its geometry.
///
/// ```
/// use ising_core::{Boundary, Edge, Graph, Lattice};
///
/// let honeycomb = Graph::lattice(Lattice::Honeycomb, 5, Boundary::Periodic)?;
/// assert_eq!((honeycomb.sites(), honeycomb.edge_count()), (50, 75));
///
/// let edges = vec![Edge::new(0, 1), Edge::new(1, 2), Edge::weighted(2, 0, -0.5)];
/// let triangle = Graph::from_edges(3, edges, false)?;
/// assert_eq!(triangle.sublattice_sizes(), None);
/// # Ok::<(), ising_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Graph(Arc<Checked>);

#[derive(Debug)]
struct Checked {
    geometry: Geometry,
    digest: [u8; 32],
    links: Links,
    edge_count: usize,
    common_weight: Option<f64>,
    sublattice_sizes: Option<[usize; 2]>,
    /// Each site's sublattice, for a list that has two.
    colours: Vec<u8>,
}

/// How the neighbours are found.
#[derive(Debug)]
pub(crate) enum Links {
    Grid(LatticeGrid),
    List(NeighbourList),
}

impl Graph {
    /// The most sites, and the most edges in a list. A site may have any number of neighbours.
    pub const MAX_SITES: usize = MAX_SITES;

    /// Checks a geometry.
    ///
    /// # Errors
    /// If it has no site or too many, if its shape does not suit its lattice or its mask, or with
    /// [`Error::Edge`] for the first edge that is at fault.
    pub fn new(geometry: Geometry) -> Result<Self, Error> {
        let (links, colours) = match &geometry {
            Geometry::Lattice {
                lattice,
                shape,
                boundary,
                mask,
            } => {
                let grid = LatticeGrid::new(*lattice, shape, *boundary)?;
                match mask {
                    None => (Links::Grid(grid), None),
                    Some(mask) => with_holes(grid, mask)?,
                }
            }
            Geometry::Edges {
                sites,
                edges,
                directed,
            } => {
                list::check(*sites, edges, *directed)?;
                let list = NeighbourList::new(*sites, edges, *directed)?;
                let colours = list.two_colours()?;
                (Links::List(list), colours)
            }
        };
        let (edge_count, common_weight, sizes) = match &links {
            Links::Grid(grid) => (
                grid.runs().map(|run| run.count).sum(),
                Some(1.0),
                checkerboard_sizes(grid),
            ),
            Links::List(list) => (
                list.pairs.len(),
                list.common_weight(),
                colours.as_ref().map(|colours| {
                    [0, 1].map(|colour| colours.iter().filter(|&&c| c == colour).count())
                }),
            ),
        };
        let hasher = postcard::to_io(&geometry, blake3::Hasher::new());
        Ok(Self(Arc::new(Checked {
            digest: hasher.expect("plain numbers serialize").finalize().into(),
            geometry,
            links,
            edge_count,
            common_weight,
            sublattice_sizes: sizes.filter(|sizes| !sizes.contains(&0)),
            colours: colours.unwrap_or_default(),
        })))
    }

    /// A lattice at L = `side`, which may be any number from 1 up.
    pub fn lattice(lattice: Lattice, side: usize, boundary: Boundary) -> Result<Self, Error> {
        Self::new(Geometry::Lattice {
            lattice,
            shape: lattice.shape(side),
            boundary,
            mask: None,
        })
    }

    /// Any graph, on the sites 0 to `sites` − 1.
    pub fn from_edges(sites: usize, edges: Vec<Edge>, directed: bool) -> Result<Self, Error> {
        Self::new(Geometry::Edges {
            sites,
            edges,
            directed,
        })
    }

    /// What it was made from.
    pub fn geometry(&self) -> &Geometry {
        &self.0.geometry
    }

    /// A hash of the geometry, which is the same on every machine.
    pub fn digest(&self) -> [u8; 32] {
        self.0.digest
    }

    /// N, which counts no holes.
    pub fn sites(&self) -> usize {
        match self.links() {
            Links::Grid(grid) => grid.sites(),
            Links::List(list) => list.sites(),
        }
    }

    /// The number of edges, in which a double bond counts twice.
    pub fn edge_count(&self) -> usize {
        self.0.edge_count
    }

    /// Whether an edge acts one way only.
    pub fn is_directed(&self) -> bool {
        matches!(self.geometry(), Geometry::Edges { directed: true, .. })
    }

    /// Every edge once, or twice for a double bond.
    pub fn edges(&self) -> Box<dyn Iterator<Item = Edge> + '_> {
        match (self.geometry(), self.links()) {
            (Geometry::Edges { edges, .. }, _) => Box::new(edges.iter().copied()),
            (_, Links::List(list)) => {
                let pairs = list.pairs.iter();
                Box::new(pairs.map(|&[from, to]| Edge::new(from as usize, to as usize)))
            }
            (_, Links::Grid(grid)) => {
                let pairs = grid.runs().flat_map(grid::EdgeRun::pairs);
                Box::new(pairs.map(|[from, to]| Edge::new(from, to)))
            }
        }
    }

    /// The numbers of sites on the two sublattices, if every edge joins one to the other.
    ///
    /// On a lattice they are the checkerboard's colours. Otherwise the first site of each connected
    /// part is on sublattice 0.
    pub fn sublattice_sizes(&self) -> Option<[usize; 2]> {
        self.0.sublattice_sizes
    }

    /// The state that is up on sublattice 0 and down on sublattice 1, if there are two.
    pub fn checkerboard(&self) -> Option<Vec<i8>> {
        let spins = (0..self.sites()).map(|site| 1 - 2 * self.colour(site).cast_signed());
        self.sublattice_sizes().map(|_| spins.collect())
    }

    /// The same graph, with a list of each site's neighbours even if it is a lattice.
    pub(crate) fn listed(&self) -> Result<Self, Error> {
        if let Links::List(_) = self.links() {
            return Ok(self.clone());
        }
        let (mut edges, mut colours) = (reserved(self.edge_count())?, reserved(self.sites())?);
        edges.extend(self.edges());
        colours.extend((0..self.sites()).map(|site| self.colour(site)));
        Ok(Self(Arc::new(Checked {
            geometry: self.geometry().clone(),
            links: Links::List(NeighbourList::new(self.sites(), &edges, false)?),
            colours,
            ..*self.0
        })))
    }

    pub(crate) fn links(&self) -> &Links {
        &self.0.links
    }

    /// The columns and rows, if it is a square lattice in which every site has four neighbours.
    pub(crate) fn torus(&self) -> Option<[usize; 2]> {
        match self.links() {
            Links::Grid(grid) if grid.lattice == Lattice::Square => {
                let sides = [grid.columns(), grid.sites() / grid.columns()];
                (self.edge_count() == 2 * grid.sites()).then_some(sides)
            }
            _ => None,
        }
    }

    pub(crate) fn common_weight(&self) -> Option<f64> {
        self.0.common_weight
    }

    /// The sublattice of `site`, which means nothing unless there are two.
    pub(crate) fn colour(&self, site: usize) -> u8 {
        match self.links() {
            Links::Grid(grid) => grid.parity(site),
            Links::List(_) => self.0.colours.get(site).copied().unwrap_or(0),
        }
    }
}

fn checkerboard_sizes(grid: &LatticeGrid) -> Option<[usize; 2]> {
    let mut sizes = [0; 2];
    for row in (0..grid.sites()).step_by(grid.columns()) {
        let first = usize::from(grid.parity(row));
        sizes[first] += grid.columns().div_ceil(2);
        sizes[1 - first] += grid.columns() / 2;
    }
    let mut runs = grid.runs();
    runs.all(|run| grid.parity(run.from) != grid.parity(run.to))
        .then_some(sizes)
}

/// What is left of a grid where `mask` is true, and its sublattices.
fn with_holes(grid: LatticeGrid, mask: &[bool]) -> Result<(Links, Option<Vec<u8>>), Error> {
    let (cells, given) = (grid.sites(), mask.len());
    if given != cells {
        return Err(Error::Cells { cells, given });
    }
    let (mut numbers, mut colours) = (filled(cells, 0u32)?, Vec::new());
    for cell in (0..cells).filter(|&cell| mask[cell]) {
        numbers[cell] = colours.len() as u32;
        colours.push(grid.parity(cell));
    }
    if colours.is_empty() {
        return Err(Error::EmptyMask);
    }
    let pairs = || {
        let pairs = grid.runs().flat_map(grid::EdgeRun::pairs);
        pairs.filter(|&[from, to]| mask[from] && mask[to])
    };
    let mut edges = filled(pairs().count(), Edge::new(0, 0))?;
    for (edge, [from, to]) in edges.iter_mut().zip(pairs()) {
        *edge = Edge::new(numbers[from] as usize, numbers[to] as usize);
    }
    let list = NeighbourList::new(colours.len(), &edges, false)?;
    let colours = if edges.iter().all(|e| colours[e.from] != colours[e.to]) {
        Some(colours)
    } else {
        list.two_colours()?
    };
    Ok((Links::List(list), colours))
}

impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.digest() == other.digest()
    }
}

impl Serialize for Graph {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.geometry().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Graph {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(Geometry::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
