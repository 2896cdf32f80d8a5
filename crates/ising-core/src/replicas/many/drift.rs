//! When replicas may share an order of sites.
//!
//! Let an update at site i change the replicas' mean of ΣS by gᵢ. The number of visits to a site
//! varies by 1 in a sweep, so a shared order adds Σgᵢ² to the variance of that mean, and the
//! replicas' scatter does not show it. The gᵢ are measured as the drift of each site's mean spin
//! between two checks. The order is shared up to the next check if this variance was a small part
//! of what the scatter does show, for ΣS and for the overlap with the start.

use crate::backend::{LANES, Lanes};
use crate::error::filled;
use crate::{Dynamics, Error, System};

/// The part of the variance that a shared order may add between two checks.
const ALLOWED: f64 = 0.05;

/// Checks come at twice the age each time, until they are this many sweeps apart.
const LONGEST_WAIT: u64 = 512;

/// A drift counts as made in at most this many sweeps, since a front passes a site all at once.
const BRIEFEST_DRIFT: u64 = 64;

/// Below this K a spin tends to flip at every visit, and the order matters even without a drift.
const LOWEST_K: f64 = -0.25;

#[derive(Clone, Debug)]
pub(in crate::replicas) struct OrderDrift {
    /// Sweeps since the spins or the parameters were set.
    pub(in crate::replicas) age: u64,
    pub(in crate::replicas) is_negligible: bool,
    /// At the last check, for each site: the down spins and then the changed ones, each counted in
    /// two halves of the replicas. The product of the halves' drifts is free of their own noise.
    pub(in crate::replicas) profile: Vec<[[u16; 2]; 2]>,
}

impl OrderDrift {
    pub(super) const BYTES_PER_SITE: u64 = 8;

    pub(super) fn new(sites: usize) -> Result<Self, Error> {
        Ok(Self {
            age: 0,
            is_negligible: false,
            profile: filled(sites, [[0; 2]; 2])?,
        })
    }

    pub(in crate::replicas) fn reset(&mut self) {
        (self.age, self.is_negligible) = (0, false);
    }

    /// Counts a sweep, and says whether a check is due after it. On a directed graph none ever is:
    /// there the bonds depend on the order even in the stationary state.
    pub(super) fn is_due(&mut self, system: &System) -> bool {
        self.age += 1;
        let may_share = system.dynamics() == Dynamics::Sequential
            && !system.graph().is_directed()
            && system.k_range()[0] >= LOWEST_K;
        let is_round = self.age.is_power_of_two() || self.age.is_multiple_of(LONGEST_WAIT);
        may_share && is_round && self.age >= self.first_check()
    }

    /// Judges the first `count` replicas, from each one's number of down and of changed spins.
    pub(super) fn check(&mut self, [spins, start]: [&[Lanes]; 2], totals: [&[u32]; 2]) {
        let count = totals[0].len();
        let used = super::used(count);
        let halves = |word: [u32; LANES]| {
            let ones: [u32; LANES] = std::array::from_fn(|i| (word[i] & used.0[i]).count_ones());
            let (left, right) = ones.split_at(LANES / 2);
            [left, right].map(|half| half.iter().sum::<u32>() as u16)
        };
        let mut products = [0i64; 2];
        for ((old, spins), start) in self.profile.iter_mut().zip(spins).zip(start) {
            let changed = std::array::from_fn(|lane| spins.0[lane] ^ start.0[lane]);
            let new = [halves(spins.0), halves(changed)];
            for kind in 0..2 {
                let drift = |half: usize| i64::from(new[kind][half]) - i64::from(old[kind][half]);
                products[kind] += drift(0) * drift(1);
            }
            *old = new;
        }
        let [left, right] = halves(used.0).map(f64::from);
        let sweeps = (self.age / 2).min(BRIEFEST_DRIFT) as f64;
        let is_small = |kind: usize| {
            let common = products[kind] as f64 / (left * right * sweeps);
            common <= ALLOWED * variance(totals[kind]) / count as f64
        };
        self.is_negligible = self.age > self.first_check() && is_small(0) && is_small(1);
    }

    /// Few sites must be watched for longer, for the same precision.
    fn first_check(&self) -> u64 {
        (128 / self.profile.len().isqrt().max(1) as u64)
            .next_power_of_two()
            .max(4)
    }
}

fn variance(values: &[u32]) -> f64 {
    let mean = values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len() as f64;
    let deviations = values.iter().map(|&value| f64::from(value) - mean);
    deviations.map(|x| x * x).sum::<f64>() / (values.len() - 1) as f64
}
