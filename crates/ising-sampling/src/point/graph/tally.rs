//! The sums that some batches recorded on a graph, and what is estimated from them.

use ising_core::Moment::{Bond, M2, M4, StaggeredM2, StaggeredM4, SublatticeM2};
use ising_stats::{Blocks, Estimate, Mean, Undefined, Warning};

use super::job::GraphBatch;
use super::recorder::{BOND_SQUARED, COMMON, M, SUBLATTICE_M2_SQUARED};
use super::starts::RIVALS;
use crate::Signal;
use crate::observables::Means;
use crate::point::estimation::{Length, Sums, lag_sums};

/// The batches of one point or one pilot run, as a grid of groups and time blocks.
pub(crate) struct GraphTally<'a> {
    batches: &'a [GraphBatch],
    results: &'a [Vec<f64>],
    blocks: Blocks,
}

impl<'a> GraphTally<'a> {
    pub fn of(batches: &'a [GraphBatch], results: &'a [Vec<f64>]) -> Result<Self, Undefined> {
        let mut tally = Self {
            batches,
            results,
            blocks: Blocks::new(),
        };
        let mut blocks = Blocks::new();
        for (group, time, row) in tally.cells() {
            let Some([count, sums @ ..]) = row.get(..tally.static_columns()) else {
                return Err(Undefined::Invalid(
                    "a batch's row is too short for its moments".into(),
                ));
            };
            blocks.push_cell(group, time, *count, sums)?;
        }
        tally.blocks = blocks;
        Ok(tally)
    }

    /// The mean of m, without an error.
    pub fn rough_m(&self) -> f64 {
        self.blocks.means().get(M).copied().unwrap_or(0.0)
    }

    /// The longest autocorrelation time of the watched quantities, in sweeps, as the scatter of
    /// the rows shows it. It cannot come out above half the length of a run.
    pub fn relaxation_time(&self) -> Option<f64> {
        let (means, length) = (self.blocks.means(), self.length());
        let time = |(column, square): (usize, usize)| {
            let Estimate { value, error } = self.blocks.jackknife(|mean| mean[column]).ok()?;
            let variance =
                Some(means[square] - value * value).filter(|&variance| variance > 0.0)?;
            let share = length.replicas as f64 * error * error / variance;
            Some(share.min(1.0) * length.schedule.measured_sweeps() as f64 / 2.0)
        };
        // Once the burn-in has drawn the relative sign of the sublattices, it need not relax.
        let counts = |&(column, _): &(usize, usize)| {
            !self.first().settles() || column == SublatticeM2 as usize
        };
        self.watched()
            .filter(counts)
            .filter_map(time)
            .reduce(f64::max)
    }

    /// Whether the early time blocks differ from the late ones.
    pub fn drift(&self) -> Option<Warning> {
        self.watched()
            .find_map(|(column, _)| self.blocks.drift(column))
    }

    /// Whether the kinds of rival start give different averages.
    pub fn starts_differ(&self) -> bool {
        /// F with 3 and 28 degrees of freedom exceeds this once in 10,000 times.
        const ALARM: f64 = 10.5;
        let groups: usize = self.batches.iter().map(GraphBatch::groups).sum();
        self.watched().any(|(column, _)| {
            let mut totals = vec![(0.0, 0.0); groups];
            for (group, _, row) in self.cells() {
                totals[group].0 += row[1 + column];
                totals[group].1 += row[0];
            }
            let means = Vec::from_iter(totals.iter().map(|(sum, count)| sum / count));
            let kinds: [_; RIVALS] = std::array::from_fn(|kind| {
                mean_and_variance(&Vec::from_iter(
                    means[kind..].iter().copied().step_by(RIVALS),
                ))
            });
            let between = mean_and_variance(&kinds.map(|(mean, _)| mean)).1;
            let within = mean_and_variance(&kinds.map(|(_, variance)| variance)).0;
            between * (groups / RIVALS) as f64 > ALARM * within.max(1e-24)
        })
    }

    /// Why the moments and their errors may be wrong. Pilot runs may have seen a longer relaxation time.
    pub fn doubts(&self, piloted: Option<f64>) -> Vec<String> {
        let warnings = self.drift().into_iter().chain(self.few_events());
        let time = self
            .relaxation_time()
            .into_iter()
            .chain(piloted)
            .reduce(f64::max);
        let too_short = time.into_iter().flat_map(|time| self.length().doubts(time));
        warnings
            .map(|warning| warning.to_string())
            .chain(too_short)
            .collect()
    }

    /// Whether the ordered state was left too seldom for the errors to be known.
    fn few_events(&self) -> Option<Warning> {
        let has_sublattices = self.first().model.graph.sublattice_sizes().is_some();
        let order = if has_sublattices { SublatticeM2 } else { M2 };
        let departures = self.blocks.jackknife(|mean| 1.0 - mean[order as usize]);
        Warning::few_events(departures.ok()?)
    }

    fn length(&self) -> Length {
        Length {
            schedule: self.first().schedule,
            replicas: self.batches.iter().map(|batch| batch.replicas).sum(),
            time_blocks: self.first().time_blocks,
        }
    }

    /// The places of the quantities that show whether a run has relaxed, and of their squares.
    /// Without a field the signed m is not among them, since no other average depends on it.
    fn watched(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let even = [
            (M2 as usize, M4 as usize),
            (StaggeredM2 as usize, StaggeredM4 as usize),
            (SublatticeM2 as usize, SUBLATTICE_M2_SQUARED),
            (Bond as usize, BOND_SQUARED),
        ];
        even.into_iter()
            .chain(self.has_field().then_some((M, M2 as usize)))
    }

    fn has_field(&self) -> bool {
        self.first().model.parameters.field() != 0.0
    }

    fn first(&self) -> &GraphBatch {
        &self.batches[0]
    }

    fn static_columns(&self) -> usize {
        1 + COMMON + self.first().also.len()
    }

    /// Every (group, time block, row), with the groups numbered across the batches.
    fn cells(&self) -> impl Iterator<Item = (usize, usize, &'a [f64])> + use<'a> {
        let (batches, most) = (self.batches.iter().zip(self.results), self.first().groups());
        batches.enumerate().flat_map(move |(index, (batch, sums))| {
            batch
                .rows(sums)
                .map(move |(group, time, row)| (index * most + group, time, row))
        })
    }
}

impl Sums for GraphTally<'_> {
    fn mean_m(&self) -> Result<Estimate, Undefined> {
        if !self.has_field() {
            return Ok(Estimate::exact(0.0));
        }
        self.blocks.jackknife(|mean| mean[M])
    }

    fn estimate(&self, name: &str, formula: fn(Means) -> f64) -> Result<Estimate, Undefined> {
        let own = self.first().also.iter().position(|own| own.name == name);
        self.blocks.jackknife(|moments| {
            let own = own.map_or(f64::NAN, |place| moments[COMMON + place]);
            formula(Means { moments, own })
        })
    }

    fn lags(&self, signal: Signal) -> Option<Result<(Blocks, Mean), Undefined>> {
        self.first().levels?;
        let mean = if self.has_field() {
            Mean::Pooled
        } else {
            signal.mean()
        };
        Some(lag_sums(self.cells(), self.static_columns(), signal).map(|sums| (sums, mean)))
    }
}

fn mean_and_variance(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares = values.iter().map(|value| (value - mean) * (value - mean));
    (mean, squares.sum::<f64>() / (count - 1.0))
}
