//! The sampler for up to 512 replicas: a word for each site, and a bit of it for each replica.

mod count;
mod rings;
mod share;
mod sites;
mod sweep;
mod weighted;

use std::sync::Arc;

use super::draws;
use crate::backend::{LANES, Lanes, Processor};
use crate::counter::Counts;
use crate::error::{filled, reserved};
use crate::generator::Generator;
use crate::graph::Links;
use crate::{Dynamics, Error, Graph, GraphModel, Stream};
use count::Unlike;
use rings::{Rings, Shuffle};
use sites::{Class, Sites};
use sweep::{Rule, Stretch, Visits};

/// Updates whose random numbers are drawn together.
const AHEAD: usize = 128;

#[derive(Clone, Debug)]
pub(super) struct Many {
    pub(super) generator: Generator,
    /// Replica r is bit r / 16 of lane r % 16, and 1 is a down spin. A last word stays all up.
    pub(super) spins: Vec<Lanes>,
    pub(super) start: Vec<Lanes>,
    /// Where a parallel sweep puts the new state.
    next: Vec<Lanes>,
    /// One for each degree, and none where the weights differ.
    rings: Vec<Rings>,
    tables: Arc<Tables>,
}

/// What never changes, so that clones share it.
#[derive(Debug)]
struct Tables {
    shuffle: Shuffle,
    sites: Sites,
    edges: Vec<[u32; 2]>,
    /// Each site with the word that is all up, those of sublattice 0 first.
    singles: Vec<[u32; 2]>,
}

impl Many {
    pub(super) fn bytes(graph: &Graph, dynamics: Dynamics) -> u64 {
        let (sites, edges) = (graph.sites() as u64, graph.edge_count() as u64);
        let states = 2 + u64::from(dynamics == Dynamics::Parallel);
        let classes: u64 = classes(graph, dynamics).into_iter().map(Class::bytes).sum();
        64 * states * (sites + 1) + 8 * (sites + edges) + classes + Shuffle::BYTES as u64
    }

    pub(super) fn new(model: &GraphModel, stream: Stream) -> Result<Self, Error> {
        let (graph, sites) = (&model.graph, model.graph.sites());
        let up = || filled(sites + 1, Lanes::default());
        let (spins, start) = (up()?, up()?);
        let next = match model.dynamics {
            Dynamics::Sequential => Vec::new(),
            Dynamics::Parallel => up()?,
        };
        let (mut edges, mut singles) = (reserved(graph.edge_count())?, reserved(sites)?);
        edges.extend(graph.edges().map(|e| [e.from as u32, e.to as u32]));
        for colour in 0..2 {
            let own = (0..sites).filter(|&site| graph.colour(site) == colour);
            singles.extend(own.map(|site| [site as u32, sites as u32]));
        }
        let classes = classes(graph, model.dynamics);
        let mut rng = stream.rng();
        let mut many = Self {
            generator: Generator::new(&mut rng),
            spins,
            start,
            next,
            rings: (classes.iter().map(|class| class.rings())).collect::<Result<_, _>>()?,
            tables: Arc::new(Tables {
                shuffle: Shuffle::new(&mut rng),
                sites: Sites::new(graph, &classes)?,
                edges,
                singles,
            }),
        };
        many.tune(model);
        Ok(many)
    }

    /// Takes up the model's present parameters.
    pub(super) fn tune(&mut self, model: &GraphModel) {
        if let Some(weight) = model.graph.common_weight() {
            for rings in &mut self.rings {
                rings.tune(model.parameters, weight, &self.tables.shuffle);
            }
        }
    }

    /// One sweep of the first `count` replicas at least. A sequential one has an order of sites for
    /// each lane, unless they `share` one.
    pub(super) fn sweep(
        &mut self,
        model: &GraphModel,
        processor: Processor,
        count: usize,
        share: bool,
    ) {
        let list = match model.graph.links() {
            Links::List(list) => Some(list),
            Links::Grid(_) => None,
        };
        let sites = model.graph.sites();
        let (mut places, mut draws) = ([0; AHEAD], [0; AHEAD]);
        let generator = &mut self.generator;
        let Some(weight) = model.graph.common_weight() else {
            let list = list.expect("a lattice has no weights");
            let draws = &mut draws[..count.div_ceil(LANES)];
            for visit in 0..sites {
                draws::fill(processor, generator, &mut places[..LANES]);
                for (lane, &place) in places[..LANES].iter().enumerate() {
                    let site = match model.dynamics {
                        Dynamics::Parallel => visit,
                        Dynamics::Sequential => draws::below(place, sites),
                    };
                    draws::fill(processor, generator, draws);
                    let bits =
                        weighted::updated(list, model.parameters, &self.spins, (site, lane), draws);
                    self.next.get_mut(site).unwrap_or(&mut self.spins[site]).0[lane] = bits;
                }
            }
            if model.dynamics == Dynamics::Parallel {
                std::mem::swap(&mut self.spins, &mut self.next);
            }
            return;
        };
        let rule = Rule {
            sites: &self.tables.sites,
            rings: &self.rings,
            list,
            inversion: u32::from(rings::hits_up(model.parameters, weight)).wrapping_neg(),
        };
        if model.dynamics == Dynamics::Parallel {
            for first in (0..sites).step_by(AHEAD) {
                let draws = &mut draws[..AHEAD.min(sites - first)];
                draws::fill(processor, generator, draws);
                processor.run(Stretch {
                    rule,
                    spins: &self.spins,
                    next: &mut self.next,
                    first,
                    draws,
                });
            }
            return std::mem::swap(&mut self.spins, &mut self.next);
        }
        for lane in 0..if share { 1 } else { LANES } {
            for first in (0..sites).step_by(AHEAD) {
                let length = AHEAD.min(sites - first);
                let (places, draws) = (&mut places[..length], &mut draws[..length]);
                draws::fill(processor, generator, places);
                draws::fill(processor, generator, draws);
                for place in places.iter_mut() {
                    *place = draws::below(*place, sites) as u64;
                }
                let visits = Visits {
                    rule,
                    spins: &mut self.spins,
                    places,
                    draws,
                };
                if share {
                    processor.run(visits);
                } else {
                    visits.update::<u32>(lane);
                }
            }
        }
    }

    pub(super) fn randomize(&mut self, sites: usize) {
        for word in &mut self.spins[..sites] {
            *word = Lanes(self.generator.next_lanes());
        }
    }

    /// Sets one replica, or else all.
    pub(super) fn set(&mut self, replica: Option<usize>, spins: &[i8]) {
        for (word, &spin) in self.spins.iter_mut().zip(spins) {
            let down = u32::from(spin < 0).wrapping_neg();
            match replica {
                Some(replica) => {
                    let bits = &mut word.0[replica % LANES];
                    *bits ^= (*bits ^ down) & 1 << (replica / LANES);
                }
                None => *word = Lanes([down; LANES]),
            }
        }
    }

    /// The down spins among some of the sites, in the order that has sublattice 0 first.
    pub(super) fn down_spins(&self, processor: Processor, sites: std::ops::Range<usize>) -> Counts {
        let pairs = Some(&self.tables.singles[sites]);
        unlike(processor, &self.spins, &self.spins, pairs)
    }

    /// The sites that differ from the start.
    pub(super) fn changes(&self, processor: Processor) -> Counts {
        unlike(processor, &self.spins, &self.start, None)
    }

    /// The edges whose two spins differ, with that of the acting site taken from `from`.
    pub(super) fn broken_edges(
        &self,
        processor: Processor,
        from: &[Lanes],
        to: &[Lanes],
    ) -> Counts {
        unlike(processor, from, to, Some(&self.tables.edges))
    }
}

/// One replica's spins in a state.
pub(super) fn spins_of(state: &[Lanes], replica: usize) -> Vec<i8> {
    let (lane, bit) = (replica % LANES, replica / LANES);
    let words = state[..state.len() - 1].iter();
    (words.map(|word| 1 - 2 * (word.0[lane] >> bit & 1) as i8)).collect()
}

fn unlike(
    processor: Processor,
    left: &[Lanes],
    right: &[Lanes],
    pairs: Option<&[[u32; 2]]>,
) -> Counts {
    processor.run(Unlike { left, right, pairs })
}

fn classes(graph: &Graph, dynamics: Dynamics) -> Vec<Class> {
    match graph.common_weight() {
        Some(_) => Class::all(graph, dynamics),
        None => Vec::new(),
    }
}
