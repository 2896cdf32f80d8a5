//! The sampler for up to 512 replicas: a word for each site, and a bit of it for each replica.

mod count;
mod drift;
mod parallel;
mod rings;
mod sequential;
mod share;
mod sites;
mod update;
mod weighted;

use std::sync::Arc;

use super::draws::DrawSource;
use crate::backend::{LANES, Lanes, Processor};
use crate::counter::ReplicaCounts;
use crate::error::{filled, reserved};
use crate::generator::Generator;
use crate::graph::Links;
use crate::pages::Pages;
use crate::{Dynamics, Error, Graph, Orders, Stream, System};
use count::{Unlike, WeightedEdges};
use drift::OrderDrift;
use rings::{Rings, Shuffle};
use sequential::{Order, SweptSpins};
use share::WholeWord;
use sites::{Class, PADS, SiteTables};
use weighted::Strata;

#[derive(Clone, Debug)]
pub(super) struct Many {
    pub(super) generator: Generator,
    /// Replica r is bit r / 16 of lane r % 16, and 1 is a down spin. The pads come last.
    pub(super) spins: Pages,
    pub(super) start: Pages,
    pub(super) drift: OrderDrift,
    /// Where a parallel sweep of whole words puts the new state.
    next: Pages,
    /// One lane's spins side by side, and after them its new ones in a parallel sweep.
    lane: Vec<u32>,
    /// One for each [`Class`].
    rings: Vec<Rings>,
    tables: Arc<Tables>,
}

/// What never changes, so that clones share it.
#[derive(Debug)]
struct Tables {
    noise: Noise,
    sites: SiteTables,
    classes: Vec<Class>,
    edges: Vec<[u32; 2]>,
    /// Each site with the word that is all up, those of sublattice 0 first.
    singles: Vec<[u32; 2]>,
}

#[derive(Debug)]
enum Noise {
    /// For edges that all have this weight.
    Levels(f64, Shuffle),
    Strata(Box<Strata>),
}

/// The most kinds of site that get rings of their own. More would crowd each other out of the cache.
const FEW_KINDS: usize = 32;

/// The weight of all edges, if rings can serve the system.
fn ring_weight(system: &System) -> Option<f64> {
    (system.graph().common_weight()).filter(|_| system.kinds() <= FEW_KINDS)
}

/// The lengths of [`Many::next`] and [`Many::lane`], and the sites whose drift is watched.
fn scratch(system: &System) -> [usize; 3] {
    let (graph, sites) = (system.graph(), system.graph().sites());
    match (system.dynamics(), ring_weight(system)) {
        (Dynamics::Parallel, Some(_)) => match graph.torus() {
            Some([columns, _]) => [3 * columns, 0, 0],
            None => [sites + PADS, 0, 0],
        },
        (Dynamics::Parallel, None) => [0, 2 * sites + PADS, 0],
        (Dynamics::Sequential, Some(_)) => [0, sites + PADS, sites],
        (Dynamics::Sequential, None) => [0, sites + PADS, 0],
    }
}

impl Many {
    pub(super) fn bytes(system: &System) -> u64 {
        let graph = system.graph();
        let (sites, edges) = (graph.sites() as u64, graph.edge_count() as u64);
        let [next, lane, watched] = scratch(system).map(|length| length as u64);
        let states = 64 * (2 * (sites + PADS as u64) + next)
            + 4 * lane
            + OrderDrift::BYTES_PER_SITE * watched;
        // While it is made, the shuffle takes a little more than it keeps.
        let noise = 2 * Shuffle::BYTES.max(size_of::<Strata>()) as u64;
        states + 8 * (sites + edges) + Class::bytes_of_all(system) + noise
    }

    pub(super) fn new(system: &System, stream: Stream) -> Result<Self, Error> {
        let (graph, sites) = (system.graph(), system.graph().sites());
        let [next, lane, watched] = scratch(system);
        let up = |length: usize| {
            let mut state = Pages::filled(length, Lanes::default())?;
            if let Some(down) = state.get_mut(sites + 1) {
                *down = Lanes([!0; LANES]);
            }
            Ok::<_, Error>(state)
        };
        let (spins, start, next) = (up(sites + PADS)?, up(sites + PADS)?, up(next)?);
        let (mut edges, mut singles) = (reserved(graph.edge_count())?, reserved(sites)?);
        edges.extend(graph.edges().map(|e| [e.from as u32, e.to as u32]));
        for colour in 0..2 {
            let own = (0..sites).filter(|&site| graph.colour(site) == colour);
            singles.extend(own.map(|site| [site as u32, sites as u32]));
        }
        let classes = Class::all(system);
        let mut rng = stream.rng();
        let mut many = Self {
            generator: Generator::new(&mut rng),
            spins,
            start,
            drift: OrderDrift::new(watched)?,
            next,
            lane: filled(lane, 0)?,
            rings: (classes.iter().map(|class| class.rings())).collect::<Result<_, _>>()?,
            tables: Arc::new(Tables {
                noise: match ring_weight(system) {
                    Some(weight) => Noise::Levels(weight, Shuffle::new(&mut rng)),
                    None => Noise::Strata(Strata::new(&mut rng)),
                },
                sites: SiteTables::new(system, &classes)?,
                classes,
                edges,
                singles,
            }),
        };
        many.tune(system);
        Ok(many)
    }

    /// Takes up the system's present parameters.
    pub(super) fn tune(&mut self, system: &System) {
        self.drift.reset();
        if let Noise::Levels(weight, shuffle) = &self.tables.noise {
            for (rings, class) in self.rings.iter_mut().zip(&self.tables.classes) {
                rings.tune(system.parameters_of_kind(class.kind), *weight, shuffle);
            }
        }
    }

    /// One sweep of all 512 replicas, of which the first `count` are in use.
    pub(super) fn sweep(
        &mut self,
        system: &System,
        processor: Processor,
        count: usize,
        orders: Orders,
    ) {
        let model = system.model();
        let list = match model.graph.links() {
            Links::List(list) => Some(list),
            Links::Grid(_) => None,
        };
        let (spins, sites) = (&mut self.spins, &self.tables.sites);
        let generator = &mut self.generator;
        let mut source = DrawSource {
            processor,
            generator,
        };
        let weight = match &self.tables.noise {
            Noise::Levels(weight, _) => *weight,
            Noise::Strata(strata) => {
                let rule = weighted::WeightedRule {
                    list: list.expect("only listed graphs have weights or sites that differ"),
                    system,
                    strata,
                };
                return by_lanes(spins, &mut self.lane, &mut |lane, next| {
                    rule.sweep(lane, next, &mut source);
                });
            }
        };
        let rule = update::RingRule {
            rings: &self.rings,
            list,
            inversion: u32::from(rings::hits_up(model.parameters, weight)).wrapping_neg(),
        };
        let is_automatic = orders == Orders::Automatic;
        let order = model
            .graph
            .torus()
            .map_or(Order::Tables(sites), Order::Torus);
        match (model.dynamics, order) {
            (Dynamics::Parallel, Order::Torus(sides)) => {
                parallel::sweep_torus(rule, sides, (spins, &mut self.next), source);
            }
            (Dynamics::Parallel, _) => {
                parallel::sweep(rule, sites, (spins, &mut self.next), source);
                std::mem::swap(spins, &mut self.next);
            }
            _ if orders == Orders::Shared || is_automatic && self.drift.is_negligible => {
                sequential::sweep(rule, order, SweptSpins::All(spins), &mut source);
            }
            _ => by_lanes(spins, &mut self.lane, &mut |lane, _| {
                sequential::sweep(rule, order, SweptSpins::Lane(lane), &mut source);
            }),
        }
        if is_automatic && self.drift.is_due(system) {
            let down = self.down_spins(processor, 0..model.graph.sites());
            let totals = [&down[..count], &self.changes(processor)[..count]];
            self.drift.check([&self.spins, &self.start], totals);
        }
    }

    pub(super) fn randomize(&mut self, sites: usize) {
        self.drift.reset();
        for word in &mut self.spins[..sites] {
            *word = Lanes(self.generator.next_lanes());
        }
    }

    /// Sets one replica, or else all.
    pub(super) fn set(&mut self, replica: Option<usize>, spins: &[i8]) {
        self.drift.reset();
        for (word, &spin) in self.spins.iter_mut().zip(spins) {
            match replica {
                Some(replica) => update::set::<WholeWord<Lanes>>(word, replica, spin < 0),
                None => *word = Lanes([u32::from(spin < 0).wrapping_neg(); LANES]),
            }
        }
    }

    pub(super) fn remember(&mut self) {
        self.drift.reset();
        self.start.copy_from_slice(&self.spins);
    }

    /// The down spins among some of the sites, in the order that has sublattice 0 first.
    pub(super) fn down_spins(
        &self,
        processor: Processor,
        sites: std::ops::Range<usize>,
    ) -> ReplicaCounts {
        let pairs = Some(&self.tables.singles[sites]);
        unlike(processor, &self.spins, &self.spins, pairs)
    }

    /// The sites that differ from the start.
    pub(super) fn changes(&self, processor: Processor) -> ReplicaCounts {
        unlike(processor, &self.spins, &self.start, None)
    }

    /// The edges whose two spins differ, with that of the acting site taken from `from`.
    pub(super) fn broken_edges(
        &self,
        processor: Processor,
        from: &[Lanes],
        to: &[Lanes],
    ) -> ReplicaCounts {
        unlike(processor, from, to, Some(&self.tables.edges))
    }

    /// Σ w·S·S over the edges.
    pub(super) fn weighted_edges(&self, processor: Processor, graph: &Graph) -> [f64; 32 * LANES] {
        let spins = &self.spins;
        processor.run(WeightedEdges { spins, graph })
    }
}

/// A sweep of a lane's spins, in place or into the room for new ones.
type LaneSweep<'a> = dyn FnMut(&mut [u32], Option<&mut [u32]>) + 'a;

/// Sweeps one lane after another, each in a copy that takes a sixteenth of the cache.
fn by_lanes(spins: &mut [Lanes], scratch: &mut [u32], sweep: &mut LaneSweep<'_>) {
    let (old, new) = scratch.split_at_mut(spins.len());
    for lane in 0..LANES {
        (old.iter_mut().zip(&*spins)).for_each(|(bits, word)| *bits = word.0[lane]);
        sweep(old, Some(&mut *new).filter(|new| !new.is_empty()));
        let result = if new.is_empty() { &*old } else { &*new };
        (spins.iter_mut().zip(result)).for_each(|(word, &bits)| word.0[lane] = bits);
    }
}

/// The bits of the first `count` replicas.
pub(super) fn used(count: usize) -> Lanes {
    Lanes(std::array::from_fn(|lane| {
        ((1u64 << count.saturating_sub(lane).div_ceil(LANES)) - 1) as u32
    }))
}

/// One replica's spins in a state.
pub(super) fn spins_of(state: &[Lanes], replica: usize) -> Vec<i8> {
    let (lane, bit) = (replica % LANES, replica / LANES);
    let words = state[..state.len() - PADS].iter();
    (words.map(|word| 1 - 2 * (word.0[lane] >> bit & 1) as i8)).collect()
}

fn unlike(
    processor: Processor,
    left: &[Lanes],
    right: &[Lanes],
    pairs: Option<&[[u32; 2]]>,
) -> ReplicaCounts {
    processor.run(Unlike { left, right, pairs })
}
