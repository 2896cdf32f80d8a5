//! Means and τ of an observable along one or more independent runs.

use crate::{Autocorrelation, Blocks, Correlator, Mean, Undefined, autocorrelation_time};

/// The shortest series that has a τ.
pub(super) const MIN_LENGTH: usize = 24;

/// The number of time blocks whose scatter gives the errors of τ and Γ.
pub(super) const TIME_BLOCKS: usize = 100;

/// A function of one value, such as its square.
pub(super) trait Transform: Fn(f64) -> f64 + Copy {}
impl<F: Fn(f64) -> f64 + Copy> Transform for F {}

/// The mean that fluctuations are measured from.
#[derive(Clone, Copy)]
pub(super) enum About {
    /// That of all runs. Runs that disagree then have correlations that never die out.
    CommonMean,
    /// Each run's own, which hides its slowest fluctuations.
    OwnMeans,
}

/// At least one run, none of them empty, and all of finite values.
#[derive(Clone, Copy)]
pub(super) struct RunSet<'a>(&'a [&'a [f64]]);

impl<'a> RunSet<'a> {
    pub fn new(runs: &'a [&'a [f64]]) -> Result<Self, Undefined> {
        require(runs.iter().map(|run| run.len()).min().unwrap_or(0), 1)?;
        for run in runs {
            if let Some(index) = run.iter().position(|x| !x.is_finite()) {
                let (number, value) = (index + 1, run[index]);
                return Err(Undefined::Invalid(format!(
                    "value number {number} is {value}"
                )));
            }
        }
        Ok(Self(runs))
    }

    pub fn each(self) -> &'a [&'a [f64]] {
        self.0
    }

    pub fn values(self) -> impl Iterator<Item = f64> {
        self.0.iter().flat_map(|run| run.iter().copied())
    }

    /// The number of values in all.
    pub fn count(self) -> usize {
        self.0.iter().map(|run| run.len()).sum()
    }

    pub fn longest(self) -> usize {
        self.0.iter().map(|run| run.len()).max().unwrap_or(0)
    }

    /// Checks that some run has `needed` values.
    pub fn require(self, needed: usize) -> Result<(), Undefined> {
        require(self.longest(), needed)
    }

    /// The mean over all values.
    pub fn mean(self, observable: impl Transform) -> f64 {
        mean_of(self.0, observable)
    }

    /// The mean and the largest deviation from it, which bring a series of any offset and size to order 1.
    pub fn centre_and_unit(self, observable: impl Transform) -> Result<(f64, f64), Undefined> {
        let centre = self.mean(observable);
        let deviations = self.values().map(|x| (observable(x) - centre).abs());
        match deviations.fold(0.0, f64::max) {
            0.0 => Err(Undefined::Constant),
            unit if unit.is_finite() && centre.is_finite() => Ok((centre, unit)),
            _ => Err(Undefined::NotFinite),
        }
    }

    /// The standard deviation of one value, and the correlation of each with the next.
    pub fn deviation_and_memory(self) -> Result<(f64, f64), Undefined> {
        require(self.count(), 2)?;
        let (centre, unit) = self.centre_and_unit(|x| x)?;
        let scaled = |x: f64| (x - centre) / unit;
        let squares: f64 = self.values().map(|x| scaled(x) * scaled(x)).sum();
        let pairs = self.0.iter().flat_map(|run| run.array_windows());
        let products: f64 = pairs.map(|&[x, next]| scaled(x) * scaled(next)).sum();
        let variance = squares / (self.count() - 1) as f64;
        Ok((unit * variance.sqrt(), products / squares))
    }

    /// τ of `observable`, from the same sums and window as for running replicas.
    pub fn time(
        self,
        observable: impl Transform,
        about: About,
    ) -> Result<Autocorrelation, Undefined> {
        self.require(MIN_LENGTH)?;
        let (common, unit) = self.centre_and_unit(observable)?;
        let (total, levels) = (self.count(), self.longest().ilog2() as usize - 2);
        let mut blocks = Blocks::new();
        for &run in self.0 {
            let centre = match about {
                About::CommonMean => common,
                About::OwnMeans => mean_of(&[run], observable),
            };
            let mut correlator = Correlator::new(1, 1, levels)?;
            let count = (TIME_BLOCKS * run.len() / total).min(run.len() / 2).max(1);
            for block in 0..count {
                let (start, end) = block_bounds(block, count, run.len());
                for &x in &run[start..end] {
                    correlator.push(&[(observable(x) - centre) / unit])?;
                }
                for sums in correlator.take_sums() {
                    blocks.push(sums[0], &sums)?;
                }
            }
        }
        let mut time = autocorrelation_time(&blocks, Mean::Pooled)?;
        time.deviation *= unit;
        Ok(time)
    }
}

/// Sums deviations from the first value, so that a large offset costs no digits.
pub(super) fn mean_of(runs: &[&[f64]], observable: impl Transform) -> f64 {
    let values = || runs.iter().flat_map(|run| run.iter());
    let origin = values().next().map_or(0.0, |&x| observable(x));
    let sum: f64 = values().map(|&x| observable(x) - origin).sum();
    origin + sum / runs.iter().map(|run| run.len()).sum::<usize>() as f64
}

/// The error of the mean of `length` consecutive values.
pub(super) fn error_of_mean(time: &Autocorrelation, length: usize) -> f64 {
    time.deviation * (2.0 * time.tau.value / length as f64).sqrt()
}

pub(super) fn block_bounds(block: usize, blocks: usize, length: usize) -> (usize, usize) {
    (block * length / blocks, (block + 1) * length / blocks)
}

fn require(found: usize, needed: usize) -> Result<(), Undefined> {
    let what = "values";
    if found < needed {
        return Err(Undefined::TooFew {
            what,
            found,
            needed,
        });
    }
    Ok(())
}
