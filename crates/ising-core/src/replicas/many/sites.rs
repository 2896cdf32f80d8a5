//! The sites of a graph whose edges have one weight, sorted into the kernels that suit them.

use std::collections::BTreeMap;

use super::rings::Rings;
use crate::error::reserved;
use crate::graph::{Links, MAX_DEGREE};
use crate::{Dynamics, Error, Graph};

/// A site with up to `WIDTH` neighbours. A missing one is the word past the last site, always up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site<const WIDTH: usize> {
    pub(super) site: u32,
    /// Which of the [`Rings`] is that of its degree.
    pub(super) class: u32,
    pub(super) neighbours: [u32; WIDTH],
}

/// Every site once, by rising degree, so that a parallel sweep uses one set of rings at a time.
#[derive(Debug, Default)]
pub(super) struct Sites {
    pub(super) small: Vec<Site<4>>,
    pub(super) medium: Vec<Site<8>>,
    /// Those whose neighbours are read from the graph's list.
    pub(super) large: Vec<Site<0>>,
}

/// The sites of one degree.
#[derive(Clone, Copy, Debug)]
pub(super) struct Class {
    degree: usize,
    /// The most neighbours that its kernel takes.
    width: usize,
    count: usize,
}

impl Class {
    pub(super) fn all(graph: &Graph, dynamics: Dynamics) -> Vec<Self> {
        let mut counts = BTreeMap::new();
        let mut buffer = [0; MAX_DEGREE];
        for site in 0..graph.sites() {
            let degree = neighbours(graph, site, &mut buffer).len();
            *counts.entry(degree).or_insert(0) += 1;
        }
        // In a random order, a branch between two kernels costs more than the wider of them does.
        let medium: usize = counts.range(5..=8).map(|(_, count)| count).sum();
        let is_mixed = dynamics == Dynamics::Sequential && medium > graph.sites() / 4;
        let narrowest = if is_mixed { 8 } else { 4 };
        let class = |(degree, count): (usize, usize)| Self {
            degree,
            width: degree.next_power_of_two().max(narrowest),
            count,
        };
        counts.into_iter().map(class).collect()
    }

    pub(super) fn bytes(self) -> u64 {
        let listed = if self.width > 8 { 0 } else { self.width };
        4 * (2 + listed as u64) * self.count as u64 + Rings::bytes(self.degree, self.width)
    }

    pub(super) fn rings(self) -> Result<Rings, Error> {
        Rings::new(self.degree, self.width)
    }
}

impl Sites {
    pub(super) fn new(graph: &Graph, classes: &[Class]) -> Result<Self, Error> {
        Ok(Self {
            small: table(graph, classes, |width| width == 4)?,
            medium: table(graph, classes, |width| width == 8)?,
            large: table(graph, classes, |width| width > 8)?,
        })
    }
}

fn table<const WIDTH: usize>(
    graph: &Graph,
    classes: &[Class],
    takes: fn(usize) -> bool,
) -> Result<Vec<Site<WIDTH>>, Error> {
    let taken = classes.iter().filter(|class| takes(class.width));
    let count = taken.map(|class| class.count).sum();
    let mut table = reserved(count)?;
    let mut buffer = [0; MAX_DEGREE];
    for site in (0..graph.sites()).take_while(|_| count > 0) {
        let near = neighbours(graph, site, &mut buffer);
        let class = classes.partition_point(|class| class.degree < near.len());
        if takes(classes[class].width) {
            let none = graph.sites() as u32;
            table.push(Site {
                site: site as u32,
                class: class as u32,
                neighbours: std::array::from_fn(|i| near.get(i).copied().unwrap_or(none)),
            });
        }
    }
    table.sort_unstable_by_key(|site| (site.class, site.site));
    Ok(table)
}

fn neighbours<'a>(graph: &'a Graph, site: usize, buffer: &'a mut [u32; MAX_DEGREE]) -> &'a [u32] {
    match graph.links() {
        Links::List(list) => list.sources(site),
        Links::Grid(grid) => {
            let mut count = 0;
            for other in grid.neighbours(grid.lattice, site as u32) {
                buffer[count] = other;
                count += usize::from((other as usize) < grid.sites());
            }
            &buffer[..count]
        }
    }
}
