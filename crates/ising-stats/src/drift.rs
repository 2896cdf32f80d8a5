//! Tests of whether the start of a run differs from its second half.

use std::collections::BTreeMap;
use std::iter::successors;

use crate::blocks::{Block, BlockScatter, Direction, MIN_BLOCKS};
use crate::probability::student_tails;
use crate::{Blocks, Warning};

/// The chance that a stationary Gaussian run is said to drift.
pub(crate) const FALSE_ALARM_RATE: f64 = 1e-3;

impl Blocks {
    /// Tests whether the mean of observable number `column` drifts across the time blocks.
    ///
    /// The first half, quarter, eighth … of the time blocks are each compared with the second half.
    /// The false-alarm rate is at most 10⁻³. The test needs 4 groups and 2 time blocks, or else
    /// 8 time blocks that are much longer than τ. With less, or without that column, it finds nothing.
    pub fn drift(&self, column: usize) -> Option<Warning> {
        let times = self.labels(Direction::Times);
        if times.len() < 2 || column >= self.width() {
            return None;
        }
        let half = times.len() / 2;
        let late = self.during(column, |time| time >= times[half].1);
        let starts: Vec<_> = halvings(half, 1).collect();
        let significance = starts
            .iter()
            .filter_map(|&end| compare(&self.during(column, |time| time < times[end].1), &late))
            .filter(|&(t, dof)| is_alarming(t, dof, starts.len()))
            .map(|(t, _)| t)
            .reduce(f64::max)?;
        let skip = None;
        Some(Warning::Drift { significance, skip })
    }

    /// One column of some of the time blocks.
    fn during(&self, column: usize, keep: impl Fn(usize) -> bool) -> Self {
        let kept = self.cells.iter().filter(|((_, time), _)| keep(*time));
        let narrow = |cell: &Block| Block {
            count: cell.count,
            sums: vec![cell.sums[column]],
        };
        let cells = kept.map(|(&key, cell)| (key, narrow(cell))).collect();
        Self { cells }
    }
}

/// Student's t for the difference of two periods, and its degrees of freedom.
fn compare(early: &Blocks, late: &Blocks) -> Option<(f64, f64)> {
    let (first, second) = (early.total(), late.total());
    let influence = |part: &Block, all: &Block| {
        (part.sums[0] - part.count * all.sums[0] / all.count) / all.count
    };
    let late_scatter =
        |direction| BlockScatter::linear(&late.pooled(direction), |part| influence(part, &second));
    let times = late_scatter(Direction::Times);

    let mut groups = BTreeMap::<usize, f64>::new();
    for (period, all, sign) in [(early, &first, 1.0), (late, &second, -1.0)] {
        for (&(group, _), cell) in &period.cells {
            *groups.entry(group).or_default() += sign * influence(cell, all);
        }
    }
    let (variance, parts) = if groups.len() >= MIN_BLOCKS {
        let n = groups.len() as f64;
        let variance = groups.values().map(|x| x * x).sum::<f64>() * n / (n - 1.0);
        // Noise that all groups share shows only in the scatter of the time blocks.
        let shared = match times.parts {
            1 => 1.0,
            _ => times.variance / late_scatter(Direction::Cells).variance,
        };
        (variance * shared.max(1.0), groups.len())
    } else if times.parts >= MIN_BLOCKS {
        let variance = times.variance * (1.0 + second.count / first.count);
        (variance, times.parts)
    } else {
        return None;
    };
    let (before, after) = (first.sums[0] / first.count, second.sums[0] / second.count);
    let error = variance.sqrt().max(1e-12 * before.abs().max(after.abs()));
    Some(((before - after).abs() / error, (parts - 1) as f64))
}

/// Whether chance would give so large a t in one of so many comparisons too seldom.
pub(crate) fn is_alarming(t: f64, dof: f64, comparisons: usize) -> bool {
    student_tails(t, dof) * (comparisons as f64) < FALSE_ALARM_RATE
}

/// `longest`, half of it, a quarter … down to `shortest`, which is at least 1.
pub(crate) fn halvings(longest: usize, shortest: usize) -> impl Iterator<Item = usize> {
    successors(Some(longest), |length| Some(length / 2)).take_while(move |&n| n >= shortest)
}
