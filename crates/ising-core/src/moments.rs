//! The static observables, and their sums over a run.

use std::ops::{AddAssign, Index, Range};

use serde::{Deserialize, Serialize};

use crate::{Magnetizations, Sliced};

/// A quantity that is measured on one state. Magnetizations are per spin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Moment {
    /// |m|.
    AbsM,
    /// m².
    M2,
    /// m⁴.
    M4,
    /// The square of one sublattice's magnetization, averaged over the two sublattices.
    SublatticeM2,
    /// Its fourth power, averaged likewise.
    SublatticeM4,
    /// The square of the staggered magnetization, half the difference of the sublattices'.
    StaggeredM2,
    /// Its fourth power.
    StaggeredM4,
    /// The mean product of two neighbours.
    Bond,
}

const KINDS: usize = 8;

/// Every [`Moment`], summed over some number of states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    count: f64,
    sums: [f64; KINDS],
}

impl Moments {
    /// How many states were summed.
    pub fn count(&self) -> f64 {
        self.count
    }

    /// The sums, which `Moment as usize` indexes.
    pub fn sums(&self) -> &[f64] {
        &self.sums
    }

    /// The sums divided by the count, which are NaN if no state was summed.
    #[must_use]
    pub fn mean(&self) -> Self {
        self.weighted(1.0 / self.count)
    }

    /// The sums and the count, times `weight`.
    #[must_use]
    pub fn weighted(&self, weight: f64) -> Self {
        Self {
            count: self.count * weight,
            sums: self.sums.map(|sum| sum * weight),
        }
    }

    /// The moments of one state, from the magnetizations of its two sublattices.
    #[inline(always)]
    pub(crate) fn of_state(even: f64, odd: f64, bond: f64) -> Self {
        let (m, staggered) = (0.5 * (even + odd), 0.5 * (even - odd));
        let [m2, staggered2, even2, odd2] = [m * m, staggered * staggered, even * even, odd * odd];
        Self {
            count: 1.0,
            sums: [
                m.abs(),
                m2,
                m2 * m2,
                0.5 * (even2 + odd2),
                0.5 * (even2 * even2 + odd2 * odd2),
                staggered2,
                staggered2 * staggered2,
                bond,
            ],
        }
    }
}

impl Index<Moment> for Moments {
    type Output = f64;

    fn index(&self, moment: Moment) -> &f64 {
        &self.sums[moment as usize]
    }
}

impl AddAssign for Moments {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        for (sum, term) in self.sums.iter_mut().zip(other.sums) {
            *sum += term;
        }
    }
}

/// Collects the [`Moments`] of each replica of a [`Sliced`] sampler.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MomentSums {
    replicas: Vec<Moments>,
}

impl MomentSums {
    /// No measurement yet.
    pub fn new() -> Self {
        Self {
            replicas: vec![Moments::default(); Sliced::REPLICAS],
        }
    }

    /// Adds one state of each replica, from [`Sliced::magnetizations`] and [`Sliced::bonds`].
    pub fn add(&mut self, magnetizations: &Magnetizations, bonds: &[f64; Sliced::REPLICAS]) {
        let [even, odd] = magnetizations.sublattices();
        for (((sums, &even), &odd), &bond) in self.replicas.iter_mut().zip(even).zip(odd).zip(bonds)
        {
            *sums += Moments::of_state(even, odd, bond);
        }
    }

    /// The sums over some of the replicas. Numbers past the last replica add nothing.
    pub fn of_replicas(&self, replicas: Range<usize>) -> Moments {
        let mut total = Moments::default();
        for &sums in self.replicas.iter().take(replicas.end).skip(replicas.start) {
            total += sums;
        }
        total
    }
}

impl Default for MomentSums {
    fn default() -> Self {
        Self::new()
    }
}
