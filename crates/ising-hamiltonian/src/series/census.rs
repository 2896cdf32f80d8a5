//! How large the terms of a series are, by the size of the cluster and by order.

use std::collections::BTreeMap;

use ising_core::Couplings;
use rayon::prelude::*;

use super::{Series, Shape};
use crate::Error;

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

impl Series {
    /// The couplings at one point, by number of spins and then by span.
    pub fn classes(&self, at: Couplings) -> Vec<ClusterClass> {
        let values: Vec<_> = self.terms.par_iter().map(|term| term.at(at)).collect();
        let mut shapes = BTreeMap::new();
        for (term, value) in self.terms.iter().zip(values) {
            let (_, sum, recent) = shapes.entry(term.shape).or_insert((term.order, 0.0, 0.0));
            *sum += value;
            if term.order + 2 > self.order {
                *recent += value;
            }
        }
        let mut classes = BTreeMap::new();
        for (shape, (order, sum, recent)) in shapes {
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
            class.per_spin += clusters_per_spin(shape) * f64::abs(sum);
            if f64::abs(sum) > class.largest {
                (class.largest, class.last_change) = (f64::abs(sum), f64::abs(recent));
            }
        }
        classes.into_values().collect()
    }

    /// The size of the coefficients of J⁰, J¹, … at self-interaction `k`.
    ///
    /// # Errors
    /// If `k` is not a valid coupling.
    pub fn order_sizes(&self, k: f64) -> Result<Vec<OrderSize>, Error> {
        Couplings::new(0.0, k)?;
        let terms = self.terms.par_iter();
        let values: Vec<_> = terms
            .map(|term| (term.coefficient.at(k).abs(), clusters_per_spin(term.shape)))
            .collect();
        let mut sizes = vec![OrderSize::default(); self.order + 1];
        for (term, (value, clusters)) in self.terms.iter().zip(values) {
            let size = &mut sizes[term.order];
            size.largest = size.largest.max(value);
            size.per_spin += clusters * value;
        }
        Ok(sizes)
    }
}

fn clusters_per_spin(shape: Shape) -> f64 {
    (shape.multiplicity() * shape.spins()) as f64
}
