//! The sums of a point on the even torus without a field, which has a kernel of its own.

use ising_stats::{Blocks, Estimate, Mean, Undefined};

use super::estimation::{Length, Sums, lag_sums};
use crate::Signal;
use crate::batch::{Batch, Record};
use crate::observables::Means;
use crate::sampler::Algorithm;
use crate::tally::Tally;

/// The batches of one point.
pub(super) struct TorusTally<'a> {
    batches: &'a [Batch],
    results: &'a [Vec<f64>],
    tally: Tally,
    /// Whether τ was asked for.
    times: bool,
}

impl<'a> TorusTally<'a> {
    pub fn of(
        batches: &'a [Batch],
        results: &'a [Vec<f64>],
        times: bool,
    ) -> Result<Self, Undefined> {
        let tally = Tally::of_grid(batches, results)?;
        Ok(Self {
            batches,
            results,
            tally,
            times,
        })
    }

    /// Why the moments and their errors may be wrong.
    pub fn doubts(&self) -> Vec<String> {
        let (tally, first) = (&self.tally, &self.batches[0]);
        let warnings = tally.drift().into_iter().chain(tally.few_events());
        let mut doubts = Vec::from_iter(warnings.map(|warning| warning.to_string()));
        let length = Length {
            schedule: first.schedule,
            replicas: self.batches.iter().map(|batch| batch.replicas).sum(),
            time_blocks: first.time_blocks,
        };
        if let Ok(time) = tally.relaxation_time() {
            doubts.extend(length.doubts(time));
        }
        doubts
    }
}

impl Sums for TorusTally<'_> {
    fn mean_m(&self) -> Result<Estimate, Undefined> {
        Ok(Estimate::exact(0.0))
    }

    fn estimate(&self, name: &str, formula: fn(Means) -> f64) -> Result<Estimate, Undefined> {
        let first = &self.batches[0];
        // The cluster sampler sums over the relative sign of the sublattices, which is free at K = 0.
        if name == "bond"
            && first.algorithm == Algorithm::Cluster
            && first.model.couplings.k() == 0.0
        {
            return Ok(Estimate::exact(0.0));
        }
        self.tally.estimate(formula, first.own_column(name))
    }

    fn lags(&self, signal: Signal) -> Option<Result<(Blocks, Mean), Undefined>> {
        let first = &self.batches[0];
        if !matches!(first.record, Record::MomentsAndTimes { .. }) {
            let reason = "cluster updates do not follow the model's time";
            return self.times.then(|| Err(Undefined::Invalid(reason.into())));
        }
        // Only the last batch can have fewer groups.
        let batches = self.batches.iter().zip(self.results).enumerate();
        let cells = batches.flat_map(|(index, (batch, sums))| {
            let number = move |(group, time, row)| (index * first.groups() + group, time, row);
            batch.rows(sums).map(number)
        });
        Some(lag_sums(cells, first.static_columns(), signal).map(|sums| (sums, signal.mean())))
    }
}
