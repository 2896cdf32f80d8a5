//! Turns lag sums into covariances of bins, and their weighted sums into estimates.

use std::ops::RangeInclusive;

use super::Mean;
use super::correlator::{LAGS, MAX_LEVELS, SUMS_PER_LAG};
use crate::blocks::{Block, BlockScatter, Direction, Directions};
use crate::{Blocks, Estimate, Undefined};

/// A level with fewer bins than this, all replicas together, is not used.
const MIN_BINS: usize = 12;

/// A variance below this fraction of the mean square is rounding.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// A sum of Γ over the lags up to `lag` bins of 2^`level` measurements.
///
/// The bins make its weights fall linearly from 1 to 0 over the following bin. From level 1 on, that
/// sums Γ in adjacent pairs, so that an alternating Γ cancels smoothly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LagWindow {
    pub level: usize,
    pub lag: usize,
}

impl LagWindow {
    pub fn last_full_lag(self) -> usize {
        self.lag << self.level
    }
}

pub(super) struct BinCovariances {
    total: Block,
    mean: f64,
    mean_is_known: bool,
    directions: Directions,
    /// Indexed by `Direction`.
    parts: [Vec<Block>; 3],
}

impl BinCovariances {
    pub fn new(blocks: &Blocks, mean: Mean) -> Result<Self, Undefined> {
        let directions = blocks.directions()?;
        let total = blocks.total();
        let levels = total.sums.len() / (LAGS * SUMS_PER_LAG);
        if !(2..=MAX_LEVELS).contains(&levels)
            || total.sums.len() != levels * LAGS * SUMS_PER_LAG
            || total.sums[0] <= 0.0
        {
            return Err(Undefined::Invalid(
                "these blocks do not hold the sums of a correlator".into(),
            ));
        }
        let covariances = Self {
            mean: match mean {
                Mean::Pooled => total.sums[2] / (2.0 * total.sums[0]),
                Mean::Known(mean) if mean.is_finite() => mean,
                Mean::Known(_) => return Err(Undefined::NotFinite),
            },
            mean_is_known: mean != Mean::Pooled,
            total,
            directions,
            parts: [Direction::Groups, Direction::Times, Direction::Cells]
                .map(|direction| blocks.pooled(direction)),
        };
        if covariances.covariance(0, 0) <= ROUNDING * covariances.mean_square() {
            return Err(Undefined::Constant);
        }
        Ok(covariances)
    }

    /// The number of measurements.
    pub fn count(&self) -> f64 {
        self.pairs(0, 0)
    }

    /// The variance of one measurement, with the part that a pooled mean absorbs restored.
    pub fn variance(&self, tau: f64) -> f64 {
        let absorbed = if self.mean_is_known { 0.0 } else { 2.0 * tau };
        self.covariance(0, 0) * (1.0 + absorbed / self.count())
    }

    /// The mean square departure from the mean.
    pub fn departures(&self) -> Estimate {
        Estimate::new(
            self.covariance(0, 0),
            self.error(&|part| self.influence(part, 0, 0)),
        )
    }

    /// The τ below which rounding decides.
    pub fn rounding(&self) -> f64 {
        ROUNDING * self.mean_square() / self.covariance(0, 0)
    }

    /// Whether the sums reach as far as `window`.
    pub fn reaches(&self, LagWindow { level, lag }: LagWindow) -> bool {
        (level + 1) * LAGS * SUMS_PER_LAG <= self.total.sums.len()
            && self.pairs(level, 0) >= MIN_BINS as f64
            && self.pairs(level, lag) > 0.0
    }

    /// τ within a window.
    pub fn tau(&self, LagWindow { level, lag }: LagWindow) -> Estimate {
        let tau = self.unpooled(self.sum(level, 0..=lag), level, (2 * lag + 1) as f64);
        // Few or short blocks can scatter too little. The error for Gaussian noise is a floor, lowered
        // because it is itself too large for a window of a few τ.
        let floor = 0.7 * 2.0 * tau.value.abs() * self.gaussian_noise(level, 0..=lag);
        Estimate::new(tau.value, tau.error.max(floor))
    }

    /// τ as the sum of a level's terms with these weights.
    pub fn tau_with(&self, level: usize, weights: [f64; LAGS]) -> Estimate {
        let sum = self.weighted_sum(level, 0..=LAGS - 1, &|lag| weights[lag]);
        self.unpooled(sum, level, 2.0 * weights.iter().sum::<f64>())
    }

    /// Mends a τ that spans so many `bins`, on both sides of lag 0, for the use of a pooled mean.
    /// That lowers every covariance by its own variance, 2τ·variance/count.
    fn unpooled(&self, tau: Estimate, level: usize, bins: f64) -> Estimate {
        if self.mean_is_known {
            return tau;
        }
        let tau = tau.scaled(1.0 / (1.0 - bins / self.pairs(level, 0)));
        tau.scaled(self.covariance(0, 0) / self.variance(tau.value.max(0.0)))
    }

    /// Γ at a lag of 1 to 3 measurements.
    pub fn gamma(&self, lag: usize) -> Estimate {
        self.band(0, lag..=lag)
    }

    /// What some lags of a level add to τ. The error is at least that of uncorrelated bins, so that
    /// chance among a few blocks does not pass for a correlation.
    pub fn band(&self, level: usize, lags: RangeInclusive<usize>) -> Estimate {
        let band = self.sum(level, lags.clone());
        let floor = self.term(level, 0).abs() * self.gaussian_noise(level, lags);
        Estimate::new(band.value, band.error.max(floor).max(self.rounding()))
    }

    /// Γ summed over one bin's width around `lag` bins.
    pub fn term(&self, level: usize, lag: usize) -> f64 {
        bin_length(level) * self.covariance(level, lag) / self.covariance(0, 0)
    }

    /// The sum of terms, lag 0 counting half.
    fn sum(&self, level: usize, lags: RangeInclusive<usize>) -> Estimate {
        self.weighted_sum(level, lags, &weight)
    }

    /// A sum of terms with the linearized jackknife's error. Deleting blocks would fail where a
    /// single time block holds all the pairs of a long lag.
    fn weighted_sum(
        &self,
        level: usize,
        lags: RangeInclusive<usize>,
        weight: &dyn Fn(usize) -> f64,
    ) -> Estimate {
        let weighted = |of: &dyn Fn(usize) -> f64| -> f64 {
            lags.clone().map(|lag| weight(lag) * of(lag)).sum()
        };
        let value = weighted(&|lag| self.term(level, lag));
        let influence = |part: &Block| {
            let own = bin_length(level) * weighted(&|lag| self.influence(part, level, lag));
            (own - value * self.influence(part, 0, 0)) / self.covariance(0, 0)
        };
        Estimate::new(value, self.error(&influence))
    }

    fn error(&self, influence: &dyn Fn(&Block) -> f64) -> f64 {
        let scatter = |direction| BlockScatter::linear(&self.parts[direction as usize], influence);
        self.directions
            .error(scatter(self.directions.main), scatter)
    }

    /// The error of such a sum for uncorrelated Gaussian bins, in units of the term at lag 0.
    fn gaussian_noise(&self, level: usize, lags: RangeInclusive<usize>) -> f64 {
        let variances = lags.map(|lag| weight(lag) / self.pairs(level, lag));
        variances.sum::<f64>().sqrt()
    }

    fn covariance(&self, level: usize, lag: usize) -> f64 {
        let (pairs, products) = self.centred(&self.total, level, lag);
        products / pairs
    }

    /// How far one part pulls a covariance.
    fn influence(&self, part: &Block, level: usize, lag: usize) -> f64 {
        let (pairs, products) = self.centred(part, level, lag);
        (products - pairs * self.covariance(level, lag)) / self.pairs(level, lag)
    }

    fn pairs(&self, level: usize, lag: usize) -> f64 {
        self.centred(&self.total, level, lag).0
    }

    fn mean_square(&self) -> f64 {
        self.total.sums[1] / self.count()
    }

    /// The number of pairs, and Σ (y − mean)(y′ − mean) over them.
    fn centred(&self, block: &Block, level: usize, lag: usize) -> (f64, f64) {
        let sums = &block.sums[(level * LAGS + lag) * SUMS_PER_LAG..];
        let (pairs, products, ends) = (sums[0], sums[1], sums[2]);
        (pairs, products - self.mean * (ends - pairs * self.mean))
    }
}

fn weight(lag: usize) -> f64 {
    if lag == 0 { 0.5 } else { 1.0 }
}

pub(super) fn bin_length(level: usize) -> f64 {
    (1_u64 << level) as f64
}
