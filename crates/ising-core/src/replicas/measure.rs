//! What is measured on each replica. Every method gives one number for each, in their order.

use super::few::Replica;
use super::many::{self, Many};
use super::{Replicas, Sampler};
use crate::counter::Counts;
use crate::graph::{dot, spin_sum};

impl Replicas {
    /// m, the mean spin.
    pub fn magnetizations(&self) -> Vec<f64> {
        per(self.sites(), self.spin_sums())
    }

    /// The mean spin of each sublattice, if the graph has two. They may differ in size.
    pub fn sublattice_magnetizations(&self) -> Option<[Vec<f64>; 2]> {
        let graph = &self.model.graph;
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
        let graph = &self.model.graph;
        let edges = Some(graph.edge_count()).filter(|&edges| edges > 0)?;
        let sums = self.sums(
            edges,
            |replica| graph.edge_sum(&replica.spins, &replica.spins),
            |many| many.broken_edges(self.processor, &many.spins, &many.spins),
        );
        Some(per(edges, sums))
    }

    /// The mean over the sites of S′·S, where S′ is the present spin and S the
    /// [remembered](Replicas::remember) one.
    pub fn overlaps(&self) -> Vec<f64> {
        let sums = self.sums(
            self.sites(),
            |replica| dot(&replica.spins, &replica.start),
            |many| many.changes(self.processor),
        );
        per(self.sites(), sums)
    }

    /// The mean over the sites of S′·h, where S′ is the present spin and h = Σ w·S is the neighbour
    /// sum of the [remembered](Replicas::remember) state.
    pub fn neighbour_overlaps(&self) -> Vec<f64> {
        let (graph, sites) = (&self.model.graph, self.sites() as f64);
        let Some(weight) = graph.common_weight() else {
            let sum = |replica: usize| match &self.sampler {
                Sampler::Few(few) => {
                    graph.weighted_sum(&few.replicas[replica].start, &few.replicas[replica].spins)
                }
                Sampler::Many(many) => graph.weighted_sum(
                    &many::spins_of(&many.start, replica),
                    &many::spins_of(&many.spins, replica),
                ),
            };
            return (0..self.count).map(|r| sum(r) / sites).collect();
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
        negative: impl Fn(&Many) -> Counts,
    ) -> Vec<i64> {
        match &self.sampler {
            Sampler::Few(few) => few.replicas.iter().map(sum).collect(),
            Sampler::Many(many) => negative(many)[..self.count]
                .iter()
                .map(|&negative| terms as i64 - 2 * i64::from(negative))
                .collect(),
        }
    }
}

fn per(terms: usize, sums: Vec<i64>) -> Vec<f64> {
    (sums.into_iter().map(|sum| sum as f64 / terms as f64)).collect()
}
