//! The moments that some batches recorded at one point, and what is estimated from them.

use std::fmt;

use ising_core::Moment;
use ising_stats::{Blocks, Estimate, Undefined, Warning, binder_cumulant};
use serde::{Deserialize, Serialize};

use crate::batch::{Batch, MOMENT_COLUMNS};
use crate::observables::Means;
use crate::sampler::Algorithm;

/// A burn-in of fewer relaxation times than this is reported.
const SHORT_BURN_IN: f64 = 4.0;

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

/// The pooled moments of batches at one point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    blocks: Blocks,
    groups: usize,
    /// Measured sweeps, summed over replicas.
    sweeps: f64,
    /// Those of one replica of the longest batch.
    longest: u64,
    has_bond_sums: bool,
    /// The sums over the rows of their counts, and of the squares of those.
    counts: [f64; 2],
}

impl Tally {
    /// Pools batches whose rows are all independent, as those of a [`Batch::new`] are.
    pub fn of(batches: &[Batch], results: &[Vec<f64>]) -> Result<Self, Undefined> {
        let mut tally = Self::default();
        for (batch, sums) in batches.iter().zip(results) {
            tally.add(batch, sums)?;
        }
        Ok(tally)
    }

    /// Pools batches as one grid of groups and time blocks, in which a drift can show.
    pub fn of_grid(batches: &[Batch], results: &[Vec<f64>]) -> Result<Self, Undefined> {
        let mut tally = Self::default();
        for (batch, sums) in batches.iter().zip(results) {
            for (group, time, row) in batch.rows(sums) {
                tally.push(batch, tally.groups + group, time, row)?;
            }
            tally.groups += batch.groups();
            tally.sweeps += batch.measured_sweeps();
        }
        Ok(tally)
    }

    /// Adds a batch whose rows are all independent.
    pub fn add(&mut self, batch: &Batch, sums: &[f64]) -> Result<(), Undefined> {
        for (_, _, row) in batch.rows(sums) {
            self.push(batch, self.groups, 0, row)?;
            self.groups += 1;
        }
        self.sweeps += batch.measured_sweeps();
        Ok(())
    }

    /// Measured sweeps, summed over replicas.
    pub fn sweeps(&self) -> f64 {
        self.sweeps
    }

    /// The degrees of freedom of its errors, if its rows are independent. Unequal rows give fewer.
    pub fn degrees_of_freedom(&self) -> f64 {
        self.counts[0] * self.counts[0] / self.counts[1] - 1.0
    }

    pub fn mean(&self, moment: Moment) -> Result<Estimate, Undefined> {
        self.blocks.jackknife(|mean| mean[moment as usize])
    }

    /// An observable's formula, with the mean in the `own` column if it has one.
    pub fn estimate(
        &self,
        formula: fn(Means) -> f64,
        own: Option<usize>,
    ) -> Result<Estimate, Undefined> {
        self.blocks.jackknife(|moments| {
            // The means leave out the row's first column, which is its count.
            let own = own.map_or(f64::NAN, |column| moments[column - 1]);
            formula(Means { moments, own })
        })
    }

    /// √(⟨m²⟩⟨m_s²⟩). The two are correlated, so its error does not follow from theirs.
    pub fn geometric_m2(&self) -> Result<Estimate, Undefined> {
        let [full, staggered] = [Moment::M2, Moment::StaggeredM2].map(|moment| moment as usize);
        self.blocks
            .jackknife(|mean| (mean[full] * mean[staggered]).sqrt())
    }

    /// d ln √(⟨m²⟩⟨m_s²⟩)/dJ by reweighting, which only the bilayer's known weights allow.
    pub fn geometric_m2_steepness(&self) -> Option<f64> {
        let mean = self.has_bond_sums.then(|| self.blocks.means())?;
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
        self.has_bond_sums
            .then(|| self.blocks.jackknife(slope).ok())?
    }

    /// The autocorrelation time of the sublattices' mean square magnetization, in sweeps, as the
    /// scatter of the rows shows it. It cannot come out above half the length of a run.
    pub fn relaxation_time(&self) -> Result<f64, Undefined> {
        let Estimate { value, error } = self.mean(Moment::SublatticeM2)?;
        let mean = self.blocks.means();
        let [m4, staggered, sublattice] = [Moment::M4, Moment::StaggeredM4, Moment::SublatticeM4]
            .map(|moment| mean[moment as usize]);
        // The mean of ((m_A² + m_B²)/2)², with m and m_s half the sum and difference of the two.
        let variance = (sublattice + 2.0 * (m4 + staggered)) / 3.0 - value * value;
        if variance > 0.0 {
            Ok((self.sweeps * error * error / variance).min(self.longest as f64) / 2.0)
        } else {
            Err(Undefined::Constant)
        }
    }

    /// A warning if the runs relaxed more slowly than their burn-in allows for.
    pub fn short_burn_in(&self, burn_in: u64) -> Option<String> {
        let time = self.relaxation_time().ok()?;
        ((burn_in as f64) < SHORT_BURN_IN * time).then(|| {
            format!("not equilibrated: the burn-in is {burn_in} sweeps, and the relaxation time at least {time:.1}")
        })
    }

    /// Whether the ground state was left too seldom for the errors to be known.
    pub fn few_events(&self) -> Option<Warning> {
        let Estimate { value, error } = self.mean(Moment::SublatticeM2).ok()?;
        Warning::few_events(Estimate::new(1.0 - value, error))
    }

    /// Whether the early time blocks differ from the late ones.
    pub fn drift(&self) -> Option<Warning> {
        let watched = [Moment::SublatticeM2, Moment::Bond];
        watched
            .into_iter()
            .find_map(|moment| self.blocks.drift(moment as usize))
    }

    fn push(
        &mut self,
        batch: &Batch,
        group: usize,
        time: usize,
        row: &[f64],
    ) -> Result<(), Undefined> {
        self.longest = self.longest.max(batch.schedule.measured_sweeps());
        self.has_bond_sums = batch.algorithm == Algorithm::Cluster;
        match row.get(..batch.static_columns()) {
            Some([count, sums @ ..]) => {
                self.counts = [self.counts[0] + count, self.counts[1] + count * count];
                self.blocks.push_cell(group, time, *count, sums)
            }
            _ => Err(Undefined::Invalid(
                "a batch's row is too short for its moments".into(),
            )),
        }
    }
}

/// d ln⟨f⟩/dJ = ⟨f·E⟩/⟨f⟩ − ⟨E⟩ for one moment f, from the means of a cluster batch's columns.
fn log_slope(mean: &[f64], moment: usize) -> f64 {
    let (bond_sum, weighted) = (mean[MOMENT_COLUMNS - 1], &mean[MOMENT_COLUMNS..]);
    weighted[moment] / mean[moment] - bond_sum
}
