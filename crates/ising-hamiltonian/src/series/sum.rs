//! Sums of clusters with polynomial weights, in checked integers over one denominator.
//!
//! A function here that returns an `Option` gives `None` on overflow.

use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::shard::{SHARDS, Sharded};
use crate::Error;
use crate::watch::Tick;

const TERMS_PER_TICK: usize = 1 << 15;

/// Σ weight × cluster, where each weight is a polynomial in tanh K.
///
/// The clusters are in the same order on every run, so a saved state can point into them.
pub(super) struct ClusterSum<Key> {
    keys: Vec<Key>,
    /// `length` numerators for each key, constant first.
    numerators: Vec<i128>,
    length: usize,
    pub(super) denominator: i128,
}

impl<Key: Copy> ClusterSum<Key> {
    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn term(&self, index: usize) -> (Key, &[i128]) {
        (
            self.keys[index],
            &self.numerators[index * self.length..][..self.length],
        )
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = (Key, &[i128])> {
        (0..self.len()).map(|index| self.term(index))
    }
}

/// A [`ClusterSum`] that many threads add to. Integer addition makes their order immaterial.
pub(super) struct Accumulator<Key> {
    shards: Vec<Mutex<Shard<Key>>>,
    length: usize,
    pub(super) denominator: i128,
}

struct Shard<Key> {
    starts: FxHashMap<Key, usize>,
    numerators: Vec<i128>,
}

impl<Key> Shard<Key> {
    fn new() -> Self {
        Self {
            starts: FxHashMap::default(),
            numerators: Vec::new(),
        }
    }
}

impl<Key: Copy + Ord + Hash + Sharded> Accumulator<Key> {
    /// For weights up to `degree`, whose denominators each divide one of `denominators`.
    pub(super) fn new(degree: usize, denominators: impl IntoIterator<Item = i128>) -> Option<Self> {
        Some(Self {
            shards: (0..SHARDS).map(|_| Mutex::new(Shard::new())).collect(),
            length: degree + 1,
            denominator: denominators.into_iter().try_fold(1, lcm)?,
        })
    }

    /// The numerators of `numerators`·`factor`/`denominator` over this sum's denominator.
    pub(super) fn rescale(
        &self,
        numerators: &[i128],
        factor: i128,
        denominator: i128,
    ) -> Option<Vec<i128>> {
        assert_eq!(
            self.denominator % denominator,
            0,
            "an undeclared denominator"
        );
        let factor = factor.checked_mul(self.denominator / denominator)?;
        numerators.iter().map(|n| n.checked_mul(factor)).collect()
    }

    /// Adds the product of two polynomials, one of them rescaled, to the weight of `key`.
    pub(super) fn add_product(&self, key: Key, left: &[i128], right: &[i128]) -> Option<()> {
        let Shard { starts, numerators } = &mut *self.shard(key.shard());
        let start = *starts.entry(key).or_insert_with(|| {
            numerators.resize(numerators.len() + self.length, 0);
            numerators.len() - self.length
        });
        let weight = &mut numerators[start..][..self.length];
        for (power, &a) in left.iter().enumerate().filter(|&(_, &a)| a != 0) {
            for (sum, &b) in weight[power..][..right.len()].iter_mut().zip(right) {
                *sum = sum.checked_add(a.checked_mul(b)?)?;
            }
        }
        Some(())
    }

    /// Shows `visit` each term of one shard that is not zero, in no fixed order.
    pub(super) fn visit(&self, shard: usize, mut visit: impl FnMut(Key, &[i128])) {
        let shard = self.shard(shard);
        for (&key, &start) in &shard.starts {
            let weight = &shard.numerators[start..][..self.length];
            if weight.iter().any(|&n| n != 0) {
                visit(key, weight);
            }
        }
    }

    /// Drops the terms of one shard, and frees their memory.
    pub(super) fn clear(&self, shard: usize) {
        *self.shard(shard) = Shard::new();
    }

    /// The sum without its zero terms, over the least denominator.
    pub(super) fn finish(self, tick: Tick<'_>) -> Result<ClusterSum<Key>, Error> {
        let (mut keys, mut numerators) = (Vec::new(), Vec::new());
        let mut common = self.denominator;
        for index in 0..SHARDS {
            let first = keys.len();
            self.visit(index, |key, _| keys.push(key));
            keys[first..].sort_unstable();
            let shard = std::mem::replace(&mut *self.shard(index), Shard::new());
            for key in &keys[first..] {
                let weight = &shard.numerators[shard.starts[key]..][..self.length];
                numerators.extend_from_slice(weight);
                for n in weight {
                    if n % common != 0 {
                        common = common.gcd(n);
                    }
                }
            }
            if keys.len() / TERMS_PER_TICK > first / TERMS_PER_TICK {
                tick(index as f64 / SHARDS as f64)?;
            }
        }
        for slice in numerators.chunks_mut(TERMS_PER_TICK * self.length) {
            slice.iter_mut().for_each(|n| *n /= common);
            tick(1.0)?;
        }
        Ok(ClusterSum {
            keys,
            numerators,
            length: self.length,
            denominator: self.denominator / common,
        })
    }

    fn shard(&self, index: usize) -> MutexGuard<'_, Shard<Key>> {
        let shard = self.shards[index].lock();
        shard.unwrap_or_else(PoisonError::into_inner)
    }
}

fn lcm(a: i128, b: i128) -> Option<i128> {
    // Nearly every denominator divides those before it.
    if a % b == 0 {
        return Some(a);
    }
    (a / a.gcd(&b)).checked_mul(b)
}

#[cfg(test)]
mod tests {
    use super::{Accumulator, Sharded};

    impl Sharded for u8 {
        fn words(&self) -> impl Iterator<Item = u64> {
            std::iter::once(u64::from(*self))
        }
    }

    #[test]
    fn overflow_is_reported_at_every_step() {
        let large = i128::MAX / 2 + 1;
        assert!(Accumulator::<u8>::new(0, [large, 3]).is_none());
        let sum = Accumulator::<u8>::new(0, [2]).unwrap();
        assert_eq!(sum.rescale(&[large], 1, 1), None);
        assert_eq!(sum.add_product(0, &[large], &[2]), None);
        assert_eq!(sum.add_product(1, &[large], &[1]), Some(()));
        assert_eq!(sum.add_product(1, &[large], &[1]), None);
    }
}
