//! The kernels behind one interface.

use std::io::{self, BufRead, Write};

use ising_core::{Cluster, GraphSampler, Means, Parameters, Size, Sliced};

use super::probe::Sublattices;
use super::{MOMENTS, ProbeSums, Run, View};
use crate::{Error, Result};

/// A running kernel. What it measures has a number for each replica that it carries.
pub(crate) trait Chain {
    /// Only the graph kernel is ever given other `parameters` than it began with.
    fn sweep(&mut self, parameters: Parameters, sweeps: u64);

    /// The sweep of a burn-in that follows `done` others, with a move that is no part of the
    /// dynamics but keeps its stationary state.
    fn settle(&mut self, run: &Run, done: u64) -> Result<()>;

    fn save(&self, file: &mut dyn Write) -> io::Result<()>;

    /// The chain in the state that `file` holds, if it holds one.
    fn restore(self: Box<Self>, file: &mut dyn BufRead) -> Option<Box<dyn Chain>>;

    fn spins(&self, replica: usize) -> Vec<i8>;

    fn magnetizations(&self) -> Vec<f64>;

    fn sublattices(&self) -> Option<Sublattices>;

    fn bonds(&self) -> Option<Vec<f64>>;

    fn weighted_bonds(&self) -> Option<Vec<f64>> {
        self.bonds()
    }

    /// With the start, if the kernel remembers one.
    fn overlaps(&self) -> Option<Vec<f64>> {
        None
    }

    /// How many groups of replicas are known to be independent at any one time.
    fn groups(&self) -> usize {
        1
    }

    /// Adds each site's spin to the column of that site.
    fn add_spins(&self, view: &View, sums: &mut ProbeSums) {
        for replica in 0..view.replicas() {
            for (site, spin) in view.spins(replica).into_iter().enumerate() {
                sums.add_one(site, replica, spin.into());
            }
        }
    }

    /// Adds the count and the moments, for which a kernel may have better estimators.
    fn add_moments(&self, view: &View, sums: &mut ProbeSums) {
        view.add_plain_moments(sums);
    }
}

impl Chain for Sliced {
    fn sweep(&mut self, _: Parameters, sweeps: u64) {
        self.sweep(sweeps);
    }

    fn settle(&mut self, _: &Run, _: u64) -> Result<()> {
        self.settle();
        Ok(())
    }

    fn save(&self, file: &mut dyn Write) -> io::Result<()> {
        self.write_state(file)
    }

    fn restore(self: Box<Self>, file: &mut dyn BufRead) -> Option<Box<dyn Chain>> {
        Some(Box::new(self.read_state(file).ok()?))
    }

    fn spins(&self, replica: usize) -> Vec<i8> {
        self.spins(replica)
    }

    fn magnetizations(&self) -> Vec<f64> {
        halved(self.magnetizations().sublattices(), 1.0)
    }

    fn sublattices(&self) -> Option<Sublattices> {
        let found = self.magnetizations();
        Some(Sublattices {
            m: halved(found.sublattices(), 1.0),
            staggered_m: halved(found.sublattices(), -1.0),
            each: found.sublattices().each_ref().map(|one| one.to_vec()),
        })
    }

    fn bonds(&self) -> Option<Vec<f64>> {
        Some(self.bonds().into())
    }
}

/// Half the sum or the difference of two sublattices, made in place: on a small torus, copying an
/// array costs a tenth of a sweep.
fn halved([even, odd]: &[[f64; Sliced::REPLICAS]; 2], sign: f64) -> Vec<f64> {
    Vec::from_iter(even.iter().zip(odd).map(|(a, b)| 0.5 * (a + sign * b)))
}

impl Chain for Cluster {
    fn sweep(&mut self, _: Parameters, sweeps: u64) {
        self.sweep(sweeps);
    }

    fn settle(&mut self, _: &Run, _: u64) -> Result<()> {
        self.settle();
        Ok(())
    }

    /// Its state is a tenth of its memory, so that is made whole.
    fn save(&self, file: &mut dyn Write) -> io::Result<()> {
        file.write_all(&self.save())
    }

    fn restore(mut self: Box<Self>, file: &mut dyn BufRead) -> Option<Box<dyn Chain>> {
        let mut saved = Vec::new();
        file.read_to_end(&mut saved).ok()?;
        Cluster::restore(&mut self, &saved).ok()?;
        Some(self)
    }

    fn spins(&self, _: usize) -> Vec<i8> {
        self.spins()
    }

    fn magnetizations(&self) -> Vec<f64> {
        Vec::from_iter(means(self).map(|means| means.m))
    }

    fn sublattices(&self) -> Option<Sublattices> {
        let Means { m, staggered_m, .. } = means(self)?;
        Some(Sublattices {
            m: vec![m],
            staggered_m: vec![staggered_m],
            each: [vec![m + staggered_m], vec![m - staggered_m]],
        })
    }

    fn bonds(&self) -> Option<Vec<f64>> {
        Some(vec![means(self)?.bond])
    }

    /// They come twice: plain, and weighted by the bond sum, from which their slopes in J follow.
    fn add_moments(&self, _: &View, sums: &mut ProbeSums) {
        let plain = self.moments();
        for (first, moments) in [(0, plain), (1 + MOMENTS, plain.weighted(self.bond_sum()))] {
            sums.add_moments(first, 0, moments);
        }
    }
}

fn means(cluster: &Cluster) -> Option<Means> {
    let spins = cluster.spins();
    Means::of(Size::new(spins.len().isqrt()).ok()?, &spins).ok()
}

impl Chain for GraphSampler {
    fn sweep(&mut self, parameters: Parameters, sweeps: u64) {
        self.set_parameters(parameters);
        self.sweep(sweeps);
    }

    /// A heat-bath flip of one sublattice in the new state, and of the other in the last.
    fn settle(&mut self, run: &Run, done: u64) -> Result<()> {
        self.remember();
        self.sweep(1);
        let (system, clock) = (&run.system, &run.clock);
        let lengths = (clock.burn_in, clock.stride, clock.measurements());
        let model = (system.graph().digest(), system.model().parameters);
        let name = (run.seed, run.index, lengths, done, model);
        let mut hasher = postcard::to_io(&name, blake3::Hasher::new()).map_err(Error::failed)?;
        if !system.is_uniform() {
            hasher = postcard::to_io(system, hasher).map_err(Error::failed)?;
        }
        let mut draws = hasher.finalize_xof();
        let checkerboard = system.graph().checkerboard().unwrap_or_default();
        for (replica, energy) in self.self_interactions().into_iter().enumerate() {
            let mut draw = [0; 4];
            draws.fill(&mut draw);
            let uniform = (f64::from(u32::from_le_bytes(draw)) + 0.5) / (1u64 << 32) as f64;
            if uniform < 1.0 / (1.0 + libm::exp(2.0 * energy)) {
                let mut spins = GraphSampler::spins(self, replica)?;
                (spins.iter_mut().zip(&checkerboard)).for_each(|(spin, sign)| *spin *= sign);
                self.set_spins(replica, &spins)?;
            }
        }
        Ok(())
    }

    fn save(&self, file: &mut dyn Write) -> io::Result<()> {
        self.save(file)
    }

    fn restore(self: Box<Self>, file: &mut dyn BufRead) -> Option<Box<dyn Chain>> {
        Some(Box::new(GraphSampler::restore(*self, file).ok()?))
    }

    fn spins(&self, replica: usize) -> Vec<i8> {
        self.spins(replica).unwrap_or_default()
    }

    fn magnetizations(&self) -> Vec<f64> {
        self.magnetizations()
    }

    fn sublattices(&self) -> Option<Sublattices> {
        let (graph, each) = (self.system().graph(), self.sublattice_magnetizations()?);
        let (sizes, sites) = (graph.sublattice_sizes()?, graph.sites() as f64);
        let both = |(even, odd): (&f64, &f64)| {
            // Whole numbers again, so that equal sums of spins give equal values of m.
            let [a, b] = [even * sizes[0] as f64, odd * sizes[1] as f64]
                .map(|sum| (sum + 0.5_f64.copysign(sum)) as i64);
            ((a + b) as f64 / sites, (a - b) as f64 / sites)
        };
        let (m, staggered_m) = each[0].iter().zip(&each[1]).map(both).unzip();
        Some(Sublattices {
            m,
            staggered_m,
            each,
        })
    }

    fn bonds(&self) -> Option<Vec<f64>> {
        self.bonds()
    }

    fn weighted_bonds(&self) -> Option<Vec<f64>> {
        self.weighted_bonds()
    }

    fn overlaps(&self) -> Option<Vec<f64>> {
        Some(self.overlaps())
    }

    fn groups(&self) -> usize {
        self.groups()
    }

    /// The first 16 replicas stand for their groups, whose spins are summed a word at a time.
    fn add_spins(&self, view: &View, sums: &mut ProbeSums) {
        let groups = view.replicas().min(Self::FEW);
        for (site, of_groups) in self.site_sums().enumerate() {
            sums.add(site, of_groups[..groups].iter().map(|&sum| f64::from(sum)));
        }
    }
}
