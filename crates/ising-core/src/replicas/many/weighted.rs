//! The sweep of one lane where the weights differ, or the sites are of too many kinds for rings.
//!
//! A replica's uniform number has its leading bits, its *stratum*, from a shuffled ring. The 32
//! replicas read consecutive entries at a random place. Their pulls J·h + K·S + H are formed in
//! single precision, in loops that the compiler vectorizes, and nearly always lie clearly above or
//! below those that the stratum spans. Where one does not, it is formed again in double precision,
//! and the rest of the number decides.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::System;
use crate::backend::{Routine, Word};
use crate::graph::NeighbourList;
use crate::replicas::draws::{self, DrawSource, HeatBath, STRATA, STRATUM_BITS};

/// Updates whose random numbers are drawn together.
const AHEAD: usize = 128;

/// The replicas of a lane.
const BITS: usize = 32;

/// Every stratum once, and the first of them again at the end.
#[derive(Debug)]
pub(super) struct Strata {
    strata: [u16; STRATA + BITS],
    /// The pulls below which a spin must be down, and above which it must be up.
    bounds: [[f32; STRATA + BITS]; 2],
}

impl Strata {
    pub(super) fn new(rng: &mut impl Rng) -> Box<Self> {
        let mut ring: Vec<u16> = (0..STRATA as u16).collect();
        ring.shuffle(rng);
        let strata: [u16; _] = std::array::from_fn(|place| ring[place % STRATA]);
        let bounds = |stratum: u16| HeatBath::get().bounds(stratum.into());
        Box::new(Self {
            strata,
            bounds: [
                strata.map(|stratum| (bounds(stratum)[0] as f32).next_down()),
                strata.map(|stratum| (bounds(stratum)[1] as f32).next_up()),
            ],
        })
    }
}

/// What an update needs besides its site and the spins.
#[derive(Clone, Copy)]
pub(super) struct WeightedRule<'a> {
    pub(super) list: &'a NeighbourList,
    pub(super) system: &'a System,
    pub(super) strata: &'a Strata,
}

impl WeightedRule<'_> {
    /// A parallel sweep into `next` if there is one, and otherwise a sequential sweep.
    pub(super) fn sweep(
        self,
        spins: &mut [u32],
        mut next: Option<&mut [u32]>,
        source: &mut DrawSource<'_>,
    ) {
        let (mut sites, mut draws, count) = ([0; AHEAD], [0; AHEAD], self.list.sites());
        for first in (0..count).step_by(AHEAD) {
            let sites = &mut sites[..AHEAD.min(count - first)];
            source.sites(sites, first, next.is_none().then_some(count));
            source.fill(&mut draws[..sites.len()]);
            source.processor.run(WeightedVisits {
                rule: self,
                spins,
                next: next.as_deref_mut(),
                sites,
                draws: &draws,
            });
        }
    }

    #[inline(always)]
    fn updated(self, spins: &[u32], site: usize, draw: u64) -> u32 {
        let (j, k, field) = self.system.parameters_at(site).into();
        let (sources, weights) = (self.list.sources(site), self.list.weights(site));
        let (mut all_up, mut size) = (k + field, 2.0 * k.abs() + field.abs());
        let mut losses = [0.0; BITS];
        add_where_down(&mut losses, 2.0 * k, spins[site]);
        for (&other, weight) in sources.iter().zip(weights) {
            add_where_down(&mut losses, 2.0 * j * weight, spins[other as usize]);
            all_up += j * weight;
            size += 2.0 * (j * weight).abs();
        }
        // More than all the roundings together. After an overflow no comparison below holds.
        let margin = size * (sources.len() + 8) as f64 * f64::from(f32::EPSILON);
        let (most, least) = if size < 1e30 {
            ((all_up + margin) as f32, (all_up - margin) as f32)
        } else {
            (f32::NAN, f32::NAN)
        };
        let place = draw as usize % STRATA;
        let [low, high] = &self.strata.bounds;
        let (low, high) = (&low[place..][..BITS], &high[place..][..BITS]);
        let (mut down, mut up) = (0, 0);
        for bit in 0..BITS {
            down |= u32::from(most - losses[bit] < low[bit]) << bit;
            up |= u32::from(least - losses[bit] > high[bit]) << bit;
        }
        if down | up == !0 {
            return down;
        }
        down | self.settled(spins, site, draw, !(down | up))
    }

    /// Which of the `open` replicas are down.
    #[cold]
    fn settled(self, spins: &[u32], site: usize, draw: u64, mut open: u32) -> u32 {
        let mut down = 0;
        while open != 0 {
            let bit = open.trailing_zeros();
            let spin = |site: usize| 1.0 - 2.0 * f64::from(spins[site] >> bit & 1);
            let near = self.list.sources(site).iter().zip(self.list.weights(site));
            let h = near.map(|(&other, w)| w * spin(other as usize)).sum();
            let stratum = self.strata.strata[draw as usize % STRATA + bit as usize];
            let uniform = u64::from(stratum) << (64 - STRATUM_BITS) | draw >> STRATUM_BITS;
            let parameters = self.system.parameters_at(site);
            let threshold = draws::threshold(parameters.down_probability(h, spin(site)));
            down |= u32::from(uniform < threshold) << bit;
            open &= open - 1;
        }
        down
    }
}

#[inline(always)]
fn add_where_down(sums: &mut [f32; BITS], term: f64, spins: u32) {
    let term = (term as f32).to_bits();
    for (bit, sum) in sums.iter_mut().enumerate() {
        *sum += f32::from_bits(if spins & 1 << bit == 0 { 0 } else { term });
    }
}

struct WeightedVisits<'a> {
    rule: WeightedRule<'a>,
    spins: &'a mut [u32],
    next: Option<&'a mut [u32]>,
    sites: &'a [u64],
    draws: &'a [u64],
}

impl Routine for WeightedVisits<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(mut self) {
        for (&site, &draw) in self.sites.iter().zip(self.draws) {
            let new = self.rule.updated(self.spins, site as usize, draw);
            self.next.as_deref_mut().unwrap_or(self.spins)[site as usize] = new;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::graph::Links;
    use crate::{Dynamics, Edge, Graph, GraphModel, Stream};

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        /// Large terms that nearly cancel are what single precision gets wrong.
        #[test]
        fn single_precision_never_changes_an_outcome(
            large in prop_oneof![Just(0.0), 1.0..1e8, Just(1e38), Just(1e100)],
            small: [i8; 4],
            spins: [u32; 5],
            j in -1.0..1.0,
            k in prop_oneof![-1.0..1.0, Just(1e6)],
            draws: [u64; 32],
        ) {
            let edges = (0..4).map(|i| Edge::weighted(i + 1, 0, large + f64::from(small[i]) / 99.0));
            let graph = Graph::from_edges(5, edges.collect(), true).unwrap();
            let Links::List(list) = graph.links() else { unreachable!() };
            let model = GraphModel::new(Dynamics::Parallel, graph.clone(), j, k, -0.9999999 * k);
            let rule = WeightedRule {
                list,
                system: &model.unwrap().into(),
                strata: &Strata::new(&mut Stream::new(1).rng()),
            };
            for draw in draws {
                prop_assert_eq!(rule.updated(&spins, 0, draw), rule.settled(&spins, 0, draw, !0));
            }
        }
    }
}
