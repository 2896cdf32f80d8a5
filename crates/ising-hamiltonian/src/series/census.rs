//! How large the terms of a series are, by the size of the cluster and by order.

use std::collections::BTreeMap;

use ising_core::Couplings;

use super::{Series, Shape};
use crate::Error;
use crate::watch::{Tick, slices, unwatched};

/// The terms that one core evaluates between two ticks.
const TERMS_PER_SLICE: usize = 1 << 12;

/// The couplings of all clusters with one number of spins and one [span](Shape::span).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClusterClass {
    /// The number of spins.
    pub spins: usize,
    /// The most lattice steps between two of them.
    pub span: usize,
    /// The number of shapes.
    pub shapes: usize,
    /// The lowest power of J in any of their couplings.
    pub leading_order: usize,
    /// The largest coupling, without its sign.
    pub largest: f64,
    /// What the last two orders added to that coupling, without its sign.
    pub last_change: f64,
    /// The sum of |coupling| over all the clusters that hold a given spin.
    pub per_spin: f64,
}

/// The size of one order's coefficients.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OrderSize {
    /// The largest coefficient, without its sign.
    pub largest: f64,
    /// The sum of |coefficient| over all the clusters that hold a given spin.
    pub per_spin: f64,
}

/// A series at one point.
#[derive(Default)]
pub(crate) struct Evaluation {
    /// The couplings, by shape.
    sums: Vec<ShapeSum>,
    /// The largest term of J⁰, J¹, …, without its sign.
    pub largest: Vec<f64>,
}

/// The coupling of one shape at one point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ShapeSum {
    pub shape: Shape,
    pub value: f64,
    /// What the last two orders added to it.
    pub recent: f64,
    leading_order: usize,
}

impl Evaluation {
    /// The couplings, the largest in size first.
    pub fn largest_first(mut self) -> Vec<ShapeSum> {
        self.sums
            .sort_by(|a, b| b.value.abs().total_cmp(&a.value.abs()));
        self.sums
    }
}

impl Series {
    pub(crate) fn evaluate(&self, at: Couplings, tick: Tick<'_>) -> Result<Evaluation, Error> {
        let (mut sums, mut largest) = (BTreeMap::new(), vec![0.0_f64; self.order + 1]);
        for slice in slices::cut(0..self.terms.len(), TERMS_PER_SLICE) {
            let values = slices::map(slice.clone(), &|index| self.terms[index].at(at));
            for (term, value) in self.terms[slice.clone()].iter().zip(values) {
                let sum = sums.entry(term.shape.rank()).or_insert(ShapeSum {
                    shape: term.shape,
                    value: 0.0,
                    recent: 0.0,
                    leading_order: term.order,
                });
                sum.value += value;
                if term.order + 2 > self.order {
                    sum.recent += value;
                }
                largest[term.order] = largest[term.order].max(value.abs());
            }
            tick(slice.end as f64 / self.terms.len() as f64)?;
        }
        let sums = sums.into_values().collect();
        Ok(Evaluation { sums, largest })
    }

    /// The couplings at one point, by number of spins and then by span.
    pub fn classes(&self, at: Couplings) -> Vec<ClusterClass> {
        unwatched(|tick| self.classes_watched(at, tick))
    }

    pub(crate) fn classes_watched(
        &self,
        at: Couplings,
        tick: Tick<'_>,
    ) -> Result<Vec<ClusterClass>, Error> {
        let sums = self.evaluate(at, &mut |done| tick(0.75 * done))?.sums;
        let mut classes = BTreeMap::new();
        for (index, sum) in sums.iter().enumerate() {
            if index % TERMS_PER_SLICE == 0 {
                tick(0.75 + 0.25 * index as f64 / sums.len() as f64)?;
            }
            let (shape, order, size) = (sum.shape, sum.leading_order, sum.value.abs());
            let (spins, span) = (shape.spins(), shape.span());
            let class = classes.entry((spins, span)).or_insert(ClusterClass {
                spins,
                span,
                shapes: 0,
                leading_order: order,
                largest: 0.0,
                last_change: 0.0,
                per_spin: 0.0,
            });
            class.shapes += 1;
            class.leading_order = class.leading_order.min(order);
            class.per_spin += clusters_per_spin(shape) * size;
            if size > class.largest {
                (class.largest, class.last_change) = (size, sum.recent.abs());
            }
        }
        Ok(classes.into_values().collect())
    }

    /// The size of the coefficients of J⁰, J¹, … at self-interaction `k`.
    ///
    /// # Errors
    /// If `k` is not a valid coupling.
    pub fn order_sizes(&self, k: f64) -> Result<Vec<OrderSize>, Error> {
        self.order_sizes_watched(k, &mut |_| Ok(()))
    }

    pub(crate) fn order_sizes_watched(
        &self,
        k: f64,
        tick: Tick<'_>,
    ) -> Result<Vec<OrderSize>, Error> {
        Couplings::new(0.0, k)?;
        let mut sizes = vec![OrderSize::default(); self.order + 1];
        for slice in slices::cut(0..self.terms.len(), TERMS_PER_SLICE) {
            let terms = &self.terms[slice.clone()];
            let values = slices::map(0..terms.len(), &|i| terms[i].coefficient.at(k).abs());
            let clusters = slices::map(0..terms.len(), &|i| clusters_per_spin(terms[i].shape));
            for ((term, value), clusters) in terms.iter().zip(values).zip(clusters) {
                let size = &mut sizes[term.order];
                size.largest = size.largest.max(value);
                size.per_spin += clusters * value;
            }
            tick(slice.end as f64 / self.terms.len() as f64)?;
        }
        Ok(sizes)
    }
}

fn clusters_per_spin(shape: Shape) -> f64 {
    (shape.multiplicity() * shape.spins()) as f64
}
