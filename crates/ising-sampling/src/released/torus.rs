//! The key of a stationary run on the even torus.

use ising_core::{Backend, Dynamics, Model, Rates};
use serde::{Deserialize, Serialize};

use super::{Lengths, OldKey, OwnSum, moments_and, own_sums};
use crate::Signal;
use crate::run::{Clock, Grouping, Kernel, Lags, Run, sums_as_bytes};

/// The [`Job`](crate::Job) by which a stationary run on the even torus is cached.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch {
    model: Model,
    algorithm: Kernel,
    seed: u64,
    index: u64,
    schedule: Lengths,
    replicas: usize,
    group_size: usize,
    time_blocks: u64,
    record: BatchRecord,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    also: Vec<OwnSum>,
    #[serde(skip, default = "Backend::best")]
    backend: Backend,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum BatchRecord {
    Moments,
    Times { signal: Signal, levels: usize },
    MomentsAndTimes { levels: usize, every: u64 },
    Spins,
}

impl OldKey for Batch {
    fn near(run: &Run) -> Option<Self> {
        let Grouping::Consecutive(group_size) = run.grouping else {
            return None;
        };
        let record = match (run.lags.as_ref(), run.probes.is_empty()) {
            (None, false) => BatchRecord::Moments,
            (None, true) => BatchRecord::Spins,
            (Some(&Lags { levels, every, .. }), false) => {
                BatchRecord::MomentsAndTimes { levels, every }
            }
            (Some(lags), true) => BatchRecord::Times {
                signal: *lags.signals.first()?,
                levels: lags.levels,
            },
        };
        Some(Self {
            model: run.system.torus()?,
            algorithm: run.kernel,
            seed: run.seed,
            index: run.index,
            schedule: Lengths::of(&run.clock),
            replicas: run.replicas,
            group_size,
            time_blocks: run.clock.blocks?,
            record,
            also: own_sums(run),
            backend: run.backend,
        })
    }

    fn to_run(&self) -> Run {
        let (probes, lags) = match self.record {
            BatchRecord::Moments => (moments_and(&self.also), None),
            BatchRecord::Spins => (Vec::new(), None),
            BatchRecord::Times { signal, levels } => (Vec::new(), Some(Lags::of(signal, levels))),
            BatchRecord::MomentsAndTimes { levels, every } => {
                (moments_and(&self.also), Some(Lags::both(levels, every)))
            }
        };
        let clock = self.schedule.clock(self.time_blocks);
        Run {
            replicas: self.replicas,
            grouping: Grouping::Consecutive(self.group_size),
            probes,
            lags,
            backend: self.backend,
            ..Run::new(self.model, self.algorithm, self.seed, self.index, clock)
        }
    }

    fn behaviour() -> Vec<u8> {
        const STREAM_VERSION: u8 = 1;
        [sums_as_bytes(trial_batches()), vec![STREAM_VERSION]].concat()
    }
}

/// Short runs that cover each sampler, dynamics, sign of J and record.
fn trial_batches() -> impl Iterator<Item = Batch> {
    use Dynamics::{Parallel, Sequential};
    let [literal, rescaled] = [Rates::Literal, Rates::Rescaled].map(Kernel::Torus);
    let times = |signal| BatchRecord::Times { signal, levels: 3 };
    let (levels, every) = (3, 2);
    let trials = [
        (Sequential, rescaled, 18, 0.3, 0.5, BatchRecord::Moments),
        (Sequential, rescaled, 6, 0.3, 0.5, times(Signal::AbsM)),
        (
            Sequential,
            literal,
            6,
            -0.3,
            -0.2,
            BatchRecord::MomentsAndTimes { levels, every },
        ),
        (Parallel, literal, 18, 0.3, 2.0, BatchRecord::Moments),
        (Parallel, literal, 4, -0.3, 0.01, times(Signal::M)),
        (Parallel, literal, 4, 0.4, -0.01, BatchRecord::Spins),
        (
            Parallel,
            Kernel::Cluster,
            10,
            0.4,
            0.01,
            BatchRecord::Moments,
        ),
        (Parallel, Kernel::Cluster, 18, 0.3, -0.5, BatchRecord::Spins),
    ];
    (trials.into_iter()).filter_map(|(dynamics, kernel, side, j, k, record)| {
        let model = Model::new(dynamics, side, j, k).ok()?;
        let plain = Batch::near(&Run::new(model, kernel, 1, 0, Clock::new(34, 2, 32)))?;
        Some(Batch { record, ..plain })
    })
}
