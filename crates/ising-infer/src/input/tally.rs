//! Counts the updates of successive frames by blocks of time and tiles of space.

use super::counts::{self, Counts, Row, Step};
use super::neighbours::Sums;
use super::spins::{HOLE, UNSEEN};
use crate::arrangement::{Arrangement, Sites};
use crate::options::{Edges, Field, Options};

/// When there are this many blocks of time, neighbours are joined.
const MOST_BLOCKS: usize = 16;
/// When more single steps than this have been sampled, or more rows, every other step is dropped.
const MOST_SAMPLES: usize = 2048;
const MOST_SAMPLED_ROWS: usize = 1 << 18;
/// The first frames are always kept, up to this many spins, for the check of shared surroundings.
const FIRST_SPINS: usize = 1 << 23;

pub(crate) struct Tally {
    options: Options,
    /// Whether h has too many values to count by. The counts are then by its [`counts::rounded`]
    /// value and have one tile, and whatever must be exact is taken from the frames.
    pub is_rounded: bool,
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
    /// The flips from up to down, which a one-way fit leaves out.
    pub recoveries: usize,
    /// The frames with their times: the `first_frames`, and the last three.
    frames: Vec<(u64, Vec<i8>)>,
    first_frames: usize,
    all_unseen: Vec<i8>,
}

impl Tally {
    pub fn new(arrangement: &Arrangement, options: &Options) -> Self {
        let (tile_of, [down, across]) = arrangement.tiles();
        let is_rounded =
            matches!(&arrangement.0, Sites::Graph(linked) if linked.links().has_many_sums());
        let keeps_all = !options.is_exact() || options.field == Field::EachFrame || is_rounded;
        Self {
            options: *options,
            is_rounded,
            recoveries: 0,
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
            first_frames: match keeps_all {
                true => usize::MAX,
                false => FIRST_SPINS / arrangement.sites().max(128),
            },
            all_unseen: vec![UNSEEN; arrangement.sites()],
        }
    }

    /// The most bytes that counting a frame and keeping it take.
    pub fn bytes(&self) -> usize {
        /// A frame's place in the list, which grows by doubling, and what the allocator adds.
        const OVERHEAD: usize = 128;
        // A graph's h is a float.
        self.tile_of.len() * 9 + OVERHEAD
    }

    pub fn push(&mut self, arrangement: &Arrangement, time: u64, spins: &[i8]) {
        if self.frames.len().saturating_sub(self.first_frames) == 3 {
            self.frames.remove(self.first_frames);
        }
        let mut spins = spins.to_vec();
        if self.options.edges == Edges::Cropped && arrangement.is_grid() {
            // In a window, nothing says that a hole is empty.
            spins
                .iter_mut()
                .for_each(|spin| *spin += UNSEEN * i8::from(*spin == HOLE));
        }
        self.frames.push((time, spins));
        let Some(step) = self.step_to(self.frames.len() - 1) else {
            return;
        };
        let counted = self.count(arrangement, step);
        if self.options.one_way {
            let changes = step.start.iter().zip(step.end);
            self.recoveries += changes.filter(|&change| change == (&1, &-1)).count();
        }
        self.keep(counted);
    }

    /// The steps whose frames were kept, each with the time at which it starts.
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

    /// The updates of one step, as they are counted.
    pub fn counted(&self, arrangement: &Arrangement, step: Step) -> Vec<Row> {
        sum(&self.count(arrangement, step))
    }

    /// The updates of one step in each tile, with their exact h.
    pub fn by_tile(&self, arrangement: &Arrangement, step: Step) -> Vec<Vec<Row>> {
        if !self.is_rounded {
            return self
                .count(arrangement, step)
                .iter()
                .map(Counts::rows)
                .collect();
        }
        let mut tiles = vec![Vec::new(); self.tiles];
        let sums = Sums::of(arrangement, self.options.edges, step.start);
        for (site, situation, flipped) in step.updates(&sums) {
            tiles[usize::from(self.tile_of[site])].push(Row {
                situation,
                updates: 1.0,
                flips: f64::from(flipped),
            });
        }
        tiles
    }

    /// The updates of one step, with their exact h.
    pub fn rows(&self, arrangement: &Arrangement, step: Step) -> Vec<Row> {
        match self.is_rounded {
            true => self.by_tile(arrangement, step).concat(),
            false => self.counted(arrangement, step),
        }
    }

    fn step_to(&self, end: usize) -> Option<Step<'_>> {
        let back = |frames: usize| {
            let (time, spins) = &self.frames[end.checked_sub(frames)?];
            let is_adjacent = time + frames as u64 == self.frames[end].0;
            (is_adjacent || self.options.spans_gaps()).then_some(&spins[..])
        };
        Some(Step {
            before: back(2).unwrap_or(&self.all_unseen),
            start: back(1)?,
            end: back(0)?,
            highest: if self.options.one_way { -1 } else { 1 },
        })
    }

    /// The counts of each tile.
    fn count(&self, arrangement: &Arrangement, step: Step) -> Vec<Counts> {
        let mut tiles = vec![Counts::default(); if self.is_rounded { 1 } else { self.tiles }];
        match Sums::of(arrangement, self.options.edges, step.start) {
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
            sums if self.is_rounded => {
                step.updates(&sums).for_each(|(_, mut situation, flipped)| {
                    situation.h = counts::rounded(situation.h);
                    tiles[0].count(situation, flipped);
                })
            }
            sums => step.updates(&sums).for_each(|(site, situation, flipped)| {
                tiles[usize::from(self.tile_of[site])].count(situation, flipped);
            }),
        }
        tiles
    }

    fn keep(&mut self, tiles: Vec<Counts>) {
        if self.steps.is_multiple_of(self.sample_steps) {
            let rows = sum(&tiles);
            let most = (MOST_SAMPLED_ROWS / rows.len().max(1)).clamp(16, MOST_SAMPLES);
            self.samples.push(rows);
            if self.samples.len() > most {
                self.samples = self.samples.drain(..).step_by(2).collect();
                self.sample_steps *= 2;
            }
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
