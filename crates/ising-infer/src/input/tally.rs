//! Counts the updates of successive frames by blocks of time and tiles of space.

use super::counts::{self, Counts, Row, Step};
use super::neighbours::Sums;
use super::spins::{HOLE, UNSEEN};
use crate::layout::Layout;
use crate::options::{Edges, Field, Options};

/// When there are this many blocks of time, neighbours are joined.
const MOST_BLOCKS: usize = 16;
/// When this many single steps have been sampled, every other one is dropped.
const MOST_SAMPLES: usize = 2048;

pub(crate) struct Tally {
    edges: Edges,
    /// The tile of each site, and the number of tiles.
    pub tile_of: Vec<u8>,
    pub tiles: usize,
    /// The same by runs of sites: a tile, and how many sites in a row are in it.
    runs: Vec<(u8, usize)>,
    /// How many of the tiles make a row.
    pub tiles_across: usize,
    /// By block of time and by tile. A block has `block_steps` steps; the last may have fewer.
    pub blocks: Vec<Vec<Counts>>,
    pub block_steps: usize,
    /// The counts of every `sample_steps`-th step.
    pub samples: Vec<Vec<Row>>,
    sample_steps: usize,
    pub steps: usize,
    /// The frames with their times: all of them if `keeps_all`, and otherwise the last three.
    frames: Vec<(u64, Vec<i8>)>,
    keeps_all: bool,
    all_unseen: Vec<i8>,
}

impl Tally {
    pub fn new(layout: &Layout, options: &Options) -> Self {
        let (tile_of, [down, across]) = layout.tiles();
        Self {
            edges: options.edges,
            runs: Vec::from_iter(tile_of.chunk_by(u8::eq).map(|run| (run[0], run.len()))),
            tile_of,
            tiles: down * across,
            tiles_across: across,
            blocks: Vec::new(),
            block_steps: 1,
            samples: Vec::new(),
            sample_steps: 1,
            steps: 0,
            frames: Vec::new(),
            keeps_all: !options.is_exact() || options.field == Field::EachFrame,
            all_unseen: vec![UNSEEN; layout.sites()],
        }
    }

    pub fn push(&mut self, layout: &Layout, time: u64, spins: &[i8]) {
        if !self.keeps_all && self.frames.len() == 3 {
            self.frames.remove(0);
        }
        let mut spins = spins.to_vec();
        if self.edges == Edges::Cropped && layout.is_grid() {
            // In a window, nothing says that a hole is empty.
            spins
                .iter_mut()
                .for_each(|spin| *spin += UNSEEN * i8::from(*spin == HOLE));
        }
        self.frames.push((time, spins));
        let Some(step) = self.step_to(self.frames.len() - 1) else {
            return;
        };
        let counted = self.count(layout, step);
        self.keep(counted);
    }

    /// Every step with the time at which it starts, if the frames were kept.
    pub fn kept_steps(&self) -> impl Iterator<Item = (u64, Step<'_>)> {
        (1..self.frames.len()).filter_map(|end| Some((self.frames[end - 1].0, self.step_to(end)?)))
    }

    /// The last frame of spins.
    pub fn last(&self) -> &[i8] {
        self.frames
            .last()
            .map_or(&self.all_unseen, |(_, spins)| spins)
    }

    /// All updates.
    pub fn total(&self) -> Vec<Row> {
        sum(self.blocks.iter().flatten())
    }

    /// The updates in each group of steps that share a field.
    pub fn groups(&self, layout: &Layout, field: Field) -> Vec<Vec<Row>> {
        match field {
            Field::EachFrame => (self.kept_steps())
                .map(|(_, step)| sum(&self.count(layout, step)))
                .collect(),
            _ => vec![self.total()],
        }
    }

    fn step_to(&self, end: usize) -> Option<Step<'_>> {
        let back = |frames: usize| {
            let (time, spins) = &self.frames[end.checked_sub(frames)?];
            (time + frames as u64 == self.frames[end].0).then_some(&spins[..])
        };
        Some(Step {
            before: back(2).unwrap_or(&self.all_unseen),
            start: back(1)?,
            end: back(0)?,
        })
    }

    /// The counts of each tile.
    pub fn count(&self, layout: &Layout, step: Step) -> Vec<Counts> {
        let mut tiles = vec![Counts::default(); self.tiles];
        match Sums::of(layout, self.edges, step.start) {
            Sums::Whole(sums) => {
                let slots: Vec<u8> = counts::slots(step, &sums).collect();
                let mut rest = &slots[..];
                for &(tile, length) in &self.runs {
                    let (run, counts);
                    ((run, rest), counts) = (rest.split_at(length), &mut tiles[usize::from(tile)]);
                    run.iter()
                        .for_each(|&slot| counts.slots[usize::from(slot)] += 1);
                }
            }
            sums => step.updates(&sums).for_each(|(site, situation, flipped)| {
                tiles[usize::from(self.tile_of[site])].count(situation, flipped);
            }),
        }
        tiles
    }

    fn keep(&mut self, tiles: Vec<Counts>) {
        if self.steps == MOST_SAMPLES * self.sample_steps {
            self.samples = self.samples.drain(..).step_by(2).collect();
            self.sample_steps *= 2;
        }
        if self.steps.is_multiple_of(self.sample_steps) {
            self.samples.push(sum(&tiles));
        }
        if self.steps == MOST_BLOCKS * self.block_steps {
            let mut blocks = std::mem::take(&mut self.blocks).into_iter();
            while let (Some(mut first), Some(second)) = (blocks.next(), blocks.next()) {
                add(&mut first, &second);
                self.blocks.push(first);
            }
            self.block_steps *= 2;
        }
        match self.blocks.get_mut(self.steps / self.block_steps) {
            Some(block) => add(block, &tiles),
            None => self.blocks.push(tiles),
        }
        self.steps += 1;
    }
}

fn add(sums: &mut [Counts], more: &[Counts]) {
    sums.iter_mut()
        .zip(more)
        .for_each(|(sum, more)| sum.add(more));
}

fn sum<'a>(parts: impl IntoIterator<Item = &'a Counts>) -> Vec<Row> {
    let mut total = Counts::default();
    parts.into_iter().for_each(|part| total.add(part));
    total.rows()
}
