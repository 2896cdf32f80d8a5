//! The stationary Hamiltonian of sequential dynamics as an exact series in J.

mod census;
mod derivation;
mod factors;
mod notation;
mod polynomial;
mod rates;
mod rooted;
mod shape;
mod shard;
mod solver;
mod sum;

use std::sync::LazyLock;

use ising_core::Couplings;

use crate::Error;
use crate::watch::{Journal, StateEncoder, Watch, seconds_on_one_core, unwatched};
pub use census::{ClusterClass, OrderSize};
pub(crate) use census::{Evaluation, ShapeSum};
use derivation::Derivation;
pub use polynomial::Polynomial;
pub use shape::Shape;
pub(crate) use shape::images;
pub(crate) use shard::{SHARDS, Sharded};

/// The order that is timed, and how long it takes on the machine where [`Series::cost`] was measured.
const PROBE: (usize, f64) = (6, 1e-3);

static SLOWNESS: LazyLock<f64> = LazyLock::new(|| {
    let timed = seconds_on_one_core(|| drop(Series::sequential(PROBE.0)));
    timed.map_or(1.0, |seconds| seconds / PROBE.1)
});

/// How many times as long each order takes as the one before.
const GROWTH: f64 = 5.4;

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
pub struct SeriesProgress {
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
        report: impl Fn(SeriesProgress) + Sync,
    ) -> Result<Self, Error> {
        Self::check_order(order)?;
        let mut state = Derivation::default();
        solver::solve(order, &mut state, &mut |progress, _| {
            report(progress);
            Ok(())
        })?;
        Ok(Self::new(order, state.terms))
    }

    /// [`Self::sequential`], which `watch` can follow, stop and resume.
    ///
    /// # Errors
    /// As [`Self::sequential`], or [`Error::Stopped`].
    pub fn sequential_watched(order: usize, watch: &mut dyn Watch) -> Result<Self, Error> {
        Ok(Self::derive(order, 1.0, watch, &format!("series {order}"))?.0)
    }

    /// Derives the series as the first `share` of a task. The rest of the task goes on in the
    /// journal, and must have the series [write](Self::write) itself into every state.
    pub(crate) fn derive<'a>(
        order: usize,
        share: f64,
        watch: &'a mut dyn Watch,
        task: &'a str,
    ) -> Result<(Self, Journal<'a>), Error> {
        Self::check_order(order)?;
        let (mut journal, mut state) = Journal::open_with(watch, task, Derivation::read);
        solver::solve(order, &mut state, &mut |now, state| {
            journal.reach_with(share * now.fraction(order), &|writer| state.write(writer))
        })?;
        Ok((Self::new(order, state.terms), journal))
    }

    pub(crate) fn write(&self, writer: &mut StateEncoder) {
        derivation::write(self.order, &self.terms, None, writer);
    }

    /// About how many bytes the sequential series takes to derive: 0.7 GB at order 12, and four
    /// times as much for each order more.
    pub fn memory(order: usize) -> u64 {
        (0.7e9 * libm::pow(4.0, order as f64 - 12.0)) as u64
    }

    /// About how long it takes on one core of this machine: roughly a second at order 10, and five
    /// times as long for each order more. The first call times a low order, for milliseconds.
    pub fn seconds(order: usize) -> f64 {
        Self::slowness() * Self::cost(order)
    }

    /// How many times longer this machine takes than that of [`PROBE`].
    pub(crate) fn slowness() -> f64 {
        *SLOWNESS
    }

    /// [`Self::seconds`] on the machine of [`PROBE`].
    pub(crate) fn cost(order: usize) -> f64 {
        0.85 * libm::pow(GROWTH, order as f64 - 10.0)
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
        terms.sort_by_cached_key(|term| (term.order as u8, term.shape.rank()));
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
        let evaluation = unwatched(|tick| self.evaluate(at, tick));
        let sums = evaluation.largest_first().into_iter();
        sums.map(|sum| (sum.shape, sum.value)).collect()
    }
}

impl SeriesProgress {
    /// About what part of the time is spent, on the way to the order `last`.
    fn fraction(self, last: usize) -> f64 {
        // The lower orders go through their products twice.
        let until = |order: usize| match last - order {
            0 => 1.0,
            below => 2.0 / libm::pow(GROWTH, below as f64),
        };
        let (before, after) = (until(self.order - 1), until(self.order));
        before + (after - before) * self.done as f64 / self.total.max(1) as f64
    }
}

impl Term {
    /// Its part of the cluster's coupling at one point.
    pub fn at(&self, at: Couplings) -> f64 {
        std::iter::repeat_n(at.j(), self.order).product::<f64>() * self.coefficient.at(at.k()) + 0.0
    }
}
