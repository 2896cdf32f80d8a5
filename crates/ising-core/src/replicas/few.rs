//! The sampler for few replicas: a byte for each spin, and one replica after another.

use super::draws::{self, HeatBath};
use crate::backend::{Kernel, Processor, Word};
use crate::error::filled;
use crate::generator::Generator;
use crate::graph::{Grid, Links, List, MAX_DEGREE};
use crate::{Dynamics, Error, Graph, GraphModel, Lattice, Stream};

/// Updates that are planned together, so that their loads can start early.
const AHEAD: usize = 256;

#[derive(Clone, Debug)]
pub(super) struct Few {
    pub(super) replicas: Vec<Replica>,
    /// Where a parallel sweep puts the new state.
    next: Vec<i8>,
    /// The threshold for a down spin, by [`index`]. Unused where the weights differ.
    thresholds: Vec<u64>,
    largest_degree: usize,
    plan: Box<Plan>,
}

#[derive(Clone, Debug)]
pub(super) struct Replica {
    pub(super) generator: Generator,
    /// ±1 for each site, and then a 0 that stands for any missing neighbour.
    pub(super) spins: Vec<i8>,
    pub(super) start: Vec<i8>,
}

#[derive(Clone, Debug)]
struct Plan {
    draws: [u64; AHEAD],
    sites: [u32; AHEAD],
    neighbours: [[u32; AHEAD]; MAX_DEGREE],
}

impl Few {
    pub(super) fn bytes(graph: &Graph, dynamics: Dynamics, count: usize) -> u64 {
        let states = 2 * count + usize::from(dynamics == Dynamics::Parallel);
        let tables = size_of::<Plan>() + 8 * table_length(largest_degree(graph));
        states as u64 * (graph.sites() as u64 + 1) + (tables + count * size_of::<Replica>()) as u64
    }

    pub(super) fn new(model: &GraphModel, count: usize, stream: Stream) -> Result<Self, Error> {
        let sites = model.graph.sites();
        let up = || {
            let mut spins = filled(sites + 1, 1)?;
            spins[sites] = 0;
            Ok::<_, Error>(spins)
        };
        let replicas = (0..count as u64).map(|replica| {
            Ok(Replica {
                generator: Generator::new(&mut stream.branch("replica", replica).rng()),
                spins: up()?,
                start: up()?,
            })
        });
        let largest_degree = largest_degree(&model.graph);
        let mut few = Self {
            replicas: replicas.collect::<Result<_, Error>>()?,
            next: match model.dynamics {
                Dynamics::Sequential => Vec::new(),
                Dynamics::Parallel => up()?,
            },
            thresholds: filled(table_length(largest_degree), 0)?,
            largest_degree,
            plan: Box::new(Plan {
                draws: [0; AHEAD],
                sites: [0; AHEAD],
                neighbours: [[0; AHEAD]; MAX_DEGREE],
            }),
        };
        few.tune(model);
        Ok(few)
    }

    /// Takes up the model's present parameters.
    pub(super) fn tune(&mut self, model: &GraphModel) {
        let Some(weight) = model.graph.common_weight() else {
            return;
        };
        let (degree, length) = (self.largest_degree as i32, self.thresholds.len());
        for h in -degree..=degree {
            for spin in [1, -1] {
                let down = (model.parameters).down_probability(weight * f64::from(h), spin.into());
                self.thresholds[index(h, spin, length)] = draws::threshold(down);
            }
        }
    }

    pub(super) fn sweep(&mut self, model: &GraphModel, processor: Processor, sweeps: u64) {
        let (sites, plan) = (model.graph.sites(), &mut *self.plan);
        let parallel = model.dynamics == Dynamics::Parallel;
        for replica in &mut self.replicas {
            for _ in 0..sweeps {
                for first in (0..sites).step_by(AHEAD) {
                    let count = AHEAD.min(sites - first);
                    let (visits, draws) = (&mut plan.sites[..count], &mut plan.draws[..count]);
                    if parallel {
                        (visits.iter_mut().zip(first..)).for_each(|(site, i)| *site = i as u32);
                    } else {
                        draws::fill(processor, &mut replica.generator, draws);
                        for (site, &draw) in visits.iter_mut().zip(&*draws) {
                            *site = draws::below(draw, sites) as u32;
                        }
                    }
                    draws::fill(processor, &mut replica.generator, draws);
                    if let Links::Grid(grid) = *model.graph.links() {
                        processor.run(Neighbours { grid, plan, count });
                    }
                    let updates = Updates {
                        model,
                        thresholds: &self.thresholds,
                        plan,
                        count,
                    };
                    if parallel {
                        updates.run::<true>(&mut replica.spins, &mut self.next[first..]);
                    } else {
                        updates.run::<false>(&mut replica.spins, &mut []);
                    }
                }
                if parallel {
                    std::mem::swap(&mut replica.spins, &mut self.next);
                }
            }
        }
    }

    pub(super) fn randomize(&mut self, sites: usize) {
        for replica in &mut self.replicas {
            for block in replica.spins[..sites].chunks_mut(512) {
                let bits = replica.generator.next_lanes();
                for (i, spin) in block.iter_mut().enumerate() {
                    *spin = 1 - 2 * (bits[i / 32] >> (i % 32) & 1) as i8;
                }
            }
        }
    }
}

fn largest_degree(graph: &Graph) -> usize {
    match graph.links() {
        Links::Grid(grid) => grid.lattice.degree(),
        Links::List(list) => (0..list.sites())
            .map(|site| list.sources(site).len())
            .max()
            .unwrap_or(0),
    }
}

/// The shortest table, which is every lattice's. A byte indexes it without a check.
const SHORT_TABLE: usize = 256;

fn table_length(largest_degree: usize) -> usize {
    (4 * largest_degree + 2)
        .next_power_of_two()
        .max(SHORT_TABLE)
}

/// The place of a neighbour sum and a spin in a table whose length is a power of two.
#[inline(always)]
fn index(h: i32, spin: i8, length: usize) -> usize {
    (2 * h as isize + isize::from(spin >> 1)) as usize & (length - 1)
}

/// Finds the neighbours of the planned sites, in loops that the compiler vectorizes.
struct Neighbours<'a> {
    grid: Grid,
    plan: &'a mut Plan,
    count: usize,
}

impl Kernel for Neighbours<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        match self.grid.lattice {
            Lattice::Square => self.find::<4>(Lattice::Square),
            Lattice::Triangular => self.find::<6>(Lattice::Triangular),
            Lattice::Honeycomb => self.find::<3>(Lattice::Honeycomb),
            Lattice::Cubic => self.find::<6>(Lattice::Cubic),
            Lattice::Chain => self.find::<2>(Lattice::Chain),
        }
    }
}

impl Neighbours<'_> {
    #[inline(always)]
    fn find<const DEGREE: usize>(self, lattice: Lattice) {
        for i in 0..self.count.min(AHEAD) {
            let near = self.grid.neighbours(lattice, self.plan.sites[i]);
            for (planned, &other) in self.plan.neighbours[..DEGREE].iter_mut().zip(&near) {
                planned[i] = other;
            }
        }
    }
}

/// The first `count` updates of a plan.
#[derive(Clone, Copy)]
struct Updates<'a> {
    model: &'a GraphModel,
    thresholds: &'a [u64],
    plan: &'a Plan,
    count: usize,
}

impl Updates<'_> {
    fn run<const PARALLEL: bool>(self, spins: &mut [i8], next: &mut [i8]) {
        match self.model.graph.links() {
            Links::Grid(grid) => match grid.lattice.degree() {
                2 => self.on_grid::<PARALLEL, 2>(spins, next),
                3 => self.on_grid::<PARALLEL, 3>(spins, next),
                4 => self.on_grid::<PARALLEL, 4>(spins, next),
                _ => self.on_grid::<PARALLEL, MAX_DEGREE>(spins, next),
            },
            Links::List(list) => self.on_list::<PARALLEL>(list, spins, next),
        }
    }

    #[inline(never)]
    fn on_grid<const PARALLEL: bool, const DEGREE: usize>(self, spins: &mut [i8], next: &mut [i8]) {
        let thresholds = &self.thresholds[..SHORT_TABLE];
        self.each::<PARALLEL>(spins, next, |spins, i, site| {
            let near = self.plan.neighbours[..DEGREE].iter();
            let h: i8 = near.map(|near| spins[near[i] as usize]).sum();
            self.plan.draws[i] < thresholds[index(h.into(), spins[site], SHORT_TABLE)]
        });
    }

    fn on_list<const PARALLEL: bool>(self, list: &List, spins: &mut [i8], next: &mut [i8]) {
        if self.model.graph.common_weight().is_some() {
            return self.each::<PARALLEL>(spins, next, |spins, i, site| {
                let near = list.sources(site).iter();
                let h = near.map(|&other| i32::from(spins[other as usize])).sum();
                self.plan.draws[i] < self.thresholds[index(h, spins[site], self.thresholds.len())]
            });
        }
        let bath = HeatBath::get();
        self.each::<PARALLEL>(spins, next, |spins, i, site| {
            let near = list.sources(site).iter().zip(list.weights(site));
            let h = near.map(|(&other, w)| w * f64::from(spins[other as usize]));
            let pull = self.model.parameters.pull(h.sum(), spins[site].into());
            bath.is_down(pull, self.plan.draws[i])
        });
    }

    #[inline(always)]
    fn each<const PARALLEL: bool>(
        self,
        spins: &mut [i8],
        next: &mut [i8],
        is_down: impl Fn(&[i8], usize, usize) -> bool,
    ) {
        for i in 0..self.count.min(AHEAD) {
            let site = self.plan.sites[i] as usize;
            let spin = 1 | -i8::from(is_down(spins, i, site));
            if PARALLEL {
                next[i] = spin;
            } else {
                spins[site] = spin;
            }
        }
    }
}
