//! The one Monte Carlo job: replicas of a system, from a start, measured by probes on a clock.

mod behaviour;
mod chain;
mod checkpoint;
mod clock;
mod cost;
mod equilibration;
mod kernel;
mod probe;
mod recorder;
mod scatter;
mod signal;
mod starts;
mod tally;

pub(crate) use behaviour::{small_models, sums_as_bytes};
pub(crate) use chain::Chain;
pub(crate) use checkpoint::read_head;
pub(crate) use clock::Clock;
pub(crate) use cost::{sweep_seconds, sweeps_between_looks};
pub(crate) use kernel::Kernel;
pub use kernel::Sampler;
pub(crate) use probe::{MEAN_M, MOMENTS, Probe, View, Width};
pub(crate) use recorder::{Grouping, Lags, ProbeSums, Recorder};
pub(crate) use scatter::{Groups, SCATTER, pool};
pub use signal::Signal;
pub(crate) use starts::{Beginning, Landscape};
pub use tally::Cumulant;
pub(crate) use tally::{Tally, blocks_of};

use std::ops::Range;

use ising_core::{
    Backend, Cluster, GraphSampler, Orders, Parameters, Rates, Sliced, Stream, System,
};
use serde::{Deserialize, Serialize};

use crate::{Checkpoint, DEFAULT_SEED, Error, Job, Result, Runner, Start};

/// The [`Job`] of every simulation: one chain of up to 512 replicas.
///
/// Its sums are a row for each time block and group of replicas, groups varying fastest. A row has
/// the sums of each probe, and then those of any correlators. If the clock has no blocks, they are
/// the number of groups and then a row of scatters for each measurement. A run that measures
/// nothing gives the first replica's last spins.
// Caches are keyed on the serialized form, so a new field must be left out of it by default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub(crate) system: System,
    pub(crate) kernel: Kernel,
    pub(crate) start: Beginning,
    pub(crate) seed: u64,
    /// Tells apart runs that are otherwise the same.
    pub(crate) index: u64,
    pub(crate) clock: Clock,
    /// How many of the chain's replicas are measured.
    pub(crate) replicas: usize,
    pub(crate) grouping: Grouping,
    pub(crate) probes: Vec<Probe>,
    pub(crate) lags: Option<Lags>,
    /// No part of the key, since every back end gives the same sums.
    #[serde(skip, default = "Backend::best")]
    pub(crate) backend: Backend,
}

impl Run {
    /// A run from home that records the moments. Unless the clock has blocks, they take 32 rows:
    /// groups of replicas, or else time blocks. The error from even one run is then good to 13%.
    pub(crate) fn new(
        system: impl Into<System>,
        kernel: Kernel,
        seed: u64,
        index: u64,
        clock: Clock,
    ) -> Self {
        let (grouping, blocks) = match kernel {
            Kernel::Torus(_) => (Grouping::Consecutive(16), 1),
            Kernel::Cluster => (Grouping::Consecutive(1), 32),
            Kernel::Graph => (Grouping::Interleaved, 2),
        };
        Self {
            system: system.into(),
            kernel,
            start: Beginning::Home,
            seed,
            index,
            clock: Clock {
                blocks: clock.blocks.or(Some(blocks)),
                ..clock
            },
            replicas: kernel.replicas(),
            grouping,
            probes: vec![Probe::MOMENTS],
            lags: None,
            backend: Backend::best(),
        }
    }

    /// A run that keeps the usual quantities at each measurement, and does not pool them.
    pub(crate) fn evolution(
        system: impl Into<System>,
        start: Start,
        branch: u64,
        clock: Clock,
    ) -> Self {
        Self {
            start: Beginning::Given { start, branch },
            clock: clock.clone(),
            probes: vec![Probe::ROW],
            ..Self::new(system, Kernel::Graph, DEFAULT_SEED, 0, clock)
        }
    }

    /// The sums of each of the `runs`.
    pub(crate) fn all(runner: &impl Runner, runs: &[Self]) -> Result<Vec<Vec<f64>>> {
        crate::released::under_old_keys(runner, runs).unwrap_or_else(|| runner.run(runs))
    }

    /// Measured sweeps, summed over replicas.
    pub(crate) fn measured_sweeps(&self) -> f64 {
        self.replicas as f64 * self.clock.sweeps as f64
    }

    pub(crate) fn groups(&self) -> usize {
        self.grouping.count(self.replicas)
    }

    /// The columns of a row that hold the sums of all probes.
    pub(crate) fn width(&self) -> usize {
        self.probes.iter().map(|probe| probe.width(self)).sum()
    }

    /// Those that hold the sums of one.
    pub(crate) fn columns_of(&self, probe: Probe) -> Range<usize> {
        let before = self.probes.iter().take_while(|&&other| other != probe);
        let first = before.map(|other| other.width(self)).sum();
        first..first + probe.width(self)
    }

    /// Cuts this run's sums into (group, time block, row).
    pub(crate) fn rows<'a>(
        &self,
        sums: &'a [f64],
    ) -> impl Iterator<Item = (usize, usize, &'a [f64])> + use<'a> {
        let groups = self.groups();
        let width = sums.len() / (groups * self.clock.blocks.unwrap_or(1) as usize);
        let rows = sums.chunks(width.max(1)).enumerate();
        rows.map(move |(index, row)| (index % groups, index / groups, row))
    }

    /// Runs the chain again, and shows it to `watch` at each measurement, with its sweep.
    pub(crate) fn replay<E: From<Error>>(
        &self,
        mut watch: impl FnMut(u64, &View) -> Result<(), E>,
    ) -> Result<Box<dyn Chain>, E> {
        let (mut chain, mut done) = (self.begin()?, 0);
        while done < self.clock.total() {
            if self.advance(&mut *chain, &mut done, u64::MAX)?.is_some() {
                watch(done - self.clock.burn_in, &View::of(self, &*chain))?;
            }
        }
        Ok(chain)
    }

    /// The chain before its first sweep.
    fn begin(&self) -> Result<Box<dyn Chain>> {
        self.clock.check()?;
        let (stream, backend) = (self.stream(), self.backend);
        Ok(match self.kernel {
            Kernel::Torus(rates) => {
                Box::new(Sliced::new(self.on_torus()?, rates, stream, backend)?)
            }
            Kernel::Cluster => Box::new(Cluster::new(self.on_torus()?, stream, backend)?),
            Kernel::Graph => Box::new(self.begin_on_graph()?),
        })
    }

    /// The same with the graph kernel, whose spins and parameters can be set.
    pub(crate) fn begin_on_graph(&self) -> Result<GraphSampler> {
        let (system, stream) = (self.system.clone(), self.stream());
        let mut sampler = GraphSampler::of_system(system, self.replicas, stream, self.backend)?;
        // The kernel shares an order of sites once the sum over them hardly drifts, but one entry
        // of a list may still drift fast.
        if self.clock.blocks.is_none() && self.probes.iter().any(|probe| probe.key().is_some()) {
            sampler.set_orders(Orders::Separate);
        }
        self.start.apply(&mut sampler)?;
        Ok(sampler)
    }

    fn stream(&self) -> Stream {
        let root = Stream::new(self.seed);
        let stream = match self.system.torus().filter(|_| self.kernel != Kernel::Graph) {
            Some(model) => root.of_model(model),
            None => root.of_system(&self.system),
        };
        let name = match (&self.start, self.kernel) {
            // Without the lengths, so that a longer evolution continues a shorter one.
            (&Beginning::Given { branch, .. }, _) => {
                return stream.branch("evolve", branch).branch("batch", self.index);
            }
            (Beginning::Rivals, _) => "rivals",
            (_, Kernel::Graph) => "home",
            (_, Kernel::Torus(Rates::Literal)) => "literal",
            (_, Kernel::Torus(Rates::Rescaled)) => "rescaled",
            (_, Kernel::Cluster) => "cluster",
        };
        // Runs of different lengths get pooled, so they too must not share a stream.
        (stream.branch(name, self.index))
            .branch("burn-in", self.clock.burn_in)
            .branch("stride", self.clock.stride)
            .branch("measurements", self.clock.measurements())
    }

    /// The parameters of the sweep that led to the state at `sweep`.
    pub(crate) fn parameters_leading_to(&self, sweep: u64) -> Result<Parameters> {
        let own = self.system.model().parameters;
        Ok(self.clock.schedule.at(sweep.saturating_sub(1), own)?.0)
    }

    /// Adds 1 to `most` sweeps to `done`, and gives the number of the measurement that is then due.
    /// No state depends on `most`.
    pub(crate) fn advance(
        &self,
        chain: &mut dyn Chain,
        done: &mut u64,
        most: u64,
    ) -> Result<Option<u64>> {
        let (clock, own) = (&self.clock, self.system.model().parameters);
        let Some(measured) = done.checked_sub(clock.burn_in) else {
            let interval = self.settling_interval();
            let plain = (interval - 1 - *done % interval).min(clock.burn_in - *done);
            match plain.min(most) {
                0 => chain.settle(self, *done)?,
                sweeps => chain.sweep(own, sweeps),
            }
            *done += plain.clamp(1, most);
            return Ok(None);
        };
        let (parameters, lasting) = clock.schedule.at(measured, own)?;
        let number = measured / clock.stride + 1;
        let until_due = clock.sweep_of(number) - measured;
        let sweeps = until_due.min(lasting).min(most);
        chain.sweep(parameters, sweeps);
        *done += sweeps;
        Ok((sweeps == until_due).then_some(number))
    }
}

impl Job for Run {
    const KIND: &'static str = "run";

    fn behaviour() -> Vec<u8> {
        sums_as_bytes(behaviour::trial_runs())
    }

    fn spin_updates(&self) -> u64 {
        let layers = 1 + usize::from(self.kernel == Kernel::Cluster);
        let per_sweep = (layers * self.replicas) as u64 * self.system.graph().sites() as u64;
        per_sweep.saturating_mul(self.clock.total())
    }

    fn seconds(&self) -> f64 {
        cost::seconds(self)
    }

    fn memory(&self) -> u64 {
        // The sums as they grow, and again in a checkpoint.
        (self.chain_bytes()).saturating_add(self.sums_bytes().saturating_mul(3))
    }

    fn run(&self, checkpoint: &mut dyn Checkpoint) -> Result<Vec<f64>> {
        checkpoint::run(self, checkpoint)
    }
}
