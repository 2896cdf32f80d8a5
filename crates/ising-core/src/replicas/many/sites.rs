//! The sites of a graph whose edges have one weight, sorted into the kernels that suit them.
//!
//! Two more words follow the last site's: one that is always up, and one always down. A pair of
//! them adds nothing to h, so a site is padded with pairs until its degree is a power of two, its
//! *width*, or one less. Few sets of rings then serve all degrees.

use super::rings::Rings;
use crate::error::reserved;
use crate::graph::{Links, MAX_DEGREE};
use crate::{Error, Graph, System};

/// The words after the last site's.
pub(super) const PADS: usize = 2;

/// A site and its padded neighbours. With a `WIDTH` of 0 they are read from the graph's list.
#[derive(Clone, Copy, Debug)]
pub(super) struct PaddedSite<const WIDTH: usize> {
    pub(super) site: u32,
    /// Which of the [`Rings`] is that of its [`Class`].
    pub(super) class: u32,
    pub(super) neighbours: [u32; WIDTH],
}

/// Every site once, by class, so that a parallel sweep uses one set of rings at a time.
#[derive(Debug, Default)]
pub(super) struct SiteTables {
    pub(super) small: Vec<PaddedSite<4>>,
    pub(super) medium: Vec<PaddedSite<8>>,
    pub(super) large: Vec<PaddedSite<0>>,
}

/// The sites of one padded degree, one K and one field.
#[derive(Clone, Copy, Debug)]
pub(super) struct Class {
    degree: usize,
    pub(super) kind: usize,
    /// How many of them a table lists.
    count: usize,
}

impl Class {
    /// Those that a system has, by rising degree. Without rings it needs none, and a torus no table.
    pub(super) fn all(system: &System) -> Vec<Self> {
        let (graph, kinds) = (system.graph(), system.kinds());
        if super::ring_weight(system).is_none() {
            return Vec::new();
        } else if graph.torus().is_some() {
            return vec![Self::new(4, 0, 0)];
        }
        // By the logarithm of the width, and with the odd degrees first.
        let mut classes = vec![Self::new(0, 0, 0); 64 * kinds];
        let mut buffer = [0; MAX_DEGREE];
        for site in 0..graph.sites() {
            let degree = padded(neighbours(graph, site, &mut buffer).len());
            let place = 2 * degree.next_power_of_two().ilog2() as usize + 1 - degree % 2;
            let kind = system.kind_of(site);
            let class = &mut classes[place * kinds + kind];
            *class = Self::new(degree, kind, class.count + 1);
        }
        classes.retain(|class| class.count > 0);
        classes
    }

    fn new(degree: usize, kind: usize, count: usize) -> Self {
        Self {
            degree,
            kind,
            count,
        }
    }

    /// The most that a graph's tables and rings take. A lattice may be too large to go through.
    pub(super) fn bytes_of_all(system: &System) -> u64 {
        let graph = system.graph();
        let classes = match graph.links() {
            Links::Grid(grid) if graph.torus().is_none() => {
                let widest = grid.lattice.degree().next_power_of_two().max(4);
                let degrees = [3, 4, 7, 8].into_iter().filter(|&degree| degree <= widest);
                let count = |degree| if degree == widest { grid.sites() } else { 0 };
                Vec::from_iter(degrees.map(|degree| Self::new(degree, 0, count(degree))))
            }
            _ => Self::all(system),
        };
        classes.into_iter().map(Self::bytes).sum()
    }

    fn bytes(self) -> u64 {
        let listed = if self.width() > 8 { 0 } else { self.width() };
        4 * (2 + listed as u64) * self.count as u64 + Rings::bytes(self.degree)
    }

    pub(super) fn rings(self) -> Result<Rings, Error> {
        Rings::new(self.degree)
    }

    fn width(self) -> usize {
        self.degree.next_power_of_two()
    }
}

impl SiteTables {
    pub(super) fn new(system: &System, classes: &[Class]) -> Result<Self, Error> {
        Ok(Self {
            small: table(system, classes, |width| width == 4)?,
            medium: table(system, classes, |width| width == 8)?,
            large: table(system, classes, |width| width > 8)?,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.small.len() + self.medium.len() + self.large.len()
    }
}

fn table<const WIDTH: usize>(
    system: &System,
    classes: &[Class],
    takes: fn(usize) -> bool,
) -> Result<Vec<PaddedSite<WIDTH>>, Error> {
    let mut table = reserved(
        (classes.iter().filter(|class| takes(class.width())))
            .map(|class| class.count)
            .sum(),
    )?;
    let graph = system.graph();
    let (mut buffer, up) = ([0; MAX_DEGREE], graph.sites() as u32);
    for (index, class) in classes.iter().enumerate() {
        if class.count == 0 || !takes(class.width()) {
            continue;
        }
        for site in (0..graph.sites()).filter(|&site| system.kind_of(site) == class.kind) {
            let near = neighbours(graph, site, &mut buffer);
            let degree = near.len();
            if padded(degree) == class.degree {
                let pad = |i: usize| up + u32::from(i < degree + (class.degree - degree) / 2);
                table.push(PaddedSite {
                    site: site as u32,
                    class: index as u32,
                    neighbours: std::array::from_fn(|i| near.get(i).copied().unwrap_or(pad(i))),
                });
            }
        }
    }
    Ok(table)
}

fn padded(degree: usize) -> usize {
    degree.next_power_of_two().max(4) - degree % 2
}

fn neighbours<'a>(graph: &'a Graph, site: usize, buffer: &'a mut [u32; MAX_DEGREE]) -> &'a [u32] {
    match graph.links() {
        Links::List(list) => list.sources(site),
        Links::Grid(grid) => {
            let mut count = 0;
            for other in grid.neighbours(site as u32) {
                buffer[count] = other;
                count += usize::from((other as usize) < grid.sites());
            }
            &buffer[..count]
        }
    }
}
