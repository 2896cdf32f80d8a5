//! The system that is simulated: the frame's sites, and a margin round a window.

use crate::arrangement::Sites;
use crate::error::Error;
use crate::fit::statistics::typical_h;
use crate::input::counts::updates_in;
use crate::input::spins::{HOLE, UNSEEN};
use crate::links::Links;
use crate::observed::Observed;
use crate::options::Edges;
use crate::watch::Watch;

/// What lies further outside a window than this hardly acts on it within a few sweeps.
const WIDEST_MARGIN: usize = 6;
/// A block has at least so many rows, and so many sites.
const BLOCK_ROWS: usize = 16;
const CACHED_SITES: usize = 1 << 14;
/// The most that a site takes in a step that is being simulated, with its links aside.
pub(super) const BYTES_PER_SITE: usize = 96;

pub(super) struct World {
    /// Their weights are in units of the typical h, so the simulations' J is J·`typical_h`.
    pub links: Links<f32>,
    pub typical_h: f64,
    /// Sequential updates stay within so many sites for a while, since memory is slow to jump in.
    pub block: usize,
    /// The length of a frame's row, and the width of the margin on each side.
    columns: usize,
    margin: usize,
}

/// The bands of rows into which a large grid is cut. They are so wide that they are as good as
/// independent, so that a few replicas give a covariance.
pub(super) fn bands(observed: &Observed) -> usize {
    let Sites::Grid { rows, .. } = observed.arrangement.0 else {
        return 1;
    };
    let updates = updates_in(&observed.total) as usize / observed.tally.steps;
    (rows / 32 / observed.options.gap.get() as usize)
        .min(updates >> 12)
        .clamp(1, 64)
}

impl World {
    pub fn of(observed: &Observed, watch: &mut Watch) -> Result<Self, Error> {
        let typical_h = typical_h(&observed.total);
        let mut room = |sites: usize, links: usize| {
            let bytes = Links::<f32>::bytes(sites, links) + sites * BYTES_PER_SITE;
            (watch.memory.claim(bytes, 1)).map(|()| Links::with_capacity(sites, links))
        };
        let scaled = |weight: f64| (weight / typical_h) as f32;
        let (rows, columns) = match observed.arrangement.0 {
            Sites::Grid { rows, columns } => (rows, columns),
            Sites::Graph(ref linked) => {
                let given = linked.links();
                let mut links = room(given.sites(), given.count())?;
                for given in given.iter() {
                    links.push(given.iter().map(|&(other, weight)| (other, scaled(weight))));
                }
                return Ok(Self {
                    links,
                    typical_h,
                    block: given.sites(),
                    columns: given.sites(),
                    margin: 0,
                });
            }
        };
        let edges = observed.options.edges;
        let margin = match edges {
            Edges::Cropped => WIDEST_MARGIN.min(observed.options.gap.get() as usize + 1),
            _ => 0,
        };
        let (height, width) = (rows + 2 * margin, columns + 2 * margin);
        let mut links = room(height * width, 4 * height * width)?;
        // A single row on a torus is a ring, whose sites are not their own neighbours.
        let beside = |at: usize, length: usize| {
            let wraps = edges == Edges::Periodic && length > 1;
            let before = (at > 0 || wraps).then_some((at + length - 1) % length);
            before
                .into_iter()
                .chain((at + 1 < length || wraps).then_some((at + 1) % length))
        };
        // A hole is simulated, but acts on nothing. A window has none.
        let last = observed.tally.last();
        let exists = |&site: &usize| margin > 0 || last[site] != HOLE;
        for (y, x) in (0..height * width).map(|site| (site / width, site % width)) {
            let around = beside(y, height).map(|y| y * width + x);
            let around = around.chain(beside(x, width).map(|x| y * width + x));
            links.push(around.filter(exists).map(|site| (site as u32, scaled(1.0))));
        }
        Ok(Self {
            links,
            typical_h,
            block: (BLOCK_ROWS * width).max(CACHED_SITES),
            columns,
            margin,
        })
    }

    /// The site of the world that a site of the frame is.
    pub fn place(&self, site: usize) -> usize {
        let (y, x) = (site / self.columns, site % self.columns);
        (y + self.margin) * (self.columns + 2 * self.margin) + x + self.margin
    }

    /// The spins of the world in a frame, with [`UNSEEN`] for all that it does not show.
    pub fn state(&self, frame: &[i8]) -> Vec<i8> {
        let mut state = vec![UNSEEN; self.links.sites()];
        for (y, row) in frame.chunks(self.columns).enumerate() {
            state[self.place(y * self.columns)..][..row.len()].copy_from_slice(row);
        }
        state
    }
}
