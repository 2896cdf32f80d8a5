//! What is measured on each replica. Every method gives one number for each, in their order.

use super::few::Replica;
use super::many::{self, Many};
use super::{GraphSampler, Storage};
use crate::backend::LANES;
use crate::counter::ReplicaCounts;
use crate::graph::{dot, spin_sum};

impl GraphSampler {
    /// m, the mean spin.
    pub fn magnetizations(&self) -> Vec<f64> {
        per(self.sites(), self.spin_sums())
    }

    /// The mean spin of each sublattice, if the graph has two. They may differ in size.
    pub fn sublattice_magnetizations(&self) -> Option<[Vec<f64>; 2]> {
        let graph = &self.system.model.graph;
        let [first, second] = graph.sublattice_sizes()?;
        let [even, odd] = [(0, first, 1), (first, second, -1)].map(|(from, size, sign)| {
            let sums = self.sums(
                size,
                |r| (spin_sum(&r.spins) + sign * graph.staggered_sum(&r.spins)) / 2,
                |many| many.down_spins(self.processor, from..from + size),
            );
            per(size, sums)
        });
        Some([even, odd])
    }

    /// The plain mean of the two spins' product over the edges, if the graph has any.
    pub fn bonds(&self) -> Option<Vec<f64>> {
        let graph = &self.system.model.graph;
        let edges = Some(graph.edge_count()).filter(|&edges| edges > 0)?;
        let sums = self.sums(
            edges,
            |replica| graph.edge_sum(&replica.spins, &replica.spins),
            |many| many.broken_edges(self.processor, &many.spins, &many.spins),
        );
        Some(per(edges, sums))
    }

    /// The mean over the sites of S′·S, where S′ is the present spin and S the
    /// [remembered](GraphSampler::remember) one.
    pub fn overlaps(&self) -> Vec<f64> {
        let sums = self.sums(
            self.sites(),
            |replica| dot(&replica.spins, &replica.start),
            |many| many.changes(self.processor),
        );
        per(self.sites(), sums)
    }

    /// The mean over the sites of S′·h, where S′ is the present spin and h = Σ w·S is the neighbour
    /// sum of the [remembered](GraphSampler::remember) state.
    pub fn neighbour_overlaps(&self) -> Vec<f64> {
        let (graph, sites) = (&self.system.model.graph, self.sites() as f64);
        let Some(weight) = graph.common_weight() else {
            let sum = |start: &[i8], now: &[i8]| graph.weighted_sum(start, now) / sites;
            return self.of_each(sum);
        };
        let mut sums = self.sums(
            graph.edge_count(),
            |replica| graph.edge_sum(&replica.start, &replica.spins),
            |many| many.broken_edges(self.processor, &many.start, &many.spins),
        );
        if !graph.is_directed() {
            let back = self.sums(
                graph.edge_count(),
                |replica| graph.edge_sum(&replica.spins, &replica.start),
                |many| many.broken_edges(self.processor, &many.spins, &many.start),
            );
            sums.iter_mut().zip(back).for_each(|(sum, b)| *sum += b);
        }
        (sums.into_iter().map(|sum| weight * sum as f64 / sites)).collect()
    }

    /// The mean over the edges of the weight times the two spins, if the graph has any edge.
    pub fn weighted_bonds(&self) -> Option<Vec<f64>> {
        let graph = self.system.graph();
        if let Some(weight) = graph.common_weight() {
            return Some(self.bonds()?.iter().map(|bond| weight * bond).collect());
        }
        let edges = graph.edge_count() as f64;
        Some(match &self.sampler {
            Storage::Few(_) => {
                let both_ways = if graph.is_directed() { 1.0 } else { 2.0 };
                self.of_each(|_, now| graph.weighted_sum(now, now) / (both_ways * edges))
            }
            Storage::Many(many) => {
                let sums = many.weighted_edges(self.processor, graph);
                sums[..self.count].iter().map(|sum| sum / edges).collect()
            }
        })
    }

    /// Σ K·S′·S over the sites, where S′ is the present spin and S the
    /// [remembered](GraphSampler::remember) one.
    pub fn self_interactions(&self) -> Vec<f64> {
        let ([k, greatest], sites) = (self.system.k_range(), self.sites());
        if k == greatest {
            let overlaps = self.overlaps().into_iter();
            return overlaps.map(|overlap| k * overlap * sites as f64).collect();
        }
        self.of_each(|start, now| {
            let term = |i| self.system.parameters_at(i).k() * f64::from(start[i] * now[i]);
            (0..sites).map(term).sum()
        })
    }

    /// For each site, the sum of its spins over the replicas r with r % 16 = 0, 1 and so on.
    pub fn site_sums(&self) -> impl Iterator<Item = [i8; LANES]> {
        let used = many::used(self.count);
        (0..self.sites()).map(move |site| {
            std::array::from_fn(|lane| match &self.sampler {
                Storage::Few(few) => few.replicas.get(lane).map_or(0, |one| one.spins[site]),
                Storage::Many(many) => {
                    let down = (many.spins[site].0[lane] & used.0[lane]).count_ones();
                    used.0[lane].count_ones() as i8 - 2 * down as i8
                }
            })
        })
    }

    /// A function of each replica's remembered and present spins.
    fn of_each(&self, function: impl Fn(&[i8], &[i8]) -> f64) -> Vec<f64> {
        let one = |replica: usize| match &self.sampler {
            Storage::Few(few) => {
                let Replica { start, spins, .. } = &few.replicas[replica];
                function(start, spins)
            }
            Storage::Many(many) => function(
                &many::spins_of(&many.start, replica),
                &many::spins_of(&many.spins, replica),
            ),
        };
        (0..self.count).map(one).collect()
    }

    fn spin_sums(&self) -> Vec<i64> {
        self.sums(
            self.sites(),
            |replica| spin_sum(&replica.spins),
            |many| many.down_spins(self.processor, 0..self.sites()),
        )
    }

    /// Each replica's sum of `terms` signs: directly for few, and from the negative ones for many.
    fn sums(
        &self,
        terms: usize,
        sum: impl Fn(&Replica) -> i64,
        negative: impl Fn(&Many) -> ReplicaCounts,
    ) -> Vec<i64> {
        match &self.sampler {
            Storage::Few(few) => few.replicas.iter().map(sum).collect(),
            Storage::Many(many) => negative(many)[..self.count]
                .iter()
                .map(|&negative| terms as i64 - 2 * i64::from(negative))
                .collect(),
        }
    }
}

fn per(terms: usize, sums: Vec<i64>) -> Vec<f64> {
    (sums.into_iter().map(|sum| sum as f64 / terms as f64)).collect()
}
