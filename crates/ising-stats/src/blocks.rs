//! Sums over the blocks of a run, and the jackknife of any function of their means.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use crate::{Estimate, Undefined};

/// With fewer blocks than this, an error would be uncertain by more than 40%.
pub(crate) const MIN_BLOCKS: usize = 4;

/// From this many groups on, their scatter is the basis of an error. Unlike the scatter of time
/// blocks, it does not rely on blocks being longer than τ.
const ENOUGH_GROUPS: usize = 8;

/// An error below this fraction of the value is rounding, not noise.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// Sums of some observables over the blocks of a run. Blocks may differ in length.
///
/// Blocks are either independent ([`push`](Self::push)), or the cells of a grid of replica groups
/// and time blocks ([`push_cell`](Self::push_cell)). In a grid, cells of one group may be correlated,
/// as they are when a time block is shorter than τ, and so may cells of one time block, as they
/// are when replicas share random numbers.
///
/// ```
/// use ising_stats::{Blocks, binder_cumulant};
///
/// let mut blocks = Blocks::new();
/// for sums in [[76.0, 66.0], [74.5, 64.9], [77.2, 67.7], [75.9, 66.8]] {
///     blocks.push(100.0, &sums)?; // Σm² and Σm⁴ of 100 measurements
/// }
/// let binder = blocks.jackknife(|mean| binder_cumulant(mean[0], mean[1]))?;
/// assert_eq!(binder.to_string(), "0.6161 ± 0.0025");
/// # Ok::<(), ising_stats::Undefined>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Blocks {
    /// Keyed by (group, time).
    pub(crate) cells: BTreeMap<(usize, usize), Block>,
}

/// The Binder cumulant U = 1 − ⟨m⁴⟩/(3⟨m²⟩²).
pub fn binder_cumulant(m2: f64, m4: f64) -> f64 {
    1.0 - m4 / (3.0 * m2 * m2)
}

impl Blocks {
    /// No blocks yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an independent block of `count` measurements, as a group of its own.
    ///
    /// # Errors
    /// As for [`push_cell`](Self::push_cell).
    pub fn push(&mut self, count: f64, sums: &[f64]) -> Result<(), Undefined> {
        let last = self.cells.keys().next_back();
        let group = last.map_or(Some(0), |(group, _)| group.checked_add(1));
        let group = group.ok_or_else(|| Undefined::Invalid("no group number is left".into()))?;
        self.push_cell(group, 0, count, sums)
    }

    /// Adds `count` measurements to the cell of one replica group and one time block.
    ///
    /// Sums given to the same cell are pooled, the grid may have holes, and a count of 0 is ignored.
    ///
    /// # Errors
    /// If a number is not finite, the count is negative, or the blocks differ in their number of sums.
    pub fn push_cell(
        &mut self,
        group: usize,
        time: usize,
        count: f64,
        sums: &[f64],
    ) -> Result<(), Undefined> {
        if !(count >= 0.0 && count.is_finite() && sums.iter().all(|sum| sum.is_finite())) {
            return Err(Undefined::Invalid(
                "a block needs finite sums and a count of 0 or more".into(),
            ));
        }
        if !self.cells.is_empty() && sums.len() != self.width() {
            return Err(Undefined::Invalid(format!(
                "a block has {} sums, where the others have {}",
                sums.len(),
                self.width()
            )));
        }
        if count > 0.0 {
            self.cells
                .entry((group, time))
                .or_default()
                .add(count, sums);
        }
        Ok(())
    }

    /// The mean of each observable over all blocks.
    pub fn means(&self) -> Vec<f64> {
        self.total().means()
    }

    /// Estimates `function` of the means, with its bias of order 1/count removed.
    ///
    /// Leaving out a block with the share h of all measurements changes the function by some δ. The
    /// variance is Σ(1 − h)δ², and the bias Σ(1 − h)δ. In a grid the variance is that of groups,
    /// plus that of time blocks, minus that of cells. The last two count only when their difference
    /// exceeds its own noise. With fewer than 8 groups, and more time blocks, the roles are exchanged.
    ///
    /// # Errors
    /// With fewer than 4 groups and fewer than 4 time blocks, or if `function` is constant or not finite.
    pub fn jackknife(&self, function: impl Fn(&[f64]) -> f64) -> Result<Estimate, Undefined> {
        let mut only = self.jackknife_each(1, |means, _| function(means))?;
        only.swap_remove(0)
    }

    /// The same for so many functions at once, which `function` tells apart by their number. The
    /// blocks are pooled only once, so that a long list costs in proportion to its length.
    #[doc(hidden)]
    pub fn jackknife_each(
        &self,
        count: usize,
        function: impl Fn(&[f64], usize) -> f64,
    ) -> Result<Vec<Result<Estimate, Undefined>>, Undefined> {
        let (directions, total) = (self.directions()?, self.total());
        let means = total.means();
        let values = Vec::from_iter((0..count).map(|index| function(&means, index)));
        let leave_out = |direction| {
            let (parts, mut sums) = (self.pooled(direction), vec![(0.0, 0.0); count]);
            for part in &parts {
                let (means, rest) = (total.means_without(part), 1.0 - part.count / total.count);
                for (index, (variance, bias)) in sums.iter_mut().enumerate() {
                    let change = function(&means, index) - values[index];
                    *variance += rest * change * change;
                    *bias += rest * change;
                }
            }
            (sums, parts.len())
        };
        let found = [const { OnceCell::new() }; 3];
        let scatter = |direction: Direction, index: usize| {
            let (sums, parts) = found[direction as usize].get_or_init(|| leave_out(direction));
            let ((variance, bias), parts) = (sums[index], *parts);
            (BlockScatter { variance, parts }, bias)
        };
        let estimate = |(index, &value): (usize, &f64)| {
            let (main, bias) = scatter(directions.main, index);
            let error = directions.error(main, |direction| scatter(direction, index).0);
            if value.is_finite() && error <= ROUNDING * value.abs() {
                return Err(Undefined::Constant);
            }
            Estimate::measured(value - bias, error)
        };
        Ok(values.iter().enumerate().map(estimate).collect())
    }

    /// The number of sums in a block.
    pub(crate) fn width(&self) -> usize {
        self.cells.values().next().map_or(0, |cell| cell.sums.len())
    }

    pub(crate) fn total(&self) -> Block {
        let mut total = Block::default();
        for cell in self.cells.values() {
            total.add(cell.count, &cell.sums);
        }
        total
    }

    /// The groups, the time blocks or the cells, in order.
    pub(crate) fn pooled(&self, direction: Direction) -> Vec<Block> {
        let mut parts = BTreeMap::<_, Block>::new();
        for (&key, cell) in &self.cells {
            let part = parts.entry(direction.label(key)).or_default();
            part.add(cell.count, &cell.sums);
        }
        parts.into_values().collect()
    }

    /// The distinct labels along `direction`, in order.
    pub(crate) fn labels(&self, direction: Direction) -> Vec<(usize, usize)> {
        let mut labels: Vec<_> = self.cells.keys().map(|&key| direction.label(key)).collect();
        labels.sort_unstable();
        labels.dedup();
        labels
    }

    pub(crate) fn directions(&self) -> Result<Directions, Undefined> {
        let groups = self.labels(Direction::Groups).len();
        let times = self.labels(Direction::Times).len();
        if groups.max(times) < MIN_BLOCKS {
            return Err(Undefined::TooFew {
                what: "blocks",
                found: groups.max(times),
                needed: MIN_BLOCKS,
            });
        }
        let (main, other) = if groups >= ENOUGH_GROUPS.min(times) {
            (Direction::Groups, Direction::Times)
        } else {
            (Direction::Times, Direction::Groups)
        };
        let other = (groups.min(times) > 1).then_some(other);
        Ok(Directions { main, other })
    }
}

/// A number of measurements and the sum of each observable over them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Block {
    pub count: f64,
    pub sums: Vec<f64>,
}

impl Block {
    fn add(&mut self, count: f64, sums: &[f64]) {
        self.count += count;
        self.sums.resize(sums.len(), 0.0);
        for (total, sum) in self.sums.iter_mut().zip(sums) {
            *total += sum;
        }
    }

    fn means(&self) -> Vec<f64> {
        self.sums.iter().map(|sum| sum / self.count).collect()
    }

    fn means_without(&self, part: &Self) -> Vec<f64> {
        let sums = self.sums.iter().zip(&part.sums);
        sums.map(|(all, own)| (all - own) / (self.count - part.count))
            .collect()
    }
}

/// A way to cut the grid into parts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Direction {
    Groups,
    Times,
    Cells,
}

impl Direction {
    fn label(self, (group, time): (usize, usize)) -> (usize, usize) {
        match self {
            Self::Groups => (group, 0),
            Self::Times => (0, time),
            Self::Cells => (group, time),
        }
    }
}

/// The direction that an error rests on, and the one that may add to it.
#[derive(Clone, Copy)]
pub(crate) struct Directions {
    pub main: Direction,
    pub other: Option<Direction>,
}

impl Directions {
    /// Combines the scatter along each direction into one error.
    pub fn error(self, main: BlockScatter, scatter: impl Fn(Direction) -> BlockScatter) -> f64 {
        let shared = self.other.map_or(0.0, |other| {
            let (other, cells) = (scatter(other), scatter(Direction::Cells));
            let excess = other.variance - cells.variance;
            let noise = cells.variance * (2.0 / (other.parts - 1) as f64).sqrt();
            if excess > noise { excess } else { 0.0 }
        });
        (main.variance + shared).sqrt()
    }
}

/// The variance of an estimate, as seen along one direction.
#[derive(Clone, Copy)]
pub(crate) struct BlockScatter {
    pub variance: f64,
    pub parts: usize,
}

impl BlockScatter {
    /// The jackknife to first order, from each part's additive `influence` on the estimate.
    pub fn linear(parts: &[Block], influence: impl Fn(&Block) -> f64) -> Self {
        let count: f64 = parts.iter().map(|part| part.count).sum();
        let term = |part: &Block| {
            let influence = influence(part);
            influence * influence / (1.0 - part.count / count)
        };
        Self {
            variance: parts.iter().map(term).sum(),
            parts: parts.len(),
        }
    }
}
