//! The sampler for few replicas: a byte for each spin, and one replica after another.

mod on_grid;

use super::draws::{self, DrawSource, HeatBath};
use crate::backend::Processor;
use crate::error::filled;
use crate::generator::Generator;
use crate::graph::{Links, NeighbourList};
use crate::{Dynamics, Error, Graph, GraphModel, Stream, System};

#[derive(Clone, Debug)]
pub(super) struct Few {
    pub(super) replicas: Vec<Replica>,
    /// Room for one more state, for the sweeps.
    next: Vec<i8>,
    /// The threshold for a down spin, by [`index`]. Unused where the weights or the sites differ.
    thresholds: Vec<u64>,
    largest_degree: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Replica {
    pub(super) generator: Generator,
    pub(super) spins: Vec<i8>,
    pub(super) start: Vec<i8>,
}

impl Few {
    pub(super) fn bytes(graph: &Graph, count: usize) -> u64 {
        let states = 2 * count + 1;
        let tables = 8 * table_length(largest_degree(graph));
        states as u64 * graph.sites() as u64
            + (tables + 2 * count.max(2) * size_of::<Replica>()) as u64
    }

    pub(super) fn new(model: &GraphModel, count: usize, stream: Stream) -> Result<Self, Error> {
        let sites = model.graph.sites();
        let up = || filled(sites, 1);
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
            next: up()?,
            thresholds: filled(table_length(largest_degree), 0)?,
            largest_degree,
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

    pub(super) fn sweep(&mut self, system: &System, processor: Processor, sweeps: u64) {
        let (thresholds, next) = (&self.thresholds[..], &mut self.next);
        for Replica {
            generator, spins, ..
        } in &mut self.replicas
        {
            let source = &mut DrawSource {
                processor,
                generator,
            };
            match system.graph().links() {
                Links::Grid(grid) => {
                    let thresholds = thresholds.first_chunk().expect("no table is shorter");
                    let rule = on_grid::GridRule { grid, thresholds };
                    rule.sweep(system.dynamics(), sweeps, (spins, next), source);
                }
                Links::List(list) => {
                    let rule = ListRule {
                        system,
                        list,
                        thresholds,
                    };
                    (0..sweeps).for_each(|_| rule.sweep((spins, next), source));
                }
            }
        }
    }

    pub(super) fn randomize(&mut self) {
        for replica in &mut self.replicas {
            for block in replica.spins.chunks_mut(512) {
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

fn table_length(largest_degree: usize) -> usize {
    (4 * largest_degree + 2)
        .next_power_of_two()
        .max(on_grid::INDICES)
}

/// The place of h and S in a table whose length is a power of two: 2h, less 1 for a down spin.
#[inline(always)]
fn index(h: i32, spin: i8, length: usize) -> usize {
    (2 * h as isize + isize::from(spin >> 1)) as usize & (length - 1)
}

/// What an update on a listed graph needs besides its site and the spins.
struct ListRule<'a> {
    system: &'a System,
    list: &'a NeighbourList,
    thresholds: &'a [u64],
}

impl ListRule<'_> {
    fn sweep(&self, (spins, next): (&mut Vec<i8>, &mut Vec<i8>), source: &mut DrawSource<'_>) {
        let sites = spins.len();
        if self.system.dynamics() == Dynamics::Sequential {
            return source.in_blocks(sites, |_, draws| {
                for &draw in draws {
                    let (site, rest) = draws::below(draw, sites);
                    spins[site] = self.updated(spins, site, rest);
                }
            });
        }
        source.in_blocks(sites, |first, draws| {
            for (site, &draw) in (first..).zip(draws) {
                next[site] = self.updated(spins, site, draw);
            }
        });
        std::mem::swap(spins, next);
    }

    #[inline(always)]
    fn updated(&self, spins: &[i8], site: usize, draw: u64) -> i8 {
        let near = self.list.sources(site).iter().map(|&i| spins[i as usize]);
        let is_down = if self.system.graph().common_weight().is_some() && self.system.is_uniform() {
            let h = near.map(i32::from).sum();
            draw < self.thresholds[index(h, spins[site], self.thresholds.len())]
        } else {
            let terms = near
                .zip(self.list.weights(site))
                .map(|(s, w)| w * f64::from(s));
            let pull = self
                .system
                .parameters_at(site)
                .pull(terms.sum(), spins[site].into());
            HeatBath::get().is_down(pull, draw)
        };
        1 | -i8::from(is_down)
    }
}
