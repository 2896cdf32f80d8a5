//! The system that is simulated: the frame's sites but for holes, and a margin round a window.

use ising_core::{Boundary, Geometry, Graph, Lattice};

use crate::error::Error;
use crate::input::spins::{HOLE, UNSEEN};
use crate::layout::{self, Links, Sites};
use crate::observed::Observed;
use crate::options::Edges;

/// What lies further outside a window than this hardly acts on it within a few sweeps.
const WIDEST_MARGIN: usize = 6;

pub(super) struct World {
    pub graph: Graph,
    pub links: Links,
    /// The site of the frame that each site of the world is, if it is one.
    origins: Vec<Option<usize>>,
    /// The site of the world that each site of the frame is. That of a hole is never asked for.
    pub places: Vec<usize>,
}

impl World {
    pub fn of(observed: &Observed) -> Result<Self, Error> {
        let (graph, origins): (_, Vec<_>) = match observed.layout.0 {
            Sites::Graph(ref graph, _) => (graph.clone(), (0..graph.sites()).map(Some).collect()),
            Sites::Grid { rows, columns } => grid(observed, rows, columns)?,
        };
        let mut places = vec![0; observed.layout.sites()];
        for (place, origin) in origins.iter().enumerate() {
            origin.iter().for_each(|&origin| places[origin] = place);
        }
        Ok(Self {
            links: layout::links_of(&graph),
            graph,
            origins,
            places,
        })
    }

    /// The spins of the world in a frame, with [`UNSEEN`] for all that it does not show.
    pub fn state(&self, frame: &[i8]) -> Vec<i8> {
        let seen = |origin: &Option<usize>| Some(frame[(*origin)?]).filter(|&spin| spin != HOLE);
        self.origins
            .iter()
            .map(|origin| seen(origin).unwrap_or(UNSEEN))
            .collect()
    }
}

fn grid(
    observed: &Observed,
    rows: usize,
    columns: usize,
) -> Result<(Graph, Vec<Option<usize>>), Error> {
    let (boundary, margin) = match observed.options.edges {
        Edges::Cropped => (
            Boundary::Open,
            WIDEST_MARGIN.min(observed.options.gap.get() as usize + 1),
        ),
        Edges::Open => (Boundary::Open, 0),
        Edges::Periodic => (Boundary::Periodic, 0),
    };
    let (height, width) = (rows + 2 * margin, columns + 2 * margin);
    let origin = |cell: usize| {
        let (y, x) = (
            (cell / width).checked_sub(margin)?,
            (cell % width).checked_sub(margin)?,
        );
        (y < rows && x < columns).then_some(y * columns + x)
    };
    let last = observed.tally.last();
    let exists = |origin: &Option<usize>| origin.is_none_or(|site| last[site] != HOLE);
    let origins = (0..height * width).map(origin);
    let mask: Vec<bool> = origins.clone().map(|origin| exists(&origin)).collect();
    let graph = Graph::new(Geometry::Lattice {
        lattice: Lattice::Square,
        shape: vec![height, width],
        boundary,
        mask: mask.contains(&false).then_some(mask),
    })?;
    Ok((graph, origins.filter(exists).collect()))
}
