//! Sums of clusters with polynomial weights, in checked integers over one denominator.
//!
//! Every function here returns `None` on overflow.

use std::hash::{BuildHasher, Hash};
use std::sync::{Mutex, PoisonError};

use num_integer::Integer;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Enough that two threads seldom want the same lock.
const SHARDS: usize = 256;

/// Σ weight × cluster, where each weight is a polynomial in tanh K.
pub(super) struct Sum<Key> {
    keys: Vec<Key>,
    /// `length` numerators for each key, constant first.
    numerators: Vec<i128>,
    length: usize,
    pub(super) denominator: i128,
}

impl<Key: Copy> Sum<Key> {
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

/// A [`Sum`] that many threads add to. Integer addition makes their order immaterial.
pub(super) struct Accumulator<Key> {
    shards: Vec<Mutex<Shard<Key>>>,
    length: usize,
    denominator: i128,
}

struct Shard<Key> {
    starts: FxHashMap<Key, usize>,
    numerators: Vec<i128>,
}

impl<Key: Copy + Eq + Hash> Accumulator<Key> {
    /// For weights up to `degree`, whose denominators each divide one of `denominators`.
    pub(super) fn new(degree: usize, denominators: impl IntoIterator<Item = i128>) -> Option<Self> {
        let shard = || Shard {
            starts: FxHashMap::default(),
            numerators: Vec::new(),
        };
        Some(Self {
            shards: (0..SHARDS).map(|_| Mutex::new(shard())).collect(),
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
        // The map uses the hash's lowest and highest bits, so the shard takes those between.
        let shard = &self.shards[(FxBuildHasher.hash_one(key) >> 24) as usize % SHARDS];
        let Shard { starts, numerators } =
            &mut *shard.lock().unwrap_or_else(PoisonError::into_inner);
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

    /// The sum without its zero terms, over the least denominator.
    pub(super) fn finish(self) -> Sum<Key> {
        let (mut keys, mut numerators) = (Vec::new(), Vec::new());
        for shard in self.shards {
            let shard = shard.into_inner().unwrap_or_else(PoisonError::into_inner);
            for (key, start) in shard.starts {
                let weight = &shard.numerators[start..][..self.length];
                if weight.iter().any(|&n| n != 0) {
                    keys.push(key);
                    numerators.extend_from_slice(weight);
                }
            }
        }
        let common = numerators
            .iter()
            .fold(self.denominator, |common, n: &i128| {
                if n % common == 0 {
                    common
                } else {
                    common.gcd(n)
                }
            });
        numerators.iter_mut().for_each(|n| *n /= common);
        Sum {
            keys,
            numerators,
            length: self.length,
            denominator: self.denominator / common,
        }
    }
}

fn lcm(a: i128, b: i128) -> Option<i128> {
    (a / a.gcd(&b)).checked_mul(b)
}

#[cfg(test)]
mod tests {
    use super::Accumulator;

    #[test]
    fn overflow_is_reported_at_every_step() {
        let large = i128::MAX / 2 + 1;
        assert!(Accumulator::<u8>::new(0, [large, 3]).is_none());
        let sum = Accumulator::new(0, [2]).unwrap();
        assert_eq!(sum.rescale(&[large], 1, 1), None);
        assert_eq!(sum.add_product(0, &[large], &[2]), None);
        assert_eq!(sum.add_product(1, &[large], &[1]), Some(()));
        assert_eq!(sum.add_product(1, &[large], &[1]), None);
    }
}
