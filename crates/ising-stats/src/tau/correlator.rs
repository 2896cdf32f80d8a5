//! Accumulates lag sums on every time scale while replicas run, in bounded memory.

use serde::{Deserialize, Serialize};

use crate::Undefined;
use crate::sums::{dot, sum};

/// Each level holds the lags 0 to 3, in its own bins.
pub(super) const LAGS: usize = 4;

/// Each lag holds the number of pairs, Σ y·y′ and Σ (y + y′).
pub(super) const SUMS_PER_LAG: usize = 3;

pub(super) const MAX_LEVELS: usize = 48;

/// Each takes 32 bytes a level, and 96 more as a group of its own.
const MAX_REPLICAS: usize = 1 << 20;

/// Accumulates what [`autocorrelation_time`](crate::autocorrelation_time) needs, for replicas that
/// are measured together.
///
/// Level ℓ works on the means y of bins of 2^ℓ measurements. The covariances of those bins add up
/// exactly to a windowed sum of Γ, so four lags a level are enough for any τ.
///
/// ```
/// use ising_stats::{Blocks, Correlator, Mean, autocorrelation_time};
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
/// let mut replicas = [0.0; 64];
/// let mut correlator = Correlator::new(replicas.len(), 4, 8)?;
/// for _ in 0..2000 {
///     replicas = replicas.map(|x| 0.5 * x + rng.random_range(-1.0..1.0));
///     correlator.push(&replicas)?;
/// }
/// let mut blocks = Blocks::new();
/// for sums in correlator.take_sums() {
///     blocks.push(sums[0], &sums)?;
/// }
/// let tau = autocorrelation_time(&blocks, Mean::Known(0.0))?.tau;
/// assert!((tau.value - 1.5).abs() < 4.0 * tau.error);
/// # Ok::<(), ising_stats::Undefined>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredCorrelator")]
pub struct Correlator {
    replicas: usize,
    group_size: usize,
    /// The first value seen. It is subtracted from all, so that a nearly constant series keeps its digits.
    origin: f64,
    levels: Vec<LagLevel>,
}

/// A [`Correlator`] that was read back, before its shape is checked.
#[derive(Deserialize)]
struct StoredCorrelator {
    replicas: usize,
    group_size: usize,
    origin: f64,
    levels: Vec<LagLevel>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct LagLevel {
    /// The number of bins so far. Bin n is kept in slot n mod `LAGS`.
    bins: u64,
    /// The last bins of all replicas, slot after slot.
    recent: Vec<f64>,
    /// Pairs per replica at each lag, since the sums were last taken.
    pairs: [u64; LAGS],
    groups: Vec<GroupSums>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct GroupSums {
    /// Σ y over the group in each slot.
    recent: [f64; LAGS],
    products: [f64; LAGS],
    ends: [f64; LAGS],
}

impl Correlator {
    /// The version of the layout of [`take_sums`](Self::take_sums) and of the serialized state, for
    /// those who store either.
    pub const FORMAT_VERSION: u32 = 1;

    /// A correlator that keeps sums for each `group_size` consecutive replicas. The last group may be smaller.
    ///
    /// The longest window is 3·2^(`levels` − 1) measurements. It should reach 20 decay times.
    ///
    /// # Errors
    /// If there are no replicas or over 2²⁰, the groups are empty, or `levels` is not from 2 to 48.
    pub fn new(replicas: usize, group_size: usize, levels: usize) -> Result<Self, Undefined> {
        Self::check_shape(replicas, group_size, levels)?;
        let level = LagLevel {
            bins: 0,
            recent: vec![0.0; LAGS * replicas],
            pairs: [0; LAGS],
            groups: vec![GroupSums::default(); replicas.div_ceil(group_size)],
        };
        Ok(Self {
            replicas,
            group_size,
            origin: 0.0,
            levels: vec![level; levels],
        })
    }

    /// The number of levels that a run of so many `measurements` per replica can use.
    pub fn levels_for(measurements: u64) -> usize {
        (measurements.max(4).ilog2() as usize).min(MAX_LEVELS)
    }

    /// Records one measurement of every replica.
    ///
    /// # Errors
    /// If there is not one value for each replica.
    pub fn push(&mut self, values: &[f64]) -> Result<(), Undefined> {
        if values.len() != self.replicas {
            return Err(Undefined::Invalid(format!(
                "a correlator of {} replicas was given {} values",
                self.replicas,
                values.len()
            )));
        }
        self.record(values);
        Ok(())
    }

    /// Returns each group's sums since the last call, which ends a time block.
    ///
    /// The run goes on: a pair that spans two time blocks belongs to the later one. A row holds, for
    /// each level and then for each lag from 0 to 3, the number of pairs, Σ y·y′ and Σ (y + y′). So it
    /// has 12 numbers a level, and the first is the number of measurements. Rows are pooled by
    /// adding them, and a row can be cut to fewer levels or padded with zeros to more.
    pub fn take_sums(&mut self) -> Vec<Vec<f64>> {
        let mut rows = vec![Vec::new(); self.replicas.div_ceil(self.group_size)];
        let origin = self.origin;
        for level in &mut self.levels {
            let pairs = std::mem::take(&mut level.pairs);
            for (index, (group, row)) in level.groups.iter_mut().zip(&mut rows).enumerate() {
                let members = self.group_size.min(self.replicas - index * self.group_size);
                let products = std::mem::take(&mut group.products);
                let ends = std::mem::take(&mut group.ends);
                for lag in 0..LAGS {
                    let pairs = pairs[lag] as f64 * members as f64;
                    let product = products[lag] + origin * (ends[lag] + pairs * origin);
                    row.extend([pairs, product, ends[lag] + 2.0 * pairs * origin]);
                }
            }
        }
        rows
    }

    fn check_shape(replicas: usize, group_size: usize, levels: usize) -> Result<(), Undefined> {
        if (1..=MAX_REPLICAS).contains(&replicas)
            && group_size > 0
            && (2..=MAX_LEVELS).contains(&levels)
        {
            return Ok(());
        }
        Err(Undefined::Invalid(format!(
            "a correlator needs 1 to {MAX_REPLICAS} replicas, groups and 2 to {MAX_LEVELS} levels, \
             not {replicas} replicas in groups of {group_size} with {levels} levels"
        )))
    }

    fn record(&mut self, values: &[f64]) {
        if self.levels[0].bins == 0 {
            self.origin = values[0];
        }
        for (y, &x) in self.levels[0].next_slot().iter_mut().zip(values) {
            *y = x - self.origin;
        }
        let mut levels = self.levels.as_mut_slice();
        while let Some((level, coarser)) = levels.split_first_mut() {
            level.correlate(self.group_size);
            let Some(next) = coarser.first_mut().filter(|_| level.bins % 2 == 0) else {
                break;
            };
            let halves = level
                .slot(level.bins - 1)
                .iter()
                .zip(level.slot(level.bins - 2));
            for (y, (late, early)) in next.next_slot().iter_mut().zip(halves) {
                *y = 0.5 * (late + early);
            }
            levels = coarser;
        }
    }
}

impl TryFrom<StoredCorrelator> for Correlator {
    type Error = Undefined;

    fn try_from(stored: StoredCorrelator) -> Result<Self, Undefined> {
        let StoredCorrelator {
            replicas,
            group_size,
            origin,
            levels,
        } = stored;
        Self::check_shape(replicas, group_size, levels.len())?;
        let shape = (LAGS * replicas, replicas.div_ceil(group_size));
        if levels
            .iter()
            .any(|level| (level.recent.len(), level.groups.len()) != shape)
        {
            return Err(Undefined::Invalid(
                "a stored correlator does not hold the sums of its replicas".into(),
            ));
        }
        Ok(Self {
            replicas,
            group_size,
            origin,
            levels,
        })
    }
}

impl LagLevel {
    fn slot(&self, bin: u64) -> &[f64] {
        let replicas = self.recent.len() / LAGS;
        &self.recent[slot_of(bin) * replicas..][..replicas]
    }

    fn next_slot(&mut self) -> &mut [f64] {
        let replicas = self.recent.len() / LAGS;
        &mut self.recent[slot_of(self.bins) * replicas..][..replicas]
    }

    /// Pairs the bin that was just written with itself and with those before it.
    fn correlate(&mut self, group_size: usize) {
        let replicas = self.recent.len() / LAGS;
        let slots: [usize; LAGS] =
            std::array::from_fn(|lag| slot_of(self.bins.wrapping_sub(lag as u64)));
        self.bins += 1;
        let lags = self.bins.min(LAGS as u64) as usize;
        for (index, group) in self.groups.iter_mut().enumerate() {
            let start = index * group_size;
            let members = group_size.min(replicas - start);
            let bins = slots.map(|slot| &self.recent[slot * replicas + start..][..members]);
            let (sum, products) = sum_and_products(bins);
            group.recent[slots[0]] = sum;
            for lag in 0..lags {
                group.products[lag] += products[lag];
                group.ends[lag] += sum + group.recent[slots[lag]];
            }
        }
        for pairs in &mut self.pairs[..lags] {
            *pairs += 1;
        }
    }
}

fn slot_of(bin: u64) -> usize {
    (bin % LAGS as u64) as usize
}

/// The sum of the first slice, and its scalar product with each.
#[inline]
fn sum_and_products(bins: [&[f64]; LAGS]) -> (f64, [f64; LAGS]) {
    let [now, first, second, third] = bins;
    if let [y] = now {
        return (*y, [y * y, y * first[0], y * second[0], y * third[0]]);
    }
    let products = [
        dot(now, now),
        dot(now, first),
        dot(now, second),
        dot(now, third),
    ];
    (sum(now), products)
}
