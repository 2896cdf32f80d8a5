//! From a point's sums to its observables, with errors and with the reasons to doubt them.

use ising_core::Graph;
use ising_stats::{Blocks, Estimate, Mean, Undefined, autocorrelation_time};

use crate::batch::Schedule;
use crate::observables::{Means, Recipe};
use crate::{Observable, Signal};

/// From this many replicas on, errors rest on their scatter, and not on that of time blocks.
pub(super) const ENOUGH_REPLICAS: usize = 8;

pub(super) type Named = (&'static str, Option<Estimate>);

/// The pooled sums of a point's batches, on the torus or on a graph.
pub(super) trait Sums {
    /// The mean of the signed m.
    fn mean_m(&self) -> Result<Estimate, Undefined>;

    /// The observable of this name and formula.
    fn estimate(&self, name: &str, formula: fn(Means) -> f64) -> Result<Estimate, Undefined>;

    /// A correlator's sums and the mean to take them about, or `None` if τ was not asked for.
    fn lags(&self, signal: Signal) -> Option<Result<(Blocks, Mean), Undefined>>;
}

/// How long a run was, and how it was cut.
#[derive(Clone, Copy)]
pub(crate) struct Length {
    pub schedule: Schedule,
    pub replicas: usize,
    pub time_blocks: u64,
}

impl Length {
    /// Warnings if the burn-in, or the stretches that the errors rest on, are not long against the
    /// relaxation `time`.
    pub fn doubts(self, time: f64) -> impl Iterator<Item = String> {
        let (burn_in, sweeps) = (self.schedule.burn_in, self.schedule.measured_sweeps());
        let short_burn_in = ((burn_in as f64) < 4.0 * time).then(|| {
            format!("not equilibrated: the burn-in is {burn_in} sweeps, and the relaxation time at least {time:.1}")
        });
        let (independent, needed) = if self.replicas < ENOUGH_REPLICAS {
            (sweeps / self.time_blocks, 10.0)
        } else {
            (sweeps, 4.0)
        };
        let too_short = ((independent as f64) < needed * time).then(|| {
            format!(
                "too short for its τ: {sweeps} sweeps, with a relaxation time of at least {time:.1}; \
                 run more sweeps"
            )
        });
        short_burn_in.into_iter().chain(too_short)
    }
}

/// Each of the `observables`. It adds to `warnings` why one that the graph has is undefined or doubtful.
pub(super) fn estimate(
    observables: &[Observable],
    graph: &Graph,
    sums: &impl Sums,
    warnings: &mut Vec<String>,
) -> Vec<Named> {
    let mut find = |observable: &Observable| match observable.recipe {
        _ if !observable.exists_on(graph) => None,
        Recipe::Signed => Some(sums.mean_m()),
        Recipe::Means { formula, .. } => Some(sums.estimate(observable.name(), formula)),
        Recipe::Time(signal) => {
            let found = sums.lags(signal)?;
            let found = found.and_then(|(sums, mean)| autocorrelation_time(&sums, mean));
            Some(found.map(|found| {
                let named = |warning| format!("{}: {warning}", observable.name());
                warnings.extend(found.warnings.iter().map(named));
                found.tau
            }))
        }
    };
    let found = Vec::from_iter(observables.iter().map(|o| (o.name(), find(o))));
    let undefined: Vec<_> = found
        .iter()
        .filter_map(|(name, found)| Some((*name, found.clone()?.err()?)))
        .collect();
    for same_reason in undefined.chunk_by(|a, b| a.1 == b.1) {
        let names: Vec<_> = same_reason.iter().map(|(name, _)| *name).collect();
        warnings.push(format!("no {}: {}", names.join(", "), same_reason[0].1));
    }
    let defined = |(name, found): (_, Option<Result<_, _>>)| (name, found.and_then(Result::ok));
    found.into_iter().map(defined).collect()
}

/// The grid of one correlator's sums, which follow the `static_columns` of each (group, time, row).
pub(super) fn lag_sums<'a>(
    cells: impl Iterator<Item = (usize, usize, &'a [f64])>,
    static_columns: usize,
    signal: Signal,
) -> Result<Blocks, Undefined> {
    let mut blocks = Blocks::new();
    for (group, time, row) in cells {
        let lags = &row[static_columns..];
        let (m, abs_m) = lags.split_at(lags.len() / 2);
        let row = if signal == Signal::M { m } else { abs_m };
        blocks.push_cell(group, time, row[0], row)?;
    }
    Ok(blocks)
}
