//! The lower orders of G and W, and their products Σₖ (k/n)·Gₖ·Wₙ₋ₖ at the next order n.

use std::hash::Hash;

use super::rooted::{Images, Rooted};
use super::shard::Sharded;
use super::sum::{Accumulator, ClusterSum};
use crate::Error;
use crate::watch::slices;

/// The products that one core adds between two reports.
const PRODUCTS_PER_SLICE: usize = 1 << 17;

/// Told how many products are done. Its error must be passed on.
type Count<'a> = &'a mut dyn FnMut(u64) -> Result<(), Error>;

#[derive(Default)]
pub(super) struct LowerOrders {
    /// G₁, G₂, …
    exponent: Vec<ClusterSum<Rooted>>,
    /// W₁, W₂, …
    inflow: Vec<ClusterSum<Rooted>>,
}

impl LowerOrders {
    /// How many products of two classes the next order has.
    pub(super) fn products(&self) -> u64 {
        let each = self
            .pairs()
            .map(|(_, [a, b])| a.len() as u64 * b.len() as u64);
        each.sum()
    }

    /// An empty sum for the products, and for terms with one `other` denominator. `None` on overflow.
    pub(super) fn accumulator<Key: Copy + Ord + Hash + Sharded>(
        &self,
        other: i128,
    ) -> Option<Accumulator<Key>> {
        let denominators = self.pairs().map(|(_, pair)| self.denominator(pair));
        let denominators: Option<Vec<_>> = denominators.chain([Some(other)]).collect();
        Accumulator::new(self.order(), denominators?)
    }

    /// Takes Gₙ of the next order, and finds its Wₙ.
    pub(super) fn push(
        &mut self,
        exponent: ClusterSum<Rooted>,
        count: Count<'_>,
    ) -> Result<(), Error> {
        let (overflow, all) = (Error::Overflow(self.order()), self.products());
        let inflow = self.accumulator(exponent.denominator);
        let inflow = inflow.ok_or(overflow.clone())?;
        self.add_products(&inflow, |a, b| Some(a.class_of_product(b)), 0, count)?;
        let unit = inflow.rescale(&[1], 1, exponent.denominator);
        let unit = unit.ok_or(overflow.clone())?;
        for slice in slices::cut(0..exponent.len(), PRODUCTS_PER_SLICE / 4) {
            let added = slices::each(slice, &|index| {
                let (key, weight) = exponent.term(index);
                inflow.add_product(key, &unit, weight)
            });
            added.ok_or(overflow.clone())?;
            count(all)?;
        }
        self.inflow.push(inflow.finish(&mut |_| count(all))?);
        self.exponent.push(exponent);
        Ok(())
    }

    /// Adds the products to `sum`, each filed under `key`. It leaves out the first `start` of them,
    /// a number that `count` was told before.
    pub(super) fn add_products<Key: Copy + Ord + Hash + Sharded + Send>(
        &self,
        sum: &Accumulator<Key>,
        key: impl Fn(&Images, &Images) -> Option<Key> + Sync,
        start: u64,
        count: Count<'_>,
    ) -> Result<(), Error> {
        let overflow = Error::Overflow(self.order());
        let mut before = 0;
        for (k, [short, long]) in self.pairs() {
            // By symmetry, only one of the two factors needs all its images.
            let denominator = self.denominator([short, long]).ok_or(overflow.clone())?;
            let mut unfolded = Vec::new();
            for (class, weight) in short.terms() {
                let orbit = class.orbit();
                let share = sum.rescale(weight, k * 8 / orbit.len() as i128, denominator);
                let share = share.ok_or(overflow.clone())?;
                let images = orbit.into_iter().map(Rooted::images);
                unfolded.extend(images.map(|images| (images, share.clone())));
            }
            let per_row = short.len() as u64;
            let first_row = (start.saturating_sub(before) / per_row).min(long.len() as u64);
            // A low order is cut up too, so that it can stand for a high one in tests.
            let rows = (PRODUCTS_PER_SLICE / unfolded.len()).min(long.len() / 8);
            for slice in slices::cut(first_row as usize..long.len(), rows) {
                let added = slices::each(slice.clone(), &|index| {
                    let (class, weight) = long.term(index);
                    let images = class.images();
                    for (other, share) in &unfolded {
                        sum.add_product(key(&images, other)?, share, weight)?;
                    }
                    Some(())
                });
                added.ok_or(overflow.clone())?;
                count(before + slice.end as u64 * per_row)?;
            }
            before += long.len() as u64 * per_row;
        }
        Ok(())
    }

    /// The next order.
    fn order(&self) -> usize {
        self.exponent.len() + 1
    }

    /// Each k below the next order n, with Gₖ and Wₙ₋ₖ, the shorter one first.
    fn pairs(&self) -> impl Iterator<Item = (i128, [&ClusterSum<Rooted>; 2])> {
        let pairs = self.exponent.iter().zip(self.inflow.iter().rev());
        (1..).zip(pairs.map(|(g, w)| if g.len() < w.len() { [g, w] } else { [w, g] }))
    }

    /// The denominator of the products of a pair, with the 8 of a class's images.
    fn denominator(&self, [a, b]: [&ClusterSum<Rooted>; 2]) -> Option<i128> {
        let both = a.denominator.checked_mul(b.denominator)?;
        both.checked_mul(8 * self.order() as i128)
    }
}
