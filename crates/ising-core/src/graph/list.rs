//! A graph as stored lists: its edges, and for each site those that act on it.

use super::geometry::Edge;
use crate::error::{MAX_SITES, filled};
use crate::{EdgeFault, Error};

#[derive(Debug)]
pub(crate) struct NeighbourList {
    pub(crate) pairs: Vec<[u32; 2]>,
    /// Where each site's part of `sources` and `weights` begins, and where the last ends.
    starts: Vec<u32>,
    sources: Vec<u32>,
    weights: Vec<f64>,
}

impl NeighbourList {
    /// From edges that are known to be sound. They may repeat, as a small torus's do.
    pub(super) fn new(sites: usize, edges: &[Edge], directed: bool) -> Result<Self, Error> {
        if edges.len() > MAX_SITES {
            return Err(Error::Edges(edges.len()));
        }
        let arrows = || {
            edges.iter().flat_map(|&edge| {
                let back = Edge::weighted(edge.to, edge.from, edge.weight);
                [edge, back].into_iter().take(if directed { 1 } else { 2 })
            })
        };
        // Each site's count becomes its end, and falls to its start as its part is filled.
        let mut starts = filled(sites + 1, 0u32)?;
        arrows().for_each(|arrow| starts[arrow.to] += 1);
        for site in 0..sites {
            starts[site + 1] += starts[site];
        }
        let total = starts[sites] as usize;
        let (mut sources, mut weights) = (filled(total, 0)?, filled(total, 0.0)?);
        for arrow in arrows() {
            starts[arrow.to] -= 1;
            let place = starts[arrow.to] as usize;
            (sources[place], weights[place]) = (arrow.from as u32, arrow.weight);
        }
        let mut pairs = filled(edges.len(), [0; 2])?;
        for (pair, edge) in pairs.iter_mut().zip(edges) {
            *pair = [edge.from as u32, edge.to as u32];
        }
        Ok(Self {
            pairs,
            starts,
            sources,
            weights,
        })
    }

    pub(crate) fn sites(&self) -> usize {
        self.starts.len() - 1
    }

    /// The sites that act on `site`.
    #[inline(always)]
    pub(crate) fn sources(&self, site: usize) -> &[u32] {
        &self.sources[self.starts[site] as usize..self.starts[site + 1] as usize]
    }

    /// Their weights.
    #[inline(always)]
    pub(crate) fn weights(&self, site: usize) -> &[f64] {
        &self.weights[self.starts[site] as usize..self.starts[site + 1] as usize]
    }

    /// The weight that all edges have, if there is one.
    pub(super) fn common_weight(&self) -> Option<f64> {
        let first = self.weights.first().copied().unwrap_or(1.0);
        self.weights.iter().all(|&w| w == first).then_some(first)
    }

    /// Colours 0 and 1 that differ across every edge, with 0 at each component's first site.
    pub(super) fn two_colours(&self) -> Result<Option<Vec<u8>>, Error> {
        // A forest in which each site has a smaller parent, and knows whether their colours differ.
        let mut links = filled(self.sites(), (0u32, 0u8))?;
        (0..).zip(&mut links).for_each(|(site, link)| link.0 = site);
        for &pair in &self.pairs {
            let [(a, a_colour), (b, b_colour)] = pair.map(|site| root(&mut links, site));
            if a != b {
                links[a.max(b) as usize] = (a.min(b), a_colour ^ b_colour ^ 1);
            } else if a_colour == b_colour {
                return Ok(None);
            }
        }
        let mut colours = filled(self.sites(), 0)?;
        for (site, colour) in (0..).zip(&mut colours) {
            *colour = root(&mut links, site).1;
        }
        Ok(Some(colours))
    }
}

/// The root of `site` and whether their colours differ. It halves the path on its way.
fn root(links: &mut [(u32, u8)], mut site: u32) -> (u32, u8) {
    let mut colour = 0;
    while links[site as usize].0 != site {
        let (parent, near) = links[site as usize];
        let (grandparent, far) = links[parent as usize];
        links[site as usize] = (grandparent, near ^ far);
        (site, colour) = (grandparent, colour ^ near ^ far);
    }
    (site, colour)
}

/// Finds the first of a user's edges that is at fault.
pub(super) fn check(sites: usize, edges: &[Edge], directed: bool) -> Result<(), Error> {
    if !(1..=MAX_SITES).contains(&sites) {
        return Err(Error::Sites(sites));
    }
    let mut sorted = filled(edges.len(), (0, 0, 0))?;
    for (index, (key, &Edge { from, to, .. })) in sorted.iter_mut().zip(edges).enumerate() {
        *key = if directed || from < to {
            (from, to, index)
        } else {
            (to, from, index)
        };
    }
    sorted.sort_unstable();
    let repeat = sorted
        .windows(2)
        .filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1))
        .map(|pair| (pair[1].2, pair[0].2))
        .min();
    for (index, &Edge { from, to, weight }) in edges.iter().enumerate() {
        let fault = match repeat {
            _ if from.max(to) >= sites => EdgeFault::NoSuchSite {
                site: from.max(to),
                sites,
            },
            _ if from == to => EdgeFault::SelfLoop,
            _ if weight.is_nan() || weight.abs() > Edge::MAX_WEIGHT => EdgeFault::Weight(weight),
            Some((second, first)) if second == index => EdgeFault::Repeated { first },
            _ => continue,
        };
        return Err(Error::Edge { index, fault });
    }
    Ok(())
}
