//! Where the sites lie, and which of them act on which.

use std::collections::VecDeque;
use std::sync::OnceLock;

use ising_core::Graph;

use crate::error::Error;
use crate::links::Links;

/// The most tiles into which the sites are cut for the errors, and the fewest sites in one.
const TILES_A_SIDE: usize = 6;
const TILE_SIDE: usize = 4;

/// The sites of a frame.
#[derive(Clone, Debug)]
pub struct Arrangement(pub(crate) Sites);

#[derive(Clone, Debug)]
pub(crate) enum Sites {
    Grid { rows: usize, columns: usize },
    Graph(LinkedGraph),
}

/// A graph, whose links are laid out only once their memory has been counted.
#[derive(Clone, Debug)]
pub(crate) struct LinkedGraph {
    pub graph: Graph,
    links: OnceLock<Links<f64>>,
}

impl LinkedGraph {
    pub fn links(&self) -> &Links<f64> {
        self.links.get_or_init(|| Links::of(&self.graph))
    }
}

impl Arrangement {
    /// A square lattice, whose frames run row by row.
    ///
    /// # Errors
    /// If it has no sites, or more than 2³⁰.
    pub fn grid(rows: usize, columns: usize) -> Result<Self, Error> {
        match rows.checked_mul(columns) {
            Some(1..=0x4000_0000) => Ok(Self(Sites::Grid { rows, columns })),
            _ => Err(Error::Sites),
        }
    }

    /// Any graph. A frame has a value for each of its sites, in their order.
    pub fn graph(graph: &Graph) -> Self {
        let (graph, links) = (graph.clone(), OnceLock::new());
        Self(Sites::Graph(LinkedGraph { graph, links }))
    }

    /// The number of values in a frame.
    pub fn sites(&self) -> usize {
        match &self.0 {
            Sites::Grid { rows, columns } => rows * columns,
            Sites::Graph(linked) => linked.graph.sites(),
        }
    }

    /// The most bytes that laying out the links and the tiles takes.
    pub(crate) fn bytes(&self) -> usize {
        let links = match &self.0 {
            Sites::Grid { .. } => 0,
            // A tile grows through a queue of links.
            Sites::Graph(linked) => {
                Links::<f64>::bytes(self.sites(), 3 * linked.graph.edge_count())
            }
        };
        links + 2 * self.sites()
    }

    pub(crate) fn is_grid(&self) -> bool {
        matches!(self.0, Sites::Grid { .. })
    }

    /// The share of the links of a square lattice's sites that lead into holes. A graph, or a
    /// single row or column, is no such lattice.
    pub(crate) fn cut_links(&self, is_hole: impl Fn(usize) -> bool) -> Option<f64> {
        let Sites::Grid {
            rows: rows @ 2..,
            columns: columns @ 2..,
        } = self.0
        else {
            return None;
        };
        let (mut cut, mut holes) = (0, 0);
        for hole in (0..rows * columns).filter(|&site| is_hole(site)) {
            let (y, x) = (hole / columns, hole % columns);
            let around = [
                (y > 0).then(|| hole - columns),
                (y + 1 < rows).then(|| hole + columns),
                (x > 0).then(|| hole - 1),
                (x + 1 < columns).then(|| hole + 1),
            ];
            cut += around
                .into_iter()
                .flatten()
                .filter(|&site| !is_hole(site))
                .count();
            holes += 1;
        }
        Some(cut as f64 / (4 * (rows * columns - holes)).max(1) as f64)
    }

    /// A site in words.
    pub(crate) fn place(&self, site: usize) -> String {
        match &self.0 {
            Sites::Grid { columns, .. } => {
                format!("[y, x] = [{}, {}]", site / columns, site % columns)
            }
            Sites::Graph(..) => format!("site {site}"),
        }
    }

    /// The tile of each site, and the rows and columns of tiles. They are compact, and of about one
    /// size. Those of a graph make one row.
    pub(crate) fn tiles(&self) -> (Vec<u8>, [usize; 2]) {
        let most = TILES_A_SIDE * TILES_A_SIDE;
        let count = (self.sites() / (TILE_SIDE * TILE_SIDE)).clamp(1, most);
        match self.0 {
            Sites::Grid { rows, columns } => {
                let down = ((count * rows) as f64 / columns as f64).sqrt().round() as usize;
                let down = down.clamp(1, count.min(rows));
                let across = (count / down).min(columns);
                let top: Vec<u8> = (0..columns).map(|x| (x * across / columns) as u8).collect();
                let mut tiles = Vec::with_capacity(rows * columns);
                for y in 0..rows {
                    let first = (y * down / rows * across) as u8;
                    tiles.extend(top.iter().map(|tile| first + tile));
                }
                (tiles, [down, across])
            }
            Sites::Graph(ref linked) => (grown_tiles(linked.links(), count), [1, count]),
        }
    }
}

/// Grows one tile after another from the lowest site that is left, nearest sites first.
fn grown_tiles(links: &Links<f64>, count: usize) -> Vec<u8> {
    const NONE: u8 = u8::MAX;
    let mut tiles = vec![NONE; links.sites()];
    let mut taken = 0;
    for seed in 0..links.sites() {
        let tile = taken * count / links.sites();
        let mut queue = VecDeque::from([seed]);
        while taken * count / links.sites() == tile
            && let Some(site) = queue.pop_front()
        {
            if tiles[site] == NONE {
                tiles[site] = tile as u8;
                taken += 1;
                queue.extend(links.to(site).iter().map(|&(other, _)| other as usize));
            }
        }
    }
    tiles
}
