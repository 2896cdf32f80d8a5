//! The keys of a stationary run on a graph, and of a time evolution.

use ising_core::{Backend, GraphModel, Parameters};
use serde::{Deserialize, Serialize};

use super::{Lengths, OldKey, OwnSum, moments_and, own_sums};
use crate::run::{Beginning, Clock, Kernel, Lags, Run, small_models, sums_as_bytes};
use crate::{Schedule, Start};

/// The [`Job`](crate::Job) by which a stationary run on a graph or in a field is cached.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GraphBatch {
    model: GraphModel,
    seed: u64,
    index: u64,
    schedule: Lengths,
    replicas: usize,
    time_blocks: u64,
    levels: Option<usize>,
    also: Vec<OwnSum>,
    rivals: bool,
    #[serde(skip, default = "Backend::best")]
    backend: Backend,
}

impl OldKey for GraphBatch {
    fn near(run: &Run) -> Option<Self> {
        Some(Self {
            model: run.system.model().clone(),
            seed: run.seed,
            index: run.index,
            schedule: Lengths::of(&run.clock),
            replicas: run.replicas,
            time_blocks: run.clock.blocks?,
            levels: run.lags.as_ref().map(|lags| lags.levels),
            also: own_sums(run),
            rivals: run.start == Beginning::Rivals,
            backend: run.backend,
        })
    }

    fn to_run(&self) -> Run {
        let (model, clock) = (self.model.clone(), self.schedule.clock(self.time_blocks));
        Run {
            start: if self.rivals {
                Beginning::Rivals
            } else {
                Beginning::Home
            },
            replicas: self.replicas,
            probes: moments_and(&self.also),
            lags: self.levels.map(|levels| Lags::both(levels, 1)),
            backend: self.backend,
            ..Run::new(model, Kernel::Graph, self.seed, self.index, clock)
        }
    }

    fn behaviour() -> Vec<u8> {
        sums_as_bytes(
            small_models()
                .zip(0..)
                .filter_map(|((model, replicas), index)| {
                    let plain = Run::new(model, Kernel::Graph, 1, index, Clock::new(16, 3, 8));
                    Some(Self {
                        replicas,
                        time_blocks: 1,
                        levels: Some(2),
                        rivals: index % 3 == 0,
                        ..Self::near(&plain)?
                    })
                }),
        )
    }
}

/// The [`Job`](crate::Job) by which a time evolution is cached.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trajectories {
    batch: Copies,
    clock: Timetable,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Copies {
    model: GraphModel,
    start: Start,
    count: usize,
    seed: u64,
    branch: u64,
    index: u64,
    #[serde(skip, default = "Backend::best")]
    backend: Backend,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Timetable {
    own: Parameters,
    schedule: Schedule,
    sweeps: u64,
    every: u64,
}

impl OldKey for Trajectories {
    fn near(run: &Run) -> Option<Self> {
        let Beginning::Given { start, branch } = run.start.clone() else {
            return None;
        };
        let batch = Copies {
            model: run.system.model().clone(),
            start,
            count: run.replicas,
            seed: run.seed,
            branch,
            index: run.index,
            backend: run.backend,
        };
        let clock = Timetable {
            own: batch.model.parameters,
            schedule: run.clock.schedule.clone(),
            sweeps: run.clock.sweeps,
            every: run.clock.stride,
        };
        Some(Self { batch, clock })
    }

    fn to_run(&self) -> Run {
        let Self { batch, clock } = self.clone();
        let clock = Clock::evolution(clock.sweeps, clock.every, clock.schedule);
        Run {
            seed: batch.seed,
            index: batch.index,
            replicas: batch.count,
            backend: batch.backend,
            ..Run::evolution(batch.model, batch.start, batch.branch, clock)
        }
    }

    fn behaviour() -> Vec<u8> {
        sums_as_bytes(small_models().map(|(model, replicas)| Run {
            replicas,
            ..Run::evolution(model, Start::Random, 0, Clock::new(0, 20, 2))
        }))
    }
}
