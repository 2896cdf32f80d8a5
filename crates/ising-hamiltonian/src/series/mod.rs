//! The stationary Hamiltonian of sequential dynamics as an exact series in J.

mod census;
mod notation;
mod polynomial;
mod rates;
mod rooted;
mod shape;
mod solver;
mod sum;

use std::collections::BTreeMap;

use ising_core::Couplings;
use rayon::prelude::*;

use crate::Error;
pub use census::{ClusterClass, OrderSize};
pub use polynomial::Polynomial;
pub use shape::Shape;
pub(crate) use shape::images;
use solver::Solver;

/// Couplings of spin clusters as a power series in J, exact in K.
///
/// ```
/// use ising_hamiltonian::{CrossCoupling, Series};
///
/// let series = Series::sequential(3)?;
/// let last = series.terms().last().unwrap();
/// assert_eq!(last.shape.name(), Some(CrossCoupling::T4));
/// assert_eq!(last.to_string(), "-1/2 t (1 - t²) J³");
/// # Ok::<(), ising_hamiltonian::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series {
    order: usize,
    terms: Vec<Term>,
}

/// J^`order` × `coefficient` × the product of a cluster's spins, summed over every distinct
/// translation, rotation and reflection of the cluster.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// The power of J.
    pub order: usize,
    /// The cluster.
    pub shape: Shape,
    /// A polynomial in tanh K.
    pub coefficient: Polynomial,
}

/// How far the solver has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The order that it is working on.
    pub order: usize,
    /// The products of clusters done at this order.
    pub done: u64,
    /// The products of clusters that this order needs.
    pub total: u64,
}

impl Series {
    /// The highest order. Memory sets the limit.
    pub const MAX_ORDER: usize = 13;

    /// Derives −H of sequential dynamics up to J^`order` from global balance, on all cores.
    ///
    /// With x = h·S, u(x) = (1 − tanh Jx)/(1 + tanh K·tanh Jx), and Φᵢ the part of −H that holds
    /// spin i, the equation is Σᵢ \[exp(−2Φᵢ)·u(−xᵢ) − u(xᵢ)\] = 0.
    ///
    /// # Errors
    /// If `order` is 0 or past [`Self::MAX_ORDER`], or if the exact arithmetic overflows.
    pub fn sequential(order: usize) -> Result<Self, Error> {
        Self::sequential_with_progress(order, |_| {})
    }

    /// [`Self::sequential`], calling `report` now and then from any thread.
    ///
    /// # Errors
    /// As [`Self::sequential`].
    pub fn sequential_with_progress(
        order: usize,
        report: impl Fn(Progress) + Sync,
    ) -> Result<Self, Error> {
        Self::check_order(order)?;
        let mut solver = Solver::new(&report);
        let mut terms = Vec::new();
        for n in 1..=order {
            terms.extend(solver.next_order(n == order).ok_or(Error::Overflow(n))?);
        }
        Ok(Self::new(order, terms))
    }

    /// About how many bytes the sequential series takes to derive: 0.7 GB at order 12, and four
    /// times as much for each order more.
    pub fn memory(order: usize) -> u64 {
        (0.7e9 * libm::pow(4.0, order as f64 - 12.0)) as u64
    }

    /// About how long it takes: a second at order 10, and five times as long for each order more.
    pub fn seconds(order: usize) -> f64 {
        libm::pow(5.0, order as f64 - 10.0)
    }

    /// Checks an order without deriving anything.
    ///
    /// # Errors
    /// If `order` is 0 or past [`Self::MAX_ORDER`].
    pub fn check_order(order: usize) -> Result<(), Error> {
        if (1..=Self::MAX_ORDER).contains(&order) {
            Ok(())
        } else {
            Err(Error::Order(order))
        }
    }

    fn new(order: usize, mut terms: Vec<Term>) -> Self {
        terms.par_sort_by_cached_key(|term| (term.order, term.shape));
        Self { order, terms }
    }

    /// The highest power of J that was derived.
    pub fn order(&self) -> usize {
        self.order
    }

    /// Every term that is not zero, by order and then by shape.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The coupling of each shape at one point, summed over all orders, the largest in size first.
    pub fn couplings(&self, at: Couplings) -> Vec<(Shape, f64)> {
        let values: Vec<_> = self.terms.par_iter().map(|term| term.at(at)).collect();
        let mut sums = BTreeMap::new();
        for (term, value) in self.terms.iter().zip(values) {
            *sums.entry(term.shape).or_insert(0.0) += value;
        }
        let mut couplings: Vec<(Shape, f64)> = sums.into_iter().collect();
        couplings.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        couplings
    }
}

impl Term {
    /// Its part of the cluster's coupling at one point.
    pub fn at(&self, at: Couplings) -> f64 {
        std::iter::repeat_n(at.j(), self.order).product::<f64>() * self.coefficient.at(at.k()) + 0.0
    }
}
