//! The moments that some runs recorded at one point, and what is estimated from them.

use std::fmt;
use std::ops::Range;

use ising_core::Moment;
use ising_stats::{Blocks, Estimate, Undefined, binder_cumulant};
use serde::{Deserialize, Serialize};

use super::{Kernel, MEAN_M, MOMENTS, Probe, Run};

/// Whose Binder cumulant is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Cumulant {
    /// The magnetization's.
    Full,
    /// One sublattice's, which orders in every ordered phase.
    Sublattice,
    /// The staggered magnetization's.
    Staggered,
}

impl Cumulant {
    fn moments(self) -> [usize; 2] {
        match self {
            Self::Full => [Moment::M2, Moment::M4],
            Self::Sublattice => [Moment::SublatticeM2, Moment::SublatticeM4],
            Self::Staggered => [Moment::StaggeredM2, Moment::StaggeredM4],
        }
        .map(|moment| moment as usize)
    }
}

impl fmt::Display for Cumulant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Full => "full",
            Self::Sublattice => "sublattice",
            Self::Staggered => "staggered",
        })
    }
}

/// Every (group, time block, row) of some runs, with the groups numbered across them.
fn cells<'a>(
    runs: &'a [Run],
    results: &'a [Vec<f64>],
) -> impl Iterator<Item = (usize, usize, &'a [f64])> {
    // Only the last run can have fewer groups.
    let firsts = (0..).step_by(runs.first().map_or(1, Run::groups));
    (runs.iter().zip(results).zip(firsts)).flat_map(|((run, sums), first)| {
        (run.rows(sums)).map(move |(group, time, row)| (first + group, time, row))
    })
}

/// The grid of some of the runs' columns. `columns` picks the count and the sums from a row's length.
pub(crate) fn blocks_of<const N: usize>(
    runs: &[Run],
    results: &[Vec<f64>],
    columns: impl Fn(usize) -> (usize, [Range<usize>; N]),
) -> Result<Blocks, Undefined> {
    let mut blocks = Blocks::new();
    for (group, time, row) in cells(runs, results) {
        let (count, parts) = columns(row.len());
        let parts = parts.into_iter().map(|part| row.get(part));
        let parts = parts.collect::<Option<Vec<_>>>();
        let (count, parts) = row.get(count).zip(parts).ok_or_else(damaged)?;
        blocks.push_cell(group, time, *count, &parts.concat())?;
    }
    Ok(blocks)
}

fn damaged() -> Undefined {
    Undefined::Invalid("a run's row is too short for its sums".into())
}

/// The pooled moments of runs at one point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub blocks: Blocks,
    /// The longest of the runs, which stands for them all.
    pub(super) longest: Option<Run>,
    pub(super) replicas: usize,
    /// For each group, its count and its sums.
    pub(super) groups: Vec<Vec<f64>>,
    /// Measured sweeps, summed over replicas.
    sweeps: f64,
}

impl Tally {
    /// From this many replicas on, errors rest on their scatter, and not on that of time blocks.
    pub const ENOUGH_REPLICAS: usize = 8;

    /// Pools runs whose rows are all independent, as those of a [`Run::new`] are.
    pub fn of(runs: &[Run], results: &[Vec<f64>]) -> Result<Self, Undefined> {
        let mut tally = Self::default();
        (runs.iter().zip(results)).try_for_each(|(run, sums)| tally.add(run, sums))?;
        Ok(tally)
    }

    /// Pools runs as one grid of groups and time blocks, in which a drift can show.
    pub fn of_grid(runs: &[Run], results: &[Vec<f64>]) -> Result<Self, Undefined> {
        let mut tally = Self::default();
        runs.iter().for_each(|run| tally.count(run));
        cells(runs, results).try_for_each(|(group, time, row)| tally.push(group, time, row))?;
        Ok(tally)
    }

    /// Adds a run whose rows are all independent.
    pub fn add(&mut self, run: &Run, sums: &[f64]) -> Result<(), Undefined> {
        self.count(run);
        (run.rows(sums)).try_for_each(|(.., row)| self.push(self.groups.len(), 0, row))
    }

    /// Measured sweeps, summed over replicas.
    pub fn sweeps(&self) -> f64 {
        self.sweeps
    }

    /// The degrees of freedom of its errors, if its rows are independent. Unequal rows give fewer.
    pub fn degrees_of_freedom(&self) -> f64 {
        let counts = self.groups.iter().map(|group| group[0]);
        let sum: f64 = counts.clone().sum();
        sum * sum / counts.map(|count| count * count).sum::<f64>() - 1.0
    }

    pub fn mean(&self, moment: Moment) -> Result<Estimate, Undefined> {
        self.blocks.jackknife(|mean| mean[moment as usize])
    }

    /// The mean of m without an error, or 0 if the kernel does not measure it.
    pub fn rough_m(&self) -> f64 {
        let m = self
            .has(Kernel::Graph)
            .then(|| self.blocks.means().get(MEAN_M).copied());
        m.flatten().unwrap_or(0.0)
    }

    /// √(⟨m²⟩⟨m_s²⟩). The two are correlated, so its error does not follow from theirs.
    pub fn geometric_m2(&self) -> Result<Estimate, Undefined> {
        let [full, staggered] = [Moment::M2, Moment::StaggeredM2].map(|moment| moment as usize);
        self.blocks
            .jackknife(|mean| (mean[full] * mean[staggered]).sqrt())
    }

    /// d ln √(⟨m²⟩⟨m_s²⟩)/dJ by reweighting, which only the bilayer's known weights allow.
    pub fn geometric_m2_steepness(&self) -> Option<f64> {
        let mean = self.has(Kernel::Cluster).then(|| self.blocks.means())?;
        let [full, staggered] =
            [Moment::M2, Moment::StaggeredM2].map(|moment| log_slope(&mean, moment as usize));
        Some(f64::midpoint(full, staggered))
    }

    pub fn binder(&self, cumulant: Cumulant) -> Result<Estimate, Undefined> {
        let [second, fourth] = cumulant.moments();
        self.blocks
            .jackknife(|mean| binder_cumulant(mean[second], mean[fourth]))
    }

    /// dU/dJ by reweighting, which only the bilayer's known weights allow.
    pub fn binder_slope(&self, cumulant: Cumulant) -> Option<Estimate> {
        let [second, fourth] = cumulant.moments();
        let slope = |mean: &[f64]| {
            (1.0 - binder_cumulant(mean[second], mean[fourth]))
                * (2.0 * log_slope(mean, second) - log_slope(mean, fourth))
        };
        self.has(Kernel::Cluster)
            .then(|| self.blocks.jackknife(slope).ok())?
    }

    fn has(&self, kernel: Kernel) -> bool {
        self.longest
            .as_ref()
            .is_some_and(|run| run.kernel == kernel)
    }

    fn count(&mut self, run: &Run) {
        self.replicas += run.replicas;
        self.sweeps += run.measured_sweeps();
        if (self.longest.as_ref()).is_none_or(|longest| longest.clock.sweeps < run.clock.sweeps) {
            self.longest = Some(run.clone());
        }
    }

    fn push(&mut self, group: usize, time: usize, row: &[f64]) -> Result<(), Undefined> {
        let width = (self.longest.as_ref()).map(|run| Probe::MOMENTS.width(run));
        let row = row.get(..width.ok_or_else(damaged)?).ok_or_else(damaged)?;
        if group >= self.groups.len() {
            self.groups.resize(group + 1, vec![0.0; row.len()]);
        }
        (self.groups[group].iter_mut().zip(row)).for_each(|(total, sum)| *total += sum);
        self.blocks.push_cell(group, time, row[0], &row[1..])
    }
}

/// d ln⟨f⟩/dJ = ⟨f·E⟩/⟨f⟩ − ⟨E⟩ for one moment f, from the means of a cluster run's columns.
fn log_slope(mean: &[f64], moment: usize) -> f64 {
    let (bond_sum, weighted) = (mean[MOMENTS], &mean[MOMENTS + 1..]);
    weighted[moment] / mean[moment] - bond_sum
}
