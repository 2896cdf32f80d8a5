//! The torus cut into tiles of 8×8 sites, a bit to a site, so that one operation serves 64.

use crate::Size;

/// Sites along a whole tile. Site (x, y) of a tile is bit 8y + x.
const SIDE: usize = 8;
const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;
const FIRST_ROW: u64 = 0xFF;

/// The sites with x + y even.
pub(super) const EVEN: u64 = 0xAA55_AA55_AA55_AA55;

/// One tile. Those at the far edges are cut short where L is no multiple of 8.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tile {
    /// The bits that are sites.
    pub(super) sites: u64,
    /// The tile along the rows, and along the columns.
    pub(super) axes: [TileAxis; 2],
}

/// How a tile's sites follow each other in one direction.
#[derive(Clone, Copy, Debug)]
pub(super) struct TileAxis {
    /// The index of the next tile.
    pub(super) next: usize,
    /// The index of the previous tile.
    pub(super) previous: usize,
    /// The sites whose next site is in this tile too.
    pub(super) inner: u64,
    /// The sites whose previous site is in the previous tile.
    pub(super) first: u64,
    /// Bits from a first site to the last one of its line.
    pub(super) span: u32,
}

/// Bits from a site to the next, along each axis.
pub(super) const STEPS: [u32; 2] = [1, SIDE as u32];

impl Tile {
    /// For each site of this tile, the bit of the next site along an axis.
    pub(super) fn next_sites(&self, axis: usize, here: u64, next_tile: u64) -> u64 {
        let TileAxis {
            inner, first, span, ..
        } = self.axes[axis];
        (here >> STEPS[axis]) & inner | (next_tile & first) << span
    }
}

pub(super) fn tiles(size: Size) -> Vec<Tile> {
    let across = size.side().div_ceil(SIDE);
    let extent = |index: usize| (size.side() - SIDE * index).min(SIDE);
    let rectangle = |width: usize, height: usize| {
        (FIRST_COLUMN * ((1 << width) - 1)) & (u64::MAX >> (64 - SIDE * height))
    };
    let index = |x: usize, y: usize| y % across * across + x % across;
    (0..across * across)
        .map(|tile| {
            let (x, y) = (tile % across, tile / across);
            let (width, height) = (extent(x), extent(y));
            let sites = rectangle(width, height);
            let along_rows = TileAxis {
                next: index(x + 1, y),
                previous: index(x + across - 1, y),
                inner: rectangle(width - 1, height),
                first: FIRST_COLUMN & sites,
                span: (width - 1) as u32,
            };
            let along_columns = TileAxis {
                next: index(x, y + 1),
                previous: index(x, y + across - 1),
                inner: rectangle(width, height - 1),
                first: FIRST_ROW & sites,
                span: (SIDE * (height - 1)) as u32,
            };
            Tile {
                sites,
                axes: [along_rows, along_columns],
            }
        })
        .collect()
}

/// The index of the tile that holds site (x, y), and the site's bit.
pub(super) fn locate(size: Size, x: usize, y: usize) -> (usize, u64) {
    let tile = y / SIDE * size.side().div_ceil(SIDE) + x / SIDE;
    (tile, 1 << (y % SIDE * SIDE + x % SIDE))
}
