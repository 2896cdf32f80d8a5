//! Wolff's cluster update on a ferromagnetic bilayer, grown a tile at a time.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::coins::Coins;
use super::tiles::{STEPS, Tile};
use crate::backend::Processor;
use crate::generator::Generator;

/// A bit for each site of a tile, in each of the two layers.
pub(super) type Layers = [u64; 2];

/// The spins, of which 1 is down, and the randomness that updates them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Bilayer {
    pub(super) spins: Vec<Layers>,
    pub(super) generator: Generator,
    /// Whether two equal neighbours in a layer are bound.
    pub(super) layer_coins: Coins,
    /// Whether two equal spins across the layers are bound.
    pub(super) rung_coins: Coins,
}

/// What the growing cluster knows of a tile.
#[derive(Clone, Copy, Debug, Default)]
struct Patch {
    members: Layers,
    /// For each axis, the sites that are bound to the next one.
    bonds: [Layers; 2],
    rungs: u64,
    has_bonds: bool,
    is_queued: bool,
}

/// Work space for growing clusters, which is blank between them.
#[derive(Clone, Debug)]
pub(super) struct Wolff {
    processor: Processor,
    patches: Vec<Patch>,
    touched: Vec<usize>,
    queue: VecDeque<usize>,
}

impl Wolff {
    pub(super) fn new(tile_count: usize, processor: Processor) -> Self {
        Self {
            processor,
            patches: vec![Patch::default(); tile_count],
            touched: Vec::new(),
            queue: VecDeque::new(),
        }
    }

    /// Grows the cluster of a seed, flips it, and returns its number of spins.
    pub(super) fn flip_cluster(
        &mut self,
        tiles: &[Tile],
        bilayer: &mut Bilayer,
        tile: usize,
        seed: Layers,
    ) -> u64 {
        self.join(tile, seed);
        while let Some(index) = self.queue.pop_front() {
            self.draw_bonds(tiles, bilayer, index);
            let patch = &mut self.patches[index];
            patch.is_queued = false;
            patch.fill(&tiles[index]);
            let Patch { members, bonds, .. } = *patch;
            for (axis, along) in tiles[index].axes.iter().enumerate() {
                self.join(
                    along.next,
                    both(|layer| (members[layer] & bonds[axis][layer]) >> along.span & along.first),
                );
                if (members[0] | members[1]) & along.first != 0 {
                    self.draw_bonds(tiles, bilayer, along.previous);
                    let span = tiles[along.previous].axes[axis].span;
                    let bonds = self.patches[along.previous].bonds[axis];
                    self.join(
                        along.previous,
                        both(|layer| (members[layer] & along.first) << span & bonds[layer]),
                    );
                }
            }
        }
        let mut flipped = 0;
        for index in self.touched.drain(..) {
            let members = std::mem::take(&mut self.patches[index]).members;
            bilayer.spins[index] = both(|layer| bilayer.spins[index][layer] ^ members[layer]);
            flipped += u64::from(members[0].count_ones() + members[1].count_ones());
        }
        flipped
    }

    #[inline(always)]
    fn join(&mut self, index: usize, sites: Layers) {
        let patch = &mut self.patches[index];
        let is_news = (sites[0] & !patch.members[0]) | (sites[1] & !patch.members[1]) != 0;
        patch.members = both(|layer| patch.members[layer] | sites[layer]);
        if is_news & !patch.is_queued {
            patch.is_queued = true;
            self.queue.push_back(index);
        }
    }

    /// Settles all the bonds that start in a tile, once for each cluster that comes near it.
    #[inline(always)]
    fn draw_bonds(&mut self, tiles: &[Tile], bilayer: &mut Bilayer, index: usize) {
        let (patch, tile) = (&mut self.patches[index], &tiles[index]);
        if patch.has_bonds {
            return;
        }
        patch.has_bonds = true;
        self.touched.push(index);
        let Bilayer {
            spins,
            generator,
            layer_coins,
            rung_coins,
        } = bilayer;
        let here = spins[index];
        for (axis, bonds) in patch.bonds.iter_mut().enumerate() {
            let next = spins[tile.axes[axis].next];
            *bonds = both(|layer| {
                let equal =
                    !(here[layer] ^ tile.next_sites(axis, here[layer], next[layer])) & tile.sites;
                equal & layer_coins.toss(generator, self.processor)
            });
        }
        patch.rungs =
            !(here[0] ^ here[1]) & tile.sites & rung_coins.toss(generator, self.processor);
    }
}

impl Patch {
    /// Spreads the cluster along every bond within the tile.
    #[inline(always)]
    fn fill(&mut self, tile: &Tile) {
        let inner =
            [0, 1].map(|axis| both(|layer| self.bonds[axis][layer] & tile.axes[axis].inner));
        let spread = |members: Layers| {
            both(|layer| {
                let sites = members[layer];
                let along = |axis: usize| {
                    (sites & inner[axis][layer]) << STEPS[axis]
                        | (sites >> STEPS[axis]) & inner[axis][layer]
                };
                sites | along(0) | along(1) | members[1 - layer] & self.rungs
            })
        };
        // Several steps to a check, since a mispredicted exit costs more than a few idle steps.
        let mut members = self.members;
        loop {
            let before = spread(spread(spread(members)));
            members = spread(before);
            if members == before {
                break;
            }
        }
        self.members = members;
    }
}

#[inline(always)]
fn both(mut bits: impl FnMut(usize) -> u64) -> Layers {
    [bits(0), bits(1)]
}
